"""From an entry's values by year to the catch that the methods are given."""

import math
from collections.abc import Iterable

import numpy as np

from fishstock.core.stock import YearSeries
from fishstock.readers.reader import Entry, Flaw
from fishstock.readers.spec import StockSpec
from fishstock.readers.wording import listing, spans


def within(values: dict[int, float], first: int | None, last: int | None) -> dict[int, float]:
    return {
        year: value
        for year, value in sorted(values.items())
        if (first or year) <= year <= (last or year) and not math.isnan(value)
    }


def counting(flaws: Iterable[Flaw], first: int | None, last: int | None) -> list[str]:
    """The messages of those flaws that lie in the chosen years."""
    return [
        message
        for _, year, message in flaws
        if year is None or (first or year) <= year <= (last or year)
    ]


def catch_series(
    entry: Entry, spec: StockSpec, interpolate: bool, notes: list[str], faults: dict[str, str]
) -> YearSeries | None:
    """The catch over the chosen years. With a fault, it is NaN where there is no value."""
    listed, (first, last) = entry.series.get("catch", {}), spec.years
    flaws = [flaw for flaw in entry.flaws if flaw.series == "catch"]
    known, problems = within(listed, first, last), counting(flaws, first, last)
    if not known:
        years = within(listed, None, None)
        problems += [
            f"{entry.source}: there is no catch in the chosen years, only in {spans(years)}. "
            "Change the stock's first and last year."
            if years
            else f"{entry.source}: every catch of this stock is missing. Add the catches."
        ] * (not problems)
        faults["catch"] = listing(problems, " ")
        return None
    year = np.arange(min(known), max(known) + 1)
    value = np.array([known.get(each, math.nan) for each in year.tolist()])
    flawed = {flaw.year for flaw in flaws}
    asked = range(first or min(listed), (last or max(listed)) + 1)
    if trimmed := [
        each for each in asked if not year[0] <= each <= year[-1] and each not in flawed
    ]:
        notes.append(f"The catch is missing in {spans(trimmed)}, so the series is {spans(year)}.")
    gaps = [each for each in year[np.isnan(value)].tolist() if each not in flawed]
    if gaps and not interpolate:
        problems.append(
            f"{entry.source}: the catch is missing in {spans(gaps)}. Add it (0 if nothing was "
            "caught), choose years without a gap, or fill the gap with --interpolate."
        )
    elif gaps and not problems:
        value = np.interp(year, list(known), list(known.values()))
        notes.append(f"The catch of {spans(gaps)} was missing, and was interpolated linearly.")
    if problems:
        faults["catch"] = listing(problems, " ")
    return YearSeries(year, value)
