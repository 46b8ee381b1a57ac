import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from fishstock_bsm.state_space.depletion_factor import CELLS, beta_shapes, log_factor


@given(st.floats(0.01, 0.8), st.floats(0.1, 0.5), st.floats(-0.03, 0.03))
def test_the_tabled_factor_is_a_beta_plus_noise(low, width, beyond):
    limits = low, min(low + width, 1.02)
    table, beta = log_factor(limits), stats.beta(*beta_shapes(limits))
    assert beta.mean() == pytest.approx(sum(limits) / 2)
    p = max(limits[beyond > 0] + beyond, 0.001)
    grid = np.linspace(max(p - 0.1, 1e-9), min(p + 0.1, 1 - 1e-9), 4001)
    exact = integrate.simpson(beta.pdf(grid) * stats.norm.pdf(p, grid, 0.01), x=grid)
    assert np.interp(p * CELLS + 0.5, range(len(table)), table) == pytest.approx(
        np.log(exact), abs=0.02
    )
