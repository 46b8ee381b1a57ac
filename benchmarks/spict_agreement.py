"""Does SPiCT end at the same minimum as the R package on real stocks, from the default start?

    python -m benchmarks.spict_agreement $SHARED/data/ram/v4_series.csv [--column survey]

It takes the last 30 years of the first stocks that have 10 or more index values in them, and fits
them with no priors. The R package spict must be installed.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import pandas as pd

from benchmarks.spict_speed import PACKAGE
from fishstock import Stock, YearSeries
from fishstock.validation import RError, RSession
from fishstock_spict.inputs import model_data
from fishstock_spict.model.fit import Fit, fit_model
from fishstock_spict.model.terms import Model
from fishstock_spict.r_reference import data_for_r
from fishstock_spict.settings import SpictSettings

YEARS, FEWEST_VALUES = 30, 10
SAME_OBJECTIVE = 1e-4


def indexed_stocks(path: Path, column: str) -> Iterator[Stock]:
    for name, whole in pd.read_csv(path).groupby("stock"):
        rows = whole.tail(YEARS)
        seen = rows[rows[column] > 0]
        if len(seen) >= FEWEST_VALUES and (rows.catch > 0).all():
            yield Stock(
                name, YearSeries(rows.year, rows.catch), YearSeries(seen.year, seen[column])
            )


def outcome(stock: Stock, session: RSession) -> str:
    data = model_data(stock, SpictSettings())[0]
    ours = fit_model(Model(data))
    given = {"data": data_for_r(data), "getReportCovariance": False}  # only the minimum is needed
    try:
        theirs = session.call(PACKAGE, "spict_package_timed", given)
    except RError:
        theirs = {"converged": False}
    if not isinstance(ours, Fit):
        return "only the package converges" if theirs["converged"] else "neither converges"
    if not theirs["converged"]:
        return "only we converge"
    if abs(difference := ours.mode.objective - theirs["objective"]) < SAME_OBJECTIVE:
        return "the same minimum"
    return "our minimum is lower" if difference < 0 else "the package's minimum is lower"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("series", type=Path)
    parser.add_argument("--column", default="survey", help="or simulated_index")
    parser.add_argument("--stocks", type=int, default=60)
    arguments = parser.parse_args()
    with RSession() as session:
        stocks = islice(indexed_stocks(arguments.series, arguments.column), arguments.stocks)
        outcomes = {stock.name: outcome(stock, session) for stock in stocks}
    for kind, count in Counter(outcomes.values()).most_common():
        names = [name for name, found in outcomes.items() if found == kind]
        print(f"{count:3} {kind}: {', '.join(names)}")


if __name__ == "__main__":
    main()
