"""How each index fits: residuals, the runs test, RMSE and SDNR (Carvalho et al. 2021)."""

from collections.abc import Sequence
from math import sqrt
from statistics import NormalDist
from typing import Any

import numpy as np

from fishstock import Check, Estimate, Floats, Series, schaefer
from fishstock_production.estimates import ProductionDraws, catchability
from fishstock_production.indices import Observed

FEWEST_FOR_RUNS = 4
GOOD_P, POOR_P, LEAST_P = 0.05, 0.01, 0.001
WIDEST_RANGE, RANGE_PER_SD = 3.267, 1.128  # of a control chart of moving ranges
COUNTED_PARAMETERS = 5  # k, r, ψ, σ and m, as JABBA counts them even when fixed


def predicted(
    draws: ProductionDraws, index: Observed, rng: np.random.Generator, repeats: int = 1
) -> Series:
    """The posterior predictive distribution of an index, in its years."""
    noise = rng.standard_normal((repeats, 1, len(draws.r)))
    logs = np.sqrt(draws.variance(index)) * noise
    logs += draws.log_depletion[index.at]
    logs += draws.log_qk[index.q_group]
    found = schaefer.depletion_series(draws.model.years[index.at], np.hstack(list(logs)))
    value, low, high = np.exp(np.array([found.value, found.low, found.high], dtype=float))
    return Series(x=found.x, value=value, low=low, high=high)


def runs_p(residuals: Floats) -> float | None:
    """The one-sided runs test against too few runs, by its normal approximation."""
    signs = residuals[residuals != 0] > 0
    count, mixed = len(signs), 2 * int(signs.sum()) * int((~signs).sum())
    if count < FEWEST_FOR_RUNS:
        return None
    if not mixed:
        return LEAST_P
    runs = 1 + int((signs[1:] != signs[:-1]).sum())
    sd = sqrt(mixed * (mixed - count) / (count**2 * (count - 1)))
    return round(NormalDist().cdf((runs - 1 - mixed / count) / sd), 3)


def outlier_limit(residuals: Floats) -> float | None:
    """Three sds, estimated from the differences between successive residuals."""
    ranges = np.abs(np.diff(residuals))
    if len(residuals) < FEWEST_FOR_RUNS or not ranges.any():
        return None
    return float(3 * ranges[ranges < WIDEST_RANGE * ranges.mean()].mean() / RANGE_PER_SD)


def index_fits(draws: ProductionDraws, rng: np.random.Generator) -> list[dict[str, Any]]:
    fits = []
    for index in draws.model.indices:
        fitted = predicted(draws, index, rng)
        residuals = np.log(index.value / fitted.value)
        extra = None
        if len(draws.extra_sd):
            extra = Estimate.from_draws(draws.extra_sd[index.variance_group])
        fits.append(
            {
                "name": index.name,
                "observed": index.value,
                "fitted": fitted,
                "residuals": residuals,
                "sd": np.sqrt(index.known_variance + ((extra and extra.value) or 0) ** 2),
                "q": catchability(draws, index),
                "extra_sd": extra,
                "runs_p": runs_p(residuals),
                "outlier_limit": outlier_limit(residuals),
            }
        )
    return fits


def fit_statistics(
    indices: Sequence[Observed], fits: Sequence[dict[str, Any]]
) -> dict[str, float | None]:
    """RMSE is in percent, and None where the parameters outnumber the values."""
    errors, sds = (np.concatenate([fit[key] for fit in fits]) for key in ("residuals", "sd"))
    groups = len({i.q_group for i in indices}) + len({i.variance_group for i in indices})
    free = len(errors) - COUNTED_PARAMETERS - groups
    return {
        "rmse": 100 * sqrt((errors**2).sum() / free) if free > 0 else None,
        "sdnr": sqrt(((errors / sds + sds / 2) ** 2).sum() / (len(errors) - 1)),
    }


def residual_check(fits: Sequence[dict[str, Any]]) -> Check:
    """It fails only when most of the indices do so clearly: among many, one may fail by chance."""
    name = "Residuals of the indices, production model"
    tested = {fit["name"]: fit["runs_p"] for fit in fits if fit["runs_p"] is not None}
    if not tested:
        return Check(name=name, verdict="doubtful", figure="too few years for the runs test")
    failing = [index for index, p in tested.items() if p < GOOD_P]
    mostly = sum(p < POOR_P for p in tested.values()) > len(tested) / 2
    return Check(
        name=name,
        verdict="failed" if mostly else "doubtful" if failing else "passed",
        figure=f"{len(tested) - len(failing)} of {len(tested)} pass the runs test"
        + (f"; not {', '.join(failing)}" if failing else ""),
    )
