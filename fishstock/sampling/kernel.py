"""A chain moves by Hamiltonian trajectories (Neal 2011), and by jumps between two modes.

The functions here are templates. `compile_sampler` compiles a copy of them around each log density.
"""

import inspect
from collections.abc import Callable
from functools import cache
from math import ceil, exp, inf, sqrt
from typing import Any

from fishstock.core.numba_kernel import kernel, kernel_around
from fishstock.core.stock import Floats
from fishstock.sampling.adaptation import WhiteningMap, WhiteningMaps
from fishstock.sampling.whitening import unwhiten, white_gradient, whiten

MAX_LEAPFROG_STEPS, MIN_STEP = 64, 1e-4
SCRATCH_ROWS = 7
UNIFORMS = 4  # for each iteration: the step, the duration, and the acceptance of each move
DIFFERENCE_STEP = 1e-7

inner: Any = None  # in each template, the kernel around which it is compiled


def density_with_differences(data: Any, point: Floats, slope: Floats) -> float:
    """Return the log density `inner`, and fill `slope` with its gradient by finite differences."""
    density = inner(data, point)
    for i in range(len(point)):
        original = point[i]
        point[i] = original + DIFFERENCE_STEP
        slope[i] = (inner(data, point) - density) / DIFFERENCE_STEP
        point[i] = original
    return density


def white_density(
    data: Any,
    whitening: WhiteningMap,
    white: Floats,
    slope: Floats,
    point: Floats,
    point_slope: Floats,
) -> float:
    """Return the log density `inner` in white coordinates, and fill `slope` and `point`."""
    log_factor = unwhiten(whitening, white, point)
    density = inner(data, point, point_slope)
    return density + white_gradient(whitening, log_factor, white, point_slope, slope)


@kernel
def _acceptance(log_ratio: float) -> float:
    """Return Metropolis's chance of acceptance, which is 0 if the log ratio is NaN."""
    return 1.0 if log_ratio >= 0 else exp(log_ratio) if log_ratio < 0 else 0.0


def advance(
    data: Any,
    maps: WhiteningMaps,
    start: Floats,
    step: float,
    target_acceptance: float,
    momenta: Floats,
    uniforms: Floats,
    path: Floats,
    scratch: Floats,
) -> tuple[float, int]:
    """Move a chain from `start`, by one iteration for each row of `momenta`.

    Here `inner` is `white_density`.

    Args:
        step: The leapfrog step. Each trajectory takes a random multiple of it, so that a chain can
            leave a narrow region. It lasts 0.2 to 0.4 of a standard normal's period.
        target_acceptance: The rate towards which the step is tuned, or 0 to leave the step fixed.
        path: Receives the point after each iteration.

    Returns:
        The step, and the number of leapfrog steps taken.
    """
    size, gradients, whitening = len(start), 0, maps.overall
    point, white, slope, point_slope = scratch[0], scratch[1], scratch[2], scratch[3]
    trial_point, trial, trial_slope = scratch[4], scratch[5], scratch[6]
    for i in range(size):
        point[i] = start[i]
    density, jumped = 0.0, True
    for iteration in range(len(momenta)):
        if iteration > 0 and maps.boundary < inf:
            under = point[0] < maps.boundary
            own_map, other_map = (maps.under, maps.over) if under else (maps.over, maps.under)
            whiten(own_map, point, trial)
            log_ratio = -inner(data, own_map, trial, trial_slope, trial_point, point_slope)
            log_ratio += inner(data, other_map, trial, trial_slope, trial_point, point_slope)
            # Only a jump that crosses the boundary can be undone by the next, as balance requires.
            jumped = (trial_point[0] < maps.boundary) != under and uniforms[
                iteration, 3
            ] < _acceptance(log_ratio)
            if jumped:
                for i in range(size):
                    point[i] = trial_point[i]
        if jumped:
            whiten(whitening, point, white)
            density, jumped = inner(data, whitening, white, slope, trial_point, point_slope), False

        momentum = momenta[iteration]
        step_size = step * (0.2 + 1.1 * sqrt(uniforms[iteration, 0]))
        step_count = ceil((1.2 + 1.4 * uniforms[iteration, 1]) / step_size)
        log_ratio, new_density = -density, density
        for i in range(size):
            log_ratio += 0.5 * momentum[i] * momentum[i]
            trial[i] = white[i]
            momentum[i] += 0.5 * step_size * slope[i]
        for left in range(
            step_count if step_count < MAX_LEAPFROG_STEPS else MAX_LEAPFROG_STEPS, 0, -1
        ):
            for i in range(size):
                trial[i] += step_size * momentum[i]
            new_density = inner(data, whitening, trial, trial_slope, trial_point, point_slope)
            gradients += 1
            momentum_step = step_size if left > 1 else 0.5 * step_size
            for i in range(size):
                momentum[i] += momentum_step * trial_slope[i]
            if not new_density > -inf:
                break
        log_ratio += new_density
        for i in range(size):
            log_ratio -= 0.5 * momentum[i] * momentum[i]
        acceptance = _acceptance(log_ratio)
        if uniforms[iteration, 2] < acceptance:
            density = new_density
            for i in range(size):
                point[i], white[i], slope[i] = trial_point[i], trial[i], trial_slope[i]

        for i in range(size):
            path[iteration, i] = point[i]
        if target_acceptance > 0:
            step *= exp((acceptance - target_acceptance) * 2 / (iteration + 3) ** 0.7)
            step = step if step > MIN_STEP else MIN_STEP
    return step, gradients


@cache
def compile_sampler(log_density: Callable[..., float]) -> tuple[Any, Any]:
    """Return the compiled density with its gradient, and `advance` compiled around it."""
    density = log_density if hasattr(log_density, "py_func") else kernel(log_density)
    if len(inspect.signature(log_density).parameters) == 2:
        density = kernel_around(density, density_with_differences)
    return density, kernel_around(kernel_around(density, white_density), advance)
