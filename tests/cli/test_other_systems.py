"""Windows and macOS, simulated: their remedies, shells, consoles and locked files."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import load_results
from fishstock.cli import console, run_study
from fishstock.core import operating_system
from fishstock.core.operating_system import shell_command, shell_word
from fishstock.validation import r_installation
from tests import made_up
from tests.cli.test_commands import QUICK, cli


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    catch = made_up.stock().catch
    rows = (f"Cod ≥ 40 cm – Łeba,{y},{c}" for y, c in zip(catch.year, catch.value, strict=True))
    Path("cod.csv").write_text("\n".join(["stock,year,catch (t)", *rows]), encoding="utf-8")


@pytest.fixture
def pretend(monkeypatch):
    """Only our own code is deceived: the libraries would look for that system's modules."""

    def on(platform, **variables):
        monkeypatch.setattr(operating_system, "sys", type("sys", (), {"platform": platform}))
        for name in ("MSYSTEM", "PROMPT", "R_HOME"):
            monkeypatch.delenv(name, raising=False)
        for name, value in variables.items():
            monkeypatch.setenv(name, value)

    return on


def report(*arguments):
    return cli("report", "cod.csv", *QUICK, *arguments)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("platform", "remedy"), [("win32", "pacman -S"), ("darwin", "brew"), ("linux", "apt-get")]
)
def test_without_pango_the_remedy_comes_first_and_html_is_written(
    pretend, monkeypatch, platform, remedy
):
    pretend(platform)
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    real = run_study.run_study
    monkeypatch.setattr(
        run_study, "run_study", lambda *a, **k: console.remark("Working") or real(*a, **k)
    )
    done = report()
    before, _ = done.stderr.split("Working")
    assert [word for word in ("pacman -S", "brew", "apt-get") if word in before] == [remedy]
    assert (done.exit_code, Path("report.pdf").exists()) == (1, False)
    assert "Advice: " in Path("report.html").read_text(encoding="utf-8")
    assert load_results("report.json").stocks[0].advice
    assert report().exit_code == 1  # its own HTML may be replaced


