"""The compiled log posterior and its gradient (Froese et al. 2017, 2023).

P[1] ~ LN(α, τ)
P[t] ~ LN(max(P[t-1] + g r P[t-1] (1 - P[t-1]) - x[t-1]/k, 0.01), τ)
I[t] ~ LN(q k P[t], σ)
"""

from math import exp, log

from fishstock import Floats
from fishstock.schaefer import LOWEST_DEPLETION, RECRUITMENT_LIMIT
from fishstock.schaefer.noise import kernel
from fishstock_bsm.state_space.density_data import (
    ALPHA,
    FIRST_P,
    MOST_CAUGHT,
    SIGMA,
    TAU,
    BsmDensityData,
    K,
    Q,
    R,
)
from fishstock_bsm.state_space.depletion_factor import CELLS
from fishstock_bsm.state_space.model import CATCH_SD, GAMMA_RATE, INDEX_SHAPE, RHO_SHAPES

# The soft limits. The last is on tonnes; the scripts' 1,000 is on thousands of tonnes.
FLOOR, CEILING, LIMIT_PRECISION = log(0.011), log(0.99), 10_000.0
RANGE_PRECISION = 100.0
CATCH_PRECISION = 1000 / 1000**2
FACTOR = 3  # the column of `ranges` at which a table of the log factor begins


