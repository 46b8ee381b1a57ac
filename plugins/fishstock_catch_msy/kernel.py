"""The compiled simulation takes a block of trajectories through one year at a time.

Biomass is in double precision: without process error a viable history runs along an unstable
balance, which magnifies rounding. A trajectory that leaves its limits is set to 0, where it stays.
"""

import numpy as np
from numpy import float32, uint32, uint64

from fishstock.schaefer.noise import exp, fill_normals, inlined, kernel, stream

BLOCK = 1024  # trajectories at a time: their state stays in the processor's first cache


@inlined
def step(p: float, r: float, removed: float) -> float:
    """Return next year's P = B/k before process error: P + r P (1 - P) - C/k."""
    return p + r * p * (1 - p) - removed


@inlined
def _enter_year(
    p: np.ndarray, r: np.ndarray, per_k: np.ndarray, word_1: np.ndarray, word_2: np.ndarray,
    year: int, catch: np.ndarray, low: float, high: float, process_sd: float, normal: np.ndarray,
) -> None:  # fmt: skip
    """Take P into a year: growth and last year's catch, then process error, then the limits."""
    grows, taken = (1.0, catch[year - 1]) if year else (0.0, 0.0)
    if process_sd == 0:
        for i in range(len(r)):
            after = step(p[i], grows * r[i], taken * per_k[i])
            p[i] = after if (after >= low) & (after <= high) else 0.0
    else:
        if year % 2 == 0:  # a pair of normals lasts two years
            fill_normals(word_1, word_2, year // 2, len(r), normal[0], normal[1])
        v = normal[year % 2]
        for i in range(len(r)):
            noise = exp(float32(process_sd) * v[i])
            after = step(p[i], grows * r[i], taken * per_k[i]) * noise
            p[i] = after if (after >= low) & (after <= high) else 0.0


@kernel
def first_viable_start(
    key: uint64, r: np.ndarray, per_k: np.ndarray, starts: np.ndarray, catch: np.ndarray,
    limits: np.ndarray, process_sd: float,
) -> np.ndarray:  # fmt: skip
    """Return, for each pair, the first start depletion (from 1) that is viable, or 0.

    `per_k` is 1/k, `catch` is in tonnes, and `limits` has each year's lowest and highest B/k.
    """
    viable_start = np.zeros(len(r), np.uint8)
    p, word_1, word_2 = np.empty(BLOCK), np.zeros(BLOCK, uint32), np.zeros(BLOCK, uint32)
    normal = np.empty((2, BLOCK), float32)
    for offset in range(0, len(r), BLOCK):
        block_r, block_per_k = r[offset : offset + BLOCK], per_k[offset : offset + BLOCK]
        block_start = viable_start[offset : offset + BLOCK]
        for j in range(len(starts) - 1, -1, -1):  # downwards, so the lowest viable start remains
            p[:] = starts[j]
            if process_sd > 0:
                for i in range(len(block_start)):
                    word_1[i], word_2[i] = stream(key, j * len(r) + offset + i)
            for year in range(len(limits)):
                _enter_year(
                    p, block_r, block_per_k, word_1, word_2,
                    year, catch, limits[year, 0], limits[year, 1], process_sd, normal,
                )  # fmt: skip
            for i in range(len(block_start)):
                block_start[i] = j + 1 if p[i] > 0 else block_start[i]
    return viable_start


@kernel
def replay(
    key: uint64, number: np.ndarray, start: np.ndarray, r: np.ndarray, per_k: np.ndarray,
    catch: np.ndarray, process_sd: float,
) -> np.ndarray:  # fmt: skip
    """Return the B/k of chosen trajectories, a row a year. `number` is start × pairs + pair."""
    paths = np.empty((len(catch) + 1, len(r)), float32)
    p, word_1, word_2 = start.copy(), np.empty(len(r), uint32), np.empty(len(r), uint32)
    normal = np.empty((2, len(r)), float32)
    for i in range(len(r)):
        word_1[i], word_2[i] = stream(key, number[i])
    for year in range(len(paths)):
        _enter_year(p, r, per_k, word_1, word_2, year, catch, 0.0, np.inf, process_sd, normal)
        for i in range(len(r)):
            paths[year, i] = p[i]
    return paths
