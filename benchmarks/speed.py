"""Time fishstock against R: the same data and draws, both sides in one run, compiled code warm.

The baseline is the authors' code where it is given with --original (and TropFishR where it is
installed), and otherwise reference_r, which is vectorised and so far quicker than the originals.
R's time is the method's own: no start-up, packages, plots or files.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.baseline import ADAPTERS, REFERENCE_FILES, REFERENCE_R, RBaseline, call_r
from fishstock import FishstockError, Result, Stock, bundled, format_number, load_study
from fishstock.cli.console import print_table
from fishstock.engine.method_chain import generator_for
from fishstock.extension.registry import default_registry
from fishstock.sampling import bulk_ess
from fishstock.validation import RReference, RSession, examples, surplus
from fishstock.validation.cases import identify_script
from fishstock.validation.r_installation import package_status
from fishstock_catch_msy.r_reference import SCRIPT as CATCH_MSY_SCRIPT

REPEATS = 7
CATCH_MSY_DRAWS, CATCH_MSY_STOCK = 50_000, "Butterfishes"
SAMPLED_STOCKS = 10
GRID = {"linf_range": (70, 100), "linf_steps": 16, "k_range": (0.1, 2), "k_steps": 30}


@dataclass(frozen=True)
class Timing:
    """Seconds on each side for the same work. `cut` means that R was stopped, unfinished."""

    case: str
    python: float
    r: float
    cut: bool = False

    @property
    def ratio(self) -> float:
        return self.r / self.python

    @property
    def figures(self) -> tuple[str, str, str]:
        least = "≥ " if self.cut else ""
        return f"{self.python:.3g}", least + format_number(self.r), f"{least}{self.ratio:,.0f}×"


def run_in_python(name: str, stock: Stock, **settings: Any) -> list[tuple[Result, float]]:
    """Run a method on several seeds once it is compiled, and return each result and its time."""
    method, runs = default_registry().method(name), []
    for seed in range(REPEATS + 1):
        chosen, rng = method.settings(**settings), generator_for(seed, stock.name, name)
        start = time.perf_counter()
        runs.append((method.run(stock, chosen, rng), time.perf_counter() - start))
    return runs[1:]


def python_seconds(name: str, stock: Stock, **settings: Any) -> float:
    return statistics.median(seconds for _, seconds in run_in_python(name, stock, **settings))


def print_timing(timing: Timing) -> Timing:
    print("  {}: {} s against {} s, {}".format(timing.case, *timing.figures), flush=True)
    return timing


def median_of(work: str, timings: list[Timing]) -> Timing:
    """Return the case with the median ratio, or the lower of the middle two."""
    lower = sorted(timings, key=lambda timing: timing.ratio)[: (len(timings) + 1) // 2]
    cut = any(timing.cut for timing in lower)
    return replace(lower[-1], case=f"{work}, median of {len(timings)}", cut=cut)


Rows = Iterator[tuple[Timing, str]]


def catch_msy(bench: RBaseline) -> Rows:
    stock = examples.indexed_stocks()[0]
    if bench.data:
        stock = bench.stocks("pakistan/groups_catch.csv", "pakistan/zhang_2021.csv")[
            CATCH_MSY_STOCK
        ]
    given: dict[str, Any] = {
        "stock": surplus.stock_for_r(stock),
        "draws": CATCH_MSY_DRAWS,
        "process_sd": 0,
    }
    if script := bench.scripts.get(CATCH_MSY_SCRIPT.name):
        theirs = call_r(ADAPTERS, "original_catch_msy", path=script, **given)[0]["seconds"]
    else:
        theirs = call_r(REFERENCE_FILES, "catch_msy", **given)[1]
    ours = python_seconds("catch-msy", stock, draws=CATCH_MSY_DRAWS)
    yield (
        print_timing(Timing(f"Catch-MSY, {stock.name}", ours, theirs)),
        script.name if script else REFERENCE_R,
    )


def cmsy(bench: RBaseline) -> Rows:
    for edition in surplus.CMSY_SCRIPTS:
        timings = []
        for stock in bench.cases(edition):
            run = bench.run_in_r(stock, edition)
            theirs = run["seconds"] - run.get("bsm_seconds", 0)
            ours = python_seconds("cmsy", stock, edition=edition)
            timings.append(
                print_timing(Timing(f"CMSY {edition}, {stock.name}", ours, theirs, "cut" in run))
            )
        if timings:
            yield median_of(f"CMSY {edition}", timings), bench.baseline(edition)


def bsm(bench: RBaseline) -> Rows:
    """Time 1,000 effective draws of r and k, counted by the same estimator on both sides."""
    for edition in surplus.CMSY_SCRIPTS:
        timings = []
        for stock in (stock for stock in bench.cases(edition) if stock.has("index")):
            run = bench.run_in_r(stock, edition)
            if "cut" in run:
                print(f"  BSM {edition}, {stock.name}: left out, as R was stopped", flush=True)
                continue
            ess = min(bulk_ess(np.ascontiguousarray(x.T)) for x in run["chains"].values())
            runs = run_in_python("bsm", stock, edition=edition)
            ours = statistics.median(seconds / fit.diagnostics["ess"] for fit, seconds in runs)
            case = f"BSM {edition}, {stock.name}"
            timings.append(print_timing(Timing(case, 1000 * ours, 1000 * run["bsm_seconds"] / ess)))
        if timings:
            work = f"BSM {edition}, 1,000 effective draws"
            yield median_of(work, timings), f"JAGS, in {bench.baseline(edition)}"


def elefan(bench: RBaseline) -> Rows:
    stock = examples.length_stocks()[0]
    assert stock.lengths is not None
    (result, _), *_ = runs = run_in_python("elefan", stock, replicates=0, **GRID)
    surface = result.diagnostics["surface"]
    given: dict[str, Any] = {"mid": stock.lengths.midpoint, "counts": stock.lengths.count}
    given |= {
        "dates": np.array(stock.lengths.date, str),
        "linf": surface["linf"],
        "k": surface["k"],
    }
    with RSession() as session:
        installed = package_status(session, "TropFishR")[1]
    if installed:
        theirs = call_r([bundled("reference_r", "tropfishr.R")], "tropfishr_search", **given)[0]
    else:
        theirs = call_r(REFERENCE_FILES, "elefan", **given)[1]
    ours = statistics.median(seconds for _, seconds in runs)
    work = f"ELEFAN, {len(surface['linf'])} × {len(surface['k'])} cells"
    yield print_timing(Timing(work, ours, theirs)), "TropFishR" if installed else REFERENCE_R


def whole_command(bench: RBaseline) -> Rows:
    """Time a whole study. R's time is scaled up from a random sample of the stocks."""
    source = [bundled("reports", "demo", "study.toml")]
    if bench.data:
        folder = bench.data / "cmsy"
        source = [folder / "Stocks_Catch_EU_1.csv", folder / "Stocks_ID_EU_8.csv"]
    study = load_study(source[0], stocks=source[1] if bench.data else None)
    stocks = [stock for stock in study.stocks if stock.has("catch")]
    command: list[Any] = [sys.executable, "-m", "fishstock", "assess", source[0]]
    command += ["--stocks", source[1]] if bench.data else []
    command += ["--method", "cmsy", "--method", "bsm", "--no-diagnostics", "--no-cache"]
    with tempfile.TemporaryDirectory() as scratch:
        for _ in range(2):  # the first run may compile
            start = time.perf_counter()
            done = subprocess.run([*command, "-o", Path(scratch, "out.json")], capture_output=True)
            ours = time.perf_counter() - start
            if done.returncode > 1:  # 1 is usual: a stock without an index has no BSM
                raise FishstockError(done.stderr.decode())
    print(f"  the whole command: {ours:.4g} s", flush=True)
    drawn = [stocks[i] for i in np.random.default_rng(1).permutation(len(stocks))[:SAMPLED_STOCKS]]
    seconds, cut = [], False
    for stock in (stock for stock in drawn if stock.name in (bench.names or [stock.name])):
        start = time.perf_counter()
        try:
            run = bench.run_in_r(stock, "2017", key="all/")
        except FishstockError as error:  # the time that it takes to find no answer counts too
            print(f"  {stock.name}: {error}", flush=True)
            run = {"seconds": time.perf_counter() - start}
        seconds.append(run["seconds"])
        cut = cut or "cut" in run
        least = "≥ " if "cut" in run else ""
        print(f"  {stock.name}: {least}{seconds[-1]:.4g} s in R", flush=True)
    work = f"CMSY and BSM, {len(stocks)} stocks, R from {len(seconds)}"
    yield Timing(work, ours, statistics.mean(seconds) * len(stocks), cut), bench.baseline("2017")


