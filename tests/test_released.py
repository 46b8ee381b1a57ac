"""What a release offered and stored keeps working. See released/README.md."""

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
STUDIES = ("demo", "knifefish")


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


@each_release
def test_every_name_argument_and_flag_is_still_there(release):
    now = set(run(sys.executable, RELEASED / "surface.py").splitlines())
    assert sorted(set((release / "surface.txt").read_text().splitlines()) - now) == []


@each_release
@pytest.mark.parametrize("name", STUDIES)
def test_saved_results_open_with_every_value(release, name, tmp_path):
    path = release / name / "results.json"
    fishstock.save_results(fishstock.load_results(path), tmp_path / "again.json")
    assert_holds(json.loads((tmp_path / "again.json").read_bytes()), json.loads(path.read_bytes()))


@each_release
@pytest.mark.parametrize(
    ("name", "sentences"),
    [
        (
            "demo",
            [
                "In 1989 the stock was overfished, and was being fished too hard",
                "catch no more than 11,000\N{NO-BREAK SPACE}t a year from 1990",
                "The status trusts the index",
                '<tr class="bold"><td class="text">Advised catch',
                "Probability of B < Bmsy",
            ],
        ),
        ("knifefish", ["fished too hard, but the verdict flips"]),
    ],
)
def test_saved_results_render_with_what_they_hold(release, name, sentences, tmp_path):
    saved = fishstock.load_results(release / name / "results.json")
    assert fishstock.write_report(saved, tmp_path / "r.html", jobs=1) == []
    page = html.unescape((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert [sentence for sentence in sentences if sentence not in page] == []
    assert "failed to show" not in page


@each_release
@pytest.mark.parametrize("name", STUDIES)
def test_the_studies_give_the_same_estimates(release, name):
    """A sampler's path turns on the last bits, which differ between processors."""
    saved, studies = fishstock.load_results(release / name / "results.json"), {}
    for study in (release / name).glob("*.toml"):
        studies[study.name] = fishstock.assess(study, diagnostics=False, jobs=1)
        assert not studies[study.name].failed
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


@each_release
def test_the_released_plugin_installs_passes_its_tests_and_shows(release, tmp_path):
    plugin, site = shutil.copytree(release / "plugin", tmp_path / "plugin"), tmp_path / "site"
    quiet = "--no-deps", "--no-index", "--no-build-isolation"
    run(sys.executable, "-m", "pip", "install", *quiet, "--target", site, plugin)
    there = {"cwd": plugin, "env": os.environ | {"PYTHONPATH": str(site)}}
    run(sys.executable, "-m", "pytest", **there)
    assert "old-plugin" in run(*made_up.FISHSTOCK, "methods", **there)
    catches = made_up.write_catches(tmp_path / "catch.csv")
    run(*made_up.FISHSTOCK, "report", catches, "--method", "old-plugin", "-o", "r.html", **there)
    assert "Sustainable catch (t)" in (plugin / "r.html").read_text(encoding="utf-8")


def test_findings_are_still_the_dicts_of_their_json():
    path = RELEASED / "1ff7ebb" / "demo" / "results.json"
    found, saved = fishstock.load_results(path), json.loads(path.read_bytes())
    stock = pickle.loads(pickle.dumps(found.stocks[0]))
    for name in ("advice", "diagnostics", "data"):
        assert json.loads(json.dumps(getattr(stock, name))) == saved["stocks"][0][name], name
    rerun = stock.diagnostics["sensitivity"]["runs"][0]
    assert rerun["estimates"]["msy"]["value"] == rerun.estimates["msy"].value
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
