import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock_lbspr.model.indicators import regroup_classes
from tests.plugins.length.recorded_runs import each_case, near, run, stock_of

NAMES = {
    "L25": "l25",
    "Lmed": "l_median",
    "L75": "l75",
    "L90": "l90",
    "L95": "l95",
    "Lmean": "l_mean",
    "Lc": "lc",
    "LFeM": "l_f_equals_m",
    "Lopt": "l_opt",
    "Lmax5": "l_max5",
    "Lmaxy": "l_max_yield",
    "Lmean_LFeM": "l_mean_lfm",
    "Lc_Lmat": "lc_lmat",
    "L25_Lmat": "l25_lmat",
    "Lmean_Lopt": "l_mean_lopt",
    "L95_Linf": "l95_linf",
    "Lmax5_Linf": "l_max5_linf",
    "Pmega": "mega_share",
    "Pmat": "mature_share",
    "Popt": "optimal_share",
}


@each_case("lbi")
def test_indicators(case):
    args, expected = case["args"], case["expected"]
    stock = stock_of(case, linf=args["linf"], lm50=args["lmat"], m_k=args["mk_ratio"], b=args["b"])
    result = run("length-indicators", stock, width=args["binwidth"])
    for at, year in enumerate(expected["years"]):
        assert result.series["lc"].x[at] == int(year["year"])
        for source in ("indicators", "formula"):
            for name, value in year.get(source, {}).items():
                rounded = source == "indicators" and name.startswith("Lmax5")
                ours = result.series[NAMES[name]].value[at]
                assert ours == near(value, 1e-4 if rounded else 1e-9), name
    if grouped := expected.get("grouped"):
        for count, theirs in zip(stock.lengths.count.T, grouped["counts"].values(), strict=True):
            ours = regroup_classes(stock.lengths.midpoint, count, args["binwidth"])
            np.testing.assert_allclose(ours, (grouped["midpoints"], theirs))


@given(st.floats(1, 30), st.integers(1, 4), st.lists(st.integers(0, 99), min_size=2, max_size=20))
def test_regrouping_keeps_every_fish_within_its_class(first, joined, counts):
    midpoint, catch = first + 2.0 * np.arange(len(counts)), np.array(counts, dtype=float)
    wider, fish = regroup_classes(midpoint, catch, 2.0 * joined)
    assert fish == pytest.approx([catch[abs(midpoint - at) < joined].sum() for at in wider])
    assert fish.sum() == catch.sum()
