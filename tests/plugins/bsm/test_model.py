from dataclasses import replace

import numpy as np
import pytest

from fishstock import MethodError, Result, YearSeries
from fishstock_bsm.model import build_model, without_index_from
from tests.plugins.bsm.made_up import indexed

YEARS = np.arange(1990, 2020)


def with_priors(stock, **priors):
    return replace(stock, priors=replace(stock.priors, **priors))


@pytest.mark.parametrize(
    ("edition", "r", "end", "years", "factors"),
    [
        ("2017", (0.2, 0.8), (0.2, 0.6), (2014, 2019), (0.2, 0.8)),
        ("2019", (0.2, 0.8), (0.2, 0.6), (2012, 2017), (0.2, 0.8)),
        ("2017", (0.1, 0.4), (0.4, 0.6), (2009, 2019), (0.05, 0.2)),
    ],
)
def test_the_default_q_range(edition, r, end, years, factors):
    stock = with_priors(indexed(index=indexed().index.between(1990, 2017)), r=r, end=end)
    model = build_model(stock, edition)
    smoothed = YearSeries(model.years, model.catch)
    ratio = stock.index.between(*years).value.mean() / smoothed.between(*years).value.mean()
    assert model.q_range == pytest.approx(ratio * np.array(factors))
    assert build_model(replace(stock, q_years=years), edition).q_range == model.q_range


def test_an_index_that_ended_long_ago_still_gives_a_q_prior():
    stock = indexed(index=indexed().index.between(1990, 2005))
    model = build_model(stock, "2017")
    assert model.q_range == build_model(replace(stock, q_years=(2000, 2005)), "2017").q_range
    assert "up to 2005" in model.warnings[0]


def test_effort_creep_counts_from_the_first_index_year_and_only_in_2019():
    stock = indexed(index=YearSeries([2010, 2011, 2013, 2018, 2019], np.ones(5)), effort_creep=2)
    late, early = build_model(stock, "2019"), build_model(stock, "2017")
    assert late.index[[20, 21, 23]] == pytest.approx([1, 0.98, 0.98**3])
    assert np.isnan(late.index[22]) and not late.warnings
    assert np.nanmin(early.index) == 1 and "not applied" in early.warnings[0]


def test_k_low_is_halved_after_cmsy_of_the_same_edition():
    def after(edition, halved):
        cmsy = Result(settings={"edition": edition}, diagnostics={"k_low_halved": halved})
        return build_model(with_priors(indexed(earlier={"cmsy": cmsy}), k=(4e3, 22e3)), "2017")

    assert after("2017", False).k.median == pytest.approx(7600)
    halved = after("2017", True)
    assert (halved.k.median, halved.k.sd) == pytest.approx((6000, np.log(3) / 4))
    assert halved.ranges.k == (4e3, 22e3)
    assert "another edition" in after("2019", False).warnings[0]


@pytest.mark.parametrize(
    ("changes", "edition", "words"),
    [
        ({"index": YearSeries(YEARS[:5], [1, 0, -2, 1, np.inf])}, "2017", "in 1991-1992, 1994"),
        ({"index": YearSeries([1980, 2000], [1, 1])}, "2017", "2 or more.*only in 2000"),
        ({"index": YearSeries([2000, 2005], [1, 1])}, "2019", "3 or more.*2000, 2005"),
        ({"index": YearSeries([2000, 2005], [np.nan] * 2)}, "2019", "in none"),
        ({"index": YearSeries([2000, 2000, 2001], [1, 1, 1])}, "2017", "once for each"),
        ({"q_years": (1970, 1975)}, "2017", "1970-1975 have no index.*1990-2019"),
        ({"effort_creep": 100}, "2019", "effort creep"),
    ],
)
def test_a_bad_index_is_named(changes, edition, words):
    with pytest.raises(MethodError, match=f"Made-up bream.*{words}"):
        build_model(indexed(**changes), edition)


@pytest.mark.parametrize("priors", [{"start": (0, 0.5)}, {"start": (0.5, 0.5)}, {"end": (0, 0)}])
def test_a_range_that_makes_no_prior_is_named(priors):
    with pytest.raises(MethodError, match=f"`{next(iter(priors))}`"):
        build_model(with_priors(indexed(), **priors), "2017")


def test_doubtful_indices_are_warned_of():
    index = YearSeries([1985, 2017, 2018, 2019], [9000, 9000, 5, 5])
    outside, few, small = build_model(indexed("biomass", index=index), "2017").warnings
    assert "1985" in outside and "only 3 years" in few
    assert "smaller than the catch in 2018-2019" in small


def test_a_hindcast_peel_sees_no_later_index_even_through_q():
    stock = indexed(q_years=(2010, 2019))
    altered = replace(stock, index=YearSeries(YEARS, stock.index.value * (1 + (YEARS >= 2016))))
    one, other = (build_model(without_index_from(s, 2016), "2017") for s in (stock, altered))
    assert one.q == other.q and len(one.catch) == 30
    np.testing.assert_array_equal(one.index, other.index)
    assert without_index_from(stock, 2010).q_years is None
