"""How often does SPiCT converge on stocks simulated from its model, and do its intervals hold?

    python -m benchmarks.spict_coverage [--stocks 200] [--seed 1]

Each stock has 25 to 45 years of catch and of one index. Its parameters are drawn from the ranges
in `draw_truth`. It is fitted with the defaults, and again with n fixed at its true value.
"""

import argparse

import numpy as np

from benchmarks.spict_stocks import Truth, simulated_stock
from fishstock import MethodError, Stock
from fishstock_spict.method import run
from fishstock_spict.settings import SpictSettings


def draw_truth(rng: np.random.Generator) -> Truth:
    return Truth(
        r=rng.uniform(0.2, 0.8),
        n=rng.uniform(1.2, 3),
        sdb=rng.uniform(0.05, 0.15),
        sdf=rng.uniform(0.1, 0.25),
        sdi=rng.uniform(0.1, 0.3),
        sdc=rng.uniform(0.05, 0.15),
        start=rng.uniform(0.5, 1),
        first_f=rng.uniform(0.4, 1.2),
    )


def held(stock: Stock, true: dict[str, float], n: float | None) -> list[bool] | None:
    """Return whether each interval holds its true value, or None if there is no result."""
    try:
        found = run(stock, SpictSettings(n=n), np.random.default_rng(1)).estimates
    except MethodError:
        return None
    return [(found[name].low or 0) <= x <= (found[name].high or np.inf) for name, x in true.items()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    rng = np.random.default_rng(arguments.seed)
    truths = [draw_truth(rng) for _ in range(arguments.stocks)]
    stocks = [simulated_stock(truth, int(rng.integers(25, 46)), rng) for truth in truths]
    print("| Fit | Gave a result |", " | ".join(stocks[0][1]), "|")
    for label, shapes in (("defaults", [None] * len(truths)), ("true n", [t.n for t in truths])):
        outcomes = (held(*stock, n) for stock, n in zip(stocks, shapes, strict=True))
        rows = [row for row in outcomes if row]
        shares = " | ".join(f"{share:.0%}" for share in np.mean(rows, axis=0))
        print(f"| {label} | {len(rows)} of {len(stocks)} | {shares} |")


if __name__ == "__main__":
    main()
