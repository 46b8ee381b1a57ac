"""Length tables with a row for each class of a sample, or for each fish."""

import datetime as dt

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats, LengthTable, WeighedFish
from fishstock.readers import headings, units
from fishstock.readers.dates import is_date, month_number, read_dates
from fishstock.readers.layouts import classes, common
from fishstock.readers.layouts.samples import (
    Dates,
    has_lengths,
    length_column,
    length_table,
    listed_classes,
    not_a_date,
    read_counts,
    without_unlabelled_total,
)
from fishstock.readers.numbers import is_missing
from fishstock.readers.reader import Entry, Flaw, Reader
from fishstock.readers.table import Table, mapped
from fishstock.readers.wording import refuse, spans

_BESIDE_LENGTHS = (*headings.DATE, *headings.MONTH, *headings.COUNT, *headings.WEIGHT)
MOST_SAMPLES = 5000
FINEST_TALLY = 150  # a tally with more classes than this is one of raw measurements


def _is_long(table: Table) -> bool:
    if not has_lengths(table) or any(map(is_date, table.headings)):
        return False
    if table.has(*headings.YEAR) and table.has(*headings.CATCH):  # catches, with a mean length
        return table.keys[length_column(table) or 0] in ("length", *headings.MIDPOINT)
    column = length_column(table)
    if table.has(*headings.YEAR) and not table.has(*_BESIDE_LENGTHS):  # stocks such as "FL"
        return len(table.keys[column or 0]) > 4
    numeric = [i for i, name in enumerate(table.headings) if name and table.is_numeric(i)]
    cells = table.columns[column or 0].tolist()
    return (
        table.has(*_BESIDE_LENGTHS)
        or not set(numeric) - {column}
        or 4 * len(set(cells)) < 3 * len(cells)
    )


def _row_dates(table: Table) -> tuple[list[dt.date | None], list[int | None]]:
    """Each row's date, from one column or from year, month and day; and the columns used."""
    parts = [table.find(*names) for names in (headings.YEAR, headings.MONTH, headings.DAY)]
    used = [table.find(*headings.DATE)]
    if used[0] is None:
        used = parts if parts[0] is not None and parts[1] is not None else parts[:2]
    columns = [column for column in used if column is not None]
    if not columns:
        return [None] * len(table), []
    cells = ["-".join(row) for row in zip(*map(table.text, columns), strict=True)]
    if (
        parts[0] is None
        and used[0] is None
        and all(c.isdecimal() or month_number(c) for c in set(cells))
    ):
        table.note("The months have no year, so all fish form one sample. Add a column `year`.")
        return [None] * len(table), []
    date_of = read_dates(table, cells)
    table.problems.extend(
        not_a_date(table.place(row, columns[0]), cell)
        for row, cell in enumerate(cells)
        if date_of[cell] is None
    )
    return [date_of[cell] for cell in cells], list(used)


def _grams(table: Table, column: int) -> tuple[Floats, dict[int, str]]:
    values, unread = table.numbers(column)
    stated = units.mass_unit(table.options.weight_unit or table.headings[column])
    how = f"are in {units.mass_name(stated)}" if stated else "have no unit, and were taken as g"
    table.note(f"Weights {how}; --weight-unit changes that.")
    for row in np.flatnonzero(values <= 0).tolist():
        unread[row] = (
            f"{table.place(row, column)}: a weight must be above 0. Leave it empty if unknown."
        )
    return values * round((stated or 1e-6) * 1e6, 8), unread


def _read_long(table: Table, default_unit: str = "cm") -> list[Entry]:
    column, name = length_column(table), table.find(*headings.NAME)
    assert column is not None
    tally, weight = table.find(*headings.COUNT), table.find(*headings.WEIGHT)
    if (
        tally is not None
        and table.keys[tally] in ("no", "n", "number")
        and common.numbers_rows(table, tally)
    ):
        tally = None
    table = common.without_totals(table, [column, name, table.find(*headings.DATE, *headings.YEAR)])
    unmeasured = mapped(table.columns[column], is_missing, bool)
    if tally is None and unmeasured.any() and not unmeasured.all():
        table.note(f"Rows without a length were left out: {spans(table.rows[unmeasured])}.")
        table = table.take(~unmeasured)
    table = without_unlabelled_total(table, column, [] if tally is None else [tally])
    dates, date_columns = _row_dates(table)
    table.use_only([column, name, tally, weight, *date_columns, table.find(*headings.UPPER)])
    lengths, are_ranges = classes.read_lengths(table, column, default_unit)
    counts = np.ones(len(table)) if tally is None else read_counts(table, [tally])[:, 0]
    grams, unweighed = (None, {}) if weight is None else _grams(table, weight)
    groups = common.rows_by_name(table, name, merged=True)
    refuse(table.problems)
    entries = []
    for stock, rows in groups.items():
        entry = Entry(
            stock, flaws=[Flaw("weights", None, unweighed[r]) for r in rows if r in unweighed]
        )
        if grams is not None:
            weighed = [row for row in rows if grams[row] > 0 and counts[row] == 1]
            entry.weights = WeighedFish(lengths[weighed], grams[weighed]) if weighed else None
            if (counts[rows] > 1).any():
                table.note("Only the weights of rows that hold one fish were used.")
        try:
            even = classes.even_classes(lengths[rows])
            is_tally = tally is not None and even is not None and len(even[0]) <= FINEST_TALLY
            if are_ranges or is_tally or table.keys[column] in headings.MIDPOINT:
                midpoints, place = listed_classes(table, column, lengths[rows], are_ranges)
            else:
                midpoints, place = classes.binned(table, lengths[rows])
            entry.lengths = _tallied(
                table, midpoints, place, [dates[r] for r in rows], counts[rows]
            )
        except InputError as error:
            if len(groups) == 1 and entry.weights is None:
                raise
            entry.flaws.append(Flaw("lengths", None, str(error)))
        entries.append(entry)
    return entries


def _tallied(
    table: Table, midpoints: Floats, place: np.ndarray, dates: Dates, counts: Floats
) -> LengthTable:
    samples = {date: at for at, date in enumerate(dict.fromkeys(dates))}
    if len(samples) > MOST_SAMPLES:
        raise InputError(f"{table.source}: has more than {MOST_SAMPLES} dates. Pool them by month.")
    count = np.zeros((len(midpoints), len(samples)))
    np.add.at(count.ravel(), place * len(samples) + [samples[date] for date in dates], counts)
    return length_table(table, midpoints, list(samples), count, [str(date) for date in samples])


LBB = Reader(
    "length table for LBB",
    lambda table: all(map(table.has, ("year", "length", "catchno"))),
    lambda table: _read_long(table, "mm"),
    "lengths",
)
LONG = Reader("long length table", _is_long, _read_long, "lengths")
