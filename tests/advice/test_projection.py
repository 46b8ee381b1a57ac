import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import Dynamics
from fishstock.advice.projection import YEARS, Futures, summarise
from fishstock.advice.rules import advise, round_down
from fishstock.core.study import AdviceOptions


def certain(r, depletion, last_catch=0.0, years=YEARS, **dynamics):
    one = np.ones(1)
    return Futures(
        r * one,
        1000 * one,
        depletion * one,
        last_catch,
        np.ones((years + 1, 1)),
        Dynamics(**dynamics),
    )


def uncertain(depletion, last_catch):
    rng = np.random.default_rng(1)
    r, p = rng.lognormal(np.log(0.4), 0.15, 1000), rng.lognormal(np.log(depletion), 0.15, 1000)
    return Futures(r, 400 / r, p, last_catch, rng.lognormal(0, 0.05, (YEARS + 1, 1000)))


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
        return summarise("", "other", certain(0.4, depletion, 100).project(catch), 0.4)[
            "years_to_rebuild"
        ]

    assert years(0.8, 50) == 0
    assert years(0.4, 0) == 2  # 0.396, 0.492, 0.592
    assert years(0.4, 100) is None
    assert years(0.8, 130) is None  # healthy at first, but not for good


def test_the_advice_is_the_highest_catch_within_the_risk():
    futures, options = uncertain(0.35, 95), AdviceOptions()
    advice, projection = advise(futures, 100, True, 2020, options)
    assert advice["within_risk"]
    assert min(advice["p_both"], advice["p_fishing_first"]) >= 0.6
    more = futures.project(advice["catch"] + 1)
    assert min(more.p_both[9], more.fishing_ok[0].mean()) < 0.6
    assert list(projection["years"]) == list(range(2021, 2036))
    assert [o["catch"][0] for o in projection["options"]][:9] == [
        0,
        19,
        38,
        57,
        76,
        95,
        114,
        133,
        90,
    ]
    assert advise(futures, 100, True, 2020, AdviceOptions(risk=0.05))[0]["catch"] < advice["catch"]


def test_the_advice_is_capped():
    assert advise(uncertain(0.9, 20), 100, False, 2020, AdviceOptions())[0]["catch"] == 90
    assert advise(uncertain(0.4, 20), 100, True, 2020, AdviceOptions())[0]["catch"] == 20


def test_the_msy_rule_on_a_depleted_stock_is_marked_as_beyond_the_risk():
    advice, _ = advise(uncertain(0.15, 30), 100, True, 2020, AdviceOptions(rule="msy"))
    assert advice["catch"] == 90
    assert not advice["within_risk"]
    assert advice["msy_share_p_biomass"] < 0.05


@given(st.floats(1e-3, 1e8))
def test_advice_is_never_rounded_up(catch):
    assert 0.9 * catch < round_down(catch) <= catch * (1 + 1e-8)
