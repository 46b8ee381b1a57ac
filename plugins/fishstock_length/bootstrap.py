"""Resample the fish within each sample, and turn the replicates into intervals.

Replicate i is the same resample in every method of the chain.
"""

import numpy as np

from fishstock import Estimate, Floats, MethodError, Quantity, Stock

RESAMPLED = "resampled_counts"  # the key under which a result's draws hand the tables on
REPLICATES = 200
FEWEST_REPLICATES = 20
MOST_COUNTS = 20_000_000  # classes × samples × replicates: 160 MB


def resample(count: Floats, replicates: int, rng: np.random.Generator) -> Floats:
    """Return resampled tables by replicate, class and sample. Each sample keeps its total."""
    if count.size * replicates > MOST_COUNTS:
        raise MethodError(
            f"{replicates:,} replicates of {count.size:,} counts pass the limit of "
            f"{MOST_COUNTS:,}. Lower the setting `replicates`, or use wider classes."
        )
    tables = np.zeros((replicates, *count.shape))
    for sample, total in enumerate(count.sum(axis=0)):
        if total > 0:
            fish = max(1, round(total))
            drawn = rng.multinomial(fish, count[:, sample] / total, replicates)
            tables[:, :, sample] = drawn * (total / fish)
    return tables


def earlier_resamples(stock: Stock) -> Floats | None:
    """Return the resampled tables that an earlier method saved, if there are any."""
    return next((r.draws[RESAMPLED] for r in stock.earlier.values() if RESAMPLED in r.draws), None)


def draws_or_value(quantity: Quantity, replicates: int) -> Floats:
    """Return the quantity's draws, or its value repeated if it has none."""
    if quantity.draws is not None:
        return np.resize(quantity.draws, replicates)
    return np.full(replicates, quantity.value)


def chance_above(draws: Floats | None, limit: float) -> float | None:
    """Return the share of the finite draws above the limit, or None if they are too few."""
    answered = np.empty(0) if draws is None else draws[np.isfinite(draws)]
    return float(np.mean(answered > limit)) if len(answered) >= FEWEST_REPLICATES else None


def with_interval(value: float, draws: Floats | None, unit: str = "") -> Estimate:
    """Return the value with the 95% percentile interval of the finite draws.

    The interval is widened to include the value. With too few draws, there is no interval.
    """
    answered = np.empty(0) if draws is None else draws[np.isfinite(draws)]
    if len(answered) < FEWEST_REPLICATES or np.ptp(answered) == 0:
        return Estimate(value=value, unit=unit)
    low, high = np.quantile(answered, (0.025, 0.975))
    return Estimate(value=value, low=min(low, value), high=max(high, value), unit=unit)
