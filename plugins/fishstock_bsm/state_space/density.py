"""The log posterior and its gradient, compiled (Froese et al. 2017, 2023).

P[1] ~ LN(α, τ)
P[t] ~ LN(max(P[t-1] + g r P[t-1] (1 - P[t-1]) - x[t-1]/k, 0.01), τ)
I[t] ~ LN(q k P[t], σ)
"""

from math import exp, log

from fishstock import Floats
from fishstock.schaefer import LOWEST_DEPLETION, RECRUITMENT_LIMIT
from fishstock.schaefer.noise import kernel
from fishstock_bsm.state_space.depletion_factor import CELLS
from fishstock_bsm.state_space.model import CATCH_SD, GAMMA_RATE, INDEX_SHAPE, RHO_SHAPES
from fishstock_bsm.state_space.target import (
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

# The soft limits. The last is on tonnes; the scripts' 1,000 is on thousands of tonnes.
FLOOR, CEILING, LIMIT_PRECISION = log(0.011), log(0.99), 10_000.0
RANGE_PRECISION = 100.0
CATCH_PRECISION = 1000 / 1000**2
FACTOR = 3  # the column of `ranges` at which a table of the log factor begins


@kernel
def log_posterior(target: BsmDensityData, state: Floats, slope: Floats) -> float:
    """The log density of a state, up to a constant. Its gradient goes into `slope`.

    Before 2023, the limit P ≤ 1 is a step as well as a wall. No gradient sees a step, so `slope`
    follows the wall from P = 0.99. That steers the sampler, and leaves the density alone.
    """
    by_year, normals, ranges = target.by_year, target.normals, target.ranges
    n = by_year.shape[1]
    first_error = FIRST_P + n + target.fits_correlation
    steered = target.most_log_p or CEILING
    for i in range(len(slope)):
        slope[i] = 0.0

    # The priors of q and α, of r and k with their correlation, and of the catch errors.
    total, rho = 0.0, target.correlation
    for i in (Q, ALPHA):
        z = (state[i] - normals[i, 0]) / normals[i, 1]
        total -= 0.5 * z * z
        slope[i] = -z / normals[i, 1]
    if target.fits_correlation:
        rho = -1 / (1 + exp(state[FIRST_P + n]))
    a = (state[R] - normals[R, 0]) / normals[R, 1]
    b = (state[K] - normals[K, 0]) / normals[K, 1]
    share, free = 1 + rho, (1 + rho) * (1 - rho)
    square = (a * a - 2 * rho * a * b + b * b) / free
    total -= 0.5 * square
    slope[R] = (rho * b - a) / free / normals[R, 1]
    slope[K] = (rho * a - b) / free / normals[K, 1]
    if target.fits_correlation:
        total += RHO_SHAPES[0] * log(share) + RHO_SHAPES[1] * log(-rho) - 0.5 * log(free)
        by_rho = (a * b + rho * (1 - square)) / free
        slope[FIRST_P + n] = -RHO_SHAPES[0] * rho - RHO_SHAPES[1] * share - by_rho * share * rho
    for i in range(first_error, len(state)):
        total -= 0.5 / CATCH_SD**2 * state[i] * state[i]
        slope[i] = -1 / CATCH_SD**2 * state[i]

    r, k = exp(state[R]), exp(state[K])
    precision, h = exp(-2 * state[TAU]), exp(-2 * state[SIGMA])
    index_precision = 1 / (1 / h + target.least_variance)
    log_qk = state[K] + (state[Q] if target.fits_q else 0.0)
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
        slope[at] -= pull
        slope[at - 1] += pull * by_p
        slope[R] += pull * by_r
        slope[K] -= pull * by_catch
        if target.catch_error and t > 0:
            slope[first_error + t - 1] += pull * by_catch

        if by_year[1, t] == by_year[1, t]:
            error = by_year[1, t] - log_qk - log_p
            indexed += 1
            index_squares += error * error
            index_pull += error * index_precision
            slope[at] += error * index_precision

        if t > 0 and not FLOOR <= log_p <= steered:
            d = log_p - (FLOOR if log_p < FLOOR else CEILING)
            slope[at] -= LIMIT_PRECISION * d
            if log_p < FLOOR or log_p > target.most_log_p:
                total -= 0.5 * LIMIT_PRECISION * d * d
        d = by_year[0, t] - MOST_CAUGHT * k * p
        if d > 0:
            total -= 0.5 * CATCH_PRECISION * d * d
            slope[at] += CATCH_PRECISION * d * MOST_CAUGHT * k * p
            slope[K] += CATCH_PRECISION * d * MOST_CAUGHT * k * p

        removed = by_year[0, t] * per_k
        if target.catch_error:
            removed *= exp(state[first_error + t])
        reduced = p * per_limit < 1
        grp = r * p * (p * per_limit if reduced else 1.0)
        median = p + grp * (1 - p) - removed
        if median > LOWEST_DEPLETION:
            log_median, inverse = log(median), 1 / median
            by_p = (p + grp * (2 - 3 * p if reduced else 1 - 2 * p)) * inverse
            by_r, by_catch = grp * (1 - p) * inverse, -removed * inverse
        else:
            log_median, by_p, by_r, by_catch = log(LOWEST_DEPLETION), 0.0, 0.0, 0.0

    for row in range(len(ranges)):
        at = FIRST_P + int(ranges[row, 0])
        if ranges.shape[1] > FACTOR:
            p = exp(state[at])
            place, last = p * CELLS + 0.5, ranges.shape[1] - FACTOR - 2
            cell = int(place) if place < last else last
            rise = ranges[row, FACTOR + cell + 1] - ranges[row, FACTOR + cell]
            total += ranges[row, FACTOR + cell] + rise * (place - cell)
            slope[at] += rise * CELLS * p
        elif not ranges[row, 1] <= state[at] <= ranges[row, 2]:
            d = state[at] - ranges[row, 1 if state[at] < ranges[row, 1] else 2]
            total -= 0.5 * RANGE_PRECISION * d * d
            slope[at] -= RANGE_PRECISION * d

    slope[K] += index_pull
    if target.fits_q:
        slope[Q] += index_pull
    shape, rate = target.process_shape + n / 2, GAMMA_RATE + process_squares / 2
    total -= 2 * shape * state[TAU] + rate * precision
    slope[TAU] = 2 * (rate * precision - shape)
    total -= 2 * INDEX_SHAPE * state[SIGMA] + GAMMA_RATE * h
    total += 0.5 * (indexed * log(index_precision) - index_squares * index_precision)
    by_variance = (index_squares * index_precision - indexed) * index_precision
    slope[SIGMA] = 2 * (GAMMA_RATE * h - INDEX_SHAPE) + by_variance / h
    return total
