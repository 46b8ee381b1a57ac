"""CMSY++ can take its default depletion ranges from the index. Its script calls this `bt4pr`."""

import numpy as np

from fishstock import Floats, Range
from fishstock.schaefer import smooth_catch
from fishstock_cmsy.edition_2023.catch_shape import CatchShape

MOST_WIDENING = 1.25  # a candidate replaces the default unless it is this many times as wide
FLAT_INDEX = 0.3  # an index is flat if it stays above this share of its highest value
NEAR_MSY = 0.8  # a catch is near MSY if it is above this share of it


def _width(limits: Range | Floats) -> float:
    return float(limits[1] - limits[0])


def _range_at_level(level: float, narrow: bool) -> Floats:
    return level * np.array([0.25 * 1.2, 0.8] if narrow else [0.25, 1.0])


def ranges_from_index(
    shape: CatchShape, at: np.ndarray, values: Floats, defaults: dict[str, Range], mid: int
) -> tuple[dict[str, Range], int]:
    """Return the ranges that replace some of the `defaults`, and the position of the mid year.

    `at` has the positions of the index's values among the catch years.
    """
    c, n, positions = shape.smoothed, len(shape.smoothed), np.arange(at[0], at[-1] + 1)
    level = smooth_catch(np.interp(positions, at, values), "2019")
    level /= level.max()
    factor = 0.8 if level.min() > FLAT_INDEX else 1.0
    replaced = {}

    def near_msy(last: int) -> bool:
        return bool(c[max(last - 4, 0) : last + 1].mean() > NEAR_MSY * shape.msy)

    if "start" in defaults and at[0] < 3:
        unfished = c[0] / c.max() < 0.2 and level[0] > 0.8
        start = np.array([0.8, 1.0]) if unfished else _range_at_level(level[0], False)
        if _width(start) < MOST_WIDENING * _width(defaults["start"]):
            replaced["start"] = start
    inner = (positions >= 3) & (positions < n - 3)
    if "mid" in defaults and inner.any():
        middle = factor * _range_at_level(level[inner].min(), near_msy(mid))
        if _width(middle) <= MOST_WIDENING * _width(defaults["mid"]):
            replaced["mid"], mid = middle, int(positions[inner][level[inner].argmin()])
    if "end" in defaults and at[-1] >= n - 3:
        end, default = _range_at_level(level[-1], near_msy(n - 1)), np.array(defaults["end"])
        if default.mean() < min(0.3, end.mean()) and level[-1] < 0.7:
            end = default
        if _width(factor * end) < MOST_WIDENING * _width(default):
            replaced["end"] = factor * end
    return {year: (float(low), float(high)) for year, (low, high) in replaced.items()}, mid
