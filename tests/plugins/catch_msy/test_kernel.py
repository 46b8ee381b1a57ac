import numpy as np
import pytest

from fishstock import schaefer
from fishstock.schaefer.noise import normals
from fishstock_catch_msy.model import build_model, exact_paths, run_pass
from fishstock_catch_msy.settings import CatchMsySettings
from tests import made_up


@pytest.mark.parametrize("process_sd", [0, 0.05])
def test_the_fast_kernel_keeps_the_first_viable_start(process_sd):
    stock = made_up.stock(mid=(0.4, 0.7), mid_year=2005)
    model = build_model(stock, CatchMsySettings(process_sd=process_sd))
    rng, pairs, years = np.random.default_rng(2), 2500, len(model.limits)
    r, k = (schaefer.log_uniform(rng, limits, pairs) for limits in ((0.2, 0.8), (6e3, 2e4)))
    done = run_pass(model, r, k, rng)

    expected = np.zeros(pairs, int)
    for j, start in reversed(list(enumerate(model.starts))):
        drawn = normals(done.key, j * pairs + np.arange(pairs), years)
        yearly = drawn.transpose(1, 0, 2).reshape(-1, pairs)[:years].astype(float)
        paths, viable = exact_paths(model, r, k, np.full(pairs, start), yearly)
        expected[viable] = j + 1

    assert viable.sum() > 50
    np.testing.assert_array_equal(done.viable_start, expected)
    replayed = done.paths(np.flatnonzero(viable), np.zeros(viable.sum(), int))
    np.testing.assert_allclose(replayed, paths[:, viable], atol=1e-5)
