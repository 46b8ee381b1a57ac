"""Apply LBB to one stock's table: choose the years, set their priors and fit each year."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from fishstock import Floats, MethodError, Stock
from fishstock.sampling import Fit, Plan, sample
from fishstock_lbb.model import priors
from fishstock_lbb.model.per_recruit import per_recruit, script_limit_factors
from fishstock_lbb.model.samples import LbbLengthTable, LengthRows, pool_years, shares_to_fit
from fishstock_lbb.settings import LbbSettings
from fishstock_length.inputs import checked_linf, length_table
from fishstock_length.length_classes import class_edges
from fishstock_length.life_history import m_over_k
from fishstock_length.years import SampleYear, group_by_year

if TYPE_CHECKING:
    from fishstock_lbb.kernel import LbbModel


LEVELS = (0.025, 0.5, 0.975)
FEWEST_CLASSES = 5  # with fish
PER_RECRUIT_DRAWS = 1000
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class LbbYearFit:
    """One year's fit. `summary` has each quantity's lower limit, median and upper limit."""

    year: SampleYear
    rows: LengthRows
    fit: Fit
    summary: dict[str, Floats]
    fitted: Floats

    def median(self, name: str) -> float:
        return float(self.summary[name][1])


@dataclass(frozen=True, eq=False)
class LbbData:
    """LBB's inputs. `listed` has each year's rows; `rows` has those within the cuts and Linf."""

    years: list[SampleYear]
    listed: list[LengthRows]
    rows: list[LengthRows]
    pooled: LengthRows
    median_longest: float
    given: priors.UserPriors
    overall: priors.PooledPriors
    settings: LbbSettings

    def table(self, index: int) -> LengthRows:
        """Return the shares that are fitted for a year. The first year merges with the second."""
        merged = (
            self.rows[max(index - 1, 0) :][:2] if self.settings.merge_years else [self.rows[index]]
        )
        rows = pool_years(
            [each for each in merged if each.fish.any()] or [LengthRows(*np.ones((2, 1)))]
        )
        if np.count_nonzero(rows.fish) < FEWEST_CLASSES:
            raise MethodError(
                f"It has fish in under {FEWEST_CLASSES} classes below Linf. Use finer classes, or "
                "set lbb.merge_years."
            )
        return shares_to_fit(rows, self.settings.corrected)

    def priors(self, index: int) -> priors.YearPriors:
        return priors.year_priors(
            self.table(index), self.overall, self.given, self.settings.gill_net
        )

    def model(self, index: int, pile: int) -> LbbModel:
        from fishstock_lbb.model.posterior import build_model

        return build_model(self.table(index), self.priors(index), pile, self.settings.gill_net)

    def fit(self, index: int, pile: int, plan: Plan, rng: np.random.Generator) -> LbbYearFit:
        from fishstock_lbb.model.posterior import composition, parameters, posterior

        model, gill_net = self.model(index, pile), self.settings.gill_net
        fit = sample("lbb", posterior(model), plan, rng)
        draws = parameters(model, fit.draws.T)
        summary = dict(zip(draws, np.quantile(list(draws.values()), LEVELS, axis=1).T, strict=True))
        medians = {name: float(triple[1]) for name, triple in summary.items()}
        own = self.rows[index].length
        lengths = own if len(own) > 1 else model.length
        step = math.ceil(len(draws["linf"]) / PER_RECRUIT_DRAWS)
        thinned = {name: x[::step] for name, x in draws.items()}
        points, spreads = (per_recruit(lengths, values, gill_net) for values in (medians, thinned))
        for name, (value,), spread in zip(("b_b0", "y_r"), points, spreads, strict=True):
            if not np.isfinite(value):
                raise MethodError(
                    "Its fit leaves the gear no fish to catch. Check Linf and lbb.lc."
                )
            low, _, high = np.nanquantile(spread, LEVELS)
            summary[name] = np.array([min(low, value), value, max(high, value)])
            if not self.settings.corrected:
                summary[name] = value * script_limit_factors(summary)
        return LbbYearFit(
            self.years[index], self.table(index), fit, summary, composition(model, medians)
        )


def _counts_by_gear(stock: Stock, settings: LbbSettings) -> tuple[Floats, list[Floats]]:
    """Return the lower edges, and each chosen gear's counts, with NaN where there is no row."""
    table = length_table(stock)
    gears = table.by_gear if isinstance(table, LbbLengthTable) else {}
    if missing := [gear for gear in settings.gears if gear not in gears]:
        known = f"It has {', '.join(gears)}" if gears else "It needs LBB's layout, with `Gear`"
        raise MethodError(f"The length table has no gear {missing[0]!r}. {known}; see lbb.gears.")
    if isinstance(table, LbbLengthTable):
        return table.lower, [gears[gear] for gear in settings.gears] or [table.listed]
    return class_edges(table.midpoint)[:-1], [table.count]


def _chosen_years(stock: Stock, settings: LbbSettings) -> Iterator[tuple[SampleYear, LengthRows]]:
    lower, counts = _counts_by_gear(stock, settings)
    first, last = settings.first_year or 0, settings.last_year or np.inf
    for year in group_by_year(length_table(stock), settings, "lbb"):
        number = year.number or 0
        cells = np.hstack([count[:, year.samples] for count in counts])
        fish = np.nansum(cells, axis=1)
        if first <= number <= last and number in (settings.years or [number]) and fish.any():
            has_row = np.isfinite(cells).sum(axis=1) > 0
            yield replace(year, catch=fish), LengthRows(lower, fish).where(has_row)


def _user_priors(stock: Stock, settings: LbbSettings) -> priors.UserPriors:
    linf, m_k = settings.linf, settings.m_k
    if settings.priors_from == "stock":
        linf = linf or (checked_linf(stock).value if stock.has("linf") else None)
        m_k = m_k or (ratio.value if (ratio := m_over_k(stock)) else None)
    return priors.UserPriors(linf, m_k, settings.lc, settings.l_start)


def prepare_lbb(stock: Stock, settings: LbbSettings) -> LbbData:
    given, chosen = _user_priors(stock, settings), list(_chosen_years(stock, settings))
    if not chosen:
        raise MethodError("No year with fish is left. Check lbb.years, first_year and last_year.")
    longest = float(np.median([rows.trimmed().length[-1] for _, rows in chosen]))
    least, most = settings.l_cut - ROUNDING, (given.linf or np.inf) - ROUNDING
    cut = [(y, rows.where((rows.length >= least) & (rows.length < most))) for y, rows in chosen]
    if not (cut := [(year, rows) for year, rows in cut if rows.fish.any()]):
        raise MethodError("No fish lies between lbb.l_cut and Linf. Check both, and their unit.")
    years, together = [year for year, _ in cut], pool_years([rows for _, rows in cut]).trimmed()
    overall = priors.pooled_priors(together, longest, given)
    kept = [rows.where(rows.length <= overall.linf.mean) for _, rows in cut]
    listed = [rows for year, rows in chosen if year in years]
    return LbbData(years, listed, kept, together, longest, given, overall, settings)
