"""The coordinates that the sampler moves in: the state, with its soft limits stretched, compiled.

The map is one-to-one and its Jacobian is counted, so it changes the speed alone.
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
from fishstock_bsm.state_space.target import FIRST_P, BsmDensityData, K

WORK_ROWS = 4
WALL_WIDTH = 0.1  # in log P: where the approach to a soft limit starts to be stretched
LIMIT_SLOPE = 1 / sqrt(LIMIT_PRECISION) / WALL_WIDTH
CLIFF_SLOPE = 0.001  # 2023's upper limit is a step that no chain climbs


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
def _open(by_year: Floats, top: float, point: Floats, work: Floats) -> tuple[float, float]:
    """Put the state into `work[0]`. Gives the log Jacobian, and its derivative by log k.

    The other rows take each log P's derivatives by its coordinate and by log k, and the log
    Jacobian's by that coordinate.
    """
    jacobian = by_k = 0.0
    for i in range(len(point)):
        work[0, i] = point[i]
    for t in range(by_year.shape[1]):
        at = FIRST_P + t
        log_p, gain, k_gain, lift = point[at], 1.0, 0.0, 0.0
        if t > 0 and log_p > top - WALL_WIDTH:
            left, gain, lift = _stretch(top - log_p, CLIFF_SLOPE if top else LIMIT_SLOPE)
            log_p, lift = top - left, -lift
        elif t > 0 and log_p < FLOOR + WALL_WIDTH:
            left, gain, lift = _stretch(log_p - FLOOR, LIMIT_SLOPE)
            log_p = FLOOR + left
        wall = by_year[2, t] - point[K]
        if log_p < wall + WALL_WIDTH:
            least = 1 / (1 + sqrt(CATCH_PRECISION) * by_year[0, t] * WALL_WIDTH)
            left, second_gain, second_lift = _stretch(log_p - wall, least)
            log_p, k_gain, lift = wall + left, second_gain - 1, lift + second_lift * gain
            gain *= second_gain
            by_k += second_lift
        if gain != 1.0:
            jacobian += log(gain)
        work[0, at], work[1, at], work[2, at], work[3, at] = log_p, gain, k_gain, lift
    return jacobian, by_k


@kernel
def open_posterior(data: tuple[BsmDensityData, Floats], point: Floats, slope: Floats) -> float:
    """The log density of a point, with its gradient in `slope`. `data` ends with scratch rows."""
    target, work = data
    jacobian, by_k = _open(target.by_year, target.most_log_p, point, work)
    total = log_posterior(target, work[0], slope)
    for at in range(FIRST_P, FIRST_P + target.by_year.shape[1]):
        by_k += slope[at] * work[2, at]
        slope[at] = slope[at] * work[1, at] + work[3, at]
    slope[K] += by_k
    return total + jacobian


@kernel
def to_states(by_year: Floats, top: float, points: Floats, work: Floats) -> None:
    """Replace each row of `points` with its state."""
    for point in points:
        _open(by_year, top, point, work)
        for i in range(len(point)):
            point[i] = work[0, i]
