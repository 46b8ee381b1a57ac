"""`validate` passes as things are, and fails for each fault planted in the Python side."""

from dataclasses import replace

import numpy as np
import pytest

from fishstock import Study, schaefer
from fishstock.extension.registry import Registry
from fishstock.kernels import smoothed_catch
from fishstock.validation import examples, validate
from fishstock_bsm import r_reference as bsm_reference
from fishstock_bsm.model import build_model
from fishstock_bsm.state_space import density
from fishstock_cmsy import r_reference as cmsy_reference
from fishstock_cmsy import search
from fishstock_cmsy.model import exact_paths
from fishstock_gulland import model as gulland_model
from fishstock_production import density as production_density
from fishstock_production.density_data import K
from fishstock_ypr import method as ypr

pytestmark = [pytest.mark.r, pytest.mark.usefixtures("with_r")]
BUILT_IN = {
    *("catch-msy", "cmsy", "bsm", "production", "length-weight", "elefan", "powell-wetherall"),
    *("natural-mortality", "catch-curve", "vpa", "gulland", "ypr", "spict"),
}


def test_every_method_agrees_with_r_on_the_examples():
    record = validate()
    assert [row for row in record["rows"] if row["verdict"] != "passed"] == []
    assert record["passed"]
    ran = {(row["method"], row["settings"].get("edition")) for row in record["rows"]}
    assert {method for method, _ in ran} >= BUILT_IN
    assert {(m, edition) for m in ("cmsy", "bsm") for edition in ("2017", "2019", "2023")} <= ran


class OneComparison(Registry):
    """The installed plugins, with one comparison of one method."""

    def __init__(self, method, comparison):
        super().__init__()
        self.wanted = method, comparison

    def collect(self, hook, kind):
        found = super().collect(hook, kind)
        if hook != "register_r_references":
            return found
        method, name = self.wanted
        return [
            (replace(reference, comparisons={name: reference.comparisons[name]}), origin)
            for reference, origin in found
            if reference.method == method and name in reference.comparisons
            if not (reference.script or reference.authors_code)
        ]


def failures(method, comparison, stocks=examples.indexed_stocks):
    record = validate(Study(tuple(stocks()[-1:])), registry=OneComparison(method, comparison))
    assert not record["passed"]
    return {row["quantity"] for row in record["rows"] if row["verdict"] == "failed"}


def test_smoothing_window_off_by_one(monkeypatch):
    monkeypatch.setattr(smoothed_catch, "WINDOW", smoothed_catch.WINDOW + 1)
    assert "smoothed catch" in failures("cmsy", "priors")


def test_end_range_tested_a_year_late(monkeypatch):
    """The simulation runs a year on, so that the end range falls on year n + 1."""

    def late(model, r, k, start, normals):
        longer = replace(model, catch=np.append(model.catch, 0))
        steps = (np.vstack([rows, np.zeros(len(r))]) for rows in normals[1:])
        paths, viable = exact_paths(longer, r, k, start, (normals[0], *steps))
        return paths[:-1], viable

    monkeypatch.setattr(cmsy_reference, "exact_paths", late)
    assert "viable in a pass on the same numbers" in failures("cmsy", "one pass")


def test_end_range_tested_a_year_late_in_the_fast_kernel_alone(monkeypatch):
    run_pass = search.run_pass

    def late(model, *others):
        done = run_pass(replace(model, catch=np.append(model.catch, 0)), *others)
        return replace(done, model=model)

    monkeypatch.setattr(search, "run_pass", late)
    assert "last B/Bmsy limits" in failures("cmsy", "whole run")


@pytest.mark.parametrize(
    ("method", "comparison", "quantity"),
    [
        ("cmsy", "one pass", "viable in a pass on the same numbers"),
        ("cmsy", "fast pass", "viable in a fast pass on the same pairs"),
        ("bsm", "density", "log density"),
    ],
)
def test_reduced_recruitment_left_out(monkeypatch, method, comparison, quantity):
    monkeypatch.setattr(schaefer, "RECRUITMENT_LIMIT", 1e-9)
    monkeypatch.setattr(density, "RECRUITMENT_LIMIT", schaefer.RECRUITMENT_LIMIT)
    monkeypatch.setattr(density, "log_posterior", density.log_posterior.py_func)
    assert quantity in failures(method, comparison)


def test_a_log_uniform_q(monkeypatch):
    """It lacks the factor 1/k for each of the two indices."""
    exact = production_density.log_posterior
    monkeypatch.setattr(
        production_density, "log_posterior", lambda t, x, slope: exact(t, x, slope) + 2 * x[K]
    )
    assert failures("production", "density", examples.surveyed_stocks) == {"log density"}


@pytest.mark.parametrize(
    ("comparison", "quantity"), [("priors", "q prior: median, sd"), ("density", "log density")]
)
def test_a_q_prior_twice_too_wide(monkeypatch, comparison, quantity):
    def too_wide(stock, edition):
        model = build_model(stock, edition)
        return replace(model, q=replace(model.q, sd=2 * model.q.sd))

    monkeypatch.setattr(bsm_reference, "build_model", too_wide)
    assert failures("bsm", comparison) == {quantity}


def test_e01_given_as_f01(monkeypatch):
    reference_points = ypr.reference_points

    def confused(recruit):
        points = reference_points(recruit)
        return points | {"f_01": recruit.m * points["e_01"] / (1 - points["e_01"])}

    monkeypatch.setattr(ypr, "reference_points", confused)
    assert failures("ypr", "all steps", examples.length_stocks) == {"F0.1"}


def test_a_factor_1000_in_gullands_biomass(monkeypatch):
    monkeypatch.setattr(gulland_model, "standing_stock", lambda catch, f: 1000 * catch / f)
    assert failures("gulland", "all steps", examples.length_stocks) == {"biomass", "MSY"}
