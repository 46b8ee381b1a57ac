"""From an entry's values by year to the catch and index that the methods are given."""

import math

import numpy as np

from fishstock.core.stock import YearSeries
from fishstock.readers.reader import Entry
from fishstock.readers.spec import StockSpec
from fishstock.readers.wording import listing, spans


def _within(values: dict[int, float], first: int | None, last: int | None) -> dict[int, float]:
    return {
        year: value
        for year, value in sorted(values.items())
        if (first or year) <= year <= (last or year) and not math.isnan(value)
    }


def _flaws(entry: Entry, series: str, first: int | None, last: int | None) -> list[str]:
    return [
        message
        for name, year, message in entry.flaws
        if name == series and (year is None or (first or year) <= year <= (last or year))
    ]


def catch_series(
    entry: Entry, spec: StockSpec, interpolate: bool, notes: list[str], faults: dict[str, str]
) -> YearSeries | None:
    """The catch over the chosen years. With a fault, it is NaN where there is no value."""
    listed, (first, last) = entry.series.get("catch", {}), spec.years
    known, problems = _within(listed, first, last), _flaws(entry, "catch", first, last)
    if not known:
        years = _within(listed, None, None)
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
    flawed = {flaw.year for flaw in entry.flaws if flaw.series == "catch"}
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


def index_series(
    entry: Entry, spec: StockSpec, catch: YearSeries, notes: list[str], faults: dict[str, str]
) -> tuple[YearSeries | None, str]:
    """The index over the years of the catch, and whether it is "cpue" or "biomass"."""
    first, last = int(catch.year[0]), int(catch.year[-1])
    order = ["biomass", "cpue"] if spec.index_kind == "biomass" else ["cpue", "biomass"]
    offered = [
        name
        for name in (*order, "effort")
        if _within(entry.series.get(name, {}), first, last) or _flaws(entry, name, first, last)
    ]
    if spec.index_kind == "none" or not offered:
        if offered:
            notes.append("The index was not used, as its kind is given as None.")
        elif spec.index_kind not in (None, "none"):
            notes.append(f"There is no {spec.index_kind} value in {first}-{last}, so no index.")
        return None, "cpue"
    name = offered[0]
    if offered[1:]:
        notes.append(f"The index is the {name} column; {' and '.join(offered[1:])} was not used.")
    values, problems = (
        _within(entry.series.get(name, {}), first, last),
        _flaws(entry, name, first, last),
    )
    if spec.years == (None, None) and (
        outside := set(_within(entry.series.get(name, {}), None, None)) - set(values)
    ):
        notes.append(f"The {name} of {spans(outside)} has no catch beside it, and was not used.")
    if name == "effort":
        values = _catch_per_effort(entry, values, problems)
        notes.append("CPUE was computed as catch / effort.")
    if unusable := [year for year, value in values.items() if value <= 0]:
        problems.append(
            f"{entry.source}: the {'catch / effort' if name == 'effort' else name} is zero or "
            f"negative in {spans(unusable)}. An index must be above zero: correct the {name}, or "
            "leave its cells empty in those years."
        )
    if problems:
        faults["index"] = listing(problems, " ")
    kind = "cpue" if name == "effort" else spec.index_kind or name
    return YearSeries(list(values), list(values.values())) if values else None, kind


def _catch_per_effort(
    entry: Entry, effort: dict[int, float], problems: list[str]
) -> dict[int, float]:
    catch = _within(entry.series["catch"], None, None)
    if idle := [y for y, e in effort.items() if e < 0 or (e == 0 and catch.get(y, 0) > 0)]:
        problems.append(
            f"{entry.source}: the effort is negative, or zero under a positive catch, in "
            f"{spans(idle)}. Correct it, or leave those cells empty."
        )
    return {year: catch[year] / e for year, e in effort.items() if e > 0 and year in catch}
