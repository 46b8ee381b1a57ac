from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock_bsm.checks import residual_check, runs_test
from fishstock_bsm.hindcast import hindcast_check, mase


@given(st.lists(st.booleans(), min_size=2, max_size=11).filter(lambda s: len(set(s)) == 2))
def test_the_runs_test_is_exact(signs):
    places = range(len(signs))
    orders = [np.isin(places, chosen) for chosen in combinations(places, sum(signs))]
    runs = np.array([1 + np.diff(order).sum() for order in orders])
    found = runs_test(np.where(signs, 0.3, -0.1))
    assert found["runs"] == 1 + np.diff(signs).sum()
    assert found["expected"] == pytest.approx(runs.mean())
    assert found["p"] == pytest.approx((runs <= found["runs"]).mean())


@pytest.mark.parametrize(
    ("signs", "verdict"),
    [
        ("+-++--+-+--+", "passed"),
        ("+++------+++", "doubtful"),
        ("++++++------", "failed"),
        ("++++++++++++", "failed"),
        ("+-+", "doubtful"),
    ],
)
def test_the_verdict_on_residuals(signs, verdict):
    residuals = np.array([float(sign + "1") for sign in signs])
    assert residual_check(runs_test(residuals)).verdict == verdict


@pytest.mark.parametrize(
    ("power", "count", "converged", "verdict"),
    [
        (0.5, 5, True, "passed"),
        (-1.5, 5, True, "doubtful"),
        (3, 5, True, "failed"),
        (0.5, 2, True, "doubtful"),
        (0.5, 5, False, "doubtful"),
    ],
)
def test_mase_compares_errors_in_logs(power, count, converged, verdict):
    made = [{"observed": 10, "naive": 20, "predicted": 10 * 2**power, "converged": converged}]
    assert mase(made * count) == pytest.approx(abs(power))
    assert hindcast_check({"predictions": made * count, "mase": mase(made)}).verdict == verdict
