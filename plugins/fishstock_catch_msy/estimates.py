"""Estimate the second pass's bounds, and then r, k and MSY, from the viable pairs."""

import numpy as np

from fishstock import Estimate, Floats, Range, schaefer

INTERVAL_SDS = 2


def narrowed_bounds(r: Floats, k: Floats, r_low: float) -> tuple[Range, Range]:
    """Return the r and k ranges of the second pass, from the first pass's viable pairs."""
    log_msy = np.log(r * k / 4)
    k_high = min(k[r < 1.1 * r_low].min(initial=np.inf), k[log_msy < log_msy.mean()].max())
    return (r_low, float(1.2 * r.max())), (float(0.9 * k.min()), float(k_high))


def estimate_r_k_msy(r: Floats, k: Floats) -> tuple[Estimate, Estimate, Estimate]:
    """Return the geometric means of r, k and MSY, with the limits exp(mean log ± 2 sd log)."""
    r_hat, k_hat, msy = (schaefer.log_estimate(x, INTERVAL_SDS) for x in (r, k, r * k / 4))
    return r_hat, k_hat, msy


def coefficients_of_variation(r: Floats, k: Floats) -> dict[str, float]:
    return {name: x.std(ddof=1) / x.mean() for name, x in (("r", r), ("k", k), ("msy", r * k / 4))}
