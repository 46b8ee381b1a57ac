import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock.evaluation.kernel import HIGHEST_F
from fishstock.evaluation.population import AgeStructuredPopulation
from fishstock_ypr.model import Recruit

POPULATIONS = st.builds(
    lambda m, ratio, *rest: AgeStructuredPopulation(m, m / ratio, *rest),
    st.floats(0.05, 1),
    st.floats(1.2, 1.8),
    st.floats(0.5, 0.7),
    st.floats(0.35, 0.6),
    st.floats(0.6, 0.9),
)
YEARS = np.ones(4000)


@given(POPULATIONS)
def test_without_noise_no_catch_gives_the_unfished_stock_and_fmsy_gives_msy(population):
    start = population.equilibrium(population.f_at(0.3))
    rested = population.run(start, 0 * YEARS, True, YEARS)
    assert population.biomass(rested.numbers[-1]) == pytest.approx(population.unfished, rel=1e-6)
    fished = population.run(population.equilibrium(0), population.f_msy * YEARS, False, YEARS)
    assert population.biomass(fished.numbers[-1]) == pytest.approx(population.b_msy, rel=1e-6)
    assert fished.catch[-1] == pytest.approx(population.msy, rel=1e-6)
    for f in (0.97 * population.f_msy, min(HIGHEST_F, 1.03 * population.f_msy)):
        assert population.run(start, f * YEARS, False, YEARS).catch[-1] < population.msy * (
            1 + 1e-6
        )


@given(POPULATIONS, st.floats(0, 2.9))
def test_a_catch_is_taken_exactly_up_to_the_highest_f(population, f):
    start = population.equilibrium(0)
    (catch,) = population.run(start, [f], False, [1]).catch
    assert population.run(start, [catch], True, [1]).f[0] == pytest.approx(f, abs=1e-9)
    assert population.run(start, [1e9], True, [1]).f[0] == HIGHEST_F


@pytest.mark.parametrize("f", [0.01, 0.03, 0.06])
def test_yield_per_recruit_is_beverton_and_holts(f):
    """Their assumptions meet with knife-edge selection at a birthday, and a year that is short."""
    m, k, first_caught = 0.03, 0.04, 15
    population = AgeStructuredPopulation(m, k, 0.6, 1 - np.exp(-k * first_caught), 0.8, spread=1e-6)
    theirs = Recruit(1.0, k, 0.0, m, 1, first_caught, np.inf).yield_(np.array([f]))
    assert population.yield_per_recruit(f) == pytest.approx(theirs[0], rel=1e-3)
