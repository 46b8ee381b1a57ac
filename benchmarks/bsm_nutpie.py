"""BSM's sampler against nutpie's NUTS on the same compiled density, in effective samples a second.

    pip install nutpie==0.16.8
    python benchmarks/bsm_nutpie.py [STUDY]

nutpie gets its best case: the density as a C pointer, through its interface for PyMC models, with
the soft limits already smoothed, and with compilation and the conversion of its trace left untimed.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba import types
from nutpie import sample as nuts
from nutpie.compile_pymc import CompiledPyMCModel

from fishstock import Floats, bundled, load_study
from fishstock.sampling import Plan, bulk_ess
from fishstock_bsm.model import build_model
from fishstock_bsm.state_space import Model, fit
from fishstock_bsm.state_space.coordinates import WORK_ROWS, log_posterior_at_point
from fishstock_bsm.state_space.density_data import BsmDensityData, K, R, density_data_of
from fishstock_bsm.state_space.posterior import dispersed_starts

CHAINS, DRAWS, TUNE = 4, 1000, 300
SEEDS = range(1, 4)
DOUBLES = types.CPointer(types.double)


def for_nutpie(target: BsmDensityData) -> CompiledPyMCModel:
    size, (by_year, normals, ranges), scalars = target.size, target[:3], target[3:]

    @numba.cfunc(types.int64(types.uint64, DOUBLES, DOUBLES, DOUBLES, types.voidptr))
    def density(_: int, point: Any, slope: Any, value: Any, __: Any) -> int:
        data = BsmDensityData(by_year, normals, ranges, *scalars), np.empty((WORK_ROWS, size))
        gradient = numba.carray(slope, size)
        value[0] = log_posterior_at_point(data, numba.carray(point, size), gradient)
        return 0 if np.isfinite(value[0] + gradient.sum()) else 4  # a divergence

    @numba.cfunc(types.int64(types.uint64, types.uint64, DOUBLES, DOUBLES, types.voidptr))
    def record(_: int, __: int, point: Any, kept: Any, ___: Any) -> int:
        kept[0], kept[1] = point[R], point[K]
        return 0

    def start(seed: int) -> Floats:
        rng = np.random.default_rng(seed)  # nutpie refuses a start with a zero in its gradient
        return dispersed_starts(target, 1, rng)[0] + rng.normal(0, 0.01, size)

    shapes = ["r", "k"], None, [(), ()]
    return CompiledPyMCModel(
        {}, density, record, start, {}, np.zeros(1), 2, shapes, None, None, size, {}, {}
    )


def nutpie_rate(compiled: CompiledPyMCModel, low_rank: bool, seed: int) -> float:
    options = {"chains": CHAINS, "draws": DRAWS, "tune": TUNE, "cores": 1, "seed": seed}
    options |= {"progress_bar": False, "low_rank_modified_mass_matrix": low_rank}
    start = time.process_time()
    nuts(compiled, return_raw_trace=True, **options)
    spent = time.process_time() - start
    draws = nuts(compiled, **options).posterior
    return min(bulk_ess(draws[name].values) for name in "rk") / spent


def own_rate(model: Model, seed: int) -> float:
    start = time.process_time()
    found, _ = fit(
        "bsm", model, Plan(CHAINS, DRAWS, DRAWS, 1.01, 1000), np.random.default_rng(seed)
    )
    return min(found.ess["r"], found.ess["k"]) / (time.process_time() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("study", nargs="?", type=Path, default=bundled("reports/demo/study.toml"))
    print("Our effective samples a CPU second, over nutpie's; medians of three seeds")
    for stock in load_study(parser.parse_args().study).stocks:
        for model in (build_model(stock, "2017"), build_model(stock, "2019")):
            compiled = for_nutpie(density_data_of(model))
            ours = np.median([own_rate(model, seed) for seed in (0, *SEEDS)][1:])
            diagonal, low_rank = (
                ours / np.median([nutpie_rate(compiled, low_rank, seed) for seed in SEEDS])
                for low_rank in (False, True)
            )
            print(
                f"{stock.name}, {model.edition}: {diagonal:.1f}× with a diagonal mass matrix, "
                f"{low_rank:.1f}× with a low-rank one (ours: {ours:,.0f} a second)",
                flush=True,
            )


if __name__ == "__main__":
    main()
