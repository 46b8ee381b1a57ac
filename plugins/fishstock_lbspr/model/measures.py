"""Find the effort, or the size at first capture, at which SPR meets a target."""

import math

import numpy as np

from fishstock_lbspr import kernel
from fishstock_lbspr.model.population import Fishery, PerRecruitPopulation

MOST_F_M = 7.0  # the package's limit


def _target_between(
    stock: PerRecruitPopulation, target: float, one: Fishery, other: Fishery
) -> Fishery | None:
    start, end = np.array([one, other], dtype=float)
    at = kernel.solve_target_spr(stock.classes, stock.eggs, float(target), start, end)
    return None if math.isnan(at) else Fishery(*(start + at * (end - start)).tolist())


def target_by_effort(stock: PerRecruitPopulation, now: Fishery, target: float) -> Fishery | None:
    """Change F/M to meet the target. Return None if even heavy fishing leaves a higher SPR."""
    sl50, sl95, f_m = now
    return _target_between(
        stock, target, Fishery(sl50, sl95, 0), Fishery(sl50, sl95, max(MOST_F_M, f_m))
    )


def target_by_size(stock: PerRecruitPopulation, now: Fishery, target: float) -> Fishery | None:
    """Move selection along the lengths to meet the target. Return None if no size does."""
    ends = (Fishery(sl50, sl50 + now.sl95 - now.sl50, now.f_m) for sl50 in (0, stock.species.linf))
    return _target_between(stock, target, *ends)
