"""A frame's map between white coordinates and a point, its inverse and its gradient, compiled."""

from math import exp

from fishstock.core.numba_kernel import kernel
from fishstock.core.stock import Floats
from fishstock.sampling.adaptation import FAR, INTERCEPT, NEAR, SD, WhiteningMap


@kernel
def _log_factor(spread: Floats, point: Floats) -> float:
    total = 0.0
    for j in range(len(spread) - 1):
        total += spread[j] * point[j]
    return total + spread[-1]


@kernel
def colour(frame: WhiteningMap, white: Floats, point: Floats) -> float:
    """Fill `point`. Gives the log of the factor on the funnel."""
    parents, w, count = frame.parents, frame.weights, len(frame.spread) - 1
    for i in range(count):
        value = w[i, INTERCEPT] + w[i, SD] * white[i]
        for j in range(i):
            value += w[i, j] * point[j]
        point[i] = value
    if count == len(white):
        return 0.0
    x0, x1, x2, x3, x4 = point[0], point[1], point[2], point[3], point[4]
    log_factor = _log_factor(frame.spread, point)
    factor = exp(log_factor)
    for i in range(count, len(white)):
        sd = w[i, SD] * (factor if frame.funnel[0] <= i < frame.funnel[1] else 1.0)
        value = w[i, 0] * x0 + w[i, 1] * x1 + w[i, 2] * x2 + w[i, 3] * x3 + w[i, 4] * x4
        value += w[i, INTERCEPT] + sd * white[i] + w[i, FAR] * point[parents[i, 1]]
        point[i] = value + w[i, NEAR] * point[parents[i, 0]]
    return log_factor


@kernel
def pull_back(
    frame: WhiteningMap, log_factor: float, white: Floats, pulls: Floats, slope: Floats
) -> float:
    """From the gradient at the point, which is used up, to `slope`. Gives the log Jacobian."""
    parents, w, count = frame.parents, frame.weights, len(frame.spread) - 1
    widened = frame.funnel[1] - frame.funnel[0]
    if count < len(white):
        factor, by_factor = exp(log_factor), float(widened)
        x0 = x1 = x2 = x3 = x4 = 0.0
        for i in range(len(white) - 1, count - 1, -1):
            pull = pulls[i]
            pulls[parents[i, 0]] += w[i, NEAR] * pull
            pulls[parents[i, 1]] += w[i, FAR] * pull
            x0, x1, x2 = x0 + w[i, 0] * pull, x1 + w[i, 1] * pull, x2 + w[i, 2] * pull
            x3, x4 = x3 + w[i, 3] * pull, x4 + w[i, 4] * pull
            slope[i] = w[i, SD] * pull
            if frame.funnel[0] <= i < frame.funnel[1]:
                slope[i] *= factor
                by_factor += slope[i] * white[i]
        for j, pull in enumerate((x0, x1, x2, x3, x4)):
            pulls[j] += pull
        for j in range(count):
            pulls[j] += by_factor * frame.spread[j]
    for i in range(count - 1, -1, -1):
        for j in range(i):
            pulls[j] += w[i, j] * pulls[i]
        slope[i] = w[i, SD] * pulls[i]
    return widened * log_factor + frame.log_volume


@kernel
def whiten(frame: WhiteningMap, point: Floats, white: Floats) -> None:
    """Fill `white`."""
    parents, w = frame.parents, frame.weights
    factor = exp(_log_factor(frame.spread, point))
    for i in range(len(point)):
        rest = point[i] - w[i, INTERCEPT]
        rest -= w[i, NEAR] * point[parents[i, 0]] + w[i, FAR] * point[parents[i, 1]]
        for j in range(len(frame.spread) - 1):
            rest -= w[i, j] * point[j]
        white[i] = rest / (w[i, SD] * (factor if frame.funnel[0] <= i < frame.funnel[1] else 1.0))
