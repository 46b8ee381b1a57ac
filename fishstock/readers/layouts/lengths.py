"""Carry out the plan of a length table, whatever its layout."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats, LengthTable, WeighedFish
from fishstock.readers import headings, units
from fishstock.readers.cells import codes, combined, first_alike, mapped
from fishstock.readers.layouts import assumed_sizes, body_sizes, classes, measures, samples
from fishstock.readers.layouts.dimensions import Dimensions, dimension_columns
from fishstock.readers.layouts.figures import Places
from fishstock.readers.layouts.rows import (
    rows_by_name,
    without,
    without_negative_years,
    without_totals,
    without_unlabelled_total,
)
from fishstock.readers.numbers import NO_VALUE, class_in_heading, is_missing
from fishstock.readers.plan import TIME_ROLES, Plan
from fishstock.readers.reader import Entry, Flaw
from fishstock.readers.table import Table
from fishstock.readers.wording import some

MOST_SAMPLES = 5000
FINEST_TALLY = 150  # a tally with more classes than this is one of raw measurements


@dataclass(frozen=True)
class Fish:
    """An item of each array for every length that the table gives in a sample.

    Attributes:
        labels: The lengths as the file wrote them, in its `column`; `label` is the row there.
        sample: A place in `dates` and `names`.
    """

    row: Places
    length: Floats
    count: Floats
    sample: Places
    dates: list[dt.date | None]
    names: list[str]
    labels: Table
    label: Places
    column: int
    are_ranges: bool


def read(table: Table, plan: Plan) -> list[Entry]:
    table = _chosen_rows(table, plan)
    plan.kept = len(table)
    weight = plan.one("weight")
    grams, unweighed = (None, {}) if weight is None else measures.read_weights(table, plan, weight)
    fish = _fish(table, plan, grams)
    stocks = _stocks(table, plan)
    if table.problems:
        return []
    entries = []
    for name, rows in stocks.items():
        entry = Entry(
            name, flaws=[Flaw("weights", None, unweighed[r]) for r in rows if r in unweighed]
        )
        entry.aliases = tuple(table.columns[column][rows[0]] for column in plan.all("species"))
        own = np.flatnonzero(np.isin(fish.row, rows))
        if grams is not None:
            weighed = own[(grams[fish.row[own]] > 0) & (fish.count[own] == 1)]
            if len(weighed):
                entry.weights = WeighedFish(fish.length[weighed], grams[fish.row[weighed]])
            if (fish.count[own] > 1).any():
                table.note("Only the weights of rows that hold one fish were used.")
        try:
            entry.lengths = _tallied(plan, fish, own)
        except InputError as error:
            if len(stocks) == 1 and entry.weights is None:
                raise
            entry.flaws.append(Flaw("lengths", None, str(error)))
        entries.append(entry)
    assumed_sizes.question(table, plan, entries, fish.length, fish.count)
    return entries


def _chosen_rows(table: Table, plan: Plan) -> Table:
    table = Dimensions(dimension_columns(plan)).filtered(table)
    length, counts = plan.one("length"), plan.all("count")
    is_down = plan.layout in ("lengths", "samples-in-columns")
    labels = plan.all("stock", "fleet", "area", "country", *TIME_ROLES)
    table = without_totals(table, [*[length] * is_down, *labels])
    table = without_negative_years(table, plan.one("year"))
    if is_down and length is not None:
        table = without(
            table, mapped(table.columns[length], NO_VALUE.fullmatch, bool), "without a length"
        )
        table = without_unlabelled_total(table, length, counts)
        unmeasured = mapped(table.columns[length], is_missing, bool)
        if plan.layout != "lengths":
            unmeasured &= ~samples.read_counts(table, counts).any(axis=1)
        if not counts:
            unmeasured |= mapped(table.columns[length], lambda c: c in ("0", "0.0", "0,0"), bool)
        are_counted = bool(counts) and samples.read_counts(table, counts)[unmeasured].any()
        table = without(table, unmeasured, "without a length", are_counted)
    for role in ("stock", "date", "year"):
        if (column := plan.one(role)) is not None:
            blank = mapped(table.columns[column], is_missing, bool)
            is_merged = (
                role == "stock"
                and not blank[:1].any()
                and len(codes(table.columns[column][~blank])[0]) == (~blank).sum()
            )
            if not is_merged and blank.mean() < 0.5:
                table = without(table, blank, f"without a {role}", is_doubtful=True)
    for column in plan.all("fleet", "area", "country"):
        if len(groups := codes(table.columns[column])[0]) > 1:
            plan.summed.append(table.headings[column])
            table.note(f"Pooled over {table.headings[column]}: {some(filter(None, groups), 4)}.")
    return table


def _stocks(table: Table, plan: Plan) -> dict[str, list[int]]:
    by = table.options.by
    columns = [] if "total" in by else plan.all("stock", *(n for n in by if n != "species"))
    if len(columns) < 2:
        return rows_by_name(table, columns[0] if columns else None, merged=True)
    cells = zip(*map(table.text, columns), strict=True)
    names = np.array([f"{first} ({'; '.join(rest)})" for first, *rest in cells], dtype=object)
    return rows_by_name(replace(table, columns=(names,)), 0)


def _fish(table: Table, plan: Plan, grams: Floats | None) -> Fish:
    """Every layout is a block of cells, whose rows and columns give lengths or samples."""
    block = plan.all("length" if plan.layout == "fish-in-columns" else "count")
    counts = np.ones((len(table), 1))
    if block and plan.layout != "fish-in-columns":
        counts = samples.read_counts(table, block)
    elif block:
        counts = np.stack([~mapped(table.text(c), is_missing, bool) for c in block], axis=1) * 1.0
    row, at = (each.ravel() for each in np.indices(counts.shape))
    if plan.layout == "fish-in-columns":
        row, at = np.nonzero(counts)
    if plan.layout == "classes-in-columns":
        cells = [class_in_heading(table.headings[c]) or table.headings[c] for c in block]
        labels, label, column = (
            _as_column(table, plan, block, cells, np.full(len(block), table.rows[0] - 1)),
            at,
            0,
        )
    elif plan.layout == "fish-in-columns":
        stacked = np.stack([table.columns[c] for c in block], axis=1)[row, at]
        labels, label, column = (
            _as_column(table, plan, block, stacked, table.rows[row]),
            np.arange(len(row)),
            0,
        )
    else:
        labels, label, column = table, row, plan.all("length")[0]
    lengths, are_ranges, unit = measures.read_lengths(labels, column, plan)
    if not (unit or table.problems) and body_sizes.are_millimetres(
        table, plan, row, lengths[label], counts[row, at], grams
    ):
        unit, lengths = "mm", np.round(lengths * units.CENTIMETRES["mm"], 10)
    measured = block if labels is not table else [column]
    plan.units |= dict.fromkeys(measured, unit or "cm")
    plan.assumed.update([] if unit else measured)
    if plan.layout in ("lengths", "classes-in-columns"):
        dates, of_row = samples.row_dates(table, plan)
        sample, names = of_row[row], [str(date) for date in dates]
        if plan.layout == "classes-in-columns" and len(dates) < len(table):
            table.note("A stock's rows of one and the same date were pooled into one sample.")
    else:
        dates, names, sample = samples.column_dates(table, plan, block, row, at)
    if plan.layout == "samples-in-columns":
        _refuse_repeats(table, plan, lengths)
    elif len(block) > 1 and plan.layout == "lengths":
        plan.summed.append(some(table.headings[c] for c in block))
        table.note(f"The counts of {plan.summed[-1]} were added up.")
    return Fish(
        row,
        lengths[label],
        counts[row, at],
        sample,
        dates,
        names,
        labels,
        label,
        column,
        are_ranges,
    )


def _as_column(table: Table, plan: Plan, block: list[int], cells: object, rows: Places) -> Table:
    """Lengths that stand in several columns, or in their headings, as a table of one column."""
    found = (units.length_unit(table.headings[column]) for column in (*block, 0))
    unit = next(filter(None, found), None)
    heading = "lower " * plan.has_lower_limits + (f"length ({unit})" if unit else "length")
    return replace(table, headings=(heading,), columns=(np.array(cells, dtype=object),), rows=rows)


def _refuse_repeats(table: Table, plan: Plan, lengths: Floats) -> None:
    labels = [
        codes(table.columns[c])[1] for c in plan.all("stock", "fleet", "area", "country", "year")
    ]
    key = combined([codes(lengths)[1], *labels], len(table))
    first = first_alike(key)
    table.problems.extend(
        f"{table.place(row, plan.all('length')[0])}: repeats row {table.rows[first[row]]}. "
        "Keep one of them."
        for row in np.flatnonzero(first != np.arange(len(table))).tolist()
        if not table.options.sum_repeats
    )


def _tallied(plan: Plan, fish: Fish, own: np.ndarray) -> LengthTable:
    table, lengths = fish.labels, fish.length[own]
    if not len(lengths):
        raise InputError(f"{table.source}: every length of this stock is missing. Add the fish.")
    even = classes.even_classes(lengths)
    is_tally = bool(plan.all("count")) and even is not None and len(even[0]) <= FINEST_TALLY
    is_listed = plan.layout in ("samples-in-columns", "classes-in-columns")
    if (
        is_listed
        or fish.are_ranges
        or is_tally
        or headings.means(table.headings[fish.column], "midpoint")
    ):
        midpoints, place = classes.listed_classes(
            table.take(fish.label[own]), fish.column, lengths, fish.are_ranges
        )
    else:
        midpoints, place = classes.binned(table, lengths)
    held, sample = np.unique(fish.sample[own], return_inverse=True)
    if len(held) > MOST_SAMPLES:
        raise InputError(f"{table.source}: has more than {MOST_SAMPLES} dates. Pool them by month.")
    count = np.zeros((len(midpoints), len(held)))
    np.add.at(count, (place, sample), fish.count[own])
    dates, names = [fish.dates[at] for at in held], [fish.names[at] for at in held]
    return samples.length_table(table, midpoints, dates, count, names)
