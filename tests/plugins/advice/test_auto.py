from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import YearSeries
from tests.plugins.advice.evidence import advise, evidence

GIVEN = {"given_range": {"low": 0.1, "high": 0.5}}


def auto(chance, kind="assumed", known=None, **given):
    status = {"p_below_bmsy": chance, "evidence": kind, **(known or {})}
    return advise("auto", evidence(status=status, **given))


@pytest.mark.parametrize(
    ("chance", "assumed", "measured"),
    [(0.01, 110, 120), (0.3, 100, 100), (0.5, 80, 80), (1, 55, 40)],
)
def test_the_step_follows_the_chance_within_its_limits(chance, assumed, measured):
    assert auto(chance).catch == pytest.approx(assumed)
    assert auto(chance, "measured").catch == pytest.approx(measured)


def test_it_says_which_rule_it_took_why_and_how():
    assumed, measured = auto(0.5, catches=[500, 200]), auto(0.5, "measured")
    assert assumed.parts == {"last catch": 200, "step": 0.8}
    assert (assumed.title, measured.title) == ("Cautious steps", "Steps by the index")
    assert "rests on no index" in assumed.reason
    assert "An index follows" in measured.reason
    assert assumed.years == 3


@given(st.floats(0, 1), st.floats(0.01, 1e6), st.floats(0.01, 1e6), st.booleans())
def test_an_assumed_status_never_closes_a_fishery_or_raises_it_sharply(chance, start, msy, later):
    given = {"last_advice": start} if later else {"catches": [start]}
    assert 0.549 * start < auto(chance, msy=msy, **given).catch < 1.101 * start


def test_cuts_on_an_assumed_status_stop_where_the_outlook_says():
    first = auto(0.5, catches=[1000], msy=1000)
    assert first.outlook.replace("\xa0", " ").endswith(
        "to 640 t, then 512 t, then 500 t, and stops there."
    )
    catches = [first.catch]
    for _ in range(5):
        catches.append(auto(0.5, last_advice=catches[-1], msy=1000).catch)
    assert catches == pytest.approx([800, 640, 512, 500, 500, 500])
    assert "stop at 50% of MSY" in auto(0.5, last_advice=512, msy=1000).reason
    assert auto(0.9, last_advice=100, msy=1000).outlook.endswith("it does too.")


def test_a_catch_above_msy_comes_down_to_it():
    assert [auto(0.1, catches=[c], msy=100).catch for c in (95, 110, 200)] == [100, 100, 160]
    assert auto(0.7, catches=[200], msy=100).catch == pytest.approx(120)
    assert [auto(0.1, "measured", catches=[c], msy=100).catch for c in (95, 200)] == [100, 200]
    assert "above MSY" in auto(0.1, catches=[200], msy=100).reason


def test_a_closure_ends_unless_the_stock_is_known_to_be_overfished():
    closed = {"catches": [900, 0, 0, 0], "msy": 1000}
    assert auto(0.5, "measured", **closed).catch == pytest.approx(200)
    assert auto(0.99, **closed).catch > 0
    assert auto(0.99, "measured", **closed).catch == auto(1, known=GIVEN, **closed).catch == 0
    assert auto(0.5, catches=[150, 150, 0]).catch == pytest.approx(80)
    assert auto(0.5, last_advice=0).catch == pytest.approx(200)


def test_without_a_chance_it_goes_on_to_the_recent_catch():
    found = auto(None, catches=[7, 100, 200, 300])
    assert (found.title, found.catch) == ("A share of recent catch", 160)


@pytest.mark.parametrize(
    ("last_two", "last_advice", "catch"),
    [
        (1, 70, 70),
        (1, 50, 60),
        (1, 500, 200),
        (0.5, 30, 0.7 * 120 * 0.5 * 0.5 / 0.9),
        (2, 120, 126),
    ],
)
def test_later_advice_follows_the_index_whatever_the_chance(last_two, last_advice, catch):
    status = {"p_below_bmsy": 0.9, "evidence": "measured"}
    known = evidence([999] + [100] * 10, status=status, last_advice=last_advice)
    index = YearSeries(range(2011, 2021), [1] * 8 + [last_two] * 2)
    known = replace(known, stock=replace(known.stock, index=index))
    assert advise("auto", known).catch == pytest.approx(catch)
    first = advise("auto", replace(known, options=evidence().options))
    assert first.catch == pytest.approx(40)
    assert "the index stays the same, it moves to" in first.outlook
