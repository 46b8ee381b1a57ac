"""The fast simulation: one year at a time across a block of trajectories, in single precision.

A trajectory that leaves its limits is set to 0, where it stays, and blocks are packed again when
enough have gone. `simulation.exact_paths` is the same model in a few lines of NumPy.
"""

import numpy as np
from numpy import float32, int32, uint32, uint64

from fishstock.schaefer.noise import exp, fill_normals, inlined, kernel, stream

BLOCK = 1024  # trajectories at a time: their state stays in the processor's first cache
VECTOR = 32  # loops are padded to a multiple of this, so that none ends in scalar steps
ROW = BLOCK + 80  # rows of exactly 4 KiB would compete for the same cache lines
REPACK_UNDER = 0.7  # the living share under which packing costs less than it saves
STREAMS = 8  # noise streams for each pair and start: the start's own, then one for each repeat


@inlined
def step(
    p: float, r: float, removed: float, growth_noise: float, recruitment_slope: float
) -> float:
    """P[t+1] = P + g r P (1 - P) × noise - removed, with g = min(1, slope × P)."""
    one = float32(1)
    return p + np.minimum(one, recruitment_slope * p) * r * p * (one - p) * growth_noise - removed


@kernel
def _open(
    p: np.ndarray, first: np.ndarray, second: np.ndarray, count: int, start_sd: float32,
    x: np.ndarray, y: np.ndarray,
) -> None:  # fmt: skip
    """Turn start depletions into P[1], with the noise of the starts' own streams."""
    fill_normals(first, second, 0, count, x, y)
    for i in range(count):
        p[i] *= exp(start_sd * x[i])


@kernel
def _advance(
    p: np.ndarray, r: np.ndarray, per_k: np.ndarray, first: np.ndarray, second: np.ndarray,
    count: int, year: int, catch: float32, low: float32, high: float32, model: np.ndarray,
    growth: np.ndarray, error: np.ndarray,
) -> int:  # fmt: skip
    """Take `count` trajectories through one year's catch, and count those within the limits."""
    process_sd, catch_sd, recruitment_slope = model[1], model[2], model[3]
    padded, alive = -(-count // VECTOR) * VECTOR, int32(0)
    fill_normals(first, second, year, padded, growth, error)
    for i in range(padded):
        growth[i], error[i] = exp(process_sd * growth[i]), exp(catch_sd * error[i])
    for i in range(padded):
        after = step(p[i], r[i], catch * per_k[i] * error[i], growth[i], recruitment_slope)
        within = (after >= low) & (after <= high)
        p[i] = after if within else float32(0)
        alive = int32(alive + int32(within))
    return int(alive)


@kernel
def _pack(floats: np.ndarray, words: np.ndarray, count: int, living: np.ndarray) -> None:
    """Move the living trajectories, whose P (the first row of `floats`) is not 0, to the front."""
    alive = uint64(0)
    for i in range(count):
        living[alive] = i
        alive += uint64(floats[0, i] > 0)
    for i in range(alive):
        for row in range(3):
            floats[row, i], words[row, i] = floats[row, living[i]], words[row, living[i]]
    floats[0, alive:count] = 0


@kernel
def first_viable_repeat(
    key: uint64, r: np.ndarray, per_k: np.ndarray, starts: np.ndarray, repeats: int,
    catch: np.ndarray, limits: np.ndarray, model: np.ndarray,
) -> tuple[np.ndarray, int]:  # fmt: skip
    """For each start and pair, the first repeat (from 1) that is viable, or 0.

    `model` holds the sds of the start, the process and the log catch, and the recruitment slope.
    Also returns the number of trajectory-years simulated.
    """
    winner, work = np.zeros((len(starts), len(r)), np.uint8), 0
    floats, words = np.zeros((6, ROW), float32), np.zeros((4, ROW), uint32)
    p, lane_r, lane_per_k = floats[0], floats[1], floats[2]
    opening, x, y = floats[3], floats[4], floats[5]
    first, second, pair, living = words[0], words[1], words[2], words[3]
    for j in range(len(starts)):
        for offset in range(0, len(r), BLOCK):
            block_r, block_per_k = r[offset : offset + BLOCK], per_k[offset : offset + BLOCK]
            won, base = winner[j, offset : offset + BLOCK], j * len(r) + offset
            for repeat in range(repeats + 1):
                count = len(won)
                for i in range(count):
                    first[i], second[i] = stream(key, (base + i) * STREAMS + repeat)
                if repeat == 0:
                    opening[:] = starts[j]
                    _open(opening, first, second, count, model[0], x, y)
                    continue
                for i in range(count):
                    p[i] = opening[i] * float32(won[i] == 0)
                for i in range(count):
                    lane_r[i], lane_per_k[i], pair[i] = block_r[i], block_per_k[i], i
                p[count:] = 0
                for year in range(1, len(catch)):
                    work += count
                    alive = _advance(
                        p, lane_r, lane_per_k, first, second, count, year,
                        catch[year - 1], limits[year, 0], limits[year, 1], model, x, y,
                    )  # fmt: skip
                    if alive < REPACK_UNDER * count or year == len(catch) - 1:
                        _pack(floats, words, count, living)
                        count = alive
                    if count == 0:
                        break
                for i in range(count):
                    won[pair[i]] = repeat
    return winner, work


@kernel
def replay(
    key: uint64, number: np.ndarray, repeat: np.ndarray, start: np.ndarray, r: np.ndarray,
    per_k: np.ndarray, catch: np.ndarray, model: np.ndarray,
) -> np.ndarray:  # fmt: skip
    """The paths of chosen trajectories, a row a year. `number` is start × pairs + pair."""
    paths = np.empty((len(catch), len(r)), float32)
    floats, words = np.zeros((5, ROW), float32), np.zeros((2, ROW), uint32)
    p, lane_r, lane_per_k, x, y = floats[0], floats[1], floats[2], floats[3], floats[4]
    first, second = words[0], words[1]
    for offset in range(0, len(r), BLOCK):
        count = min(BLOCK, len(r) - offset)
        for i in range(count):
            p[i], lane_r[i], lane_per_k[i] = start[offset + i], r[offset + i], per_k[offset + i]
            first[i], second[i] = stream(key, number[offset + i] * STREAMS)
        _open(p, first, second, count, model[0], x, y)
        for i in range(count):
            first[i], second[i] = stream(key, number[offset + i] * STREAMS + repeat[offset + i])
        for year in range(len(catch)):
            if year:
                _advance(
                    p, lane_r, lane_per_k, first, second, count, year,
                    catch[year - 1], float32(0), float32(np.inf), model, x, y,
                )  # fmt: skip
            row = paths[year, offset : offset + count]
            for i in range(count):
                row[i] = p[i]
    return paths
