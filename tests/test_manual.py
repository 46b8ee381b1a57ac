"""The manual's commands and examples run, and give what it says."""

import doctest
import inspect
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import fishstock
from fishstock.cli import app
from tests import made_up

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?")
PUBLIC = runpy.run_path(str(ROOT / "scripts" / "reference_pages.py"))["public_names"]()


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (DOCS / page).read_text("utf-8"), re.M | re.S)


def run(line):
    program, *arguments = shlex.split(line)
    assert program == "fishstock"
    done = CliRunner().invoke(app, arguments)
    assert done.exit_code == 0, done.output
    return done.stdout


def is_like(shown, printed):
    """The same words, and numbers that differ by no more than another processor's would."""
    if NUMBER.sub("#", shown).split() != NUMBER.sub("#", printed).split():
        return False
    ours, theirs = (
        [float(n.replace(",", "")) for n in NUMBER.findall(t)] for t in (shown, printed)
    )
    return ours == pytest.approx(theirs, rel=0.06)


def test_the_tutorial_gives_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOCS / "tutorial" / "albacore.xlsx", tmp_path)
    study, printed = Path("study/study.toml"), ""
    for kind, text in blocks("tutorial.md"):
        if kind == "sh":
            printed = run(text)
        elif kind == "toml":
            start, found, _ = study.read_text("utf-8").partition(text.splitlines()[0])
            assert found
            study.write_text(start + text, "utf-8")
        else:
            for shown in text.splitlines():
                assert any(is_like(shown, line) for line in printed.splitlines()), printed
    assert "cannot tell" in made_up.pdf_text("report.pdf")
    brief = made_up.pdf_text("what-if.pdf")
    assert brief.count("\f") == 1
    assert "fewer years were skipped" in " ".join(brief.split())
    assert Path("results.xlsx").is_file()


def test_the_studies_on_the_pages_for_other_programs_can_be_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    years = range(2001, 2013)
    Path("catch.csv").write_text("Year,Total\n" + "".join(f"{y},{y - 1900}\n" for y in years))
    for name, scale in (("cpue", 1), ("se", 0.1)):
        rows = (f"{y},{scale * (2020 - y) / 10},{scale * (2030 - y) / 10}\n" for y in years)
        Path(f"{name}.csv").write_text("Year,Trawl,Survey\n" + "".join(rows))
    knifefish = fishstock.bundled("reports", "knifefish", "length_frequency.csv")
    pd.read_csv(knifefish).to_excel("lengths.xlsx", index=False)
    for page, method in (("from-jabba.md", "production"), ("from-fisat.md", "catch-curve")):
        Path("study.toml").write_text(dict(blocks(page))["toml"], "utf-8")
        (stock,) = fishstock.assess("study.toml", methods=[method], diagnostics=False).stocks
        assert (stock.status.basis, stock.failures) == (method, [])


def public_functions():
    found = {}
    for module, names in PUBLIC.items():
        for name in names:
            named = getattr(import_module(module), name)
            function = inspect.unwrap(named) if callable(named) else named
            if inspect.isfunction(function) and function.__module__.startswith("fishstock"):
                found.setdefault(function, f"{module}.{name}")
    return [pytest.param(function, id=name) for function, name in found.items()]


@pytest.mark.parametrize("function", public_functions())
def test_each_public_function_has_an_example_that_runs(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    exec(blocks("api.md")[0][1], names)
    example = doctest.DocTestParser().get_doctest(function.__doc__, names, "example", None, 0)
    assert any(function.__name__ in line.source for line in example.examples)
    assert not doctest.DocTestRunner().run(example).failed


def test_the_site_builds_strictly_with_its_reference_and_search(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Assess every stock" in (tmp_path / "reference" / "fishstock.html").read_text("utf-8")
    assert "Choosing priors" in (tmp_path / "search" / "search_index.json").read_text("utf-8")


def test_the_version_is_the_same_everywhere():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    cited = re.search(r"^version: (.*)", (ROOT / "CITATION.cff").read_text("utf-8"), re.M)[1]
    assert project["version"] == cited == fishstock.__version__
