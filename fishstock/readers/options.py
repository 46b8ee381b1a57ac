"""How to read a file: the same options on the command line, in a study file and in Python."""

import codecs
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationError, field_validator

from fishstock.core.errors import suggest
from fishstock.core.method import Settings
from fishstock.readers.units import mass_unit

DIMENSIONS = ("species", "area", "country")
FILTERS = (*DIMENSIONS, "catch_type")


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


def _comma_listed(value: Any) -> Any:
    value = _listed(value)
    if not isinstance(value, list | tuple):
        return value
    return [lowered(part) for item in value for part in str(item).split(",")]


def lowered(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


Lower = BeforeValidator(lowered)
Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]
Length = Annotated[float, Field(gt=0, le=10_000)]


class ReadingOptions(Settings):
    """What a file cannot say for itself. docs/input.md describes each option."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Annotated[Literal["dmy", "mdy"] | None, Lower] = None
    catch_unit: str | None = None
    interpolate: bool = False
    sum_repeats: bool = False
    use_index: str | None = None
    country: Names = ()
    area: Names = ()
    species: Names = ()
    catch_type: Annotated[Literal["landings", "discards"] | None, Lower] = None
    by: Annotated[
        tuple[Literal["species", "area", "country", "total"], ...], BeforeValidator(_comma_listed)
    ] = ()
    length_unit: Annotated[Literal["mm", "cm", "m"] | None, Lower] = None
    weight_unit: Annotated[Literal["g", "kg"] | None, Lower] = None
    bin_width: Length | None = None
    labels: Annotated[Literal["midpoint", "lower", "upper"] | None, Lower] = None
    midpoints: Annotated[tuple[Length, ...], BeforeValidator(_comma_listed)] = ()

    @field_validator("encoding")
    @classmethod
    def _is_codec(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError("give an encoding such as utf-8, cp1252 or gb18030") from None
        return name and codecs.lookup(name).name

    @field_validator("catch_unit")
    @classmethod
    def _is_mass(cls, unit: str | None) -> str | None:
        if unit is not None and mass_unit(unit) is None:
            raise ValueError("give a unit of mass such as t, kg, lb or '1000 t'")
        return unit

    @field_validator("by")
    @classmethod
    def _total_alone(cls, by: tuple[str, ...]) -> tuple[str, ...]:
        if "total" in by and len(by) > 1:
            raise ValueError("'total' sums everything, so it stands alone")
        return by

    def own(self) -> dict[str, Any]:
        """The reading options that were set, also where a subclass adds other fields."""
        given = self.model_fields_set.intersection(ReadingOptions.model_fields)
        return {name: getattr(self, name) for name in given}


def explain(error: ValidationError, keys: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The key and a plain sentence for each thing that pydantic refused."""
    for item in error.errors():
        key = str(item["loc"][0]) if item["loc"] else ""
        reason = item["msg"].removeprefix("Value error, ").replace("Input should be", "give")
        if item["type"] == "extra_forbidden":
            yield key, f"`{key}` is not a known key. {suggest(key, keys)}"
        else:
            name = ".".join(part for part in item["loc"] if isinstance(part, str))
            start = f"`{name}` cannot be {item['input']!r}: " if name else ""
            yield key, f"{start}{reason}{'' if reason.endswith(('.', '?', '…')) else '.'}"
