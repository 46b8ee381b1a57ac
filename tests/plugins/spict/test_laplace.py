"""The exact derivatives agree with differences, whatever the data and the priors are."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishstock.schaefer import Lognormal
from fishstock_spict.model.data import ModelData, Observations, StatePrior
from fishstock_spict.model.laplace import find_mode
from fishstock_spict.model.starting_values import starting_values
from fishstock_spict.model.terms import STATE_KINDS, Model

YEARS = np.arange(2000.0, 2006)


def made_up_data(rng, kinds=("index", "effort")):
    def series(kind, time, size):
        values, factors = rng.lognormal(0, 0.1, (2, len(time)))
        return Observations(kind, kind, time, size * values, factors)

    others = {"index": (YEARS[[0, 1, 4, 5]] + rng.uniform(-1, 1), 3), "effort": (YEARS[1:], 20)}
    return ModelData((series("catch", YEARS, 100), *(series(k, *others[k]) for k in kinds)))


def mode_near_start(model, rng):
    theta, u = starting_values(model)
    return find_mode(model, theta + rng.normal(0, 0.1, len(theta)), u)


@pytest.mark.slow
@settings(max_examples=25)
@given(
    seed=st.integers(0, 10_000),
    kinds=st.sampled_from([("index",), ("effort",), ("index", "index", "effort")]),
    n=st.sampled_from([None, 1.0, 1.00005, 3.0]),
    state=st.sampled_from([None, *STATE_KINDS]),
)
def test_the_gradient_and_the_states_slopes_are_those_of_differences(seed, kinds, n, state):
    rng = np.random.default_rng(seed)
    prior = state and StatePrior(state, 2003.3, Lognormal(200 if state == "biomass" else 0.6, 0.5))
    priors = {"logr": Lognormal(0.5, 0.4), "logsdi": Lognormal(0.1, 1)}
    data = replace(made_up_data(rng, kinds), priors=priors, state_prior=prior, fixed_n=n)
    mode = mode_near_start(Model(data), rng)
    for at, step in enumerate(1e-4 * np.eye(len(mode.theta))):
        above, below = mode.moved_to(mode.theta + step), mode.moved_to(mode.theta - step)
        slope = (above.objective - below.objective) / 2e-4
        assert mode.gradient[at] == pytest.approx(slope, abs=1e-4, rel=1e-4)
        np.testing.assert_allclose(mode.state_slopes[:, at], (above.u - below.u) / 2e-4, atol=1e-4)


@pytest.mark.slow
def test_the_objective_is_smooth_where_n_passes_one():
    model = Model(made_up_data(np.random.default_rng(1)))
    (theta, u), at = starting_values(model), model.names.index("logn")
    modes = []
    for log_n in (-2e-4, -1e-9, 0, 2e-4):
        theta[at] = log_n
        modes.append(find_mode(model, theta.copy(), u))
    slope = (modes[-1].objective - modes[0].objective) / 4e-4
    assert [mode.gradient[at] for mode in modes[1:3]] == pytest.approx([slope, slope], abs=1e-4)


@pytest.mark.slow
def test_the_band_of_the_inverse_is_that_of_the_whole_inverse():
    rng = np.random.default_rng(2)
    mode = mode_near_start(Model(made_up_data(rng)), rng)
    whole = mode.solve(np.eye(len(mode.u)))
    for column, reach in enumerate(mode.model.reach):
        expected = whole[column : column + reach + 1, column]
        np.testing.assert_allclose(mode.inverse[column, : reach + 1], expected, atol=1e-10)


def test_an_index_goes_to_the_nearest_point_of_a_grid_that_keeps_to_the_years():
    data = made_up_data(np.random.default_rng(1), ("index",))
    early = replace(data.series[1], time=np.array([1999.3, 2000 + 1 / 32, 2000.04, 2005.5]))
    model = Model(replace(data, series=(data.catch, early)))
    assert model.data.first_time == 1999.25
    assert model.point(early.time).tolist() == [1, 12, 13, 100]
