"""Give the sampler the model's density, its starting points, and the links between its years."""

from functools import partial

import numpy as np

from fishstock import Floats
from fishstock.sampling import Layout, Posterior
from fishstock_bsm.state_space.coordinates import (
    STRETCH_WIDTH,
    WORK_ROWS,
    log_posterior_at_point,
    to_states,
)
from fishstock_bsm.state_space.density_data import ALPHA, FIRST_P, SIGMA, TAU, BsmDensityData, K, R

# A noisy index can be read as process error or as observation error. This is the second reading.
SMALL_TAU = {TAU: np.log(0.05), SIGMA: np.log(0.5)}


def dispersed_starts(data: BsmDensityData, chains: int, rng: np.random.Generator) -> Floats:
    """Draw r, k, q and α from their priors, and P through a point of each depletion range."""
    n, starts = data.years, np.zeros((chains, data.size))
    starts[:, TAU] = np.log(rng.uniform(0.2, 0.4, chains))
    starts[:, SIGMA] = np.log(rng.uniform(0.05, 0.15, chains))
    means, sds = data.normals[R:].T
    starts[:, R:FIRST_P] = rng.normal(means, sds, (chains, len(means)))
    years, low, high = data.ranges[:, :3].T
    for start in starts:
        anchors = np.log(rng.uniform(np.exp(low), np.exp(high)).clip(0.05, 0.9))
        log_p = np.interp(range(n), years, anchors)
        least_biomass = data.by_year[2] + 3 * STRETCH_WIDTH
        start[K] = max(start[K], least_biomass.max() + STRETCH_WIDTH)
        start[FIRST_P : FIRST_P + n] = np.maximum(log_p, least_biomass - start[K])
    return starts


def states_of(data: BsmDensityData, points: Floats) -> Floats:
    states = points.copy()
    to_states(
        data.by_year,
        data.most_log_p,
        states.reshape(-1, data.size),
        np.empty((WORK_ROWS, data.size)),
    )
    return states


def posterior_for(data: BsmDensityData) -> Posterior:
    years = range(FIRST_P, FIRST_P + data.years)
    parents = {at: [at - 1] for at in years}
    if data.catch_error:  # a catch error lies between its year's P and the next
        offset = data.years + int(data.fits_correlation)
        parents |= {at + offset: [at, at + 1] for at in years[:-1]}

    indexed = np.isfinite(data.by_year[1]).sum() > 1

    def watch(points: Floats) -> dict[str, Floats]:
        depletion = states_of(data, points)[:, :, years[-1]]
        return {"r": points[:, :, R], "k": points[:, :, K], "depletion": depletion}

    return Posterior(
        log_posterior_at_point,
        (data, np.empty((WORK_ROWS, data.size))),
        partial(dispersed_starts, data),
        watch,
        Layout(ALPHA, parents, years, (TAU, SIGMA), SMALL_TAU if indexed else {}),
    )
