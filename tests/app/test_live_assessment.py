"""The process that assesses after each change."""

import contextlib
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

import psutil
import pytest

from fishstock import FishstockError, Stock, Study
from fishstock.app.background import live_assessment
from fishstock.app.background.live_assessment import LiveAssessor, Superseded
from tests.app.app_process import TIMEOUT

STUDY = Study((Stock("Cod"),))


@pytest.fixture
def live(tmp_path):
    with contextlib.closing(LiveAssessor(tmp_path)) as running:
        yield running


def worker(live):
    return psutil.Process(live._child._process.pid)


def take_turn(live):
    with live.turn():
        return live.assess(STUDY).stocks[0].name


@pytest.mark.slow
def test_of_the_requests_that_wait_only_the_latest_is_assessed(live):
    with ThreadPoolExecutor() as pool:
        with live.turn():
            waiting = [pool.submit(take_turn, live) for _ in range(2)]
            (earlier,), (later,) = wait(waiting, TIMEOUT, FIRST_COMPLETED)
        assert isinstance(earlier.exception(), Superseded)
        assert later.result(TIMEOUT) == "Cod"


@pytest.mark.slow
def test_a_run_that_never_ends_gives_way_to_a_later_one(live, monkeypatch):
    monkeypatch.setattr(live_assessment, "MOST_DELAY_SECONDS", 0)
    (stuck := worker(live)).suspend()
    with ThreadPoolExecutor() as pool:
        with pytest.raises(Superseded), live.turn():
            later = pool.submit(take_turn, live)
            live.assess(STUDY)
        assert later.result(TIMEOUT) == "Cod"
    assert not stuck.is_running()


@pytest.mark.slow
def test_a_killed_process_is_told_of_and_replaced(live):
    worker(live).kill()
    with pytest.raises(FishstockError, match="The calculation stopped"):
        take_turn(live)
    assert take_turn(live) == "Cod"
