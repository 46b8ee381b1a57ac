"""The model as the sampler takes it: the density, the starts, and how the years are tied."""

from functools import partial

import numpy as np

from fishstock import Floats
from fishstock.sampling import Layout, Posterior
from fishstock_bsm.state_space.coordinates import (
    WALL_WIDTH,
    WORK_ROWS,
    open_posterior,
    to_states,
)
from fishstock_bsm.state_space.target import ALPHA, FIRST_P, SIGMA, TAU, BsmDensityData, K, R

# A noisy index can be read as process error or as observation error. This is the second reading.
SMALL_TAU = {TAU: np.log(0.05), SIGMA: np.log(0.5)}


def dispersed_starts(target: BsmDensityData, chains: int, rng: np.random.Generator) -> Floats:
    """r, k, q and α from their priors, and P through a random point of each depletion range."""
    n, starts = target.years, np.zeros((chains, target.size))
    starts[:, TAU] = np.log(rng.uniform(0.2, 0.4, chains))
    starts[:, SIGMA] = np.log(rng.uniform(0.05, 0.15, chains))
    means, sds = target.normals[R:].T
    starts[:, R:FIRST_P] = rng.normal(means, sds, (chains, len(means)))
    years, low, high = target.ranges[:, :3].T
    for start in starts:
        anchors = np.log(rng.uniform(np.exp(low), np.exp(high)).clip(0.05, 0.9))
        log_p = np.interp(range(n), years, anchors)
        least_biomass = target.by_year[2] + 3 * WALL_WIDTH
        start[K] = max(start[K], least_biomass.max() + WALL_WIDTH)
        start[FIRST_P : FIRST_P + n] = np.maximum(log_p, least_biomass - start[K])
    return starts


def states_of(target: BsmDensityData, points: Floats) -> Floats:
    states = points.copy()
    to_states(
        target.by_year,
        target.most_log_p,
        states.reshape(-1, target.size),
        np.empty((WORK_ROWS, target.size)),
    )
    return states


def posterior_for(target: BsmDensityData) -> Posterior:
    years = range(FIRST_P, FIRST_P + target.years)
    parents = {at: [at - 1] for at in years}
    if target.catch_error:  # a catch error lies between its year's P and the next
        parents |= {at + target.years + target.fits_correlation: [at, at + 1] for at in years[:-1]}

    indexed = np.isfinite(target.by_year[1]).sum() > 1

    def watch(points: Floats) -> dict[str, Floats]:
        depletion = states_of(target, points)[:, :, years[-1]]
        return {"r": points[:, :, R], "k": points[:, :, K], "depletion": depletion}

    return Posterior(
        open_posterior,
        (target, np.empty((WORK_ROWS, target.size))),
        partial(dispersed_starts, target),
        watch,
        Layout(ALPHA, parents, years, (TAU, SIGMA), SMALL_TAU if indexed else {}),
    )
