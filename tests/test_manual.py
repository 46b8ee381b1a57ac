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
CITED_PATH = re.compile(
    r"(?<![\w/.-])(?:benchmarks|fishstock|plugins|reference_r|reports|scripts|templates|tests)/[\w/.-]*"
)
PUBLIC_NAMES = runpy.run_path(str(ROOT / "scripts" / "reference_pages.py"))["public_names"]()


def code_blocks(page):
    """Return the language and the text of each fenced block on a page."""
    return re.findall(r"^```(\w+)\n(.*?)^```", (DOCS / page).read_text("utf-8"), re.M | re.S)


def run_command(line):
    program, *arguments = shlex.split(line)
    assert program == "fishstock"
    done = CliRunner().invoke(app, arguments)
    assert done.exit_code == 0, done.output
    return done.stdout


def numbers_in(text):
    return [float(number.replace(",", "")) for number in NUMBER.findall(text)]


def is_same_output(shown, printed):
    """Tell whether the words are equal, and the numbers as close as another processor's."""
    if NUMBER.sub("#", shown).split() != NUMBER.sub("#", printed).split():
        return False
    return numbers_in(shown) == pytest.approx(numbers_in(printed), rel=0.06)


@pytest.mark.slow
def test_the_tutorial_gives_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOCS / "tutorial" / "albacore.xlsx", tmp_path)
    study, printed = Path("study/study.toml"), ""
    for kind, text in code_blocks("tutorial.md"):
        if kind == "sh":
            printed = run_command(text)
        elif kind == "toml":
            start, found, _ = study.read_text("utf-8").partition(text.splitlines()[0])
            assert found
            study.write_text(start + text, "utf-8")
        else:
            for shown in text.splitlines():
                assert any(is_same_output(shown, line) for line in printed.splitlines()), printed
    assert "likely overfished" in made_up.pdf_text("report.pdf")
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
        Path("study.toml").write_text(dict(code_blocks(page))["toml"], "utf-8")
        (stock,) = fishstock.assess("study.toml", methods=[method], diagnostics=False).stocks
        assert (stock.status.basis, stock.failures) == (method, [])


@pytest.mark.parametrize("page", sorted(DOCS.glob("*.md")), ids=lambda page: page.name)
def test_a_page_cites_only_paths_that_a_clone_has(page):
    text = page.read_text("utf-8")
    cited = {path.rstrip(".") for path in CITED_PATH.findall(text)}
    assert [path for path in sorted(cited) if not (ROOT / path).exists()] == []
    assert page.name == "contributing.md" or "../shared" not in text


def public_functions():
    found = {}
    for module, names in PUBLIC_NAMES.items():
        for name in names:
            named = getattr(import_module(module), name)
            function = inspect.unwrap(named) if callable(named) else named
            if inspect.isfunction(function) and function.__module__.startswith("fishstock"):
                found.setdefault(function, f"{module}.{name}")
    return [pytest.param(function, id=name) for function, name in found.items()]


@pytest.mark.slow
@pytest.mark.parametrize("function", public_functions())
def test_each_public_function_has_an_example_that_runs(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    exec(code_blocks("api.md")[0][1], names)
    example = doctest.DocTestParser().get_doctest(function.__doc__, names, "example", None, 0)
    assert any(function.__name__ in line.source for line in example.examples)
    assert not doctest.DocTestRunner().run(example).failed


@pytest.mark.slow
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
