"""CMSY++'s optional depletion ranges from the index, which its script calls `bt4pr`."""

import numpy as np

from fishstock import Floats, Range
from fishstock.schaefer import smooth_catch
from fishstock_cmsy.edition_2023.catch_shape import CatchShape

WIDER = 1.25  # a candidate replaces the default unless it is this many times as wide
FLAT, NEAR_MSY = 0.3, 0.8


def _width(limits: Range | Floats) -> float:
    return float(limits[1] - limits[0])


def _candidate(level: float, narrow: bool) -> Floats:
    return level * np.array([0.25 * 1.2, 0.8] if narrow else [0.25, 1.0])


def ranges_from_index(
    shape: CatchShape, at: np.ndarray, values: Floats, defaults: dict[str, Range], mid: int
) -> tuple[dict[str, Range], int]:
    """Those of the `defaults` that the index replaces, and the position of the mid year.

    `at` has the positions of the index's values among the catch years.
    """
    c, n, places = shape.smoothed, len(shape.smoothed), np.arange(at[0], at[-1] + 1)
    level = smooth_catch(np.interp(places, at, values), "2019")
    level /= level.max()
    lowered, found = 0.8 if level.min() > FLAT else 1.0, {}

    def near_msy(last: int) -> bool:
        return bool(c[max(last - 4, 0) : last + 1].mean() > NEAR_MSY * shape.msy)

    if "start" in defaults and at[0] < 3:
        unfished = c[0] / c.max() < 0.2 and level[0] > 0.8
        start = np.array([0.8, 1.0]) if unfished else _candidate(level[0], False)
        if _width(start) < WIDER * _width(defaults["start"]):
            found["start"] = start
    inner = (places >= 3) & (places < n - 3)
    if "mid" in defaults and inner.any():
        middle = lowered * _candidate(level[inner].min(), near_msy(mid))
        if _width(middle) <= WIDER * _width(defaults["mid"]):
            found["mid"], mid = middle, int(places[inner][level[inner].argmin()])
    if "end" in defaults and at[-1] >= n - 3:
        end, default = _candidate(level[-1], near_msy(n - 1)), np.array(defaults["end"])
        if default.mean() < min(0.3, end.mean()) and level[-1] < 0.7:
            end = default
        if _width(lowered * end) < WIDER * _width(default):
            found["end"] = lowered * end
    return {year: (float(low), float(high)) for year, (low, high) in found.items()}, mid
