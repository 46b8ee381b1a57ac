import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fishstock import schaefer
from tests.kernels.test_default_priors import CATCHES, EDITIONS


@given(CATCHES, st.sampled_from(EDITIONS))
def test_smoothing_stays_within_the_catches(values, edition):
    smooth = schaefer.smooth_catch(np.array(values), edition)
    assert smooth.min() >= min(values) * (1 - 1e-12)
    assert smooth.max() <= max(values) * (1 + 1e-12)


def test_the_2017_mean_trails():
    assert list(schaefer.smooth_catch(np.array([3.0, 9, 6, 12]), "2017")) == [3, 6, 6, 9]
