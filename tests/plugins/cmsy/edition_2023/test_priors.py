from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import MethodError, Priors, YearSeries, assess, schaefer, write_report
from fishstock.validation import examples
from fishstock_bsm.state_space.depletion_factor import beta_shapes
from fishstock_cmsy.edition_2023 import EditionSettings, build_model, priors_of
from fishstock_cmsy.edition_2023.model import has_beta_prior

(STOCK,) = examples.classed_stocks()
STOCK = replace(STOCK, settings={})
SHORT = STOCK.catch.between(2005, 2013)
CLASSES = {"start_class": "above", "mid_class": "below", "end_class": "below"}


@pytest.mark.slow
def test_without_a_class_the_2019_rules_fill_the_range_and_the_report_says_so(tmp_path):
    chosen = {"cmsy": {"edition": "2023", "start_class": "above"}, "bsm": {"edition": "2023"}}
    done = assess(STOCK, methods=["bsm"], settings=chosen, diagnostics=False)
    cmsy, bsm = (done.stocks[0].result(name) for name in ("cmsy", "bsm"))
    assert tuple(cmsy.priors["end"]) == schaefer.cmsy_priors(STOCK, "2019").end
    assert bsm.priors == cmsy.priors | {"q": bsm.priors["q"]}
    assert bsm.caveats == cmsy.caveats and "the 2019 rules gave these ranges: " in bsm.caveats[0]
    assert write_report(done, tmp_path / "r.html", jobs=1) == []
    assert "start above Bmsy" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("priors", "catch", "words"),
    [
        ({"r": (0.01, 0.6)}, STOCK.catch, "57 times.*Narrow `r`"),
        ({"mid": (0.2, 0.6)}, STOCK.catch, "Set `mid_year`"),
        ({"mid_year": 1900}, STOCK.catch, "1900 lies outside"),
        ({"start": (0, 0.4)}, STOCK.catch, "`start`.*above zero"),
        ({"end": (0.8, 1.2)}, STOCK.catch, "no beta prior of the range `end`"),
        ({}, SHORT, "need 10 years.*Give the ranges"),
    ],
)
def test_priors_that_cannot_be_made_are_named(priors, catch, words):
    stock = replace(STOCK, catch=catch, priors=Priors("medium", **priors))
    with pytest.raises(MethodError, match=words):
        build_model(stock, priors_of(stock, EditionSettings(**CLASSES)), with_index=False)


def test_a_short_series_with_zeros_runs_on_given_ranges():
    catch = YearSeries(SHORT.year, SHORT.value * (SHORT.year < 2009))
    ranges = Priors("medium", start=(0.4, 0.8), mid=(0.2, 0.6), mid_year=2009, end=(0.5, 0.9))
    stock, chosen = replace(STOCK, catch=catch, priors=ranges), {"cmsy": {"edition": "2023"}}
    (found,) = assess(stock, methods=["cmsy"], settings=chosen, diagnostics=False).stocks
    assert found.basis.is_firm and found.basis.value("f_fmsy") == 0


@given(st.floats(0, 1.2), st.floats(0.01, 2))
def test_a_range_is_refused_just_where_the_model_can_make_no_beta(low, width):
    assert has_beta_prior(low, low + width) == (min(beta_shapes((low, low + width))) > 0)
    assert not has_beta_prior(low, low)
