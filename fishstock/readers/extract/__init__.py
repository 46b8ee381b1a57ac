"""Step 5: carry out a plan. Every layout becomes one `LongTable`, with an item for each number."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fishstock.core.issue import Issue
from fishstock.core.stock import Floats
from fishstock.readers.locate.selection import comparable, row_fix
from fishstock.readers.parse import Cells, is_missing, mapped, to_time, to_year, units
from fishstock.readers.parse.dates import read_dates
from fishstock.readers.parse.headings import WORDS
from fishstock.readers.plan import NUMBER_ROLES, ReadingPlan
from fishstock.readers.table import InputTable
from fishstock.readers.wording import counted, quoted, some

MISSING_FLAGS = frozenset(("...", "…", "..", ".", "L", "M", "O", "Q"))
ESTIMATE_FLAGS = frozenset("EIF")
ZERO_CELLS = frozenset(("-", "–", "0 0", "0 -", "N", "<0.5"))  # none, or under half a tonne
_FLAGGED = re.compile(r"([A-Z]) ?([-\d].*)|(.*\d) ?([A-Z]|\.\.\.|…)")
Positions = NDArray[np.int64]


@dataclass(frozen=True)
class LongTable:
    """Holds an item of each array for every number of a table, whatever its layout.

    Attributes:
        row, column: Where the number stands, counted from 0.
        value: NaN where it is missing or unreadable.
    """

    row: Positions
    column: Positions
    value: Floats

    def take(self, chosen: NDArray[np.bool_] | NDArray[np.intp] | slice) -> Self:
        return type(self)(*(array[chosen] for array in self.arrays()))

    def arrays(self) -> list[NDArray[Any]]:
        return [getattr(self, name) for name in self.__dataclass_fields__]


@dataclass(frozen=True)
class YearTable(LongTable):
    """Holds catches, or the values of an index.

    Attributes:
        time: The year, with a fraction where the table gives one. NaN if it is unreadable.
        flaw: The `Issue` that makes a number unusable, or None.
    """

    time: Floats
    estimated: NDArray[np.bool_]
    flaw: Cells

    @cached_property
    def year(self) -> Positions:
        """The whole year, or 0 where there is none."""
        return np.where(np.isnan(self.time), 0, self.time).astype(np.int64)


@dataclass(frozen=True)
class FishTable(LongTable):
    """Holds numbers of fish, each with its `length` in cm and the position of its `sample`."""

    length: Floats
    sample: Positions


def melt(columns: Sequence[int], values: Floats) -> tuple[Positions, Positions, Floats]:
    """Return the row, the column and the value of each cell of a block, row by row."""
    rows = np.repeat(np.arange(len(values)), len(columns))
    return rows, np.tile(columns, len(values)), values.ravel()


def cross_sums(down: Positions, across: Positions, values: NDArray[Any], rows: int = 0) -> Floats:
    """Add up numbers by two groupings: catches by part and year, or fish by class and sample.

    The result has a row for each group of `down`, and at least `rows` of them.
    """
    height, width = max(rows, int(down.max()) + 1), int(across.max()) + 1
    sums = np.bincount(down * width + across, values, height * width)
    return sums.astype(float).reshape(height, width)


def without_missing(table: InputTable, plan: ReadingPlan) -> InputTable:
    """Empty the cells of numbers that hold a value which the user has declared as missing."""
    markers, columns = set(map(comparable, table.options.missing)), list(table.columns)
    for column in plan.all(*NUMBER_ROLES) if markers else ():
        found = np.flatnonzero(mapped(table.text(column), lambda c: comparable(c) in markers, bool))
        if len(found):
            columns[column] = columns[column].copy()
            columns[column][found] = ""
            table.leave_out_cells(found, np.full(len(found), column), "that stand for no value")
            table.note(f"Taken as missing: {some(table.options.missing)}.")
    return replace(table, columns=tuple(columns))


def melt_by_year(table: InputTable, plan: ReadingPlan, columns: list[int]) -> YearTable:
    """Melt these columns into a long table. A cell with neither year nor value is dropped."""
    shape = len(table), len(columns)
    time, flaw = np.empty(shape), np.full(shape, None, dtype=object)
    cells, flags = without_flags(table, plan, columns)
    values, unread = cells.number_block(columns)
    missing = mapped(flags.ravel(), lambda flag: flag.upper() in MISSING_FLAGS, bool)
    if missing.any():
        in_rows, in_columns, _ = melt(columns, values)
        table.leave_out_cells(in_rows[missing], in_columns[missing], "flagged as missing")
        table.note(
            f"Flagged as missing, and not taken as zero: {counted(int(missing.sum()), 'figure')}."
        )
    for (row, at), message in unread.items():
        if units.words(cells.columns[columns[at]][row]) in WORDS["withheld"]:
            table.note("A figure that is marked as confidential was taken as missing, not as zero.")
        else:
            flaw[row, at] = message
    times: dict[int, Floats] = {}
    for at, column in enumerate(columns):
        if plan.layout == "years-in-columns":
            time[:, at] = _year_of_heading(table, column)
            continue
        when = _time_column(plan, column)
        time[:, at] = times[when] = times[when] if when in times else _times(table, plan, when)
        for row in np.flatnonzero(np.isnan(time[:, at]) & ~np.isnan(values[:, at])).tolist():
            cell = quoted(table.columns[when][row])
            form = "as 2015-10-31" if plan.roles[when] == "date" else "with four digits"
            text = f"{cell} is not a {plan.roles[when]}. Write it {form}, or delete the row."
            flaw[row, at] = Issue("problem", text, table.at(row, when), [row_fix(table, [row])])
    figures = YearTable(
        *melt(columns, np.where(missing.reshape(shape), np.nan, values)),
        time=time.ravel(),
        estimated=mapped(flags.ravel(), lambda flag: flag.upper() in ESTIMATE_FLAGS, bool),
        flaw=flaw.ravel(),
    )
    return figures.take(~np.isnan(figures.time) | ~np.isnan(figures.value))


def _year_of_heading(table: InputTable, column: int) -> int:
    heading = table.headings[column]
    found = re.search(r"(?<!\d)\d{4}(?!\d)", heading)
    year = to_year(units.split_unit(heading)[0]) or (found and to_year(found[0]))
    if not year:
        raise table.error(
            f"the heading {quoted(heading)} of column {column + 1} is not a year. "
            "Write it with four digits."
        )
    return year


def _time_column(plan: ReadingPlan, column: int) -> int:
    """Choose the column of years: one named alike, as obsI and timeI are, or else the nearest."""
    found = plan.all("year") or plan.all("date")

    def ending(at: int) -> str:
        return re.sub("^(?:obs|time)", "", plan.headings[at].lower())

    alike = [at for at in found if ending(at) == ending(column)]
    alike = alike or [at for at in found if ending(at) and ending(column).startswith(ending(at))]
    if found[0] > min(plan.all("catch", "cpue", "biomass", "effort")):
        return (alike or [at for at in found if at > column] or found[-1:])[0]
    return (alike or [at for at in found if at < column][-1:] or found)[0]


def _times(table: InputTable, plan: ReadingPlan, column: int) -> Floats:
    cells = table.text(column)
    if plan.roles[column] == "date":
        years = {cell: to_year(cell) for cell in dict.fromkeys(cells.tolist())}
        dates = read_dates(
            table, [c for c, year in years.items() if not year and not is_missing(c)]
        )
        years |= {cell: date.year if date else None for cell, date in dates.items()}
        return mapped(cells, lambda cell: years[cell] or np.nan, float)
    if split := next((c for c in cells[:5] if re.fullmatch(r"\d{4}[-/–]\d+", c)), None):
        table.note(f"A season such as {split!r} was given its first year.")
    times = mapped(cells, lambda cell: to_time(cell) or np.nan, float)
    if len(within := np.flatnonzero(times % 1 > 0)):
        table.note(f"A time such as {cells[within[0]]} was given to {int(times[within[0]])}.")
    return times


def _split_flag(cell: str) -> tuple[str, str]:
    """Split a cell into its number and its flag, which older FishStatJ writes together."""
    if cell in ZERO_CELLS:
        return "0", ""
    match = _FLAGGED.fullmatch(cell)
    return (match[2] or match[3], match[1] or match[4]) if match else (cell, "")


def _flag_column(plan: ReadingPlan, column: int) -> int | None:
    flags, catches = plan.all("flag"), plan.all("catch")
    if len(catches) == 1:
        return plan.one("flag")
    side = -1 if catches[0] - 1 in flags and catches[-1] + 1 not in flags else 1
    return column + side if column + side in flags else None


def without_flags(
    table: InputTable, plan: ReadingPlan, columns: list[int]
) -> tuple[InputTable, Cells]:
    """Return the table with plain numbers in these columns, and FAO's flag for each of them."""
    cells: list[Cells] = list(table.columns)
    flags = np.full((len(table), len(columns)), "", dtype=object)
    for at, column in enumerate(columns):
        flag = _flag_column(plan, column) if plan.roles[column] == "catch" else None
        if flag is not None:
            text, flags[:, at] = table.text(column), table.text(flag)
            cells[column] = np.where((text == "") & np.isin(flags[:, at], ("N", "-")), "0", text)
        elif plan.is_statistical:
            text = table.text(column)
            flags[:, at] = mapped(text, lambda cell: _split_flag(cell)[1])
            cells[column] = mapped(text, lambda cell: _split_flag(cell)[0])
            if "-" in text:
                table.note("A dash was read as zero, as in FAO's tables.")
    return replace(table, columns=tuple(cells)), flags
