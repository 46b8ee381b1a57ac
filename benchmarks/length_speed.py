"""ELEFAN against R on the same Linf-K grids, in CPU seconds on one core.

fishstock scans 200 values of t_anchor in every cell, where TropFishR runs a local optimiser. Both
times include restructuring; neither includes start-up, compiling or a bootstrap.

    python benchmarks/length_speed.py [--original FOLDER]

FOLDER is TropFishR's source, with its R/ folder. Without it, the baseline is reference_r/.
"""

import argparse
import datetime as dt
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import fishstock
from fishstock import Floats, LengthTable
from fishstock_growth.model.restructuring import restructure
from fishstock_growth.model.scoring import ScoringRules
from fishstock_growth.model.search import SearchGrid, even_anchors, search
from fishstock_length.growth import NO_SEASON, Season
from fishstock_length.length_classes import class_edges, decimal_year

TARGET = 1000
REPEATS = 200

ORIGINAL = """
for (file in list.files(file.path(folder, "R"), "[.][Rr]$", full.names = TRUE)) source(file)
lfq <- structure(list(midLengths = mid, dates = dates, catch = counts), class = "lfq")
# One K-scan for each Linf is the same work as a surface, which would need reshape2 for its picture.
run <- function(k) for (one in linf) {
  ELEFAN(lfq, Linf_fix = one, K_range = k, C = amplitude, ts = phase, MA = window,
         hide.progressbar = TRUE)
}
"""
REFERENCE = """
source(file.path(folder, "growth.R"))
run <- function(k) elefan(mid, counts, dates, linf, k, window = window, amplitude = amplitude,
                          phase = phase)
"""
TIMING = """
pdf(NULL)
invisible(run(k[1:2]))
cat("\\n", sum(system.time(run(k))[1:2]))
"""


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    table: LengthTable
    linf: Floats
    k: Floats
    window: int = 5
    season: Season = NO_SEASON


def monthly_cohorts() -> LengthTable:
    """A year of made-up monthly samples in 70 classes."""
    midpoint, months = np.arange(10.5, 80), np.arange(12)
    age = np.arange(8)[:, None, None] + (months + 0.5) / 12 + 0.2
    mean = 80 * (1 - np.exp(-0.5 * age))
    density = np.exp(-0.9 * age - 0.5 * ((midpoint[:, None] - mean) / (0.07 * mean)) ** 2) / mean
    count = np.random.default_rng(1).poisson(3000 * density.sum(axis=0))
    return LengthTable(midpoint, tuple(dt.date(2020, month + 1, 15) for month in months), count)


def cases() -> list[Case]:
    study = fishstock.load_study(fishstock.bundled("reports", "knifefish", "paper.toml"))
    knifefish = study.stocks[0].lengths
    assert knifefish is not None
    linf, k = np.linspace(74, 86, 5), np.linspace(0.3, 0.7, 5)
    return [
        Case("Knifefish, K-scan", knifefish, np.array([82.95]), np.geomspace(0.1, 10, 100)),
        Case("Knifefish, short K-scan", knifefish, np.array([82.95]), np.linspace(0.2, 3, 29)),
        Case("Knifefish, surface", knifefish, np.linspace(76, 94, 10), np.linspace(0.1, 1, 19)),
        Case("12 × 70 table, seasonal surface", monthly_cohorts(), linf, k, 11, Season(0.75, 0.5)),
    ]


def our_seconds(case: Case) -> float:
    def run() -> None:
        times = np.array([decimal_year(date) for date in case.table.date if date])
        scores, grid = restructure(case.table.count, case.window), (case.linf, case.k)
        edges = class_edges(case.table.midpoint)
        search(scores, edges, times, SearchGrid(*grid, even_anchors()), ScoringRules(case.season))

    run()
    start = time.process_time()
    for _ in range(REPEATS):
        run()
    return (time.process_time() - start) / REPEATS


def r_seconds(case: Case, original: Path | None) -> float:
    table, season = case.table, case.season
    values = {"mid": table.midpoint, "counts": table.count.T, "linf": case.linf, "k": case.k}
    scalars = {"window": case.window, "amplitude": season.amplitude, "phase": season.phase}
    lines = [
        *(f"{n} <- c({', '.join(map(repr, x.ravel().tolist()))})" for n, x in values.items()),
        *(f"{name} <- {value}" for name, value in scalars.items()),
        "counts <- matrix(counts, length(mid))",
        f"dates <- as.Date(c({', '.join(repr(str(date)) for date in table.date)}))",
        "folder <- commandArgs(TRUE)[1]",
        ORIGINAL if original else REFERENCE,
        TIMING,
    ]
    command = ["Rscript", "-", str(original or fishstock.bundled("reference_r"))]
    done = subprocess.run(command, input="\n".join(lines), text=True, capture_output=True)
    if done.returncode:
        raise SystemExit(f"R failed on {case.name}:\n{done.stderr}")
    return float(done.stdout.split()[-1])


def measure(original: Path | None = None) -> Iterator[tuple[str, float, float]]:
    """Each case's name, R's seconds and ours."""
    for case in cases():
        name = f"{case.name}, {len(case.linf) * len(case.k)} cells"
        yield name, r_seconds(case, original), our_seconds(case)


def main() -> None:
    parser = argparse.ArgumentParser(description="ELEFAN against R on the same grids.")
    parser.add_argument("--original", type=Path, help="TropFishR's source folder")
    original = parser.parse_args().original
    if original and not (original / "R" / "ELEFAN.R").is_file():
        parser.error(f"{original} has no R/ELEFAN.R")
    baseline = "TropFishR" if original else "reference_r/, not TropFishR"
    print(f"| Grid | {baseline} (s) | fishstock (ms) | Ratio |\n|---|---|---|---|")
    for name, theirs, ours in measure(original):
        miss = " (missed)" if original and theirs / ours < TARGET else ""
        print(f"| {name} | {theirs:.2f} | {1000 * ours:.2f} | {theirs / ours:,.0f}×{miss} |")


if __name__ == "__main__":
    main()
