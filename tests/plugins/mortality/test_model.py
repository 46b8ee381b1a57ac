import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock_growth.model.powell_wetherall import powell_wetherall
from fishstock_length.growth import Growth
from fishstock_length.mean_length import beverton_holt_z
from fishstock_mortality.model.catch_curve import curve_points, fit_curve
from fishstock_mortality.model.vpa import reconstruct
from tests.plugins.length.samples import steady_table


@given(st.floats(0.1, 1), st.floats(1.5, 4))
def test_a_steady_stock_returns_its_mortality(k, z_k):
    table, growth = steady_table(k=k, z=k * z_k), Growth(50, k)
    midpoint, catch = table.midpoint, table.count[:, 0]
    curve = fit_curve(curve_points(midpoint, catch, growth), (1, 30))
    assert curve.z == pytest.approx(k * z_k, rel=0.002)
    assert beverton_holt_z(midpoint, catch, growth, 1) == pytest.approx(k * z_k, rel=0.02)
    assert powell_wetherall(midpoint, catch, (1, 20)).linf == pytest.approx(50, rel=0.02)


@given(st.floats(0.1, 2), st.floats(0.1, 1))
def test_vpa_returns_a_constant_f(f, m):
    table = steady_table(z=f + m)
    cohort = reconstruct(table.midpoint, table.count[:, 0], Growth(50, 0.4), m, f)
    np.testing.assert_allclose(cohort.f, f, rtol=1e-8)
    np.testing.assert_allclose(cohort.natural_losses, cohort.catch * m / f, rtol=1e-7)
