"""Time a report: on the first run, after one change, in brief, and for many stocks.

    python -m benchmarks.report_speed first-run
    python -m benchmarks.report_speed changes CATCH_FILE STOCKS_FILE
    python -m benchmarks.report_speed growth CATCH_FILE STOCKS_FILE

Both files have a column `stock`, and the second also has `end_high`.
"""

import argparse
import os
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from benchmarks.scale import COPIES, FISHSTOCK, measure

ROOT = Path(__file__).parents[1]
DEMO = ROOT / "tests" / "released" / "1ff7ebb" / "demo"
REPORT = [*FISHSTOCK, "report"]
REPEATS = 3


def compare(what: str, first: Callable[[], float], second: Callable[[], float]) -> None:
    turns = [(first(), second()) for _ in range(REPEATS)]
    before, after = map(statistics.median, zip(*turns, strict=True))
    print(f"{what}: {after:.1f} s against {before:.1f} s, {after / before:.2f}", flush=True)


def first_run() -> None:
    def cold() -> float:
        with tempfile.TemporaryDirectory() as empty:
            study = [str(DEMO / "study.toml"), "--no-cache", "-o", f"{empty}/report.pdf"]
            return measure(["env", f"NUMBA_CACHE_DIR={empty}", *REPORT, *study])[0]

    print(f"The demo's first report: {statistics.median(cold() for _ in range(REPEATS)):.1f} s")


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
