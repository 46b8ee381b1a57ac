"""BSM's log posterior and its gradient, compiled (Froese et al. 2017).

    P[1] ~ LN(α, τ)
    P[t] ~ LN(max(P[t-1] + g r P[t-1] (1 - P[t-1]) - x[t-1]/k, 0.01), τ)
    I[t] ~ LN(q k P[t], σ)

A state is a vector of unbounded numbers: the logs of τ, 1/√h, r, k, q, α and each P, then in the
2019 edition logit(ρ + 1) and each ln(x/c). Where q is fixed, its place holds an idle normal.
"""

from math import exp, log, sqrt
from typing import NamedTuple

import numpy as np

from fishstock import Floats, schaefer
from fishstock.schaefer.noise import kernel
from fishstock_bsm.model import (
    CATCH_SD,
    GAMMA_RATE,
    INDEX_SD_FLOOR,
    INDEX_SHAPE,
    RHO_SHAPES,
    Lognormal,
    Model,
)

TAU, SIGMA, R, K, Q, ALPHA, FIRST_P = range(7)

# The soft limits. The last is on tonnes; the scripts' 1,000 is on thousands of tonnes.
FLOOR, CEILING, LIMIT_PRECISION = log(0.011), log(0.99), 10_000.0
RANGE_PRECISION = 100.0
MOST_CAUGHT, CATCH_PRECISION = 0.9, 1000 / 1000**2


class Target(NamedTuple):
    """A `Model` as the kernels take it.

    Attributes:
        by_year: Rows of catch, log index (NaN if none), and ln(catch / 0.9).
        normals: The mean and sd of each lognormal prior, in its row of the state.
        ranges: Rows of a year's position, log low and log high.
    """

    by_year: Floats
    normals: Floats
    ranges: Floats
    process_shape: float
    recruitment_limit: float
    fits_q: bool
    edition_2019: bool

    @property
    def years(self) -> int:
        return self.by_year.shape[1]

    @property
    def size(self) -> int:
        return FIRST_P + self.years + (1 + self.years if self.edition_2019 else 0)


def target_of(model: Model) -> Target:
    normals = np.zeros((FIRST_P, 2))
    priors = model.r, model.k, model.q or Lognormal(1, 1), model.alpha
    normals[R:] = [(log(prior.median), prior.sd) for prior in priors]
    with np.errstate(divide="ignore"):
        by_year = np.array([model.catch, np.log(model.index), np.log(model.catch / MOST_CAUGHT)])
        ranges = np.array([(t, *np.log(limits)) for t, limits in model.depletion_ranges])
    return Target(
        by_year,
        normals,
        ranges,
        model.process_shape,
        schaefer.RECRUITMENT_LIMIT,
        model.q is not None,
        model.edition == "2019",
    )


