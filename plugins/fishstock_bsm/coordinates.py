"""Coordinates in which the posterior is near a unit normal, compiled.

    white --(a Frame, learnt in the warm-up)--> open --(walls)--> state

Both maps are one-to-one and their Jacobians are counted, so they change the speed alone.
"""

from math import exp, log, sqrt, tanh
from typing import NamedTuple

import numpy as np

from fishstock import Floats
from fishstock.schaefer.noise import kernel
from fishstock_bsm.density import (
    CATCH_PRECISION,
    FIRST_P,
    FLOOR,
    LIMIT_PRECISION,
    SIGMA,
    TAU,
    K,
    Target,
    log_posterior,
)

SHARED = 5  # τ, σ, r, k and q, on which every later coordinate may lean
NEAR, FAR, INTERCEPT, SD = range(SHARED, SHARED + 4)  # the other columns of a frame's weights
WORK_ROWS = 6
WALL_WIDTH = 0.1  # in log P: where the approach to a soft limit starts to be stretched
LIMIT_SLOPE = 1 / sqrt(LIMIT_PRECISION) / WALL_WIDTH


class Frame(NamedTuple):
    """Each open coordinate as a regression on the shared ones and on two neighbours.

    Attributes:
        parents: The two earlier coordinates of each row.
        weights: For each row, the coefficients of the shared coordinates and of the parents,
            then the intercept and the residual sd.
        spread: The log of the factor on the residual sd of each log P: its coefficients of log τ
            and log σ, and its intercept. It opens the funnel in the process error.
        log_volume: The sum of the logs of the residual sds.
    """

    parents: np.ndarray
    weights: Floats
    spread: Floats
    log_volume: float


@kernel
def _stretch(distance: float, least: float) -> tuple[float, float, float]:
    """Slow the approach to a wall, down to the slope `least`, so that it is as soft as the rest.

    Returns the distance from the wall, its derivative, and the derivative of that one's log.
    """
    depth = 1 - distance / WALL_WIDTH
    bend = tanh(depth)
    fading = (1 - least) * (1 - bend * bend)
    left = WALL_WIDTH * (1 - least * depth - (1 - least) * bend)
    return left, least + fading, 2 * bend * fading / (WALL_WIDTH * (least + fading))


@kernel
def open_posterior(target: Target, work: Floats) -> float:
    """The log density of the open coordinates `work[0]`.

    The state goes into `work[1]` and the gradient into `work[2]`; three more rows are scratch.
    """
    by_year = target.by_year
    jacobian = 0.0
    for i in range(work.shape[1]):
        work[1, i] = work[0, i]
    by_k = 0.0
    for t in range(by_year.shape[1]):
        at = FIRST_P + t
        # Log P, its derivatives by the open coordinate and by log k, and the log Jacobian's.
        log_p, gain, k_gain, lift = work[0, at], 1.0, 0.0, 0.0
        if t > 0 and log_p > -WALL_WIDTH:
            left, gain, lift = _stretch(-log_p, LIMIT_SLOPE)
            log_p, lift = -left, -lift
        elif t > 0 and log_p < FLOOR + WALL_WIDTH:
            left, gain, lift = _stretch(log_p - FLOOR, LIMIT_SLOPE)
            log_p = FLOOR + left
        wall = by_year[2, t] - work[0, K]
        if log_p < wall + WALL_WIDTH:
            least = 1 / (1 + sqrt(CATCH_PRECISION) * by_year[0, t] * WALL_WIDTH)
            left, second_gain, second_lift = _stretch(log_p - wall, least)
            log_p, k_gain, lift = wall + left, second_gain - 1, lift + second_lift * gain
            gain *= second_gain
            by_k += second_lift
        if gain != 1.0:
            jacobian += log(gain)
        work[1, at], work[3, at], work[4, at], work[5, at] = log_p, gain, k_gain, lift
    total = log_posterior(target, work[1], work[2])
    for at in range(FIRST_P, FIRST_P + by_year.shape[1]):
        by_k += work[2, at] * work[4, at]
        work[2, at] = work[2, at] * work[3, at] + work[5, at]
    work[2, K] += by_k
    return total + jacobian


@kernel
def white_posterior(
    target: Target, frame: Frame, white: Floats, slope: Floats, work: Floats
) -> float:
    """The log density of white coordinates, with the gradient in `slope`; `work` as above."""
    parents, w, spread = frame.parents, frame.weights, frame.spread
    size, n = len(white), target.by_year.shape[1]
    for i in range(SHARED):
        value = w[i, INTERCEPT] + w[i, SD] * white[i]
        for j in range(i):
            value += w[i, j] * work[0, j]
        work[0, i] = value
    x0, x1, x2, x3, x4 = work[0, 0], work[0, 1], work[0, 2], work[0, 3], work[0, 4]
    log_factor = spread[0] * work[0, TAU] + spread[1] * work[0, SIGMA] + spread[2]
    factor = exp(log_factor)
    for i in range(SHARED, size):
        sd = w[i, SD] * (factor if FIRST_P <= i < FIRST_P + n else 1.0)
        value = w[i, 0] * x0 + w[i, 1] * x1 + w[i, 2] * x2 + w[i, 3] * x3 + w[i, 4] * x4
        value += w[i, INTERCEPT] + sd * white[i] + w[i, FAR] * work[0, parents[i, 1]]
        work[0, i] = value + w[i, NEAR] * work[0, parents[i, 0]]

    total = open_posterior(target, work)

    x0 = x1 = x2 = x3 = x4 = 0.0
    by_factor = float(n)
    for i in range(size - 1, SHARED - 1, -1):
        pull = work[2, i]
        work[2, parents[i, 0]] += w[i, NEAR] * pull
        work[2, parents[i, 1]] += w[i, FAR] * pull
        x0, x1, x2 = x0 + w[i, 0] * pull, x1 + w[i, 1] * pull, x2 + w[i, 2] * pull
        x3, x4 = x3 + w[i, 3] * pull, x4 + w[i, 4] * pull
        slope[i] = w[i, SD] * pull
        if FIRST_P <= i < FIRST_P + n:
            slope[i] *= factor
            by_factor += slope[i] * white[i]
    work[2, 0] += x0 + by_factor * spread[0]
    work[2, 1] += x1 + by_factor * spread[1]
    work[2, 2] += x2
    work[2, 3] += x3
    work[2, 4] += x4
    for i in range(SHARED - 1, -1, -1):
        for j in range(i):
            work[2, j] += w[i, j] * work[2, i]
        slope[i] = w[i, SD] * work[2, i]
    return total + n * log_factor + frame.log_volume


@kernel
def whiten(target: Target, frame: Frame, point: Floats, white: Floats) -> None:
    """Put the white coordinates of an open point into `white`."""
    parents, w, spread = frame.parents, frame.weights, frame.spread
    factor = exp(spread[0] * point[TAU] + spread[1] * point[SIGMA] + spread[2])
    for i in range(len(point)):
        rest = point[i] - w[i, INTERCEPT]
        rest -= w[i, NEAR] * point[parents[i, 0]] + w[i, FAR] * point[parents[i, 1]]
        for j in range(SHARED):
            rest -= w[i, j] * point[j]
        is_depletion = FIRST_P <= i < FIRST_P + target.by_year.shape[1]
        white[i] = rest / (w[i, SD] * (factor if is_depletion else 1.0))
