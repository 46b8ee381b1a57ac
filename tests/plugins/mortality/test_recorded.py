import pytest

from fishstock import MethodError
from fishstock_length.growth import Growth
from fishstock_length.mean_length import beverton_holt_z, cutoffs_and_means
from fishstock_mortality.model import natural_mortality as natural
from fishstock_mortality.model.catch_curve import (
    automatic_range,
    curve_points,
    fit_curve,
    selection_ogive,
)
from fishstock_mortality.model.vpa import merge_classes, reconstruct
from tests.plugins.length.cases import agree, each_case, pooled


def growth_of(case):
    return Growth(case["args"]["Linf"], case["args"]["K"], case["args"].get("t0", 0))


def fields_of(curve):
    line = curve.line
    found = {"Z": curve.z, "se": line.slope_se, "ci95": curve.z_interval, "r2": line.r2}
    found |= {"t_mid": curve.points.age, "lnC_dt": curve.points.y, "intercept": line.intercept}
    return found | {"points_used": curve.used, "reg_int": curve.classes}


@each_case("z_beverton_holt")
def test_mean_length_z(case):
    midpoint, catch = pooled(case)
    at = list(midpoint).index(case["args"]["Lprime_tprime"])
    cutoff, mean = cutoffs_and_means(midpoint, catch)
    z = beverton_holt_z(midpoint, catch, growth_of(case), at + 1)
    agree({"Lprime": cutoff[at], "Lmean": mean[at], "Z": z}, case["expected"], 1e-8)


@each_case("natural_mortality")
def test_natural_mortality(case):
    args = case["args"]
    found = {
        "Pauly_Linf": natural.pauly(args["Linf"], args["K"], args["temp"], args["schooling"]),
        "Then_growth": natural.then_growth(args["Linf"], args["K"]),
        "Then_tmax": natural.then_age(args["tmax"]),
        "Hoenig_joint": natural.hoenig_joint(args["tmax"]),
        "Hoenig_fish": natural.hoenig_fish(args["tmax"]),
    }
    agree(found, case["expected"], 0, 5e-4)


@each_case("catch_curve")
def test_catch_curve(case):
    growth = growth_of(case)
    curve = fit_curve(curve_points(*pooled(case), growth), case["args"]["reg_int"])
    found = fields_of(curve)
    if case["args"]["calc_ogive"]:
        ogive = selection_ogive(curve)
        found |= {"Sobs": ogive.observed, "ogive_points_used": ogive.used}
        for percent in (50, 75, 95):
            age = ogive.age_at(percent / 100)
            found |= {f"t{percent}": age, f"L{percent}": growth.length_at(age)}
    agree(found, case["expected"], 1e-8)


@each_case("catch_curve_auto")
def test_automatic_range(case):
    points, min_count = curve_points(*pooled(case), growth_of(case)), case["args"]["min_count"]
    if "error" in case["expected"]:
        with pytest.raises(MethodError, match=case["expected"]["error"]):
            automatic_range(points, min_count)
    else:
        curve = fit_curve(points, automatic_range(points, min_count))
        agree(fields_of(curve), case["expected"], 1e-8)


@each_case("vpa")
def test_vpa(case):
    args, expected, (midpoint, catch) = case["args"], dict(case["expected"]), pooled(case)
    if args["merge_from_class"]:
        midpoint, catch = merge_classes(midpoint, catch, args["merge_from_class"])
    m, jones = args["M"], args["analysis_type"] == "CA"
    terminal = args["terminalF"] or m * args["terminalE"] / (1 - args["terminalE"])
    catch, options = catch * args["catch_corFac"], {"plus_group": args["plus_group"]}
    cohort = reconstruct(midpoint, catch, growth_of(case), m, terminal, jones=jones, **options)
    weight = cohort.mean_weight(args["a"], args["b"])
    found = {name: getattr(cohort, name) for name in ("survivors", "mean_number", "natural_losses")}
    found |= {"mean_weight": weight, "biomass_div_1000": cohort.mean_number * weight / 1000}
    found |= {"yield_div_1000": catch * weight / 1000}
    agree({"F": cohort.f}, {"F": expected.pop("F")}, *((1e-8,) if jones else (0, 2e-4)))
    agree(found, expected, 1e-8 if jones else 5e-4)
