"""ELEFAN's score at every t_anchor of a grid cell, for about the cost of one.

Number all possible births in order: birth g is in year g // A, at anchor g % A of the A anchors.
An earlier birth is a longer fish, so in any sample the births that hit a class are a run of
consecutive numbers, found from the ages at the class's two limits. The run adds the class's score
to a stretch of anchors, which is two entries in an array of differences. One cumulative sum then
gives ESP at all anchors. Nothing is approximated: `scoring.score_curve` gives the same values.
"""

import math

import numpy as np
from numba import njit

TIE = 1e-12
BUCKETS_PER_ANCHOR = 8


@njit(cache=True, inline="always")
def _add(steps: np.ndarray, first: int, end: int, score: float) -> None:
    """Add a score to the anchors of the births first .. end − 1, a year's worth at most."""
    anchors = len(steps) - 1
    start = first % anchors
    stop = start + end - first
    steps[start] += score
    if stop > anchors:
        steps[0] += score
        stop -= anchors
    steps[stop] -= score


@njit(cache=True, inline="always")
def _add_sample(steps: np.ndarray, scores: np.ndarray, reached: np.ndarray, flagging: bool) -> None:
    """The births before `reached[i]` have grown to the lower limit of class i."""
    anchors, classes = len(steps) - 1, len(scores)
    i = 0
    while i < classes:
        if scores[i] > 0 and flagging:
            end, top = i, 0.0
            while end < classes and scores[end] > 0:
                top = max(top, scores[end])
                end += 1
            # A birth with another in the same peak, a year apart, makes it a peak hit twice.
            oldest, newest = reached[end], reached[i]
            twice = min(newest - oldest - anchors, anchors)
            if twice > 0:
                _add(steps, oldest, oldest + twice, top)
                oldest, newest = oldest + twice, oldest + anchors
            for j in range(i, end):
                first, stop = max(reached[j + 1], oldest), min(reached[j], newest)
                if stop > first:
                    _add(steps, first, stop, scores[j])
            i = end
        else:
            births = reached[i] - reached[i + 1]
            if births > 0 and scores[i] != 0:
                if births >= anchors:
                    steps[0] += scores[i] * (births // anchors if flagging else 1)
                    births = births % anchors if flagging else 0
                _add(steps, reached[i + 1], reached[i + 1] + births, scores[i])
            i += 1


@njit(cache=True)
def best_anchors(
    scores: np.ndarray, k_ages: np.ndarray, ks: np.ndarray, clocks: np.ndarray, knots: np.ndarray,
    oldest: np.ndarray, born: np.ndarray, flagging: bool,
) -> tuple[np.ndarray, np.ndarray]:  # fmt: skip
    """The largest ESP of each (Linf, K) cell, and the first anchor that gives it.

    Args:
        scores: By sample and class.
        k_ages: K × age at each class limit, by Linf; infinite from Linf up.
        clocks: Each sample's time on the growth clock, which is 0 at birth 0.
        knots: Each anchor's time on that clock, ascending from 0, and then infinity.
        oldest: The first birth still followed, by K and sample.
        born: The number of births before each sample.
    """
    anchors, limits = len(knots) - 1, k_ages.shape[1]
    buckets = BUCKETS_PER_ANCHOR * anchors
    passed = np.zeros(buckets + 1, np.int64)  # how many knots lie before each bucket
    for knot in knots[:-1]:
        passed[min(int(knot * buckets), buckets) + 1 :] += 1
    esp = np.empty((len(k_ages), len(ks)))
    where = np.zeros((len(k_ages), len(ks)), np.int64)
    steps, ages, reached = np.empty(anchors + 1), np.empty(limits), np.empty(limits, np.int64)
    for row in range(len(k_ages)):
        for column in range(len(ks)):
            for i in range(limits):
                ages[i] = k_ages[row, i] / ks[column]
            steps[:] = 0.0
            for sample in range(len(clocks)):
                for i in range(limits):
                    latest = max(clocks[sample] - ages[i], 0.0)
                    year = math.floor(latest)
                    within = passed[int((latest - year) * buckets)]
                    while knots[within] <= latest - year:
                        within += 1
                    births = max(year * anchors + within, oldest[column, sample])
                    reached[i] = min(births, born[sample])
                _add_sample(steps, scores[sample], reached, flagging)
            total, best = 0.0, -math.inf
            for anchor in range(anchors):
                total += steps[anchor]
                if total > best + TIE:
                    best, where[row, column] = total, anchor
            esp[row, column] = best
    return esp, where
