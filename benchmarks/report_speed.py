"""How long a report takes: against release 0.1, after one change, in brief, and for many stocks.

    python -m benchmarks.report_speed release
    python -m benchmarks.report_speed first-run
    python -m benchmarks.report_speed changes CATCH_FILE STOCKS_FILE
    python -m benchmarks.report_speed growth CATCH_FILE STOCKS_FILE

The first two need a clone, from whose history they install the release. The files of the others
have a column `stock`, and the second also `end_high`.
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from benchmarks.scale import COPIES, FISHSTOCK, measure

ROOT = Path(__file__).parents[1]
RELEASE = "1ff7ebb"
DEMO = ROOT / "tests" / "released" / RELEASE / "demo"
REPORT = [*FISHSTOCK, "report"]
REPEATS = 3
SECOND_RENDERING = """
import fishstock, sys, time
results = fishstock.load_results(sys.argv[1])
for _ in range(2):
    start = time.process_time()
    fishstock.write_report(results, "report.pdf", jobs=1)
print(time.process_time() - start)
"""


def install_both() -> list[list[str]]:
    """Install the release and this clone alike, and return the command prefix that uses each."""
    commands = []
    for name in (RELEASE, "HEAD"):
        archive = Path(f"{name}.tar").resolve()
        subprocess.run(["git", "-C", ROOT, "archive", "-o", archive, name], check=True)
        pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation"]
        subprocess.run([*pip, "--target", name, str(archive)], check=True)
        commands.append(["env", f"PYTHONPATH={Path(name).resolve()}"])
    return commands


def cpu_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(what: str, first: Callable[[], float], second: Callable[[], float]) -> None:
    turns = [(first(), second()) for _ in range(REPEATS)]
    before, after = map(statistics.median, zip(*turns, strict=True))
    print(f"{what}: {after:.1f} s against {before:.1f} s, {after / before:.2f}", flush=True)


def release() -> None:
    results, (old, new) = str(DEMO / "results.json"), install_both()

    def whole(prefix: list[str]) -> float:
        return cpu_seconds([*prefix, *REPORT, results, "--jobs", "1", "--no-cache"])

    def rendering(prefix: list[str]) -> float:
        command = [*prefix, sys.executable, "-c", SECOND_RENDERING, results]
        return float(subprocess.run(command, capture_output=True, check=True).stdout)

    compare("CPU time of the rendering", lambda: rendering(old), lambda: rendering(new))
    compare("CPU time of the whole command", lambda: whole(old), lambda: whole(new))


def first_run() -> None:
    def cold(command: list[str]) -> float:
        with tempfile.TemporaryDirectory() as empty:
            study = [str(DEMO / "study.toml"), "--no-cache", "-o", f"{empty}/report.pdf"]
            return measure(["env", f"NUMBA_CACHE_DIR={empty}", *command, *REPORT, *study])[0]

    old, new = install_both()
    compare("The demo's first report", lambda: cold(old), lambda: cold(new))


def changes(catch: Path, stocks: Path) -> None:
    table = pd.read_csv(stocks)
    table.to_csv("stocks.csv", index=False)
    command = [*REPORT, str(catch), "--stocks", "stocks.csv"]
    measure([*command, "--brief", "--no-cache"])  # warms the compiled code
    first, later = measure(command)[0], []
    for row in range(REPEATS):
        table.loc[row, "end_high"] += 0.05
        table.to_csv("stocks.csv", index=False)
        later.append(measure(command)[0])
    again = statistics.median(later)
    print(f"After one prior changes: {again:.1f} s against {first:.1f} s, {again / first:.2f}")
    saved = [*REPORT, "report.json", "-o", "again.pdf", "--no-cache"]
    compare(
        "--brief, from saved results",
        lambda: measure(saved)[0],
        lambda: measure([*saved, "--brief"])[0],
    )
    brief = measure([*command, "--no-cache", "--brief"])[0]
    print(f"--brief, from the data: {brief:.1f} s against {first:.1f} s, {brief / first:.2f}")


def growth(catch: Path, stocks: Path) -> None:
    """Time a study with each stock under ten names, and so with other random numbers."""
    runs = []
    for copies in (1, COPIES):
        for name, source in (("catch.csv", catch), ("stocks.csv", stocks)):
            table = pd.read_csv(source)
            copied = (table.assign(stock=table.stock + f" {copy}") for copy in range(copies))
            pd.concat(copied).to_csv(name, index=False)
        whole = [*REPORT, "catch.csv", "--stocks", "stocks.csv", "-o", f"{copies}.pdf"]
        saved = [*REPORT, f"{copies}.json", "-o", "again.pdf"]
        runs.append([measure([*command, "--no-cache"]) for command in (whole, saved)])
    for what, few, many in zip(("the data", "saved results"), *runs, strict=True):
        print(
            f"Ten times the stocks, from {what}: {many[0]:.0f} s against {few[0]:.0f} s, "
            f"{many[0] / few[0]:.1f}; largest process {many[1]:.0f} MB against {few[1]:.0f} MB"
        )


def main() -> None:
    cases: dict[str, Callable[..., None]] = {
        "release": release,
        "first-run": first_run,
        "changes": changes,
        "growth": growth,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=cases)
    parser.add_argument("files", nargs="*", type=lambda name: Path(name).resolve())
    chosen = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["FISHSTOCK_CACHE"] = str(Path(folder, "cache"))
        cases[chosen.case](*chosen.files)
        os.chdir(ROOT)


if __name__ == "__main__":
    main()
