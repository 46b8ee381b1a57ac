import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock_lbspr.model.fit import likelihood
from fishstock_lbspr.model.measures import MOST_F_M, target_by_effort, target_by_size
from fishstock_lbspr.model.population import Fishery, PerRecruitPopulation, Species, population

EDGES = np.arange(0.0, 126, 4)
species = st.builds(
    Species, st.just(100.0), st.floats(0.6, 3), lm50=st.just(55.0), lm95=st.just(62.0)
)
fisheries = st.builds(
    lambda half, spread, f_m: Fishery(half, half + spread, f_m),
    st.floats(20, 55),
    st.floats(6, 15),
    st.floats(0.2, 3),
)


@given(species, fisheries)
def test_spr_falls_with_effort_and_rises_with_the_size_at_capture(fish, fishery):
    stock = population(fish, EDGES)
    later = Fishery(fishery.sl50 + 5, fishery.sl95 + 5, fishery.f_m)
    harder = fishery._replace(f_m=1.2 * fishery.f_m)
    assert 0 < stock.spr(harder) < stock.spr(fishery) < stock.spr(later) < 1


@given(species, fisheries, st.floats(0.05, 0.95))
def test_each_measure_meets_the_target_unless_it_is_out_of_reach(fish, now, target):
    stock = population(fish, EDGES)
    if aim := target_by_effort(stock, now, target):
        assert (aim[:2], stock.spr(aim)) == (now[:2], pytest.approx(target, rel=1e-4))
    else:
        assert stock.spr(now._replace(f_m=MOST_F_M)) > target
    if aim := target_by_size(stock, now, target):
        assert (aim.f_m, stock.spr(aim)) == (now.f_m, pytest.approx(target, rel=1e-4))
    else:
        ends = (stock.spr(Fishery(x, x + now.sl95 - now.sl50, now.f_m)) for x in (0.0, 100.0))
        assert len({spr > target for spr in ends}) == 1


@given(species, fisheries)
def test_lbspr_finds_the_fishery_that_made_its_catch(fish, fishery):
    classes = likelihood(fish, EDGES, np.ones(len(EDGES) - 1), False).classes
    found = likelihood(
        fish, EDGES, 1e4 * PerRecruitPopulation(fish, classes, 0).composition(fishery), False
    ).fit()
    assert found.fishery == pytest.approx(fishery, rel=1e-3)
