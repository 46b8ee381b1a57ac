"""How many stocks of a study does BSM fit, how many converge, and at what cost?

    python benchmarks/bsm_convergence.py Stocks_Catch_EU_1.csv Stocks_ID_EU_8.csv [--seed 1]

CMSY runs first, as in any assessment, but only BSM is timed.
"""

import argparse
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from statistics import median

from fishstock import MethodError, Result, Stock, load_study, schaefer
from fishstock.engine.method_chain import generator_for
from fishstock_bsm.method import BSM
from fishstock_bsm.settings import BsmSettings
from fishstock_cmsy.method import CMSY
from fishstock_cmsy.settings import CmsySettings

TARGET = 120 / 124


def timed_fit(stock: Stock, edition: schaefer.Edition, seed: int) -> tuple[Result, float]:
    if stock.faults:
        raise MethodError(" ".join(stock.faults.values()))
    if edition == "2017":  # CMSY's search may halve k low; BSM runs even where it has no answer
        with suppress(MethodError):
            cmsy = CMSY.run(stock, CmsySettings(), generator_for(seed, stock.name, "cmsy"))
            stock = replace(stock, earlier={"cmsy": cmsy})
    start = time.process_time()
    result = BSM.run(stock, BsmSettings(edition=edition), generator_for(seed, stock.name, "bsm"))
    return result, time.process_time() - start


def fit_all_stocks(stocks: tuple[Stock, ...], edition: schaefer.Edition, seed: int) -> bool:
    seconds, rates, converged = [], [], 0
    for stock in stocks:
        try:
            result, spent = timed_fit(stock, edition, seed)
        except MethodError as error:
            print(f"  {stock.name} was not fitted: {error}")
            continue
        seconds.append(spent)
        rates.append(result.diagnostics["ess"] / spent)
        converged += result.diagnostics["converged"]
        if not result.diagnostics["converged"]:
            print(f"  {stock.name}: {result.checks[0].figure}")
    print(f"{edition}: {len(seconds)} of {len(stocks)} stocks fitted, {converged} converged.")
    if seconds:
        print(
            f"  CPU seconds: {sum(seconds):.1f} in all, median {median(seconds):.3f}, most "
            f"{max(seconds):.2f}. Effective samples a second: median {median(rates):,.0f}."
        )
    return len(seconds) == len(stocks) and converged >= TARGET * len(stocks)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("catch", type=Path)
    parser.add_argument("stocks", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    stocks = load_study(options.catch, stocks=options.stocks).stocks
    timed_fit(stocks[0], "2017", options.seed)  # compiles, or loads the kernels
    met = [
        fit_all_stocks(stocks, "2017", options.seed),
        fit_all_stocks(stocks, "2019", options.seed),
    ]
    return int(not all(met))


if __name__ == "__main__":
    raise SystemExit(main())
