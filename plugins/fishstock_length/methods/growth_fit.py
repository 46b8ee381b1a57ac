"""ELEFAN on one stock's table: the samples, the grid, the search and its bootstrap."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fishstock import Floats, LengthTable, MethodError, Stock
from fishstock_length.classes import class_edges, decimal_year
from fishstock_length.mean_length import powell_wetherall
from fishstock_length.methods.elefan_settings import SPREAD_STEPS, ElefanSettings
from fishstock_length.methods.inputs import chosen_samples, table_of
from fishstock_length.restructuring import restructure
from fishstock_length.search import Grid, Surface, even_anchors, search

OVER_LARGEST = 1.05  # FiSAT's first guess at Linf, from the largest midpoint with fish
SURFACE_SPAN = (0.85, 1.3)  # times that guess


@dataclass(frozen=True, eq=False)
class Problem:
    """The samples that hold fish, their dates in years, and Linf or K where the user knows it."""

    table: LengthTable
    samples: list[int]
    empty: list[int]
    times: Floats
    settings: ElefanSettings
    linf: float | None
    k: float | None

    @property
    def holds_linf(self) -> bool:
        """Whether Linf is set by rule, not fitted."""
        return self.linf is None and self.k is None and not self.settings.is_surface

    def _first_guess(self, count: Floats) -> float:
        catch = count[:, self.samples].sum(axis=1)
        if self.settings.linf_from == "largest":
            return OVER_LARGEST * float(self.table.midpoint[catch > 0][-1])
        try:
            return powell_wetherall(self.table.midpoint, catch).linf
        except MethodError:
            raise MethodError(
                "Powell-Wetherall's automatic range gives no Linf. Leave out elefan.linf_from, or "
                "give linf under `known`."
            ) from None

    def _linf_values(self, count: Floats, replicate: bool) -> Floats:
        settings = self.settings
        if self.linf is not None:
            return np.array([self.linf], dtype=float)
        if settings.linf_range:
            return np.linspace(*settings.linf_range, settings.linf_steps)
        if not self.holds_linf:
            return self._first_guess(count) * np.linspace(*SURFACE_SPAN, settings.linf_steps)
        # The rule's Linf is a guess, so an interval that held it fixed would claim too much.
        spread = settings.linf_spread if replicate else 0
        shares = np.unique(np.linspace(1 - spread, 1 + spread, SPREAD_STEPS))
        return self._first_guess(count) * shares

    def grid(self, count: Floats, replicate: bool = False) -> Grid:
        settings = self.settings
        ks = np.geomspace(*settings.k_range, settings.k_steps) if self.k is None else [self.k]
        anchors = even_anchors(settings.anchor_steps)
        return Grid(self._linf_values(count, replicate), np.array(ks, dtype=float), anchors)

    def scores(self, count: Floats) -> Floats:
        return restructure(count[:, self.samples], self.settings.window, self.settings.square_root)

    def fit(self, count: Floats, replicate: bool = False) -> Surface:
        edges, grid = class_edges(self.table.midpoint), self.grid(count, replicate)
        return search(self.scores(count), edges, self.times, grid, self.settings.rules)

    def refit(self, tables: Floats) -> tuple[Floats, Floats]:
        """Linf and K of each resampled table; NaN where it gives none."""
        found = np.full((len(tables), 2), np.nan)
        for replicate, count in enumerate(tables):
            with suppress(MethodError):
                best = self.fit(count, replicate=True)
                found[replicate] = best.linf, best.k
        return found[:, 0], found[:, 1]


def build_problem(stock: Stock, settings: ElefanSettings) -> Problem:
    table = table_of(stock)
    chosen = chosen_samples(table, settings, "elefan")
    samples = [sample for sample in chosen if table.count[:, sample].any()]
    dates = [table.date[sample] for sample in samples]
    linf, k = stock.known.get("linf"), stock.known.get("growth_k")
    if None in dates and (len(dates) > 1 or linf is None or k is None):
        raise MethodError(
            "The lengths have no dates, so growth cannot be followed through them. The stock "
            "needs dates for its samples, or `linf` and `growth_k` under `known`."
        )
    times = np.array([0.0 if date is None else decimal_year(date) for date in dates])
    empty = sorted(set(chosen) - set(samples))
    return Problem(table, samples, empty, times, settings, linf, k)
