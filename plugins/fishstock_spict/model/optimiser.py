"""Minimise L by a quasi-Newton method in a trust region (Dennis & Mei 1979; Gay 1983).

L often has several minima, and which one is found depends on the path. R's `nlminb`, which the
package uses, takes double-dogleg steps on a BFGS model. SciPy has no such method, and its line
searches make long first steps that end in other minima.
"""

from math import inf, sqrt

import numpy as np

from fishstock import Floats
from fishstock_spict.model.laplace import Mode

ITERATIONS = 400
FIRST_RADIUS, LEAST_RADIUS = 1.0, 1e-9
LEAST_GAIN = 1e-10  # the search ends when a full step promises less than this
HUGE_GRADIENT = 1e6  # L has such slopes only where it falls into a singular H
# Shares of the gain that the model predicts: under these a step is refused, or is poor.
REFUSED, POOR = 1e-4, 0.1
STEEP = 0.75  # a step that keeps this share of its first slope could have been longer
LEAST_SHRINK, GROWTH, MOST_GROWTH = 0.1, 2.0, 4.0
NEWTON_BIAS = 0.8
LEAST_CURVATURE = 0.1  # the share of its curvature along a step that the model always keeps


def _dogleg(gradient: Floats, hessian: Floats, newton: Floats, radius: float) -> Floats:
    """Return the step within the radius, on a path from steepest descent to Newton's step."""
    length = sqrt(newton @ newton)
    if length <= radius:
        return newton
    squared = gradient @ gradient
    cauchy = -squared / (gradient @ hessian @ gradient) * gradient
    bend = 1 - NEWTON_BIAS * (1 - (gradient @ cauchy) / (gradient @ newton))
    if bend * length <= radius:
        return radius / length * newton
    if (room := radius**2 - cauchy @ cauchy) <= 0:
        return -radius / sqrt(squared) * gradient
    leg = bend * newton - cauchy
    along = cauchy @ leg
    return cauchy + room / (along + sqrt(along**2 + (leg @ leg) * room)) * leg


def _updated(hessian: Floats, step: Floats, change: Floats) -> Floats:
    """Return the BFGS update for a step and the gradient's change, kept positive definite."""
    expected = hessian @ step
    modelled, found = step @ expected, step @ change
    if found < LEAST_CURVATURE * modelled:
        share = (1 - LEAST_CURVATURE) * modelled / (modelled - found)
        change, found = share * change + (1 - share) * expected, LEAST_CURVATURE * modelled
    return hessian + np.outer(change, change) / found - np.outer(expected, expected) / modelled


def _search(
    mode: Mode, hessian: Floats, newton: Floats, radius: float
) -> tuple[Mode | None, float]:
    """Return a lower mode within a radius that suits the model, and the next radius."""
    gradient, best, shrunk = mode.gradient, None, False
    while radius > LEAST_RADIUS:
        step = _dogleg(gradient, hessian, newton, radius)
        length, slope = sqrt(step @ step), float(gradient @ step)
        predicted = -slope - step @ hessian @ step / 2
        tried = mode.moved_to(mode.theta + step)
        gain = mode.objective - tried.objective if tried else -inf
        if best and not (tried and tried.objective < best.objective):
            return best, float(np.linalg.norm(best.theta - mode.theta))
        # The lowest point of the parabola through the two values, as a multiple of the step.
        lowest = 0.5 * slope / (slope + gain) if gain < -slope else inf
        if gain < POOR * predicted:
            radius, shrunk = length * max(LEAST_SHRINK, lowest), True
            if gain > REFUSED * predicted:
                return tried, radius
        elif shrunk or gain < -STEEP * slope:
            assert tried is not None
            error = tried.gradient - gradient - hessian @ step
            foreseen = error @ error <= tried.gradient @ tried.gradient / 4
            if foreseen or tried.gradient @ step < STEEP * slope:
                return tried, max(radius, GROWTH * length)
            return tried, radius
        else:
            radius = max(radius, length * min(max(GROWTH, lowest), MOST_GROWTH))
            if step is newton:
                return tried, radius
            best = tried
    return None, radius


def minimise(mode: Mode) -> Mode:
    """Return the lowest mode that the search reaches. It need not be a minimum."""
    hessian, radius = np.eye(len(mode.theta)), FIRST_RADIUS
    for iteration in range(ITERATIONS):
        gradient = mode.gradient
        if iteration and not np.abs(gradient).max() < HUGE_GRADIENT:
            break
        try:
            newton = -np.linalg.solve(hessian, gradient).astype(float)
        except np.linalg.LinAlgError:
            break
        if not -gradient @ newton / 2 > LEAST_GAIN:
            break
        lower, radius = _search(mode, hessian, newton, radius)
        if lower is None:
            break
        hessian = _updated(hessian, lower.theta - mode.theta, lower.gradient - gradient)
        mode = lower
    return mode
