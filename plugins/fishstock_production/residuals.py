"""Measure the fit to each index: residuals, runs, RMSE and SDNR (Carvalho et al. 2021)."""

from collections.abc import Sequence
from math import sqrt
from typing import Any

import numpy as np

from fishstock import Check, Estimate, Floats, Series, schaefer
from fishstock.diagnostics import runs_test
from fishstock_production.estimates import ProductionDraws, catchability
from fishstock_production.indices import ObservedIndex

MIN_RESIDUALS = 4
GOOD_P, POOR_P, ONE_RUN_P = 0.05, 0.01, 0.001
WIDEST_RANGE, RANGE_PER_SD = 3.267, 1.128  # of a control chart of moving ranges
COUNTED_PARAMETERS = 5  # k, r, ψ, σ and m, as JABBA counts them even when fixed


def predict_index(
    draws: ProductionDraws, index: ObservedIndex, rng: np.random.Generator, repeats: int = 1
) -> Series:
    """Return the median and 95% interval of a new value of an index, in each of its years."""
    noise = rng.standard_normal((repeats, 1, len(draws.r)))
    logs = np.sqrt(draws.variance(index)) * noise
    logs += draws.log_depletion[index.positions]
    logs += draws.log_qk[index.q_group]
    log_series = schaefer.depletion_series(
        draws.model.years[index.positions], np.hstack(list(logs))
    )
    value, low, high = np.exp(
        np.array([log_series.value, log_series.low, log_series.high], dtype=float)
    )
    return Series(x=log_series.x, value=value, low=low, high=high)


def runs_p_value(residuals: Floats) -> float | None:
    """Return the runs test's p-value as JABBA gives it, or None if there are too few residuals."""
    test = runs_test(residuals, exact=False)
    if test.residuals < MIN_RESIDUALS:
        return None
    return ONE_RUN_P if test.runs == 1 else round(test.p, 3)


def outlier_limit(residuals: Floats) -> float | None:
    """Return three sds, estimated from the differences between successive residuals."""
    ranges = np.abs(np.diff(residuals))
    if len(residuals) < MIN_RESIDUALS or not ranges.any():
        return None
    return float(3 * ranges[ranges < WIDEST_RANGE * ranges.mean()].mean() / RANGE_PER_SD)


def index_fits(draws: ProductionDraws, rng: np.random.Generator) -> list[dict[str, Any]]:
    fits = []
    for index in draws.model.indices:
        fitted = predict_index(draws, index, rng)
        residuals = np.log(index.value / fitted.value)
        extra_sd = None
        if len(draws.extra_sd):
            extra_sd = Estimate.from_draws(draws.extra_sd[index.variance_group])
        fits.append(
            {
                "name": index.name,
                "observed": index.value,
                "fitted": fitted,
                "residuals": residuals,
                "sd": np.sqrt(index.known_variance + ((extra_sd and extra_sd.value) or 0) ** 2),
                "q": catchability(draws, index),
                "extra_sd": extra_sd,
                "runs_p": runs_p_value(residuals),
                "outlier_limit": outlier_limit(residuals),
            }
        )
    return fits


def fit_statistics(
    indices: Sequence[ObservedIndex], fits: Sequence[dict[str, Any]]
) -> dict[str, float | None]:
    """Return SDNR, and RMSE in percent. RMSE is None if there are too few values for it."""
    errors, sds = (np.concatenate([fit[key] for fit in fits]) for key in ("residuals", "sd"))
    groups = len({i.q_group for i in indices}) + len({i.variance_group for i in indices})
    degrees_of_freedom = len(errors) - COUNTED_PARAMETERS - groups
    return {
        "rmse": 100 * sqrt((errors**2).sum() / degrees_of_freedom)
        if degrees_of_freedom > 0
        else None,
        "sdnr": sqrt(((errors / sds + sds / 2) ** 2).sum() / (len(errors) - 1)),
    }


def residual_check(fits: Sequence[dict[str, Any]]) -> Check:
    """Fail only if most indices clearly fail the runs test, as one of many may fail by chance."""
    name = "Residuals of the indices, production model"
    tested = {fit["name"]: fit["runs_p"] for fit in fits if fit["runs_p"] is not None}
    if not tested:
        return Check(name=name, verdict="doubtful", figure="too few years for the runs test")
    failing = [index for index, p in tested.items() if p < GOOD_P]
    most_fail = sum(p < POOR_P for p in tested.values()) > len(tested) / 2
    figure = f"{len(tested) - len(failing)} of {len(tested)} pass the runs test"
    if not failing:
        return Check(name=name, verdict="passed", figure=figure)
    figure += f"; not {', '.join(failing)}"
    return Check(name=name, verdict="failed" if most_fail else "doubtful", figure=figure)
