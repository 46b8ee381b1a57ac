"""Measure the residual errors of `fishstock_length.uncertainty`, on stocks kept for that purpose.

The true M is Pauly's and given growth is exact, so both errors are switched off: they must not
hide what the other replicates miss. For the catch curve and for LBSPR, this prints the shift that
centres ln(Z/M) on the truth, and the least further sd with which 95% of the intervals hold it.
It then prints each method's whole error, for a status that has no replicates to go by.

    python benchmarks/length_calibration.py [--stocks 100]
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean, stdev
from unittest.mock import patch

import numpy as np
from length_stocks import simulated  # type: ignore[import-not-found]

from fishstock import Floats, Registry
from fishstock.engine.method_chain import MethodChain
from fishstock_length import uncertainty
from fishstock_length.verdict.basis import TITLES
from fishstock_length.verdict.consensus import f_m_by_method

FIRST_STOCK = 5000  # `length_accuracy.py` scores on others
METHODS = ("catch-curve", "lbspr")
NONE = dict.fromkeys(("known", "fitted"), uncertainty.ResidualError(0, 0))


def misses(stocks: int, growth_known: bool) -> dict[str, list[Floats]]:
    """For each method and stock: the replicates of ln(Z/M), less the truth."""
    chain = MethodChain(Registry(), chosen=METHODS)
    found: dict[str, list[Floats]] = {name: [] for name in METHODS}
    for number in range(FIRST_STOCK, FIRST_STOCK + stocks):
        truth, stock = simulated(number, 0.5, 0, growth_known)
        stock = replace(stock, known={**stock.known, "m_error": 0, "linf_error": 0})
        with patch.multiple(uncertainty, CATCH_CURVE_RESIDUAL=NONE, LBSPR_RESIDUAL=NONE):
            draws = {result.method: result.draws for result in chain.run(stock)[0]}
        for name in METHODS:
            if "f_m" in draws.get(name, {}):
                miss = np.log1p(draws[name]["f_m"]) - np.log1p(truth["f_m"])
                found[name].append(miss[np.isfinite(miss)])
    return found


def residual(found: list[Floats]) -> uncertainty.ResidualError:
    shift, rng = -float(np.mean([np.median(miss) for miss in found])), np.random.default_rng(1)
    for sd in np.arange(0, 1, 0.01).tolist():
        trial = uncertainty.ResidualError(round(shift, 2), round(sd, 2))
        spread = (miss + np.log(trial.factors(len(miss), rng)) for miss in found)
        if np.mean([0.025 <= np.mean(miss > 0) <= 0.975 for miss in spread]) >= 0.95:
            break
    return trial


def errors_alone(stocks: int) -> Iterator[tuple[str, uncertainty.ResidualError]]:
    """Yield the error of each method's own estimate of ln(Z/M), where M is in error too.

    LBB and the indicators have only the lengths and Linf, as when they alone give the status.
    """
    made = [
        simulated(number, 0.5, 0.3, True) for number in range(FIRST_STOCK, FIRST_STOCK + stocks)
    ]
    for name in TITLES:
        chain, found = MethodChain(Registry(), chosen=[name]), []
        for truth, stock in made:
            if name not in METHODS:
                stock = replace(stock, temperature=None, known={"linf": truth["linf"]})
            results = {result.method: result for result in chain.run(stock)[0]}
            if (f_m := f_m_by_method(replace(stock, earlier=results)).get(name)) is not None:
                found.append(np.log1p(truth["f_m"]) - np.log1p(max(f_m, 0)))
        yield name, uncertainty.ResidualError(round(fmean(found), 2), round(stdev(found), 2))


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the length methods' residual errors.")
    parser.add_argument("--stocks", type=int, default=100)
    stocks = parser.parse_args().stocks
    for growth_known in (True, False):
        for name, found in misses(stocks, growth_known).items():
            growth = "known" if growth_known else "fitted"
            print(f"{name}, growth {growth}, {len(found)} stocks: {residual(found)}", flush=True)
    for name, error in errors_alone(stocks):
        print(f"{name}, without replicates: {error}", flush=True)


if __name__ == "__main__":
    main()
