"""reference_r meets the recorded results of the authors' scripts, within their tolerances.

The slow cases run only when FISHSTOCK_ALL_CASES is set.
"""

import csv
import os
from dataclasses import replace

import pytest

from fishstock import Priors
from fishstock.validation.surplus import stock_for_r
from tests import recorded

pytestmark = pytest.mark.r
all_cases_only = pytest.mark.skipif(
    not os.environ.get("FISHSTOCK_ALL_CASES"), reason="slow: set FISHSTOCK_ALL_CASES to run it"
)
LOOSE = [("her-30-biomass", "2017"), ("her-30-biomass", "2019"), ("albacore", "2017")]
QUICK = [("fle-2732", "2017"), ("fle-2732", "2019")]
INDEXED = [
    *(("albacore", "2019"), ("bli-5a14", "2017"), ("bli-5a14", "2019"), ("cod-2224", "2017")),
    *LOOSE,
]
PAKISTANI = [("pak-CBA", "2019"), ("pak-POB", "2017"), ("pak-RES", "2017")]


def optional(cases):
    return [pytest.param(*case, marks=all_cases_only) for case in cases]


def recorded_case(shared, name, edition):
    cases = {(c["stock"], c["edition"]): c for c in recorded.cases(shared, "cmsy_bsm.json")}
    stock = recorded.stocks(shared, "cmsy/cases_catch.csv", "cmsy/cases_id.csv")[name]
    return stock_for_r(stock), cases[name, edition]


def assert_near(found, expected, tolerances, limits, depletion=None):
    for name, tolerance in zip(("r", "k", "msy"), tolerances, strict=True):
        value, low, high = (expected[name][part] for part in ("value", "low", "high"))
        assert found[name][0] == pytest.approx(value, rel=tolerance), name
        assert found[name][1:] == pytest.approx([low, high], rel=limits), name
    if depletion:
        value, *bounds = (expected["depletion"][part][-1] for part in ("value", "low", "high"))
        assert found["b_bmsy"][0, -1] / 2 == pytest.approx(value, abs=depletion[0])
        assert found["b_bmsy"][1:, -1] / 2 == pytest.approx(bounds, abs=depletion[1])


def test_catch_msy(r, shared):
    stocks = recorded.stocks(shared, "pakistan/groups_catch.csv", "pakistan/zhang_2021.csv")
    for case in recorded.cases(shared, "catch_msy.json"):
        name, sd = case["stock"], case["process_sd"]
        draws = 100_000 if name == "Anchovies" else case["draws"]
        found = r("catch_msy", stock=stock_for_r(stocks[name]), draws=draws, process_sd=sd)
        assert_near(found, case, (0.14, 0.10, 0.07) if sd else (0.06, 0.06, 0.03), 0.2)


@pytest.mark.parametrize("edition", ["2017", "2019"])
def test_default_priors(r, shared, edition):
    stocks = recorded.stocks(shared, "cmsy/Stocks_Catch_EU_1.csv", "cmsy/Stocks_ID_EU_8.csv")
    table = (shared / "reference" / "catch" / f"default_priors_{edition}.csv").read_text()
    rows = list(csv.DictReader(table.splitlines()))
    assert len(rows) == 124
    for row in rows:
        stock = replace(stocks[row["stock"]], priors=Priors(row["resilience"].lower()))
        found = r("cmsy_priors", stock=stock_for_r(stock), edition=edition)
        assert found["mid_year"] == int(row["mid_year"]), row["stock"]
        for name in ("r", "k", "start", "mid", "end"):
            expected = [float(row[f"{name}_{end}"]) for end in ("low", "high")]
            assert found[name] == pytest.approx(expected, rel=1e-4), (row["stock"], name)


@pytest.mark.parametrize(
    ("name", "edition"), [*QUICK, *PAKISTANI, *optional([*INDEXED, ("pak-CBA", "2017")])]
)
def test_cmsy(r, shared, name, edition):
    stock, case = recorded_case(shared, name, edition)
    found = r("cmsy", stock=stock, edition=edition)
    if (name, edition) in LOOSE:
        assert_near(found, case["cmsy"], (0.16, 0.16, 0.06), 0.35, (0.06, 0.12))
    else:
        assert_near(found, case["cmsy"], (0.05, 0.06, 0.06), 0.14, (0.05, 0.08))


@pytest.mark.parametrize(("name", "edition"), [*QUICK, *optional(INDEXED)])
def test_bsm(r, shared, name, edition):
    stock, case = recorded_case(shared, name, edition)
    k_low = r("cmsy_priors", stock=stock, edition=edition)["k"][0]
    halved = bool(case["priors"]["k"][0] < 0.6 * k_low)
    found = r("bsm", stock=stock, edition=edition, k_halved=halved)
    assert_near(found, case["bsm"], (0.06, 0.06, 0.05), 0.1, (0.025, 0.04))
