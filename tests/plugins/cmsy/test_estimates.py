import numpy as np

from fishstock_cmsy.estimates import class_midpoints


def test_classes_are_those_of_r_pretty():
    # In R: hist(c(-1.02, -0.97, -0.52, -0.21), breaks = 12) has classes 0.05 wide.
    found = class_midpoints(np.array([-1.02, -0.97, -0.52, -0.21]), 12)
    np.testing.assert_allclose(found, [-1.025, -0.975, -0.525, -0.225])
