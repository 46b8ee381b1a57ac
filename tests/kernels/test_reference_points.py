import pytest

from fishstock import Series, YearSeries, schaefer


def test_status_follows_the_median_depletion_and_swaps_the_limits_of_f():
    depletion = Series(x=[2000, 2001], value=[0.5, 0.125], low=[0.4, 0.1], high=[0.8, 0.2])
    series = schaefer.status_series(YearSeries([2000, 2001], [100, 25]), depletion, r=0.4, k=1000)
    assert series["b_bmsy"].value == [1, 0.25]
    assert series["f_fmsy"].value == pytest.approx([1, 2])  # Fmsy is halved at B/k = 0.125
    assert series["f_fmsy"].low == pytest.approx([0.625, 1.25])
    assert series["f_fmsy"].high == pytest.approx([1.25, 2.5])
