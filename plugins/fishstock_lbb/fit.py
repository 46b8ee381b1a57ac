"""LBB on one stock's table: its years, their priors, and each year's fit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from fishstock.sampling import Fit, Plan, sample

from fishstock import Floats, MethodError, Stock
from fishstock_lbb.model import priors
from fishstock_lbb.model.per_recruit import per_recruit, script_factors
from fishstock_lbb.model.samples import ListedTable, Rows, pooled, to_fit
from fishstock_lbb.settings import LbbSettings
from fishstock_length.inputs import linf_of, table_of
from fishstock_length.length_classes import class_edges
from fishstock_length.life_history import m_over_k
from fishstock_length.years import Year, years_of

if TYPE_CHECKING:
    from fishstock_lbb.kernel import LbbModel

LEVELS = (0.025, 0.5, 0.975)
FEWEST_CLASSES = 5  # with fish
PER_RECRUIT_DRAWS = 1000
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class LbbYearFit:
    """`summary` has the lower limit, the median and the upper limit of each quantity."""

    year: Year
    rows: Rows
    fit: Fit
    summary: dict[str, Floats]
    fitted: Floats

    def median(self, name: str) -> float:
        return float(self.summary[name][1])


@dataclass(frozen=True, eq=False)
class LbbData:
    """`listed` has each year's rows, and `rows` those within the cuts and the prior's Linf."""

    years: list[Year]
    listed: list[Rows]
    rows: list[Rows]
    pooled: Rows
    median_longest: float
    given: priors.Given
    overall: priors.Overall
    settings: LbbSettings

    def table(self, at: int) -> Rows:
        """What is fitted for a year. The first year merges with the second."""
        merged = self.rows[max(at - 1, 0) :][:2] if self.settings.merge_years else [self.rows[at]]
        rows = pooled([each for each in merged if each.fish.any()] or [Rows(*np.ones((2, 1)))])
        if np.count_nonzero(rows.fish) < FEWEST_CLASSES:
            raise MethodError(
                f"It has fish in under {FEWEST_CLASSES} classes below Linf. Use finer classes, or "
                "set lbb.merge_years."
            )
        return to_fit(rows, self.settings.corrected)

    def priors(self, at: int) -> priors.YearPriors:
        return priors.year_priors(self.table(at), self.overall, self.given, self.settings.gill_net)

    def model(self, at: int, pile: int) -> LbbModel:
        from fishstock_lbb.model.posterior import model_of

        return model_of(self.table(at), self.priors(at), pile, self.settings.gill_net)

    def fit(self, at: int, pile: int, plan: Plan, rng: np.random.Generator) -> LbbYearFit:
        from fishstock_lbb.model.posterior import composition, parameters, posterior

        model, gill_net = self.model(at, pile), self.settings.gill_net
        fit = sample("lbb", posterior(model), plan, rng)
        draws = parameters(model, fit.draws.T)
        summary = dict(zip(draws, np.quantile(list(draws.values()), LEVELS, axis=1).T, strict=True))
        medians = {name: float(triple[1]) for name, triple in summary.items()}
        own = self.rows[at].length
        lengths = own if len(own) > 1 else model.length
        some = {name: x[:: -(-len(x) // PER_RECRUIT_DRAWS)] for name, x in draws.items()}
        points, spreads = (per_recruit(lengths, values, gill_net) for values in (medians, some))
        for name, (value,), spread in zip(("b_b0", "y_r"), points, spreads, strict=True):
            if not np.isfinite(value):
                raise MethodError(
                    "Its fit leaves the gear no fish to catch. Check Linf and lbb.lc."
                )
            low, _, high = np.nanquantile(spread, LEVELS)
            summary[name] = np.array([min(low, value), value, max(high, value)])
            if not self.settings.corrected:
                summary[name] = value * script_factors(summary)
        return LbbYearFit(self.years[at], self.table(at), fit, summary, composition(model, medians))


def _listed(stock: Stock, settings: LbbSettings) -> tuple[Floats, list[Floats]]:
    """The lower edges, and the counts of each chosen gear, with NaN where there is no row."""
    table = table_of(stock)
    gears = table.by_gear if isinstance(table, ListedTable) else {}
    if missing := [gear for gear in settings.gears if gear not in gears]:
        known = f"It has {', '.join(gears)}" if gears else "It needs LBB's layout, with `Gear`"
        raise MethodError(f"The length table has no gear {missing[0]!r}. {known}; see lbb.gears.")
    if isinstance(table, ListedTable):
        return table.lower, [gears[gear] for gear in settings.gears] or [table.listed]
    return class_edges(table.midpoint)[:-1], [table.count]


def _years(stock: Stock, settings: LbbSettings) -> Iterator[tuple[Year, Rows]]:
    lower, counts = _listed(stock, settings)
    first, last = settings.first_year or 0, settings.last_year or np.inf
    for year in years_of(table_of(stock), settings, "lbb"):
        number = year.number or 0
        cells = np.hstack([count[:, year.samples] for count in counts])
        fish = np.nansum(cells, axis=1)
        if first <= number <= last and number in (settings.years or [number]) and fish.any():
            yield (
                replace(year, catch=fish),
                Rows(lower, fish).where(np.isfinite(cells).sum(axis=1) > 0),
            )


def _given(stock: Stock, settings: LbbSettings) -> priors.Given:
    linf, m_k = settings.linf, settings.m_k
    if settings.priors_from == "stock":
        linf = linf or (linf_of(stock).value if stock.has("linf") else None)
        m_k = m_k or (ratio.value if (ratio := m_over_k(stock)) else None)
    return priors.Given(linf, m_k, settings.lc, settings.l_start)


def build_problem(stock: Stock, settings: LbbSettings) -> LbbData:
    given, chosen = _given(stock, settings), list(_years(stock, settings))
    if not chosen:
        raise MethodError("No year with fish is left. Check lbb.years, first_year and last_year.")
    longest = float(np.median([rows.trimmed().length[-1] for _, rows in chosen]))
    least, most = settings.l_cut - ROUNDING, (given.linf or np.inf) - ROUNDING
    cut = [(y, rows.where((rows.length >= least) & (rows.length < most))) for y, rows in chosen]
    if not (cut := [(year, rows) for year, rows in cut if rows.fish.any()]):
        raise MethodError("No fish lies between lbb.l_cut and Linf. Check both, and their unit.")
    years, together = [year for year, _ in cut], pooled([rows for _, rows in cut]).trimmed()
    overall = priors.overall(together, longest, given)
    kept = [rows.where(rows.length <= overall.linf.mean) for _, rows in cut]
    listed = [rows for year, rows in chosen if year in years]
    return LbbData(years, listed, kept, together, longest, given, overall, settings)
