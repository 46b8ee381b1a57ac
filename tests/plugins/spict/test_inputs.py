"""How a stock's data and priors reach the model, and what is said of bad ones."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from fishstock import Index, MethodError, Priors, Stock, YearSeries
from fishstock_spict.inputs import model_data
from fishstock_spict.priors import prior_ranges
from fishstock_spict.settings import SpictSettings

YEARS = np.arange(2001, 2013)
CATCH = YearSeries(YEARS, 100 + 10 * np.arange(12))
CPUE = Index("CPUE", YearSeries(YEARS, np.linspace(2, 1, 12)))
SURVEY = Index("Survey", YearSeries(YEARS[::2], np.linspace(30, 20, 6)))


def changed(series, **by_year):
    values = dict(zip(series.year, series.value, strict=True))
    return YearSeries(series.year, [by_year.get(f"y{year}", x) for year, x in values.items()])


def built(*indices, catch=CATCH, stock=None, **settings):
    indices = indices or (CPUE,)
    given = Stock("Bream", catch, indices[0].series, indices=indices, **stock or {})
    return model_data(given, SpictSettings(**settings))


def test_an_index_is_taken_at_mid_year_unless_a_setting_or_the_data_say_otherwise():
    dated = replace(SURVEY, timing=np.array([0.8, np.nan, 0, 0.8, 0.8, 0.8]))
    assert built()[0].indices[0].time[0] == 2001.5
    cpue, survey = built(CPUE, dated, index_timing=[0.1, 0.25])[0].indices
    assert (cpue.time[0], *survey.time[:3]) == (2001.1, 2001.8, 2003.25, 2005)
    assert dated.between(2005, 2007).timing.tolist() == [0, 0.8]


def test_an_index_from_effort_is_fitted_as_effort():
    from_effort = replace(CPUE, from_effort=True)
    for data, _ in (built(from_effort, SURVEY), built(CPUE, SURVEY, effort="cpue")):
        assert [series.kind for series in data.series] == ["catch", "index", "effort"]
        assert data.effort.value == pytest.approx(CATCH.value / CPUE.series.value)
        assert data.effort.time[0] == 2001
    assert built(from_effort, effort="none")[0].effort is None
    assert built(from_effort, replace(SURVEY, from_effort=True))[0].effort is None


def test_standard_errors_become_factors():
    index = replace(SURVEY, se=np.array([0.1, 0.3, np.nan, 0.2, 0.2, 0.2]))
    data, remarks = built(index)
    assert data.indices[0].sd_factor == pytest.approx([0.5, 1.5, 1, 1, 1, 1])
    assert "no standard error in 2005" in remarks.warnings[0]
    assert built(index, index_se="factor")[0].indices[0].sd_factor[1] == 0.3
    assert set(built(index, index_se="ignore")[0].indices[0].sd_factor) == {1}


def test_zeros_are_left_out_and_named_and_blanks_are_just_left_out():
    index = replace(CPUE, series=changed(CPUE.series, y2003=0, y2004=np.nan))
    data, remarks = built(index, catch=changed(CATCH, y2007=0))
    assert (len(data.catch.time), len(data.indices[0].time)) == (11, 10)
    assert "catch is zero in 2007." in remarks.caveats[0]
    assert "'CPUE' is zero or negative in 2003." in remarks.caveats[1]


def test_an_index_after_the_catches_moves_the_status_and_that_is_said():
    data, remarks = built(catch=CATCH.between(2001, 2011), index_timing=0.2)
    assert (data.status_time, data.end_year) == (2012.1875, 2013)
    assert "is that of 2012" in remarks.caveats[0]


def test_values_outside_the_catches_are_fitted_in_their_place():
    outside = Index("Survey", YearSeries([1999, 2013], [35, 15]), timing=np.array([np.nan, 0.7]))
    (survey,) = built(replace(SURVEY, outside=outside))[0].indices
    assert survey.time[[0, 1, -1]].tolist() == [1999.5, 2001.5, 2013.7]
    assert survey.value[[0, 1, -1]].tolist() == [35, 30, 15]
    with pytest.raises(MethodError, match="once for each of its years"):
        built(replace(SURVEY, outside=SURVEY))


def test_a_short_index_is_left_out_and_named():
    data, remarks = built(SURVEY.between(2001, 2003), CPUE, q_prior=[1, 0.2, 2])
    assert [(each.name, each.q_prior.median) for each in data.indices] == [("CPUE", 1)]
    assert "'Survey' has 2" in remarks.caveats[0]


def test_without_ranges_the_priors_are_the_packages():
    priors = built()[0].priors
    assert {name: (p.median, p.sd) for name, p in priors.items()} == {
        "logn": (2, 2),
        "logalpha": (1, 2),
        "logbeta": (1, 2),
    }


def test_a_setting_comes_before_a_range_unless_a_rerun_varies_it():
    ranges = {"priors": Priors("medium", k=(1000, 4000), start=(0.4, 0.9))}
    found = prior_ranges(built(stock=ranges)[0].priors)
    assert np.ravel([*found.values()]) == pytest.approx([0.2, 0.8, 1000, 4000, 0.4, 0.9])
    assert built(stock=ranges, r_prior=[1, 0.1])[0].priors["logr"].median == 1
    varied = built(stock=ranges | {"varied_priors": ("r",)}, r_prior=[1, 0.1])
    assert varied[0].priors["logr"].median == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("stock", "settings", "words"),
    [
        ({"priors": Priors(end=(0.2, 0.6))}, {}, "does not use the range `end`"),
        ({"effort_creep": 2}, {}, "effort creep of 2%"),
        ({}, {"catch_sd_prior": [0.1, 0.5]}, "default `spict.beta_prior`"),
    ],
)
def test_what_is_not_used_or_counts_twice_is_said(stock, settings, words):
    (warning,) = built(stock=stock, **settings)[1].warnings
    assert words in warning


@pytest.mark.parametrize(
    ("indices", "given", "words"),
    [
        ([CPUE.between(2001, 2004)], {}, "5 or more index values.*'CPUE' has 4"),
        ([replace(CPUE, series=YearSeries(YEARS, 0 * YEARS))], {}, "'CPUE' has 0"),
        ([replace(CPUE, series=changed(CPUE.series, y2002=np.inf))], {}, "infinite in 2002"),
        ([replace(CPUE, timing=np.full(12, 7))], {}, "timing outside the year"),
        ([replace(CPUE, timing=np.zeros(3))], {}, "12 values and 3 timings"),
        ([replace(CPUE, se=np.zeros(12))], {}, "standard error .* is zero"),
        ([Index("A", YearSeries([*YEARS, 2113], np.ones(13)))], {}, "2113, far from"),
        ([Index("A", YearSeries(YEARS[::-1], np.ones(12)))], {}, "in order"),
        ([CPUE, CPUE], {}, "Two indices are named"),
        ([CPUE], {"index_timing": [0.1, 0.2]}, "2 values for 1 indices"),
        ([CPUE], {"catch_sd_factors": [1, 2]}, "2 values for 12 years"),
        ([CPUE], {"effort": "days"}, "Choose from: CPUE, or none"),
        ([CPUE], {"q_prior": [1, 0.2, 2]}, "Give 1 for CPUE"),
        ([CPUE], {"status_prior": [1, 0.2, 1990, "b_bmsy"]}, "from 2001 to 2013"),
        ([CPUE], {"k_prior": [50, 0.1]}, "Give k in tonnes"),
        ([CPUE], {"stock": {"priors": Priors(start=(0, 0.5))}}, "both above zero"),
        ([CPUE], {"catch": YearSeries(YEARS, YEARS % 3 == 0)}, "5 or more years with a catch"),
    ],
)
def test_bad_input_is_named(indices, given, words):
    with pytest.raises(MethodError, match=words):
        built(*indices, **given)


@pytest.mark.parametrize(
    "settings", [{"index_timing": 1990.8}, {"n": 0}, {"r_prior": 0.3}, {"q_prior": [1, 0.2]}]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(ValidationError):
        SpictSettings(**settings)
