"""Declare the method `ypr`."""

from dataclasses import replace
from typing import Any

import numpy as np

from fishstock import Estimate, Floats, Method, Result, Series, Stock
from fishstock_ypr.model import HIGHEST_F, Recruit, age_at, reference_points, relative_yield
from fishstock_ypr.parameters import YprParameters, read_parameters
from fishstock_ypr.settings import YprSettings

LABELS = {
    "f_05": "F0.5, which halves biomass per recruit",
    "f_f01": "F/F0.1",
    "y_r": "Yield per recruit at F",
    "b_r": "Biomass per recruit at F",
    "b_r_share": "Biomass per recruit, share of unfished",
}
CURVE_POINTS, SURFACE_POINTS = 61, 31
LARGEST_CAPTURE = 0.85  # of Linf, in the isopleths
MIN_REPLICATES = 20


def _with_interval(values: Floats, unit: str = "") -> Estimate:
    """Return the first value, with the 95% interval of the replicates that follow it."""
    replicates = values[1:][np.isfinite(values[1:])]
    if len(replicates) >= MIN_REPLICATES and np.ptp(replicates) > 0 and np.isfinite(values[0]):
        limits = [*np.percentile(replicates, (2.5, 97.5)), values[0]]
        return Estimate(value=values[0], low=min(limits), high=max(limits), unit=unit)
    return Estimate(value=values[0], unit=unit)


def _length_share(recruit: Recruit, age: Any) -> Any:
    """Return L / Linf at an age in years."""
    return -np.expm1(-recruit.k * (age - recruit.t0))


def _isopleths(recruit: Recruit, f: Floats) -> dict[str, Any]:
    """Return Y/R by size at first capture, as a share of Linf (rows), and by F (columns)."""
    smallest, oldest = _length_share(recruit, np.array([max(recruit.tr, recruit.t0), recruit.tmax]))
    largest = max(LARGEST_CAPTURE * oldest, (_length_share(recruit, recruit.tc) + oldest) / 2)
    share = np.linspace(smallest, largest, SURFACE_POINTS)
    ages = age_at(share, 1.0, recruit.k, recruit.t0)
    return {"f": f, "share": share, "y_r": replace(recruit, tc=ages[:, None]).yield_(f)}


def _curves(recruit: Recruit, f: Floats) -> dict[str, Series]:
    e = np.linspace(0, 1, CURVE_POINTS)
    relative = relative_yield(e, _length_share(recruit, recruit.tc), recruit.m / recruit.k)
    return {
        "y_r": Series(x=f, value=recruit.yield_(f)),
        "b_r": Series(x=f, value=recruit.biomass(f)),
        "y_r_relative": Series(x=e, value=relative[0]),
        "b_r_relative": Series(x=e, value=relative[1]),
    }


def _estimates(given: YprParameters) -> dict[str, Estimate]:
    recruit = given.recruit
    points = reference_points(recruit)
    estimates = {
        name: _with_interval(x, "/yr" if name.startswith("f") else "") for name, x in points.items()
    }
    if given.f is not None:
        f = np.maximum(given.f, 0)  # a resample with Z under M shows no fishing
        estimates["f_f01"] = _with_interval(f / points["f_01"])
        estimates["b_r_share"] = _with_interval(recruit.biomass(f) / recruit.biomass(0.0))
        if given.has_weight:
            estimates["y_r"] = _with_interval(recruit.yield_(f), "g")
            estimates["b_r"] = _with_interval(recruit.biomass(f), "g")
    return estimates


def run(stock: Stock, settings: YprSettings, rng: np.random.Generator) -> Result:
    """Compute yield and biomass per recruit, and the reference points that follow from them.

    Fish recruit at age tr, are caught from age tc, and live to tmax at most. With Z = F + M,
    u = exp(−K (tc − t0)), and Qn = 1, −3, 3, −1 for n = 0 to 3,

        B/R = Winf exp(−M (tc − tr)) Σ Qn uⁿ (1 − exp(−(Z + nK)(tmax − tc))) / (Z + nK)
        Y/R = F × B/R

    Args:
        stock: It needs K and M (per year), and one of Linf (cm), Winf (g) and tc (years). The
            reference points also need the length (cm) or the age (years) at first capture.
        settings: Where the curves end.
        rng: It is not used. The intervals come from the bootstrap replicates of the parameters.

    Returns:
        Fmax, F0.1 and F0.5 (per year), Emax, E0.1 and E0.5, the curves and the isopleths. If F
        and the weight are known, it also has Y/R and B/R at that F, in grams.

    References:
        Beverton & Holt (1957), On the dynamics of exploited fish populations.
    """
    given = read_parameters(stock)
    recruit, warnings, estimates = given.point_estimate, [*given.warnings], {}
    if given.capture_known:
        estimates = _estimates(given)
        if estimates["f_max"].value is None:
            warnings.append(
                f"Yield per recruit still rises at {HIGHEST_F} times M, so there is no Fmax. That "
                "is no licence to fish harder: the model ignores the loss of spawners."
            )
    else:
        warnings.append(
            "Reference points need the size at first capture: give lc (cm) or tc (years) under "
            "`known`. Only the isopleths, over all sizes, are shown."
        )
    estimates = {name: x for name, x in estimates.items() if x.value is not None}
    for name in estimates.keys() & stock.known.keys():
        unit = estimates[name].unit
        estimates[name] = Estimate(value=stock.known[name], unit=unit, source="given")
    current_f = None if given.f is None else given.f[0]
    if current_f and stock.known.get("f_01", 0) > 0:
        estimates["f_f01"] = _with_interval(
            np.maximum(np.asarray(given.f), 0) / stock.known["f_01"]
        )
    peak = min(estimates["f_max"].value or 0, 6 * recruit.m) if "f_max" in estimates else 0
    highest_f = settings.highest_f or 1.4 * max(2.5 * recruit.m, current_f or 0, peak)
    f = np.linspace(0, highest_f, CURVE_POINTS)
    return Result(
        estimates=estimates,
        series=_curves(recruit, f) if given.capture_known else {},
        labels=LABELS,
        diagnostics={
            "f": current_f,
            "m": recruit.m,
            "linf": given.linf,
            "weighed": given.has_weight,
            "tr": recruit.tr,
            "tc": recruit.tc if given.capture_known else None,
            "capture_share": _length_share(recruit, recruit.tc) if given.capture_known else None,
            "isopleths": _isopleths(recruit, f[::2]),
        },
        warnings=warnings,
    )


PROVIDED = ("f_max", "f_01", "e_max", "e_01", "e_05")

YPR = Method(
    name="ypr",
    title="Yield per recruit",
    summary="Follows one young fish through growth and death, to find the yield that each level "
    "of fishing takes from it. It says nothing of how many young fish there will be.",
    citation="Beverton, R. J. H. and Holt, S. J. (1957). On the dynamics of exploited fish "
    "populations. Fishery Investigations, series II, 19. HMSO, London.",
    run=run,
    settings=YprSettings,
    needs=("growth_k", "m", "linf|winf|tc"),
    uses=("t0", "a", "b", "f", "l50", "lc"),
    provides=PROVIDED,
    optional=PROVIDED,
)
