"""A faulty plugin is named, and the other methods still run."""

import json
import os
import pickle
import subprocess
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field

from fishstock import Method, Result, Section, Settings, hookimpl
from fishstock.extension.registry import Registry, prerequisites
from tests import made_up

PLAIN = Method("plain", "Plain", "Nothing.", "None.", lambda *_: Result(), needs=("catch",))
PREAMBLE = """
import sys
from fishstock import Estimate, Method, Result, Section, hookimpl
def method(name, run=lambda *_: Result(), needs=("catch",), **more):
    return Method(name, name, "A toy.", "None.", run, needs=needs, **more)
def spoilt(*_):
    result = Result()
    result.diagnostics["thing"] = object()
    return result
"""


def offering(expression):
    return f"@hookimpl\ndef register_methods():\n    return {expression}\n"


# The source of each plugin, and what must be said of it.
LEFT_OUT = {
    "unimportable": ("import a_module_that_is_absent", "a_module_that_is_absent"),
    "unparsable": ("def (", "SyntaxError"),
    "exits": ("sys.exit(3)", "SystemExit"),
    "hookless": ("", "@hookimpl"),
    "misspelt": ("@hookimpl\ndef register_method(): ...", "Did you mean 'register_methods'"),
    "argued": ("@hookimpl\ndef register_methods(host): ...", "host"),
    "throws": (offering("1 / 0"), "ZeroDivisionError"),
    "babbles": (offering("['cmsy']"), "list of Method"),
    "silent": (offering("None"), "list of Method"),
    "a_squatter": (offering("[method('catch-msy')]"), "takes the method name 'catch-msy'"),
    "circular": (
        offering(
            "[method('hen', needs=('x',), provides=('y',)), "
            "method('egg', needs=('y',), provides=('x',))]"
        ),
        "cycle of needs",
    ),
}
FAILING = {
    "raises": (offering("[method('raises', lambda *_: [][0])]"), "IndexError"),
    "quits": (offering("[method('quits', lambda *_: sys.exit())]"), "SystemExit"),
    "nonsense": (offering("[method('nonsense', lambda *_: 42)]"), "not a Result"),
    "withholds": (offering("[method('withholds', provides=('w',))]"), "no finite value"),
    "spoils": (offering("[method('spoils', spoilt)]"), "cannot be saved as JSON"),
}


@pytest.fixture(scope="module")
def fishstock(tmp_path_factory):
    """Runs the command line with every faulty plugin installed."""
    folder = tmp_path_factory.mktemp("site")
    for name, (source, _) in (LEFT_OUT | FAILING).items():
        (folder / f"toy_{name}.py").write_text(PREAMBLE + source)
        record = folder / f"toy_{name}-1.2.dist-info"
        record.mkdir()
        (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: toy-{name}\nVersion: 1.2\n")
        (record / "entry_points.txt").write_text(f"[fishstock]\n{name} = toy_{name}\n")
    made_up.write_catches(folder / "catch.csv")

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder)}
        command = [*made_up.FISHSTOCK, *arguments]
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)

    return run


def assert_named(lines, faults):
    for name, (_, words) in faults.items():
        assert any(f"(toy-{name} 1.2)" in line and words in line for line in lines), name


def test_methods_lists_the_usable_and_names_the_rest(fishstock):
    done = fishstock("methods")
    assert done.returncode == 0
    packages = {line.split()[0]: line.split()[1:3] for line in done.stdout.splitlines() if line}
    assert packages["catch-msy"][0] == "fishstock"
    assert packages["raises"] == ["toy-raises", "1.2"]
    assert "egg" not in packages
    assert_named(done.stderr.splitlines(), LEFT_OUT)


@pytest.mark.slow
def test_the_report_is_written_in_spite_of_them(fishstock, tmp_path):
    report = tmp_path / "report.html"
    done = fishstock("report", "catch.csv", "--resilience", "medium", "--brief", "-o", report)
    assert done.returncode == 1, done.stderr
    assert "Traceback" not in done.stderr
    assert_named(done.stderr.splitlines(), LEFT_OUT)
    assert all(f"toy-{name} 1.2" in done.stdout + done.stderr for name in FAILING)
    (stock,) = json.loads(report.with_suffix(".json").read_text())["stocks"]
    answered = {result["method"] for result in stock["results"] if result["estimates"]}
    assert answered >= {"catch-msy", "cmsy", "calibrated-status"}
    assert {failure["method"] for failure in stock["failures"]} == set(FAILING)
    assert_named([failure["reason"] for failure in stock["failures"]], FAILING)
    assert "toy-raises 1.2" in report.read_text(encoding="utf-8")


def test_the_built_in_plugins_load_without_a_problem():
    registry = Registry()
    assert registry.methods and registry.sections
    assert registry.problems == []


class Required(Settings):
    size: int


class Unmakeable(Settings):
    size: int = Field(default_factory=lambda: 1 // 0)


@pytest.mark.parametrize(
    "changes",
    [
        {"name": "two words"},
        {"name": ["plain"]},
        {"title": None},
        {"needs": "catch"},
        {"provides": (1,)},
        {"status_rank": "high"},
        {"settings": dict},
        {"settings": Required},
        {"settings": Unmakeable},
        {"run": None},
        {"diagnose": 3},
    ],
)
def test_a_wrong_declaration_costs_only_that_method(changes):
    plugin = made_up.plugin(replace(PLAIN, **changes), replace(PLAIN, name="other"))
    registry = Registry([plugin], installed=False)
    assert list(registry.methods) == ["other"]
    (problem,) = registry.problems
    assert "wrongly" in problem


def test_a_refused_methods_section_is_not_used_for_the_owner_of_the_name():
    section = Section("plain", lambda *_: [])
    squatter, helper = made_up.plugin(PLAIN, sections=[section]), made_up.plugin(sections=[section])
    owner = made_up.plugin(PLAIN)
    assert Registry([owner, squatter], installed=False).sections == {}
    assert Registry([owner, helper], installed=False).sections == {"plain": section}


def test_a_section_must_name_its_method():
    registry = Registry([made_up.plugin(sections=[Section([PLAIN], list)])], installed=False)
    assert registry.sections == {}
    assert "not a name" in registry.problems[0]


class Picklable:
    @hookimpl
    def register_methods(self):
        return [PLAIN]


def test_a_worker_gets_the_same_plugins():
    sent = pickle.loads(pickle.dumps(Registry([Picklable()], installed=False)))
    assert list(sent.methods) == ["plain"]


QUANTITIES = st.lists(st.sampled_from("abcde"), max_size=2).map(tuple)


@given(st.lists(st.tuples(QUANTITIES, QUANTITIES), max_size=7))
def test_any_web_of_needs_is_ordered_or_reported(declared):
    offered = [
        replace(PLAIN, name=f"m{place}", needs=needs, provides=provides)
        for place, (needs, provides) in enumerate(declared)
    ]
    registry = Registry([made_up.plugin(*offered)], installed=False)
    kept = list(registry.methods.values())
    for place, method in enumerate(kept):
        assert prerequisites(method, kept[place:]) == []
    assert len(kept) + len(registry.problems) == len(offered)
