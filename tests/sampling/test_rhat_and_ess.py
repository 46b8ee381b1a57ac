import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from fishstock.sampling import bulk_ess, rhat


@pytest.mark.filterwarnings("ignore::FutureWarning")
@given(
    seed=st.integers(0, 10**6),
    shape=st.tuples(st.integers(4, 6), st.integers(100, 500)),
    memory=st.sampled_from([-0.7, 0, 0.5, 0.9, 0.999]),
    apart=st.sampled_from([0, 0.3, 5]),
    decimals=st.sampled_from([0, 12]),
)
def test_rhat_and_ess_are_arvizs(seed, shape, memory, apart, decimals):
    import arviz

    draws = lfilter([1], [1, -memory], np.random.default_rng(seed).standard_t(3, shape))
    draws[0] = (draws[0] + apart) * (1 + apart)
    draws = draws.round(decimals)
    assert rhat(draws) == pytest.approx(arviz.rhat(draws, method="rank"), rel=1e-9)
    assert bulk_ess(draws) == pytest.approx(arviz.ess(draws, method="bulk"), rel=1e-9)


def test_chains_that_never_moved_do_not_pass():
    assert rhat(np.ones((4, 100))) == np.inf
    assert bulk_ess(np.ones((4, 100))) == 0
