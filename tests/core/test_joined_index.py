from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import Index, Stock, YearSeries, measured_index
from fishstock.core.joined_index import index_shortfall

CATCH = YearSeries(range(1991, 2021), [100] * 30)


def index(first, last, scale=1):
    years = np.arange(first, last + 1)
    return YearSeries(years, scale * 0.9 ** (years - 1991))


@pytest.mark.parametrize(
    ("years", "shortfall"),
    [
        ((2011, 2020), None),
        ((2008, 2017), None),
        ((2012, 2020), "only 9 of the 10 years"),
        ((1991, 2016), "ends in 2016, 4 years before"),
    ],
)
def test_a_short_or_old_index_is_no_measurement(years, shortfall):
    stock = Stock("Cod", CATCH, index(*years))
    assert (measured_index(stock) is None) == bool(shortfall)
    assert shortfall in index_shortfall(stock) if shortfall else index_shortfall(stock) is None


@given(st.floats(1e-3, 1e3), st.integers(2005, 2012))
def test_indices_that_overlap_make_one_series_in_any_unit(scale, joint):
    parts = Index("old", index(2000, joint)), Index("new", index(joint, 2020, scale))
    joined = measured_index(Stock("Cod", CATCH, indices=parts))
    assert joined.value / joined.value[0] == pytest.approx(0.9 ** np.arange(21))


def test_indices_that_do_not_overlap_are_not_joined_and_creep_is_allowed_for():
    apart = Index("old", index(1995, 2012)), Index("new", index(2013, 2020))
    assert "only 8" in index_shortfall(Stock("Cod", CATCH, indices=apart))
    crept = measured_index(Stock("Cod", CATCH, index(2001, 2020), effort_creep=10))
    assert crept.value[1] / crept.value[0] == pytest.approx(0.81)


def test_only_usable_values_of_an_index_count_and_a_survey_has_no_creep():
    gappy = YearSeries(range(2010, 2021), [1, 0, np.nan, *[1] * 8])
    assert "only 9" in index_shortfall(Stock("Cod", CATCH, gappy))
    survey = Stock("Cod", CATCH, index(2001, 2020), "biomass", effort_creep=10)
    assert measured_index(survey).value == pytest.approx(survey.index.value)
    assert measured_index(replace(survey, faults={"index": "Row 3 is no number."})) is None
