"""What a user may say of one stock, in a study file or in a row of a table."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from fishstock.core.errors import suggest
from fishstock.core.method import Settings
from fishstock.core.stock import Priors, Resilience
from fishstock.kernels.default_priors import HIGHEST, R_BY_RESILIENCE
from fishstock.readers.numbers import FIRST_YEAR, LAST_YEAR
from fishstock.readers.options import Lower, Names, ReadingOptions


def _resilience(value: Any) -> Any:
    if value is None:
        return None
    name = re.sub(r"very[\s._-]*", "very ", str(value).strip().lower())
    if name not in R_BY_RESILIENCE:
        raise ValueError(f"it is no resilience class. {suggest(name, R_BY_RESILIENCE)}")
    return name


def _pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("give two numbers, as [low, high]")
    return value


def _ascending(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    if None not in pair and pair[0] > pair[1]:
        raise ValueError("the range is reversed; give the low end first")
    return pair


Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Pair, Ascending = BeforeValidator(_pair), AfterValidator(_ascending)
Limits = Annotated[tuple[float, float], Pair, Ascending]
ResilienceClass = Annotated[Resilience | None, BeforeValidator(_resilience)]


class PriorSpec(Settings):
    """The ranges of a stock, or of one of its scenarios."""

    resilience: ResilienceClass = None
    r: Limits | None = None
    k: Limits | None = None
    start: Limits | None = None
    mid: Limits | None = None
    mid_year: Year | None = None
    end: Limits | None = None

    @field_validator(*HIGHEST)
    @classmethod
    def _possible(cls, limits: Any, info: Any) -> Any:
        name = info.field_name
        if limits is None:
            return None
        if name in ("r", "k"):
            if limits[0] <= 0 or limits[1] > HIGHEST[name]:
                raise ValueError(f"keep both ends above 0 and at most {HIGHEST[name]:g}")
        elif limits[0] < 0 or limits[1] > HIGHEST[name]:
            raise ValueError("give biomass as a share of k, such as 0.2 to 0.6")
        if limits[0] == limits[1]:
            raise ValueError("give a range whose low end is below its high end")
        return limits

    def priors(self) -> Priors:
        return Priors(**{name: getattr(self, name) for name in PriorSpec.model_fields})


class StockSpec(PriorSpec, ReadingOptions):
    """A study file's `[stock."NAME"]` table. docs/study.md describes each key."""

    catch: str | None = None
    catch_from: str | None = None
    lengths: str | None = None
    weights: str | None = None
    index: Names = ()
    index_se: Names = ()
    years: Annotated[tuple[Year | None, Year | None], Pair, Ascending] = (None, None)
    index_kind: Annotated[Literal["cpue", "biomass", "none"] | None, Lower] = None
    q_years: Annotated[tuple[Year, Year], Pair, Ascending] | None = None
    effort_creep: float = Field(0.0, gt=-100, lt=100)
    status_basis: str | None = None
    accept: str | None = None
    temperature: float | None = Field(None, ge=-2, le=45)
    annual_catch: float | None = Field(None, gt=0)
    known: dict[str, Annotated[float, Field(strict=True)]] = Field(default_factory=dict)
    method: dict[str, dict[str, Any]] = Field(default_factory=dict)
    advice: dict[str, Any] = Field(default_factory=dict)
    scenario: dict[str, dict[str, Any]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_catch(self) -> Self:
        if self.catch == "" or self.lengths == "" or self.weights == "":
            raise ValueError("a file name is empty; give the name, or remove the key")
        return self

    def given(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.model_fields_set}
