"""ICES's length-based indicators, and Froese's (2004) three shares of the catch."""

import math

import numpy as np

from fishstock import Floats, MethodError
from fishstock_length.length_classes import class_edges

PERCENTILES = {"l25": 0.25, "l_median": 0.5, "l75": 0.75, "l90": 0.9, "l95": 0.95}
LARGEST_SHARE = 0.05
OPTIMAL = (0.9, 1.1)  # times Lopt; mega-spawners are longer
ROUNDING = 1e-9


def regroup_classes(midpoint: Floats, catch: Floats, width: float) -> tuple[Floats, Floats]:
    """Join whole classes, with new edges as near to multiples of `width` (cm) as the old allow."""
    edges = class_edges(midpoint)
    old = edges[1] - edges[0]
    if abs(width / old - (joined := round(width / old))) > 1e-3 or joined < 1:
        raise MethodError(
            f"Classes of {old:g} cm cannot be joined into classes of {width:g} cm. Set "
            f"length-indicators.width to a multiple of {old:g}."
        )
    before = math.floor(edges[0] / old + ROUNDING) % joined
    fish = np.bincount((before + np.arange(len(catch))) // joined, catch).astype(float)
    return edges[0] - before * old + width * (np.arange(len(fish)) + 0.5), fish


def _largest_mean(midpoint: Floats, share: Floats) -> float:
    """Return the mean length of the largest 5% of the fish, splitting the class where they end."""
    taken = np.diff(np.minimum(np.cumsum(share[::-1]), LARGEST_SHARE), prepend=0)
    return float(taken @ midpoint[::-1] / LARGEST_SHARE)


def length_indicators(
    midpoint: Floats, catch: Floats, linf: float, m_k: float, lm50: float, weight_power: float = 3
) -> dict[str, float]:
    """Return the indicators by name, from lengths in cm. Those that need a NaN `lm50` are NaN."""
    share = catch / catch.sum()
    lc = midpoint[catch >= catch.max() / 2][0]
    l_mean = np.average(midpoint[midpoint >= lc], weights=catch[midpoint >= lc])
    l_opt = 3 * linf / (3 + m_k)
    l_f_equals_m = (linf + 2 * m_k * lc) / (1 + 2 * m_k)
    l_max5, reached = _largest_mean(midpoint, share), np.cumsum(catch) / catch.sum()
    at = {name: midpoint[reached >= level - 1e-12][0] for name, level in PERCENTILES.items()}
    low, high = (times * l_opt for times in OPTIMAL)
    found = {
        "l_mean_lfm": l_mean / l_f_equals_m,
        "l_mean_lopt": l_mean / l_opt,
        "l_max5_linf": l_max5 / linf,
        "l95_linf": at["l95"] / linf,
        "mega_share": share[midpoint >= high].sum(),
        "l25_lmat": at["l25"] / lm50,
        "lc_lmat": lc / lm50,
        "mature_share": share[midpoint >= lm50].sum() if lm50 > 0 else math.nan,
        "optimal_share": share[(low <= midpoint) & (midpoint < high)].sum(),
        "lc": lc,
        "l_mean": l_mean,
        "l_opt": l_opt,
        "l_f_equals_m": l_f_equals_m,
        "l_max5": l_max5,
        "l_max_yield": midpoint[(catch * np.maximum(midpoint, 0) ** weight_power).argmax()],
    }
    return {name: float(value) for name, value in (found | at).items()}
