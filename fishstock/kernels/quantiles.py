"""Exact quantiles of long rows. Sorting the trajectories would cost more than simulating them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishstock.core.numba_kernel import kernel
from fishstock.core.stock import Floats

BUCKETS = 2048
SHORT_ROW = 1000  # rows up to this length go to NumPy


@kernel
def _values_near_ranks(
    row: np.ndarray, low: float, high: float, ranks: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the values in the buckets that hold the ascending ranks, and the ranks among them."""
    scale = (BUCKETS - 1) / (high - low) if high > low else 0.0
    bucket, counts = np.empty(len(row), np.uint16), np.zeros(BUCKETS, np.int64)
    for i in range(len(row)):
        bucket[i] = np.int32((row[i] - low) * scale)
    for i in range(len(row)):
        counts[bucket[i]] += 1
    wanted, shifted = np.zeros(BUCKETS, np.bool_), ranks.copy()
    below = skipped = next_rank = 0
    for at in range(BUCKETS):
        below += counts[at]
        while next_rank < len(ranks) and ranks[next_rank] < below:
            wanted[at] = True
            shifted[next_rank] -= skipped
            next_rank += 1
        if not wanted[at]:
            skipped += counts[at]
    values, found = np.empty(len(row) - skipped), 0
    for i in range(len(row)):
        if wanted[bucket[i]]:
            values[found] = row[i]
            found += 1
    return values, shifted


def row_quantiles(rows: NDArray[Any], probabilities: Sequence[float]) -> Floats:
    """Return the same numbers as `numpy.quantile(rows, probabilities, axis=1)`, but faster."""
    lows, highs = rows.min(axis=1).astype(float), rows.max(axis=1).astype(float)
    if rows.shape[1] <= SHORT_ROW or not np.isfinite(highs - lows).all():
        return np.quantile(rows.astype(float), probabilities, axis=1)
    place = np.array(probabilities) * (rows.shape[1] - 1)
    ranks, order = np.unique(np.append(np.floor(place), np.ceil(place)), return_inverse=True)
    picked = []
    for row, low, high in zip(np.ascontiguousarray(rows), lows, highs, strict=True):
        values, shifted = _values_near_ranks(row, low, high, ranks.astype(np.int64))
        picked.append(np.sort(values)[shifted[order]])
    below, above = np.split(np.array(picked), 2, axis=1)
    return (below + (above - below) * (place % 1)).T
