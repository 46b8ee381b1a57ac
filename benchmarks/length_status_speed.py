"""LBSPR and LBB beside their originals, in CPU time within one run.

It needs the R package LBSPR, and your copy of LBB_33a.R.

    python benchmarks/length_status_speed.py path/to/LBB_33a.R
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from fishstock import Stock
from fishstock.validation import RSession
from fishstock_lbb.fit import prepare_lbb
from fishstock_lbb.method import LBB
from fishstock_lbb.r_reference import SCRIPT_R_FILES, script_inputs
from fishstock_lbb.settings import LbbSettings
from fishstock_lbspr.methods.lbspr import LBSPR, fit_year, species_of
from fishstock_lbspr.r_reference import R_FILES, lbspr_inputs
from fishstock_lbspr.settings import LbsprSettings
from fishstock_length.inputs import length_table
from fishstock_length.length_classes import class_edges
from fishstock_length.r_reference import steady_stocks
from fishstock_length.years import group_by_year

FITS = 20


def timed(work: Callable[[], Any], repeats: int) -> tuple[Any, float]:
    """The last answer and the mean seconds, after a first call that loads the kernels."""
    work()
    start = time.process_time()
    answers = [work() for _ in range(repeats)]
    return answers[-1], (time.process_time() - start) / repeats


def lbspr(stock: Stock, session: RSession, rng: np.random.Generator) -> None:
    same, default = LbsprSettings(by_year=False, replicates=0), LbsprSettings(by_year=False)
    given = lbspr_inputs(stock, same) | {"repeats": FITS}
    theirs = [session.call(R_FILES, "package_lbspr", given) for _ in range(2)][-1]
    table, species = length_table(stock), species_of(stock, same)
    edges, (year,) = class_edges(table.midpoint), group_by_year(table, same, "lbspr")
    print(f"LBSPR in R, a fit with its SPR and errors: {1000 * theirs['seconds']:.0f} ms.")
    works: tuple[tuple[str, Callable[[], Any], int], ...] = (
        ("the same work", lambda: fit_year(species, edges, year, same), 10 * FITS),
        ("the whole method, with its advice", lambda: LBSPR.run(stock, same, rng), 10 * FITS),
        ("that with 200 replicates", lambda: LBSPR.run(stock, default, rng), 3),
    )
    for label, work, repeats in works:
        ours = timed(work, repeats)[1]
        print(f"Here, {label}: {1000 * ours:.1f} ms, {theirs['seconds'] / ours:.1f} times as fast.")


def lbb(stock: Stock, script: Path, session: RSession, rng: np.random.Generator) -> None:
    """Our time is that of the whole method; the script's is that of JAGS alone."""
    settings = LbbSettings(by_year=False, corrected=False)
    result, seconds = timed(lambda: LBB.run(stock, settings, rng), 5)
    ours = result.diagnostics["ess"] / seconds
    given = script_inputs(prepare_lbb(stock, settings)) | {"path": script}
    for label, chains in (("its own", {}), ("long", {"iterations": 10_000})):
        found = session.call(SCRIPT_R_FILES, "original_lbb", given | chains)
        theirs = found["ess"] / found["seconds"]
        print(
            f"LBB, effective samples a second: {theirs:,.0f} with {label} chains in R, "
            f"{ours:,.0f} here: {ours / theirs:.0f} times."
        )


def main() -> None:
    (stock,), rng = steady_stocks(), np.random.default_rng(1)
    with RSession() as session:
        lbspr(stock, session, rng)
        lbb(stock, Path(sys.argv[1]).absolute(), session, rng)


if __name__ == "__main__":
    main()
