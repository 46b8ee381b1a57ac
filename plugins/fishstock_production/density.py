"""Compute the log posterior and its gradient, in compiled code (Winker, Carvalho & Kapur 2018).

    S(P)   = r/(m - 1) × P × (1 - P^(m - 1))
    P[1]   ~ LN(ψ, σ)
    P[t]   ~ LN(max(P[t-1] + S(P[t-1]) - x[t-1]/k, 0.001), σ)
    I[t,i] ~ LN(q k P[t], sqrt(SE[t,i]² + f² + τ²))

P is biomass / k, S the surplus production, x the catch and I an index. Each part returns its share
of the log density, and adds its share of the gradient to `slope`. A name such as `by_r` is a
derivative with respect to that coordinate.
"""

from math import exp, inf, log

from fishstock import Floats
from fishstock.schaefer.noise import inlined, kernel
from fishstock_production.density_data import (
    LOWEST_MEDIAN,
    MORE_TAU,
    SHAPE,
    SIGMA,
    START,
    TAU,
    IndexArrays,
    K,
    ProductionDensityData,
    R,
)

SD_BEFORE_INDEX = 0.01  # the process error before the first index year, where it is switched off
LIMIT_PRECISION = 1000.0  # of the normal penalty beyond a soft limit
TAU_PRIOR = (0.001, 0.001)  # the shape and rate of 1/τ²
NEAR_FOX = 1e-6  # m is kept this far from 1, where S is 0/0


@inlined
def _excess(value: float, low: float, high: float) -> float:
    """Return how far a value is above `high` (positive) or below `low` (negative), or else 0."""
    return value - high if value > high else value - low if value < low else 0.0


@inlined
def _sd_prior(log_sd: float, gamma: tuple[float, float], limit: float) -> tuple[float, float]:
    """Return the log density of a gamma prior on 1/sd² with a soft limit, and its derivative."""
    scaled, over = gamma[1] * exp(-2 * log_sd), _excess(log_sd, -inf, limit)
    density = -2 * gamma[0] * log_sd - scaled - 0.5 * LIMIT_PRECISION * over * over
    return density, 2 * (scaled - gamma[0]) - LIMIT_PRECISION * over


@kernel
def _log_priors(data: ProductionDensityData, x: Floats, slope: Floats) -> float:
    """Return the log prior density of the parameters and the catch errors."""
    priors, total = data.priors, 0.0
    for i in range(data.first_p):
        if i == SIGMA and data.process_sd == 0:
            density, by_x = _sd_prior(x[i], data.process_prior, data.sd_limits[0])
        elif (i == TAU and data.fits_tau) or i >= MORE_TAU:
            density, by_x = _sd_prior(x[i], TAU_PRIOR, data.sd_limits[1])
        elif i == START and data.beta_start:
            a, b, psi = priors[i, 0], priors[i, 1], 1 / (1 + exp(-x[i]))
            density, by_x = (a + b) * log(psi) - b * x[i], a - (a + b) * psi
        else:
            z = (x[i] - priors[i, 0]) / priors[i, 1]
            density, by_x = -0.5 * z * z, -z / priors[i, 1]
        total += density
        slope[i] += by_x
    for i in range(data.first_p + data.by_year.shape[1], len(x)):
        total -= 0.5 * x[i] * x[i]
        slope[i] -= x[i]
    outside = _excess(x[K], data.k_limits[0], data.k_limits[1])
    slope[K] -= LIMIT_PRECISION * outside
    return total - 0.5 * LIMIT_PRECISION * outside * outside


