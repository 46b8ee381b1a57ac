"""The effort, or the size at first capture, at which SPR meets a target."""

import math

import numpy as np

from fishstock_lbspr import kernel
from fishstock_lbspr.model.population import Fishery, PerRecruitPopulation

MOST_F_M = 7.0  # the package's limit


def _between(
    stock: PerRecruitPopulation, target: float, one: Fishery, other: Fishery
) -> Fishery | None:
    start, end = np.array([one, other], dtype=float)
    at = kernel.meeting(stock.classes, stock.eggs, float(target), start, end)
    return None if math.isnan(at) else Fishery(*(start + at * (end - start)).tolist())


def by_effort(stock: PerRecruitPopulation, now: Fishery, target: float) -> Fishery | None:
    """The same gear at another F/M. None if even heavy fishing leaves more than the target."""
    sl50, sl95, f_m = now
    return _between(stock, target, Fishery(sl50, sl95, 0), Fishery(sl50, sl95, max(MOST_F_M, f_m)))


def by_size(stock: PerRecruitPopulation, now: Fishery, target: float) -> Fishery | None:
    """The same F/M, with selection moved along the lengths. None if no size gives the target."""
    ends = (Fishery(sl50, sl50 + now.sl95 - now.sl50, now.f_m) for sl50 in (0, stock.species.linf))
    return _between(stock, target, *ends)