@kernel
def log_posterior(data: BsmDensityData, state: Floats, gradient: Floats) -> float:
    """Return the log density of a state, up to a constant, and write its gradient into `gradient`.

    Before 2023, the density falls by a step at P = 1, and a quadratic penalty follows. A gradient
    cannot show a step, so `gradient` has that penalty from P = 0.99 on. This guides the sampler,
    and leaves the density as it is.
    """
    by_year, normals, ranges = data.by_year, data.normals, data.ranges
    n = by_year.shape[1]
    first_error = FIRST_P + n + int(data.fits_correlation)
    gradient_ceiling = data.most_log_p or CEILING
    for i in range(len(gradient)):
        gradient[i] = 0.0

    # The priors of q and α, of r and k with their correlation, and of the catch errors.
    total, rho = 0.0, data.correlation
    for i in (Q, ALPHA):
        z = (state[i] - normals[i, 0]) / normals[i, 1]
        total -= 0.5 * z * z
        gradient[i] = -z / normals[i, 1]
    if data.fits_correlation:
        rho = -1 / (1 + exp(state[FIRST_P + n]))
    a = (state[R] - normals[R, 0]) / normals[R, 1]
    b = (state[K] - normals[K, 0]) / normals[K, 1]
    share, unexplained = 1 + rho, (1 + rho) * (1 - rho)
    square = (a * a - 2 * rho * a * b + b * b) / unexplained
    total -= 0.5 * square
    gradient[R] = (rho * b - a) / unexplained / normals[R, 1]
    gradient[K] = (rho * a - b) / unexplained / normals[K, 1]
    if data.fits_correlation:
        total += RHO_SHAPES[0] * log(share) + RHO_SHAPES[1] * log(-rho) - 0.5 * log(unexplained)
        by_rho = (a * b + rho * (1 - square)) / unexplained
        gradient[FIRST_P + n] = -RHO_SHAPES[0] * rho - RHO_SHAPES[1] * share - by_rho * share * rho
    for i in range(first_error, len(state)):
        total -= 0.5 / CATCH_SD**2 * state[i] * state[i]
        gradient[i] = -1 / CATCH_SD**2 * state[i]

    r, k = exp(state[R]), exp(state[K])
    precision, h = exp(-2 * state[TAU]), exp(-2 * state[SIGMA])
    index_precision = 1 / (1 / h + data.least_variance)
    log_qk = state[K] + (state[Q] if data.fits_q else 0.0)
    per_k, per_limit = 1 / k, 1 / RECRUITMENT_LIMIT
    process_squares = index_squares = index_pull = indexed = 0.0
    # The median of this year's P, and its derivatives by last year's log P, log r and log x.
    log_median, by_p, by_r, by_catch = state[ALPHA], 1.0, 0.0, 0.0
    for t in range(n):
        at = FIRST_P + t
        log_p, p = state[at], exp(state[at])

        error = log_p - log_median
        pull = error * precision
        process_squares += error * error
        gradient[at] -= pull
        gradient[at - 1] += pull * by_p
        gradient[R] += pull * by_r
        gradient[K] -= pull * by_catch
        if data.catch_error and t > 0:
            gradient[first_error + t - 1] += pull * by_catch

        if by_year[1, t] == by_year[1, t]:  # not NaN, so this year has an index
            error = by_year[1, t] - log_qk - log_p
            indexed += 1
            index_squares += error * error
            index_pull += error * index_precision
            gradient[at] += error * index_precision

        if t > 0 and not FLOOR <= log_p <= gradient_ceiling:
            d = log_p - (FLOOR if log_p < FLOOR else CEILING)
            gradient[at] -= LIMIT_PRECISION * d
            if log_p < FLOOR or log_p > data.most_log_p:
                total -= 0.5 * LIMIT_PRECISION * d * d
        d = by_year[0, t] - MOST_CAUGHT * k * p
        if d > 0:
            total -= 0.5 * CATCH_PRECISION * d * d
            gradient[at] += CATCH_PRECISION * d * MOST_CAUGHT * k * p
            gradient[K] += CATCH_PRECISION * d * MOST_CAUGHT * k * p

        removed = by_year[0, t] * per_k
        if data.catch_error:
            removed *= exp(state[first_error + t])
        reduced = p * per_limit < 1
        growth = r * p * (p * per_limit if reduced else 1.0)
        median = p + growth * (1 - p) - removed
        if median > LOWEST_DEPLETION:
            log_median, inverse = log(median), 1 / median
            by_p = (p + growth * (2 - 3 * p if reduced else 1 - 2 * p)) * inverse
            by_r, by_catch = growth * (1 - p) * inverse, -removed * inverse
        else:
            log_median, by_p, by_r, by_catch = log(LOWEST_DEPLETION), 0.0, 0.0, 0.0

    # The depletion ranges: a tabled factor in 2023, and soft limits before.
    for row in range(len(ranges)):
        at = FIRST_P + int(ranges[row, 0])
        if ranges.shape[1] > FACTOR:
            p = exp(state[at])
            place, last = p * CELLS + 0.5, ranges.shape[1] - FACTOR - 2
            cell = int(place) if place < last else last
            rise = ranges[row, FACTOR + cell + 1] - ranges[row, FACTOR + cell]
            total += ranges[row, FACTOR + cell] + rise * (place - cell)
            gradient[at] += rise * CELLS * p
        elif not ranges[row, 1] <= state[at] <= ranges[row, 2]:
            d = state[at] - ranges[row, 1 if state[at] < ranges[row, 1] else 2]
            total -= 0.5 * RANGE_PRECISION * d * d
            gradient[at] -= RANGE_PRECISION * d

    # The index's share of the gradients of k and q, and the gamma priors of both precisions.
    gradient[K] += index_pull
    if data.fits_q:
        gradient[Q] += index_pull
    shape, rate = data.process_shape + n / 2, GAMMA_RATE + process_squares / 2
    total -= 2 * shape * state[TAU] + rate * precision
    gradient[TAU] = 2 * (rate * precision - shape)
    total -= 2 * INDEX_SHAPE * state[SIGMA] + GAMMA_RATE * h
    total += 0.5 * (indexed * log(index_precision) - index_squares * index_precision)
    by_variance = (index_squares * index_precision - indexed) * index_precision
    gradient[SIGMA] = 2 * (GAMMA_RATE * h - INDEX_SHAPE) + by_variance / h
    return total
