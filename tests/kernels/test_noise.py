import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fishstock.kernels import noise

LEAST_P = 1e-4


@pytest.fixture(scope="module")
def drawn():
    return noise.normals(np.uint64(12345), np.arange(50_000) * 8 + 1, 30).astype(float)


@pytest.mark.slow
def test_the_noise_is_normal_into_its_tails(drawn):
    for values in drawn.reshape(2, -1):
        assert stats.kstest(values, "norm").pvalue > LEAST_P
        beyond = int((abs(values) > 3.5).sum())
        assert stats.binomtest(beyond, len(values), 2 * stats.norm.sf(3.5)).pvalue > LEAST_P


def test_the_noise_is_independent_between_the_pair_years_and_trajectories(drawn):
    x, y = (stats.norm.cdf(drawn) * 10).astype(int)  # the tenth in which each value lies
    for a, b in ((x, y), (x[1:], x[:-1]), (x[2:], x[:-2]), (x[:, 1:], x[:, :-1])):
        assert stats.chisquare(np.bincount((10 * a + b).ravel())).pvalue > LEAST_P
    assert stats.kstest(drawn[0].sum(axis=0) / np.sqrt(len(x)), "norm").pvalue > LEAST_P


@given(st.floats(-10, 10, width=32))
def test_exp_is_as_accurate_as_single_precision(x):
    assert noise.exp(np.float32(x)) == pytest.approx(np.exp(x), rel=1.5e-6)
