import datetime as dt
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fishstock import Evidence, LengthTable, MethodError, Stock, YearSeries
from fishstock.core.study import AdviceOptions
from tests import recorded
from tests.plugins.advice.evidence import advise

CASES = json.loads(Path(recorded.__file__).with_name("ices_category_3.json").read_text())["cases"]


def stock_of(case):
    lengths = case["lengths"]
    dates = [dt.date(year, 7, 1) for year in lengths["year"]]
    return Stock(
        "Recorded",
        YearSeries(case["year"], case["catch"]),
        YearSeries(case["year"], case["index"]),
        lengths=LengthTable(lengths["midpoint"], dates, np.transpose(lengths["count"])),
        known={name: case[name] for name in ("linf", "growth_k")},
    )


@pytest.mark.parametrize("case", CASES)
def test_the_recorded_cases_are_met(case):
    known = Evidence(stock_of(case))
    rfb, rb, rate = (advise(f"ices-{name}", known) for name in ("rfb", "rb", "chr"))
    ours = [*rfb.parts.values()][:4], rfb.catch, rb.catch, rate.catch, [*rate.parts.values()][1]
    parts = [case[name] for name in ("reference_catch", "r", "f", "b")]
    theirs = (
        parts,
        case["rfb"],
        case["rb"],
        case["chr"]["advice"],
        case["chr"]["target_harvest_rate"],
    )
    assert np.hstack(ours) == pytest.approx(np.hstack(theirs), rel=1e-8)
    assert (rfb.years, rb.years, rate.years) == (2, 2, 1)


def test_the_last_advice_is_the_reference_and_fixed_values_are_kept():
    known = Evidence(stock_of(CASES[0]), options=AdviceOptions(last_advice=2000))
    assert advise("recent-catch", known).catch == 1600
    assert advise("recent-catch", known, share=0.5).catch == 1000
    assert advise("ices-rb", known).catch == pytest.approx(CASES[0]["rb"] * 2000 / 995)
    assert advise("ices-rb", known, trigger=1).catch == pytest.approx(1400)
    assert advise("ices-chr", known, trigger=9.49, harvest_rate=100).catch == pytest.approx(118.625)
    assert advise("ices-rfb", known, lc=35).catch != advise("ices-rfb", known).catch


@pytest.mark.parametrize(
    ("rule", "changes", "need"),
    [
        ("ices-rb", {"index": None}, "an index of abundance"),
        ("ices-rb", {"index": YearSeries([2014, 2016, 2017, 2019, 2020], [1] * 5)}, "last five"),
        ("ices-rb", {"index": YearSeries(range(2009, 2015), [1] * 6)}, "ends in 2014"),
        ("ices-rfb", {"lengths": None}, "length samples"),
        ("ices-rfb", {"known": {"linf": 60}}, "`growth_k`"),
        ("ices-rfb", {"known": {"linf": 60, "growth_k": 0.32}}, "K under 0.32"),
        ("ices-chr", {"known": {"linf": 200}}, "f ≥ 1"),
    ],
)
def test_a_rule_says_what_it_needs(rule, changes, need):
    with pytest.raises(MethodError, match=need):
        advise(rule, Evidence(replace(stock_of(CASES[0]), **changes)))


def test_data_may_be_two_years_old_and_the_cap_is_named_where_it_binds():
    stock = stock_of(CASES[0])

    def with_catches_to(year, **changes):
        catch = YearSeries(range(2009, year + 1), np.ones(year - 2008))
        return Evidence(replace(stock, catch=catch, **changes))

    assert advise("ices-rfb", with_catches_to(2022)).catch > 0
    with pytest.raises(MethodError, match="recent index"):
        advise("ices-rb", with_catches_to(2023))
    with pytest.raises(MethodError, match="recent length"):
        advise("ices-rfb", with_catches_to(2023, index=YearSeries(range(2019, 2024), [1] * 5)))
    assert "held within" not in advise("ices-rb", Evidence(stock)).reason
    assert "held within" in advise("ices-rb", Evidence(stock), trigger=1).reason
