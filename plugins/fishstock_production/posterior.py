"""Give the model to the sampler, with its starting points and the links between its years."""

from dataclasses import replace
from functools import partial

import numpy as np

from fishstock import Floats
from fishstock.sampling import Fit, Layout, Posterior, sample
from fishstock_production.density import log_posterior
from fishstock_production.density_data import (
    MORE_TAU,
    SHAPE,
    SIGMA,
    START,
    TAU,
    K,
    ProductionDensityData,
    R,
    density_data,
)
from fishstock_production.model import ProductionModel

RERUN_DRAWS = 1000
K_PER_CATCH = 4  # the least k of a start, so that no catch empties the stock
# A noisy index can be read as process error or as observation error. This is the second reading.
SMALL_SIGMA = {SIGMA: np.log(0.05), TAU: np.log(0.3)}


def dispersed_starts(data: ProductionDensityData, chains: int, rng: np.random.Generator) -> Floats:
    """Draw r, k, m and ψ from their priors, and put P on a line from ψ to a random end."""
    starts, years = np.zeros((chains, data.size)), data.depletions
    starts[:, SIGMA] = np.log(rng.uniform(0.12, 0.2, chains))
    taus = [TAU, *range(MORE_TAU, data.first_p)]
    starts[:, taus] = np.log(rng.uniform(0.08, 0.2, (chains, len(taus))))
    means, sds = data.priors[R:].T
    starts[:, R:MORE_TAU] = rng.normal(means, sds, (chains, MORE_TAU - R))
    starts[:, K] = np.maximum(starts[:, K], np.log(K_PER_CATCH * data.by_year[0].max()))
    first = starts[:, START]
    if data.beta_start:
        a, b = data.priors[START]
        psi = rng.beta(a, b, chains).clip(0.01, 0.99)
        starts[:, START], first = np.log(psi / (1 - psi)), np.log(psi)
    last = np.log(rng.uniform(0.3, 0.8, chains))
    starts[:, years] = np.linspace(first.clip(*data.p_limits), last, len(years)).T
    return starts


def build_posterior(data: ProductionDensityData, last_used: int = -1) -> Posterior:
    years = data.depletions
    parents = {at: [at - 1] for at in years[1:]} | {years[0]: [START]}
    if data.catch_error:  # a catch error lies between its year's P and the next
        parents |= {at + len(years): [at, at + 1] for at in years[:-1]}
    watched = {"r": R, "k": K, "depletion": years[last_used]}
    log_sds = []
    if not data.process_sd:
        watched["process_sd"] = SIGMA
        log_sds.append(SIGMA)
    if not data.shape:
        watched["shape"] = SHAPE
    if data.fits_tau:
        log_sds.append(TAU)
    low_mode = SMALL_SIGMA if len(log_sds) == 2 else {}
    return Posterior(
        log_posterior,
        data,
        partial(dispersed_starts, data),
        lambda points: {name: np.exp(points[:, :, at]) for name, at in watched.items()},
        Layout(data.first_p, parents, years[data.first_process_year :], log_sds, low_mode),
    )


def sample_model(
    model: ProductionModel, rng: np.random.Generator, rerun: bool = False, last_used: int = -1
) -> Fit:
    """Sample the model's posterior.

    A rerun starts with a shorter round, but must meet the same rule of convergence. That rule
    judges the depletion in the year at `last_used`, which is the latest that the caller reports.
    """
    plan = model.settings.plan
    if rerun:
        plan = replace(plan, draws=min(plan.draws, RERUN_DRAWS))
    return sample("production", build_posterior(density_data(model), last_used), plan, rng)
