from itertools import combinations
from math import sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from fishstock.diagnostics import mase, mohns_rho, runs_test

POSITIVE = st.lists(st.floats(0.01, 1000), min_size=1, max_size=10).map(np.array)


def test_mohns_rho_by_hand():
    assert mohns_rho([6, 1.8], [4, 2]) == pytest.approx((0.5 - 0.1) / 2)


def test_mohns_rho_leaves_out_years_without_a_ratio():
    assert mohns_rho([6, 1, 1, None], [4, 0, None, 2]) == 0.5
    assert mohns_rho([1], [0]) is None
    assert mohns_rho([], []) is None


@given(POSITIVE, st.floats(0.1, 10))
def test_mohns_rho_is_the_bias_that_all_peels_share(full, factor):
    assert mohns_rho(factor * full, full) == pytest.approx(factor - 1, abs=1e-12)


def test_mase_by_hand():
    assert mase([0.1, -0.2], [-0.4, 0.2]) == pytest.approx(0.15 / 0.3)
    assert mase([0.1, 0.2], [0, 0]) is None
    assert mase([], []) is None


@given(POSITIVE, st.floats(0.1, 10))
def test_mase_is_the_size_of_the_errors_whatever_their_order_and_sign(naive, factor):
    assert mase(-factor * naive[::-1], naive) == pytest.approx(factor)


@pytest.mark.parametrize("statistic", [mohns_rho, mase])
def test_series_of_different_lengths_are_refused(statistic):
    with pytest.raises(ValueError, match="2 and 1 values"):
        statistic([1, 2], [1])


def test_the_runs_test_by_hand():
    """Of the 20 orders of +++---, two have two runs. The variance is 18 × 12 / (36 × 5)."""
    residuals = [2, 1, 0, 3, np.nan, -1, -4, -2]
    assert runs_test(residuals) == (6, 2, 4, 0.1)
    assert runs_test(residuals, exact=False).p == pytest.approx(norm.cdf(-2 / sqrt(1.2)))


@pytest.mark.parametrize("exact", [True, False])
def test_the_runs_test_with_one_sign_or_too_few_residuals(exact):
    assert runs_test([1, 2, 3, 4], exact) == (4, 1, 2.5, 2 / 16)
    assert runs_test([1, -1], exact).p == 1
    assert runs_test([], exact).p == 1


@given(
    st.lists(st.sampled_from([-1, 1]), max_size=8).flatmap(lambda s: st.permutations([*s, 1, -1]))
)
def test_the_exact_runs_test_agrees_with_a_count_of_every_order(signs):
    places = range(len(signs))
    orders = [np.isin(places, positive) for positive in combinations(places, signs.count(1))]
    runs = np.array([1 + np.count_nonzero(np.diff(order)) for order in orders])
    result = runs_test(signs)
    assert result.runs == 1 + np.count_nonzero(np.diff(signs))
    assert result.expected == pytest.approx(runs.mean())
    assert result.p == pytest.approx((runs <= result.runs).mean())
