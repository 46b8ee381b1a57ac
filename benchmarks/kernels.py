"""Trajectory-years a second in the kernels, beside this core's limit for their arithmetic.

The limit is the measured rate of fused multiply-adds on values held in registers, divided by the
multiplications of one trajectory-year. It leaves out additions, comparisons, the generator's
integer work, loads and stores, so no kernel can reach it.

    python benchmarks/kernels.py
"""

import time
from collections.abc import Callable

import numpy as np
from numba import njit

import fishstock
from fishstock import schaefer
from fishstock_catch_msy import model as catch_msy
from fishstock_catch_msy.settings import CatchMsySettings
from fishstock_cmsy import model as cmsy
from fishstock_cmsy.settings import CmsySettings

PAIRS = 50_000
# Floating-point multiplications in a trajectory-year; a fused multiply-add counts as one.
CMSY_OPERATIONS = 45
CATCH_MSY_OPERATIONS = 4
CHAINS, LINKS = 8, 16


@njit(fastmath={"contract"})
def multiply_adds(values: np.ndarray, rounds: int) -> None:
    """Independent chains of multiply-adds, enough of them to keep every pipeline full."""
    half = values.dtype.type(0.5)
    for _ in range(rounds):
        for i in range(len(values)):
            x = values[i]
            a, b, c, d = x * half, x + half, x - half, half - x
            e, f, g, h = a + b, b + c, c + d, d + a
            for _ in range(LINKS):
                a, b, c, d = a * half + x, b * half + x, c * half + x, d * half + x
                e, f, g, h = e * half + x, f * half + x, g * half + x, h * half + x
            values[i] = ((a - b) + (c - d)) + ((e - f) + (g - h)) + half


def best_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(8):  # the first compiles or loads
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_rate(dtype: type) -> float:
    values: np.ndarray = np.ones(1024, dtype)
    rounds = 5000
    return (
        len(values) * rounds * CHAINS * LINKS / best_seconds(lambda: multiply_adds(values, rounds))
    )


def main() -> None:
    stock = fishstock.load_study(fishstock.bundled("reports", "demo", "study.toml")).stocks[0]
    rng = np.random.default_rng(1)
    model = cmsy.build_model(stock, CmsySettings())
    r, k = (schaefer.log_uniform(rng, x, PAIRS) for x in (model.priors.r, model.priors.k))
    cmsy_years = cmsy.run_pass(model, r, k, 3, rng).trajectory_years
    plain = catch_msy.build_model(stock, CatchMsySettings())
    rates = {
        "CMSY, single precision": (
            cmsy_years / best_seconds(lambda: cmsy.run_pass(model, r, k, 3, rng)),
            peak_rate(np.float32) / CMSY_OPERATIONS,
        ),
        "Catch-MSY, double precision": (
            PAIRS * len(plain.starts) * len(plain.limits)
            / best_seconds(lambda: catch_msy.run_pass(plain, r, k, rng)),
            peak_rate(np.float64) / CATCH_MSY_OPERATIONS,
        ),
    }  # fmt: skip
    print("| Kernel | Million trajectory-years a second | Limit | Share |\n|---|--:|--:|--:|")
    for name, (rate, limit) in rates.items():
        print(f"| {name} | {rate / 1e6:,.0f} | {limit / 1e6:,.0f} | {rate / limit:.0%} |")


if __name__ == "__main__":
    main()
