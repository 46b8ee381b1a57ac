"""The saved results of `fishstock evaluate`."""

from pydantic import Field

from fishstock.core.assessment import Provenance
from fishstock.core.method import Settings
from fishstock.core.records import Record
from fishstock.core.results import Failure, Series

LAST_CATCH, TRUE_FMSY = COMPARISON_RULES = ("last-catch", "true-fmsy")
MOST_SIMULATIONS, MOST_YEARS = 10_000, 100


class EvaluationOptions(Settings):
    """The options of an evaluation."""

    rules: tuple[str, ...] = ()
    simulations: int = Field(50, ge=2, le=MOST_SIMULATIONS)
    years: int = Field(30, ge=10, le=MOST_YEARS)
    every: int = Field(2, ge=1, le=10)
    accepted_risk: float = Field(0.2, ge=0, le=1)
    full_fits: bool = False


class Trajectory(Record):
    """One simulated stock under one rule, by year, against its true reference points.

    Attributes:
        closed: The years in which no catch was advised.
        unanswered: How many of the `assessments` gave no advice.
        seconds: The processor time of the methods and the rule.
    """

    b_bmsy: list[float]
    f_fmsy: list[float]
    catch_msy: list[float]
    closed: int = 0
    assessments: int = 0
    unanswered: int = 0
    seconds: float = 0.0


class Simulation(Record):
    """One simulated stock under every rule. `truth` has the values that were drawn for it."""

    number: int
    truth: dict[str, float]
    paths: dict[str, Trajectory]
    with_index: dict[str, Trajectory] = Field(default_factory=dict)
    failures: list[Failure] = Field(default_factory=list)
    seconds: float = 0.0


class Scores(Record):
    """Means over the simulations.

    Attributes:
        depleted_share, green_share: Of the years: under half of Bmsy; with B ≥ Bmsy and F ≤ Fmsy.
        early_yield, late_yield: Catch / MSY in the first ten years, and in the last ten.
        catch_change: The yearly change in catch, as a share of the mean catch.
        closed_share: Of the years, those in which no catch was advised.
        unanswered_share: Of the assessments, those that left the last advice in force.
        standard_errors: Of each of these means.
    """

    simulations: int
    depleted_share: float
    green_share: float
    early_yield: float
    late_yield: float
    catch_change: float
    closed_share: float
    unanswered_share: float
    standard_errors: dict[str, float | None]


class RuleScores(Scores):
    """A rule's scores on all the simulations, and on those that start under Bmsy or not.

    `b_bmsy` and `catch_msy` are the median by year, with the 10th and 90th percentiles.
    """

    rule: str
    title: str
    starting_depleted: Scores | None
    starting_sound: Scores | None
    b_bmsy: Series
    catch_msy: Series


class Gain(Record):
    """One rule's scores minus another's, on the same simulated stocks.

    `is_clear` says whether either difference is over twice its standard error.
    """

    depleted_share: float
    late_yield: float
    is_clear: bool


class AssumedRange(Record):
    label: str
    low: float
    high: float


class StockEvaluation(Record):
    """The rules' scores on stocks like one real stock. If there are none, `failure` says why.

    Attributes:
        best: The rule of highest late yield within the accepted risk, or else the safest.
        tied: The rules that differ from it by less than the simulation's error.
        with_index: A rule's scores had the stock an index, and `index_gain` the difference.
        not_run: Why each other rule was left out.
        faults: The faults of plugins, and why a rule that was asked for could not run.
    """

    name: str
    failure: str | None = None
    rules: list[RuleScores] = Field(default_factory=list)
    best: str | None = None
    within_risk: bool = False
    tied: list[str] = Field(default_factory=list)
    with_index: RuleScores | None = None
    index_gain: Gain | None = None
    not_run: dict[str, str] = Field(default_factory=dict)
    faults: list[str] = Field(default_factory=list)
    data: list[str] = Field(default_factory=list)
    assumed: list[AssumedRange] = Field(default_factory=list)
    doubts: list[str] = Field(default_factory=list)

    @property
    def competing(self) -> list[RuleScores]:
        """The rules that were tested, without the two that are run only for comparison."""
        return [scores for scores in self.rules if scores.rule not in COMPARISON_RULES]

    def rule(self, name: str) -> RuleScores:
        """Return the named rule's scores. Raise KeyError if it was not run."""
        return {scores.rule: scores for scores in self.rules}[name]


class Evaluation(Record):
    """The closed-loop test of a study's stocks."""

    provenance: Provenance
    title: str = ""
    plan: EvaluationOptions
    doubts: list[str] = Field(default_factory=list)
    stocks: list[StockEvaluation]

    @property
    def failed(self) -> bool:
        """Whether a stock could not be simulated, or a rule failed."""
        return any(stock.failure or stock.faults for stock in self.stocks)
