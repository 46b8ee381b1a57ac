from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import Dynamics, Result
from fishstock.advice.catch_options import YEARS, projection, projector_for, summarise
from fishstock.core.projection import Projector
from fishstock.core.study import AdviceOptions


def certain(r, depletion, last_catch=0.0, years=YEARS, **dynamics):
    one = np.ones(1)
    return Projector(
        r * one,
        1000 * one,
        depletion * one,
        last_catch,
        np.ones((years + 1, 1)),
        Dynamics(**dynamics),
    )


@given(st.floats(0.1, 1.5), st.floats(0.05, 1), st.booleans(), st.booleans())
def test_without_process_error_fmsy_settles_at_bmsy_and_no_catch_at_k(r, start, noisy, reduced):
    futures = certain(
        r, start, years=600, noise="growth" if noisy else "biomass", reduced_recruitment=reduced
    )
    at_fmsy = futures.project(None)
    assert at_fmsy.b_bmsy[-1] == pytest.approx(1)
    assert at_fmsy.catch[-1] == pytest.approx(r * 1000 / 4)
    assert at_fmsy.fishing_ok.all()
    assert futures.project(0).b_bmsy[-1] == pytest.approx(2)


def test_the_last_catch_is_taken_before_the_first_option_year():
    outcome = certain(0.4, 0.5, last_catch=200).project(40)
    assert outcome.b_bmsy[:2, 0] == pytest.approx([0.8, 2 * (0.4 + 0.096 - 0.04)])
    assert outcome.f_fmsy[0, 0] == pytest.approx(0.5)


def test_years_to_rebuild():
    def years(depletion, catch):
        return summarise(
            "", "other", certain(0.4, depletion, 100).project(catch), 0.4
        ).years_to_rebuild

    assert years(0.8, 50) == 0
    assert years(0.4, 0) == 2  # 0.396, 0.492, 0.592
    assert years(0.4, 100) is None
    assert years(0.8, 130) is None  # healthy at first, but not for good


def test_the_known_catch_of_the_interim_year_is_taken_too():
    futures = replace(certain(0.4, 0.5, last_catch=200, years=2), interim_catch=40)
    assert futures.project(0).b_bmsy[:, 0] == pytest.approx([2 * (0.4 + 0.096 - 0.04)])


@pytest.mark.parametrize("shape", [0.7, 1, 1.188, 2, 3])
def test_any_production_curve_settles_at_its_own_bmsy(shape):
    futures = certain(0.4, 0.9, years=600, shape=shape, reduced_recruitment=False)
    share = np.exp(-1) if shape == 1 else shape ** (-1 / (shape - 1))
    assert futures.project(None).b_bmsy[-1] == pytest.approx(1)
    assert futures.project(None).catch[-1] == pytest.approx(0.4 / shape * share * 1000, rel=1e-4)
    assert futures.dynamics.equilibrium_catch([share, 1]) == pytest.approx([1, 0], abs=1e-5)


def test_process_error_multiplies_the_growth_or_the_biomass():
    def next_year(noise):
        futures = replace(certain(0.4, 0.5, 50, years=1, noise=noise), noise=np.full((2, 1), 1.5))
        return futures.project(0).b_bmsy[0, 0] / 2

    assert next_year("growth") == pytest.approx(0.45 + 0.1 * 1.5)
    assert next_year("biomass") == pytest.approx(0.55 * 1.5)


def test_the_futures_carry_the_methods_process_error():
    draws = {"r": 0.4, "k": 1000, "depletion": 0.5, "process_sd": 0.2}
    result = Result(draws={name: np.full(50, value) for name, value in draws.items()})
    futures = projector_for(result, 100, None, np.random.default_rng(1))
    logs = np.log(futures.project(0).b_bmsy)
    assert logs.shape == (YEARS, 1000)
    assert (logs[0].mean(), logs[0].std()) == pytest.approx((0, 0.2), abs=0.02)
    assert projector_for(Result(draws={"r": draws["r"]}), 100, None, None) is None


def test_the_options_are_the_standard_ones_the_quotas_and_the_advice():
    found = projection(certain(0.4, 0.5, 95), 100, 33, 2021, AdviceOptions(quotas=[1234.5]))
    assert found.years == list(range(2021, 2036))
    assert {o.label: (o.kind, o.catch[0]) for o in found.options} == {
        "No catch": ("none", 0),
        **{f"{p}% of last catch": ("other", p * 95 / 100) for p in (20, 40, 60, 80, 120, 140)},
        "100% of last catch": ("last", 95),
        "0.9 MSY": ("other", 90),
        "F = Fmsy": ("other", 101),
        "Quota of 1,234.5 t": ("quota", 1234.5),
        "Advised catch": ("advised", 33),
    }
    none = found.options[0]
    assert (none.b_bmsy[0], none.p_biomass[0], none.p_fishing[0], none.p_both[0]) == (1.01, 1, 1, 1)


def test_a_stock_is_safe_if_it_is_within_limits_or_rising():
    def safe(depletion, catch):
        return certain(0.4, depletion).project(catch).p_safe_after(2)

    assert [safe(0.8, 200), safe(0.1, 0), safe(0.1, 40), safe(0.3, 200)] == [1, 1, 0, 0]
