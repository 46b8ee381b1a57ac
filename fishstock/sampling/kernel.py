"""The moves of one chain: Hamiltonian trajectories (Neal 2011), and jumps between two modes.

The functions here are templates. `compiled_for` compiles a copy of them around each log density.
"""

import inspect
from collections.abc import Callable
from functools import cache
from math import ceil, exp, inf, sqrt
from typing import Any

from fishstock.core.numba_kernel import kernel, kernel_around
from fishstock.core.stock import Floats
from fishstock.sampling.adaptation import Atlas, WhiteningMap
from fishstock.sampling.whitening import colour, pull_back, whiten

MOST_LEAPS, LEAST_STEP = 64, 1e-4
SCRATCH_ROWS = 7
UNIFORMS = 4  # for a turn: the step, the duration, and the acceptance of each move
DIFFERENCE = 1e-7

inner: Any = None  # in each template, the kernel around which it is compiled


def by_differences(data: Any, point: Floats, slope: Floats) -> float:
    """Around a log density that gives no gradient."""
    density = inner(data, point)
    for i in range(len(point)):
        kept = point[i]
        point[i] = kept + DIFFERENCE
        slope[i] = (inner(data, point) - density) / DIFFERENCE
        point[i] = kept
    return density


def white_density(
    data: Any, frame: WhiteningMap, white: Floats, slope: Floats, point: Floats, pulls: Floats
) -> float:
    """Around a log density and its gradient: those of white coordinates. It fills `point` too."""
    log_factor = colour(frame, white, point)
    density = inner(data, point, pulls)
    return density + pull_back(frame, log_factor, white, pulls, slope)


@kernel
def _chance(gain: float) -> float:
    """Metropolis's rule, for a gain in log density that may be NaN."""
    return 1.0 if gain >= 0 else exp(gain) if gain < 0 else 0.0


def advance(
    data: Any,
    atlas: Atlas,
    start: Floats,
    step: float,
    aim: float,
    momenta: Floats,
    uniforms: Floats,
    path: Floats,
    scratch: Floats,
) -> tuple[float, int]:
    """Around `white_density`: move a chain from `start`, by one turn for each row of `momenta`.

    Args:
        step: The leapfrog step. Each trajectory takes a random multiple of it, so that a chain can
            leave a tight corner, and lasts 0.2 to 0.4 of a unit normal's period.
        aim: The acceptance rate towards which the step is tuned, or 0 to leave it fixed.
        path: Takes the point after each turn.

    Returns:
        The step, and the number of leapfrog steps taken.
    """
    size, gradients, frame = len(start), 0, atlas.whole
    point, white, slope, pulls = scratch[0], scratch[1], scratch[2], scratch[3]
    trial_point, trial, trial_slope = scratch[4], scratch[5], scratch[6]
    for i in range(size):
        point[i] = start[i]
    density, jumped = 0.0, True
    for turn in range(len(momenta)):
        if turn > 0 and atlas.cut < inf:
            under = point[0] < atlas.cut
            here, there = (atlas.under, atlas.over) if under else (atlas.over, atlas.under)
            whiten(here, point, trial)
            gain = -inner(data, here, trial, trial_slope, trial_point, pulls)
            gain += inner(data, there, trial, trial_slope, trial_point, pulls)
            # Only a jump that crosses the cut can be undone by the next, as balance requires.
            jumped = (trial_point[0] < atlas.cut) != under and uniforms[turn, 3] < _chance(gain)
            for i in range(size if jumped else 0):
                point[i] = trial_point[i]
        if jumped:
            whiten(frame, point, white)
            density, jumped = inner(data, frame, white, slope, trial_point, pulls), False

        momentum = momenta[turn]
        leap = step * (0.2 + 1.1 * sqrt(uniforms[turn, 0]))
        leaps = ceil((1.2 + 1.4 * uniforms[turn, 1]) / leap)
        gain, new_density = -density, density
        for i in range(size):
            gain += 0.5 * momentum[i] * momentum[i]
            trial[i] = white[i]
            momentum[i] += 0.5 * leap * slope[i]
        for left in range(leaps if leaps < MOST_LEAPS else MOST_LEAPS, 0, -1):
            for i in range(size):
                trial[i] += leap * momentum[i]
            new_density = inner(data, frame, trial, trial_slope, trial_point, pulls)
            gradients += 1
            kick = leap if left > 1 else 0.5 * leap
            for i in range(size):
                momentum[i] += kick * trial_slope[i]
            if not new_density > -inf:
                break
        gain += new_density
        for i in range(size):
            gain -= 0.5 * momentum[i] * momentum[i]
        chance = _chance(gain)
        if uniforms[turn, 2] < chance:
            density = new_density
            for i in range(size):
                point[i], white[i], slope[i] = trial_point[i], trial[i], trial_slope[i]

        for i in range(size):
            path[turn, i] = point[i]
        if aim > 0:
            step *= exp((chance - aim) * 2 / (turn + 3) ** 0.7)
            step = step if step > LEAST_STEP else LEAST_STEP
    return step, gradients


@cache
def compiled_for(log_density: Callable[..., float]) -> tuple[Any, Any]:
    """The density with its gradient, and `advance`."""
    density = log_density if hasattr(log_density, "py_func") else kernel(log_density)
    if len(inspect.signature(log_density).parameters) == 2:
        density = kernel_around(density, by_differences)
    return density, kernel_around(kernel_around(density, white_density), advance)
