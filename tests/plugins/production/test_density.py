"""The compiled density against SciPy's distributions, and its gradient, under every option."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from fishstock_production.density import log_posterior
from fishstock_production.density_data import density_data
from fishstock_production.model import build_model
from fishstock_production.posterior import dispersed_starts
from fishstock_production.r_reference import natural_parameters
from fishstock_production.settings import SHAPES, ProductionSettings
from tests.derivatives import derivatives
from tests.plugins.production.made_up import index, stock

STOCK = stock(
    index("A", years=slice(5, None), se=0.2),
    index("B", 3.0, slice(8, 20, 2), se=0.1),
    index("C", years=slice(15, None), se=0.3),
)
STATUSES = [(0.6, 0.2, y, kind) for y in (1990, 2019) for kind in ("depletion", "b_bmsy", "f_fmsy")]
OPTIONS = {
    "shape": SHAPES,
    "start_family": ["lognormal", "beta"],
    "start_prior": [(0.8, 0.1)],
    "status_prior": [None, *STATUSES],
    "catch_error": ["random", "under", "none"],
    "process_sd": [None, 0.1],
    "process_from": ["start", "index"],
    "q_groups": [None, (2, 1, 2)],
    "variance_groups": [None, (4, 4, 1)],
    "estimate_index_sd": [True, False],
    "recruitment_limit": [0, 0.5],
    "k_limits": [(1, 1e10), (9000, 11_000)],
}
SETTINGS = st.builds(
    ProductionSettings, **{k: st.sampled_from(list(v)) for k, v in OPTIONS.items()}
)


def points(settings, seed, count):
    """Wide enough to pass every soft limit."""
    model, rng = build_model(STOCK, settings), np.random.default_rng(seed)
    starts = dispersed_starts(density_data(model), count, rng)
    return model, starts + rng.normal(0, 1.2, starts.shape)


def compiled_density(model, x):
    return log_posterior(density_data(model), x, np.empty(len(x)))


def lognormal(x, median, sd):
    return stats.lognorm.logpdf(x, sd, scale=median).sum()


def sd_prior(sd, shape, rate, most):
    prior = stats.gamma.logpdf(sd**-2.0, shape, scale=1 / rate) - 3 * np.log(sd)
    return np.sum(prior) + soft_limit(sd, 0, most)


def soft_limit(x, low, high):
    return -500 * np.sum(np.log(x / np.clip(x, low, high)) ** 2)


def plain_density(model, r, k, m, sigma, tau, p, psi, z):
    settings, priors = model.settings, model.priors
    m, sigma = m if priors.shape.sd else priors.shape.median, settings.process_sd or sigma
    total = lognormal(r, *vars(priors.r).values()) + lognormal(k, *vars(priors.k).values())
    total += lognormal(m, priors.shape.median, 0.3) + stats.norm.logpdf(z).sum()
    family = stats.beta.logpdf if settings.start_family == "beta" else lognormal
    total += family(psi, *vars(priors.start).values())
    total += sd_prior(sigma, 4, 0.01, 0.2) + sd_prior(tau, 0.001, 0.001, 1)
    total += soft_limit(p, 0.02, 1.3) + soft_limit(k, *settings.k_limits)
    x = model.catch * np.exp(0.1 * (abs(z) if settings.catch_error == "under" else z))
    reduction = np.minimum(1, p / (settings.recruitment_limit or 1e-99))
    grown = p + reduction * r / (m - 1) * p * (1 - p ** (m - 1)) - x / k
    sds = np.where((model.years < 1995) & (settings.process_from == "index"), 0.01, sigma)
    total += lognormal(p, [psi, *np.maximum(grown[:-1], 0.001)], sds)
    if settings.status_prior:
        median, sd, year, kind = settings.status_prior
        yearly = {"depletion": p, "b_bmsy": p * m ** (1 / (m - 1)), "f_fmsy": x / (k * p) * m / r}
        total += stats.norm.logpdf(np.log(yearly[kind][year - 1990] / median), 0, sd)
    log_q = np.arange(-35, 15, 0.01)[:, None]
    heights = {one.q_group: log_q[:, 0] for one in model.indices}
    for one in model.indices:
        sd = np.sqrt(one.known_variance + (tau[one.variance_group] ** 2 if len(tau) else 0))
        likelihood = stats.norm.logpdf(np.log(one.value / (k * p[one.positions])), log_q, sd)
        heights[one.q_group] = heights[one.q_group] + likelihood.sum(axis=1)
    return total + sum(map(special.logsumexp, heights.values()))


@given(SETTINGS, st.integers(0, 10**6))
def test_the_density_is_the_models(settings, seed):
    model, pair = points(settings, seed, 2)
    gaps = []
    for x in pair:
        point, extra_terms = natural_parameters(model, x)
        gaps.append(compiled_density(model, x) - extra_terms - plain_density(model, **point))
    assert gaps[0] == pytest.approx(gaps[1], abs=1e-6)


@given(SETTINGS, st.integers(0, 10**6))
def test_the_gradient_is_the_densitys(settings, seed):
    model, (x,) = points(settings, seed, 1)
    data, (slope, spare) = density_data(model), np.empty((2, len(x)))
    density = log_posterior(data, x, slope)
    numeric = derivatives(lambda at: log_posterior(data, at, spare), x)
    np.testing.assert_allclose(slope, numeric, rtol=1e-4, atol=1e-8 * abs(density))
