import json
import os
import pty
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from fishstock.cli import app
from fishstock.cli.options import parse_assignments
from tests import made_up

QUICK = ["--resilience", "medium", "--method", "cmsy", "--no-diagnostics", "--jobs", "1"]


def cli(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def catches(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return made_up.write_catches(tmp_path / "catch.csv", [made_up.HOSTILE_NAME, "[red]Cod[/red]"])


def test_assess_prints_names_as_typed_and_saves_results(catches):
    done = cli("assess", catches, *QUICK, "--seed", 5, "--set", "cmsy.edition=2019", "-o", "r.json")
    assert done.exit_code == 0
    assert made_up.HOSTILE_NAME in done.stdout
    assert "[red]Cod[/red]" in done.stdout
    saved = json.loads(catches.with_name("r.json").read_text())
    assert saved["provenance"]["seed"] == 5
    assert saved["provenance"]["inputs"][0]["file"] == "catch.csv"
    assert saved["stocks"][0]["results"][0]["settings"]["edition"] == "2019"


@pytest.mark.slow
def test_report_saves_results_that_render_without_the_inputs(catches, tmp_path):
    assert cli("report", catches, *QUICK, "-o", "out/a.html", "--title", "Bay").exit_code == 0
    catches.unlink()
    assert cli("report", "out/a.json", "-o", "b.html", "--jobs", 1).exit_code == 0
    assert (tmp_path / "b.html").read_bytes() == (tmp_path / "out/a.html").read_bytes()
    assert {p.name for p in tmp_path.rglob("*")} == {"out", "a.html", "a.json", "b.html"}
    refused = cli("report", "out/a.json", "--seed", 3)
    assert refused.exit_code == 2
    assert "rendered as they are" in refused.stderr


def test_one_failing_stock_gives_status_1_and_the_output(catches):
    with catches.open("a") as file:
        file.write("Brief,2000,5\nBrief,2001,6\n")
    done = cli("assess", catches, *QUICK, "-o", "r.csv")
    assert done.exit_code == 1
    assert "Brief (cmsy)" in done.stderr
    assert "catch.csv" in done.stderr
    assert "too short" in catches.with_name("r.csv").read_text()


def test_nothing_done_gives_status_2_and_keeps_the_earlier_output(catches):
    catches.with_name("r.pdf").write_text("earlier")
    done = cli("report", catches, "--jobs", 1, "-o", "r.pdf")
    assert done.exit_code == 2
    assert "Give --resilience" in done.stderr
    assert catches.with_name("r.pdf").read_text() == "earlier"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["assess", "catch.csv", "-o", "catch.csv"], "is an input"),
        (["assess", "catch.csv", "-o", "r.txt"], "must end in .json"),
        (["report", "catch.csv", "-o", "r.docx"], "must end in .pdf"),
        (["report", "catch.csv", "-o", "notes.pdf"], "notes.json: exists and holds no results"),
        (["report", "catch.csv", "--paper", "A9"], "choose from A4"),
        (["report", "catch.csv", "--logo", "catch.csv"], "must be a PNG"),
        (["report", "catch.csv", "--templates", "nowhere"], "holds no template"),
        (["assess", "catch.csv", "--set", "edition"], "METHOD.KEY=VALUE"),
        (["assess", "catch.csv", "--method", "cmsi"], "Did you mean 'cmsy'"),
        (["assess", "absent.csv"], "absent.csv"),
    ],
)
def test_mistakes_are_explained_and_change_nothing(catches, tmp_path, arguments, message):
    (tmp_path / "notes.json").write_text('{"mine": 1}')
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = cli(*arguments, *QUICK)
    assert done.exit_code == 2
    assert message in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_set_reads_numbers_lists_and_words():
    found = parse_assignments(
        ["a.n=3", "a.range=3,8", "a.list=[1, 2]", "b.on=true", "b.word=pauly"]
    )
    assert found == {
        "a": {"n": 3, "range": [3, 8], "list": [1, 2]},
        "b": {"on": True, "word": "pauly"},
    }


def test_methods_lists_packages_and_describes_settings():
    assert "fishstock 0.2" in cli("methods").stdout
    described = cli("methods", "catch-msy").stdout
    assert "Martell" in described
    assert "process_sd" in described


def test_doctor_finds_this_installation_sound():
    done = cli("doctor")
    assert done.exit_code == 0
    assert "ok: WeasyPrint" in done.stdout


def test_help_loads_no_heavy_library():
    script = (
        "import sys, fishstock.cli\n"
        "try: fishstock.cli.app(['--help'])\n"
        "finally: print(sorted({'numpy', 'pydantic', 'pandas', 'rich'} & set(sys.modules)))"
    )
    shown = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "report" in shown
    assert shown.endswith("[]\n")


@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar(catches):
    ours, theirs = pty.openpty()
    command = [*made_up.FISHSTOCK, "assess", catches, *QUICK]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:  # how Linux ends a pseudo-terminal's output
            os.close(ours)
    assert b"Assessing" in shown
