"""A job that starts to compile is announced and postponed, unless Numba's events have changed."""

import numba
import pytest
from numba.core import event

from fishstock.engine.precompile import CompileWatcher


def double(x):
    return 2 * x


@pytest.fixture
def saved_kernel(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return numba.njit(cache=True)(double)


@pytest.fixture
def watcher(tmp_path):
    return CompileWatcher(tmp_path, announce=True, postpone=True)


def test_compiling_is_announced_once(watcher, capsys):
    assert watcher.run(lambda: [numba.njit(double)(1), numba.njit(double)(2)]) == [2, 4]
    assert capsys.readouterr().err.lower().count("compiling") == 1


def test_a_job_that_compiles_is_postponed_and_so_are_those_after_it(watcher, saved_kernel):
    def job_that_catches_errors():
        try:
            return saved_kernel(1)
        except Exception:
            return "failed"

    assert watcher.run(job_that_catches_errors) is None
    assert watcher.run(pytest.fail) is None
    assert not saved_kernel.signatures
    assert saved_kernel(1) == 2


@pytest.mark.parametrize("name", ["Listener", "install_listener"])
def test_a_job_just_runs_if_numba_lacks_its_listeners(watcher, saved_kernel, monkeypatch, name):
    def job():
        monkeypatch.undo()  # Today's Numba needs the name itself.
        return saved_kernel(1)

    monkeypatch.delattr(event, name)
    assert watcher.run(job) == 2


def test_a_job_just_runs_if_the_event_has_other_data(watcher):
    def job():
        with event.trigger_event("numba:compile", data={}):
            return 2

    assert watcher.run(job) == 2
