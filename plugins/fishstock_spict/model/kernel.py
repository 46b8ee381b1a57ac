"""The joint objective J of the states, and the derivatives that the Laplace approximation needs.

The states are u = (f[0], b[0], f[1], b[1], ...), with f = ln F and b = ln B. Every term of J is
minus the log of a normal density, ln s + ln(2π)/2 + e²/(2v), with a residual e and v = s². So its
Hessian is (∇e ∇eᵀ + e ∇²e)/v.

A symmetric band matrix is kept by column: `band[j, i - j]` is the entry in row i ≥ j. `process`
holds ln r, ln K, n - 1, ln σb and ln σf. A row of `spans` gives the states that a term observes:
the first, how many, and the stride. A stride of 1 takes f + b at each point, as a catch does.
"""

from math import exp, expm1, log, pi

import numpy as np

from fishstock import Floats
from fishstock.schaefer.noise import kernel

STEPS_PER_YEAR = 16  # the package's default
STEP = 1 / STEPS_PER_YEAR
HALF_LOG_2PI = log(2 * pi) / 2
LOG_R, LOG_K, BEND, LOG_SDB, LOG_SDF = range(5)
NEAR_FOX = 1e-4  # under this, a series replaces the formulas that are 0/0 at n = 1


@kernel
def _growth(r: float, bend: float, x: float) -> tuple[float, float, float]:
    """Return g, minus its derivative by b, and its derivative by n. Here x = ln(B/K)."""
    z = bend * x
    grown = expm1(z)
    if abs(z) < NEAR_FOX:
        ratio, slope = 1 + z / 2 + z * z / 6, 0.5 + z / 3 + z * z / 8
    else:
        ratio = grown / z
        slope = (1 + grown - ratio) / z
    return -r * x * ratio, r * (1 + grown), -r * x * x * slope


@kernel
def _log_sum(u: Floats, first: int, count: int, stride: int, shares: Floats) -> float:
    """Return the log of a term's sum over its points, and fill in each state's share of it."""
    if count == 1:
        shares[0] = 1.0
        return u[first]
    total = 0.0
    if stride == 1:
        for a in range(0, count, 2):
            shares[a] = shares[a + 1] = exp(u[first + a] + u[first + a + 1])
            total += shares[a]
    else:
        for a in range(count):
            shares[a] = exp(u[first + 2 * a])
            total += shares[a]
    for a in range(count):
        shares[a] /= total
    return np.log(total)


