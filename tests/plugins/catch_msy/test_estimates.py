import numpy as np

from fishstock_catch_msy.estimates import narrowed_bounds


def test_the_second_pass_bounds():
    r, k = np.array([0.21, 0.3, 0.5, 0.6]), np.array([900.0, 500, 400, 380])
    assert narrowed_bounds(r, k, 0.2) == ((0.2, 0.72), (342, 900))
    assert narrowed_bounds(r[1:], k[1:], 0.2) == ((0.2, 0.72), (342, 500))
