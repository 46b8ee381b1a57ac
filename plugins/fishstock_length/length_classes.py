"""Work with length classes and sample dates.

A range of classes counts from 1 and includes both ends.
"""

import calendar
import datetime as dt
from typing import TypeAlias

import numpy as np

from fishstock import Floats, MethodError

ClassRange: TypeAlias = tuple[int, int]


def class_edges(midpoint: Floats) -> Floats:
    """Return the n + 1 limits of n classes of equal width. A class includes its lower limit."""
    if len(midpoint) < 2:
        raise MethodError("All fish are in one length class. Give the lengths in finer classes.")
    half = (midpoint[-1] - midpoint[0]) / (len(midpoint) - 1) / 2
    return np.append(midpoint - half, midpoint[-1] + half)


def decimal_year(date: dt.date) -> float:
    """Return the date as year + (day of year − 1) / (days in that year)."""
    days = 366 if calendar.isleap(date.year) else 365
    return date.year + (date.timetuple().tm_yday - 1) / days


def class_slice(classes: ClassRange, size: int, setting: str) -> slice:
    first, last = classes
    if not 1 <= first <= last <= size:
        raise MethodError(
            f"Classes {first} to {last} are not a range of the table's {size} classes. "
            f"Set {setting} to [first, last], counted from 1."
        )
    return slice(first - 1, last)


def describe_range(midpoint: Floats, classes: ClassRange) -> str:
    """Return a range in words, such as "classes 4–9 (midpoints 27–52 cm)"."""
    first, last = classes
    return (
        f"classes {first}–{last} (midpoints {midpoint[first - 1]:.4g}–{midpoint[last - 1]:.4g} cm)"
    )
