import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fishstock_length.bootstrap import resample


@given(st.integers(0, 2**32))
def test_a_resample_keeps_each_total_and_each_empty_class(seed):
    rng = np.random.default_rng(seed)
    count = rng.poisson(2, (9, 4)) * np.array([1, 0.37, 0, 12])
    tables = resample(count, 5, rng)
    np.testing.assert_allclose(tables.sum(axis=1), np.tile(count.sum(axis=0), (5, 1)))
    assert not tables[:, count == 0].any()
