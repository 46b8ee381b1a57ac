"""The settings of `natural-mortality`, `catch-curve` and `vpa`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from fishstock import Settings
from fishstock_length.bootstrap import REPLICATES
from fishstock_length.settings import ClassRangeSetting, ErrorSettings, Replicates, SampleSettings
from fishstock_mortality.model.catch_curve import MIN_COUNT


class NaturalMortalitySettings(Settings):
    estimator: Literal["pauly", "then-growth", "then-age", "hoenig-joint", "hoenig-fish"] = Field(
        "pauly", description="Pauly's needs the temperature; the last three need tmax under known."
    )
    schooling: bool = Field(False, description="Lower Pauly's M by a fifth, for fish that school.")


class CatchCurveSettings(ErrorSettings):
    classes: ClassRangeSetting | None = Field(
        None, description="The first and last class of the line, from 1; by default automatic."
    )
    sample_classes: tuple[ClassRangeSetting, ...] = Field(
        (), description="A range for each sample's own curve, in order; by default automatic."
    )
    min_count: float = Field(
        MIN_COUNT, ge=0, le=1e12, description="The automatic range ends before a class with fewer."
    )
    z_from: Literal["curve", "mean-length"] = Field(
        "curve", description="Z is the line's slope, or Beverton and Holt's from its first class."
    )
    replicates: Replicates = Field(
        REPLICATES, description="Bootstrap replicates, where elefan hands down none."
    )


class VpaSettings(SampleSettings):
    analysis: Literal["vpa", "jones"] = Field(
        "vpa", description="The exact solution, or Jones' cohort analysis."
    )
    terminal_f: float | None = Field(
        None, gt=0, le=50, description="F in the last class; by default the stock's F, else M."
    )
    terminal_e: float | None = Field(None, gt=0, lt=1, description="The same, as F/Z.")
    plus_group: bool = Field(True, description="The last class runs up to Linf.")
    merge_from: int | None = Field(
        None, ge=2, le=100_000, description="The class, from 1, that takes in all above it."
    )
    raising_factor: float | None = Field(
        None,
        gt=0,
        le=1e12,
        description="Fish caught a year for each one measured; by default from annual_catch, a "
        "and b, or else 1.",
    )

    @model_validator(mode="after")
    def _check_one_terminal_value(self) -> Self:
        if self.terminal_f and self.terminal_e:
            raise ValueError("give terminal_f or terminal_e, not both")
        return self
