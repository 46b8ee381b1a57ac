"""The numbers of a catch table, each with its row, its column and its year."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats
from fishstock.readers import units
from fishstock.readers.cells import Cells, mapped
from fishstock.readers.dates import read_dates
from fishstock.readers.numbers import is_missing, to_time, to_year
from fishstock.readers.plan import Plan
from fishstock.readers.table import Table
from fishstock.readers.vocabulary import WORDS
from fishstock.readers.wording import counted, quoted

MISSING_FLAGS = frozenset(("...", "…", "..", ".", "L", "M", "O", "Q"))
ESTIMATE_FLAGS = frozenset("EIF")
ZERO_CELLS = frozenset(("-", "–", "0 0", "0 -", "N", "<0.5"))  # none, or under half a tonne
_FLAGGED = re.compile(r"([A-Z]) ?([-\d].*)|(.*\d) ?([A-Z]|\.\.\.|…)")
Places = NDArray[np.int64]


@dataclass(frozen=True)
class Figures:
    """One item of each array for every figure.

    Attributes:
        time: The year, with a fraction where the table gives one. NaN if it is unreadable.
        value: NaN where it is missing or unreadable.
        flaw: What is wrong with it, or None.
    """

    row: Places
    column: Places
    time: Floats
    value: Floats
    estimated: NDArray[np.bool_]
    flaw: Cells

    def take(self, chosen: NDArray[np.bool_] | NDArray[np.intp] | slice) -> "Figures":
        return Figures(*(array[chosen] for array in self.arrays()))

    def arrays(self) -> tuple[NDArray[Any], ...]:
        return self.row, self.column, self.time, self.value, self.estimated, self.flaw

    @cached_property
    def year(self) -> Places:
        """0 where there is none."""
        return np.where(np.isnan(self.time), 0, self.time).astype(np.int64)


def figures_of(table: Table, plan: Plan, columns: list[int]) -> Figures:
    """The figures of these columns, row by row. One with neither year nor value is left out."""
    shape = len(table), len(columns)
    time, flaw = np.empty(shape), np.full(shape, None, dtype=object)
    cells, flags = _without_flags(table, plan, columns)
    values, unread = cells.number_block(columns)
    missing = mapped(flags.ravel(), lambda flag: flag.upper() in MISSING_FLAGS, bool)
    if missing.any():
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
            flaw[row, at] = (
                f"{table.place(row, when)}: {cell} is not a {plan.roles[when]}. Write it {form}, "
                "or delete the row."
            )
    figures = Figures(
        row=np.repeat(np.arange(len(table)), len(columns)),
        column=np.tile(columns, len(table)),
        time=time.ravel(),
        value=np.where(missing, np.nan, values.ravel()),
        estimated=mapped(flags.ravel(), lambda flag: flag.upper() in ESTIMATE_FLAGS, bool),
        flaw=flaw.ravel(),
    )
    return figures.take(~np.isnan(figures.time) | ~np.isnan(figures.value))


def _year_of_heading(table: Table, column: int) -> int:
    heading = table.headings[column]
    found = re.search(r"(?<!\d)\d{4}(?!\d)", heading)
    year = to_year(units.split_unit(heading)[0]) or (found and to_year(found[0]))
    if not year:
        raise InputError(
            f"{table.source}: the heading {quoted(heading)} of column {column + 1} is not a year. "
            "Write it with four digits."
        )
    return year


def _time_column(plan: Plan, column: int) -> int:
    """Of several, the one that is named alike, as obsI and timeI are; else the one beside it."""
    found = plan.all("year") or plan.all("date")

    def ending(at: int) -> str:
        return re.sub("^(?:obs|time)", "", plan.headings[at].lower())

    alike = [at for at in found if ending(at) == ending(column)]
    alike = alike or [at for at in found if ending(at) and ending(column).startswith(ending(at))]
    if found[0] > min(plan.all("catch", "cpue", "biomass", "effort")):
        return (alike or [at for at in found if at > column] or found[-1:])[0]
    return (alike or [at for at in found if at < column][-1:] or found)[0]


def _times(table: Table, plan: Plan, column: int) -> Floats:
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
    """The number and the flag of a cell that may hold both, as older FishStatJ writes them."""
    if cell in ZERO_CELLS:
        return "0", ""
    match = _FLAGGED.fullmatch(cell)
    return (match[2] or match[3], match[1] or match[4]) if match else (cell, "")


def _flag_column(plan: Plan, column: int) -> int | None:
    flags, catches = plan.all("flag"), plan.all("catch")
    if len(catches) == 1:
        return plan.one("flag")
    side = -1 if catches[0] - 1 in flags and catches[-1] + 1 not in flags else 1
    return column + side if column + side in flags else None


def _without_flags(table: Table, plan: Plan, columns: list[int]) -> tuple[Table, Cells]:
    """The table with plain numbers in these columns, and FAO's flag for each of them."""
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
