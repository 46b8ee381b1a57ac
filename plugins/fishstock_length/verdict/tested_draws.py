"""Join the length methods' replicates into one set of draws of F/M."""

import numpy as np

from fishstock import Floats, Stock
from fishstock_length.bootstrap import FEWEST_REPLICATES
from fishstock_length.uncertainty import ResidualError

DRAWS = 400
LEVELS = (np.arange(DRAWS) + 0.5) / DRAWS
REPLICATED = ("catch-curve", "lbspr")
# The error of Z/M for a method that has no replicates. `benchmarks/length_calibration.py` measures
# it on simulated stocks whose M is known only roughly.
ERROR_ALONE = {
    "catch-curve": ResidualError(0.13, 0.32),
    "lbspr": ResidualError(0.06, 0.36),
    "lbb": ResidualError(-0.38, 0.5),
    "length-indicators": ResidualError(-0.06, 0.4),
}
# What is left if a sample is unfit: F is as likely above M as below it. The sd is an assumption.
NO_KNOWLEDGE = ResidualError(0.0, 0.5)


def _around(f_m: float, error: ResidualError, rng: np.random.Generator) -> Floats:
    return (1 + max(f_m, 0)) * error.factors(DRAWS, rng) - 1


def tested_draws(
    stock: Stock, estimates: dict[str, float], doubted: bool, rng: np.random.Generator
) -> Floats:
    """Return draws of F/M in which each method that has replicates counts equally.

    Args:
        stock: The stock, with the methods' results.
        estimates: F/M by each method that is to count, the best first.
        doubted: Whether the sample may be unfit. Half of the draws then say nothing, so the
            chance of overfishing stays between 25% and 75%.
        rng: It orders the draws.
    """
    parts = []
    for name in (name for name in REPLICATED if name in estimates):
        replicates = np.asarray(stock.earlier[name].draws.get("f_m", ()), dtype=float)
        if len(finite := replicates[np.isfinite(replicates)]) >= FEWEST_REPLICATES:
            parts.append(np.quantile(finite, LEVELS))
    if not parts:
        name, f_m = next(iter(estimates.items()))
        parts.append(_around(f_m, ERROR_ALONE[name], rng))
    if doubted:
        parts += [_around(1, NO_KNOWLEDGE, rng) for _ in parts]
    return np.maximum(np.concatenate(parts), 0)
