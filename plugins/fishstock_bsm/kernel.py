"""The moves of one chain, compiled: Hamiltonian trajectories (Neal 2011), and jumps in τ."""

from math import ceil, exp, inf, sqrt
from typing import NamedTuple

from fishstock import Floats
from fishstock.schaefer.noise import kernel
from fishstock_bsm.coordinates import WORK_ROWS, Frame, white_posterior, whiten
from fishstock_bsm.density import TAU, Target

MOST_LEAPS, LEAST_STEP = 64, 1e-4
SCRATCH_ROWS = WORK_ROWS + 6
UNIFORMS = 4  # for a turn: the step, the duration, and the acceptance of each move


class Atlas(NamedTuple):
    """The frame of the trajectories, and those of the draws with log τ under and over `cut`.

    Where a noisy index can be read as either process or observation error, the posterior has two
    modes, and few trajectories cross between them. A jump keeps the white coordinates and swaps
    `under` for `over`. With an infinite `cut` there are no jumps.
    """

    whole: Frame
    under: Frame
    over: Frame
    cut: float


@kernel
def _chance(gain: float) -> float:
    """Metropolis's rule, for a gain in log density that may be NaN."""
    return 1.0 if gain >= 0 else exp(gain) if gain < 0 else 0.0


@kernel
def advance(
    target: Target,
    atlas: Atlas,
    start: Floats,
    step: float,
    aim: float,
    momenta: Floats,
    uniforms: Floats,
    path: Floats,
    scratch: Floats,
) -> tuple[float, int]:
    """Move a chain from the open point `start`, by one turn for each row of `momenta`.

    Args:
        step: The leapfrog step. Each trajectory takes a random multiple of it, so that a chain can
            leave a tight corner, and lasts 0.2 to 0.4 of a unit normal's period.
        aim: The acceptance rate towards which the step is tuned, or 0 to leave it fixed.
        path: Takes the open coordinates and the state after each turn.

    Returns:
        The step, and the number of leapfrog steps taken.
    """
    size, gradients, frame = len(start), 0, atlas.whole
    work, point, state = scratch[:WORK_ROWS], scratch[-1], scratch[-2]
    white, slope, trial, trial_slope = scratch[-3], scratch[-4], scratch[-5], scratch[-6]
    for i in range(size):
        point[i] = start[i]
    density, jumped = 0.0, True
    for turn in range(len(momenta)):
        if turn > 0 and atlas.cut < inf:
            under = point[TAU] < atlas.cut
            here, there = (atlas.under, atlas.over) if under else (atlas.over, atlas.under)
            whiten(target, here, point, trial)
            gain = -white_posterior(target, here, trial, trial_slope, work)
            gain += white_posterior(target, there, trial, trial_slope, work)
            # Only a jump that crosses the cut can be undone by the next, as balance requires.
            jumped = (work[0, TAU] < atlas.cut) != under and uniforms[turn, 3] < _chance(gain)
            for i in range(size if jumped else 0):
                point[i] = work[0, i]
        if jumped:
            whiten(target, frame, point, white)
            density, jumped = white_posterior(target, frame, white, slope, work), False
            for i in range(size):
                state[i] = work[1, i]

        momentum = momenta[turn]
        leap = step * (0.2 + 1.1 * sqrt(uniforms[turn, 0]))
        leaps = ceil((1.2 + 1.4 * uniforms[turn, 1]) / leap)
        gain, new_density = -density, density
        for i in range(size):
            gain += 0.5 * momentum[i] ** 2
            trial[i] = white[i]
            momentum[i] += 0.5 * leap * slope[i]
        for left in range(leaps if leaps < MOST_LEAPS else MOST_LEAPS, 0, -1):
            for i in range(size):
                trial[i] += leap * momentum[i]
            new_density = white_posterior(target, frame, trial, trial_slope, work)
            gradients += 1
            kick = leap if left > 1 else 0.5 * leap
            for i in range(size):
                momentum[i] += kick * trial_slope[i]
            if not new_density > -inf:
                break
        gain += new_density
        for i in range(size):
            gain -= 0.5 * momentum[i] ** 2
        chance = _chance(gain)
        if uniforms[turn, 2] < chance:
            density = new_density
            for i in range(size):
                white[i], slope[i] = trial[i], trial_slope[i]
                point[i], state[i] = work[0, i], work[1, i]

        for i in range(size):
            path[0, turn, i], path[1, turn, i] = point[i], state[i]
        if aim > 0:
            step *= exp((chance - aim) * 2 / (turn + 3) ** 0.7)
            step = step if step > LEAST_STEP else LEAST_STEP
    return step, gradients
