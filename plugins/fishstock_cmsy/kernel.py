"""The fast simulation: one year at a time across a block of trajectories, in single precision.

A trajectory that leaves its limits is set to 0, where it stays, and blocks are packed again when
enough have gone. `simulation.exact_paths` is the same model in a few lines of NumPy.
"""

import numpy as np
from numpy import float32, int32, uint32, uint64

from fishstock.schaefer.noise import exp, inlined, kernel, normal_pair, stream

BLOCK = 2048  # trajectories at a time: their state stays in the processor's first cache
VECTOR = 32  # loops are padded to a multiple of this, so that none ends in scalar steps
REPACK_UNDER = 0.6  # the living share under which packing costs less than it saves
STREAMS = 8  # noise streams for each pair and start: the start's own, then one for each repeat


@inlined
def step(
    p: float, r: float, removed: float, growth_noise: float, recruitment_slope: float
) -> float:
    """P[t+1] = P + g r P (1 - P) × noise - removed, with g = min(1, slope × P)."""
    one = float32(1)
    return p + np.minimum(one, recruitment_slope * p) * r * p * (one - p) * growth_noise - removed


@inlined
def _start(key: uint64, number: int, depletion: float32, start_sd: float32) -> float32:
    first, second = stream(key, number * STREAMS)
    return depletion * exp(start_sd * normal_pair(first, second, 0)[0])


@kernel
def _advance(
    p: np.ndarray, r: np.ndarray, per_k: np.ndarray, first: np.ndarray, second: np.ndarray,
    count: int, year: int, catch: float32, low: float32, high: float32, model: np.ndarray,
) -> int:  # fmt: skip
    """Take `count` trajectories through one year's catch, and count those within the limits."""
    process_sd, catch_sd, recruitment_slope = model[1], model[2], model[3]
    alive = int32(0)
    for i in range(-(-count // VECTOR) * VECTOR):
        growth, error = normal_pair(first[i], second[i], year)
        removed = catch * per_k[i] * exp(catch_sd * error)
        after = step(p[i], r[i], removed, exp(process_sd * growth), recruitment_slope)
        within = (after >= low) & (after <= high)
        p[i] = after if within else float32(0)
        alive = int32(alive + int32(within))
    return int(alive)


@kernel
def first_viable_repeat(
    key: uint64, r: np.ndarray, per_k: np.ndarray, starts: np.ndarray, repeats: int,
    catch: np.ndarray, limits: np.ndarray, model: np.ndarray,
) -> tuple[np.ndarray, int]:  # fmt: skip
    """For each start and pair, the first repeat (from 1) that is viable, or 0.

    `model` holds the sds of the start, the process and the log catch, and the recruitment slope.
    Also returns the number of trajectory-years simulated.
    """
    winner = np.zeros((len(starts), len(r)), np.uint8)
    p, opening = np.zeros(BLOCK, float32), np.zeros(BLOCK, float32)
    lane_r, lane_per_k = np.zeros(BLOCK, float32), np.zeros(BLOCK, float32)
    first, second = np.zeros(BLOCK, uint32), np.zeros(BLOCK, uint32)
    pair, living = np.zeros(BLOCK, uint32), np.zeros(BLOCK + 1, uint32)
    start_sd, work = model[0], 0
    for j in range(len(starts)):
        for offset in range(0, len(r), BLOCK):
            block_r, block_per_k = r[offset : offset + BLOCK], per_k[offset : offset + BLOCK]
            won, base, depletion = (
                winner[j, offset : offset + BLOCK],
                j * len(r) + offset,
                starts[j],
            )
            for i in range(len(won)):
                opening[i] = _start(key, base + i, depletion, start_sd)
            for repeat in range(1, repeats + 1):
                count = len(won)
                for i in range(count):
                    first[i], second[i] = stream(key, (base + i) * STREAMS + repeat)
                for i in range(count):
                    p[i] = opening[i] * float32(won[i] == 0)
                for i in range(count):
                    lane_r[i], lane_per_k[i], pair[i] = block_r[i], block_per_k[i], i
                p[count:] = 0
                for year in range(1, len(catch)):
                    work += count
                    alive = _advance(
                        p, lane_r, lane_per_k, first, second, count, year,
                        catch[year - 1], limits[year, 0], limits[year, 1], model,
                    )  # fmt: skip
                    if alive < REPACK_UNDER * count or year == len(catch) - 1:
                        found = uint64(0)
                        for i in range(count):
                            living[found] = i
                            found += uint64(p[i] > 0)
                        for i in range(alive):
                            at = living[i]
                            p[i], pair[i], first[i], second[i] = (
                                p[at],
                                pair[at],
                                first[at],
                                second[at],
                            )
                            lane_r[i], lane_per_k[i] = lane_r[at], lane_per_k[at]
                        p[alive:count] = 0
                        count = alive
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
    p, lane_r, lane_per_k = (
        np.zeros(BLOCK, float32),
        np.zeros(BLOCK, float32),
        np.zeros(BLOCK, float32),
    )
    first, second = np.zeros(BLOCK, uint32), np.zeros(BLOCK, uint32)
    for offset in range(0, len(r), BLOCK):
        count = min(BLOCK, len(r) - offset)
        for i in range(count):
            at = uint64(offset + i)
            p[i] = _start(key, number[at], start[at], model[0])
            first[i], second[i] = stream(key, number[at] * STREAMS + repeat[at])
            lane_r[i], lane_per_k[i] = r[at], per_k[at]
        for year in range(len(catch)):
            if year:
                _advance(
                    p, lane_r, lane_per_k, first, second, count, year,
                    catch[year - 1], float32(0), float32(np.inf), model,
                )  # fmt: skip
            row = paths[year, offset : offset + count]
            for i in range(count):
                row[i] = p[i]
    return paths
