"""LBSPR's population per recruit, its objective, and the search for the objective's minimum."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from fishstock import Floats
from fishstock.schaefer.noise import kernel

compiled = partial(kernel, fused=False)

LN_19 = math.log(19)
EPSILON = 1e-6  # added to every share in the likelihood
PENALTY_A, PENALTY_B = 5.0, 0.01  # of the beta density that keeps SL50 under Linf
PENALTY_SCALE = math.gamma(PENALTY_A + PENALTY_B) / math.gamma(PENALTY_A) / math.gamma(PENALTY_B)
MOST_STEPS = 600


class Classes(NamedTuple):
    """Length classes i, and groups g that each have their own Linf.

    Attributes:
        fished_at: The length whose selection gives the class its fishing mortality.
        mu: Natural mortality over K.
        recruits: Each group's share.
        log_step: ln((Linf_g − hi_i) / (Linf_g − lo_i)), by group and class; −∞ from Linf_g on.
    """

    linf: float
    m_k: float
    midpoint: Floats
    fished_at: Floats
    mu: Floats
    recruits: Floats
    log_step: Floats


@compiled
def selection(length: Floats, sl50: float, sl95: float) -> Floats:
    share = np.empty(len(length))
    for i in range(len(length)):
        share[i] = 1 / (1 + math.exp(-LN_19 * (length[i] - sl50) / (sl95 - sl50)))
    return share


@compiled
def standing(classes: Classes, sl50: float, sl95: float, f_m: float) -> Floats:
    """D = (N_i − N_{i+1}) / ζ_i by group and class, where N_{i+1} = N_i exp(ζ_i log_step)."""
    retained, fish = selection(classes.fished_at, sl50, sl95), np.zeros(classes.log_step.shape)
    for g in range(len(classes.recruits)):
        alive = classes.recruits[g]
        for i in range(len(retained)):
            zeta = max(classes.mu[i] + f_m * classes.m_k * retained[i], 1e-300)
            loss = zeta * classes.log_step[g, i]
            dying = alive * (1 - math.exp(loss) if loss < -1e-3 else -math.expm1(loss))  # for speed
            fish[g, i] = dying / zeta
            if classes.log_step[g, i] == -math.inf:
                break
            alive -= dying
    return fish


@compiled
def composition(classes: Classes, sl50: float, sl95: float, f_m: float) -> Floats:
    """Each class's share of the catch."""
    fish, share = standing(classes, sl50, sl95, f_m), selection(classes.midpoint, sl50, sl95)
    total = 0.0
    for i in range(len(share)):
        in_class = 0.0
        for g in range(len(fish)):
            in_class += fish[g, i]
        share[i] *= in_class
        total += share[i]
    for i in range(len(share)):
        share[i] /= total
    return share


@compiled
def objective(theta: Floats, classes: Classes, count: Floats, penalised: bool) -> float:
    """Λ (1 + P), at θ = (ln(SL50 / Linf), ln((SL95 − SL50) / Linf), ln(F/M))."""
    r = math.exp(theta[0])
    sl50, sl95 = r * classes.linf, (r + math.exp(theta[1])) * classes.linf
    share, fish, misfit = composition(classes, sl50, sl95, math.exp(theta[2])), 0.0, 0.0
    for i in range(len(count)):
        fish += count[i]
    for i in range(len(count)):
        if count[i] > 0:
            misfit -= count[i] * math.log((share[i] + EPSILON) / (count[i] / fish + EPSILON))
    if penalised:
        density = PENALTY_SCALE * r ** (PENALTY_A - 1) * abs(1 - r) ** (PENALTY_B - 1)
        misfit *= 1 + (density if r < 1 else r)
    return misfit if math.isfinite(misfit) else math.inf


@compiled
def _move(points: Floats, worst: int, reach: float, to: Floats) -> None:
    """From the centre of the other corners, go `reach` times the way to the worst."""
    for j in range(3):
        others = points[0, j] + points[1, j] + points[2, j] + points[3, j] - points[worst, j]
        to[j] = others / 3 + reach * (points[worst, j] - others / 3)


@compiled
def minimise(
    start: Floats, classes: Classes, count: Floats, penalised: bool, tolerance: float
) -> tuple[Floats, float]:
    """Nelder and Mead's (1965) search, until the corners' values agree within `tolerance`.

    SciPy's own search takes ten times as long as the objective that it would call.
    """
    points, values, trial, second = np.empty((4, 3)), np.empty(4), np.empty(3), np.empty(3)
    for corner in range(4):
        for j in range(3):
            points[corner, j] = start[j] + 0.15 * (corner == j + 1)
        values[corner] = objective(points[corner], classes, count, penalised)
    best = 0
    for _ in range(MOST_STEPS):
        worst = 0
        for corner in range(4):
            best = corner if values[corner] < values[best] else best
            worst = corner if values[corner] > values[worst] else worst
        if not values[worst] - values[best] > tolerance * (1 + abs(values[best])):
            break
        _move(points, worst, -1.0, trial)
        value, beaten = objective(trial, classes, count, penalised), 0
        for corner in range(4):
            beaten += value < values[corner]
        if beaten == 4 or beaten < 2:  # expand, or contract on the better side
            _move(points, worst, -2.0 if beaten == 4 else -0.5 if beaten else 0.5, second)
            again = objective(second, classes, count, penalised)
            if again < value:
                trial, second, value = second, trial, again
        if value < values[worst]:
            values[worst] = value
            for j in range(3):
                points[worst, j] = trial[j]
            continue
        for corner in range(4):  # shrink towards the best
            for j in range(3):
                points[corner, j] = (points[corner, j] + points[best, j]) / 2
            values[corner] = objective(points[corner], classes, count, penalised)
    return points[best], values[best]