@kernel
def joint(
    u: Floats,
    process: Floats,
    f_changes: Floats,
    spans: np.ndarray,
    observed: Floats,
    log_sd: Floats,
    curvature: float,
    gradient: Floats,
    band: Floats,
) -> float:
    """Return J without the priors of the parameters, and fill in its gradient and Hessian in u.

    `f_changes` is the mean of each step of ln F. `curvature` multiplies the terms e ∇²e: 1 gives
    the exact Hessian, and 0 that of Gauss and Newton, which is always positive definite.
    """
    gradient[:] = 0.0
    band[:] = 0.0
    r, bend = exp(process[LOG_R]), process[BEND]
    vb, vf = exp(2 * process[LOG_SDB]) * STEP, exp(2 * process[LOG_SDF]) * STEP
    wb, wf, total = 1 / vb, 1 / vf, 0.0
    for f in range(0, len(u) - 2, 2):
        b = f + 1
        g, fall, _ = _growth(r, bend, u[b] - process[LOG_K])
        e_f, e_b = STEP * exp(u[f]), STEP * fall - 1
        e = u[b + 2] - u[b] - STEP * g + e_f + vb / 2
        walk = u[f + 2] - u[f] - f_changes[f // 2]
        total += (e * e * wb + walk * walk * wf) / 2
        gradient[f] += e * e_f * wb - walk * wf
        gradient[b] += e * e_b * wb
        gradient[f + 2] += walk * wf
        gradient[b + 2] += e * wb
        band[f, 0] += (e_f + curvature * e) * e_f * wb + wf
        band[f, 1] += e_f * e_b * wb
        band[f, 2] -= wf
        band[f, 3] += e_f * wb
        band[b, 0] += (e_b * e_b + curvature * e * STEP * bend * fall) * wb
        band[b, 2] += e_b * wb
        band[f + 2, 0] += wf
        band[b + 2, 0] += wb
    total += (len(u) // 2 - 1) * ((np.log(vb) + np.log(vf)) / 2 + 2 * HALF_LOG_2PI)

    p = np.empty(band.shape[1])
    for term in range(len(spans)):
        first, count, stride = spans[term, 0], spans[term, 1], spans[term, 2]
        e, w = observed[term] - _log_sum(u, first, count, stride, p), exp(-2 * log_sd[term])
        total += log_sd[term] + HALF_LOG_2PI + e * e * w / 2
        for a in range(count):
            at, weighted = first + a * stride, p[a] * w
            gradient[at] -= e * weighted
            outer = (1 + curvature * e) * weighted
            for other in range(a, count):
                band[at, (other - a) * stride] += outer * p[other]
            band[at, 0] -= curvature * e * weighted
            if stride == 1 and a % 2 == 0:
                band[at, 1] -= curvature * e * weighted
    return total


@kernel
def inverse_band(factor: Floats, reach: np.ndarray) -> Floats:
    """Return the band of S = H⁻¹ from H's Cholesky factor (Takahashi, Fagan & Chen 1973).

    Column j is filled for `reach[j]` places under the diagonal, which is as far as H has entries.
    """
    inverse = np.zeros(factor.shape)
    for j in range(len(factor) - 1, -1, -1):
        scale, width = 1 / factor[j, 0], reach[j]
        for k in range(1, width + 1):
            own = factor[j, k]
            total = inverse[j + k, 0] * own
            for i in range(k + 1, width + 1):
                total += inverse[j + k, i - k] * factor[j, i]
                inverse[j, i] += inverse[j + k, i - k] * own
            inverse[j, k] = -(inverse[j, k] + total) * scale
        diagonal = scale
        for k in range(1, width + 1):
            diagonal -= factor[j, k] * inverse[j, k]
        inverse[j, 0] = diagonal * scale
    return inverse


@kernel
def process_derivatives(
    u: Floats, process: Floats, f_changes: Floats, s: Floats
) -> tuple[Floats, Floats, Floats]:
    """Differentiate the process terms, with Q = tr(S H)/2 and the band `s` of S held fixed.

    Returns:
        ∂(J + Q)/∂process, ∂Q/∂u, and ∂²J/∂u∂process with a row for each state.
    """
    direct, by_state, cross = np.zeros(5), np.zeros(len(u)), np.zeros((len(u), 5))
    r, bend = exp(process[LOG_R]), process[BEND]
    vb, vf = exp(2 * process[LOG_SDB]) * STEP, exp(2 * process[LOG_SDF]) * STEP
    wb, wf = 1 / vb, 1 / vf
    for f in range(0, len(u) - 2, 2):
        b, x = f + 1, u[f + 1] - process[LOG_K]
        g, fall, g_n = _growth(r, bend, x)
        e_f, slope = STEP * exp(u[f]), STEP * fall
        e_b, e_bb = slope - 1, bend * slope
        e = u[b + 2] - u[b] - STEP * g + e_f + vb / 2
        # S ∇e at f and at b, then ∇eᵀ S ∇e and tr(S ∇²e).
        at_f = s[f, 0] * e_f + s[f, 1] * e_b + s[f, 3]
        at_b = s[f, 1] * e_f + s[b, 0] * e_b + s[b, 2]
        spread = e_f * (at_f + s[f, 3]) + e_b * (at_b + s[b, 2]) + s[b + 2, 0]
        trace = s[f, 0] * e_f + s[b, 0] * e_bb
        by_state[f] += (2 * at_f + trace + e * s[f, 0]) * e_f * wb / 2
        by_state[b] += (2 * at_b * e_bb + e_b * trace + e * s[b, 0] * bend * e_bb) * wb / 2
        by_state[b + 2] += trace * wb / 2
        # The derivatives of e, e_b and e_bb by ln r, ln K, n and ln σb.
        of_e = (-STEP * g, -slope, -STEP * g_n, vb)
        of_e_b = (slope, -e_bb, x * slope, 0.0)
        of_e_bb = (e_bb, -bend * e_bb, slope + x * e_bb, 0.0)
        for y in range(4):
            direct[y] += (
                (e + trace / 2) * of_e[y] + at_b * of_e_b[y] + e * s[b, 0] * of_e_bb[y] / 2
            ) * wb
            moved = of_e[y] - 2 * e if y == LOG_SDB else of_e[y]
            cross[f, y] += moved * e_f * wb
            cross[b, y] += (moved * e_b + e * of_e_b[y]) * wb
            cross[b + 2, y] += moved * wb
        direct[LOG_SDB] += 1 - (e * e + spread + e * trace) * wb

        walk = u[f + 2] - u[f] - f_changes[f // 2]
        direct[LOG_SDF] += 1 - (walk * walk + s[f, 0] - 2 * s[f, 2] + s[f + 2, 0]) * wf
        cross[f, LOG_SDF] += 2 * walk * wf
        cross[f + 2, LOG_SDF] -= 2 * walk * wf
    return direct, by_state, cross


@kernel
def add_term_derivatives(
    u: Floats,
    spans: np.ndarray,
    observed: Floats,
    log_sd: Floats,
    s: Floats,
    of_observed: Floats,
    of_log_sd: Floats,
    direct: Floats,
    by_state: Floats,
    cross: Floats,
) -> None:
    """Add the observed terms' part to the three results of `process_derivatives`.

    `of_observed` and `of_log_sd` hold each term's derivatives by the variables of `direct`.
    """
    p, mixed, own = np.empty(s.shape[1]), np.empty(s.shape[1]), np.empty(s.shape[1])
    for term in range(len(spans)):
        first, count, stride = spans[term, 0], spans[term, 1], spans[term, 2]
        e, w = observed[term] - _log_sum(u, first, count, stride, p), exp(-2 * log_sd[term])
        # Each state's covariance with the log of the sum (`mixed`), and with its point (`own`).
        for a in range(count):
            own[a], mixed[a] = s[first + a * stride, 0], 0.0
        for a in range(count):
            at = first + a * stride
            total = s[at, 0] * p[a]
            for other in range(a + 1, count):
                total += s[at, (other - a) * stride] * p[other]
                mixed[other] += s[at, (other - a) * stride] * p[a]
            mixed[a] += total
        spread = trace = 0.0
        for a in range(count):
            spread += p[a] * mixed[a]
        if stride == 1:
            for a in range(0, count, 2):
                mixed[a] = mixed[a + 1] = mixed[a] + mixed[a + 1]
                own[a] = own[a + 1] = own[a] + own[a + 1] + 2 * s[first + a, 1]
        for a in range(0, count, 2 if stride == 1 else 1):
            trace += p[a] * own[a]
        for a in range(count):
            change = trace - spread + 2 * (1 + e) * (mixed[a] - spread) - e * (own[a] - trace)
            by_state[first + a * stride] += p[a] * change * w / 2
        for y in range(len(direct)):
            moved, widened = of_observed[term, y], of_log_sd[term, y]
            if moved or widened:
                direct[y] += moved * (e + (spread - trace) / 2) * w
                direct[y] += widened * (1 - (e * e + (1 + e) * spread - e * trace) * w)
                for a in range(count):
                    cross[first + a * stride, y] += (2 * e * widened - moved) * p[a] * w
