import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import MethodError, Result
from fishstock.advice.apply_rules import advice_from
from fishstock.advice.catch_options import projector_for
from fishstock.core.projection import Projector
from fishstock_advice.rounding import round_down
from tests.plugins.advice.evidence import RULES, advise, evidence, uncertain


def advice(rule, depletion, last, biomass="overfished", **options):
    known = evidence([last], 100, uncertain(depletion, last), {"biomass": biomass}, **options)
    return advice_from(RULES[rule], advise(rule, known), known)


def test_risk_is_the_highest_catch_within_the_risk():
    found = advice("risk", 0.35, 95)
    assert found.within_risk
    assert min(found.p_both, found.p_fishing_first) >= 0.6
    more = uncertain(0.35, 95).project(found.catch + 1)
    assert min(more.p_both[9], more.fishing_ok[0].mean()) < 0.6
    assert (found.first_year, found.horizon_year, found.last_catch) == (2021, 2030, 95)
    assert advice("risk", 0.35, 95, risk=0.05).catch < found.catch


def test_risk_is_capped_but_lets_a_closure_end():
    assert advice("risk", 0.9, 20, "healthy").catch == 90
    assert advice("risk", 0.4, 20).catch == 20
    assert advice("risk", 0.45, 0).catch > 50


def test_a_horizon_of_one_year_does_not_close_the_fishery():
    found = advice("risk", 0.35, 95, horizon=1)
    assert found.catch > 50
    assert found.within_risk
    assert found.p_fishing_first == pytest.approx(0.6, abs=0.03)


def test_msy_on_a_depleted_stock_is_marked_as_beyond_the_risk():
    found = advice("msy", 0.15, 30)
    assert (found.catch, found.msy_share_catch, found.within_risk) == (90, 90, False)
    assert found.msy_share_p_biomass < 0.05


def test_fmsy_is_the_median_catch_at_fmsy_and_is_tested_over_one_year():
    found = advice("fmsy", 0.5, 100, "healthy")
    assert found.catch == pytest.approx(100, abs=3)
    assert found.p_fishing_first == pytest.approx(0.5, abs=0.05)
    assert (found.years, found.within_risk) == (1, True)


@pytest.mark.parametrize(
    ("b_bmsy", "catch"),
    [
        (1.2, 120),
        (0.4, 0.8 * 40),
        (0.29, 0),
        (np.linspace(1, 2, 101), 135),
        # The trigger and the limit apply to the median, here 0.4 and 0.6, and not to each draw.
        (np.linspace(0.02, 0.78, 101), 0.8 * 28.6),
        (np.linspace(0.1, 1.1, 101), 45),
    ],
)
def test_ices_msy_by_hand(b_bmsy, catch):
    p = np.atleast_1d(b_bmsy) / 2
    one = np.ones(len(p))
    unchanged = p / (p + 0.4 * np.minimum(1, 4 * p) * p * (1 - p))
    futures = Projector(0.4 * one, 1000 * one, p, 0, np.array([unchanged, one]))
    known = evidence(futures=futures, status={"evidence": "measured"})
    assert advise("ices-msy", known).catch == pytest.approx(catch)


@pytest.mark.parametrize(("rule", "need"), [("ices-msy", "index"), ("risk", "draws")])
def test_a_rule_says_what_it_needs(rule, need):
    with pytest.raises(MethodError, match=f"needs .*{need}"):
        advise(rule, evidence())


@given(st.floats(1e-3, 1e8))
def test_advice_is_never_rounded_up(catch):
    assert 0.9 * catch < round_down(catch) <= catch * (1 + 1e-8)


def test_the_reasons_name_their_years():
    assert "overfishing in 2021 and leaves the stock healthy and not fished too hard in 2022;" in (
        advice("risk", 0.35, 95, horizon=2).reason
    )
    assert "overfishing in 2021;" in advice("risk", 0.35, 95, horizon=1).reason


def test_each_draw_has_its_own_shape_and_fmsy_is_for_the_first_year():
    draws = {"r": 0.3, "k": 1000, "depletion": 0.9, "process_sd": 0, "shape": 3}
    result = Result(draws={name: np.full(9, value) for name, value in draws.items()})
    futures = projector_for(result, 25.65, None, np.random.default_rng(1))  # the surplus at 0.9 k
    known = evidence(futures=futures, status={"evidence": "measured"})
    assert advise("ices-msy", known).catch == pytest.approx(90)
    assert advise("fmsy", known).catch == 90
