"""Move a fit's trends so that they end at the status, and give them its range."""

from collections.abc import Callable

import numpy as np

from fishstock.core.results import Estimate, Series
from fishstock.core.stock import Floats

FADING_YEARS = 5  # over which knowledge of the last year stops telling about earlier ones


def moved_biomass(trend: Floats, end: float) -> Floats:
    """Shift B/Bmsy on the scale of square roots, on which the status's errors were measured."""
    return np.maximum(np.sqrt(trend) - np.sqrt(trend[-1]) + np.sqrt(end), 0) ** 2


def moved_fishing(trend: Floats, end: float) -> Floats:
    """Scale F/Fmsy. After a year without catch there is nothing to scale it by."""
    return trend / trend[-1] * end if trend[-1] else trend


def ending_at(
    last: Estimate, trend: Series, tested: Estimate, move: Callable[[Floats, float], Floats]
) -> Series:
    """Return the trend moved to the `tested` estimate, with its last years drawn towards `last`.

    The two differ where the user's range, lengths or given values tell more of the last year.
    """
    values = np.array(trend.value, dtype=float)
    weight = np.exp((np.array(trend.x) - trend.x[-1]) / FADING_YEARS)
    lines = {}
    for name in ("value", "low", "high") if values[-1] else ("value",):
        end = getattr(last, name)
        near = move(values, (last.value or 0) if end is None else end)
        lines[name] = weight * near + (1 - weight) * move(values, getattr(tested, name))
    return Series(x=trend.x, **lines)
