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
from fishstock_growth.methods.elefan_fit import ElefanData, prepare_elefan
from fishstock_growth.model.search import ScoreSurface, SearchGrid
from fishstock_growth.settings import ElefanSettings
from fishstock_length import growth
from fishstock_length.bootstrap import RESAMPLED, resample, with_interval
from fishstock_length.checks import make_check
from fishstock_length.inputs import GIVEN, PER_YEAR, as_estimate, positive_quantity, sample_name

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


def _edges_reached(best: ScoreSurface, grid: SearchGrid) -> list[str]:
    """Return the names of the range settings at whose end the best fit lies."""
    tried = {"linf_range": (best.linf, grid.linf), "k_range": (best.k, grid.k)}
    return [name for name, (x, xs) in tried.items() if len(xs) > 1 and x in (xs[0], xs[-1])]


def _months_sampled(data: ElefanData) -> int:
    return len(np.unique(np.floor(12 * data.times)))


def _warnings(data: ElefanData, best: ScoreSurface, grid: SearchGrid) -> Iterator[str]:
    table = data.table
    if data.empty:
        names = ", ".join(sample_name(table, sample) for sample in data.empty)
        yield f"Empty samples were left out: {names}. elefan.samples chooses the samples."
    for name in _edges_reached(best, grid):
        yield (
            f"The best fit (Linf {best.linf:.3g} cm, K {best.k:.3g}) is at the edge of the grid, "
            f"and a better one may lie beyond it. Widen elefan.{name}."
        )
    if data.settings.fit_season and _months_sampled(data) < SEASON_MONTHS:
        yield (
            f"Samples from {_months_sampled(data)} months cannot show the seasons of growth. "
            f"Sample {SEASON_MONTHS} months or more, or leave out elefan.fit_season."
        )
    longest = table.midpoint[table.count.any(axis=1)][-1]
    if longest > min(LONGEST_FISH, 3 * best.linf):
        yield (
            f"Lengths reach {longest:g} cm, which looks like millimetres. If they are, set "
            'length_unit = "mm": t0, M and every weight depend on the unit.'
        )


def _checks(data: ElefanData, k: Estimate, at_edge: bool) -> Iterator[Check]:
    months = _months_sampled(data)
    yield make_check(
        "Months sampled",
        f"{months}; {GOOD_MONTHS} or more pass, for growth to be followed",
        passed=months >= GOOD_MONTHS,
        failed=months < POOR_MONTHS,
    )
    if data.k is None:
        span = k.high / k.low if k.low and k.high else math.nan
        figure = f"K is {format_estimate(k)}"
        if at_edge:
            figure += ", at the edge of the grid"
        yield make_check(
            "Precision of growth",
            f"{figure}; limits within a factor of {GOOD_K_SPAN} pass",
            passed=span <= GOOD_K_SPAN,
            failed=at_edge or span > POOR_K_SPAN,
        )


def _figure_data(data: ElefanData, best: ScoreSurface, grid: SearchGrid) -> dict[str, Any]:
    rows, columns = (
        slice(None, None, math.ceil(size / most))
        for size, most in zip(best.rn.shape, SHOWN_CELLS, strict=True)
    )
    return {
        "rn": best.best_rn,
        "t_anchor": best.anchor,
        "linf_by_rule": data.holds_linf,
        "samples": data.samples,
        "times": data.times,
        "restructured": data.scores(data.table.count).T.round(4),
        "surface": {"linf": grid.linf[rows], "k": grid.k[columns], "rn": best.rn[rows, columns]},
    }


def _season_estimates(
    fitted: ElefanSettings, amplitudes: Floats, phases: Floats
) -> dict[str, Estimate]:
    """Return C and, if there is a season, ts. The interval of ts may run past 0 or 1."""
    estimates = {"amplitude": with_interval(fitted.amplitude, amplitudes)}
    if fitted.amplitude:
        offsets = (phases[amplitudes > 0] - fitted.phase + 0.5) % 1 - 0.5
        estimates["phase"] = with_interval(fitted.phase, fitted.phase + offsets)
    return estimates


