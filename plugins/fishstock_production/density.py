"""The log posterior and its gradient, compiled (Winker, Carvalho & Kapur 2018).

    S(P)   = r/(m - 1) × P × (1 - P^(m - 1))
    P[1]   ~ LN(ψ, σ)
    P[t]   ~ LN(max(P[t-1] + S(P[t-1]) - x[t-1]/k, 0.001), σ)
    I[t,i] ~ LN(q k P[t], sqrt(SE[t,i]² + f² + τ²))

Each part returns its share of the log density, and adds its share of the gradient to `slope`.
"""

from math import exp, inf, log

from fishstock import Floats
from fishstock.schaefer.noise import inlined, kernel
from fishstock_production.target import (
    LOWEST_MEDIAN,
    MORE_TAU,
    SHAPE,
    SIGMA,
    START,
    TAU,
    Indices,
    K,
    ProductionDensityData,
    R,
)

QUIET_SD = 0.01  # the process error before the first index year, where it is switched off
LIMIT_PRECISION = 1000.0
TAU_PRIOR = (0.001, 0.001)  # the shape and rate of 1/τ²
NEAR_FOX = 1e-6  # m is kept this far from 1, where S is 0/0


@inlined
def _beyond(value: float, low: float, high: float) -> float:
    return value - high if value > high else value - low if value < low else 0.0


@inlined
def _sd_prior(log_sd: float, gamma: tuple[float, float], limit: float) -> tuple[float, float]:
    """A gamma prior of the precision and a soft limit on the sd, with their derivative."""
    scaled, over = gamma[1] * exp(-2 * log_sd), _beyond(log_sd, -inf, limit)
    density = -2 * gamma[0] * log_sd - scaled - 0.5 * LIMIT_PRECISION * over * over
    return density, 2 * (scaled - gamma[0]) - LIMIT_PRECISION * over


@kernel
def _priors(target: ProductionDensityData, x: Floats, slope: Floats) -> float:
    """Of the parameters and the catch errors."""
    priors, total = target.priors, 0.0
    for i in range(target.first_p):
        if i == SIGMA and target.process_sd == 0:
            density, by_x = _sd_prior(x[i], target.process_prior, target.sd_limits[0])
        elif (i == TAU and target.fits_tau) or i >= MORE_TAU:
            density, by_x = _sd_prior(x[i], TAU_PRIOR, target.sd_limits[1])
        elif i == START and target.beta_start:
            a, b, psi = priors[i, 0], priors[i, 1], 1 / (1 + exp(-x[i]))
            density, by_x = (a + b) * log(psi) - b * x[i], a - (a + b) * psi
        else:
            z = (x[i] - priors[i, 0]) / priors[i, 1]
            density, by_x = -0.5 * z * z, -z / priors[i, 1]
        total += density
        slope[i] += by_x
    for i in range(target.first_p + target.by_year.shape[1], len(x)):
        total -= 0.5 * x[i] * x[i]
        slope[i] -= x[i]
    outside = _beyond(x[K], target.k_limits[0], target.k_limits[1])
    slope[K] -= LIMIT_PRECISION * outside
    return total - 0.5 * LIMIT_PRECISION * outside * outside


