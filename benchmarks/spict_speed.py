"""How much faster is SPiCT here than the R package, and how does its time grow with the series?

    python -m benchmarks.spict_speed $SHARED/reference/spict/spict.json

Each recorded case is timed as the method's whole run, with its intervals, series and draws, beside
`fit.spict` with standard errors. Times are the processor's, and the least of three runs. The R
package spict must be installed.
"""

import argparse
import json
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.spict_stocks import Truth, recorded_stock, simulated_stock
from fishstock import MethodError, Stock
from fishstock.validation import RSession, surplus
from fishstock_spict.inputs import model_data
from fishstock_spict.method import run
from fishstock_spict.r_reference import data_for_r
from fishstock_spict.settings import SpictSettings

REPEATS = 3
MEDIAN_TARGET, LEAST_TARGET, GROWTH_TARGET = 10, 3, 15
SHORT_YEARS, SERIES = 30, 5
PACKAGE = surplus.r_files("spict.R", "spict_package.R")


def seconds(stock: Stock, settings: SpictSettings) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        with suppress(MethodError):
            run(stock, settings, np.random.default_rng(1))
        times.append(time.process_time() - start)
    return min(times)


def speed_ratios(cases: Path) -> list[float]:
    ratios = []
    with RSession() as session:
        for case in json.loads(cases.read_text())["cases"]:
            stock, settings = recorded_stock(case)
            data = {"data": data_for_r(model_data(stock, settings)[0])}
            runs = (session.call(PACKAGE, "spict_package_timed", data) for _ in range(REPEATS))
            theirs, ours = min(each["seconds"] for each in runs), seconds(stock, settings)
            ratios.append(theirs / ours)
            print(f"{stock.name:26}{theirs:6.2f} s in R{ours:7.3f} s here{ratios[-1]:5.0f} times")
    return ratios


def growth_ratio() -> float:
    """Return the time for series ten times as long, over that for the short ones."""
    totals = []
    for years in (SHORT_YEARS, 10 * SHORT_YEARS):
        rng, f_fmsy = np.random.default_rng(1), 1 - 0.7 * np.cos(np.arange(years) / 5)
        stocks = [simulated_stock(Truth(), years, rng, f_fmsy)[0] for _ in range(SERIES)]
        for stock in stocks:
            run(stock, SpictSettings(), rng)  # a fit that fails would not be a fair time
        totals.append(sum(seconds(stock, SpictSettings()) for stock in stocks))
    return totals[1] / totals[0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", type=Path)
    ratios, growth = speed_ratios(parser.parse_args().cases), growth_ratio()
    print(f"Median: {median(ratios):.1f} times as fast; the target is {MEDIAN_TARGET}.")
    print(f"Least: {min(ratios):.1f} times; the target is {LEAST_TARGET}.")
    print(f"Ten times the years take {growth:.1f} times as long; the limit is {GROWTH_TARGET}.")
    met = median(ratios) >= MEDIAN_TARGET and min(ratios) >= LEAST_TARGET
    return int(not met or growth > GROWTH_TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
