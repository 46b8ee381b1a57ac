"""These compiled functions apply a whitening map, its inverse and its gradient."""

from math import exp

from fishstock.core.numba_kernel import kernel
from fishstock.core.stock import Floats
from fishstock.sampling.adaptation import FIRST_PARENT, INTERCEPT, SD, SECOND_PARENT, WhiteningMap


@kernel
def _log_factor(spread: Floats, point: Floats) -> float:
    total = 0.0
    for j in range(len(spread) - 1):
        total += spread[j] * point[j]
    return total + spread[-1]


@kernel
def unwhiten(whitening: WhiteningMap, white: Floats, point: Floats) -> float:
    """Fill `point` from white coordinates, and return the log of the factor on the funnel."""
    parents, w, count = whitening.parents, whitening.weights, len(whitening.spread) - 1
    for i in range(count):
        value = w[i, INTERCEPT] + w[i, SD] * white[i]
        for j in range(i):
            value += w[i, j] * point[j]
        point[i] = value
    if count == len(white):
        return 0.0
    x0, x1, x2, x3, x4 = point[0], point[1], point[2], point[3], point[4]
    log_factor = _log_factor(whitening.spread, point)
    factor = exp(log_factor)
    for i in range(count, len(white)):
        sd = w[i, SD] * (factor if whitening.funnel[0] <= i < whitening.funnel[1] else 1.0)
        value = w[i, 0] * x0 + w[i, 1] * x1 + w[i, 2] * x2 + w[i, 3] * x3 + w[i, 4] * x4
        value += w[i, INTERCEPT] + sd * white[i] + w[i, SECOND_PARENT] * point[parents[i, 1]]
        point[i] = value + w[i, FIRST_PARENT] * point[parents[i, 0]]
    return log_factor


@kernel
def white_gradient(
    whitening: WhiteningMap, log_factor: float, white: Floats, point_slope: Floats, slope: Floats
) -> float:
    """Fill `slope` with the gradient in white coordinates, and return the log Jacobian.

    `point_slope` is the gradient at the point. It is overwritten.
    """
    parents, w, count = whitening.parents, whitening.weights, len(whitening.spread) - 1
    funnel_size = whitening.funnel[1] - whitening.funnel[0]
    if count < len(white):
        factor, by_factor = exp(log_factor), float(funnel_size)
        x0 = x1 = x2 = x3 = x4 = 0.0
        for i in range(len(white) - 1, count - 1, -1):
            gradient = point_slope[i]
            point_slope[parents[i, 0]] += w[i, FIRST_PARENT] * gradient
            point_slope[parents[i, 1]] += w[i, SECOND_PARENT] * gradient
            x0, x1, x2 = x0 + w[i, 0] * gradient, x1 + w[i, 1] * gradient, x2 + w[i, 2] * gradient
            x3, x4 = x3 + w[i, 3] * gradient, x4 + w[i, 4] * gradient
            slope[i] = w[i, SD] * gradient
            if whitening.funnel[0] <= i < whitening.funnel[1]:
                slope[i] *= factor
                by_factor += slope[i] * white[i]
        for j, gradient in enumerate((x0, x1, x2, x3, x4)):
            point_slope[j] += gradient
        for j in range(count):
            point_slope[j] += by_factor * whitening.spread[j]
    for i in range(count - 1, -1, -1):
        for j in range(i):
            point_slope[j] += w[i, j] * point_slope[i]
        slope[i] = w[i, SD] * point_slope[i]
    return funnel_size * log_factor + whitening.log_volume


@kernel
def whiten(whitening: WhiteningMap, point: Floats, white: Floats) -> None:
    """Fill `white` with the white coordinates of a point."""
    parents, w = whitening.parents, whitening.weights
    factor = exp(_log_factor(whitening.spread, point))
    for i in range(len(point)):
        residual = point[i] - w[i, INTERCEPT]
        residual -= (
            w[i, FIRST_PARENT] * point[parents[i, 0]] + w[i, SECOND_PARENT] * point[parents[i, 1]]
        )
        for j in range(len(whitening.spread) - 1):
            residual -= w[i, j] * point[j]
        white[i] = residual / (
            w[i, SD] * (factor if whitening.funnel[0] <= i < whitening.funnel[1] else 1.0)
        )
