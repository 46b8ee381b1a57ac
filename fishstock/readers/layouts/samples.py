"""The samples of a length table: their dates, counts and classes."""

import datetime as dt
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats, LengthTable
from fishstock.readers.cells import codes
from fishstock.readers.dates import is_month, labelled_years, month_number, read_dates
from fishstock.readers.layouts import classes
from fishstock.readers.layouts.figures import Places
from fishstock.readers.numbers import NO_VALUE, is_missing
from fishstock.readers.plan import Plan
from fishstock.readers.table import Table
from fishstock.readers.wording import quoted, some

Dates = list[dt.date | None]


def _dates_of(table: Table, labels: list[str]) -> dict[str, dt.date | None]:
    written = labelled_years(labels) or labels
    found = read_dates(table, written)
    return {label: found[text] for label, text in zip(labels, written, strict=True)}


@lru_cache(maxsize=4096)
def _joined(parts: tuple[str, ...]) -> str:
    """The year, month and day, as far as they are known."""
    known = takewhile(lambda cell: not (is_missing(cell) or NO_VALUE.fullmatch(cell)), parts[1:])
    return "-".join(cell.removesuffix(".0") for cell in (parts[0], *known))


def row_dates(table: Table, plan: Plan) -> tuple[Dates, Places]:
    """The distinct dates, from one column or from year, month and day; and each row's."""
    year, month, day = map(plan.one, ("year", "month", "day"))
    parts = (
        [plan.one("date")]
        if plan.all("date")
        else [year, month, day if plan.all("month") else None]
    )
    columns = [column for column in parts if column is not None]
    undated: tuple[Dates, Places] = [None], np.zeros(len(table), dtype=np.int64)
    if not columns:
        return undated
    texts = (table.text(column).tolist() for column in columns)
    joined = list(map(_joined, zip(*texts, strict=True)))
    cells, place = codes(np.array(joined, dtype=object))
    if columns == [month] and all(
        cell.isdecimal() or (month_number(cell) and cell.isalpha()) for cell in cells
    ):
        table.note("The months have no year, so all fish form one sample. Add a column `year`.")
        return undated
    date_of = _dates_of(table, cells)
    table.problems.extend(
        _not_a_date(table.place(row, columns[0]), cell)
        for row, cell in enumerate(joined)
        if date_of[cell] is None
    )
    dates, sample = codes(np.array([date_of[cell] for cell in cells], dtype=object))
    return dates, sample[place]


def column_dates(
    table: Table, plan: Plan, columns: list[int], row: Places, at: Places
) -> tuple[Dates, list[str], Places]:
    """The date and the name of each sample that is a column, and the sample of each cell."""
    names = [table.headings[column] or f"column {column + 1}" for column in columns]
    sample, year = at, plan.one("year")
    if year is not None and all(map(is_month, names)):
        years, place = codes(table.text(year))
        sample = place[row] * len(names) + at
        names = [f"{month} {each}" for each in years for month in names]
    date_of = _dates_of(table, names)
    dates = [date_of[name] for name in names]
    if not all(dates):
        table.note(
            f"{'Some' if any(dates) else 'The'} samples have no dates. To estimate growth, "
            "head each like 2015-10-31."
        )
    if any(dates):
        table.problems.extend(
            _not_a_date(table.source, name)
            for name in names
            if not date_of[name] and name in table.headings
        )
    if repeated := {str(date) for date in dates if date and dates.count(date) > 1}:
        table.doubt(f"more than one sample is dated {some(sorted(repeated))}.")
    return dates, names, sample


def read_counts(table: Table, columns: Sequence[int]) -> Floats:
    values, unread = table.number_block(columns)
    table.problems.extend(unread.values())
    table.problems.extend(
        f"{table.place(row, columns[at])}: a count cannot be negative. Correct it."
        for row, at in np.argwhere(values < 0).tolist()
    )
    marked = {table.columns[columns[at]][row] for row, at in np.argwhere(np.isnan(values)).tolist()}
    if marked := marked - {""}:
        table.note(f"Counts given as {some(map(repr, sorted(marked)))} were taken as zero.")
    return np.nan_to_num(values)


def length_table(
    table: Table, midpoints: Floats, dates: Dates, count: Floats, labels: Sequence[str]
) -> LengthTable:
    """Samples in order of date, without the empty ones."""
    filled = np.count_nonzero(count, axis=0)
    if not filled.any():
        raise InputError(f"{table.source}: every count is zero or empty. Add the fish.")
    if len(midpoints) < 2:
        raise InputError(
            f"{table.source}: all fish are in one class. Add more, or give a smaller --bin-width."
        )
    if empty := [label for label, has_fish in zip(labels, filled, strict=True) if not has_fish]:
        table.note(f"Empty samples were left out: {some(empty)}.")
    order = sorted(np.flatnonzero(filled).tolist(), key=lambda at: dates[at] or dt.date.max)
    midpoints = classes.with_given_midpoints(table, midpoints)
    return LengthTable(midpoints, tuple(dates[at] for at in order), count[:, order])


def _not_a_date(place: str, cell: str) -> str:
    return f"{place}: {quoted(cell)} is not a date. Write it as 2015-10-31, or see --date-order."
