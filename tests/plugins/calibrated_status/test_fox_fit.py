from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import Index, Priors, Stock, YearSeries
from fishstock_calibrated_status.fox_fit import MOST_INDICES
from fishstock_calibrated_status.method import METHOD
from fishstock_calibrated_status.predictors import predictors_of

YEARS = np.arange(1981, 2021)


def fox_stock(seed, last_f):
    """Return a stock that follows Fox's model with an Fmsy of 0.2, and its true B/Bmsy."""
    rng, f = np.random.default_rng(seed), np.interp(range(40), [0, 20, 39], [0.02, 0.3, last_f])
    x = [np.log(0.9)]
    for harvest in f[:-1]:
        x.append(0.8 * x[-1] - harvest + rng.normal(0, 0.1))
    biomass = 1e4 * np.exp(x)
    index = YearSeries(YEARS, biomass * rng.lognormal(0, 0.2, 40))
    priors = Priors("medium", start=(0.7, 1))
    return Stock("Fox", YearSeries(YEARS, f * biomass), index, priors=priors), np.e * np.exp(x)


def fitted(stock):
    return predictors_of(stock).features["fit_root_b"] ** 2


@pytest.mark.parametrize("last_f", [0.05, 0.4])
def test_the_fit_follows_a_known_stock(last_f):
    stocks = [fox_stock(seed, last_f) for seed in range(10)]
    last = [np.log(fitted(stock) / truth[-1]) for stock, truth in stocks]
    paths = [np.log(predictors_of(stock).fit.b_bmsy.value / truth) for stock, truth in stocks]
    assert np.median(np.abs(last)) < 0.25
    assert np.median(np.abs(paths)) < 0.25


def test_every_index_counts_in_any_unit_and_by_its_error():
    stock, _ = fox_stock(1, 0.2)
    first, falling = stock.all_indices[0], YearSeries(YEARS[-12:], 0.8 ** np.arange(12))

    def with_second(series, se=None):
        return fitted(replace(stock, indices=(first, Index("Second", series, se=se))))

    assert with_second(falling) < with_second(falling, np.full(12, 2.0)) - 0.1
    assert with_second(YearSeries(falling.year, 1e6 * falling.value)) == pytest.approx(
        with_second(falling)
    )
    many = replace(stock, indices=(first,) * (MOST_INDICES + 1))
    assert fitted(many) == pytest.approx(fitted(stock))


def test_the_users_knowledge_moves_the_fit_the_right_way():
    stock, _ = fox_stock(2, 0.2)

    def with_priors(**priors):
        return fitted(replace(stock, priors=replace(stock.priors, **priors)))

    assert fitted(replace(stock, effort_creep=3)) < fitted(stock)
    assert with_priors(mid=(0.05, 0.1), mid_year=2015) < fitted(stock)
    assert with_priors(k=(1e5, 2e5)) > fitted(stock)
    assert with_priors(end=(0.01, 0.1)) == fitted(stock)
    tiers = [replace(stock, priors=Priors(start=s)) for s in ((0.7, 1), (0.01, 1), None)]
    assert [predictors_of(each).tier for each in tiers] == ["index_and_start", "index", "index"]


@given(st.integers(0, 10**6), st.integers(10, 150), st.sampled_from([0.01, 0.3, 3]))
def test_any_series_gets_a_finite_answer(seed, years, roughness):
    rng, year = np.random.default_rng(seed), 2020 - np.arange(years)[::-1]
    catch, index = np.exp(rng.normal(0, roughness, (2, years)).cumsum(axis=1).clip(-20, 20))
    seen = rng.integers(10, years + 1)
    stock = Stock("Odd", YearSeries(year, catch), YearSeries(year[-seen:], index[-seen:]))
    result = METHOD.run(stock, METHOD.settings(), rng)
    assert 0 < result.estimates["b_bmsy"].low <= result.value("b_bmsy") < 50
    assert None not in result.series["biomass_trend"].value + result.series["fishing_trend"].value
