"""Extract the length samples and the weighed fish of each stock."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.far_values import far_lengths
from fishstock.core.issue import Issue, Place, ReadingError, as_issue, issues_of
from fishstock.core.stock import Floats, LengthTable, WeighedFish
from fishstock.readers.extract import FishTable, LongTable, Positions, cross_sums, melt
from fishstock.readers.extract.classes import (
    binned,
    even_classes,
    listed_classes,
    with_given_midpoints,
)
from fishstock.readers.extract.dimensions import Dimensions, dimension_columns
from fishstock.readers.extract.rows import chosen_rows, rows_by_name
from fishstock.readers.extract.sizes import are_millimetres, read_lengths, read_weights
from fishstock.readers.locate.selection import row_fix
from fishstock.readers.parse import (
    NO_VALUE,
    class_in_heading,
    codes,
    combined,
    first_equal,
    headings,
    is_missing,
    mapped,
    units,
)
from fishstock.readers.parse.dates import is_month, labelled_years, month_number, read_dates
from fishstock.readers.plan import ReadingPlan
from fishstock.readers.table import Entry, Flaw, InputTable
from fishstock.readers.wording import missing_fix, open_fix, paragraph, quoted, some, spans

MOST_SAMPLES = 5000
FINEST_TALLY = 150  # a tally with more classes than this is one of raw measurements
Dates = list[dt.date | None]


class Samples(NamedTuple):
    """Holds the date and the name of each sample, and the lengths as the file wrote them.

    Attributes:
        labels: A table with those lengths in its `column`.
        label: For each item of the `FishTable`, its row in `labels`.
    """

    dates: Dates
    names: list[str]
    labels: InputTable
    column: int
    label: Positions
    are_ranges: bool


class ExtractedLengths(NamedTuple):
    """Holds the rows of a length table that were used, its stocks, and the fish of each."""

    table: InputTable
    entries: list[Entry]
    fish: list[FishTable]


def extract_lengths(table: InputTable, plan: ReadingPlan) -> ExtractedLengths:
    """Carry out the plan of a length table."""
    table = chosen_rows(table, plan, Dimensions(dimension_columns(plan)))
    for column in plan.all("fleet", "area", "country"):
        if len(groups := codes(table.columns[column])[0]) > 1:
            table.record.summed.append(table.headings[column])
            table.note(f"Pooled over {table.headings[column]}: {some(filter(None, groups), 4)}.")
    weight = plan.one("weight")
    grams, unweighed = (None, {}) if weight is None else read_weights(table, weight)
    fish, samples = _fish(table, plan, grams)
    stocks = _stocks(table, plan)
    if table.problems:
        return ExtractedLengths(table, [], [])
    entries, their_fish = [], []
    for name, rows in stocks.items():
        entry = Entry(
            name, flaws=[Flaw("weights", None, unweighed[r]) for r in rows if r in unweighed]
        )
        entry.aliases = tuple(table.columns[column][rows[0]] for column in plan.all("species"))
        own = np.flatnonzero(np.isin(fish.row, rows))
        if grams is not None:
            weighed = own[(grams[fish.row[own]] > 0) & (fish.value[own] == 1)]
            if len(weighed):
                entry.weights = WeighedFish(fish.length[weighed], grams[fish.row[weighed]])
            if (fish.value[own] > 1).any():
                table.note("Only the weights of rows that hold one fish were used.")
        said = len(table.notes)
        try:
            entry.lengths = _tallied(
                plan, fish.take(own), samples._replace(label=samples.label[own]), entry.notes
            )
        except InputError as error:
            if len(stocks) == 1 and entry.weights is None:
                raise ReadingError(*(i.changed(stocks=[name]) for i in issues_of(error))) from None
            entry.flaws.append(Flaw("lengths", None, paragraph(issues_of(error))))
        for at, note in enumerate(table.notes[said:], start=said):
            if len(stocks) > 1 and as_issue(note).level == "doubt":
                table.notes[at] = as_issue(note).changed(stocks=[name])
        entries.append(entry)
        their_fish.append(fish.take(own))
    return ExtractedLengths(table, entries, their_fish)


def _stocks(table: InputTable, plan: ReadingPlan) -> dict[str, list[int]]:
    by = table.options.by
    columns = [] if "total" in by else plan.all("stock", *(n for n in by if n != "species"))
    if len(columns) < 2:
        return rows_by_name(table, columns[0] if columns else None, merged=True)
    cells = zip(*map(table.text, columns), strict=True)
    names = np.array([f"{first} ({'; '.join(rest)})" for first, *rest in cells], dtype=object)
    return rows_by_name(replace(table, columns=(names,)), 0)


def _fish(table: InputTable, plan: ReadingPlan, grams: Floats | None) -> tuple[FishTable, Samples]:
    """Melt the block of cells that holds the counts, or the lengths of single fish."""
    is_loose = plan.layout == "fish-in-columns"
    block = plan.all("length" if is_loose else "count")
    if is_loose:
        counts = np.stack([~mapped(table.text(c), is_missing, bool) for c in block], axis=1) * 1.0
    else:
        counts = read_counts(table, block) if block else np.ones((len(table), 1))
    cells = LongTable(*melt(block or plan.all("length")[:1], counts))
    cells = cells.take(cells.value > 0) if is_loose else cells
    row, at = cells.row, np.searchsorted(block, cells.column)
    labels, label, column = table, row, plan.one("length") or 0
    if plan.layout == "classes-in-columns":
        classes = [class_in_heading(table.headings[c]) or table.headings[c] for c in block]
        rows = np.full(len(block), table.rows[0] - 1)
        labels, label, column = _as_column(table, block, classes, rows), at, 0
    elif is_loose:
        stacked = np.stack([table.columns[c] for c in block], axis=1)[row, at]
        labels = _as_column(table, block, stacked, table.rows[row])
        label, column = np.arange(len(row)), 0
    lengths, are_ranges, unit = read_lengths(labels, column, plan)
    if not (unit or table.problems) and are_millimetres(
        table, plan, row, lengths[label], cells.value, grams
    ):
        unit, lengths = "mm", np.round(lengths * units.CENTIMETRES["mm"], 10)
    measured = block if labels is not table else [column]
    table.record.units.update(dict.fromkeys(measured, unit or "cm"))
    table.record.assumed.update([] if unit else measured)
    if plan.layout in ("lengths", "classes-in-columns"):
        dates, of_row = row_dates(table, plan)
        sample, names = of_row[row], [str(date) for date in dates]
        if plan.layout == "classes-in-columns" and len(dates) < len(table):
            table.note("A stock's rows of one and the same date were pooled into one sample.")
    else:
        dates, names, sample = column_dates(table, plan, block, row, at)
    if plan.layout == "samples-in-columns" and not table.options.sum_repeats:
        _refuse_repeats(table, plan, lengths)
    elif len(block) > 1 and plan.layout == "lengths":
        table.record.summed.append(some(table.headings[c] for c in block))
        table.note(f"The counts of {table.record.summed[-1]} were added up.")
    fish = FishTable(row, cells.column, cells.value, lengths[label], sample)
    return fish, Samples(dates, names, labels, column, label, are_ranges)


def _as_column(table: InputTable, block: list[int], cells: object, rows: Positions) -> InputTable:
    """Make a table of one column from lengths that stand in several, or in their headings."""
    found = (units.length_unit(table.headings[column]) for column in (*block, 0))
    unit = next(filter(None, found), None)
    heading = f"length ({unit})" if unit else "length"
    return replace(table, headings=(heading,), columns=(np.array(cells, dtype=object),), rows=rows)


def _refuse_repeats(table: InputTable, plan: ReadingPlan, lengths: Floats) -> None:
    labels = plan.all("stock", "fleet", "area", "country", "year")
    parts = [codes(each)[1] for each in (lengths, *(table.columns[c] for c in labels))]
    first = first_equal(combined(parts, len(table)))
    for row in np.flatnonzero(first != np.arange(len(table))).tolist():
        place = table.at(row, plan.all("length")[0])
        table.problem(f"repeats row {table.rows[first[row]]}. Keep one of them.", at=place)


def _tallied(plan: ReadingPlan, fish: FishTable, samples: Samples, notes: list[str]) -> LengthTable:
    """Count one stock's fish by class and sample. A far length adds a doubt to its `notes`."""
    table, lengths = samples.labels.take(samples.label), fish.length
    if not len(lengths):
        raise table.error("every length of this stock is missing. Add the fish.")
    if not np.ptp(lengths) and not samples.are_ranges:
        raise table.error("all fish have the same length. Add more.")
    is_far = far_lengths(lengths, fish.value)
    if is_far.any():
        cells = table.columns[samples.column][is_far]
        text = (
            f"the length {some(dict.fromkeys(cells))} in row {spans(table.rows[is_far])} is far "
            f"above all others, which end at {lengths[~is_far].max():g} cm. Correct it."
        )
        fixes = [row_fix(table, np.flatnonzero(is_far))]
        notes.append(Issue("doubt", text, table.source, fixes, subject="far length"))
    even = even_classes(lengths[~is_far]) if even_classes(lengths) else None
    if (
        plan.layout in ("samples-in-columns", "classes-in-columns")
        or samples.are_ranges
        or (plan.all("count") and even is not None and len(even[0]) <= FINEST_TALLY)
        or headings.means(table.headings[samples.column], "midpoint")
    ):
        named_by = "range" if samples.are_ranges else "lower" if plan.has_lower_limits else None
        midpoints, place = listed_classes(table, samples.column, lengths, named_by, is_far)
    else:
        midpoints, place = binned(table, lengths, lengths[~is_far])
    held, sample = np.unique(fish.sample, return_inverse=True)
    if len(held) > MOST_SAMPLES:
        raise table.error(f"has more than {MOST_SAMPLES} dates. Pool them by month.")
    count = cross_sums(place, sample, fish.value, len(midpoints))
    dates, names = [samples.dates[at] for at in held], [samples.names[at] for at in held]
    return length_table(table, midpoints, dates, count, names)


