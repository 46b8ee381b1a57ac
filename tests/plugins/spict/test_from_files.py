"""Recorded cases, from files through the command line."""

import pandas as pd
import pytest
from typer.testing import CliRunner

from benchmarks.spict_stocks import recorded_stock
from fishstock import load_results
from fishstock.cli import app
from tests.plugins.spict.recorded import case, tolerance

pytestmark = pytest.mark.slow


def assessed(folder, name, *options):
    """Assess the folder's catch.csv with the priors of a recorded case."""
    settings = recorded_stock(case(name))[1]
    priors = [key for key in settings.model_fields_set if key.endswith("_prior")]
    arguments = ["assess", folder / "catch.csv", "-o", folder / "out.json", *options]
    arguments += [f"--set=spict.{key}={list(getattr(settings, key))}" for key in priors]
    done = CliRunner().invoke(app, [*map(str, arguments), "--method=spict", "--no-diagnostics"])
    assert done.exit_code == 0, done.output
    (found,) = load_results(folder / "out.json").stocks
    return next(result for result in found.results if result.method == "spict")


def write(path, series, heading, **more):
    pd.DataFrame({"year": series["time"], heading: series["value"], **more}).to_csv(
        path, index=False
    )


def assert_as_recorded(result, name):
    status = case(name)["status"]
    assert result.diagnostics["status_time"] == status["time"]
    expected = {key: status[key] for key in ("b_bmsy", "f_fmsy")}
    for key, theirs in (expected | {"msy": case(name)["stochastic"]["msy"]}).items():
        ours = {part: getattr(result.estimates[key], part) for part in ("value", "low", "high")}
        assert ours == pytest.approx({part: theirs[part] for part in ours}, rel=tolerance(name))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("herring-timing", []),  # Its survey is at 0.7, and runs a year longer than the catches.
        ("hake-schaefer", ["--set=spict.n=2", "--set=spict.index_timing=0"]),  # The file's win.
    ],
)
def test_the_times_of_an_index_file(tmp_path, name, options):
    inputs = case(name)["inputs"]
    write(tmp_path / "catch.csv", inputs["catch"], "catch (t)")
    write(tmp_path / "index.csv", inputs["indices"][0], "cpue")
    assert_as_recorded(assessed(tmp_path, name, "--index", tmp_path / "index.csv", *options), name)


def test_a_column_of_effort_is_fitted_as_effort(tmp_path):
    inputs = case(name := "albacore-effort")["inputs"]
    write(tmp_path / "catch.csv", inputs["catch"], "catch (t)", effort=inputs["effort"]["value"])
    assert_as_recorded(assessed(tmp_path, name), name)
