"""How a plugin describes an advice rule."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fishstock.core.forecast import Forecast
from fishstock.core.method import Settings
from fishstock.core.projection import Projector
from fishstock.core.results import Result
from fishstock.core.status import Status
from fishstock.core.stock import Stock, YearSeries
from fishstock.core.study import AdviceOptions

REFERENCE_YEARS = 3


@dataclass(frozen=True, eq=False)
class Evidence:
    """The input of an advice rule.

    Attributes:
        stock: It has catches. `stock.earlier` holds the result of every method.
        options: The study's `risk`, `horizon`, `msy_share`, `last_advice` and `interim_catch`.
        futures: The basis's model, started at the status.
            `futures.project(catch)` gives
            `b_bmsy`, `f_fmsy` and `catch`, with a row for each year and a column for each draw.
    """

    stock: Stock
    status: Status = field(default_factory=Status)
    options: AdviceOptions = field(default_factory=AdviceOptions)
    futures: Projector | None = None

    @property
    def catch(self) -> YearSeries:
        assert self.stock.catch is not None
        return self.stock.catch

    @property
    def basis(self) -> Result | None:
        """The result that gives MSY and the model for the projections."""
        return self.stock.earlier.get(self.status.basis or "")

    @property
    def forecast(self) -> Forecast | None:
        """The basis's own forecast, if it has one and the analyst accepts its result."""
        return self.basis.forecast if self.basis and self.status.source == "accepted" else None

    @property
    def interim_catch(self) -> float | None:
        """The catch of a year before the advice: the user's, or else the one that is forecast."""
        given = self.options.interim_catch
        return self.forecast.interim_catch if given is None and self.forecast else given

    @property
    def first_year(self) -> int:
        """The first year of the advice."""
        return int(self.catch.year[-1]) + 1 + (self.interim_catch is not None)

    @property
    def reference_catch(self) -> float:
        """The last advice if the user gave it, else the mean of the last three catches."""
        given = self.options.last_advice
        return float(self.catch.value[-REFERENCE_YEARS:].mean()) if given is None else given


@dataclass(frozen=True)
class Proposal:
    """The catch that a rule advises, and how it was reached.

    Attributes:
        catch: Tonnes a year.
        reason: One sentence on what the rule did, and why.
        years: How long the advice holds; None for the whole horizon.
        parts: Named terms that a manager can multiply by hand.
        outlook: A sentence on where later advice would lead.
        title: The rule that was taken, if this one chooses among others.
        fixed: Settings that it derived this time, and that later advice must keep.
    """

    catch: float
    reason: str
    years: int | None = 1
    parts: Mapping[str, float] = field(default_factory=dict)
    outlook: str = ""
    title: str = ""
    fixed: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class AdviceRule:
    """A pure function of the evidence and its own settings.

    Attributes:
        name: As typed after `--rule`.
        advise: Returns a `Proposal`, or raises `MethodError` naming the data that it needs.
        uses: The methods whose results it reads, with "status" for the one that gives the status.
            `fishstock evaluate` runs only these; by default it runs them all.
    """

    name: str
    title: str
    summary: str
    citation: str
    advise: Callable[[Evidence, Any], Proposal]
    settings: type[Settings] = Settings
    uses: tuple[str, ...] | None = None
