import numpy as np
import pytest

from fishstock.diagnostics.kobe import kobe


def test_kobe_regions_hold_their_share_of_the_draws():
    from matplotlib.path import Path

    cloud = np.random.default_rng(1).multivariate_normal([0, 0], [[4, -3], [-3, 9]], 4000)
    b, f = np.exp(cloud.T / 10)
    found = kobe(b, f)
    assert found.quadrants["red"] == pytest.approx(1 / 3, abs=0.03)  # for a correlation of -0.5
    assert sum(found.quadrants.values()) == pytest.approx(1)
    assert len(found.regions) == 3
    for region in found.regions:
        held = sum(
            Path(np.transpose(o)).contains_points(np.c_[b, f]).mean() for o in region.outlines
        )
        assert held == pytest.approx(region.level, abs=0.02)
    assert kobe(b, 1 / b).regions == []


def test_kobe_regions_lie_where_the_draws_are():
    b, f = np.random.default_rng(1).lognormal(np.log([0.4, 2]), 0.1, (2000, 2)).T
    (outline,) = kobe(b, f).regions[-1].outlines
    assert np.mean(outline, axis=1) == pytest.approx([0.4, 2], rel=0.05)
