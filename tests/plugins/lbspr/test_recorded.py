import numpy as np
import pytest

from fishstock import MethodError
from fishstock_lbspr.model.fit import likelihood, theta_of
from fishstock_lbspr.model.measures import target_by_effort
from fishstock_lbspr.model.population import Fishery, Species, population
from fishstock_length.length_classes import class_edges
from tests.plugins.length.recorded_runs import case_named, each_case, near, run, stock_of

NAMES = {"SL50": "sl50", "SL95": "sl95", "FM": "f_m", "SPR": "spr"}


def species_of(args):
    names = ("Linf", "MK", "CVLinf", "Mpow", "L50", "L95", "FecB", "Wbeta")
    return Species(*(float(args[name]) for name in names))


def fitted(case, **settings):
    args = case["args"]
    known = {"linf": "Linf", "m_k": "MK", "lm50": "L50", "lm95": "L95", "b": "Wbeta"}
    own = {"cv_linf": "CVLinf", "egg_power": "FecB", "m_power": "Mpow", "penalty": "pen"}
    stock = stock_of(case, **{name: args[theirs] for name, theirs in known.items()})
    settings |= {name: args[theirs] for name, theirs in own.items()}
    return run("lbspr", stock, replicates=0, **settings)


@each_case("lbspr", "simulation")
def test_simulations(case):
    args, expected = case["args"], case["expected"]
    width, end = args.get("BinWidth", args["Linf"] / 20), args.get("BinMax", 1.3 * args["Linf"])
    stock = population(species_of(args), np.arange(args.get("BinMin", 0), end + 1e-9, width))
    fishery = Fishery(*(float(x) for x in (args["SL50"], args["SL95"], (args | expected)["FM"])))
    if "SPR" in args:
        assert target_by_effort(stock, fishery._replace(f_m=1.0), args["SPR"]).f_m == near(
            fishery.f_m, 1e-3
        )
    found = {
        "SPR": stock.spr(fishery),
        "pLCatch": stock.composition(fishery),
        "LMids": stock.classes.midpoint[stock.added :],
        "RelRec_R0": stock.recruitment(fishery, args["Steepness"]),
        "SSB_SSB0": stock.spawners(fishery, args["Steepness"]),
        "ngtg": len(stock.classes.recruits),
    }
    for name, value in found.items():
        assert value == near(expected[name], 1e-8), name


@each_case("lbspr", "fit")
def test_the_model_at_the_recorded_estimates(case):
    species, table = species_of(case["args"]), stock_of(case).lengths
    edges = class_edges(table.midpoint)
    if "error" in case["expected"]:
        assert edges[-1] < species.linf
        return
    for count, year in zip(table.count.T, case["expected"]["years"], strict=True):
        objective = likelihood(species, edges, count, case["args"]["pen"])
        stock, at = population(species, edges), Fishery(year["SL50"], year["SL95"], year["FM"])
        assert objective(objective.start()) == near(year["NLL_start"], 1e-8)
        slack = 1e-3 if at.f_m < 1e-3 else 1e-9  # the package's first class is then 0 / 0
        assert objective(theta_of(at, species.linf)) == near(year["NLL"], 1e-8, slack)
        assert stock.spr(at) == near(year["SPR"], 1e-8)
        assert stock.composition(at) == near(year["pLCatch"], 1e-8)


@each_case("lbspr", "fit")
def test_fits(case):
    if "error" in case["expected"]:
        with pytest.raises(MethodError, match="ends below Linf"):
            fitted(case, corrected=False)
        return
    result = fitted(case, corrected=False)
    for at, year in enumerate(case["expected"]["years"]):
        ours = {theirs: result.series[name].value[at] for theirs, name in NAMES.items()}
        best, objective = year["optimum"], result.diagnostics["objective"][at]
        if best["FM"] < 1e-3:
            assert ours["FM"] < 1e-3 and ours["SPR"] > 0.999
            assert [ours["SL50"], ours["SL95"]] == near([best["SL50"], best["SL95"]], 2e-3)
            assert objective == near(best["NLL"], 0, 1e-3)
            continue
        assert ours == near({name: year[name] for name in NAMES}, 2e-3)
        assert ours == near({name: best[name] for name in NAMES}, 1e-4)
        assert objective == near(best["NLL"], 0, 1e-6)
        errors = {theirs: result.diagnostics["se"][name][at] for theirs, name in NAMES.items()}
        assert errors == near(year["se"], 1e-2)
    for theirs, values in case["expected"].get("smoothed", {}).items():
        assert result.series[f"{NAMES[theirs]}_smoothed"].value == near(values, 0, 0.011)


@each_case("lbspr", "fit")
def test_the_default_mends_the_standard_errors_and_the_short_table(case):
    result, args = fitted(case), case["args"]
    if (
        class_edges(np.array(case["data"]["midpoints"]))[-1]
        < (1 + 2 * args["CVLinf"]) * args["Linf"]
    ):
        empty = 40
        width = np.diff(case["data"]["midpoints"])[0]
        longer = {
            "midpoints": case["data"]["midpoints"][0]
            + width * np.arange(len(case["data"]["midpoints"]) + empty),
            "counts": {year: [*n, *[0] * empty] for year, n in case["data"]["counts"].items()},
        }
        padded = fitted(case | {"data": longer}, corrected=False)
        assert result.value("spr") == near(padded.value("spr"), 1e-5)
        return
    for at, year in enumerate(case["expected"]["years"]):
        errors = {theirs: result.diagnostics["se"][name][at] for theirs, name in NAMES.items()}
        expected = year["optimum"]["se"]
        assert errors == (near(expected, 1e-2) if expected else dict.fromkeys(NAMES))


@pytest.mark.parametrize("label", ["knife12_unpadded", "knife12_one_empty_class"])
def test_a_short_table_gives_the_result_of_the_padded_one(label):
    (year,) = case_named("lbspr", "knife12_padded")["expected"]["years"]
    result = fitted(case_named("lbspr", label))
    assert {theirs: result.value(name) for theirs, name in NAMES.items()} == near(
        {name: year[name] for name in NAMES}, 2e-3
    )
