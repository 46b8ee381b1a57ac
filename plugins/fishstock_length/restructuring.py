"""ELEFAN I's first step: counts become scores, positive at peaks (Pauly and David 1981)."""

import numpy as np

from fishstock import Floats, MethodError


def _restructure_sample(count: Floats, window: int, square_root: bool) -> Floats:
    """One sample, from its first to its last class with fish."""
    reach, ones = window // 2, np.ones(window)
    inside = slice(reach, reach + len(count))
    average = np.convolve(count, ones)[inside] / window
    quotient = np.divide(count, average, out=np.zeros(len(count)), where=average > 0)
    r = quotient / quotient.mean() - 1
    empty_neighbours = window - np.convolve(count > 0, ones)[inside]
    r = np.where(r > 0, r * 0.5**empty_neighbours, r)
    r[-1] = max(r[-1], 0)
    if len(r) > 1 and r[-2] < 0:
        r[-2] /= 2
    positive, negative = r[r > 0].sum(), -r[r < 0].sum()
    r[1 + r < 1e-8] = 0
    if negative:
        r[r < 0] *= positive / negative
    if square_root:
        r[r > 0] /= np.sqrt(1 + 2 / count[r > 0])
    return r


def restructure(count: Floats, window: int = 5, square_root: bool = False) -> Floats:
    """Scores in the shape of the counts: a row for each class, a column for each sample."""
    if window < 1 or window % 2 == 0:
        raise MethodError(f"The moving average spans {window} classes. Make elefan.window odd.")
    scores = np.zeros(count.shape)
    for sample, column in enumerate(count.T):
        filled = np.flatnonzero(column)
        if not len(filled):
            raise MethodError(f"Sample {sample + 1} is empty. Leave it out of elefan.samples.")
        span = slice(filled[0], filled[-1] + 1)
        scores[span, sample] = _restructure_sample(column[span], window, square_root)
    return scores


def peaks(scores: Floats) -> list[slice]:
    """The runs of adjacent positive scores in one sample."""
    limits = np.flatnonzero(np.diff(scores > 0, prepend=False, append=False))
    return [slice(first, end) for first, end in limits.reshape(-1, 2)]


def available_sum(scores: Floats) -> float:
    """ASP: the sum, over all peaks, of each one's largest score."""
    flat = np.vstack([scores, np.zeros(scores.shape[1])]).T.ravel()  # a zero parts the samples
    starts = [peak.start for peak in peaks(flat)]
    if not starts:
        raise MethodError(
            "The samples show no peak for a growth curve to pass through. Try another "
            "elefan.window or narrower classes, or give linf and growth_k under `known`."
        )
    return float(np.maximum.reduceat(flat, starts).sum())