@kernel
def _log_process(data: ProductionDensityData, x: Floats, slope: Floats) -> float:
    """Return the log density of each P given the last, with its limits and the status prior."""
    by_year, first_p, n = data.by_year, data.first_p, data.by_year.shape[1]
    r, per_k, m = exp(x[R]), exp(-x[K]), data.shape or exp(x[SHAPE])
    power = m - 1 if abs(m - 1) > NEAR_FOX else NEAR_FOX
    log_sd = log(data.process_sd) if data.process_sd else x[SIGMA]
    precision, per_power = exp(-2 * log_sd), 1 / power
    total = squares = r_slope = k_slope = m_slope = 0.0

    # The median of this year's P, and its derivatives by last year's coordinates.
    log_median, by_p, by_r, by_k, by_m, by_error = x[START], 1.0, 0.0, 0.0, 0.0, 0.0
    if data.beta_start:
        log_median = -log(1 + exp(-x[START]))
        by_p = 1 - exp(log_median)
    for t in range(n):
        at = first_p + t
        log_p = x[at]
        error, outside = log_p - log_median, _excess(log_p, data.p_limits[0], data.p_limits[1])
        if t < data.first_process_year:
            scaled_error = error / SD_BEFORE_INDEX**2
            total -= 0.5 * error * scaled_error
        else:
            scaled_error = error * precision
            squares += error * error
        total -= 0.5 * LIMIT_PRECISION * outside * outside
        slope[at] -= scaled_error + LIMIT_PRECISION * outside
        slope[at - 1 if t else START] += scaled_error * by_p
        r_slope, k_slope, m_slope = (
            r_slope + scaled_error * by_r,
            k_slope + scaled_error * by_k,
            m_slope + scaled_error * by_m,
        )

        removed, catch_sd = by_year[0, t] * per_k, 0.0
        if data.catch_error:
            slope[at + n - 1] += scaled_error * by_error
            catch_sd = -by_year[1, t] if data.under_reported and x[at + n] < 0 else by_year[1, t]
            removed *= exp(catch_sd * x[at + n])
        p = exp(log_p)
        crowding = p if power == 1 else exp(power * log_p)
        reduced = p < data.recruitment_limit
        rp = r * p * (p / data.recruitment_limit if reduced else 1.0)
        surplus = rp * (1 - crowding) * per_power
        median = p + surplus - removed
        if median > LOWEST_MEDIAN:
            log_median, inverse = log(median), 1 / median
            by_p = (p + (2 * surplus if reduced else surplus) - rp * crowding) * inverse
            by_r, by_k = surplus * inverse, removed * inverse
            by_m, by_error = -(surplus + rp * crowding * log_p) * inverse, -by_k * catch_sd
        else:
            log_median, by_p, by_r, by_k, by_m, by_error = log(LOWEST_MEDIAN), 0, 0, 0, 0, 0

        if t == data.status[2]:
            centre, weight, _, kind = data.status
            log_bmsy = -log(1 + power) * per_power
            if kind == 2:  # F/Fmsy
                error = log(removed * m / r) - log_p - centre
                scaled_error = weight * error
                slope[at] += scaled_error
                r_slope, k_slope, m_slope = (
                    r_slope + scaled_error,
                    k_slope + scaled_error,
                    m_slope - scaled_error * power / m,
                )
                if data.catch_error:
                    slope[at + n] -= scaled_error * catch_sd
            else:
                error = log_p - kind * log_bmsy - centre
                slope[at] -= weight * error
                m_slope -= kind * weight * error * (log_bmsy + 1 / (1 + power))
            total -= 0.5 * weight * error * error

    slope[R] += r_slope
    slope[K] += k_slope
    if not data.shape:
        slope[SHAPE] += m_slope * per_power * m
    if not data.process_sd:
        slope[SIGMA] += squares * precision - (n - data.first_process_year)
    return total - 0.5 * squares * precision - (n - data.first_process_year) * log_sd


@kernel
def _log_likelihood(indices: IndexArrays, fits_tau: bool, x: Floats, slope: Floats) -> float:
    """Return the indices' log likelihood, with each q integrated out over its uniform prior.

    With y = ln I - ln P and precisions w, ln(q k) is normal, with the precision W = Σw and the mean
    μ = (Σ w y + 1)/W. The integral is sqrt(Πw / W) exp(μ - Σ w (y - μ)²/2) / k.
    """
    spans, groups, positions, values = indices
    total, product = 0.0, 1.0  # a product of precisions saves a logarithm for each
    for group in range(len(groups)):
        weights, weighted = 0.0, 1.0
        for i in range(groups[group, 0], groups[group, 1]):
            extra = exp(2 * x[spans[i, 2]]) if fits_tau else 0.0
            for j in range(spans[i, 0], spans[i, 1]):
                w = values[2, j] = 1 / (values[1, j] + extra)
                weights += w
                weighted += w * (values[0, j] - x[positions[j]])
                product *= w
                if not 1e-200 < product < 1e200:
                    total, product = total + 0.5 * log(product), 1.0
        variance = 1 / weights
        mean, squares = weighted * variance, 0.0
        for i in range(groups[group, 0], groups[group, 1]):
            by_variance = 0.0
            for j in range(spans[i, 0], spans[i, 1]):
                w, error = values[2, j], values[0, j] - x[positions[j]] - mean
                slope[positions[j]] += w * error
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
def log_posterior(data: ProductionDensityData, x: Floats, slope: Floats) -> float:
    """Return the log density at `x`, up to a constant, and write its gradient into `slope`."""
    for i in range(len(slope)):
        slope[i] = 0.0
    total = _log_priors(data, x, slope) + _log_process(data, x, slope)
    return total + _log_likelihood(data.indices, data.fits_tau, x, slope)
