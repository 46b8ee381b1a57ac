"""Project the stock as JABBA does, for users who must reproduce its projection.

Each draw is carried forward with the process deviation d, whose autocorrelation is φ:

d[t] = φ d[t-1] + sqrt(1 - φ²) N(0, σ)
P[t] = max(P[t-1] + S(P[t-1]) - x[t-1]/k, 0.005) × exp(d[t])
"""

from typing import Any

import numpy as np

from fishstock import Dynamics, Estimate, Floats, format_number
from fishstock_production.estimates import ProductionDraws
from fishstock_production.settings import ProjectionSettings

RECENT_YEARS = 3
LOWEST_MEDIAN = 0.005
CURVE = Dynamics(reduced_recruitment=False)


def deviation_correlation(draws: ProductionDraws) -> float:
    """Return the lag-one correlation of the median deviations, from the first index year on."""
    first = min(index.positions[0] for index in draws.model.indices)
    medians = np.median(draws.deviations[first:], axis=1)
    return float(np.corrcoef(medians[:-1], medians[1:])[0, 1])


def _scenarios(
    draws: ProductionDraws, settings: ProjectionSettings, recent: float
) -> list[tuple[str, float]]:
    by_catch, values = settings.projection == "catch", settings.projection_values
    name = "catch" if by_catch else "F"
    if settings.projection_unit == "absolute":
        return [(f"{format_number(x)} t" if by_catch else f"F = {x:g}", x) for x in values]
    if settings.projection_unit == "recent":
        return [(f"{x:.0%} of recent {name}", x * recent) for x in values]
    label, unit = ("MSY", np.median(draws.msy)) if by_catch else ("Fmsy", np.median(draws.f_msy))
    return [(f"Recent {name}", recent), *((f"{x:.0%} of {label}", x * unit) for x in values)]


def _project_scenario(
    draws: ProductionDraws, by_catch: bool, levels: Floats, factors: Floats
) -> dict[str, Any]:
    p, removed, medians = draws.depletion[-1], draws.removed[-1], []
    for level, factor in zip(levels, factors, strict=True):
        grown = p + CURVE.surplus(p, draws.r, draws.shape) - removed / draws.k
        p = np.maximum(grown, LOWEST_MEDIAN) * factor
        removed = np.full(len(p), level) if by_catch else level * draws.k * p
        b_bmsy, f_fmsy = p / draws.bmsy_k, removed / (draws.k * p) / draws.f_msy
        medians.append(np.median([removed, b_bmsy, f_fmsy], axis=1))
    return dict(zip(("catch", "b_bmsy", "f_fmsy"), np.transpose(medians), strict=True)) | {
        "last_b_bmsy": Estimate.from_draws(b_bmsy),
        "last_green": ((b_bmsy > 1) & (f_fmsy < 1)).mean(),
    }


def project(
    draws: ProductionDraws, settings: ProjectionSettings, rng: np.random.Generator
) -> dict[str, Any]:
    """Return each scenario's medians by year. All scenarios have the same process errors."""
    by_catch, years = settings.projection == "catch", settings.projection_years
    past = draws.model.catch if by_catch else np.median(draws.yearly["f"], axis=1)
    recent = float(past[-RECENT_YEARS:].mean())
    phi = deviation_correlation(draws) if settings.projection_autocorrelated else 0.0
    sd = np.sqrt(1 - phi**2) * draws.process_sd
    if not settings.projection_noise:
        sd = np.zeros_like(sd)
    deviations = [draws.deviations[-1]]
    for _ in range(years):
        deviations.append(phi * deviations[-1] + sd * rng.standard_normal(len(sd)))
    factors, scenarios = np.exp(deviations[1:]), []
    for label, value in _scenarios(draws, settings, recent):
        levels = np.full(years, float(value))
        if settings.projection_start > 1:
            levels[: settings.projection_start - 1] = settings.projection_until_start or recent
        scenarios.append({"label": label} | _project_scenario(draws, by_catch, levels, factors))
    future = draws.model.years[-1] + 1 + np.arange(years)
    return {"years": future, "deviation_correlation": phi, "scenarios": scenarios}
