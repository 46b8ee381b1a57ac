"""The `Result` that a method returns, and its parts."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, InstanceOf, model_validator

from fishstock.core import legacy
from fishstock.core.dynamics import Dynamics
from fishstock.core.errors import FishstockError
from fishstock.core.forecast import Forecast
from fishstock.core.records import Number, Numbers, Plain, Record

INTERVAL = (0.025, 0.975)
Chance = Annotated[float, Field(ge=0, le=1)]
Answer = Literal["yes", "probably", "cannot tell", "probably not", "no"]


class Estimate(Record):
    """A value with its 95% interval. `source` is set when the method did not estimate it."""

    value: Number
    low: Number = None
    high: Number = None
    unit: str = ""
    source: str | None = None

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.low is not None and self.high is not None and self.low > self.high:
            raise ValueError(f"the interval {self.low} to {self.high} is reversed")
        return self

    @classmethod
    def from_draws(cls, draws: ArrayLike, unit: str = "") -> Estimate:
        """Summarise draws by their median and their 2.5% and 97.5% quantiles."""
        value, low, high = np.quantile(np.asarray(draws, dtype=float), (0.5, *INTERVAL))
        return cls(value=value, low=low, high=high, unit=unit)

    def scaled(self, factor: float, unit: str | None = None) -> Estimate:
        """Multiply the value and its limits by a positive factor."""
        value, low, high = (
            None if x is None else x * factor for x in (self.value, self.low, self.high)
        )
        return Estimate(value=value, low=low, high=high, unit=self.unit if unit is None else unit)


class Series(Record):
    """Values along `x` (years, lengths, ...), with optional 95% limits. Undefined is None."""

    x: Numbers
    value: Numbers
    low: Numbers | None = None
    high: Numbers | None = None

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if any(v is not None and len(v) != len(self.x) for v in (self.value, self.low, self.high)):
            raise ValueError("a series needs one value for each x")
        return self

    def last(self, unit: str = "") -> Estimate:
        """Return the last point as an estimate."""
        low, high = (limit[-1] if limit else None for limit in (self.low, self.high))
        return Estimate(value=self.value[-1], low=low, high=high, unit=unit)


class Check(Record):
    """One line of the quality checklist. `figure` is what was measured, in words."""

    name: str
    verdict: Literal["passed", "doubtful", "failed"]
    figure: str


class Measures(Record):
    """Two ways to bring the spawning potential ratio to a target, for advice without catches.

    Attributes:
        effort: The fishing effort that would do it, over the present effort.
        capture: The length at first capture that would do it instead, in cm.
        effort_yield, capture_yield: The yield per recruit under each, over the present yield.
    """

    target_spr: float
    capture_now: float
    effort: Estimate | None = None
    effort_yield: Number = None
    capture: Number = None
    capture_yield: Number = None


class Consensus(Record):
    """What several methods say together of whether the stock is fished too hard.

    Attributes:
        basis: The method whose verdict the others support, or fail to.
        answer: It gives the status, where no tested draws do.
        chance: The chance of overfishing, where they can tell.
        reason: How they disagree, if they do. Page one gives it as a caveat.
    """

    basis: str
    answer: Answer
    chance: Chance | None = None
    reason: str = ""


class Result(Record):
    """One method's answer for one stock.

    The host fills in `method`, `settings`, `seconds` and `provided`.

    Attributes:
        priors: Ranges as [low, high], by name; `prior_sources` marks each "given" or "default".
        caveats: Sentences that must stand beside the status; `warnings` go on the technical pages.
        diagnostics: Anything else that the report needs. Arrays become lists.
        draws: Arrays for later methods and for the projections. They are not saved.
        forecast: The model's own forecast of the advice year, if it has one. It is not saved.
        labels: How the report names the estimates that it does not know.
        probabilities: The estimates that are printed as probabilities.
        dynamics: How the draws are carried forward in the projections.
        firmness: "doubtful" if the method does not stand by its verdict, and "flips" if another
            reasonable choice reverses it. Any caveat makes a verdict doubtful too.
        rests_on: What the status mostly follows: the end "prior", or the "index".
        end_b_bmsy: B/Bmsy in the year after the last catch, if the end prior is for that year.
        status_rank: Replaces the method's own rank, for this stock.
        consensus: The joint verdict of the methods that this one compares.
        measures: Page one gives them as the advice, where there is no advised catch.
    """

    method: str = ""
    settings: Plain = {}
    priors: Plain = {}
    prior_sources: dict[str, str] = {}
    warnings: list[str] = []
    caveats: list[str] = []
    seconds: float = 0.0
    estimates: dict[str, Estimate] = {}
    series: dict[str, Series] = {}
    diagnostics: Plain = {}
    checks: list[Check] = []
    labels: dict[str, str] = {}
    probabilities: list[str] = []
    dynamics: Dynamics = Dynamics()
    firmness: Literal["firm", "doubtful", "flips"] = "firm"
    rests_on: Literal["prior", "index"] | None = None
    end_b_bmsy: Estimate | None = None
    status_rank: int | None = None
    consensus: Consensus | None = None
    measures: Measures | None = None
    draws: dict[str, Any] = Field(default={}, exclude=True, repr=False)
    forecast: InstanceOf[Forecast] | None = Field(default=None, exclude=True, repr=False)
    provided: tuple[str, ...] = Field(default=(), exclude=True, repr=False)

    @model_validator(mode="before")
    @classmethod
    def _from_old_conventions(cls, fields: Any) -> Any:
        return legacy.result_fields(fields) if isinstance(fields, dict) else fields

    @property
    def is_firm(self) -> bool:
        """Whether the method stands by its verdict."""
        return self.firmness == "firm" and not self.caveats

    def prior_range(self, name: str) -> tuple[float, float] | None:
        """Return the named prior, or None if it is not a range."""
        match self.priors.get(name):
            case [int() | float() as low, int() | float() as high]:
                return low, high
        return None

    def prior_b_bmsy(self, name: str) -> tuple[float, float] | None:
        """Return the named prior range of B/k as a range of B/Bmsy."""
        limits, share = self.prior_range(name), float(self.dynamics.bmsy_share())
        return limits and (limits[0] / share, limits[1] / share)

    @property
    def at_end_prior(self) -> Estimate | None:
        """B/Bmsy in the year that the end prior describes."""
        return self.end_b_bmsy or self.estimates.get("b_bmsy")

    def value(self, name: str) -> float | None:
        """Return an estimate's value, or None if there is none."""
        return self.estimates[name].value if name in self.estimates else None


class Failure(Record):
    """Why a method has no answer. `crashed` marks a fault in the program, not in the data."""

    method: str
    reason: str
    crashed: bool = False

    @classmethod
    def from_error(cls, method: str, error: BaseException, origin: object) -> Failure:
        """Describe an error. Any but a `FishstockError` is a fault of the plugin `origin`."""
        if isinstance(error, FishstockError):
            return cls(method=method, reason=str(error))
        reason = (
            f"The {origin} failed: {error!r}. "
            "This is a fault in the plugin; please report it to its authors."
        )
        return cls(method=method, reason=reason, crashed=True)
