import math

import numpy as np

from fishstock_ypr.model import Recruit, age_at, reference_points, relative_yield
from tests.plugins.length.cases import agree, each_case


def recruit_of(args):
    growth = args.get("Linf"), args["K"], args["t0"]
    tr, tc = (args[f"t{x}"] if f"t{x}" in args else age_at(args[f"L{x}"], *growth) for x in "rc")
    winf = args.get("Winf") or args["a"] * args["Linf"] ** args["b"]
    return Recruit(winf, args["K"], args["t0"], args["M"], tr, tc, args.get("tmax") or math.inf)


@each_case("ypr")
def test_curves_and_grid_points(case):
    args, expected, recruit = case["args"], dict(case["expected"]), recruit_of(case["args"])
    m, in_e = recruit.m, "E_change" in args
    grid = np.array(args["E_change" if in_e else "FM_change"], dtype=float)
    f = m * grid / (1 - grid) if in_e else grid
    e, lc_linf = f / (f + m), 1 - math.exp(-recruit.k * (recruit.tc - recruit.t0))
    found = {"tc": recruit.tc, "F": f, "E": e, "Y_R": recruit.yield_(f), "B_R": recruit.biomass(f)}
    found["Y_R_rel"], found["B_R_rel"] = relative_yield(e, lc_linf, m / recruit.k)
    on_grid = expected.pop("grid_points")
    agree(found, expected, 1e-8)
    points = reference_points(recruit)
    for theirs, ours in (("01", "e_01"), ("max", "e_max"), ("05", "e_05")):
        root = points[ours] if in_e else m * points[ours] / (1 - points[ours])
        assert abs(root - on_grid[("E" if in_e else "F") + theirs]) <= grid[1] - grid[0]


@each_case("ypr_exact")
def test_reference_points(case):
    recruit, f = recruit_of(case["args"]), np.array(case["args"]["F"])
    found = {n.replace("_", "").capitalize(): x for n, x in reference_points(recruit).items()}
    agree(found | {"Y_R": recruit.yield_(f), "B_R": recruit.biomass(f)}, case["expected"], 1e-6)
