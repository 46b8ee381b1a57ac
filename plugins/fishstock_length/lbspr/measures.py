"""The effort, or the size at first capture, at which SPR meets a target."""

from collections.abc import Callable
from functools import cache

from fishstock_length.lbspr.model import Fishery, Population

MOST_F_M = 7.0  # the package's limit


def _meeting(
    stock: Population, target: float, fishery: Callable[[float], Fishery], high: float
) -> Fishery | None:
    from scipy.optimize import brentq

    @cache  # both ends are asked for twice
    def miss(x: float) -> float:
        return stock.spr(fishery(x)) - target

    return fishery(brentq(miss, 0.0, high, xtol=1e-4)) if miss(0.0) * miss(high) < 0 else None


def by_effort(stock: Population, now: Fishery, target: float) -> Fishery | None:
    """The same gear at another F/M. None if even heavy fishing leaves more than the target."""
    return _meeting(stock, target, lambda f_m: now._replace(f_m=f_m), max(MOST_F_M, now.f_m))


def by_size(stock: Population, now: Fishery, target: float) -> Fishery | None:
    """The same F/M, with selection moved along the lengths. None if no size gives the target."""

    def moved(sl50: float) -> Fishery:
        return Fishery(sl50, sl50 + now.sl95 - now.sl50, now.f_m)

    return _meeting(stock, target, moved, stock.species.linf)
