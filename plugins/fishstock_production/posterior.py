"""The model as the sampler takes it: the density, the starts, and how the years are tied."""

from dataclasses import replace
from functools import partial

import numpy as np

from fishstock import Floats
from fishstock.sampling import Fit, Layout, Posterior, sample
from fishstock_production.density import log_posterior
from fishstock_production.model import ProductionModel
from fishstock_production.target import (
    MORE_TAU,
    SHAPE,
    SIGMA,
    START,
    TAU,
    K,
    ProductionDensityData,
    R,
    target_of,
)

RERUN_DRAWS = 1000
K_PER_CATCH = 4  # the least k of a start, so that no catch empties the stock
# A noisy index can be read as process error or as observation error. This is the second reading.
SMALL_SIGMA = {SIGMA: np.log(0.05), TAU: np.log(0.3)}


def dispersed_starts(
    target: ProductionDensityData, chains: int, rng: np.random.Generator
) -> Floats:
    """r, k, m and ψ from their priors, and P on a line from ψ to a random end."""
    starts, years = np.zeros((chains, target.size)), target.depletions
    starts[:, SIGMA] = np.log(rng.uniform(0.12, 0.2, chains))
    taus = [TAU, *range(MORE_TAU, target.first_p)]
    starts[:, taus] = np.log(rng.uniform(0.08, 0.2, (chains, len(taus))))
    means, sds = target.priors[R:].T
    starts[:, R:MORE_TAU] = rng.normal(means, sds, (chains, MORE_TAU - R))
    starts[:, K] = np.maximum(starts[:, K], np.log(K_PER_CATCH * target.by_year[0].max()))
    first = starts[:, START]
    if target.beta_start:
        a, b = target.priors[START]
        psi = rng.beta(a, b, chains).clip(0.01, 0.99)
        starts[:, START], first = np.log(psi / (1 - psi)), np.log(psi)
    last = np.log(rng.uniform(0.3, 0.8, chains))
    starts[:, years] = np.linspace(first.clip(*target.p_limits), last, len(years)).T
    return starts


def posterior_for(target: ProductionDensityData, last_used: int = -1) -> Posterior:
    years = target.depletions
    parents = {at: [at - 1] for at in years[1:]} | {years[0]: [START]}
    if target.catch_error:  # a catch error lies between its year's P and the next
        parents |= {at + len(years): [at, at + 1] for at in years[:-1]}
    watched = {"r": R, "k": K, "depletion": years[last_used]}
    watched |= {} if target.process_sd else {"process_sd": SIGMA}
    watched |= {} if target.shape else {"shape": SHAPE}
    log_sds = [SIGMA] * (not target.process_sd) + [TAU] * target.fits_tau
    low_mode = SMALL_SIGMA if len(log_sds) == 2 else {}
    return Posterior(
        log_posterior,
        target,
        partial(dispersed_starts, target),
        lambda points: {name: np.exp(points[:, :, at]) for name, at in watched.items()},
        Layout(target.first_p, parents, years[target.first_noisy :], log_sds, low_mode),
    )


def sample_model(
    model: ProductionModel, rng: np.random.Generator, rerun: bool = False, last_used: int = -1
) -> Fit:
    """A rerun starts with a shorter round, but must meet the same rule.

    That rule judges the depletion in the year at `last_used`, the latest that the caller reports.
    """
    plan = model.settings.plan
    plan = replace(plan, draws=min(plan.draws, RERUN_DRAWS)) if rerun else plan
    return sample("production", posterior_for(target_of(model), last_used), plan, rng)
