"""Each case goes through LBB's own data file and ID file."""

import numpy as np
import pandas as pd
import pytest

from fishstock import load_study
from fishstock_lbb.fit import prepare_lbb
from fishstock_lbb.kernel import log_likelihood
from fishstock_lbb.method import reference_levels
from fishstock_lbb.model.per_recruit import per_recruit, script_limit_factors
from fishstock_lbb.settings import LbbSettings
from tests.plugins.length.cases import SHARED
from tests.plugins.length.recorded_runs import case_named, each_case, near, run

NAMES = {"Linf": "linf", "MK": "m_k", "FK": "f_k", "ZK": "z_k", "FM": "f_m", "BB0": "b_b0"}
NAMES |= {"YR": "y_r"}
SELECTION = {"Lc": "lc", "r.alpha": "alpha", "GLmean": "gill_mean", "SD": "gill_sd"}
MODELLED = {"Lc": "centre", "r.alpha": "shape", "GLmean": "centre", "SD": "shape"}
LEVELS = {"Lopt": "l_opt", "Lc_opt": "lc_opt", "LmeanFM": "l_f_equals_m", "BmsyB0": "bmsy_b0"}
LEVELS |= {"YR_FM": "y_r_at_msy"}


def stock_of(case, folder):
    data, name = case["data"], case["data"].get("stock", "Made-up")
    path = SHARED / "data" / data["file"] if "file" in data else folder / "data.csv"
    if "file" not in data:
        rows = [
            (name, year, length, fish)
            for year, counts in data["counts"].items()
            for length, fish in zip(data["lengths_mm"], counts, strict=True)
        ]
        pd.DataFrame(rows, columns=["Stock", "Year", "Length", "CatchNo"]).to_csv(path, index=False)
    row = {k: ",".join(map(str, v)) if isinstance(v, list) else v for k, v in case["args"].items()}
    pd.DataFrame([{"Stock": name} | row]).to_csv(folder / "id.csv", index=False, na_rep="NA")
    return load_study(path, stocks=folder / "id.csv").stocks[0]


def data_of(case, folder):
    stock = stock_of(case, folder)
    return prepare_lbb(stock, LbbSettings(**stock.settings["lbb"], corrected=False))


def modelled(recorded):
    names = NAMES | MODELLED
    return {names[name]: np.array(x) for name, x in recorded.items() if name in names}


@each_case("lbb")
def test_priors(case, tmp_path):
    problem, expected = data_of(case, tmp_path), case["expected"]["priors"]
    whole = problem.overall
    exact = {
        "Lmax.med": problem.median_longest,
        "L10": whole.l10,
        "L90": whole.l90,
        "Lc.st": whole.lc,
        "alpha.st": whole.alpha,
        "Lmean.st": whole.l_mean,
        "ZK.st": whole.first_z_k,
        "Lstart": whole.l_start,
        "fitted_lengths": whole.fitted_lengths,
    }
    for name, value in exact.items():
        assert value == near(expected[name], 1e-8), name
    fitted = [expected[f"{name}.nls{end}"] for name in ("Linf", "ZK") for end in ("", ".sd")]
    assert [*whole.linf, *whole.z_k] == near(fitted, 1e-4)


@each_case("lbb")
def test_each_years_table_priors_and_likelihood(case, tmp_path):
    problem, years = data_of(case, tmp_path), case["expected"]["years"]
    assert [year.number for year in problem.years] == [year["year"] for year in years]
    for at, year in enumerate(years):
        rows, priors = problem.table(at), problem.priors(at)
        assert rows.length == near(year["L"], 1e-8)
        assert rows.fish == near(year["freq"], 1e-8)
        ours = {"FK.pr": priors.f_k, "ZK.nls": problem.overall.z_k.mean}
        ours |= {"GLmean.st": priors.centre.mean, "SD.st": priors.shape.mean}
        for theirs, name in (
            ("Linf", "linf"),
            ("MK", "m_k"),
            ("Lc", "centre"),
            ("r.alpha", "shape"),
        ):
            ours[f"{theirs}.pr"], ours[f"{theirs}.sd.pr"] = getattr(priors, name)
        assert {name: ours[name] for name in year["priors"]} == near(year["priors"], 1e-4)
        point = modelled(year["point"]) | {"pile": year["point"].get("pile", 1)}
        values = np.array([point[n] for n in ("linf", "m_k", "centre", "shape", "f_k", "pile")])
        found = log_likelihood(problem.model(at, problem.settings.pile), values, np.empty(6))
        assert -2 * found == near(year["point"]["deviance"], 1e-8)


