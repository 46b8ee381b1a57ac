"""The reading options, which are the same on the command line, in a study file and in Python."""

import codecs
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationError, field_validator

from fishstock.core.errors import suggest
from fishstock.core.method import Settings
from fishstock.readers.parse.units import mass_unit
from fishstock.readers.plan import ROLES

DIMENSIONS = ("species", "area", "country")
FILTERS = (*DIMENSIONS, "catch_type")
ROLE_SYNONYMS = {"index": "cpue", "frequency": "count", "gear": "fleet"}


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


def _comma_listed(value: Any) -> Any:
    value = _listed(value)
    if not isinstance(value, list | tuple):
        return value
    return [lowered(part) for item in value for part in str(item).split(",")]


def lowered(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _texts(value: Any) -> Any:
    value = _listed(value)
    return [str(item).strip() for item in value] if isinstance(value, list | tuple) else value


def _pairs(value: Any) -> Any:
    """Return pairs from "A=B", from a list of those, or from a table whose values may be lists."""
    if isinstance(value, Mapping):
        listed = ((k, v if isinstance(v, list | tuple) else [v]) for k, v in value.items())
        return [(str(name).strip(), str(each).strip()) for name, all_ in listed for each in all_]
    items = _listed(value)
    if not isinstance(items, list | tuple):
        return value
    if any(isinstance(item, str) and "=" not in item for item in items):
        raise ValueError("write it with an equals sign, as in catch=Landings or Gear=Trawl")
    return [tuple(map(str.strip, i.split("=", 1))) if isinstance(i, str) else i for i in items]


Pairs = Annotated[tuple[tuple[str, str], ...], BeforeValidator(_pairs)]
Lower = BeforeValidator(lowered)
Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]
Length = Annotated[float, Field(gt=0, le=10_000)]


class ReadingOptions(Settings):
    """The user's choices on how to read a file. docs/input.md describes each option."""

    layout: Annotated[str | None, Lower] = None
    column: Pairs = ()
    where: Pairs = ()
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Annotated[Literal["dmy", "mdy", "ydm", "ymd"] | None, Lower] = None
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
    length_unit: Annotated[Literal["mm", "cm", "m", "in"] | None, Lower] = None
    weight_unit: Annotated[Literal["g", "kg", "lb"] | None, Lower] = None
    bin_width: Length | None = None
    labels: Annotated[Literal["midpoint", "lower", "upper"] | None, Lower] = None
    midpoints: Annotated[tuple[Length, ...], BeforeValidator(_comma_listed)] = ()
    missing: Annotated[tuple[str, ...], BeforeValidator(_texts)] = ()

    @field_validator("column")
    @classmethod
    def _are_roles(cls, pairs: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
        spelt = ((role.lower().replace("-", "_"), name) for role, name in pairs)
        pairs = tuple((ROLE_SYNONYMS.get(role, role), name) for role, name in spelt)
        for role, name in pairs:
            if role not in ROLES:
                hint = suggest(role, ROLES, f"The roles are {', '.join(ROLES)}.")
                if name.lower() in ROLES:
                    hint = f"The role comes first: {name.lower()}={role}."
                raise ValueError(f"{role!r} is no role. {hint}")
        return pairs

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
        """Return the reading options that were set, without the fields that a subclass adds."""
        given = self.model_fields_set.intersection(ReadingOptions.model_fields)
        return {name: getattr(self, name) for name in given}


def explain(error: ValidationError, keys: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the key and a plain sentence for each value that pydantic refused."""
    for item in error.errors():
        key = str(item["loc"][0]) if item["loc"] else ""
        reason = item["msg"].removeprefix("Value error, ").replace("Input should be", "give")
        if item["type"] == "extra_forbidden":
            yield key, f"`{key}` is not a known key. {suggest(key, keys)}"
        else:
            name = ".".join(part for part in item["loc"] if isinstance(part, str))
            start = f"`{name}` cannot be {item['input']!r}: " if name else ""
            yield key, f"{start}{reason}{'' if reason.endswith(('.', '?', '…')) else '.'}"
