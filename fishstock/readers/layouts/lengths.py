"""Length tables: a column for each sample, or a row for each class or fish."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from fishstock.errors import InputError
from fishstock.readers import headings, units
from fishstock.readers.dates import is_date, month_number, read_dates
from fishstock.readers.layouts import classes, common
from fishstock.readers.reader import Entry, Flaw, Reader
from fishstock.readers.table import Table
from fishstock.readers.wording import counted, quoted, refuse, some
from fishstock.stock import Floats, LengthTable, WeighedFish

Dates = Sequence[dt.date | None]
MOST_SAMPLES = 5000
FINEST_TALLY = 150  # a tally with more classes than this is one of raw measurements


def _length_column(table: Table) -> int | None:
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


def _has_lengths(table: Table) -> bool:
    column = _length_column(table)
    if column is None:
        return False
    cells = [cell for cell in table.columns[column][:20] if cell]
    return not cells or 3 * sum(map(classes.is_length, cells)) >= len(cells)


def _is_long(table: Table) -> bool:
    if not _has_lengths(table) or any(map(is_date, table.headings)):
        return False
    if table.has(*headings.YEAR) and table.has(*headings.CATCH):  # catches, with a mean length
        return table.has(*headings.COUNT[:-1]) or table.keys[_length_column(table) or 0] == "length"
    column = _length_column(table)
    numeric = [i for i, name in enumerate(table.headings) if name and table.is_numeric(i)]
    cells = table.columns[column or 0].tolist()
    return (
        table.has(
            *headings.DATE, *headings.YEAR, *headings.MONTH, *headings.COUNT, *headings.WEIGHT
        )
        or not set(numeric) - {column}
        or 4 * len(set(cells)) < 3 * len(cells)
    )


def _counts(table: Table, columns: Sequence[int]) -> Floats:
    values, unread = table.number_block(columns)
    table.problems.extend(unread.values())
    table.problems.extend(
        f"{table.place(row, columns[at])}: a count cannot be negative. Correct it."
        for row, at in np.argwhere(values < 0).tolist()
    )
    return np.nan_to_num(values)


def _length_table(
    table: Table, midpoints: Floats, dates: Dates, count: Floats, labels: Sequence[str]
) -> LengthTable:
    """Samples in order of date, without the empty ones."""
    filled = count.any(axis=0)
    if not filled.any():
        raise InputError(f"{table.source}: every count is zero or empty. Add the fish.")
    if len(midpoints) < 2:
        raise InputError(f"{table.source}: all fish are in one class. Give a smaller --bin-width.")
    if empty := [label for label, has_fish in zip(labels, filled, strict=True) if not has_fish]:
        table.note(f"Empty samples were left out: {some(empty)}.")
    order = sorted(np.flatnonzero(filled).tolist(), key=lambda at: dates[at] or dt.date.max)
    midpoints = classes.with_given_midpoints(table, midpoints)
    return LengthTable(midpoints, tuple(dates[at] for at in order), count[:, order])


def _without_blank_lengths(table: Table, column: int, values: Sequence[int]) -> Table:
    """Drop an unlabelled last row that holds the sums of the others."""
    if len(table) > 2 and not table.columns[column][-1] and values:
        counts = np.nan_to_num(table.number_block(values)[0])
        if np.allclose(counts[:-1].sum(axis=0), counts[-1]):
            table.note(f"Rows of totals were left out: {table.rows[-1]}.")
            return table.take(np.arange(len(table) - 1))
    return table


def _read_wide(table: Table) -> list[Entry]:
    column = _length_column(table)
    assert column is not None
    table = common.without_totals(table, {column, 0})
    others = [
        place
        for place, name in enumerate(table.headings)
        if name and place != column and table.keys[place] not in headings.LENGTH
    ]
    others = [place for place in others if not common.is_summary(table.headings[place])] or others
    samples = [place for place in others if is_date(table.headings[place])]
    undated = [place for place in others if place not in samples and table.is_numeric(place)]
    if samples:
        table.problems.extend(
            f"{table.source}: the heading {quoted(table.headings[place])} is not a date, as those "
            "of the other samples are. Write it as 2015-10-31, or delete the column."
            for place in undated
            if place > min(samples) and table.keys[place] not in headings.COUNT
        )
    else:
        samples = undated
        table.note("The samples have no dates. To estimate growth, head each like 2015-10-31.")
    if not samples:
        raise InputError(f"{table.source}: has no column of counts beside the lengths. Add one.")
    table.use_only([column, *samples, table.find(*headings.UPPER)])
    table = _without_blank_lengths(table, column, samples)
    labels = [table.headings[place] for place in samples]
    date_of = read_dates(table, labels)
    dates = [date_of[label] for label in labels]
    if any(dates):
        table.problems.extend(
            _not_a_date(table.source, name) for name in labels if not date_of[name]
        )
    if repeated := {str(date) for date in dates if date and dates.count(date) > 1}:
        table.note(f"Doubtful: more than one sample is dated {some(sorted(repeated))}.")
    lengths, are_ranges = classes.read_lengths(table, column)
    counts = _counts(table, samples)
    first_rows: dict[float, int] = {}
    for row, length in enumerate(lengths.tolist()):
        if (first := first_rows.setdefault(length, row)) != row:
            table.problems.append(
                f"{table.place(row, column)}: this class is in row {table.rows[first]} too. Keep one."
            )
    refuse(table.problems)
    midpoints, place = _classes(table, column, lengths, are_ranges)
    count = np.zeros((len(midpoints), len(samples)))
    np.add.at(count, place, counts)
    return [Entry(lengths=_length_table(table, midpoints, dates, count, labels))]


def _classes(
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


def _not_a_date(place: str, cell: str) -> str:
    return f"{place}: {quoted(cell)} is not a date, or not in the others' order. Write it as 2015-10-31."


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
        _not_a_date(table.place(row, columns[0]), cell)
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
    column, name = _length_column(table), table.find(*headings.NAME)
    assert column is not None
    tally, weight = table.find(*headings.COUNT), table.find(*headings.WEIGHT)
    if (
        tally is not None
        and table.keys[tally] in ("no", "n", "number")
        and _numbers_rows(table, tally)
    ):
        tally = None
    table = common.without_totals(table, {column, 0})
    if (
        tally is None
        and (unmeasured := ~np.isin(table.text(column), ("", "NA"))).any()
        and not unmeasured.all()
    ):
        table.note(f"{counted(int((~unmeasured).sum()), 'row')} without a length left out.")
        table = table.take(unmeasured)
    table = _without_blank_lengths(table, column, [] if tally is None else [tally])
    dates, date_columns = _row_dates(table)
    table.use_only([column, name, tally, weight, *date_columns, table.find(*headings.UPPER)])
    lengths, are_ranges = classes.read_lengths(table, column, default_unit)
    counts = np.ones(len(table)) if tally is None else _counts(table, [tally])[:, 0]
    grams, unweighed = (None, {}) if weight is None else _grams(table, weight)
    groups = common.rows_by_name(table, name)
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
                midpoints, place = _classes(table, column, lengths[rows], are_ranges)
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


def _numbers_rows(table: Table, column: int) -> bool:
    """Whether a column "No" runs 1, 2, 3 and so counts the rows, not the fish."""
    start = table.text(column)[:10].tolist()
    return len(start) > 3 and start == [str(number + 1) for number in range(len(start))]


def _tallied(
    table: Table, midpoints: Floats, place: np.ndarray, dates: Dates, counts: Floats
) -> LengthTable:
    samples = {date: at for at, date in enumerate(dict.fromkeys(dates))}
    if len(samples) > MOST_SAMPLES:
        raise InputError(f"{table.source}: has more than {MOST_SAMPLES} dates. Pool them by month.")
    count = np.zeros((len(midpoints), len(samples)))
    np.add.at(count, (place, [samples[date] for date in dates]), counts)
    return _length_table(table, midpoints, list(samples), count, [str(date) for date in samples])


LBB = Reader(
    "length table for LBB",
    lambda table: all(map(table.has, ("year", "length", "catchno"))),
    lambda table: _read_long(table, "mm"),
    "lengths",
)
LONG = Reader("long length table", _is_long, _read_long, "lengths")
WIDE = Reader(
    "wide length table",
    lambda table: _has_lengths(table) and not table.has(*headings.YEAR),
    _read_wide,
    "lengths",
)