def _fit_growth(stock: Stock, settings: ElefanSettings, rng: np.random.Generator) -> Result:
    data = prepare_elefan(stock, settings)
    count = data.table.count
    best, grid = data.fit(count), data.grid(count)
    result = Result(
        diagnostics=_figure_data(data, best, grid), warnings=[*_warnings(data, best, grid)]
    )
    if data.linf and data.k and not settings.fit_season:
        return result
    tables = resample(count, settings.replicates, rng)
    linfs, ks, *seasons = data.refit(tables)
    seasonal = _season_estimates(data.settings, *seasons) if settings.fit_season else {}
    if data.linf and data.k:
        return result.replace(estimates=seasonal)
    estimates = {
        "linf": with_interval(best.linf, linfs, UNITS["linf"]),
        "growth_k": with_interval(best.k, ks, UNITS["growth_k"]),
    } | seasonal
    return result.replace(
        estimates=estimates,
        draws={"linf": linfs, "growth_k": ks, RESAMPLED: tables} if len(tables) else {},
        checks=[*_checks(data, estimates["growth_k"], bool(_edges_reached(best, grid)))],
    )


def _derived_parameters(stock: Stock, linf: Any, k: Any) -> dict[str, Any]:
    """Return t0, φ′, Winf and φ, for single values of Linf and K or for their replicates."""
    derived = {"t0": growth.pauly_t0(linf, k), "phi_prime": growth.phi_prime(linf, k)}
    a, b, winf = (positive_quantity(stock, name) for name in ("a", "b", "winf"))
    if winf:
        derived["winf"] = winf.value
    elif a and b:
        derived["winf"] = growth.asymptotic_weight(linf, a.value, b.value)
    if "winf" in derived:
        derived["phi"] = growth.phi(derived["winf"], k)
    return derived


def run(stock: Stock, settings: ElefanSettings, rng: np.random.Generator) -> Result:
    """Estimate von Bertalanffy growth from length samples by ELEFAN I (Pauly and David 1981).

    The curve L(t) = Linf (1 − exp(−K (t − t0))) with the highest Rn = 10^(ESP / ASP) / 10 wins. ESP
    is the sum of the scores that it passes through, and ASP is the greatest possible sum.

    Args:
        stock: It has dated lengths in cm. A Linf or K under `known` is held fixed.
        settings: The grid, the rules of the score and the number of replicates.
        rng: It resamples the fish.

    Returns:
        Linf (cm), K (per year), t0 (years) and φ′; with weights, also Winf (g) and φ.
    """
    known = {name: q for name in ("linf", "growth_k") if (q := positive_quantity(stock, name))}
    result = Result()
    if stock.has("lengths"):
        try:
            values = {name: quantity.value for name, quantity in known.items()}
            result = _fit_growth(replace(stock, known=values), settings, rng)
        except MethodError as error:
            if len(known) < 2:
                raise
            result = Result(warnings=[f"The given growth curve cannot be drawn. {error}"])
    estimates = result.estimates | {name: as_estimate(q, UNITS[name]) for name, q in known.items()}
    draws = dict(result.draws)
    if draws:
        draws |= _derived_parameters(stock, draws["linf"], draws["growth_k"])
    derived = _derived_parameters(stock, estimates["linf"].value, estimates["growth_k"].value)
    for name, value in derived.items():
        unit = UNITS.get(name, "")
        if name in stock.known:
            estimates[name] = as_estimate(Quantity(stock.known[name], GIVEN), unit)
        else:
            source = None if draws else "Linf and K"
            if name == "t0":
                source = "Pauly's equation"
            estimates[name] = with_interval(value, draws.get(name), unit).replace(source=source)
    return result.replace(
        estimates=estimates,
        draws={name: values for name, values in draws.items() if name not in stock.known},
        labels=LABELS,
    )


def is_needless(stock: Stock) -> bool:
    """Return whether ELEFAN may be left out: Linf is known, and the samples cannot show K.

    LBSPR then needs no K, so such samples are no fault.
    """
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
