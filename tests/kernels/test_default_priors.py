from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import MethodError, Priors, Stock, YearSeries, schaefer
from tests import made_up, recorded

EDITIONS = ["2017", "2019"]
CATCHES = st.lists(st.one_of(st.just(0.0), st.floats(0.01, 1e7)), min_size=7, max_size=60)


@pytest.mark.parametrize("edition", EDITIONS)
def test_defaults_are_the_scripts_for_all_european_stocks(shared, edition):
    stocks = recorded.stocks(shared, "cmsy/Stocks_Catch_EU_1.csv", "cmsy/Stocks_ID_EU_8.csv")
    expected = pd.read_csv(shared / "reference" / "catch" / f"default_priors_{edition}.csv")
    assert len(expected) == 124
    for row in expected.to_dict("records"):
        stock = stocks[row["stock"].strip()]
        blanked = replace(stock, priors=Priors(stock.priors.resilience))
        ours = schaefer.cmsy_priors(blanked, edition).as_dict()
        assert ours.pop("mid_year") == row["mid_year"], stock.name
        for name, limits in ours.items():
            theirs = row[f"{name}_low"], row[f"{name}_high"]
            assert limits == pytest.approx(theirs, rel=1e-7), (stock.name, name)


@given(CATCHES, st.sampled_from(EDITIONS), st.integers(1940, 2000))
def test_any_series_gives_ordered_ranges_or_a_reason(values, edition, first):
    stock = Stock("x", YearSeries(range(first, first + len(values)), values), priors=Priors("low"))
    if not any(values[1:-3]):
        with pytest.raises(MethodError, match="zero"):
            schaefer.cmsy_priors(stock, edition)
        return
    priors = schaefer.cmsy_priors(stock, edition).as_dict()
    assert first < priors.pop("mid_year") < first + len(values) - 1
    assert all(0 < low < high for low, high in priors.values())


def test_each_prior_is_marked_given_or_default():
    stock = made_up.stock(mid=(0.3, 0.7))
    sources = schaefer.prior_sources(stock.priors, schaefer.cmsy_priors(stock, "2017"))
    own, default = ("start", "mid", "end"), ("r", "k", "mid_year")
    assert sources == dict.fromkeys(own, "given") | dict.fromkeys(default, "default")


@pytest.mark.parametrize(
    ("stock", "message"),
    [
        (made_up.stock(resilience=None), "neither a resilience nor an r range"),
        (made_up.stock(catch=made_up.fished_down(6)), "too short: it has 6 years"),
        (made_up.stock(catch=made_up.fished_down(501)), "limit is 500 years"),
        (made_up.stock(mid=(0.2, 0.6), mid_year=1950), "1950 lies outside"),
        (made_up.stock(end=(0.6, 0.2)), "`end` cannot be 0.6-0.2"),
        (made_up.stock(r=(0.4, 0.4)), "two different ends"),
        (made_up.stock(resilience="mediem"), "Did you mean 'medium'"),
    ],
)
def test_unusable_stocks_are_explained(stock, message):
    with pytest.raises(MethodError, match=message):
        schaefer.cmsy_priors(stock, "2017")
