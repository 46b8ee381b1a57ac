import numpy as np
import pytest

from fishstock import schaefer
from fishstock.schaefer.noise import normals
from fishstock_cmsy import kernel
from fishstock_cmsy.model import build_model, exact_paths, run_pass
from fishstock_cmsy.settings import CmsySettings
from tests import made_up


@pytest.mark.parametrize("edition", ["2017", "2019"])
def test_the_fast_kernel_keeps_what_double_precision_keeps_on_the_same_noise(edition):
    model = build_model(made_up.stock(), CmsySettings(edition=edition))
    rng, pairs, repeats = np.random.default_rng(2), 2500, 3  # more than two blocks
    r, k = (schaefer.log_uniform(rng, limits, pairs) for limits in ((0.3, 0.8), (6e3, 2e4)))
    done = run_pass(model, r, k, repeats, rng)

    number = np.arange(done.viable_repeat.size)
    start, pair = np.divmod(number, pairs)
    opening = normals(done.key, number * kernel.STREAMS, 1)[0, 0].astype(float)
    expected = np.zeros(len(number), int)
    for repeat in range(repeats, 0, -1):
        noise = normals(done.key, number * kernel.STREAMS + repeat, len(model.catch))[:, 1:]
        supplied = (opening, *noise.astype(float))
        paths, viable = exact_paths(model, r[pair], k[pair], model.starts[start], supplied)
        expected[viable] = repeat

    assert (expected > 0).sum() > 500
    assert (done.viable_repeat.ravel() != expected).sum() <= 1  # rounding may decide one on a limit
    replayed = done.paths(number[viable], np.ones(viable.sum(), np.uint8))
    np.testing.assert_allclose(replayed, paths[:, viable], atol=1e-4)
