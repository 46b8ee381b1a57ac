from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import MethodError, YearSeries, schaefer
from fishstock.schaefer.noise import normals
from fishstock_cmsy import kernel
from fishstock_cmsy.estimates import class_midpoints
from fishstock_cmsy.method import CMSY, CmsySettings, build_model
from fishstock_cmsy.simulation import exact_paths, run_pass
from tests import made_up


def run(stock, **settings):
    return CMSY.run(stock, CmsySettings(**settings), np.random.default_rng(1))


@pytest.mark.parametrize("edition", ["2017", "2019"])
def test_the_fast_kernel_keeps_what_double_precision_keeps_on_the_same_noise(edition):
    model = build_model(made_up.stock(), CmsySettings(edition=edition))
    rng, pairs, repeats = np.random.default_rng(2), 2500, 3  # more than two blocks
    r, k = (schaefer.log_uniform(rng, limits, pairs) for limits in ((0.3, 0.8), (6e3, 2e4)))
    done = run_pass(model, r, k, repeats, rng)

    number = np.arange(done.winner.size)
    start, pair = np.divmod(number, pairs)
    opening = normals(done.key, number * kernel.STREAMS, 1)[0, 0].astype(float)
    expected = np.zeros(len(number), int)
    for repeat in range(repeats, 0, -1):
        noise = normals(done.key, number * kernel.STREAMS + repeat, len(model.catch))[:, 1:]
        supplied = (opening, *noise.astype(float))
        paths, viable = exact_paths(model, r[pair], k[pair], model.starts[start], supplied)
        expected[viable] = repeat

    assert (expected > 0).sum() > 500
    assert (done.winner.ravel() != expected).sum() <= 1  # rounding may decide one on a limit
    replayed = done.paths(number[viable], np.ones(viable.sum(), np.uint8))
    np.testing.assert_allclose(replayed, paths[:, viable], atol=1e-4)


@pytest.mark.parametrize("edition", ["2017", "2019"])
def test_it_finds_the_msy_of_a_simulated_stock(edition):
    result = run(made_up.stock(), edition=edition)
    assert result.estimates["msy"].low < 1250 < result.estimates["msy"].high
    assert 0.25 <= result.series["depletion"].low[-1] < result.series["depletion"].high[-1] <= 0.6


@given(st.floats(1e-3, 1e4))
def test_the_unit_of_catch_changes_no_ratio(factor):
    stock = made_up.stock()
    scaled = replace(stock, catch=YearSeries(stock.catch.year, stock.catch.value * factor))
    base, other = run(stock, pairs=2000), run(scaled, pairs=2000)
    assert other.value("msy") / factor == pytest.approx(base.value("msy"), rel=2e-3)
    assert other.value("b_bmsy") == pytest.approx(base.value("b_bmsy"), rel=2e-3)


def test_classes_are_those_of_r_pretty():
    # In R: hist(c(-1.02, -0.97, -0.52, -0.21), breaks = 12) has classes 0.05 wide.
    found = class_midpoints(np.array([-1.02, -0.97, -0.52, -0.21]), 12)
    np.testing.assert_allclose(found, [-1.025, -0.975, -0.525, -0.225])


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
def test_without_viable_pairs_the_guilty_prior_is_named(priors, blamed):
    with pytest.raises(MethodError, match=f"{blamed} removed most"):
        run(made_up.stock(**priors), pairs=500)


@pytest.mark.parametrize("edition", ["2017", "2019"])
def test_years_of_zero_catch_give_a_result(edition):
    catch = made_up.fished_down()
    values = np.where(np.isin(catch.year, (1990, 1991, 1992, 2019)), 0, catch.value)
    result = run(made_up.stock(catch=YearSeries(catch.year, values)), edition=edition)
    assert result.value("f_fmsy") == 0
    assert result.value("msy") > 0
