"""What the wide and the long length table have in common."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats, LengthTable
from fishstock.readers import headings
from fishstock.readers.dates import is_date
from fishstock.readers.layouts import classes, common
from fishstock.readers.table import Table
from fishstock.readers.wording import quoted, some

Dates = Sequence[dt.date | None]


def length_column(table: Table) -> int | None:
    """By its heading; or the first, if dates or ranges such as 10-14 show what it is."""
    column = table.find(*headings.LENGTH)
    if column is not None or (table.has(*headings.YEAR) and not common.year_columns(table)):
        return column
    near = [place for place, key in enumerate(table.keys) if "length" in key]
    if near and len(table.headings) > 1 and table.headings[near[0]].count(" ") < 5:
        return near[0]
    cells = [cell for cell in table.columns[0][:5] if cell]
    others = [name for name in table.headings[1:] if name and not common.is_summary(name)]
    if cells and others and all(map(classes.is_length, cells)) and all(map(is_date, others)):
        ranges = all(map(classes.RANGE.fullmatch, cells))
        return 0 if ranges or not all(map(classes.is_length, others)) else None
    return None


def has_lengths(table: Table) -> bool:
    column = length_column(table)
    if column is None:
        return False
    cells = [cell for cell in table.columns[column][:20] if cell]
    return not cells or 3 * sum(map(classes.is_length, cells)) >= len(cells)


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
        raise InputError(f"{table.source}: all fish are in one class. Give a smaller --bin-width.")
    if empty := [label for label, has_fish in zip(labels, filled, strict=True) if not has_fish]:
        table.note(f"Empty samples were left out: {some(empty)}.")
    order = sorted(np.flatnonzero(filled).tolist(), key=lambda at: dates[at] or dt.date.max)
    midpoints = classes.with_given_midpoints(table, midpoints)
    return LengthTable(midpoints, tuple(dates[at] for at in order), count[:, order])


def without_unlabelled_total(table: Table, column: int, values: Sequence[int]) -> Table:
    """Drop an unlabelled last row that holds the sums of the others."""
    if len(table) > 2 and not table.columns[column][-1] and values:
        counts = np.nan_to_num(table.number_block(values)[0])
        if np.allclose(counts[:-1].sum(axis=0), counts[-1]):
            table.note(f"Rows of totals were left out: {table.rows[-1]}.")
            return table.take(np.arange(len(table) - 1))
    return table


def listed_classes(
    table: Table, column: int, labels: Floats, are_ranges: bool
) -> tuple[Floats, np.ndarray]:
    """Listed classes, regrouped by their midpoints if the user gives a width."""
    if table.options.bin_width and classes.even_classes(labels) is None:
        return classes.binned(table, labels)
    midpoints, place = classes.labelled(table, column, labels, are_ranges)
    if table.options.bin_width is None:
        return midpoints, place
    width = midpoints[1] - midpoints[0]
    share = table.options.bin_width / width
    if share < 0.99 or abs(share - round(share)) > 0.01:
        raise InputError(
            f"{table.source}: classes of {width:g} cm cannot be split. Give a multiple of "
            f"{width:g} as --bin-width."
        )
    wider, group = (
        classes.binned(table, midpoints)
        if round(share) > 1
        else (midpoints, np.arange(len(midpoints)))
    )
    return wider, group[place]


def not_a_date(place: str, cell: str) -> str:
    return f"{place}: {quoted(cell)} is not a date like the others. Write it as 2015-10-31."
