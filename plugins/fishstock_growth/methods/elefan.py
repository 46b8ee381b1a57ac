"""The method `elefan`: Linf and K from the samples unless known, then t0, φ′, Winf and φ."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fishstock import (
    Check,
    Estimate,
    Floats,
    Method,
    MethodError,
    Quantity,
    Result,
    Stock,
    format_estimate,
)
from fishstock_growth.methods.elefan_fit import ElefanData, build_problem
from fishstock_growth.model.search import SearchGrid, Surface
from fishstock_growth.settings import ElefanSettings
from fishstock_length import growth
from fishstock_length.bootstrap import RESAMPLED, resample, with_interval
from fishstock_length.checks import check
from fishstock_length.inputs import GIVEN, PER_YEAR, handed_on, positive, sample_name

UNITS = {"linf": "cm", "growth_k": PER_YEAR, "t0": "years", "winf": "g"}
LABELS = {
    "phi": "φ, growth performance in weight",
    "amplitude": "C, strength of seasonal growth",
    "phase": "ts, time of year of the fastest growth",
}
LONGEST_FISH = 300  # cm; few are longer
GOOD_MONTHS, POOR_MONTHS = 6, 3  # with a sample
SEASON_MONTHS = 9
GOOD_K_SPAN, POOR_K_SPAN = 1.5, 3.0  # the upper limit of K over the lower
SHOWN_CELLS = (31, 100)  # a larger surface is thinned for the report


def _edges_reached(best: Surface, grid: SearchGrid) -> list[str]:
    """The settings whose range the best fit lies at an end of."""
    tried = {"linf_range": (best.linf, grid.linf), "k_range": (best.k, grid.k)}
    return [name for name, (x, xs) in tried.items() if len(xs) > 1 and x in (xs[0], xs[-1])]


def _months(problem: ElefanData) -> int:
    return len(np.unique(np.floor(12 * problem.times)))


def _warnings(problem: ElefanData, best: Surface, grid: SearchGrid) -> Iterator[str]:
    table = problem.table
    if problem.empty:
        names = ", ".join(sample_name(table, sample) for sample in problem.empty)
        yield f"Empty samples were left out: {names}. elefan.samples chooses the samples."
    for name in _edges_reached(best, grid):
        yield (
            f"The best fit (Linf {best.linf:.3g} cm, K {best.k:.3g}) is at the edge of the grid, "
            f"and a better one may lie beyond it. Widen elefan.{name}."
        )
    if problem.settings.fit_season and _months(problem) < SEASON_MONTHS:
        yield (
            f"Samples from {_months(problem)} months cannot show the seasons of growth. Sample "
            f"{SEASON_MONTHS} months or more, or leave out elefan.fit_season."
        )
    longest = table.midpoint[table.count.any(axis=1)][-1]
    if longest > min(LONGEST_FISH, 3 * best.linf):
        yield (
            f"Lengths reach {longest:g} cm, which looks like millimetres. If they are, set "
            'length_unit = "mm": t0, M and every weight depend on the unit.'
        )


def _checks(problem: ElefanData, k: Estimate, at_edge: bool) -> Iterator[Check]:
    months = _months(problem)
    yield check(
        "Months sampled",
        f"{months}; {GOOD_MONTHS} or more pass, for growth to be followed",
        passed=months >= GOOD_MONTHS,
        failed=months < POOR_MONTHS,
    )
    if problem.k is None:
        span = k.high / k.low if k.low and k.high else math.nan
        figure = f"K is {format_estimate(k)}{', at the edge of the grid' * at_edge}"
        yield check(
            "Precision of growth",
            f"{figure}; limits within a factor of {GOOD_K_SPAN} pass",
            passed=span <= GOOD_K_SPAN,
            failed=at_edge or span > POOR_K_SPAN,
        )


def _for_figures(problem: ElefanData, best: Surface, grid: SearchGrid) -> dict[str, Any]:
    rows, columns = (
        slice(None, None, -(-size // most))
        for size, most in zip(best.rn.shape, SHOWN_CELLS, strict=True)
    )
    return {
        "rn": best.best_rn,
        "t_anchor": best.anchor,
        "linf_by_rule": problem.holds_linf,
        "samples": problem.samples,
        "times": problem.times,
        "restructured": problem.scores(problem.table.count).T.round(4),
        "surface": {"linf": grid.linf[rows], "k": grid.k[columns], "rn": best.rn[rows, columns]},
    }


def _season(fitted: ElefanSettings, amplitudes: Floats, phases: Floats) -> dict[str, Estimate]:
    """ts is a time of year, so its interval may run past 0 or 1. Without a season there is none."""
    found = {"amplitude": with_interval(fitted.amplitude, amplitudes)}
    if fitted.amplitude:
        away = (phases[amplitudes > 0] - fitted.phase + 0.5) % 1 - 0.5
        found["phase"] = with_interval(fitted.phase, fitted.phase + away)
    return found


def _fitted(stock: Stock, settings: ElefanSettings, rng: np.random.Generator) -> Result:
    problem = build_problem(stock, settings)
    count = problem.table.count
    best, grid = problem.fit(count), problem.grid(count)
    found = Result(
        diagnostics=_for_figures(problem, best, grid), warnings=[*_warnings(problem, best, grid)]
    )
    if problem.linf and problem.k and not settings.fit_season:
        return found
    tables = resample(count, settings.replicates, rng)
    linfs, ks, *seasons = problem.refit(tables)
    seasonal = _season(problem.settings, *seasons) if settings.fit_season else {}
    if problem.linf and problem.k:
        return found.replace(estimates=seasonal)
    estimates = {
        "linf": with_interval(best.linf, linfs, UNITS["linf"]),
        "growth_k": with_interval(best.k, ks, UNITS["growth_k"]),
    } | seasonal
    return found.replace(
        estimates=estimates,
        draws={"linf": linfs, "growth_k": ks, RESAMPLED: tables} if len(tables) else {},
        checks=[*_checks(problem, estimates["growth_k"], bool(_edges_reached(best, grid)))],
    )


def _derived(stock: Stock, linf: Any, k: Any) -> dict[str, Any]:
    """What follows from Linf and K, be they values or replicates."""
    found = {"t0": growth.pauly_t0(linf, k), "phi_prime": growth.phi_prime(linf, k)}
    a, b, winf = (positive(stock, name) for name in ("a", "b", "winf"))
    if winf:
        found["winf"] = winf.value
    elif a and b:
        found["winf"] = growth.asymptotic_weight(linf, a.value, b.value)
    if "winf" in found:
        found["phi"] = growth.phi(found["winf"], k)
    return found


def run(stock: Stock, settings: ElefanSettings, rng: np.random.Generator) -> Result:
    known = {name: q for name in ("linf", "growth_k") if (q := positive(stock, name))}
    result = Result()
    if stock.has("lengths"):
        try:
            values = {name: quantity.value for name, quantity in known.items()}
            result = _fitted(replace(stock, known=values), settings, rng)
        except MethodError as error:
            if len(known) < 2:
                raise
            result = Result(warnings=[f"The given growth curve cannot be drawn. {error}"])
    estimates = result.estimates | {name: handed_on(q, UNITS[name]) for name, q in known.items()}
    draws = dict(result.draws)
    if draws:
        draws |= _derived(stock, draws["linf"], draws["growth_k"])
    for name, value in _derived(
        stock, estimates["linf"].value, estimates["growth_k"].value
    ).items():
        unit = UNITS.get(name, "")
        if name in stock.known:
            estimates[name] = handed_on(Quantity(stock.known[name], GIVEN), unit)
        else:
            source = "Pauly's equation" if name == "t0" else None if draws else "Linf and K"
            estimates[name] = with_interval(value, draws.get(name), unit).replace(source=source)
    return result.replace(
        estimates=estimates,
        draws={name: values for name, values in draws.items() if name not in stock.known},
        labels=LABELS,
    )


def is_needless(stock: Stock) -> bool:
    """With Linf known, LBSPR needs no K. So samples that cannot show growth are then no fault."""
    if stock.lengths is None or "linf" not in stock.known or "growth_k" in stock.known:
        return False
    months = {date.month for date in stock.lengths.date if date}
    return not months or ("m_k" in stock.known and len(months) < POOR_MONTHS)


ELEFAN = Method(
    name="elefan",
    title="Growth (ELEFAN)",
    summary="Finds the von Bertalanffy curve that passes through the most peaks of the length "
    "samples, unless Linf and K are given. t0 comes from Pauly's empirical equation.",
    citation="Pauly, D. and David, N. (1981). ELEFAN I, a BASIC program for the objective "
    "extraction of growth parameters from length-frequency data. Meeresforschung 28: 205–211.",
    run=run,
    settings=ElefanSettings,
    needs=("lengths|linf+growth_k",),
    uses=("a", "b"),
    provides=("linf", "growth_k", "t0", "phi_prime", "winf", "phi"),
    optional=("winf", "phi"),
    needless=is_needless,
)
