"""Compiled kernels and cached stocks follow the code and the versions that made them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fishstock
from fishstock.engine import many_stocks
from tests import made_up

HOST = Path(fishstock.__file__).parent
KERNEL = """
from fishstock.schaefer.noise import exp, kernel
from toy.constants import FACTOR

@kernel
def grown(x):
    return FACTOR * exp(x)
"""
PLUGIN = """
from functools import partial
from fishstock import Estimate, Method, Result, hookimpl

def run(scale, stock, settings, rng):
    return Result(estimates={"size": Estimate(value=scale * 1)})

@hookimpl
def register_methods():
    return [Method("toy", "", "", "", partial(run, 1))]
"""


def run_python(folder, code, **environment):
    done = subprocess.run(
        [sys.executable, "-B", "-c", code],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def write_kernel(folder):
    (folder / "toy").mkdir()
    (folder / "toy" / "__init__.py").write_text(KERNEL)
    (folder / "toy" / "constants.py").write_text("FACTOR = 1.0")


@pytest.mark.slow
def test_a_kernel_follows_the_files_that_it_takes_code_from(tmp_path):
    shutil.copytree(HOST, tmp_path / "fishstock", ignore=shutil.ignore_patterns("__pycache__"))
    write_kernel(tmp_path)

    def value_and_reuse():
        code = (
            "import toy, numpy; print(toy.grown(numpy.float32(0)), len(toy.grown.stats.cache_hits))"
        )
        return run_python(tmp_path, code).stdout.split()

    assert [value_and_reuse(), value_and_reuse()] == [["1.0", "0"], ["1.0", "1"]]
    edit(tmp_path / "fishstock" / "kernels" / "noise.py", "0.693147188, 1.0)", "0.693147188, 2.0)")
    assert value_and_reuse()[0] == "2.0"
    edit(tmp_path / "toy" / "constants.py", "1.0", "3.0")
    assert value_and_reuse()[0] == "6.0"


@pytest.mark.slow
def test_a_kernel_runs_where_it_cannot_be_saved(tmp_path):
    """A file in the place of each cache folder stops even root."""
    write_kernel(tmp_path)
    (tmp_path / "toy" / "__pycache__").touch()
    home = str(tmp_path / "toy" / "constants.py")
    code = (
        "import numpy, pathlib, toy\n"
        "from fishstock.engine.precompile import CompileWatcher\n"
        "watcher = CompileWatcher(pathlib.Path(), announce=True, postpone=True)\n"
        "print(watcher.run(lambda: toy.grown(numpy.float32(0))))"
    )
    done = run_python(tmp_path, code, HOME=home, XDG_CACHE_HOME=home, NUMBA_CACHE_DIR="")
    assert done.stdout.strip() == "1.0"
    assert "NUMBA_CACHE_DIR" in done.stderr


def install(folder, plugin):
    (folder / "toy.py").write_text(plugin)
    (folder / "toy-1.dist-info").mkdir()
    (folder / "toy-1.dist-info" / "METADATA").write_text("Name: toy\nVersion: 1\n")
    (folder / "toy-1.dist-info" / "entry_points.txt").write_text("[fishstock]\ntoy = toy\n")


@pytest.mark.slow
def test_saved_stocks_follow_a_plugin_whose_run_is_a_partial(tmp_path):
    install(tmp_path, PLUGIN)
    code = (
        "from fishstock import Stock, assess\n"
        "found = assess(Stock('Cod'), methods=['toy'], cache=True, tell=print)\n"
        "print(found.stocks[0].results[0].value('size'))"
    )
    assert run_python(tmp_path, code).stdout == "1.0\n"
    assert run_python(tmp_path, code).stdout.startswith("Reused")
    edit(tmp_path / "toy.py", "scale * 1", "scale * 22")
    assert run_python(tmp_path, code).stdout == "22.0\n"


@pytest.mark.slow
def test_the_provenance_has_the_versions_of_the_workers(tmp_path):
    from distributed import Client, LocalCluster

    def pretend():
        many_stocks._numerical_versions()["numpy"] = "0.0.worker"

    quiet = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    options = {"methods": ["cmsy"], "diagnostics": False, "cache": tmp_path}
    with LocalCluster(n_workers=1, **quiet) as cluster, Client(cluster) as client:
        client.run(pretend)
        there = fishstock.assess(made_up.stock(), scheduler=cluster.scheduler_address, **options)
    reused = fishstock.assess(made_up.stock(), **options)
    assert there.provenance.packages["numpy"] == reused.provenance.packages["numpy"] == "0.0.worker"


COLD_PLUGIN = """
import os
from fishstock import Estimate, Method, Result, hookimpl
from fishstock.schaefer.noise import kernel

def method(name, compiled):
    def run(stock, settings, rng):
        size = compiled(1.0)
        with open("log", "a") as log:
            print(name, sum(compiled.stats.cache_hits.values()), os.getpid(), file=log)
        return Result(estimates={"size": Estimate(value=size)})
    return Method(name, name, "", "", run)

@kernel
def twice(x):
    return 2 * x

@kernel
def thrice(x):
    return 3 * x

@kernel
def unused(x):
    return 4 * x

@hookimpl
def register_methods():
    return [method("two", twice), method("three", thrice), method("four", unused)]
"""


@pytest.mark.slow
def test_a_first_run_compiles_each_kernel_that_it_uses_in_one_worker(tmp_path):
    install(tmp_path, COLD_PLUGIN)
    code = (
        "from fishstock import Stock, assess\n"
        "stocks = [Stock(name) for name in 'ABCD']\n"
        "found = assess(stocks, methods=['two', 'three'], jobs=2, tell=print)\n"
        "print([[r.value('size') for r in s.results] for s in found.stocks])"
    )
    done = run_python(tmp_path, code, NUMBA_CACHE_DIR=str(tmp_path / "compiled"))
    assert done.stdout == f"{[[2.0, 3.0]] * 4}\n"
    assert done.stderr.count("First run") == 1
    runs = [line.split() for line in (tmp_path / "log").read_text().splitlines()]
    for name in ("two", "three"):
        assert len({pid for ran, loaded, pid in runs if (ran, loaded) == (name, "0")}) == 1
    assert not [*(tmp_path / "compiled").rglob("*unused*")]
