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
SPR_TOLERANCE = 1e-5  # as a share of the target


class ClassGrid(NamedTuple):
    """Length classes i, and growth groups g that each have their own Linf.

    Attributes:
        fished_at: The length whose selection gives the class its fishing mortality.
        mu: Natural mortality over K.
        recruits: Each group's share of the recruits.
        log_step: ln((Linf_g − hi_i) / (Linf_g − lo_i)), by class and group; −∞ from Linf_g on.
        ones: The weight, by class and group, that counts the fish.
    """

    linf: float
    m_k: float
    midpoint: Floats
    fished_at: Floats
    mu: Floats
    recruits: Floats
    log_step: Floats
    ones: Floats


@compiled
def standing_stock(
    classes: ClassGrid, sl50: float, sl95: float, f_m: float, weight: Floats
) -> Floats:
    """Return Σ_g weight D by class, where D is the number of fish per recruit, times K.

    D = (N_i − N_{i+1}) / ζ_i        N_{i+1} = N_i exp(ζ_i log_step)
    """
    fish, alive = np.empty(len(classes.mu)), np.empty(len(classes.recruits))
    for g in range(len(alive)):
        alive[g] = classes.recruits[g]
    for i in range(len(fish)):
        retained = 1 / (1 + math.exp(-LN_19 * (classes.fished_at[i] - sl50) / (sl95 - sl50)))
        zeta, total = max(classes.mu[i] + f_m * classes.m_k * retained, 1e-300), 0.0
        for g in range(len(alive)):
            if alive[g] > 0:
                loss = zeta * classes.log_step[i, g]
                dying = alive[g] * (1 - math.exp(loss) if loss < -1e-3 else -math.expm1(loss))
                total += weight[i, g] * dying
                alive[g] -= dying
        fish[i] = total / zeta
    return fish


@compiled
def solve_target_spr(
    classes: ClassGrid, eggs: Floats, target: float, one: Floats, other: Floats
) -> float:
    """Return the share of the way from one fishery to the other where SPR is the target, or NaN.

    This is the Illinois rule of false position, on 1 / SPR, which is nearly straight in F/M.
    """
    near, far, miss_near, miss_far, at = 0.0, 0.0, 0.0, 0.0, 0.0
    for step in range(MOST_STEPS):
        sl50, sl95 = one[0] + at * (other[0] - one[0]), one[1] + at * (other[1] - one[1])
        spr = 1e-9
        for part in standing_stock(classes, sl50, sl95, one[2] + at * (other[2] - one[2]), eggs):
            spr += part
        miss = target / spr - 1
        if abs(miss) < SPR_TOLERANCE:
            return at
        if step == 0:
            miss_far, at = miss, 1.0
            continue
        if miss * miss_far < 0:
            near, miss_near = far, miss_far
        elif step == 1:
            break
        else:
            miss_near /= 2
        far, miss_far = at, miss
        at = far - miss_far * (far - near) / (miss_far - miss_near)
    return math.nan


@compiled
def objective(theta: Floats, classes: ClassGrid, count: Floats, penalised: bool) -> float:
    """Return the misfit Λ (1 + P) at θ = (ln(SL50 / Linf), ln((SL95 − SL50) / Linf), ln(F/M))."""
    r = math.exp(theta[0])
    sl50, sl95 = r * classes.linf, (r + math.exp(theta[1])) * classes.linf
    share = standing_stock(classes, sl50, sl95, math.exp(theta[2]), classes.ones)
    fish, total, misfit = 0.0, 0.0, 0.0
    for i in range(len(count)):
        share[i] /= 1 + math.exp(-LN_19 * (classes.midpoint[i] - sl50) / (sl95 - sl50))
        total += share[i]
        fish += count[i]
    for i in range(len(count)):
        if count[i] > 0:
            ratio = (share[i] / total + EPSILON) / (count[i] / fish + EPSILON)
            misfit -= count[i] * math.log(ratio)
    if penalised:
        density = PENALTY_SCALE * r ** (PENALTY_A - 1) * abs(1 - r) ** (PENALTY_B - 1)
        misfit *= 1 + (density if r < 1 else r)
    return misfit if math.isfinite(misfit) else math.inf


@compiled
def minimise(
    start: Floats, classes: ClassGrid, count: Floats, penalised: bool, tolerance: float
) -> tuple[Floats, float]:
    """Run Nelder and Mead's (1965) search until the corners' values agree within `tolerance`.

    SciPy's own search takes ten times as long as the objective that it would call.
    """
    points, values = np.empty((4, 3)), np.empty(4)
    centre, trial, second = np.empty(3), np.empty(3), np.empty(3)
    for corner in range(4):
        for j in range(3):
            points[corner, j] = start[j] + 0.15 if corner == j + 1 else start[j]
        values[corner] = objective(points[corner], classes, count, penalised)
    best = 0
    for _ in range(MOST_STEPS):
        worst = 0
        for corner in range(4):
            best = corner if values[corner] < values[best] else best
            worst = corner if values[corner] > values[worst] else worst
        if not values[worst] - values[best] > tolerance * (1 + abs(values[best])):
            break
        for j in range(3):  # reflect the worst corner in the centre of the others
            total = points[0, j] + points[1, j] + points[2, j] + points[3, j]
            centre[j] = (total - points[worst, j]) / 3
            trial[j] = 2 * centre[j] - points[worst, j]
        value, beaten = objective(trial, classes, count, penalised), 0
        for corner in range(4):
            beaten += value < values[corner]
        if beaten == 4 or beaten < 2:  # expand, or contract on the better side
            reach = -2.0 if beaten == 4 else -0.5 if beaten else 0.5
            for j in range(3):
                second[j] = centre[j] + reach * (points[worst, j] - centre[j])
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
