"""Other people's files, and a machine that is full, read-only or interrupted."""

import contextlib
import json
import os
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import fishstock
from fishstock.core.atomic_write import write_together
from tests import made_up
from tests.cli.test_commands import QUICK, cli


def report(source, *arguments):
    return cli("report", source, *QUICK, *arguments)


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def assert_refused_at_once(message, *arguments):
    before = files()
    done = report(*arguments)
    assert (done.exit_code, files()) == (2, before)
    assert message in done.stderr
    assert not list(Path(os.environ["FISHSTOCK_CACHE"]).iterdir()), "a stock was assessed first"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("Cod", "Hake"):
        made_up.write_catches(Path(f"{name.lower()}.csv"), [name])


@pytest.fixture
def cod_report(folder):
    assert report("cod.csv", "--no-cache", "-o", "report.html").exit_code == 0


@pytest.mark.parametrize("template", ["report.html", "blocks.html"])
def test_an_earlier_report_is_no_template(cod_report, template):
    Path("report.html").rename(template)
    message = f"{template}: is not a template"
    assert_refused_at_once(message, "hake.csv", "--templates", ".", "-o", "hake.html")


@pytest.mark.parametrize("output", ["report.html", "blocks.html", "foot.html"])
def test_a_report_never_takes_the_place_of_a_template(output):
    own = '{% extends "builtin/report.html" %}{% block footer %}{% include "foot.html" %}'
    Path("report.html").write_text(own + "{% endblock %}")
    Path("foot.html").write_text("Our agency")
    here = str(Path.cwd())
    assert_refused_at_once("place of a template", "cod.csv", "--templates", here, "-o", output)


@pytest.mark.parametrize("content", ['{"format":"csv"}', '{"format":1}', ""])
def test_a_file_that_was_not_named_is_kept(content):
    Path("survey.json").write_text(content)
    assert_refused_at_once("holds no results", "cod.csv", "-o", "survey.html")


def test_only_this_study_replaces_its_results(cod_report):
    assert_refused_at_once("another study (cod.csv)", "hake.csv", "-o", "report.pdf")
    Path("other").mkdir()
    made_up.write_catches(Path("other/cod.csv"), ["Ling"])
    assert_refused_at_once("another study", "other/cod.csv", "-o", "report.html")
    made_up.write_catches(Path("cod.csv"), ["Cod"], years=31)
    assert report("cod.csv", "-o", "report.html").exit_code == 0
    assert fishstock.load_results("report.json").stocks[0].last_year == 2020


@pytest.mark.parametrize("name", ["report.html", "report.json"])
def test_a_read_only_file_is_never_replaced(cod_report, name):
    Path(name).chmod(0o444)
    assert_refused_at_once(f"{name}: is read-only", "cod.csv", "-o", "report.html")


def test_a_folder_in_the_place_of_the_results_touches_nothing():
    Path("b.json").mkdir()
    Path("b.html").write_text("old")
    assert_refused_at_once("b.json: is a folder", "cod.csv", "-o", "b.html")


def test_the_report_stays_if_its_results_cannot_be_written(cod_report, monkeypatch):
    def full_disk(assessment):
        yield b"{"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("fishstock.export.results_file.json_pieces", full_disk)
    before = files()
    done = report("cod.csv", "--title", "New", "-o", "report.html")
    assert (done.exit_code, files()) == (2, before)
    assert "report.json: cannot be written (No space" in done.stderr


def test_an_unwritable_place_is_found_first():
    assert_refused_at_once("cannot be written", "cod.csv", "-o", "hake.csv/report.html")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
@pytest.mark.parametrize("arguments", [["assess", "cod.csv", *QUICK, "-o", "r.json"], ["--help"]])
def test_a_full_disk_under_the_output_is_a_message(arguments):
    with Path("/dev/full").open("w") as full:
        command = [*made_up.FISHSTOCK, *arguments]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode in (1, 2)
    assert "No space left" in done.stderr
    assert "Traceback" not in done.stderr
    assert "Exception" not in done.stderr
    assert "-o" not in arguments or json.loads(Path("r.json").read_text())["stocks"]


@pytest.mark.slow
@pytest.mark.parametrize("wait", [0, 0.3])
def test_ctrl_c_while_workers_start_is_a_message(wait):
    made_up.write_catches(Path("many.csv"), [f"S{n}" for n in range(60)])
    command = [*made_up.FISHSTOCK, "assess", "many.csv", "--resilience", "medium", "--jobs", "2"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and len(psutil.Process(process.pid).children()) < 4:
            time.sleep(0.005)  # for two trackers and two workers
        time.sleep(wait)
        os.killpg(process.pid, signal.SIGINT)
        said = process.stderr.read()
    assert process.returncode == 130
    assert "Stopped." in said
    assert "Traceback" not in said


def test_results_that_another_study_saves_meanwhile_are_kept(monkeypatch):
    from fishstock.report import render

    draw, theirs = render.render, {}

    def draw_while_another_run_ends(*arguments):
        monkeypatch.setattr(render, "render", draw)
        assert report("hake.csv", "-o", "r.html").exit_code == 0
        theirs.update(files())
        return draw(*arguments)

    monkeypatch.setattr(render, "render", draw_while_another_run_ends)
    done = report("cod.csv", "-o", "r.html")
    assert (done.exit_code, files()) == (2, theirs)
    assert "another study (hake.csv)" in done.stderr


def test_of_runs_that_write_at_the_same_moment_only_one_passes_its_check():
    paths, together = [Path("r.html"), Path("r.json")], threading.Barrier(4)

    def refuse_if_taken():
        is_taken = paths[1].exists()
        time.sleep(0.05)
        if is_taken:
            raise fishstock.InputError("taken")

    def write(name):
        together.wait()
        with contextlib.suppress(fishstock.InputError):
            write_together(dict.fromkeys(paths, name), last_check=refuse_if_taken)
            return name

    before = files()
    with ThreadPoolExecutor(4) as pool:
        (written,) = filter(None, pool.map(write, [b"A", b"B", b"C", b"D"]))
    assert files() == before | dict.fromkeys(paths, written)