def _dates_of(table: InputTable, labels: list[str]) -> dict[str, dt.date | None]:
    written = labelled_years(labels) or labels
    found = read_dates(table, written)
    return {label: found[text] for label, text in zip(labels, written, strict=True)}


@lru_cache(maxsize=4096)
def _joined(parts: tuple[str, ...]) -> str:
    """Return the year, month and day, as far as they are known."""
    known = takewhile(lambda cell: not (is_missing(cell) or NO_VALUE.fullmatch(cell)), parts[1:])
    return "-".join(cell.removesuffix(".0") for cell in (parts[0], *known))


def row_dates(table: InputTable, plan: ReadingPlan) -> tuple[Dates, Positions]:
    """Return the distinct dates, from one column or from year, month and day; and each row's."""
    year, month, day = map(plan.one, ("year", "month", "day"))
    parts = (
        [plan.one("date")]
        if plan.all("date")
        else [year, month, day if plan.all("month") else None]
    )
    columns = [column for column in parts if column is not None]
    undated: tuple[Dates, Positions] = [None], np.zeros(len(table), dtype=np.int64)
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
        _not_a_date(table.at(row, columns[0]), cell)
        for row, cell in enumerate(joined)
        if date_of[cell] is None
    )
    dates, sample = codes(np.array([date_of[cell] for cell in cells], dtype=object))
    return dates, sample[place]


