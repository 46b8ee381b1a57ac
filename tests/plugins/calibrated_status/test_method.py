from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from fishstock import (
    MethodError,
    Priors,
    Stock,
    YearSeries,
    assess,
)
from fishstock_calibrated_status.features import CLASSES, features, resilience_of
from fishstock_calibrated_status.method import METHOD
from fishstock_calibrated_status.model import shipped_models
from tests import made_up

WOBBLE = np.random.default_rng(0).lognormal(0, 0.2, 40)
RISING = np.linspace(10, 100, 40) * WOBBLE
COLLAPSED = np.interp(range(40), [0, 8, 25, 39], [70, 100, 20, 2]) * WOBBLE
CATCHES = st.lists(st.integers(0, 5) | st.integers(0, 10**6), min_size=7, max_size=60).filter(
    lambda catch: any(catch[1:-3])
)


def run(catch, first=1980, **priors):
    series = YearSeries(first + np.arange(len(catch)), catch)
    stock = Stock("Test", series, priors=Priors(**{"resilience": "medium"} | priors))
    return METHOD.run(stock, METHOD.settings(), np.random.default_rng(0))


def test_a_collapse_reads_as_depleted_and_a_rise_does_not():
    assert run(COLLAPSED).value("b_bmsy") < 0.5
    assert run(RISING).value("b_bmsy") > 1
    assert run(COLLAPSED).warnings == run(RISING).warnings == []


def test_the_shipped_model_has_exactly_the_features_that_are_computed():
    assert shipped_models()["catches"].biomass.names == tuple(features(RISING, "low"))


@given(CATCHES, st.sampled_from(CLASSES))
def test_any_series_gets_a_coherent_answer(catch, resilience):
    result = run(catch, resilience=resilience)
    b_bmsy, chance = result.estimates["b_bmsy"], result.value("p_below_bmsy")
    assert 0 < b_bmsy.low <= b_bmsy.value < b_bmsy.high < 15
    assert 0 < chance < 1
    assert chance == 0.5 or (chance > 0.5) == (b_bmsy.value < 1)


@given(CATCHES, st.sampled_from([1e-3, 0.37, 1e3]), st.integers(0, 9))
def test_unit_dates_and_years_before_the_fishery_do_not_matter(catch, unit, idle):
    assume(catch[0] > 0)
    moved = run([0] * idle + [unit * c for c in catch], first=1900)
    assert moved.value("b_bmsy") == pytest.approx(run(catch).value("b_bmsy"), rel=1e-4)


@pytest.mark.parametrize(
    ("r", "resilience"),
    [((0.6, 1.7), "high"), ((0.2, 1), "medium"), ((0.05, 0.5), "low"), ((0.01, 0.05), "very low")],
)
def test_an_r_range_stands_in_for_resilience(r, resilience):
    assert resilience_of(Priors(r=r)) == resilience
    assert (
        run(RISING, resilience=None, r=r).estimates == run(RISING, resilience=resilience).estimates
    )


def test_without_either_it_says_what_to_give():
    with pytest.raises(MethodError, match="--resilience"):
        run(RISING, resilience=None)


@pytest.mark.parametrize(
    ("catch", "resilience", "words"),
    [
        (RISING[:9], "medium", "it has 9 years"),
        ([5, 100] * 15, "medium", "year-to-year changes"),
        ([50] * 30, "medium", "beyond all of theirs"),
        (RISING, "high", "had high resilience"),
    ],
)
def test_a_series_unlike_the_training_ones_gets_a_warning(catch, resilience, words):
    (warning,) = run(catch, resilience=resilience).warnings
    assert words in warning


def test_the_end_prior_is_judged_and_not_used():
    ends = {"passed": (0.01, 0.4), "doubtful": (0.3, 0.6), "failed": (1.1, 1.2)}
    for verdict, end in ends.items():
        result = run(COLLAPSED, end=end)
        assert result.checks[0].verdict == verdict
        assert result.estimates == run(COLLAPSED).estimates


def test_a_falling_index_means_a_lower_status_than_a_rising_one():
    def result(ends):
        catch = YearSeries(range(1980, 2020), RISING)
        index = YearSeries(range(2000, 2020), np.geomspace(*ends, 20) * WOBBLE[:20])
        return METHOD.run(Stock("Test", catch, index, priors=Priors("low")), None, None)

    falling, rising = result((5, 1)), result((1, 3))
    for chance in ("p_below_bmsy", "p_overfishing"):
        assert falling.value(chance) > rising.value(chance) + 0.2
    assert result((5000, 1000)).value("b_bmsy") == pytest.approx(falling.value("b_bmsy"))


def test_it_gives_the_status_only_when_chosen():
    stock = made_up.stock()
    chosen = replace(stock, name="Chosen", status_basis=METHOD.name)
    alone, picked = assess([stock, chosen], methods=[METHOD.name], jobs=1).stocks
    assert [result.method for result in alone.results] == [METHOD.name]
    assert (alone.status.basis, picked.status.basis) == (None, METHOD.name)
    assert alone.failures == picked.failures == []


def test_pakistans_groups_have_r_ranges_and_none_fails(shared):
    folder = shared / "data" / "pakistan"
    found = assess(
        folder / "groups_catch.csv", stocks=folder / "zhang_2021.csv", methods=[METHOD.name], jobs=1
    )
    assert len(found.stocks) > 20
    assert not found.failed
