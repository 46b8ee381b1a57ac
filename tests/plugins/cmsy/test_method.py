from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import MethodError, YearSeries
from fishstock_cmsy.method import CMSY
from fishstock_cmsy.settings import CmsySettings
from tests import made_up


def run(stock, **settings):
    return CMSY.run(stock, CmsySettings(**settings), np.random.default_rng(1))


@pytest.mark.parametrize("edition", ["2017", "2019"])
def test_it_finds_the_msy_of_a_simulated_stock(edition):
    result = run(made_up.stock(), edition=edition)
    assert result.estimates["msy"].low < 1250 < result.estimates["msy"].high
    assert 0.25 <= result.series["depletion"].low[-1] < result.series["depletion"].high[-1] <= 0.6


@pytest.fixture(scope="module")
def base():
    return run(made_up.stock(), pairs=2000)


@given(factor=st.floats(1e-3, 1e4))
def test_the_unit_of_catch_changes_no_ratio(base, factor):
    stock = made_up.stock()
    scaled = replace(stock, catch=YearSeries(stock.catch.year, stock.catch.value * factor))
    other = run(scaled, pairs=2000)
    assert other.value("msy") / factor == pytest.approx(base.value("msy"), rel=2e-3)
    assert other.value("b_bmsy") == pytest.approx(base.value("b_bmsy"), rel=2e-3)


def test_pairs_against_the_lowest_k_halve_it():
    result = run(made_up.stock(k=(12_000, 40_000)))
    assert result.diagnostics["k_low_halved"]
    assert min(result.diagnostics["pairs"]["k"]) < 12_000
    assert not run(made_up.stock()).diagnostics["k_low_halved"]


def test_2019_gives_up_an_impossible_mid_range_and_says_so():
    stock = made_up.stock(mid=(0.01, 0.02), mid_year=1992)
    assert "mid-series range" in run(stock, edition="2019", pairs=1000).caveats[0]


@pytest.mark.parametrize(
    ("priors", "blamed"),
    [
        (
            {"k": (5e4, 9e4), "mid": (0.01, 0.02), "mid_year": 1992},
            "The mid range 0.01-0.02 in 1992",
        ),
        ({"k": (5e4, 9e4), "mid": (0.1, 1), "end": (0.01, 0.05)}, "The end range 0.01-0.05"),
        ({"k": (1e3, 2e3), "mid": (0.01, 1)}, "The r range 0.2-0.8 with k in 1,000-2,000 t"),
    ],
)
def test_without_viable_pairs_the_responsible_prior_is_named(priors, blamed):
    with pytest.raises(MethodError, match=f"{blamed} removed most"):
        run(made_up.stock(**priors), pairs=500)


@pytest.mark.parametrize("edition", ["2017", "2019"])
def test_years_of_zero_catch_give_a_result(edition):
    catch = made_up.fished_down()
    values = np.where(np.isin(catch.year, (1990, 1991, 1992, 2019)), 0, catch.value)
    result = run(made_up.stock(catch=YearSeries(catch.year, values)), edition=edition)
    assert result.value("f_fmsy") == 0
    assert result.value("msy") > 0