ROWS: dict[str, tuple[Callable[[RBaseline], Rows], int]] = {
    "catch-msy": (catch_msy, 5000),
    "cmsy": (cmsy, 1000),
    "bsm": (bsm, 50),
    "elefan": (elefan, 1000),
    "command": (whole_command, 100),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--original", type=Path, action="append", default=[], help="an authors' script; it is run")
    add(
        "--data",
        type=Path,
        default=Path(__file__).parents[2] / "shared" / "data",
        help="without it, the examples",
    )
    add("--row", action="append", choices=list(ROWS), help="only this row; repeatable")
    add("--stock", action="append", default=[], help="only this case of a row; repeatable")
    add("--limit", type=float, default=3600, help="stop CMSY in R after these seconds a stock")
    options = parser.parse_args()

    references = [r for r, _ in default_registry().collect("register_r_references", RReference)]
    originals = [identify_script(path, references) for path in options.original]
    data = options.data if options.data.is_dir() else None
    print(f"Data: {data or 'the bundled examples'}", flush=True)
    bench = RBaseline(
        data, {o.script.name: o.path for o in originals}, options.limit, options.stock
    )
    table = []
    for name in options.row or ROWS:
        measure, target = ROWS[name]
        try:
            for timing, baseline in measure(bench):
                verdict = "met" if timing.ratio >= target else "unknown" if timing.cut else "MISSED"
                verdict = "–" if REFERENCE_R in baseline else verdict
                table.append([timing.case, baseline, *timing.figures, f"{target:,}×", verdict])
        except FishstockError as error:
            print(f"  {name}: {error}", flush=True)
            table.append([name, *"––––", f"{target:,}×", "NOT RUN"])
    print_table(("Work", "Against", "Ours, s", "R, s", "Ratio", "Target", "Verdict"), table, 2)
    if any(REFERENCE_R in row[1] for row in table):
        print(
            f"Rows against {REFERENCE_R} have no verdict: "
            "the targets are set against the authors' code."
        )
    sys.exit(any(row[-1] == "NOT RUN" for row in table))


if __name__ == "__main__":
    try:
        main()
    except FishstockError as problem:
        sys.exit(str(problem))
