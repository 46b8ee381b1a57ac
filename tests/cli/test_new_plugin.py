import importlib.util
import json
import os
import re
import shlex
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from fishstock.extension.registry import Registry
from tests import made_up
from tests.cli.test_commands import cli

TUTORIAL = Path(__file__).parents[2] / "docs" / "plugins.md"
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
HAS_R = bool(shutil.which("R") and importlib.util.find_spec("rpy2"))


def new_plugin(name):
    return cli("new-plugin", name)


def fresh_python(folder):
    """A new environment that installs into itself, and only reads this one's packages."""
    venv.create(folder, symlinks=os.name != "nt")
    lines = (f"import site; site.addsitedir({path!r})\n" for path in site.getsitepackages())
    (next(folder.rglob("site-packages")) / "host.pth").write_text("".join(lines))
    return folder / ("Scripts" if os.name == "nt" else "bin") / "python"


@pytest.mark.r
def test_the_tutorials_commands_in_a_clean_environment(tmp_path):
    python = fresh_python(tmp_path / "environment")
    made_up.write_catches(tmp_path / "catch.csv")
    script = re.search(r"```sh\n(.*?)```", TUTORIAL.read_text(encoding="utf-8"), re.S)[1]
    printed = {}
    for words in map(shlex.split, script.splitlines()):
        command = [python, "-m", *words]
        if words[0] == "pip":
            command += OFFLINE
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        needs_r = words[1] == "validate" and not (HAS_R or os.environ.get("FISHSTOCK_REQUIRE_R"))
        assert done.returncode == 0 or needs_r, done.stdout + done.stderr
        printed[words[1]] = done.stdout

    assert "3 passed" in printed["average-catch"]
    assert re.search(r"average-catch +fishstock-average-catch 0\.1\.0", printed["methods"])
    text = " ".join(made_up.pdf_text(tmp_path / "report.pdf").split())
    for words in ("Average catch", "fell by 30%", "Catch against the sustainable", "MacCall"):
        assert words in text
    assert "failed" not in text
    assert "average-catch" not in Registry().methods
    if not HAS_R:
        pytest.skip("R or rpy2 is absent; all but `validate` was checked")
    rows = json.loads((tmp_path / "validation.json").read_text())["rows"]
    assert [(row["method"], row["verdict"]) for row in rows] == [("average-catch", "passed")] * 2


def test_the_package_is_tidy_python(tmp_path):
    assert new_plugin(tmp_path / "tidy").exit_code == 0
    for arguments in (["check", "--select", "E,F,W,B,UP"], ["format", "--check"]):
        command = [sys.executable, "-m", "ruff", *arguments, "--no-cache"]
        done = subprocess.run(command, cwd=tmp_path / "tidy", capture_output=True, text=True)
        assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("typed", ["my-method", "My_Method", "fishstock-my-method", "a/my method"])
def test_spellings_of_a_name_give_the_same_package(tmp_path, typed):
    assert new_plugin(tmp_path / typed).exit_code == 0
    assert 'my-method = "fishstock_my_method"' in (tmp_path / typed / "pyproject.toml").read_text()
    assert (tmp_path / typed / "fishstock_my_method" / "reference.R").is_file()


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("2stage", "cannot name"),
        ('quo"te', "cannot name"),
        ("größe", "cannot name"),
        ("x" * 300, "cannot name"),
        ("cmsy", "used by the plugin 'cmsy'"),
        ("length", "already installed"),
    ],
)
def test_an_unusable_name_is_refused_and_nothing_is_written(tmp_path, typed, message):
    done = new_plugin(tmp_path / typed)
    assert done.exit_code == 2
    assert message in done.stderr
    assert not any(tmp_path.iterdir())


def test_existing_work_is_left_alone(tmp_path):
    work = tmp_path / "mine" / "README.md"
    work.parent.mkdir()
    assert new_plugin(work.parent).exit_code == 0
    work.write_text("my notes")
    assert new_plugin(work.parent).exit_code == 2
    assert work.read_text() == "my notes"
