import numpy as np
import pytest

from fishstock import MethodError
from fishstock_growth.model.length_weight import fit_length_weight
from fishstock_growth.model.powell_wetherall import powell_wetherall
from fishstock_growth.model.restructuring import available_sum, restructure
from fishstock_growth.model.scoring import ScoringRules, score_curve
from fishstock_growth.model.search import SearchGrid, even_anchors, search
from fishstock_length.growth import Growth, Season
from fishstock_length.length_classes import class_edges, decimal_year
from fishstock_length.mean_length import cutoffs_and_means
from tests.plugins.length.cases import agree, each_case, pooled, table_of


def prepared(case):
    table, args = table_of(case), case["args"]
    kept = slice(args.get("first_class", 1) - 1, None)
    scores = restructure(table.count[kept], args["MA"], args["addl.sqrt"])
    times = np.array([decimal_year(date) for date in table.date])
    rules = ScoringRules(Season(args["C"], args["ts"]), args["agemax"], args["flagging.out"])
    return (scores, class_edges(table.midpoint[kept]), times), rules


@each_case("length_weight")
def test_length_weight(case):
    fit = fit_length_weight(np.array(case["args"]["length"]), np.array(case["args"]["weight"]))
    found = {"a": fit.a, "b": fit.b, "ci95_b": fit.b_interval, "p_isometry": fit.p_isometry}
    found |= {"se_b": fit.line.slope_se, "r2": fit.line.r2, "sigma": fit.line.sigma}
    agree(found, case["expected"], 1e-8)


@each_case("restructure")
def test_restructuring(case):
    scores = restructure(table_of(case).count, case["args"]["MA"], case["args"]["addl.sqrt"])
    agree({"rcounts": scores.T, "ASP": available_sum(scores)}, case["expected"], 1e-9)


@each_case("elefan_score")
def test_score_by_the_definition_and_by_the_kernel(case):
    (data, rules), args = prepared(case), case["args"]
    score = score_curve(*data, Growth(args["Linf"], args["K"]), args["t_anchor"], rules)
    found = {"ESP": score.esp, "ASP": score.asp, "Rn": score.rn, "agemax": score.max_age}
    agree(found, case["expected"], 1e-9)
    grid = SearchGrid(*(np.array([args[name]], dtype=float) for name in ("Linf", "K", "t_anchor")))
    assert search(*data, grid, rules).best_rn == pytest.approx(case["expected"]["Rn"], rel=1e-9)


@each_case("elefan_grid")
def test_grid(case):
    (data, rules), expected = prepared(case), case["expected"]
    grid = SearchGrid(
        *(np.array(case["args"][name], dtype=float) for name in ("Linf", "K", "t_anchor"))
    )
    best = search(*data, grid, rules)
    found = {"Linf": best.linf, "K": best.k, "t_anchor": best.anchor}
    found |= {"score": best.rn, "Rn_max": best.best_rn}
    agree(found, expected["best"] | {name: expected[name] for name in ("score", "Rn_max")}, 1e-9)


@each_case("elefan_search")
def test_search_is_no_worse_than_the_optimiser(case):
    (data, rules), args, expected = prepared(case), case["args"], case["expected"]
    best = expected["best"]
    score = score_curve(*data, Growth(best["Linf"], best["K"]), best["t_anchor"], rules)
    assert score.rn == pytest.approx(expected["Rn_max"], abs=5e-4)
    surface = search(
        *data, SearchGrid(np.array(args["Linf"]), np.array(args["K"]), even_anchors()), rules
    )
    assert (surface.rn >= np.array(expected["score"]) - 0.01).all()


@each_case("powell_wetherall")
def test_powell_wetherall(case):
    if "error" in case["expected"]:
        with pytest.raises(MethodError, match="outside"):
            powell_wetherall(*pooled(case), case["args"]["reg_int"])
        return
    fit = powell_wetherall(*pooled(case), case["args"]["reg_int"])
    cutoff, mean = cutoffs_and_means(*pooled(case))
    found = {"Lprime": cutoff, "Lmean_Lprime": mean - cutoff, "Linf": fit.linf, "ZK": fit.z_k}
    agree(found, case["expected"], 1e-8)
