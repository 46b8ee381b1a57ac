import numpy as np
import pytest

from fishstock.diagnostics import runs_test
from fishstock_bsm.checks import hindcast_check, residual_check
from fishstock_bsm.hindcast import mase_in_logs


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
    assert mase_in_logs(made * count) == pytest.approx(abs(power))
    assert (
        hindcast_check({"predictions": made * count, "mase": mase_in_logs(made)}).verdict == verdict
    )
