import json
import os
import subprocess

import pytest

from tests import made_up
from tests.cli.test_commands import cli

QUICK = ["--resilience", "medium", "--method", "cmsy", "--set", "cmsy.pairs=3000"]


def fishstock(*arguments, **environment):
    command = [*made_up.FISHSTOCK, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


@pytest.fixture
def catches(tmp_path):
    return made_up.write_catches(tmp_path / "catch.csv", [made_up.HOSTILE_NAME])


@pytest.mark.r
@pytest.mark.parametrize("command", [["validate"], ["report", "--validate", "--no-diagnostics"]])
def test_the_pdf_has_the_table_and_the_overlays(with_r, catches, tmp_path, command):
    done = cli(*command, catches, *QUICK, "-o", tmp_path / "out.pdf")
    assert done.exit_code == 0, done.stderr
    text = " ".join(made_up.pdf_text(tmp_path / "out.pdf").split())
    assert "Python and R agree" in text and "Tolerance" in text
    assert "cmsy 2017: B/Bmsy by year" in text


@pytest.mark.slow
def test_without_r_it_gives_the_command_and_the_rest_works(catches, tmp_path):
    no_r = {"PATH": str(tmp_path), "R_HOME": ""}
    done = fishstock("validate", catches, *QUICK, "-o", tmp_path / "out.json", **no_r)
    assert done.returncode == 2
    assert "R is not installed. Run: " in done.stdout
    record = json.loads((tmp_path / "out.json").read_text())
    assert not record["passed"] and {row["verdict"] for row in record["rows"]} == {"not run"}
    assert "R is not installed. Run: " in fishstock("doctor", **no_r).stdout
    assert fishstock("assess", catches, *QUICK, "--no-diagnostics", **no_r).returncode == 0


@pytest.mark.r
def test_an_rpy2_that_cannot_start_r_is_named(with_r, catches, tmp_path, monkeypatch):
    (tmp_path / "rpy2.py").write_text("raise ImportError('R_getVar not found')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))  # for the process in which R runs
    done = cli("validate", catches, *QUICK)
    assert done.exit_code == 2
    assert "R_getVar not found" in done.stdout and "Run: " in done.stdout


@pytest.mark.r
def test_a_stock_that_is_not_run_gives_status_1(with_r, catches):
    catches.write_text(catches.read_text() + "Short,2000,5\nShort,2001,6\n")
    done = cli("validate", catches, *QUICK)
    assert done.exit_code == 1
    assert "NOT RUN" in done.stdout and "too short" in done.stdout


def test_the_help_warns_that_the_script_is_run():
    words = cli("validate", "--help").stdout.replace("│", " ").split()
    assert "runs that file's code" in " ".join(words)


def test_bad_options_are_refused_before_any_work(tmp_path):
    assert "need an INPUT" in cli("validate", "--stock", "Cobia").stderr
    assert ".json" in cli("validate", "-o", tmp_path / "out.docx").stderr
