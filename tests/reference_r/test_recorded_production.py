"""production.R and cmsy_2023.R meet the records of JABBA and CMSY++."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishstock import Study
from fishstock.validation import surplus, validate
from fishstock_production.r_reference import inputs_for_r
from tests.plugins import test_recorded_2023 as plus_plus
from tests.plugins.production import jabba
from tests.reference_r.test_recorded_catch import all_cases_only
from tests.validation.test_planted_faults import OneComparison

pytestmark = pytest.mark.r


@pytest.mark.parametrize("case", jabba.CASES, ids=lambda case: case["name"])
def test_jabbas_priors(r, shared, case):
    (stock, settings), used = jabba.inputs(shared / "data", case), case["used"]
    found = r("production_priors", **inputs_for_r(stock, settings))
    for name in ("r", "k"):
        log_median, sd = found[f"{name}_prior"]
        assert [np.exp(log_median), sd] == pytest.approx(used[name], rel=1e-6)
    assert np.exp(found["m_prior"][0]) == pytest.approx(used["m"])


def test_our_density_on_jabbas_cases(r, shared):
    stocks = []
    for case in jabba.CASES:
        stock, settings = jabba.inputs(shared / "data", case)
        stocks.append(replace(stock, name=case["name"], settings={"production": dict(settings)}))
    record = validate(Study(tuple(stocks)), registry=OneComparison("production", "density"))
    assert [row for row in record.rows if row.verdict != "passed"] == []
    assert {row.stock for row in record.rows} == {case["name"] for case in jabba.CASES}


@all_cases_only
@pytest.mark.parametrize("case", jabba.CASES, ids=lambda case: case["name"])
def test_jabbas_runs(r, shared, case):
    found = r("production", **inputs_for_r(*jabba.inputs(shared / "data", case)))
    scale = 0.14 if case["ess"]["k"] < 150 else 0.06
    for name, tolerance in (("r", scale), ("k", scale), ("msy", 0.04)):
        assert found[name][0] == pytest.approx(case[name]["value"], rel=tolerance), name
    assert found["b_bmsy"][0] == pytest.approx(case["b_bmsy"]["value"], rel=0.09)


def test_the_default_priors_of_2023(r, shared):
    indexed = pd.read_csv(plus_plus.FOLDER / "default_priors_from_index.csv").to_dict("records")
    for (row, stock), by_index in zip(plus_plus.blanked(shared), indexed, strict=True):
        classes = {year: row[f"{year}_class"] for year in plus_plus.YEARS}
        for theirs in (row, by_index):
            given = {"classes": classes, "from_index": theirs is by_index}
            found = r("priors_2023", stock=surplus.stock_for_r(stock), **given)
            assert found["mid_year"] == theirs["mid_year"], row["stock"]
            for year in plus_plus.YEARS:
                limits = theirs[f"{year}_low"], theirs[f"{year}_high"]
                assert found[year] == pytest.approx(limits, rel=1e-6), (row["stock"], year)