@each_case("lbb")
def test_biomass_and_yield_from_the_recorded_medians(case, tmp_path):
    problem = data_of(case, tmp_path)
    yearly = [modelled(year["long"]) for year in case["expected"]["years"]]
    for rows, triples in zip(problem.rows, yearly, strict=True):
        medians = {name: triple[1] for name, triple in triples.items()}
        found = per_recruit(rows.length, medians, problem.settings.gill_net)
        for value, name in zip(found, ("b_b0", "y_r"), strict=True):
            assert value * script_limit_factors(triples) == near(triples[name], 1e-8)
    levels = reference_levels(problem, {n: np.array([y[n] for y in yearly]) for n in yearly[0]})
    for theirs, name in LEVELS.items():
        assert levels[name] == near(case["expected"]["summary"]["long"][theirs], 1e-8), theirs


@each_case("lbb")
def test_whole_runs(case, tmp_path):
    result = run("lbb", stock_of(case, tmp_path), corrected=False)
    assert result.diagnostics["converged"]
    for at, year in enumerate(case["expected"]["years"]):
        for theirs, name in (NAMES | SELECTION).items():
            if theirs in year["long"]:
                ours, (low, median, high) = result.series[name], year["long"][theirs]
                assert ours.value[at] == near(median, 0, 0.1 * (high - low)), theirs
                assert [ours.low[at], ours.high[at]] == near([low, high], 0, 0.15 * (high - low))
        if year["perc_mat"] is not None:
            assert result.series["mature_share"].value[at] == near(year["perc_mat"], 1e-8)
    for theirs, value in case["expected"]["summary"]["long"].items():
        if theirs in LEVELS:
            found = result.diagnostics[LEVELS[theirs]]
        elif theirs == "BBmsy_last":
            found = [getattr(result.estimates["b_bmsy"], end) for end in ("low", "value", "high")]
        elif theirs.endswith("_smoothed"):
            found = result.series[f"{NAMES[theirs.split('_')[0]]}_smoothed"].value
            value = np.ravel(value).tolist()
        else:
            found = np.median(result.series[(NAMES | SELECTION)[theirs]].value)
        tolerance = 0.03 if theirs in LEVELS and theirs != "YR_FM" else 0.1
        assert found == near(value, tolerance), theirs


def test_the_default_corrects_the_pile_up_and_an_id_file_shows_both(tmp_path):
    case = case_named("lbb", "madeup_pile0")
    obeyed = run("lbb", stock_of(case, tmp_path))
    assert obeyed.value("f_m") < 1 < obeyed.diagnostics["other_pile"]["f_m"]
    assert "turns on the pile-up correction" in " ".join(obeyed.caveats)
    default = run("lbb", stock_of(case | {"args": case["args"] | {"Pile": None}}, tmp_path))
    assert default.value("f_m") == pytest.approx(case["truth"]["FM"], rel=0.1)


def test_the_default_keeps_the_largest_fish_and_gives_b_b0_a_true_interval(tmp_path):
    stock = stock_of(case_named("lbb", "knife_pile1"), tmp_path)
    mended, script = (run("lbb", stock, corrected=corrected) for corrected in (True, False))
    assert (mended.diagnostics["length"][-1], script.diagnostics["length"][-1]) == (74.5, 64.5)
    net = stock_of(case_named("lbb", "madeup_gillnet"), tmp_path)
    drawn, loose = (run("lbb", net, corrected=c).estimates["b_b0"] for c in (True, False))
    assert loose.low < drawn.low < drawn.value < drawn.high < loose.high
