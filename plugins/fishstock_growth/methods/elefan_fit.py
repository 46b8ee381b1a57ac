"""Apply ELEFAN to one stock's table: choose the samples and the grid, search and resample."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace

import numpy as np

from fishstock import Floats, LengthTable, MethodError, Stock
from fishstock_growth.model.powell_wetherall import powell_wetherall
from fishstock_growth.model.restructuring import restructure
from fishstock_growth.model.search import ScoreSurface, SearchGrid, even_anchors, search
from fishstock_growth.settings import SEASONS, SPREAD_STEPS, ElefanSettings
from fishstock_length.growth import Season
from fishstock_length.inputs import chosen_samples, length_table
from fishstock_length.length_classes import class_edges, decimal_year

OVER_LARGEST = 1.05  # FiSAT's first guess at Linf, from the largest midpoint with fish
SURFACE_SPAN = (0.85, 1.3)  # times that guess
NEAR_K = 0.15  # in ln K


@dataclass(frozen=True, eq=False)
class ElefanData:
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
        """Whether Linf is set by a rule instead of being fitted."""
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

    def grid(self, count: Floats, replicate: bool = False) -> SearchGrid:
        settings = self.settings
        ks = np.geomspace(*settings.k_range, settings.k_steps) if self.k is None else [self.k]
        anchors = even_anchors(settings.anchor_steps)
        return SearchGrid(self._linf_values(count, replicate), np.array(ks, dtype=float), anchors)

    def scores(self, count: Floats) -> Floats:
        return restructure(count[:, self.samples], self.settings.window, self.settings.square_root)

    def _search(self, scores: Floats, grid: SearchGrid, season: Season) -> ScoreSurface:
        rules = replace(self.settings.rules, season=season)
        return search(scores, class_edges(self.table.midpoint), self.times, grid, rules)

    def _best_season(self, scores: Floats, grid: SearchGrid) -> Season:
        return max(
            SEASONS, key=lambda season: round(self._search(scores, grid, season).best_rn, 12)
        )

    def with_season(self) -> "ElefanData":
        """Return a copy with the C and ts that score best, if they are to be fitted."""
        if not self.settings.fit_season:
            return self
        count = self.table.count
        season = self._best_season(self.scores(count), self.grid(count))
        return replace(self, settings=self.settings.model_copy(update=asdict(season)))

    def fit(self, count: Floats) -> ScoreSurface:
        return self._search(self.scores(count), self.grid(count), self.settings.rules.season)

    def _fit_replicate(self, count: Floats) -> tuple[float, float, float, float]:
        """Fit one table. To fit the season, try each near the best Linf and K, and search again."""
        scores, grid = self.scores(count), self.grid(count, replicate=True)
        season = self.settings.rules.season
        best = self._search(scores, grid, season)
        if self.settings.fit_season:
            near = grid.k[np.abs(np.log(grid.k / best.k)) <= NEAR_K]
            season = self._best_season(scores, SearchGrid(np.array([best.linf]), near, grid.anchor))
            best = self._search(scores, grid, season)
        return best.linf, best.k, season.amplitude, season.phase

    def refit(self, tables: Floats) -> Floats:
        """Return Linf, K, C and ts for every resampled table, with NaN where the fit fails."""
        found = np.full((len(tables), 4), np.nan)
        for replicate, count in enumerate(tables):
            with suppress(MethodError):
                found[replicate] = self._fit_replicate(count)
        return found.T


def prepare_elefan(stock: Stock, settings: ElefanSettings) -> ElefanData:
    table = length_table(stock)
    chosen = chosen_samples(table, settings, "elefan")
    samples = [sample for sample in chosen if table.count[:, sample].any()]
    dates = [table.date[sample] for sample in samples]
    linf, k = stock.known.get("linf"), stock.known.get("growth_k")
    if None in dates and (len(dates) > 1 or linf is None or k is None):
        raise MethodError(
            "The lengths have no dates, so growth cannot be followed through them. The stock "
            "needs dates for its samples, or `linf` and `growth_k` under `known`. For LBSPR, "
            "`linf` and `m_k` are enough."
        )
    times = np.array([0.0 if date is None else decimal_year(date) for date in dates])
    empty = sorted(set(chosen) - set(samples))
    return ElefanData(table, samples, empty, times, settings, linf, k).with_season()