def test_without_pango_another_html_file_is_not_replaced(monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    Path("report.html").write_text("Mine")
    done = report()
    assert (done.exit_code, Path("report.html").read_text()) == (2, "Mine")
    assert "needs the Pango library" in done.stderr
    assert not Path("report.json").exists()


def refusing(function, name, at):
    def locked(*arguments, **options):
        if Path(arguments[at]).name == name and "rb" not in arguments:
            raise PermissionError(13, "The file is being used by another process")
        return function(*arguments, **options)

    return locked


def test_a_report_that_is_open_in_a_viewer_stops_the_run_before_its_work(monkeypatch):
    Path("report.pdf").write_text("earlier")
    with monkeypatch.context() as patched:
        patched.setattr(Path, "open", refusing(Path.open, "report.pdf", 0))
        patched.setattr(run_study, "run_study", None)
        done = report()
    assert (done.exit_code, Path("report.pdf").read_text()) == (2, "earlier")
    assert "Close it" in done.stderr


@pytest.mark.slow
def test_a_report_that_is_opened_during_the_run_loses_neither_old_nor_new(monkeypatch):
    assert report("-o", "r.html", "--title", "Old").exit_code == 0
    Path("r-2.json").write_text("Mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.setattr(Path, "replace", refusing(Path.replace, "r.html", 1))
    done = report("-o", "r.html", "--title", "New")
    assert done.exit_code == 1
    assert "r.html: is open in another program" in done.stderr
    assert "r-3.html and r-3.json" in done.stderr
    assert {*Path().iterdir()} == {*before, Path("r-3.html"), Path("r-3.json")}
    assert all(path.read_bytes() == content for path, content in before.items())
    assert load_results("r-3.json").title == "New"


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp850", "cp1252", "ascii"])
def test_an_old_console_prints_readably(encoding):
    commands = [["assess", "cod.csv", *QUICK], ["methods", "production"], ["report", "-h"]]
    script = (
        "import sys, fishstock.cli\n"
        f"for sys.argv[1:] in {commands}:\n"
        "    try: fishstock.cli.main()\n"
        "    except SystemExit as stop: assert not stop.code"
    )
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, env=environment, check=True
    )
    printed = (done.stdout + done.stderr).decode(encoding)
    assert "\\u" not in printed
    assert "\\x" not in printed
    for of_one_command in ("Cod >= 40 cm", "--set production.KEY", "--brief"):
        assert of_one_command in printed


@given(st.text())
def test_any_text_can_be_printed_and_its_ascii_stays(text):
    spelt = text.encode("ascii", console.SPELL_OUT).decode()
    kept = iter(spelt)
    assert all(character in kept for character in text if character.isascii())


@pytest.mark.parametrize(
    ("word", "posix", "cmd", "powershell"),
    [
        ("year=Year", "year=Year", "year=Year", "year=Year"),
        ("catch=Catch (t)", "'catch=Catch (t)'", '"catch=Catch (t)"', '"catch=Catch (t)"'),
        (r"C:\My data\a", r"'C:\My data\a'", r'"C:\My data\a"', r'"C:\My data\a"'),
        ("ignore=$US", "'ignore=$US'", '"ignore=$US"', "'ignore=$US'"),
        ("a&b,c", "'a&b,c'", '"a&b,c"', '"a&b,c"'),
        ('2" net', "'2\" net'", '"2"" net"', "'2\" net'"),
    ],
)
def test_a_word_is_quoted_for_each_shell(pretend, word, posix, cmd, powershell):
    for platform, variables, quoted in (
        ("darwin", {}, posix),
        ("win32", {"MSYSTEM": "UCRT64"}, posix),
        ("win32", {"PROMPT": "$P$G"}, cmd),
        ("win32", {}, powershell),
    ):
        pretend(platform, **variables)
        assert shell_word(word) == quoted


def test_powershell_is_told_to_run_a_quoted_program(pretend):
    pretend("win32")
    assert shell_command([r"C:\Program Files\python", "-V"]) == r'& "C:\Program Files\python" -V'
    assert shell_command(["python", "-V"]) == "python -V"


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for R is a shell script")
@pytest.mark.parametrize("by_registry", [False, True])
def test_r_is_found_off_the_path_as_rpy2_finds_it(pretend, monkeypatch, tmp_path, by_registry):
    program = tmp_path / "R 9" / "bin" / "R"
    program.parent.mkdir(parents=True)
    program.write_text("#!/bin/sh\necho R version 9.8.7")
    program.chmod(0o755)
    pretend("win32", PATH="", PROMPT="$P$G")
    if by_registry:
        situation = pytest.importorskip("rpy2.situation")
        monkeypatch.setattr(situation, "r_home_from_registry", lambda: str(tmp_path / "R 9"))
    else:
        monkeypatch.setenv("R_HOME", str(tmp_path / "R 9"))
    session = type("Session", (), {"call": lambda *_, **__: 1})()
    assert r_installation.r_and_rpy2_status(session)[0] == ("R", True, "9.8.7")
    assert r_installation.package_command("coda").startswith(f'"{program}script" -e ')


def test_printed_commands_are_quoted_for_windows(pretend):
    pretend("win32")
    made = cli("init", "my study")
    assert f'fishstock report "{Path("my study", "study.toml")}"' in made.stdout
    rows = (f"{year},{year - 1900},{2050 - year}\n" for year in range(2001, 2011))
    Path("odd.csv").write_text("Year,Zone one,Zone two\n" + "".join(rows))
    asked = cli("check", "odd.csv")
    assert asked.exit_code == 2
    assert '--column "' in asked.stderr
    assert "--column '" not in asked.stderr
