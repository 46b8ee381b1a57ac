"""The length table of FiSAT and TropFishR: a column for each sample."""

import numpy as np

from fishstock.core.errors import InputError
from fishstock.readers import headings
from fishstock.readers.dates import is_date, read_dates
from fishstock.readers.layouts import classes, common
from fishstock.readers.layouts.samples import (
    has_lengths,
    length_column,
    length_table,
    listed_classes,
    not_a_date,
    read_counts,
    without_unlabelled_total,
)
from fishstock.readers.reader import Entry, Reader
from fishstock.readers.table import Table
from fishstock.readers.wording import quoted, refuse, some


def _read_wide(table: Table) -> list[Entry]:
    column = length_column(table)
    assert column is not None
    table = common.without_totals(table, [column])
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
    table = without_unlabelled_total(table, column, samples)
    labels = [table.headings[place] for place in samples]
    date_of = read_dates(table, labels)
    dates = [date_of[label] for label in labels]
    if any(dates):
        table.problems.extend(
            not_a_date(table.source, name) for name in labels if not date_of[name]
        )
    if repeated := {str(date) for date in dates if date and dates.count(date) > 1}:
        table.doubt(f"more than one sample is dated {some(sorted(repeated))}.")
    lengths, are_ranges = classes.read_lengths(table, column)
    counts = read_counts(table, samples)
    first_rows: dict[float, int] = {}
    for row, length in enumerate(lengths.tolist()):
        if (first := first_rows.setdefault(length, row)) != row:
            table.problems.append(
                f"{table.place(row, column)}: repeats row {table.rows[first]}. Keep one of them."
            )
    refuse(table.problems)
    midpoints, place = listed_classes(table, column, lengths, are_ranges)
    count = np.zeros((len(midpoints), len(samples)))
    np.add.at(count, place, counts)
    return [Entry(lengths=length_table(table, midpoints, dates, count, labels))]


WIDE = Reader(
    "wide length table",
    lambda table: has_lengths(table) and not table.has(*headings.YEAR),
    _read_wide,
    "lengths",
)
