"""What is readable in a stock's data, but may be a slip."""

from itertools import groupby

import numpy as np

from fishstock.core.notes import Doubt
from fishstock.core.stock import LengthTable, YearSeries
from fishstock.readers.wording import spans

JUMP = 300  # a slip from t to kg is thousandfold, less what the catch itself changed that year
LONG_RUN = 5  # years
INCOMPLETE_SHARE = 0.4  # of the lowest catch of the years before
YEARS_BEFORE = 3
LIKE_MILLIMETRES = 5  # the ratio of Linf and the longest fish, either way round


def doubts(series: YearSeries, what: str = "catch") -> list[str]:
    year, value = series.year, series.value
    found = []
    low, high = np.minimum(value[:-1], value[1:]), np.maximum(value[:-1], value[1:])
    if len(jumps := np.flatnonzero((low > 0) & (high >= JUMP * low))):
        at = jumps[0]
        others = f" (also in {spans(year[jumps[1:] + 1])})" if len(jumps) > 1 else ""
        found.append(
            f"the {what} jumps from {value[at]:,.6g} in {year[at]} to {value[at + 1]:,.6g} in "
            f"{year[at + 1]}{others}. Check for a change of unit or a misplaced separator."
        )
    for level, group in groupby(zip(year.tolist(), value.tolist(), strict=True), lambda p: p[1]):
        run = [each for each, _ in group]
        if len(run) >= LONG_RUN:
            cause = (
                "A figure may have been carried forward" if level else "Zero may mean unreported"
            )
            found.append(f"the {what} is the same, {level:,.10g}, in all of {spans(run)}. {cause}.")
    before = value[-1 - YEARS_BEFORE : -1]
    if (
        what == "catch"
        and len(before) == YEARS_BEFORE
        and value[-1] < INCOMPLETE_SHARE * before.min()
    ):
        found.append(
            f"the last catch, {value[-1]:,.6g} t in {year[-1]}, is far below those of the "
            f"{YEARS_BEFORE} years before. If that year is incomplete, end the series a year "
            "earlier, as the status rests on it."
        )
    return [Doubt(doubt) for doubt in found]


def linf_doubts(lengths: LengthTable | None, linf: float | None) -> list[str]:
    if lengths is None or linf is None or not lengths.count.any():
        return []
    longest = lengths.midpoint[lengths.count.any(axis=1)][-1]
    text = f"`linf` is {linf:g}, and the longest fish {longest:g} cm. `known` is always in cm."
    if longest > LIKE_MILLIMETRES * linf:
        return [Doubt(f"{text} If the file's lengths are in mm, give --length-unit mm.")]
    return [Doubt(text)] * bool(linf > LIKE_MILLIMETRES * longest)
