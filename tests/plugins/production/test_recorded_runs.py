"""Every recorded run of JABBA, within the tolerances of the README beside it."""

import numpy as np
import pytest

from fishstock.engine.method_chain import generator_for
from fishstock_production.method import PRODUCTION
from fishstock_production.model import build_model
from fishstock_production.residuals import outlier_limit, runs_p_value
from fishstock_production.retrospective import score_hindcast
from tests.plugins.production import jabba

each_case = pytest.mark.parametrize("case", jabba.CASES, ids=lambda case: case["name"])
PARTS = ("value", "low", "high")
RHOS = {"b": "biomass"}


def relative(label, ours, theirs, tolerance):
    return label, np.abs(np.divide(ours, theirs) - 1).max(), tolerance


def absolute(label, ours, theirs, tolerance):
    return label, np.abs(np.subtract(ours, theirs)).max(), tolerance


def estimate_gaps(result, case):
    found, scale = result.diagnostics, (0.14, 0.25) if case["ess"]["k"] < 150 else (0.06, 0.13)
    ours = {name: dict(e) for name, e in result.estimates.items()} | found["parameters"]
    rows = [(n, ours[n.replace("msy", "_msy")], case[n], scale) for n in ("r", "k", "bmsy", "fmsy")]
    rows += [
        ("msy", ours["msy"], case["msy"], (0.04, 0.1)),
        ("m", ours["shape"], case["m"], (0.04, 0.16)),
        ("psi", ours["start"], case["psi"], (0.04, 0.16)),
        ("sigma", ours["process_sd"], case["process_sd"], (0.08, 0.12)),
    ]
    for name, tolerances in (("b_bmsy", (0.07, 0.2)), ("f_fmsy", (0.06, 0.1))):
        rows.append((f"last {name}", ours[name], {p: case[name][p][-1] for p in PARTS}, tolerances))
        yield relative(name, result.series[name].value, case[name]["value"], 0.09)
    for name, groups, tolerances in (("q", "q", scale), ("extra_sd", "variance", (0.08, 0.12))):
        for fit, group in zip(found["indices"], case["used"][f"{groups}_groups"], strict=True):
            if case.get(name):
                theirs = {part: case[name][part][group - 1] for part in PARTS}
                rows.append((f"{name} {group}", fit[name], theirs, tolerances))
    for label, mine, theirs, (middle, limits) in rows:
        for part, tolerance in zip(PARTS, (middle, limits, limits), strict=True):
            yield relative(f"{label} {part}", mine[part] or mine["value"], theirs[part], tolerance)


def fit_gaps(result, case):
    found = result.diagnostics
    above_bmsy, overfishing = result.draws["b_bmsy"] > 1, result.draws["f_fmsy"] > 1
    shares = {"green": above_bmsy & ~overfishing, "yellow": ~above_bmsy & ~overfishing}
    for name, inside in (
        shares | {"orange": above_bmsy & overfishing, "red": ~above_bmsy & overfishing}
    ).items():
        yield absolute(name, inside.mean(), case["kobe"][name], 0.06)
    yield absolute("rmse", found["rmse"], case["fit"]["rmse"], 0.3)
    yield absolute("sdnr", found["sdnr"], case["fit"]["sdnr"], 0.03)
    for ours, theirs in zip(found["indices"], case["indices"], strict=True):
        yield absolute("residuals", ours["residuals"], theirs["residuals"], 0.07)


def peel_gaps(found, case):
    for kind in ("rho", "forecast_rho") if "retrospective" in case else ():
        for name, theirs in case["retrospective"][kind].items():
            ours = found["retrospective"][kind][RHOS.get(name, name)]
            yield absolute(f"{kind} {name}", ours, theirs["mean"], 0.06 if name in "bf" else 0.02)
    if "hindcast" in case:
        yield from mase_gaps(found["hindcast"], case, 0.06)


def mase_gaps(found, case, tolerance):
    for theirs in case["hindcast"]["mase"]:
        ours = (found["indices"] | {"joint": found["joint"]})[theirs["name"]]
        assert (ours["mase"] is None) == (theirs["mase"] is None)
        if theirs["mase"] is not None:
            both = [ours["mase"], ours["adjusted"]], [theirs["mase"], theirs["mase_adjusted"]]
            yield relative(f"mase {theirs['name']}", *both, tolerance)


def gaps(shared, case, seed):
    """Each quantity's label, its distance from the record, and its tolerance."""
    stock, settings = jabba.inputs(shared / "data", case)
    for place, recorded in enumerate(case.get("projections") or [None]):
        asked = jabba.projection_settings(recorded["arguments"]) if recorded else {}
        rng = generator_for(seed, case["name"], "production")
        result = PRODUCTION.run(stock, type(settings)(**dict(settings) | asked), rng)
        assert result.diagnostics["converged"]
        if recorded:
            scenarios = result.diagnostics["projection"]["scenarios"]
            for ours, theirs in zip(scenarios, recorded["scenarios"], strict=True):
                for name in ("b_bmsy", "f_fmsy"):
                    yield relative(f"{theirs['name']} {name}", ours[name], theirs[name], 0.05)
        if place == 0:
            yield from estimate_gaps(result, case)
            yield from fit_gaps(result, case)
            yield from peel_gaps(
                PRODUCTION.diagnose(stock, settings, rng, result).diagnostics, case
            )


def misses(found):
    return [(label, gap, tolerance) for label, gap, tolerance in found if not gap <= tolerance]


@pytest.fixture
def seed():
    """benchmarks/production_recorded.py repeats the runs with more seeds."""
    return 1


@pytest.mark.slow
@each_case
def test_the_run_is_met(shared, case, seed):
    assert misses(gaps(shared, case, seed)) == []


@each_case
def test_the_priors_and_the_statistics_are_exact(shared, case):
    model, used = build_model(*jabba.inputs(shared / "data", case)), case["used"]
    priors = model.priors
    assert priors.shape.median == used["m"]
    assert [*vars(priors.r).values(), *vars(priors.k).values()] == pytest.approx(
        used["r"] + used["k"], rel=1e-6
    )
    grid = 0.002 * used["psi"][1] / used["psi"][0] + 0.001 if used["psi_family"] == "beta" else 1e-6
    assert list(vars(priors.start).values()) == pytest.approx(used["psi"], abs=grid)
    assert model.years[model.first_process_year] == used["first_process_year"]
    for index in case["indices"]:
        residuals = np.array(index["residuals"])
        assert runs_p_value(residuals) == index["runs_p"]
        if index["runs_p"] is not None:
            assert outlier_limit(residuals) == pytest.approx(index["limit"], rel=1e-3)
    if "hindcast" in case:
        made = case["hindcast"]["predictions"]
        by_peel = [
            {row["name"]: row["predicted"] for row in made if row["peel"] == peel}
            for peel in case["retrospective"]["peels"]
        ]
        assert misses(mase_gaps(score_hindcast(model, by_peel), case, 1e-3)) == []
