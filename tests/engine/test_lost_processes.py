"""A run loses its own process, or its scheduler. Every server here listens on loopback only."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from tests import made_up
from tests.engine.test_cache import install

# Stock A is done at once. Any other compiles a function, and then waits while `hold` exists.
PLUGIN = """
import os, pathlib, time
from fishstock import Estimate, Method, Result, hookimpl

def run(stock, settings, rng):
    if stock.name != "A":
        if pathlib.Path("compile").exists():
            import numba
            numba.njit(lambda: 1)()
        pathlib.Path(f"busy-{os.getpid()}").touch()
        while pathlib.Path("hold").exists():
            time.sleep(0.02)
    return Result(estimates={"size": Estimate(value=1)})

@hookimpl
def register_methods():
    return [Method("toy", "", "", "", run)]
"""
ASSESS = [*made_up.FISHSTOCK, "assess", "catch.csv", "--method", "toy"]


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture
def started(tmp_path, monkeypatch):
    """A list for the processes of a test, which are all killed after it."""
    monkeypatch.chdir(tmp_path)
    install(tmp_path, PLUGIN)
    made_up.write_catches(Path("catch.csv"), "ABC")
    Path("hold").touch()
    Path("temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    processes = []
    yield processes
    for process in filter(is_alive, processes):
        process.kill()


def start(started, command):
    with Path(f"said-{len(started)}").open("w") as said:
        started.append(psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=said))
    return started[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("jobs", "busy", "how"),
    [(2, 2, signal.SIGTERM), (2, 0, signal.SIGKILL), (1, 1, signal.SIGKILL)],
    ids=["busy workers", "workers that are starting", "no workers"],
)
def test_a_killed_run_leaves_no_process_and_no_folder(started, jobs, busy, how):
    Path("compile").touch()
    run = start(started, [*ASSESS, "--jobs", str(jobs)])
    if busy:
        wait_until(lambda: len([*Path().glob("busy-*")]) == busy)
    else:
        wait_until(lambda: len(run.children()) == 4)  # two trackers and two workers
        time.sleep(0.1)
    started += run.children(recursive=True)
    run.send_signal(how)
    run.wait()
    wait_until(lambda: not any(map(is_alive, started)), seconds=20)
    assert not [*Path("temporary").iterdir()]
    assert "leaked" not in Path("said-0").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM], ids=["killed", "shut down"])
def test_a_lost_scheduler_is_a_message_and_the_finished_stocks_are_kept(started, how):
    options = ["--host", "127.0.0.1", "--scheduler-file", "scheduler.json", "--no-dashboard"]
    options += ["--dashboard-address", "127.0.0.1:0"]
    dask = [sys.executable, "-m", "dask"]
    scheduler = start(started, [*dask, "scheduler", "--port", "0", *options])
    start(started, [*dask, "worker", "--no-nanny", "--nthreads", "3", *options])
    wait_until(lambda: Path("scheduler.json").exists() and Path("scheduler.json").stat().st_size)
    address = json.loads(Path("scheduler.json").read_text())["address"]
    run = start(started, [*ASSESS, "--scheduler", address])
    wait_until(lambda: [*Path(os.environ["FISHSTOCK_CACHE"]).glob("*.json")])
    scheduler.send_signal(how)
    assert run.wait(60) == 2
    assert Path("said-2").read_text() == (
        f"Error: The scheduler at {address} was lost, or cancelled the work. Start it again, or "
        "leave out --scheduler. Finished and saved: 1 of 3 stocks. The next run does the rest.\n"
    )
    Path("hold").unlink()
    resumed = subprocess.run([*ASSESS, "--jobs", "1"], capture_output=True, text=True, check=True)
    assert "Reused 1 of 3" in resumed.stderr
