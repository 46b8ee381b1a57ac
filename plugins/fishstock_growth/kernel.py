"""ELEFAN's score at every t_anchor of a grid cell, for about the cost of one.

Number all possible births in order: birth g is in year g // A, at anchor g % A of the A anchors.
An earlier birth is a longer fish, so in any sample the births that hit a class are a run of
consecutive numbers, found from the ages at the class's two limits. The run adds the class's score
to a stretch of anchors, which is two entries in an array of differences. One cumulative sum then
gives ESP at all anchors. Nothing is approximated: `scoring.score_curve` gives the same values.
"""

import math
from functools import partial

import numpy as np
from numpy import int64, uint32

from fishstock.schaefer.noise import kernel

TIE = 1e-12
BUCKETS_PER_ANCHOR = 8

compiled = partial(kernel, fused=False)


@compiled
def _add(steps: np.ndarray, first: int, end: int, score: float) -> float:
    """Add a score to the anchors of the births first .. end − 1, a year's worth at most.

    Returns what must be added to all anchors, where the run passes the end of the year.
    """
    anchors = len(steps) - 1
    start = int64(uint32(first) % uint32(anchors))  # unsigned division is the fastest
    stop = start + end - first
    wraps = stop > anchors  # used as 0 or 1, to keep a branch out of the innermost loop
    steps[uint32(start)] += score
    steps[uint32(stop - anchors * wraps)] -= score
    return score * wraps


@compiled
def _add_peak(
    steps: np.ndarray, scores: np.ndarray, reached: np.ndarray, i: int, end: int
) -> float:
    """Add the peak in classes i .. end − 1. Two births a year apart in it hit it twice."""
    anchors, oldest, newest, base = len(steps) - 1, reached[end], reached[i], 0.0
    twice = min(newest - oldest - anchors, anchors)
    if twice > 0:
        top = 0.0
        for j in range(i, end):
            top = max(top, scores[j])
        base = _add(steps, oldest, oldest + twice, top)
        oldest, newest = oldest + twice, oldest + anchors
    for j in range(i, end):
        first = min(max(reached[j + 1], oldest), newest)
        base += _add(steps, first, max(min(reached[j], newest), first), scores[j])
    return base


@compiled
def _add_sample(
    steps: np.ndarray, scores: np.ndarray, reached: np.ndarray, flagging: bool
) -> float:
    """Add one sample. The births before `reached[i]` have grown to the lower limit of class i."""
    anchors, classes, base, i = len(steps) - 1, len(scores), 0.0, 0
    while i < classes:
        end = i + 1
        if scores[i] > 0 and flagging:
            while end < classes and scores[end] > 0:
                end += 1
            base += _add_peak(steps, scores, reached, i, end)
        elif scores[i] != 0:
            births = reached[i] - reached[end]
            if births >= anchors:
                base += scores[i] * (births // anchors if flagging else 1)
                births = births % anchors if flagging else 0
            base += _add(steps, reached[end], reached[end] + births, scores[i])
        i = end
    return base


@compiled
def best_anchors(
    scores: np.ndarray, k_ages: np.ndarray, ks: np.ndarray, clocks: np.ndarray, knots: np.ndarray,
    oldest: np.ndarray, born: np.ndarray, flagging: bool,
) -> tuple[np.ndarray, np.ndarray]:  # fmt: skip
    """Return the largest ESP of each (Linf, K) cell, and the first anchor that gives it.

    Args:
        scores: The restructured counts, by sample and class.
        k_ages: K × age at each class limit, by Linf. It is infinite from Linf up.
        clocks: Each sample's seasonal time, which is 0 at birth 0.
        knots: Each anchor's seasonal time, ascending from 0, and then infinity.
        oldest: The first birth that is still followed, by K and sample.
        born: The number of births before each sample.
    """
    anchors, limits = len(knots) - 1, k_ages.shape[1]
    buckets = BUCKETS_PER_ANCHOR * anchors
    passed, count = np.empty(buckets + 1, uint32), 0  # the knots before each bucket
    for bucket in range(buckets + 1):
        while knots[count] * buckets < bucket:
            count += 1
        passed[bucket] = count
    esp = np.empty((len(k_ages), len(ks)))
    where = np.zeros((len(k_ages), len(ks)), int64)
    steps, ages, reached = np.empty(anchors + 1), np.empty(limits), np.empty(limits, int64)
    for row in range(len(k_ages)):
        for column in range(len(ks)):
            for i in range(limits):
                ages[i] = k_ages[row, i] / ks[column]
            steps[:], total, best = 0.0, 0.0, -math.inf
            for sample in range(len(clocks)):
                for i in range(limits):
                    latest = max(clocks[sample] - ages[i], 0.0)
                    year = int(latest)
                    within = passed[uint32((latest - year) * buckets)]
                    within = uint32(within + uint32(knots[within] <= latest - year))
                    while knots[within] <= latest - year:  # only where seasons crowd the knots
                        within = uint32(within + uint32(1))
                    births = max(year * anchors + within, oldest[column, sample])
                    reached[i] = min(births, born[sample])
                total += _add_sample(steps, scores[sample], reached, flagging)
            for anchor in range(anchors):
                total += steps[anchor]
                if total > best + TIE:
                    best, where[row, column] = total, anchor
            esp[row, column] = best
    return esp, where
