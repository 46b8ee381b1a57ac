"""Processes, clusters and resuming. Every server here listens on loopback only."""

import os
import signal
import subprocess
import time
from dataclasses import replace
from pathlib import Path

import pytest

import fishstock
from fishstock import InputError, api, load_results
from fishstock.core.assessment import PackedStocks
from fishstock.core.issue import Issue
from fishstock.core.study import Study
from tests import made_up

STOCKS = [made_up.stock(f"Stock {n}", made_up.fished_down(k=9000 + 300 * n)) for n in range(6)]
QUICK = {"methods": ["cmsy"], "diagnostics": False}


@pytest.fixture(scope="module")
def expected():
    return made_up.numbers(fishstock.assess(STOCKS, jobs=1, methods=["cmsy"]))


@pytest.mark.slow
def test_two_processes_give_what_one_does(expected):
    assert made_up.numbers(fishstock.assess(STOCKS, jobs=2, methods=["cmsy"])) == expected


@pytest.mark.slow
def test_dask_gives_the_same_and_loses_no_stock_with_a_worker(expected):
    from distributed import Client, LocalCluster

    quiet = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **quiet) as cluster,
        Client(cluster) as client,
    ):
        pids, killed = client.run(os.getpid), []

        def kill_a_busy_worker():
            busy = [address for address, tasks in client.processing().items() if tasks]
            if busy and not killed:
                killed.append(pids[busy[0]])
                os.kill(killed[0], signal.SIGKILL)

        found = fishstock.assess(
            STOCKS,
            methods=["cmsy"],
            scheduler=cluster.scheduler_address,
            progress=kill_a_busy_worker,
        )
    assert killed
    assert made_up.numbers(found) == expected


@pytest.mark.slow
def test_a_rerun_recomputes_only_what_changed(tmp_path):
    def run(stocks=STOCKS[:3], **options):
        messages = []
        found = fishstock.assess(
            stocks, jobs=1, cache=tmp_path, tell=messages.append, **QUICK | options
        )
        return found, "".join(messages)

    first, _ = run()
    again, messages = run()
    assert "Reused 3 of 3" in messages
    assert again.model_dump()["stocks"] == first.model_dump()["stocks"]

    changed = [replace(STOCKS[0], priors=replace(STOCKS[0].priors, end=(0.3, 0.6))), *STOCKS[1:3]]
    found, messages = run(changed)
    assert "Reused 2 of 3" in messages
    assert found.stocks[0].basis.priors["end"] == [0.3, 0.6]
    assert "Reused" not in run(seed=2)[1]
    assert "Reused" not in run(settings={"cmsy": {"pairs": 5000}})[1]
    assert "Reused" not in run([replace(STOCKS[0], catch=STOCKS[1].catch)])[1]

    for file in tmp_path.iterdir():
        file.write_text("{")
    assert made_up.numbers(run()[0]) == made_up.numbers(first)


def test_an_unwritable_cache_costs_only_a_remark(tmp_path):
    (tmp_path / "file").touch()
    messages = []
    found = fishstock.assess(
        STOCKS[0], cache=tmp_path / "file" / "in", tell=messages.append, **QUICK
    )
    assert found.stocks[0].status.basis == "cmsy"
    assert "cannot be saved" in messages[-1]


@pytest.mark.slow
def test_a_killed_run_resumes_to_the_same_results(tmp_path):
    catches = made_up.write_catches(tmp_path / "catch.csv", [f"S{n}" for n in range(8)])
    output, cache = tmp_path / "out.json", Path(os.environ["FISHSTOCK_CACHE"])
    output.write_text("earlier")
    options = ["--resilience", "medium", "--method", "cmsy", "--jobs", "1", "-o", output]
    command = [*made_up.FISHSTOCK, "assess", catches, *options]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not list(cache.glob("*.json")):
            time.sleep(0.01)
        process.kill()
    finished = len(list(cache.glob("*.json")))
    assert 0 < finished < 8
    assert output.read_text() == "earlier"

    resumed = subprocess.run(command, capture_output=True, text=True, check=True)
    assert f"Reused {finished} of 8" in resumed.stderr
    whole = fishstock.assess(catches, resilience="medium", methods=["cmsy"], jobs=1)
    assert made_up.numbers(load_results(output)) == made_up.numbers(whole)


def test_a_large_study_is_packed_and_reads_the_same(tmp_path, monkeypatch):
    plain = fishstock.assess(STOCKS[:3], jobs=1, **QUICK)
    monkeypatch.setattr(api, "MANY_STOCKS", 2)
    packed = fishstock.assess(STOCKS[:3], jobs=1, **QUICK).replace(title="Many")
    assert isinstance(packed.stocks, PackedStocks)
    assert made_up.numbers(packed) == made_up.numbers(plain)
    assert [stock.name for stock in packed.stocks[1:]] == ["Stock 1", "Stock 2"]
    fishstock.save_results(packed, tmp_path / "r.json")
    assert load_results(tmp_path / "r.json").model_dump() == packed.model_dump()


def test_jobs_must_be_positive():
    with pytest.raises(InputError, match="--jobs is 0"):
        fishstock.assess(STOCKS, jobs=0)


@pytest.mark.parametrize("many", [2, 200], ids=["packed", "plain"])
def test_a_doubt_that_names_its_stocks_stays_with_them(monkeypatch, many):
    monkeypatch.setattr(api, "MANY_STOCKS", many)
    notes = Issue("doubt", "Of two.", stocks=["Stock 0", "Stock 2"]), Issue("doubt", "Of all.")
    found = fishstock.assess(Study(tuple(STOCKS[:3]), notes=notes), jobs=1, **QUICK)
    assert [stock.doubts for stock in found.stocks] == [["Of two."], [], ["Of two."]]
    assert found.doubts == ["Of all."]
    assert found.notes == list(notes)
