"""The compiled density against SciPy's distributions, and each change of coordinates."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fishstock import YearSeries
from fishstock_bsm.model import model_of
from fishstock_bsm.settings import BsmSettings
from fishstock_bsm.state_space import log_density
from fishstock_bsm.state_space.coordinates import log_posterior_at_point
from fishstock_bsm.state_space.density import CEILING, log_posterior
from fishstock_bsm.state_space.density_data import FIRST_P, density_data_of
from fishstock_bsm.state_space.posterior import posterior_for, states_of
from tests.derivatives import derivatives
from tests.plugins.bsm.made_up import indexed

VARIANTS = st.tuples(st.sampled_from(["2017", "2019"]), st.sampled_from(["cpue", "biomass"]))
SEEDS = st.integers(0, 10**6)


def model_with_gaps(edition, kind):
    index = indexed(kind).index
    stock = indexed(kind, index=YearSeries(index.year[5::2], index.value[5::2]))
    return model_of(stock, BsmSettings(edition=edition))


def lognormal(x, median, sd):
    return np.nansum(stats.lognorm.logpdf(x, sd, scale=median))


def plain_density(model, r, k, q, alpha, process_precision, index_precision, depletion, **more):
    p, x, variance = depletion, model.catch, 1 / index_precision
    total = lognormal(alpha, model.alpha.median, model.alpha.sd)
    total += lognormal(q, model.q.median, model.q.sd) if model.q else 0
    total += stats.gamma.logpdf(process_precision, model.process_shape, scale=100)
    total += stats.gamma.logpdf(index_precision, 2, scale=100)
    rho = more["rho"] if model.edition == "2019" else 0
    if model.edition == "2019":
        x, variance = more["removed"], variance + 0.15**2
        total += stats.beta.logpdf(rho + 1, 2.52, 3.37) + lognormal(x, model.catch, 0.15)
    sds, centre = np.array([model.r.sd, model.k.sd]), np.log([model.r.median, model.k.median])
    covariance = np.outer(sds, sds) * [[1, rho], [rho, 1]]
    total += stats.multivariate_normal.logpdf(np.log([r, k]), centre, covariance) - np.log(r * k)
    following = np.maximum(p + np.minimum(4 * p, 1) * r * p * (1 - p) - x / k, 0.01)
    total += lognormal(p, [alpha, *following[:-1]], process_precision**-0.5)
    total += lognormal(model.index, (q if model.q else 1) * k * p, variance**0.5)
    later = p[1:]
    total -= (
        5000 * (np.log(np.r_[later[later < 0.011] / 0.011, later[later > 1] / 0.99]) ** 2).sum()
    )
    total -= sum(
        50 * np.log(p[t] / np.clip(p[t], *span)) ** 2 for t, span in model.depletion_ranges
    )
    return total - 500 * (np.maximum(model.catch - 0.9 * k * p, 0) ** 2).sum() / 1e6


@given(VARIANTS, SEEDS)
def test_the_density_is_the_models(variant, seed):
    model, rng = model_with_gaps(*variant), np.random.default_rng(seed)
    typical = {"r": 0.5, "k": 1e4, "q": 0.01, "alpha": 0.7}
    typical |= {"process_precision": 50, "index_precision": 50}
    differences = []
    for _ in range(2):
        point = {name: value * rng.lognormal(0, 0.5) for name, value in typical.items()}
        point["depletion"] = np.exp(rng.uniform(-4.8, 0.2, 30))  # reaches every soft limit
        point |= {"rho": -rng.random(), "removed": model.catch * rng.lognormal(0, 0.2, 30)}
        differences.append(log_density(model, **point) - plain_density(model, **point))
    assert differences[0] == pytest.approx(differences[1], abs=1e-7)


@given(st.one_of(VARIANTS, st.tuples(st.just("2023"), st.just("cpue"))), SEEDS)
def test_the_samplers_coordinates_have_the_right_gradient_and_jacobian(variant, seed):
    data, rng = density_data_of(model_with_gaps(*variant)), np.random.default_rng(seed)
    posterior, years = posterior_for(data), slice(FIRST_P, FIRST_P + 30)
    point = posterior.starts(1, rng)[0] + rng.normal(0, 0.1, data.size)
    point[years] = rng.uniform(-4.8, 0.2, 30)
    gradient, spare = np.empty((2, data.size))

    def density_and_state(at):
        return np.append(log_posterior_at_point(posterior.data, at, spare), states_of(data, at))

    density, state = log_posterior_at_point(posterior.data, point, gradient), states_of(data, point)
    numeric = derivatives(density_and_state, point)
    log_jacobian = np.linalg.slogdet(numeric[:, 1:])[1]
    assert density - log_posterior(data, state, spare) == pytest.approx(log_jacobian, abs=1e-3)
    steered = (state[years] > CEILING) & (state[years] < 0) & (variant[0] != "2023")
    if not steered.any():
        np.testing.assert_allclose(gradient, numeric[:, 0], rtol=1e-4, atol=1e-2)
