"""The twelve recorded cases, from the default starting values and within their tolerances."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.spict_stocks import recorded_stock
from fishstock import MethodError, assess
from fishstock_spict import estimates
from fishstock_spict.diagnostics.checklist import findings, orders_of_magnitude
from fishstock_spict.diagnostics.residuals import one_step_residuals, p_values
from fishstock_spict.inputs import model_data
from fishstock_spict.model.fit import NoFit, fit_model
from fishstock_spict.model.laplace import find_mode
from fishstock_spict.model.starting_values import starting_values
from fishstock_spict.model.terms import Model
from tests.plugins.spict.recorded import CONVERGED, WITH_RESULT, case, run, tolerance

pytestmark = pytest.mark.slow
PARTS = ("value", "low", "high")
# The package's own residuals are off here: the series, and how many may differ by up to 0.3.
LOOSE_RESIDUALS = {"herring-timing": 1, "yellowtail-gaps": 13}


def model_of(name):
    return Model(model_data(*recorded_stock(case(name)))[0])


def assert_near(ours, recorded, name):
    theirs = np.array([recorded[part] for part in PARTS], dtype=float)
    if not isinstance(ours, np.ndarray):
        ours = np.array([getattr(ours, part) for part in PARTS], dtype=float)
    np.testing.assert_allclose(ours, theirs, rtol=tolerance(name))


def recorded_residuals(name):
    found = case(name)["residuals"]
    return [found["catch"], *found["indices"], *([found["effort"]] if "effort" in found else [])]


@pytest.mark.parametrize("name", [*CONVERGED, "nephrops-no-convergence"])
def test_the_starting_values_and_their_objective(name):
    model, recorded = model_of(name), case(name)["start"]
    theta, u = starting_values(model)
    assert theta == pytest.approx(recorded["value"], abs=1e-6)
    assert find_mode(model, theta, u).objective == pytest.approx(recorded["objective"], abs=1e-4)


@pytest.mark.parametrize("name", CONVERGED)
def test_the_fit(name):
    recorded, fit = case(name), fit_model(model_of(name))
    parameters, grid = recorded["parameters"], recorded["grid"]
    assert [each.rstrip("12345") for each in fit.model.names] == parameters["names"]
    assert fit.mode.objective == pytest.approx(recorded["objective"], abs=1e-4)
    assert fit.mode.theta == pytest.approx(parameters["value"], abs=0.001)
    assert np.sqrt(np.diag(fit.covariance)) == pytest.approx(parameters["se"], rel=tolerance(name))
    for kind in ("deterministic", "stochastic"):
        for ours, estimate in estimates.reference_estimates(fit, kind == "stochastic").items():
            theirs = recorded[kind][ours.replace("_", "")]
            if estimate.value is None:
                assert not (theirs["value"] or 0) > 0
            else:
                assert_near(estimate, theirs, name)

    whole = fit.until(grid["last"])
    assert (whole.model.points, whole.model.data.end_year) == (grid["points"], grid["last"] - 1)
    there = whole.mode.moved_to(np.array(parameters["value"]))
    expected = recorded["objective"], recorded["joint_objective"]
    assert (there.objective, there.joint) == pytest.approx(expected, abs=1e-4)
    assert_near(
        whole.catches([grid["last"] - 1]).with_limits[:, 0], recorded["forecast_catch"], name
    )
    for when, offset in (("year_start", 0), ("year_end", 15 / 16)):
        for kind in ("b_bmsy", "f_fmsy"):
            theirs = recorded[when][kind]
            times = recorded[when]["first_year"] + offset + np.arange(len(theirs["value"]))
            assert_near(whole.states(kind, times).with_limits, theirs, name)

    differences = []
    for (time, ours), theirs in zip(one_step_residuals(fit), recorded_residuals(name), strict=True):
        assert time == pytest.approx(theirs["time"], abs=1e-9)
        differences += [*np.abs(ours - theirs["value"])]
        assert p_values(np.array(theirs["value"])) == pytest.approx(theirs["p"], abs=0.001)
    assert max(differences) < 0.3
    assert sum(each > 0.001 for each in differences) <= LOOSE_RESIDUALS.get(name, 0)


@pytest.mark.parametrize("name", WITH_RESULT)
def test_the_result_with_its_retrospective_and_checklist(name):
    recorded, result = case(name), run(name, diagnose=True, starts=0)
    status, points = recorded["status"], recorded["stochastic"]
    expected = {"r": recorded["r"], "biomass": status["b"], "msy": points["msy"]}
    expected |= {"b_msy": points["bmsy"], "f_msy": points["fmsy"]}
    for ours, theirs in (expected | {key: status[key] for key in ("b_bmsy", "f_fmsy")}).items():
        assert_near(result.estimates[ours], theirs, name)
    assert np.log(result.value("k")) == pytest.approx(recorded["parameters"]["value"][1], abs=0.001)
    assert result.diagnostics["status_time"] == status["time"]
    years = len(recorded["inputs"]["catch"]["time"])
    for kind in ("b_bmsy", "f_fmsy"):
        ends = {part: values[:years] for part, values in recorded["year_end"][kind].items()}
        assert_near(result.series[kind], ends, name)

    ours, theirs = result.diagnostics["retrospective"], recorded["retrospective"]
    checklist, verdicts = recorded["checklist"], findings(result)
    if name != "flounder-short-priors":  # its peels have several minima
        assert [p["year"] for p in ours["peels"]] == [p["year"] for p in theirs["peels"]]
        for kind, rho in ours["rho"].items():
            assert rho == pytest.approx(theirs[f"rho_{kind}"], abs=0.001, rel=0.001)
        assert checklist["retrospective"] or verdicts["retrospective pattern"][0] != "passed"
    orders = [orders_of_magnitude(result.estimates[kind]) for kind in ("b_bmsy", "f_fmsy")]
    assert orders == checklist["orders_of_magnitude"]
    for point in ("residuals", "production curve", "uncertainty"):
        assert (verdicts[point][0] == "passed") == checklist[point.replace(" ", "_")], point


@pytest.mark.parametrize("name", WITH_RESULT)
def test_ices_advice_is_the_packages(name):
    stock, settings = recorded_stock(case(name))
    for recorded in case(name)["advice"]:
        interim = recorded["intermediate_catch"]
        # The herring's survey runs into the next year, and so makes it an intermediate one.
        asked = recorded["year"] > case(name)["grid"]["last"] - 1 and interim is None
        own = replace(
            stock,
            settings={"spict": settings.model_dump() | {"intermediate_year": asked}},
            advice={"rule": "ices-msy"} | ({"interim_catch": interim} if interim else {}),
        )
        (found,) = assess(own, methods=["spict"], accept="spict", diagnostics=False).stocks
        assert found.advice.first_year == found.diagnostics.projection.years[0] == recorded["year"]
        expected = recorded["catch"] if recorded["catch"] > 0.01 else 0
        assert found.advice.catch == pytest.approx(expected, rel=tolerance(name))


def test_negative_reference_points_are_a_failure_with_next_steps():
    with pytest.raises(MethodError, match=r"Fmsy and MSY came out negative.*spict\.n = 2"):
        run("cod-negative-fmsy")
    found = run("cod-negative-fmsy", reference_points="deterministic").estimates["f_msy"]
    assert_near(found, case("cod-negative-fmsy")["deterministic"]["fmsy"], "cod-negative-fmsy")


def test_a_singular_hessian_is_a_failure_with_next_steps():
    assert fit_model(model_of("nephrops-no-convergence")) == NoFit("singular")
    with pytest.raises(MethodError, match=r"singular Hessian.*spict\.n = 2"):
        run("nephrops-no-convergence")