@kernel
def log_posterior(target: Target, state: Floats, slope: Floats) -> float:
    """The log density of a state, up to a constant. Its gradient goes into `slope`.

    The limit P ≤ 1 is a step as well as a wall. No gradient sees a step, so `slope` follows the
    wall from P = 0.99. That steers the sampler, and leaves the density as it is.
    """
    by_year, normals, ranges = target.by_year, target.normals, target.ranges
    n = by_year.shape[1]
    rho_at = FIRST_P + n
    for i in range(len(slope)):
        slope[i] = 0.0

    # Priors of r, k, q and α, with the correlation of r and k in 2019.
    total = 0.0
    for i in range(Q if target.edition_2019 else R, FIRST_P):
        z = (state[i] - normals[i, 0]) / normals[i, 1]
        total -= 0.5 * z * z
        slope[i] = -z / normals[i, 1]
    if target.edition_2019:
        share = 1 / (1 + exp(-state[rho_at]))
        rho, free = share - 1, share * (2 - share)
        a = (state[R] - normals[R, 0]) / normals[R, 1]
        b = (state[K] - normals[K, 0]) / normals[K, 1]
        square = (a * a - 2 * rho * a * b + b * b) / free
        total += RHO_SHAPES[0] * log(share) + RHO_SHAPES[1] * log(-rho) - 0.5 * (square + log(free))
        slope[R] = (rho * b - a) / free / normals[R, 1]
        slope[K] = (rho * a - b) / free / normals[K, 1]
        by_rho = (a * b + rho * (1 - square)) / free
        slope[rho_at] = -RHO_SHAPES[0] * rho - RHO_SHAPES[1] * share - by_rho * share * rho
        for i in range(rho_at + 1, rho_at + 1 + n):
            total -= 0.5 * (state[i] / CATCH_SD) ** 2
            slope[i] = -state[i] / CATCH_SD**2

    r, k = exp(state[R]), exp(state[K])
    precision, h = exp(-2 * state[TAU]), exp(-2 * state[SIGMA])
    index_precision = 1 / (1 / h + (INDEX_SD_FLOOR**2 if target.edition_2019 else 0.0))
    log_qk = state[K] + (state[Q] if target.fits_q else 0.0)
    per_k, per_limit = 1 / k, 1 / target.recruitment_limit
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
        if target.edition_2019 and t > 0:
            slope[rho_at + t] += pull * by_catch

        if by_year[1, t] == by_year[1, t]:
            error = by_year[1, t] - log_qk - log_p
            indexed += 1
            index_squares += error * error
            index_pull += error * index_precision
            slope[at] += error * index_precision

        if t > 0 and not FLOOR <= log_p <= CEILING:
            d = log_p - (FLOOR if log_p < FLOOR else CEILING)
            slope[at] -= LIMIT_PRECISION * d
            if log_p < FLOOR or log_p > 0:
                total -= 0.5 * LIMIT_PRECISION * d * d
        d = by_year[0, t] - MOST_CAUGHT * k * p
        if d > 0:
            total -= 0.5 * CATCH_PRECISION * d * d
            slope[at] += CATCH_PRECISION * d * MOST_CAUGHT * k * p
            slope[K] += CATCH_PRECISION * d * MOST_CAUGHT * k * p

        removed = by_year[0, t] * per_k
        if target.edition_2019:
            removed *= exp(state[rho_at + 1 + t])
        reduced = p * per_limit < 1
        grp = r * p * (p * per_limit if reduced else 1.0)
        median = p + grp * (1 - p) - removed
        if median > schaefer.LOWEST_DEPLETION:
            log_median, inverse = log(median), 1 / median
            by_p = (p + grp * (2 - 3 * p if reduced else 1 - 2 * p)) * inverse
            by_r, by_catch = grp * (1 - p) * inverse, -removed * inverse
        else:
            log_median, by_p, by_r, by_catch = log(schaefer.LOWEST_DEPLETION), 0.0, 0.0, 0.0

    for row in range(len(ranges)):
        at = FIRST_P + int(ranges[row, 0])
        if not ranges[row, 1] <= state[at] <= ranges[row, 2]:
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


def log_density(
    model: Model,
    *,
    r: float,
    k: float,
    alpha: float,
    process_precision: float,
    index_precision: float,
    depletion: Floats,
    q: float = 1.0,
    rho: float | None = None,
    removed: Floats | None = None,
) -> float:
    """The sampled density, as one of the natural parameters, up to a constant of the model.

    Args:
        index_precision: h, which is 1/σ² in 2017.
        q: Ignored where the model fixes it.
        rho: The r-k correlation. Like `removed`, the catches x in tonnes, it is for 2019 alone.
    """
    sds = 1 / sqrt(process_precision), 1 / sqrt(index_precision)
    state = np.log([*sds, r, k, q if model.q else 1.0, alpha, *depletion])
    jacobian = state[R:].sum() + log(process_precision) + log(index_precision)
    if model.edition == "2019":
        if rho is None or removed is None:
            raise ValueError("the 2019 edition needs rho and removed")
        fished = model.catch > 0
        errors = np.log(np.divide(removed, model.catch, out=np.ones(len(fished)), where=fished))
        state = np.concatenate([state, [log((1 + rho) / -rho)], errors])
        jacobian += log((1 + rho) * -rho) + errors.sum()
    return float(log_posterior(target_of(model), state, np.empty(len(state))) - jacobian)
