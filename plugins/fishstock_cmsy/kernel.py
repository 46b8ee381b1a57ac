"""The compiled simulation takes a block of trajectories through one year at a time, in float32.

A trajectory that leaves its limits is set to 0, where it stays, and blocks are packed again when
enough have gone. `model.exact_paths` is the same model in a few lines of NumPy.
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
    """Return next year's P: P + g r P (1 - P) × noise - removed, with g = min(1, slope × P)."""
    one = float32(1)
    return p + np.minimum(one, recruitment_slope * p) * r * p * (one - p) * growth_noise - removed


@kernel
def _add_start_noise(
    p: np.ndarray, word_1: np.ndarray, word_2: np.ndarray, count: int, start_sd: float32,
    x: np.ndarray, y: np.ndarray,
) -> None:  # fmt: skip
    """Turn start depletions into P[1], with the noise of the starts' own streams."""
    fill_normals(word_1, word_2, 0, count, x, y)
    for i in range(count):
        p[i] *= exp(start_sd * x[i])


@kernel
def _advance_year(
    p: np.ndarray, r: np.ndarray, per_k: np.ndarray, word_1: np.ndarray, word_2: np.ndarray,
    count: int, year: int, catch: float32, low: float32, high: float32, constants: np.ndarray,
    growth: np.ndarray, error: np.ndarray,
) -> int:  # fmt: skip
    """Take `count` trajectories through one year's catch, and count those within the limits."""
    process_sd, catch_sd, recruitment_slope = constants[1], constants[2], constants[3]
    padded, alive = -(-count // VECTOR) * VECTOR, int32(0)
    fill_normals(word_1, word_2, year, padded, growth, error)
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
        living[alive] = i  # always written, so that the loop has no branch
        alive += uint64(floats[0, i] > 0)
    for i in range(alive):
        for row in range(3):
            floats[row, i], words[row, i] = floats[row, living[i]], words[row, living[i]]
    floats[0, alive:count] = 0


@kernel
def first_viable_repeat(
    key: uint64, r: np.ndarray, per_k: np.ndarray, starts: np.ndarray, repeats: int,
    catch: np.ndarray, limits: np.ndarray, constants: np.ndarray,
) -> tuple[np.ndarray, int]:  # fmt: skip
    """Return, for each start and pair, the first repeat (from 1) that is viable, or 0.

    `constants` holds the sds of the start, the process and the log catch, and the slope of g.
    The second value returned is the number of trajectory-years simulated.
    """
    viable_repeat, trajectory_years = np.zeros((len(starts), len(r)), np.uint8), 0
    floats, words = np.zeros((6, ROW), float32), np.zeros((4, ROW), uint32)
    p, lane_r, lane_per_k = floats[0], floats[1], floats[2]
    first_p, x, y = floats[3], floats[4], floats[5]
    word_1, word_2, pair, living = words[0], words[1], words[2], words[3]
    for j in range(len(starts)):
        for offset in range(0, len(r), BLOCK):
            block_r, block_per_k = r[offset : offset + BLOCK], per_k[offset : offset + BLOCK]
            block_repeat, base = viable_repeat[j, offset : offset + BLOCK], j * len(r) + offset
            for repeat in range(repeats + 1):
                count = len(block_repeat)
                for i in range(count):
                    word_1[i], word_2[i] = stream(key, (base + i) * STREAMS + repeat)
                if repeat == 0:
                    first_p[:] = starts[j]
                    _add_start_noise(first_p, word_1, word_2, count, constants[0], x, y)
                    continue
                for i in range(count):
                    p[i] = first_p[i] if block_repeat[i] == 0 else float32(0)
                for i in range(count):
                    lane_r[i], lane_per_k[i], pair[i] = block_r[i], block_per_k[i], i
                p[count:] = 0
                for year in range(1, len(catch)):
                    trajectory_years += count
                    alive = _advance_year(
                        p, lane_r, lane_per_k, word_1, word_2, count, year,
                        catch[year - 1], limits[year, 0], limits[year, 1], constants, x, y,
                    )  # fmt: skip
                    if alive < REPACK_UNDER * count or year == len(catch) - 1:
                        _pack(floats, words, count, living)
                        count = alive
                    if count == 0:
                        break
                for i in range(count):
                    block_repeat[pair[i]] = repeat
    return viable_repeat, trajectory_years


@kernel
def replay(
    key: uint64, number: np.ndarray, repeat: np.ndarray, start: np.ndarray, r: np.ndarray,
    per_k: np.ndarray, catch: np.ndarray, constants: np.ndarray,
) -> np.ndarray:  # fmt: skip
    """Return the P of chosen trajectories, a row a year. `number` is start × pairs + pair."""
    paths = np.empty((len(catch), len(r)), float32)
    floats, words = np.zeros((5, ROW), float32), np.zeros((2, ROW), uint32)
    p, lane_r, lane_per_k, x, y = floats[0], floats[1], floats[2], floats[3], floats[4]
    word_1, word_2 = words[0], words[1]
    for offset in range(0, len(r), BLOCK):
        count = min(BLOCK, len(r) - offset)
        for i in range(count):
            p[i], lane_r[i], lane_per_k[i] = start[offset + i], r[offset + i], per_k[offset + i]
            word_1[i], word_2[i] = stream(key, number[offset + i] * STREAMS)
        _add_start_noise(p, word_1, word_2, count, constants[0], x, y)
        for i in range(count):
            word_1[i], word_2[i] = stream(key, number[offset + i] * STREAMS + repeat[offset + i])
        for year in range(len(catch)):
            if year:
                _advance_year(
                    p, lane_r, lane_per_k, word_1, word_2, count, year,
                    catch[year - 1], float32(0), float32(np.inf), constants, x, y,
                )  # fmt: skip
            row = paths[year, offset : offset + count]
            for i in range(count):
                row[i] = p[i]
    return paths
