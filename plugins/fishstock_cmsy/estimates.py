"""Estimate r, k and MSY from the distinct viable pairs. Each edition favours the higher r."""

import numpy as np
from numpy.typing import NDArray

from fishstock import Estimate, Floats, MethodError, Range

CLASSES_BY_R_SHARE = ((0.8, 100), (0.5, 50), (0.3, 25), (-np.inf, 12))  # of its prior range
WIDTH_BY_CELL = ((1.4, 1), (2.8, 2), (7.0, 5), (np.inf, 10))  # the rule of R's `pretty`
Z_95 = 1.96


def class_midpoints(values: Floats, classes: int) -> Floats:
    """Divide the values into about `classes` classes, and return the occupied ones' midpoints."""
    cell = np.ptp(values) / classes
    power = 10 ** np.floor(np.log10(cell))
    width = power * next(multiple for most, multiple in WIDTH_BY_CELL if cell <= most * power)
    return (np.unique(np.ceil(values / width)) - 0.5) * width


def _estimate_from_logs(log_value: float, half_width: float) -> Estimate:
    value, low, high = np.exp(log_value + np.array([0, -1, 1]) * abs(half_width))
    return Estimate(value=value, low=low, high=high)


def _require_spread(enough: bool, pairs: int) -> None:
    if not enough:
        raise MethodError(
            f"The viable r-k pairs ({pairs}) are too few to estimate from. Widen `r`, `mid` or "
            "`end`, or raise cmsy.pairs."
        )


def within_intervals(r: Floats, k: Floats, r_hat: Estimate, k_hat: Estimate) -> NDArray[np.bool_]:
    """Return, for each pair, whether it lies within the intervals of both r and k."""
    r_low, r_high, k_low, k_high = np.array([r_hat.low, r_hat.high, k_hat.low, k_hat.high])
    return (r > r_low) & (r < r_high) & (k > k_low) & (k < k_high)


def estimates_2017(r: Floats, k: Floats, r_prior: Range) -> tuple[Estimate, Estimate, Estimate]:
    """Return r, k and MSY by the rules of 2017.

    r comes from quantiles of the occupied classes of log r. k and MSY come from the product r k of
    the pairs whose r is above the median class.
    """
    _require_spread(len(r) > 1, len(r))
    log_r = np.log(r)
    r_share = (r.max() - r_prior[0]) / (r_prior[1] - r_prior[0])
    classes = next(count for least, count in CLASSES_BY_R_SHARE if r_share > least)
    median, near_median, log_r_hat, upper = np.quantile(
        class_midpoints(log_r, classes), (0.5, 0.5125, 0.75, 0.9875)
    )
    log_rk = (log_r + np.log(k))[log_r > median]
    _require_spread(len(log_rk) > 1, len(r))
    mean, sd = float(log_rk.mean()), float(log_rk.std(ddof=1))
    return (
        _estimate_from_logs(log_r_hat, upper - log_r_hat),
        _estimate_from_logs(mean - log_r_hat, log_r_hat - near_median + sd),
        _estimate_from_logs(mean - np.log(4), Z_95 * sd),
    )


def estimates_2019(r: Floats, k: Floats) -> tuple[Estimate, Estimate, Estimate]:
    """Return r's upper quartile, k's lower one, and the MSY of the pairs within both intervals."""
    log_r, upper = np.log(np.quantile(r, (0.75, 0.9875)))
    log_k, lower = np.log(np.quantile(k, (0.25, 0.0125)))
    r_hat, k_hat = (
        _estimate_from_logs(log_r, upper - log_r),
        _estimate_from_logs(log_k, log_k - lower),
    )
    chosen = within_intervals(r, k, r_hat, k_hat)
    _require_spread(bool(chosen.any()), len(r))
    return r_hat, k_hat, Estimate.from_draws((r * k / 4)[chosen])
