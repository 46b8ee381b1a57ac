"""The input of a method: one stock's data, priors and known values."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from fishstock.core.results import Result

Floats: TypeAlias = NDArray[np.float64]
Range: TypeAlias = tuple[float, float]
Resilience: TypeAlias = Literal["high", "medium", "low", "very low"]

GIVEN = "given"
DATA_KINDS = ("catch", "index", "lengths", "weights", "temperature", "annual_catch")


def _frozen(values: ArrayLike, dtype: type) -> NDArray[Any]:
    array: NDArray[Any] = np.array(values, dtype=dtype)
    array.setflags(write=False)
    return array


@dataclass(frozen=True, eq=False, init=False)
class YearSeries:
    """Values by ascending year. A catch series has no gaps; an index lists only its own years."""

    year: NDArray[np.int64]
    value: Floats

    def __init__(self, year: ArrayLike, value: ArrayLike) -> None:
        object.__setattr__(self, "year", _frozen(year, np.int64))
        object.__setattr__(self, "value", _frozen(value, np.float64))
        if self.year.ndim != 1 or self.year.shape != self.value.shape:
            raise ValueError("a series needs one value for each year")

    def __len__(self) -> int:
        return len(self.year)

    def between(self, first: int, last: int) -> YearSeries:
        """Return the years from `first` to `last`, both included."""
        keep = (self.year >= first) & (self.year <= last)
        return YearSeries(self.year[keep], self.value[keep])


@dataclass(frozen=True, eq=False)
class Index:
    """One of a stock's indices of abundance.

    Attributes:
        se: The sd of the log of each value of `series`, NaN where it is unknown; or None.
        timing: The share of the year at which each value was taken, such as 0.8 for 1990.8. It is
            NaN where only the year is known; or None.
        from_effort: Whether its values are the stock's whole catch divided by a given effort.
        outside: Its values in years before or after the catches, or None. They are kept apart
            from `series`, since most methods need a catch beside each value.
    """

    name: str
    series: YearSeries
    kind: Literal["cpue", "biomass"] = "cpue"
    se: Floats | None = None
    timing: Floats | None = None
    from_effort: bool = False
    outside: Index | None = None

    def between(self, first: int, last: int) -> Index:
        """Return the years from `first` to `last`, both included."""
        keep = (self.series.year >= first) & (self.series.year <= last)
        se, timing = (None if x is None else np.asarray(x)[keep] for x in (self.se, self.timing))
        series, outside = self.series.between(first, last), self.outside
        outside = outside and outside.between(first, last)
        return replace(self, series=series, se=se, timing=timing, outside=outside)


@dataclass(frozen=True, eq=False, init=False)
class LengthTable:
    """Fish counted by length class (rows; equal widths, in cm) and sample (columns).

    A sample's date is None when the file gives none.
    """

    midpoint: Floats
    date: tuple[dt.date | None, ...]
    count: Floats

    def __init__(
        self, midpoint: ArrayLike, date: tuple[dt.date | None, ...], count: ArrayLike
    ) -> None:
        object.__setattr__(self, "midpoint", _frozen(midpoint, np.float64))
        object.__setattr__(self, "date", tuple(date))
        object.__setattr__(self, "count", _frozen(count, np.float64))
        if self.count.shape != (len(self.midpoint), len(self.date)):
            raise ValueError("counts need one row for each class and one column for each sample")

    @property
    def width(self) -> float:
        """The width of a class, in cm."""
        return float((self.midpoint[-1] - self.midpoint[0]) / (len(self.midpoint) - 1))


@dataclass(frozen=True, eq=False)
class WeighedFish:
    """Single fish with both a length (cm) and a weight (g)."""

    length: Floats
    weight: Floats


@dataclass(frozen=True)
class Priors:
    """The ranges that the user gave; None leaves a range to the method's default rule.

    `start`, `mid` and `end` are biomass as a share of k, and `k` is in tonnes.
    """

    resilience: Resilience | None = None
    r: Range | None = None
    k: Range | None = None
    start: Range | None = None
    mid: Range | None = None
    mid_year: int | None = None
    end: Range | None = None


@dataclass(frozen=True, eq=False)
class Quantity:
    """A value that one method takes from the user or from another. `source` says which."""

    value: float
    source: str
    low: float | None = None
    high: float | None = None
    draws: Floats | None = None


@dataclass(frozen=True, eq=False)
class Stock:
    """One stock. Masses are tonnes, lengths cm, rates per year.

    Attributes:
        index: CPUE or biomass, as `index_kind` says. From effort, it is catch / effort.
        q_years: The years from which BSM takes its catchability prior.
        effort_creep: The yearly gain in fishing efficiency, in percent.
        known: Values that replace the step that would estimate them.
        settings: This stock's own settings, by method.
        status_basis: The method on which the user wants MSY and the advice to rest. The status
            stays a tested one.
        scenarios: Other priors to try in the sensitivity analysis, by label.
        notes: What was assumed, summed, dropped or found doubtful on reading.
        faults: Why a kind of data ("catch", "index", "lengths") is present but unusable. Methods
            that need it fail with that reason.
        earlier: The results of the methods that ran before this one. Set by the host.
        indices: Every index, `index` among them. Read them through `all_indices`.
        advice: This stock's own keys of the `[advice]` table.
        varied_priors: Those of `priors` that a sensitivity rerun has changed. They take the place
            of any that a method's own settings give.
        accept: The method whose own result the analyst accepts as the status, untested.
    """

    name: str
    catch: YearSeries | None = None
    index: YearSeries | None = None
    index_kind: Literal["cpue", "biomass"] = "cpue"
    q_years: tuple[int, int] | None = None
    effort_creep: float = 0.0
    lengths: LengthTable | None = None
    weights: WeighedFish | None = None
    temperature: float | None = None
    annual_catch: float | None = None
    priors: Priors = Priors()
    known: Mapping[str, float] = field(default_factory=dict)
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    status_basis: str | None = None
    scenarios: Mapping[str, Priors] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    faults: Mapping[str, str] = field(default_factory=dict)
    earlier: Mapping[str, Result] = field(default_factory=dict)
    indices: tuple[Index, ...] = ()
    advice: Mapping[str, Any] = field(default_factory=dict)
    varied_priors: tuple[str, ...] = ()
    accept: str | None = None

    @property
    def all_indices(self) -> tuple[Index, ...]:
        """Every index: those in `indices`, or `index` alone if the stock lists none."""
        if self.indices or self.index is None:
            return self.indices
        return (Index("Index", self.index, self.index_kind),)

    def quantity(self, name: str) -> Quantity | None:
        """Return the value that the user gave, or else that of the first method to provide it."""
        if name in self.known:
            return Quantity(float(self.known[name]), GIVEN)
        for method, result in self.earlier.items():
            estimate = result.estimates.get(name)
            if name in result.provided and estimate is not None and estimate.value is not None:
                source = estimate.source or method
                draws = result.draws.get(name)
                return Quantity(estimate.value, source, estimate.low, estimate.high, draws)
        return None

    def has(self, need: str) -> bool:
        """Return whether the stock has this kind of data, or this quantity."""
        if need in DATA_KINDS:
            return getattr(self, need) is not None and need not in self.faults
        return self.quantity(need) is not None
