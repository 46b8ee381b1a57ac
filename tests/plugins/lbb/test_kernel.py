import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock_lbb.kernel import LbbModel, log_density


@given(st.lists(st.floats(-1.5, 1.5), min_size=6, max_size=6), st.booleans())
def test_lbbs_gradient_is_the_slope_of_its_density(at, gill_net):
    length, x = np.arange(8.0, 44, 3), np.array(at)
    share = np.exp(-(((length - 24) / 9) ** 2))
    selection = ((25, 2.5), (6, 1.2)) if gill_net else ((18, 1.8), (30, 0.75))
    mean, sd = np.transpose([(50, 0.5), (1.5, 0.15), *selection]).copy()
    model = LbbModel(length, np.log(share / share.sum()), mean, sd, 2.0, 0.0, 1.0, gill_net)
    slope, unused = np.empty(6), np.empty(6)
    log_density(model, x, slope)
    ends = [[log_density(model, x + way * h, unused) for way in (1, -1)] for h in 1e-5 * np.eye(6)]
    assert slope == pytest.approx(-np.diff(ends).ravel() / 2e-5, rel=1e-5, abs=1e-3)
