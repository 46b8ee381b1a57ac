"""The recorded runs of CMSY++, within the tolerances of the README beside them."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fishstock import Priors, load_study, schaefer
from fishstock.engine.method_chain import generator_for
from fishstock_bsm.method import BSM
from fishstock_bsm.state_space.depletion_factor import beta_shapes
from fishstock_cmsy import edition_2023
from fishstock_cmsy.edition_2023.catch_shape import CatchShape
from fishstock_cmsy.edition_2023.ellipse import ellipse_point
from fishstock_cmsy.method import CMSY
from tests import recorded

FOLDER = Path(__file__).parents[3] / "shared" / "reference" / "cmsy-plus-plus"
RUNS = FOLDER / "cmsy_plus_plus.json"
CASES = json.loads(RUNS.read_text())["cases"] if RUNS.is_file() else [{"name": "absent"}]
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
YEARS = ("start", "mid", "end")
COLUMNS = {"r.low": "r", "stb.low": "start", "intb.low": "mid", "endb.low": "end"}
COLUMNS |= {"int.yr": "mid_year"}
SCALES = {"length": (14, 79), "slope_start": (-0.84461170, 0.52502322)}
SCALES |= {"slope_end": (-0.26237985, 0.27189349)}


def class_settings(classes):
    sides = {year: side for year, side in classes.items() if side in ("below", "above")}
    return {"edition": "2023"} | {f"{year}_class": side for year, side in sides.items()}


def inputs(shared, case):
    """Return the stock, and the settings of CMSY and of BSM."""
    stock = recorded.stocks(shared, case["catch_file"], case["id_file"])[case["stock"]]
    blank = {COLUMNS[column]: None for column in case["blank"] if column in COLUMNS}
    stock = replace(stock, priors=replace(stock.priors, **blank))
    if case["btype"] == "None":
        stock = replace(stock, index=None, indices=())
    else:
        stock = replace(stock, index_kind=case["btype"].lower())
    both = class_settings(case["priors"]["network_class"])
    both["priors_from_index"] = case["settings"]["priors_from_index"]
    count = case["settings"]["bsm_depletion_priors"]
    return stock, {
        "cmsy": CMSY.settings(**both),
        "bsm": BSM.settings(**both, depletion_ranges=count),
    }


def gaps(shared, case, seed):
    """Yield each quantity's label, its distance from the record, and its tolerance."""
    stock, settings = inputs(shared, case)
    loose = case["stock"] == "pak-THB"
    scale, msy = ((0.2, 0.3), (0.1, 0.2)) if loose else ((0.08, 0.18), (0.06, 0.14))
    tolerances = {"r": scale, "k": scale, "q": scale, "msy": msy, "f_fmsy": (0.22, 0.35)}
    for method in (method for method in (CMSY, BSM) if case.get(method.name)):
        rng, theirs = generator_for(seed, case["name"], method.name), case[method.name]
        result = method.run(stock, settings[method.name], rng)
        assert result.diagnostics["converged"] and not result.caveats
        for part, limit in (("value", 0), ("low", 1), ("high", 1)):
            for name in tolerances.keys() & theirs.keys():
                gap = getattr(result.estimates[name], part) / theirs[name][part] - 1
                yield f"{method.name} {name} {part}", abs(gap), tolerances[name][limit]
            gap = getattr(result.series["depletion"], part)[-1] - theirs["depletion"][part][-1]
            yield f"{method.name} depletion {part}", abs(gap), (0.03, 0.05)[limit]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
@each_case
def test_the_run_is_met(shared, case, seed):
    assert [found for found in gaps(shared, case, seed) if not found[1] <= found[2]] == []


@each_case
def test_the_priors_are_the_scripts(shared, case):
    (stock, settings), theirs = inputs(shared, case), case["priors"]
    priors = edition_2023.priors_of(stock, settings["cmsy"])
    ranges, model = priors.ranges, edition_2023.build_model(stock, priors, with_index=False)
    for name in ("r", *YEARS):
        assert getattr(ranges, name) == pytest.approx(theirs[name], rel=1e-6)
    assert (priors.msy, ranges.mid_year) == (pytest.approx(theirs["msy"]), theirs["mid_year"])
    betas = [beta_shapes(getattr(ranges, year)) for year in YEARS]
    np.testing.assert_allclose(betas, theirs["beta"], rtol=1e-3)
    ours, drawn = [*ranges.k, model.index[0]], [*theirs["k"], theirs["first_biomass"]]
    assert ours == pytest.approx(drawn, rel=0.05)
    covariance = model.correlation * model.r.sd * model.k.sd
    assert covariance == pytest.approx(theirs["log_rk_covariance"], rel=0.06)
    if case.get("bsm"):
        q_range = edition_2023.build_model(stock, priors, with_index=True).q_range
        assert q_range == pytest.approx(theirs["q"], rel=0.05)


@cache
def blanked(shared):
    """Return each recorded row, with its stock left to the default priors."""
    data = shared / "data" / "cmsy"
    study = load_study(data / "Stocks_Catch_EU_1.csv", stocks=data / "Stocks_ID_EU_8.csv")
    stocks = {stock.name: stock for stock in study.stocks}
    rows = pd.read_csv(FOLDER / "default_priors.csv").to_dict("records")
    assert len(rows) >= 124
    return [
        (row, replace(stocks[row["stock"]], priors=Priors(row["resilience"].lower())))
        for row in rows
    ]


def priors_from_classes(row, stock, **more):
    classes = class_settings({year: row[f"{year}_class"] for year in YEARS})
    return edition_2023.priors_of(stock, CMSY.settings(**classes, **more))


def assert_ranges(ranges, row):
    assert ranges.mid_year == row["mid_year"], row["stock"]
    for year in YEARS:
        theirs = row[f"{year}_low"], row[f"{year}_high"]
        assert getattr(ranges, year) == pytest.approx(theirs, rel=1e-6), (row["stock"], year)


def test_default_priors_and_the_networks_inputs(shared):
    for row, stock in blanked(shared):
        priors, catch = priors_from_classes(row, stock), stock.catch
        assert_ranges(priors.ranges, row)
        assert priors.classes == {year: row[f"{year}_class"] for year in YEARS}
        assert priors.msy == pytest.approx(row["msy"], rel=1e-6) and not priors.caveats
        assert priors.ranges.k == pytest.approx((row["k_low"], row["k_high"]), rel=0.05)
        shape = CatchShape(catch.value, schaefer.smooth_catch(catch.value, "2019"))
        assert [flag for flag, on in shape.flags.items() if on] == [row["shape"]]
        for name, value in shape.features(row["mid_year"] - catch.year[0]).items():
            low, high = SCALES.get(name, (0, 1))
            assert (value - low) / (high - low) == pytest.approx(row[name], abs=1e-6), name


def test_default_priors_from_the_index(shared):
    rows = pd.read_csv(FOLDER / "default_priors_from_index.csv").to_dict("records")
    for theirs, (row, stock) in zip(rows, blanked(shared), strict=True):
        assert_ranges(priors_from_classes(row, stock, priors_from_index=True).ranges, theirs)


def test_the_ellipse(shared):
    case = json.loads((FOLDER / "ellipse.json").read_text())
    theirs = case["estimate"]["r"], case["estimate"]["k"]
    assert ellipse_point(np.array(case["r"]), np.array(case["k"])) == pytest.approx(
        theirs, rel=1e-7
    )
