"""Group the numbers by stock and fleet, and add them up without counting any twice."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fishstock.core.issue import Fix, Issue
from fishstock.core.stock import Floats
from fishstock.readers.extract import LongTable, Positions, YearTable
from fishstock.readers.extract.dimensions import Dimensions, Spellings
from fishstock.readers.extract.rows import ROUNDING, rows_by_name, summary_rows
from fishstock.readers.locate.selection import ROW
from fishstock.readers.options import DIMENSIONS
from fishstock.readers.parse import codes, combined, first_equal, headings, is_missing, units
from fishstock.readers.plan import ReadingPlan
from fishstock.readers.table import Entry, Flaw, InputTable
from fishstock.readers.wording import fix, open_fix, some, spans

PLURALS = {"species": "species", "area": "areas", "country": "countries"}
COLUMNS = "columns"
WITHIN_YEAR = ("month", "day", "date")
OVERLAP = 1.5  # parts that add up to this many times their total are counted twice
SIGNIFICANT_DIGITS = 15
MOST_ALIKE = 0.25  # of repeated figures; if more equal the earlier one, they are no further catch


@dataclass(frozen=True)
class Grouping:
    """Sorts a table's numbers into groups: by stock, area, gear, month, or by their column.

    Attributes:
        kind: A role, or `COLUMNS`.
        names: The names of each member, of which the first is shown.
        place: The member of each row; for `COLUMNS`, of each column.
        column: The column that holds the names.
    """

    kind: str
    title: str
    names: list[Spellings]
    place: Positions
    column: int = 0

    def of(self, figures: LongTable) -> Positions:
        return self.place[figures.column if self.kind == COLUMNS else figures.row]


def split_by(group_keys: Positions) -> Iterator[NDArray[np.intp]]:
    """Yield the positions of each distinct key."""
    order = np.argsort(group_keys, kind="stable")
    return (
        group
        for group in np.split(order, np.flatnonzero(np.diff(group_keys[order])) + 1)
        if len(group)
    )


def group_keys(axes: list[Grouping], figures: YearTable, *more: Positions) -> Positions:
    """Give each number a key, which is the same for those in the same groups."""
    return combined([*(axis.of(figures) for axis in axes), *more], len(figures.row))


def groupings_of(
    table: InputTable, plan: ReadingPlan, dimensions: Dimensions
) -> tuple[list[Grouping], list[Grouping]]:
    """Return the groupings that tell stocks apart, and those that are summed over."""
    axes = [_stock_axis(table, plan, column) for column in plan.all("stock")]
    if plan.layout in ("stocks-in-columns", "fleets-in-columns"):
        axes.insert(0, _column_axis(table, plan))
    named_entry = [name for name in (*DIMENSIONS, "catch_type") if plan.all(name)]
    axes += [
        Grouping(name, name, *dimensions.members(table, name), dimensions.columns[name][0])
        for name in named_entry
    ]
    for column in plan.all("fleet", "month", "day", "date"):
        names, place = codes(table.text(column))
        title = table.headings[column] or f"column {column + 1}"
        axes.append(Grouping(plan.roles[column], title, [(name,) for name in names], place, column))
    by = table.options.by or plan.by
    choices = [*(["species"] if plan.all("stock") else []), *named_entry, "total"]
    if absent := [name for name in table.options.by if name not in choices]:
        raise table.error(
            f"has no column of {PLURALS[absent[0]]} to make stocks by. Choose from "
            f"{', '.join(dict.fromkeys(choices))} for `by`.",
            open_fix("column", "one of its columns holds them", [f"{absent[0]}=HEADING"]),
        )
    own = ("stock", COLUMNS) if plan.layout == "stocks-in-columns" else ("stock",)
    apart = [axis for axis in axes if axis.kind in by or (axis.kind in own and "total" not in by)]
    if plan.is_statistical:
        over = [
            PLURALS[a.kind] for a in axes if a.kind in PLURALS and a.kind not in by and a.names[1:]
        ]
        each = " and ".join(axis.kind for axis in apart)
        table.note(
            (f"There is one stock for each {each}" if each else "All rows form one stock")
            + (f", summed over {' and '.join(over)}" if over else "")
            + ".",
            open_fix("by"),
        )
    return apart, [axis for axis in axes if not any(axis is each for each in apart)]


def _stock_axis(table: InputTable, plan: ReadingPlan, column: int) -> Grouping:
    is_across = plan.layout == "years-in-columns"
    others = [table.columns[each] for each in plan.all("species")]
    names, place = list[Spellings](), np.zeros(len(table), dtype=np.int64)
    for name, rows in rows_by_name(table, column, merged=not is_across).items():
        name = units.split_unit(name)[0] if is_across else name
        name = "" if is_across and len(name) > 1 and headings.key(name) in headings.CATCH else name
        place[rows] = len(names)
        names.append((name, *(cells[rows[0]] for cells in others if cells[rows[0]])))
    return Grouping("stock", table.headings[column], names, place, column)


def _column_axis(table: InputTable, plan: ReadingPlan) -> Grouping:
    columns = plan.all("catch")
    names = [units.split_unit(table.headings[c])[0] or f"column {c + 1}" for c in columns]
    if table.options.layout:  # the user has said that each is one of its own
        pairs = zip(names, columns, strict=True)
        names = [
            f"{name} (column {at + 1})" if names.count(name) > 1 else name for name, at in pairs
        ]
    for name in dict.fromkeys(names):
        if names.count(name) > 1:
            table.problem(f"two columns are headed {name!r}. Rename one.")
    place = np.zeros(len(table.headings), dtype=np.int64)
    place[columns] = range(len(columns))
    return Grouping(COLUMNS, "the columns", [(name,) for name in names], place)


def named_entry(
    apart: list[Grouping], over: list[Grouping], figure: YearTable, is_statistical: bool
) -> Entry:
    """Name the stock of this one number by its first grouping, and by any other that varies."""
    own = [axis.names[axis.of(figure)[0]] for axis in apart]
    if not own:
        if not is_statistical:
            return Entry()
        shared = [a.names[0][0] for a in over if a.kind in PLURALS and len(a.names) == 1]
        return Entry(f"Total ({'; '.join(shared)})" if shared else "Total", aliases=("Total",))
    rest = "; ".join(n[0] for n, axis in zip(own[1:], apart[1:], strict=True) if axis.names[1:])
    return Entry(f"{own[0][0]} ({rest})" if rest else own[0][0], aliases=own[0])


def make_names_unique(entries: list[Entry]) -> None:
    """Add the code or the scientific name to stocks that share a common name."""
    alike: dict[str, list[Entry]] = {}
    for entry in entries:
        alike.setdefault(entry.name, []).append(entry)
    for group in alike.values():
        for place, entry in enumerate(group if len(group) > 1 else (), 1):
            entry.name += f" [{', '.join(entry.aliases[1:]) or place}]"


def without_double_counts(
    table: InputTable,
    plan: ReadingPlan,
    figures: YearTable,
    apart: list[Grouping],
    over: list[Grouping],
) -> YearTable:
    """Leave out totals that stand beside their parts, and areas that lie within another."""
    for axis in over:
        others = [each for each in (*apart, *over) if each is not axis]
        labels = [names[0] for names in axis.names]
        is_total = np.array(headings.search_labels(labels, partial(headings.is_summary, wide=True)))
        has_totals = axis.kind != COLUMNS and is_total.any() and not is_total.all()
        if has_totals and axis.kind == "fleet":
            has_totals = summary_rows(table, axis.column, plan.all("catch"), wide=True).any()
        if has_totals:
            _refuse_overlap(table, figures, others, axis)
            total = is_total[axis.of(figures)]
            total = total & ~_stand_alone(table, figures, over, axis, total)
            figures = _without_totals(table, figures, apart, axis, total)
        if axis.kind in ("area", "fleet") and (outer := _outer_areas(axis)):
            place, key = axis.of(figures), group_keys(others, figures, figures.year)
            inner = np.zeros(len(place), dtype=bool)
            for area, within in outer.items():
                inner |= np.isin(place, within) & np.isin(
                    key, key[(place == area) & (figures.value > 0)]
                )
            if inner.any():
                names = some(axis.names[at][0] for at in np.unique(place[inner]))
                table.note(f"Left out, as they lie within an area that is counted: {names}.")
                table.leave_out_cells(figures.row[inner], figures.column[inner], "of inner areas")
                figures = figures.take(~inner)
    return figures


def _refuse_overlap(
    table: InputTable, figures: YearTable, others: list[Grouping], axis: Grouping
) -> None:
    """Refuse parts that far exceed their total, as they hold sums of their own."""
    totals = np.flatnonzero(headings.search_labels([n[0] for n in axis.names], headings.is_total))
    is_total, value = np.isin(axis.of(figures), totals), np.nan_to_num(figures.value)
    key = group_keys(others, figures, figures.year)
    total, parts = np.bincount(key, value * is_total), np.bincount(key, value * ~is_total)
    if total.any() and (times := np.median(parts[total > 0] / total[total > 0])) > OVERLAP:
        name = axis.names[totals[0]][0]
        only = f"only {name!r} is wanted"
        raise table.error(
            f"the rows add up to {times:.1f} times {name!r}, so some are sums of others. Keep "
            "those that you need.",
            Fix(only, {axis.kind: name})
            if axis.kind in PLURALS
            else table.where(only, axis.column, name),
        )


def _stand_alone(
    table: InputTable, figures: YearTable, over: list[Grouping], axis: Grouping, total: np.ndarray
) -> np.ndarray:
    """Find the fleets that are no totals, but have rows only for "All" areas or the like."""
    alone = np.zeros(len(figures.row), dtype=bool)
    for other in (each for each in over if each.kind == "fleet" and each is not axis):
        place = other.of(figures)
        for at in np.setdiff1d(place[total], place[~total]).tolist():
            name, own = other.names[at][0], figures.value[place == at]
            is_small = np.nansum(own) < np.nansum(figures.value[~total]) / 2
            if is_small and not (is_missing(name) or headings.is_summary(name, wide=True)):
                alone |= place == at
                table.doubt(
                    f"{name!r} has only rows that {axis.title!r} calls a total, and was added to "
                    "the rest.",
                    table.where("it is their sum", other.column, name, "!="),
                )
    return alone


def _without_totals(
    table: InputTable, figures: YearTable, apart: list[Grouping], axis: Grouping, total: np.ndarray
) -> YearTable:
    """Leave out the totals, except for a stock and year that has nothing else."""
    key = group_keys(apart, figures, figures.year)
    value = np.nan_to_num(figures.value)
    has_parts = np.bincount(key, ~total & ~np.isnan(figures.value))[key] > 0
    if not (dropped := total & has_parts).any():
        return figures
    table.note(f"Rows of totals were left out: {spans(table.rows[figures.row[dropped]])}.")
    table.leave_out_cells(figures.row[dropped], figures.column[dropped], "of totals")
    short = dropped & (value > (1 + ROUNDING) * np.bincount(key, value * ~total)[key] + 1)
    if short.any():
        table.doubt(
            f"the parts under {axis.title!r} add up to less than their total in "
            f"{spans(figures.year[short])}. The parts were used.",
            table.where(
                "the total is right", axis.column, table.text(axis.column)[figures.row[short][0]]
            ),
        )
    return figures.take(~dropped)


def _outer_areas(axis: Grouping) -> dict[int, list[int]]:
    """Return for an area such as 27.4 those within it, such as 27.4.a."""
    coded = {
        name: at
        for at, names in enumerate(axis.names)
        for name in names
        if re.fullmatch(r"\d\d(?:[._]\w+)*", name)
    }
    outer: dict[int, list[int]] = {}
    for code, at in coded.items():
        for mark in re.finditer(r"[._]", code):
            if coded.get(code[: mark.start()], at) != at:
                outer.setdefault(coded[code[: mark.start()]], []).append(at)
    return outer


def with_repeats_marked(
    table: InputTable, plan: ReadingPlan, figures: YearTable, axes: list[Grouping]
) -> YearTable:
    """Mark as a flaw each catch that nothing in the table tells from an earlier one."""
    key = group_keys(axes, figures, codes(figures.time)[1])
    known = np.flatnonzero(~np.isnan(figures.value + figures.time))
    earlier = known[first_equal(key[known])]
    again = earlier != known
    if not again.any() or plan.is_sparse:
        return figures
    later, first = figures.value[known[again]], figures.value[earlier[again]]
    is_caught = (later > 0) | (later == 0).all()
    are_copies = (later == first)[is_caught].mean() > MOST_ALIKE if is_caught.any() else False
    if table.options.sum_repeats or plan.has_records:
        if are_copies and not table.options.sum_repeats:
            table.doubt(
                f"rows {spans(table.rows[figures.row[known[again]]])} repeat earlier landings, and "
                "were added. Delete any that are copies.",
                fix("none is a copy", sum_repeats=True),
            )
        table.note("The rows of a year that stands more than once were added up.")
        table.record.summed.append("repeated rows")
        return figures
    flaw, value = figures.flaw.copy(), figures.value.copy()
    if are_copies:
        remedy = "Keep one catch for each year, as many are the same."
        way_out = open_fix("where", "only some rows are wanted", [f"{ROW}=5-40"])
    else:
        remedy = "Keep one catch for each year, or add a column that names the stocks."
        way_out = fix("the rows are parts of one catch", sum_repeats=True)
    for at, other in zip(known[again].tolist(), earlier[again].tolist(), strict=True):
        text = (
            f"the year {int(figures.time[at])} is repeated from row "
            f"{table.rows[figures.row[other]]}. {remedy}"
        )
        flaw[at] = Issue("problem", text, table.at(figures.row[at], figures.column[at]), [way_out])
        value[[at, other]] = np.nan
    return replace(figures, flaw=flaw, value=value)


def flaws_of(figures: YearTable, series: str) -> list[Flaw]:
    flawed = np.flatnonzero(figures.flaw.astype(bool))
    years = figures.year[flawed].tolist()
    return [Flaw(series, y or None, m) for y, m in zip(years, figures.flaw[flawed], strict=True)]


def by_year(figures: YearTable, is_exact: bool = False) -> dict[int, float]:
    """Return the sum of each year from the first to the last, and NaN for a year with no value."""
    figures = figures.take(figures.year > 0)
    if not len(year := figures.year):
        return {}
    at, known = year - year.min(), ~np.isnan(figures.value)
    total: Floats = np.bincount(at, np.where(known, figures.value, 0)).astype(float)
    count = np.bincount(at, known)
    if not is_exact or count.max() > 1:
        total = _rounded(total)
    values = np.where(count > 0, total, np.nan).tolist()
    return dict(zip(range(year.min(), year.max() + 1), values, strict=True))


def _rounded(values: Floats) -> Floats:
    """Remove the rounding error that makes 1.1 × 1000 into 1100.0000000000002."""
    digits = np.ceil(np.log10(np.abs(values), where=values != 0, out=np.zeros(len(values))))
    scale = 10.0 ** np.clip(SIGNIFICANT_DIGITS - digits, 0, 22)
    return np.round(values * scale) / scale
