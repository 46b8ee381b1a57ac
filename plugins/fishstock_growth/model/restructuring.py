"""Turn counts into ELEFAN I's scores, which are positive at peaks (Pauly and David 1981)."""

import numpy as np

from fishstock import Floats, MethodError


def _window_sums(values: np.ndarray, window: int) -> Floats:
    """Sum the `window` classes centred on each class. Classes beyond the table count as 0."""
    padded = np.zeros((len(values) + window - 1, values.shape[1]))
    padded[window // 2 :][: len(values)] = values
    return sum((padded[i : i + len(values)] for i in range(1, window)), padded[: len(values)])


def restructure(count: Floats, window: int = 5, square_root: bool = False) -> Floats:
    """Return the score of each count. Each sample is scored alone, over its classes with fish.

    Args:
        count: The fish, with a row for each class and a column for each sample.
        window: The odd number of classes in the moving average.
        square_root: Whether to damp the peaks that rest on few fish.
    """
    if window < 1 or window % 2 == 0:
        raise MethodError(f"The moving average spans {window} classes. Make elefan.window odd.")
    filled = count > 0
    if not (has_fish := filled.any(axis=0)).all():
        raise MethodError(f"Sample {has_fish.argmin() + 1} is empty. Drop it with elefan.samples.")
    row = np.arange(len(count))[:, None]
    first, last = filled.argmax(axis=0), len(count) - 1 - filled[::-1].argmax(axis=0)
    quotient = count / np.where(filled, _window_sums(count, window) / window, 1)
    r = quotient / (quotient.sum(axis=0) / (last - first + 1)) - 1
    r[(row < first) | (row > last)] = 0
    empty_neighbours = window - _window_sums(filled, window)
    last_two = np.where(row == last, 0, np.where(row == last - 1, 0.5, 1))
    positive, negative = np.maximum(r, 0) * 0.5**empty_neighbours, np.minimum(r, 0) * last_two
    depth = -negative.sum(axis=0)
    negative[1 + negative < 1e-8] = 0
    negative *= positive.sum(axis=0) / np.where(depth, depth, 1)
    if square_root:
        positive /= np.sqrt(1 + 2 / np.where(filled, count, 1))
    return positive + negative


def peaks(scores: Floats) -> list[slice]:
    """Return the runs of adjacent positive scores in one sample."""
    limits = np.flatnonzero(np.diff(scores > 0, prepend=False, append=False))
    return [slice(first, end) for first, end in limits.reshape(-1, 2)]


def available_sum(scores: Floats) -> float:
    """Return the available sum of peaks (ASP), which adds up each peak's largest score."""
    starts = scores > 0
    starts[1:] &= scores[:-1] <= 0
    if not starts.any():
        raise MethodError(
            "The samples show no peak for a growth curve to pass through. Try another "
            "elefan.window or narrower classes, or give linf and growth_k under `known`."
        )
    return float(np.maximum.reduceat(scores.T.ravel(), np.flatnonzero(starts.T)).sum())
