import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fishstock.kernels.quantiles import row_quantiles


@given(st.integers(0, 2**32), st.integers(1, 4000), st.sampled_from([0, 1, 9]))
def test_row_quantiles_are_numpys(seed, size, decimals):
    rows = np.random.default_rng(seed).lognormal(size=(3, size)).round(decimals).astype(np.float32)
    rows[2] = 0.25
    probabilities = (0.5, 0.025, 0.975, 0, 1)
    expected = np.quantile(rows.astype(float), probabilities, axis=1)
    np.testing.assert_allclose(row_quantiles(rows, probabilities), expected, rtol=1e-12)
