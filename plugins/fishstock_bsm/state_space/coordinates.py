"""The sampler moves in coordinates in which the model's steep soft limits are stretched out.

A point is a vector of these coordinates. The map from points to states is one-to-one and its
Jacobian is counted, so it changes the speed of sampling alone.
"""

from math import log, sqrt, tanh

from fishstock import Floats
from fishstock.schaefer.noise import kernel
from fishstock_bsm.state_space.density import (
    CATCH_PRECISION,
    FLOOR,
    LIMIT_PRECISION,
    log_posterior,
)
from fishstock_bsm.state_space.density_data import FIRST_P, BsmDensityData, K

WORK_ROWS = 4
STRETCH_WIDTH = 0.1  # in log P: where the approach to a soft limit starts to be stretched
LIMIT_SLOPE = 1 / sqrt(LIMIT_PRECISION) / STRETCH_WIDTH
STEP_SLOPE = 0.001  # 2023's upper limit is a step, which no chain crosses


@kernel
def _stretch(distance: float, least_slope: float) -> tuple[float, float, float]:
    """Slow the approach to a soft limit, so that the density is no steeper there than elsewhere.

    Return the stretched distance from the limit, its derivative, and the derivative of that
    derivative's log.
    """
    depth = 1 - distance / STRETCH_WIDTH
    bend = tanh(depth)
    fading = (1 - least_slope) * (1 - bend * bend)
    stretched = STRETCH_WIDTH * (1 - least_slope * depth - (1 - least_slope) * bend)
    derivative = least_slope + fading
    return stretched, derivative, 2 * bend * fading / (STRETCH_WIDTH * derivative)


@kernel
def _point_to_state(
    by_year: Floats, most_log_p: float, point: Floats, work: Floats
) -> tuple[float, float]:
    """Write the state into `work[0]`. Return the log Jacobian, and its derivative by log k.

    The other rows take each log P's derivatives by its coordinate and by log k, and the log
    Jacobian's by that coordinate.
    """
    jacobian = by_k = 0.0
    for i in range(len(point)):
        work[0, i] = point[i]
    for t in range(by_year.shape[1]):
        at = FIRST_P + t
        log_p, derivative, k_derivative, log_slope = point[at], 1.0, 0.0, 0.0
        if t > 0 and log_p > most_log_p - STRETCH_WIDTH:
            least_slope = STEP_SLOPE if most_log_p else LIMIT_SLOPE
            distance, derivative, log_slope = _stretch(most_log_p - log_p, least_slope)
            log_p, log_slope = most_log_p - distance, -log_slope
        elif t > 0 and log_p < FLOOR + STRETCH_WIDTH:
            distance, derivative, log_slope = _stretch(log_p - FLOOR, LIMIT_SLOPE)
            log_p = FLOOR + distance
        catch_limit = by_year[2, t] - point[K]
        if log_p < catch_limit + STRETCH_WIDTH:
            least_slope = 1 / (1 + sqrt(CATCH_PRECISION) * by_year[0, t] * STRETCH_WIDTH)
            distance, catch_derivative, catch_log_slope = _stretch(log_p - catch_limit, least_slope)
            log_p, k_derivative = catch_limit + distance, catch_derivative - 1
            log_slope += catch_log_slope * derivative
            derivative *= catch_derivative
            by_k += catch_log_slope
        if derivative != 1.0:
            jacobian += log(derivative)
        work[0, at], work[1, at] = log_p, derivative
        work[2, at], work[3, at] = k_derivative, log_slope
    return jacobian, by_k


@kernel
def log_posterior_at_point(
    data: tuple[BsmDensityData, Floats], point: Floats, gradient: Floats
) -> float:
    """Return a point's log density, and write its gradient. `data` ends with scratch rows."""
    density_data, work = data
    jacobian, by_k = _point_to_state(density_data.by_year, density_data.most_log_p, point, work)
    total = log_posterior(density_data, work[0], gradient)
    for at in range(FIRST_P, FIRST_P + density_data.by_year.shape[1]):
        by_k += gradient[at] * work[2, at]
        gradient[at] = gradient[at] * work[1, at] + work[3, at]
    gradient[K] += by_k
    return total + jacobian


@kernel
def to_states(by_year: Floats, most_log_p: float, points: Floats, work: Floats) -> None:
    """Replace each row of `points` with its state."""
    for point in points:
        _point_to_state(by_year, most_log_p, point, work)
        for i in range(len(point)):
            point[i] = work[0, i]
