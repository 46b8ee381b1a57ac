"""Simulate the data that a scientist would have, of the kinds that the real stock has."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from fishstock.core.stock import Floats, LengthTable, Stock, YearSeries
from fishstock.evaluation.operating_model import OperatingModel
from fishstock.evaluation.population import SimulatedYears

FISH_MEASURED = 500  # a year
LENGTH_CV = 0.1
CLASS_EDGES = np.linspace(0, 1.32, 34)  # as shares of Linf
DEFAULT_LINF = 100.0  # cm, where the real one is unknown
MOST_LENGTH_YEARS = 5  # in the history


def data_kinds(stock: Stock) -> list[str]:
    kinds = ["catch"]
    if stock.all_indices and "index" not in stock.faults:
        kinds.append("index")
    if stock.has("lengths"):
        kinds.append("lengths")
    return kinds


@dataclass(frozen=True, eq=False)
class ObservationModel:
    """Turns the simulated years into a `Stock`. The history's catches are the real ones.

    Several real indices become one, in all the years that any of them has.
    """

    real: Stock
    model: OperatingModel

    @property
    def first_year(self) -> int:
        assert self.real.catch is not None
        return int(self.real.catch.year[0])

    @cached_property
    def _history_length(self) -> int:
        return len(self.model.history.f)

    @cached_property
    def _index_places(self) -> list[int]:
        years = {int(year) for index in self.real.all_indices for year in index.series.year}
        return sorted(
            at for year in years if 0 <= (at := year - self.first_year) < self._history_length
        )

    @cached_property
    def _length_shares(self) -> Floats:
        """Return a row for each age, with the share of its fish in each length class."""
        mean = self.model.population.length(0.5)[:, None]
        return np.diff(ndtr((CLASS_EDGES - mean) / (LENGTH_CV * mean)))

    def _index(self, years: SimulatedYears) -> YearSeries:
        model, drawn = self.model, self.model.drawn
        at = np.array([*self._index_places, *range(self._history_length, len(years.f))], dtype=int)
        observed = model.scale * model.population.exploitable(years.numbers[at], years.f[at])
        if self.real.index_kind == "cpue":
            creep = (1 + drawn["Effort creep (% a year)"] / 100) ** (at - at[0])
            observed = (observed / observed[0]) ** drawn["Power of biomass in CPUE"] * creep
        return YearSeries(self.first_year + at, observed * model.errors.index[at])

    @cached_property
    def _uniforms(self) -> Floats:
        rng = np.random.default_rng(self.model.errors.lengths_seed)
        return rng.uniform(size=(len(self.model.errors.index), FISH_MEASURED))

    def _lengths(self, years: SimulatedYears, linf: float) -> LengthTable:
        assert self.real.lengths is not None
        sampled = len({date and date.year for date in self.real.lengths.date})
        at = np.arange(self._history_length - min(sampled, MOST_LENGTH_YEARS), len(years.f))
        fish = self.model.population.caught(years.numbers[at], years.f[at]) @ self._length_shares
        limits = fish.cumsum(axis=1) / fish.sum(axis=1, keepdims=True)
        count = [
            np.bincount(np.searchsorted(row[:-1], self._uniforms[year]), minlength=len(row))
            for row, year in zip(limits, at, strict=True)
        ]
        dates = tuple(dt.date(self.first_year + int(year), 7, 1) for year in at)
        midpoint = linf * (CLASS_EDGES[1:] + CLASS_EDGES[:-1]) / 2
        return LengthTable(midpoint, dates, np.transpose(count))

    def stock(self, years: SimulatedYears, name: str) -> Stock:
        """Return the observed stock, without `mid` and `end`, which fit only the real one."""
        real, model, kinds = self.real, self.model, data_kinds(self.real)
        catch = model.scale * years.catch * model.errors.reporting[: len(years.f)]
        priors = replace(real.priors, end=None, mid=None, mid_year=None)
        observed = Stock(
            name,
            YearSeries(self.first_year + np.arange(len(catch)), catch),
            self._index(years) if "index" in kinds else None,
            real.index_kind,
            effort_creep=real.effort_creep,
            priors=priors,
            status_basis=real.status_basis,
            accept=real.accept,
        )
        if "lengths" not in kinds:
            return observed
        population = model.population
        known = {"linf": DEFAULT_LINF, "growth_k": population.growth_k, "m": population.m}
        known |= {name: real.known[name] for name in known if name in real.known}
        return replace(observed, lengths=self._lengths(years, known["linf"]), known=known)
