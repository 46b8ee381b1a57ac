import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fishstock import Series, YearSeries, schaefer
from fishstock.kernels.quantiles import row_quantiles
from fishstock.schaefer import noise

LEAST_P = 1e-4


@pytest.fixture(scope="module")
def drawn():
    return noise.normals(np.uint64(12345), np.arange(50_000) * 8 + 1, 30).astype(float)


def test_the_noise_is_normal_into_its_tails(drawn):
    for values in drawn.reshape(2, -1):
        assert stats.kstest(values, "norm").pvalue > LEAST_P
        beyond = int((abs(values) > 3.5).sum())
        assert stats.binomtest(beyond, len(values), 2 * stats.norm.sf(3.5)).pvalue > LEAST_P


def test_the_noise_is_independent_between_the_pair_years_and_trajectories(drawn):
    x = drawn[0]
    for a, b in ((x, drawn[1]), (x[1:], x[:-1]), (x[2:], x[:-2]), (x[:, 1:], x[:, :-1])):
        tenths = [(stats.norm.cdf(v.ravel()) * 10).astype(int) for v in (a, b)]
        assert stats.chisquare(np.bincount(10 * tenths[0] + tenths[1])).pvalue > LEAST_P
    assert stats.kstest(x.sum(axis=0) / np.sqrt(len(x)), "norm").pvalue > LEAST_P


@given(st.floats(-10, 10, width=32))
def test_exp_is_as_accurate_as_single_precision(x):
    assert noise.exp(np.float32(x)) == pytest.approx(np.exp(x), rel=1.5e-6)


@given(st.integers(0, 2**32), st.integers(1, 4000), st.sampled_from([0, 1, 9]))
def test_row_quantiles_are_numpys(seed, size, decimals):
    rows = np.random.default_rng(seed).lognormal(size=(3, size)).round(decimals).astype(np.float32)
    rows[2] = 0.25
    probabilities = (0.5, 0.025, 0.975, 0, 1)
    expected = np.quantile(rows.astype(float), probabilities, axis=1)
    np.testing.assert_allclose(row_quantiles(rows, probabilities), expected, rtol=1e-12)


def test_status_follows_the_median_depletion_and_swaps_the_limits_of_f():
    depletion = Series(x=[2000, 2001], value=[0.5, 0.125], low=[0.4, 0.1], high=[0.8, 0.2])
    series = schaefer.status_series(YearSeries([2000, 2001], [100, 25]), depletion, r=0.4, k=1000)
    assert series["b_bmsy"].value == [1, 0.25]
    assert series["f_fmsy"].value == pytest.approx([1, 2])  # Fmsy is halved at B/k = 0.125
    assert series["f_fmsy"].low == pytest.approx([0.625, 1.25])
    assert series["f_fmsy"].high == pytest.approx([1.25, 2.5])