@kernel
def _process(target: ProductionDensityData, x: Floats, slope: Floats) -> float:
    """Of each year's P given the last, with its soft limits and the status prior."""
    by_year, first_p, n = target.by_year, target.first_p, target.by_year.shape[1]
    r, per_k, m = exp(x[R]), exp(-x[K]), target.shape or exp(x[SHAPE])
    power = m - 1 if abs(m - 1) > NEAR_FOX else NEAR_FOX
    log_sd = log(target.process_sd) if target.process_sd else x[SIGMA]
    precision, per_power = exp(-2 * log_sd), 1 / power
    total = squares = r_pull = k_pull = m_pull = 0.0

    # The median of this year's P, and its derivatives by last year's coordinates.
    log_median, by_p, by_r, by_k, by_m, by_error = x[START], 1.0, 0.0, 0.0, 0.0, 0.0
    if target.beta_start:
        log_median = -log(1 + exp(-x[START]))
        by_p = 1 - exp(log_median)
    for t in range(n):
        at = first_p + t
        log_p = x[at]
        error, outside = log_p - log_median, _beyond(log_p, target.p_limits[0], target.p_limits[1])
        if t < target.first_noisy:
            pull = error / QUIET_SD**2
            total -= 0.5 * error * pull
        else:
            pull = error * precision
            squares += error * error
        total -= 0.5 * LIMIT_PRECISION * outside * outside
        slope[at] -= pull + LIMIT_PRECISION * outside
        slope[at - 1 if t else START] += pull * by_p
        r_pull, k_pull, m_pull = r_pull + pull * by_r, k_pull + pull * by_k, m_pull + pull * by_m

        removed, spread = by_year[0, t] * per_k, 0.0
        if target.catch_error:
            slope[at + n - 1] += pull * by_error
            spread = -by_year[1, t] if target.under_reported and x[at + n] < 0 else by_year[1, t]
            removed *= exp(spread * x[at + n])
        p = exp(log_p)
        crowding = p if power == 1 else exp(power * log_p)
        reduced = p < target.recruitment_limit
        rp = r * p * (p / target.recruitment_limit if reduced else 1.0)
        surplus = rp * (1 - crowding) * per_power
        median = p + surplus - removed
        if median > LOWEST_MEDIAN:
            log_median, inverse = log(median), 1 / median
            by_p = (p + (2 * surplus if reduced else surplus) - rp * crowding) * inverse
            by_r, by_k = surplus * inverse, removed * inverse
            by_m, by_error = -(surplus + rp * crowding * log_p) * inverse, -by_k * spread
        else:
            log_median, by_p, by_r, by_k, by_m, by_error = log(LOWEST_MEDIAN), 0, 0, 0, 0, 0

        if t == target.status[2]:
            centre, weight, _, kind = target.status
            log_bmsy = -log(1 + power) * per_power
            if kind == 2:  # F/Fmsy
                error = log(removed * m / r) - log_p - centre
                pull = weight * error
                slope[at] += pull
                r_pull, k_pull, m_pull = r_pull + pull, k_pull + pull, m_pull - pull * power / m
                if target.catch_error:
                    slope[at + n] -= pull * spread
            else:
                error = log_p - kind * log_bmsy - centre
                slope[at] -= weight * error
                m_pull -= kind * weight * error * (log_bmsy + 1 / (1 + power))
            total -= 0.5 * weight * error * error

    slope[R] += r_pull
    slope[K] += k_pull
    if not target.shape:
        slope[SHAPE] += m_pull * per_power * m
    if not target.process_sd:
        slope[SIGMA] += squares * precision - (n - target.first_noisy)
    return total - 0.5 * squares * precision - (n - target.first_noisy) * log_sd


@kernel
def _observations(indices: Indices, fits_tau: bool, x: Floats, slope: Floats) -> float:
    """Of the indices, with each q integrated out over its uniform prior.

    With y = ln I - ln P and precisions w, ln(q k) is normal, with the precision W = Σw and the mean
    μ = (Σ w y + 1)/W. The integral is sqrt(Πw / W) exp(μ - Σ w (y - μ)²/2) / k.
    """
    spans, groups, place, values = indices
    total, product = 0.0, 1.0  # a product of precisions saves a logarithm for each
    for group in range(len(groups)):
        weights, weighted = 0.0, 1.0
        for i in range(groups[group, 0], groups[group, 1]):
            extra = exp(2 * x[spans[i, 2]]) if fits_tau else 0.0
            for j in range(spans[i, 0], spans[i, 1]):
                w = values[2, j] = 1 / (values[1, j] + extra)
                weights += w
                weighted += w * (values[0, j] - x[place[j]])
                product *= w
                if not 1e-200 < product < 1e200:
                    total, product = total + 0.5 * log(product), 1.0
        variance = 1 / weights
        mean, squares = weighted * variance, 0.0
        for i in range(groups[group, 0], groups[group, 1]):
            by_variance = 0.0
            for j in range(spans[i, 0], spans[i, 1]):
                w, error = values[2, j], values[0, j] - x[place[j]] - mean
                slope[place[j]] += w * error
                squares += w * error * error
                by_variance += w * (w * (error * error + variance) - 1)
            if fits_tau:
                first = spans[i, 0]
                slope[spans[i, 2]] += by_variance * (1 / values[2, first] - values[1, first])
        product *= variance
        total += mean - x[K] - 0.5 * squares
        slope[K] -= 1
    return total + 0.5 * log(product)


@kernel
def log_posterior(target: ProductionDensityData, x: Floats, slope: Floats) -> float:
    """The log density of a point, up to a constant. Its gradient goes into `slope`."""
    for i in range(len(slope)):
        slope[i] = 0.0
    total = _priors(target, x, slope) + _process(target, x, slope)
    return total + _observations(target.indices, target.fits_tau, x, slope)