def column_dates(
    table: InputTable, plan: ReadingPlan, columns: list[int], row: Positions, at: Positions
) -> tuple[Dates, list[str], Positions]:
    """Return the date and the name of each sample that is a column, and the sample of each cell."""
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
            _not_a_date(Place(table.source), name)
            for name in names
            if not date_of[name] and name in table.headings
        )
    if repeated := {str(date) for date in dates if date and dates.count(date) > 1}:
        table.doubt(f"more than one sample is dated {some(sorted(repeated))}.")
    return dates, names, sample


def read_counts(table: InputTable, columns: Sequence[int]) -> Floats:
    values, unread = table.number_block(columns)
    table.problems.extend(unread.values())
    for row, at in np.argwhere(values < 0).tolist():
        marker = missing_fix(values[row, at])
        table.problem(
            "a count cannot be negative. Correct it.", marker, at=table.at(row, columns[at])
        )
    marked = {table.columns[columns[at]][row] for row, at in np.argwhere(np.isnan(values)).tolist()}
    if marked := marked - {""}:
        tell = table.doubt if "#N/A" in marked else table.note  # the result of a failed formula
        tell(f"Counts given as {some(map(repr, sorted(marked)))} were taken as zero.")
    return np.nan_to_num(values)


def length_table(
    table: InputTable, midpoints: Floats, dates: Dates, count: Floats, labels: Sequence[str]
) -> LengthTable:
    """Return samples in order of date, without the empty ones."""
    filled = np.count_nonzero(count, axis=0)
    if not filled.any():
        raise table.error("every count is zero or empty. Add the fish.")
    if len(midpoints) < 2:
        raise table.error(
            "all fish are in one class. Add more.",
            open_fix("bin_width", "the classes are too wide"),
        )
    if empty := [label for label, has_fish in zip(labels, filled, strict=True) if not has_fish]:
        table.note(f"Empty samples were left out: {some(empty)}.")
    order = sorted(np.flatnonzero(filled).tolist(), key=lambda at: dates[at] or dt.date.max)
    midpoints = with_given_midpoints(table, midpoints)
    return LengthTable(midpoints, tuple(dates[at] for at in order), count[:, order])


def _not_a_date(place: Place, cell: str) -> Issue:
    text = f"{quoted(cell)} is not a date. Write it as 2015-10-31."
    return Issue("problem", text, place, [open_fix("date_order", "its parts are in another order")])
