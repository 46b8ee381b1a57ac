"""What a release offered and stored keeps working. See released/README.md."""

import copy
import html
import json
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fishstock
from fishstock import Estimate, Method, Registry, Result
from tests import made_up

RELEASED = Path(__file__).with_name("released")
RELEASES = sorted(path.parent for path in RELEASED.glob("*/surface.txt"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
each_study = pytest.mark.parametrize(
    "study",
    sorted(path.parent for path in RELEASED.glob("*/*/results.json")),
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
ON_THE_PAGES = {
    "1ff7ebb/demo": [
        "In 1989 the stock was overfished, and was being fished too hard",
        "catch no more than 11,000\N{NO-BREAK SPACE}t a year from 1990",
        "The status trusts the index",
        '<tr class="bold"><td class="text">Advised catch',
        "Probability of B < Bmsy",
    ],
    "1ff7ebb/knifefish": ["fished too hard, but the verdict flips"],
    "a845a0f/demo": [
        "cannot tell whether the stock was overfished in 1989: the chance is 57%",
        "catch no more than 18,500\N{NO-BREAK SPACE}t a year from 1990 to 1991",
    ],
    "a845a0f/indices": [
        "probably being fished too hard: the chance of overfishing is 80%",
        "catch no more than 400\N{NO-BREAK SPACE}t a year from 2023 to 2024",
    ],
    "a845a0f/knifefish": ["cannot tell whether the stock was being fished", "do not increase"],
}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def assert_holds(now, saved, place="results"):
    if isinstance(saved, dict):
        for key, value in saved.items():
            assert_holds(now[key], value, f"{place}.{key}")
    elif isinstance(saved, list):
        for at, pair in enumerate(zip(now, saved, strict=True)):
            assert_holds(*pair, f"{place}.{at}")
    else:
        assert now == saved, place


@pytest.mark.slow
@each_release
def test_every_name_argument_and_flag_is_still_there(release):
    now = set(run(sys.executable, RELEASED / "surface.py").splitlines())
    assert sorted(set((release / "surface.txt").read_text().splitlines()) - now) == []


@each_study
def test_saved_results_open_with_every_value(study, tmp_path):
    path = study / "results.json"
    fishstock.save_results(fishstock.load_results(path), tmp_path / "again.json")
    assert_holds(json.loads((tmp_path / "again.json").read_bytes()), json.loads(path.read_bytes()))


@pytest.mark.slow
@each_study
def test_saved_results_render_with_what_they_hold(study, tmp_path):
    saved = fishstock.load_results(study / "results.json")
    sentences = ON_THE_PAGES[f"{study.parent.name}/{study.name}"]
    assert fishstock.write_report(saved, tmp_path / "r.html", jobs=1) == []
    page = html.unescape((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert [sentence for sentence in sentences if sentence not in page] == []
    assert "failed to show" not in page


@pytest.mark.slow
@each_study
def test_the_studies_give_the_same_estimates(study):
    """A sampler's path turns on the last bits, which differ between processors."""
    saved, studies = fishstock.load_results(study / "results.json"), {}
    for file in study.glob("*.toml"):
        studies[file.name] = fishstock.assess(file, diagnostics=False, jobs=1)
        assert not studies[file.name].failed
    found = studies[saved.provenance.inputs[0].file]
    for before in saved.stocks:
        stock = found.stock(before.name)
        assert stock.status.basis == before.status.basis
        for result in before.results:
            if result.method == "calibrated-status":
                continue  # it is fitted to data, and is fitted anew when those grow
            sampled = "rhat" in result.diagnostics
            for key, estimate in result.estimates.items():
                expected = pytest.approx(estimate.value, rel=0.03 if sampled else 1e-6)
                assert stock.result(result.method).value(key) == expected, (result.method, key)


@pytest.mark.slow
@each_release
def test_the_released_plugin_installs_passes_its_tests_and_shows(release, tmp_path):
    plugin, site = shutil.copytree(release / "plugin", tmp_path / "plugin"), tmp_path / "site"
    quiet = "--no-deps", "--no-index", "--no-build-isolation"
    run(sys.executable, "-m", "pip", "install", *quiet, "--target", site, plugin)
    there = {"cwd": plugin, "env": os.environ | {"PYTHONPATH": str(site)}}
    run(sys.executable, "-m", "pytest", **there)
    name = next(plugin.glob("fishstock_*")).name.removeprefix("fishstock_").replace("_", "-")
    assert name in run(*made_up.FISHSTOCK, "methods", **there)
    catches = made_up.write_catches(tmp_path / "catch.csv")
    run(*made_up.FISHSTOCK, "report", catches, "--method", name, "-o", "r.html", **there)
    assert "Sustainable catch (t)" in (plugin / "r.html").read_text(encoding="utf-8")


@each_release
def test_records_are_still_the_dicts_of_their_json(release):
    path = release / "demo" / "results.json"
    found, saved = fishstock.load_results(path), json.loads(path.read_bytes())
    stock = copy.deepcopy(pickle.loads(pickle.dumps(found.stocks[0])))
    for name in ("advice", "diagnostics", "data"):
        assert json.loads(json.dumps(getattr(stock, name))) == saved["stocks"][0][name], name
    rerun = stock.diagnostics["sensitivity"]["runs"][0]
    assert rerun["estimates"]["msy"]["value"] == rerun.estimates["msy"].value
    assert stock.advice.catch == stock.advice["catch"] > 0
    assert stock.diagnostics.projection["years"] == stock.diagnostics["projection"].years
    assert found.methods["bsm"]["title"] == "BSM"
    assert found.replace(report=found.report | {"author": "Us"}).report.author == "Us"
    assert fishstock.StockAssessment(name="Cod").advice == {}


def test_a_plugin_may_still_signal_by_convention():
    def old_style(stock, settings, rng):
        return Result(
            estimates={"b_bmsy": Estimate(value=0.5), "p_low": Estimate(value=0.2)},
            priors={"end": (0.1, 0.4)},
            caveats=["The verdict flips with the wind."],
            diagnostics={"labels": {"p_low": "Low"}, "dynamics": {"noise": "growth"}},
        )

    registry = Registry([made_up.plugin(Method("old", "", "", "", old_style, needs=("catch",)))])
    stock = fishstock.Stock("Cod", made_up.fished_down(), notes=("Doubtful: a jump.", "Summed."))
    (found,) = fishstock.assess(stock, methods=["old"], registry=registry).stocks
    (result,) = found.results
    assert (result.labels, result.probabilities) == ({"p_low": "Low"}, ["p_low"])
    assert (result.dynamics.noise, result.firmness, result.rests_on) == ("growth", "flips", "prior")
    assert found.doubts == ["a jump."]


def test_a_program_still_finds_the_dynamics_among_the_diagnostics():
    (stock,) = fishstock.assess(made_up.stock(), methods=["cmsy"], diagnostics=False).stocks
    assert stock.basis.diagnostics["dynamics"]["noise"] == "growth"
