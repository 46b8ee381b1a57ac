import datetime as dt

import numpy as np
import pytest

from fishstock import LengthTable
from fishstock_length.settings import YearSettings
from fishstock_length.years import group_by_year


@pytest.mark.parametrize(
    ("months", "expected"),
    [
        (range(9, 15), [(2021, 6)]),
        (range(14), [(2020, 14)]),
        (range(10, 36), [(2021, 14), (2022, 12)]),
        ((6, 18, 42), [(2020, 1), (2021, 1), (2023, 1)]),
    ],
)
def test_a_season_alone_is_not_a_year(months, expected):
    dates = [dt.date(2020 + month // 12, month % 12 + 1, 15) for month in months]
    table = LengthTable([10, 20], dates, np.ones((2, len(dates))))
    years = group_by_year(table, YearSettings(), "lbspr")
    assert [(year.number, len(year.samples)) for year in years] == expected
