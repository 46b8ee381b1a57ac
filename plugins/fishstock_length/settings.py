"""The settings that the length methods share."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from fishstock import Settings

Replicates = Annotated[int, Field(ge=0, le=5000)]
Length = Annotated[float, Field(gt=0, le=10_000)]
YEAR_CLASS_SD = 0.5  # an assumption: the sd of the log of the strength of year classes


def _split_numbers(value: Any) -> Any:
    """Split text from the command line, such as "3,8" or "3", into a list."""
    return re.split(r"[,\s]+", str(value).strip()) if isinstance(value, str | int) else value


def _split_range(value: Any) -> Any:
    return _split_numbers(value.replace("-", ",") if isinstance(value, str) else value)


Position = Annotated[int, Field(ge=1, le=100_000)]
Positions = Annotated[tuple[Position, ...], BeforeValidator(_split_numbers)]
ClassRangeSetting = Annotated[tuple[Position, Position], BeforeValidator(_split_range)]


class SampleSettings(Settings):
    samples: Positions = Field(
        (), description="The samples to use, counted from 1; by default all."
    )


class ErrorSettings(SampleSettings):
    year_class_sd: float = Field(
        YEAR_CLASS_SD,
        ge=0,
        le=2,
        description="How uneven year classes may be, as the sd of their log.",
    )


class YearSettings(SampleSettings):
    by_year: bool = Field(True, description="Assess each year alone; if false, pool all samples.")
