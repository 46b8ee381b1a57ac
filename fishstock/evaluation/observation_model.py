"""The data that a scientist would have of a simulated stock: of the kinds that the real one has."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from fishstock.core.stock import Floats, LengthTable, Stock, YearSeries
from fishstock.evaluation.operating_model import OperatingModel
from fishstock.evaluation.population import Years

FISH_MEASURED = 500  # a year
LENGTH_CV = 0.1
CLASS_EDGES = np.linspace(0, 1.32, 34)  # as shares of Linf
PLAIN_LINF = 100.0  # cm, where the real one is unknown
MOST_LENGTH_YEARS = 5  # in the history


def data_kinds(stock: Stock) -> list[str]:
    indexed = bool(stock.all_indices) and "index" not in stock.faults
    return ["catch", *["index"] * indexed, *["lengths"] * stock.has("lengths")]


@dataclass(frozen=True, eq=False)
class Observer:
    """Turns the simulated years into a `Stock`. The history's catches are the real ones.

    Several real indices become one, in all the years that any of them has.
    """

    real: Stock
    world: OperatingModel

    @property
    def first_year(self) -> int:
        assert self.real.catch is not None
        return int(self.real.catch.year[0])

    @cached_property
    def _past(self) -> int:
        return len(self.world.history.f)

    @cached_property
    def _index_places(self) -> list[int]:
        years = {int(year) for index in self.real.all_indices for year in index.series.year}
        return sorted(at for year in years if 0 <= (at := year - self.first_year) < self._past)

    @cached_property
    def _length_shares(self) -> Floats:
        """A row for each age, with the share of its fish in each class."""
        mean = self.world.population.length(0.5)[:, None]
        return np.diff(ndtr((CLASS_EDGES - mean) / (LENGTH_CV * mean)))

    def _index(self, years: Years) -> YearSeries:
        world, drawn = self.world, self.world.drawn
        at = np.array([*self._index_places, *range(self._past, len(years.f))], dtype=int)
        seen = world.scale * world.population.exploitable(years.numbers[at], years.f[at])
        if self.real.index_kind == "cpue":
            creep = (1 + drawn["Effort creep (% a year)"] / 100) ** (at - at[0])
            seen = (seen / seen[0]) ** drawn["Power of biomass in CPUE"] * creep
        return YearSeries(self.first_year + at, seen * world.errors.index[at])

    @cached_property
    def _uniforms(self) -> Floats:
        rng = np.random.default_rng(self.world.errors.lengths_seed)
        return rng.uniform(size=(len(self.world.errors.index), FISH_MEASURED))

    def _lengths(self, years: Years, linf: float) -> LengthTable:
        assert self.real.lengths is not None
        sampled = len({date and date.year for date in self.real.lengths.date})
        at = np.arange(self._past - min(sampled, MOST_LENGTH_YEARS), len(years.f))
        fish = self.world.population.caught(years.numbers[at], years.f[at]) @ self._length_shares
        limits = fish.cumsum(axis=1) / fish.sum(axis=1, keepdims=True)
        count = [
            np.bincount(np.searchsorted(row[:-1], self._uniforms[year]), minlength=len(row))
            for row, year in zip(limits, at, strict=True)
        ]
        dates = tuple(dt.date(self.first_year + int(year), 7, 1) for year in at)
        midpoint = linf * (CLASS_EDGES[1:] + CLASS_EDGES[:-1]) / 2
        return LengthTable(midpoint, dates, np.transpose(count))

    def stock(self, years: Years, name: str) -> Stock:
        """The `mid` and `end` ranges are left out, as they describe the real stock alone."""
        real, world, kinds = self.real, self.world, data_kinds(self.real)
        catch = world.scale * years.catch * world.errors.reporting[: len(years.f)]
        priors = replace(real.priors, end=None, mid=None, mid_year=None)
        seen = Stock(
            name,
            YearSeries(self.first_year + np.arange(len(catch)), catch),
            self._index(years) if "index" in kinds else None,
            real.index_kind,
            effort_creep=real.effort_creep,
            priors=priors,
            status_basis=real.status_basis,
        )
        if "lengths" not in kinds:
            return seen
        life = world.population
        known = {"linf": PLAIN_LINF, "growth_k": life.growth_k, "m": life.m}
        known |= {name: real.known[name] for name in known if name in real.known}
        return replace(seen, lengths=self._lengths(years, known["linf"]), known=known)
