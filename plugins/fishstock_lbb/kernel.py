"""LBB's posterior density for one year, with its gradient.

    S_j = selection            ζ_j = M/K + (F/K) S_j
    N_j = N_{j−1} r_j          r_j = ((Linf − L_j) / (Linf − L_{j−1}))^ζ_j
    q_j = S_j N_{j−1} h_j      h_j = (1 − π) r_j + π (1 − r_j) / ζ_j

The shares y_j are Dirichlet with a_j = 10,000 q_j / Σq. The first row is not fitted.
"""

import math
from typing import NamedTuple

import numpy as np

from fishstock import Floats
from fishstock.schaefer.noise import kernel
from fishstock_lbb.model.priors import LOG_F_K_SD

WEIGHT = 10_000.0  # the Dirichlet's, whatever the number of fish
LOG_GAMMA_WEIGHT, HALF_LOG_2PI = math.lgamma(WEIGHT), math.log(2 * math.pi) / 2
LINF, M_K, CENTRE, SHAPE, F_K, PILE = range(6)


class LbbModel(NamedTuple):
    """One year's data and priors. `mean` and `sd` are the priors of the first four parameters.

    The prior of π is uniform from `least_pile` to `most_pile`.
    """

    length: Floats
    log_share: Floats
    mean: Floats
    sd: Floats
    f_k: float
    least_pile: float
    most_pile: float
    gill_net: bool


@kernel
def _log_gamma(a: float) -> tuple[float, float]:
    """Return ln Γ(a) and its slope by Stirling's series, which gives both for one logarithm."""
    product, shift = 1.0, 0.0
    while a < 7:
        product, shift, a = product * a, shift + 1 / a, a + 1
    log, t = math.log(a), 1 / a
    u = t * t
    value = (
        (a - 0.5) * log
        - a
        + HALF_LOG_2PI
        + t * (1 / 12 - u * (1 / 360 - u * (1 / 1260 - u / 1680)))
    )
    slope = log - t / 2 - u * (1 / 12 - u * (1 / 120 - u / 252))
    return (value - math.log(product) if shift else value), slope - shift


@kernel
def expected_catch(model: LbbModel, p: Floats) -> Floats:
    """Return, for each fitted row, the slopes of ln q in the six parameters `p`, and then q."""
    length, linf, f_k, pile = model.length, p[LINF], p[F_K], p[PILE]
    rows, alive = np.empty((len(length) - 1, 7)), 1.0
    n_linf = n_m_k = n_centre = n_shape = n_f_k = 0.0  # the slopes of ln N
    for j in range(1, len(length)):
        if model.gill_net:
            z = (length[j] - p[CENTRE]) / p[SHAPE]
            s = math.exp(-z * z / 2)
            s_linf, s_centre, s_shape = 0.0, z / p[SHAPE], z * z / p[SHAPE]  # of ln S
        else:
            z = ((length[j - 1] + length[j]) / 2 - p[CENTRE]) / linf
            s = 1 / (1 + math.exp(-p[SHAPE] * z))
            s_shape, s_centre = (1 - s) * z, -(1 - s) * p[SHAPE] / linf
            s_linf = s_centre * z
        zeta, left, before = p[M_K] + f_k * s, linf - length[j], linf - length[j - 1]
        step, step_linf = math.log(left / before), (before - left) / (left * before)
        r = math.exp(zeta * step)
        dying = (1 - r) / zeta
        h = (1 - pile) * r + pile * dying
        h_zeta = ((1 - pile) * r * step - pile * (r * step + dying) / zeta) / h  # of ln h
        h_step, through_s = r * ((1 - pile) * zeta - pile) / h, f_k * s
        row, gain = j - 1, 1 + h_zeta * through_s
        rows[row, LINF] = n_linf + gain * s_linf + h_step * step_linf
        rows[row, M_K] = n_m_k + h_zeta
        rows[row, CENTRE] = n_centre + gain * s_centre
        rows[row, SHAPE] = n_shape + gain * s_shape
        rows[row, F_K] = n_f_k + h_zeta * s
        rows[row, PILE] = (dying - r) / h
        rows[row, 6] = s * alive * h
        alive *= r
        n_linf += zeta * step_linf + step * through_s * s_linf
        n_m_k += step
        n_centre += step * through_s * s_centre
        n_shape += step * through_s * s_shape
        n_f_k += step * s
    return rows


@kernel
def log_likelihood(model: LbbModel, p: Floats, slope: Floats) -> float:
    """Return ln Γ(10,000) − Σ ln Γ(a_j) + Σ (a_j − 1) ln y_j, and put its gradient in `slope`."""
    rows, total, value, mean_pull = expected_catch(model, p), 0.0, LOG_GAMMA_WEIGHT, 0.0
    for j in range(len(rows)):
        total += rows[j, 6]
    pulls = np.empty(len(rows))
    for j in range(len(rows)):
        a = rows[j, 6] = WEIGHT * rows[j, 6] / total
        if not a > 0:
            return -math.inf
        log_gamma, digamma = _log_gamma(a)
        value += (a - 1) * model.log_share[j + 1] - log_gamma
        pulls[j] = a * (model.log_share[j + 1] - digamma)
        mean_pull += pulls[j] / WEIGHT
    for i in range(6):
        slope[i] = 0.0
    for j in range(len(rows)):
        for i in range(6):
            slope[i] += (pulls[j] - mean_pull * rows[j, 6]) * rows[j, i]
    return value


@kernel
def _inverse_logit(x: float) -> tuple[float, float]:
    """Return a share from its logit, and the Jacobian."""
    share = 1 / (1 + math.exp(-x))
    return share, share * (1 - share)


@kernel
def log_density(model: LbbModel, x: Floats, slope: Floats) -> float:
    """Return the log posterior at the coordinates of `posterior.parameters`, and fill `slope`."""
    p, gap = np.empty(6), math.exp(x[LINF])
    p[LINF] = model.length[-1] + gap
    for i in range(1, 4):
        p[i] = model.mean[i] + model.sd[i] * x[i]
    share, jacobian = _inverse_logit(x[PILE])
    span = model.most_pile - model.least_pile
    p[PILE] = model.least_pile + span * share
    if model.gill_net:
        part, spread = _inverse_logit(x[F_K])
        p[F_K], f_k_x = model.f_k * part, model.f_k * spread
        prior, prior_x = math.log(spread), 1 - 2 * part
    else:
        p[F_K] = f_k_x = model.f_k * math.exp(LOG_F_K_SD * x[F_K])
        f_k_x, prior, prior_x = LOG_F_K_SD * f_k_x, -(x[F_K] ** 2) / 2, -x[F_K]
    value = log_likelihood(model, p, slope) + prior + math.log(jacobian)
    z = (p[LINF] - model.mean[LINF]) / model.sd[LINF]
    value += x[LINF] - z * z / 2
    slope[LINF] = (slope[LINF] - z / model.sd[LINF]) * gap + 1
    for i in range(1, 4):
        value -= x[i] ** 2 / 2
        slope[i] = slope[i] * model.sd[i] - x[i]
    slope[F_K] = slope[F_K] * f_k_x + prior_x
    slope[PILE] = slope[PILE] * span * jacobian + 1 - 2 * share
    return value if math.isfinite(value) else -math.inf
