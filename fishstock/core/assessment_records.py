"""The saved parts of a stock's assessment: its data, its advice and its diagnostics."""

from typing import Annotated, Any, Literal

from pydantic import Field

from fishstock.core import legacy
from fishstock.core.records import DictRecord
from fishstock.core.results import Chance, Estimate, Series
from fishstock.core.status import Status

OptionKind = Literal["none", "last", "advised", "quota", "other"]


class YearlyData(DictRecord):
    year: list[int]
    value: list[float | None]


class IndexData(YearlyData):
    kind: str = "cpue"
    name: str = ""
    se: list[float | None] | None = None


class LengthData(DictRecord):
    """Fish counted by length class (in cm). `count` has a list for each sample."""

    midpoint: list[float]
    date: list[str | None]
    count: list[list[float | None]]


class StockData(DictRecord):
    catch: YearlyData | None = None
    index: IndexData | None = None
    indices: list[IndexData] = Field(default_factory=list)
    lengths: LengthData | None = None


class AdviceFactor(DictRecord):
    """A named term of a rule's arithmetic."""

    label: str
    value: float


class Advice(DictRecord):
    """The advised catch, how it was reached, and the projection's chances at that catch.

    Attributes:
        rule: The rule that was asked for, and `title` the one that gave the catch.
        reason: Why that rule, or what it does, in one sentence.
        parts: They multiply to the catch, unless the rule held it within a limit.
        years: How long the advice holds.
        outlook: Where later advice would lead.
        within_risk: Whether the catch passes the projection's test. It and the chances after it
            are None without a projection.
        p_safe: For advice that holds for less than the horizon: the chance that biomass is then
            within safe limits, or has not fallen. It is what `within_risk` tests.
    """

    rule: str
    risk: Chance
    horizon: Annotated[int, Field(ge=1, le=15)]
    msy_share: float
    catch: float
    first_year: int
    horizon_year: int
    last_catch: float
    interim_catch: float | None = None
    last_advice: float | None = None
    title: str = ""
    reason: str = ""
    parts: list[AdviceFactor] = Field(default_factory=list)
    years: int | None = None
    outlook: str = ""
    within_risk: bool | None = None
    p_safe: Chance | None = None
    p_both: Chance | None = None
    p_fishing_first: Chance | None = None
    msy_share_catch: float | None = None
    msy_share_p_biomass: Chance | None = None


class RuleOutcome(DictRecord):
    """What one rule would advise. If it cannot advise, `failure` says why."""

    rule: str
    title: str
    catch: float | None = None
    years: int | None = None
    failure: str | None = None


class CatchOption(DictRecord):
    """One row of the Kobe II table, with a value for each year of the projection."""

    label: str
    kind: OptionKind | None = None
    catch: list[float | None]
    b_bmsy: list[float | None]
    p_biomass: list[Chance]
    p_fishing: list[Chance]
    p_both: list[Chance]
    years_to_rebuild: int | None

    def is_a(self, kind: OptionKind) -> bool:
        return (self.kind or legacy.option_kind(self.label)) == kind


class Projection(DictRecord):
    years: list[int]
    options: list[CatchOption]


class KobeRegion(DictRecord):
    """The outlines that hold a share of the draws, each as its B/Bmsy and its F/Fmsy."""

    level: Chance
    outlines: list[tuple[list[float], list[float]]]


class Kobe(DictRecord):
    quadrants: dict[Literal["green", "yellow", "orange", "red"], Chance]
    regions: list[KobeRegion]


class SensitivityRun(DictRecord):
    """A run under other priors. `listed` marks the user's own scenarios."""

    label: str
    priors: dict[str, Any]
    listed: bool
    failure: str | None = None
    estimates: dict[str, Estimate] = Field(default_factory=dict)
    status: Status = Status()
    caveats: list[str] = Field(default_factory=list)
    same_verdict: bool | None = None


class Sensitivity(DictRecord):
    """The reruns under other priors, and whether the verdict survives them.

    `survives` is None if no rerun changed the verdict, but some gave no answer.
    """

    runs: list[SensitivityRun]
    answered: int
    changed: int
    survives: bool | None
    listed_mean_msy: float | None

    @property
    def unanswered(self) -> int:
        return len(self.runs) - self.answered


class Peel(DictRecord):
    """One run of a retrospective analysis, on the data up to `last_year`."""

    last_year: int
    failure: str | None = None
    end: Any = None
    series: dict[str, Series] = Field(default_factory=dict)


class Retrospective(DictRecord):
    peels: list[Peel]
    rho: dict[str, float | None]

    @property
    def answered(self) -> list[Peel]:
        return [peel for peel in self.peels if peel.series]


class Diagnostics(DictRecord):
    """A stock's diagnostics. Each is None if its method does not allow it, or it was skipped.

    `kobe` has the draws of the status, and `basis_kobe` the basis's own where those are others.
    """

    catch_msy: float | None = None
    projection: Projection | None = None
    rules: list[RuleOutcome] = Field(default_factory=list)
    kobe: Kobe | None = None
    basis_kobe: Kobe | None = None
    sensitivity: Sensitivity | None = None
    retrospective: Retrospective | None = None


class MethodInfo(DictRecord):
    """What saved results keep of a method, so that they render without its plugin."""

    title: str = ""
    summary: str = ""
    citation: str = ""
    needs: list[str] = Field(default_factory=list)
    status_rank: int = 0


class ReportStyle(DictRecord):
    """An agency's author, paper size and logo (a data URL), and its sources by stock."""

    author: str = ""
    paper: str = "A4"
    logo: str | None = None
    sources: dict[str, str] = Field(default_factory=dict)
