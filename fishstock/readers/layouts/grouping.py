"""Which stock each figure of a catch table belongs to, and which part of that stock."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishstock.core.errors import InputError
from fishstock.readers import headings, units
from fishstock.readers.cells import codes, combined
from fishstock.readers.layouts.dimensions import Dimensions, Names
from fishstock.readers.layouts.figures import Figures, Places
from fishstock.readers.layouts.rows import rows_by_name
from fishstock.readers.options import DIMENSIONS
from fishstock.readers.plan import Plan
from fishstock.readers.reader import Entry
from fishstock.readers.table import Table

PLURALS = {"species": "species", "area": "areas", "country": "countries"}
COLUMNS = "columns"


@dataclass(frozen=True)
class Axis:
    """One way in which figures differ: by stock, area, gear, month, or the column they stand in.

    Attributes:
        kind: A role, or `COLUMNS`.
        place: The member of each row; for `COLUMNS`, of each column.
    """

    kind: str
    title: str
    names: list[Names]
    place: Places

    def of(self, figures: Figures) -> Places:
        return self.place[figures.column if self.kind == COLUMNS else figures.row]


def groups(keys: Places) -> Iterator[NDArray[np.intp]]:
    """The places of each distinct key."""
    order = np.argsort(keys, kind="stable")
    return (
        group for group in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(group)
    )


def keys(axes: list[Axis], figures: Figures, *more: Places) -> Places:
    """A number for each figure, the same where these axes are."""
    return combined([*(axis.of(figures) for axis in axes), *more], len(figures.row))


def axes_of(table: Table, plan: Plan, dimensions: Dimensions) -> tuple[list[Axis], list[Axis]]:
    """The axes that tell stocks apart, and those that are summed over."""
    axes = [_stock_axis(table, plan, column) for column in plan.all("stock")]
    if plan.layout in ("stocks-in-columns", "fleets-in-columns"):
        axes.insert(0, _column_axis(table, plan))
    named = [name for name in (*DIMENSIONS, "catch_type") if plan.all(name)]
    axes += [Axis(name, name, *dimensions.members(table, name)) for name in named]
    for column in plan.all("fleet", "month", "day", "date"):
        names, place = codes(table.text(column))
        title = table.headings[column] or f"column {column + 1}"
        axes.append(Axis(plan.roles[column], title, [(name,) for name in names], place))
    by = table.options.by or plan.by
    choices = [*(["species"] if plan.all("stock") else []), *named, "total"]
    if absent := [name for name in table.options.by if name not in choices]:
        raise InputError(
            f"{table.source}: has no column of {PLURALS[absent[0]]} to make stocks by. Choose from "
            f"{', '.join(dict.fromkeys(choices))} for --by, or name the column with --column."
        )
    own = ("stock", *[COLUMNS] * (plan.layout == "stocks-in-columns")) * ("total" not in by)
    apart = [axis for axis in axes if axis.kind in (*own, *by)]
    if plan.is_statistical:
        over = [
            PLURALS[a.kind] for a in axes if a.kind in PLURALS and a.kind not in by and a.names[1:]
        ]
        each = " and ".join(axis.kind for axis in apart)
        table.note(
            (f"There is one stock for each {each}" if each else "All rows form one stock")
            + (f", summed over {' and '.join(over)}" if over else "")
            + "; --by changes that."
        )
    return apart, [axis for axis in axes if not any(axis is each for each in apart)]


def _stock_axis(table: Table, plan: Plan, column: int) -> Axis:
    is_across = plan.layout == "years-in-columns"
    others = [table.columns[each] for each in plan.all("species")]
    names, place = list[Names](), np.zeros(len(table), dtype=np.int64)
    for name, rows in rows_by_name(table, column, merged=not is_across).items():
        name = units.split_unit(name)[0] if is_across else name
        name = "" if is_across and len(name) > 1 and headings.key(name) in headings.CATCH else name
        place[rows] = len(names)
        names.append((name, *(cells[rows[0]] for cells in others if cells[rows[0]])))
    return Axis("stock", table.headings[column], names, place)


def _column_axis(table: Table, plan: Plan) -> Axis:
    columns = plan.all("catch")
    names = [units.split_unit(table.headings[c])[0] or f"column {c + 1}" for c in columns]
    if table.options.layout:  # the user has said that each is one of its own
        pairs = zip(names, columns, strict=True)
        names = [name + f" (column {at + 1})" * (names.count(name) > 1) for name, at in pairs]
    table.problems.extend(
        f"{table.source}: two columns are headed {name!r}. Rename one."
        for name in dict.fromkeys(names)
        if names.count(name) > 1
    )
    place = np.zeros(len(table.headings), dtype=np.int64)
    place[columns] = range(len(columns))
    return Axis(COLUMNS, "the columns", [(name,) for name in names], place)


def named(apart: list[Axis], over: list[Axis], figure: Figures, is_statistical: bool) -> Entry:
    """The stock of this one figure: named by its first axis, and by any other that varies."""
    own = [axis.names[axis.of(figure)[0]] for axis in apart]
    if not own:
        if not is_statistical:
            return Entry()
        shared = [a.names[0][0] for a in over if a.kind in PLURALS and len(a.names) == 1]
        return Entry(f"Total ({'; '.join(shared)})" if shared else "Total", aliases=("Total",))
    rest = "; ".join(n[0] for n, axis in zip(own[1:], apart[1:], strict=True) if axis.names[1:])
    return Entry(f"{own[0][0]} ({rest})" if rest else own[0][0], aliases=own[0])


def told_apart(entries: list[Entry]) -> None:
    """Two species may share a common name; their codes or scientific names then follow it."""
    alike: dict[str, list[Entry]] = {}
    for entry in entries:
        alike.setdefault(entry.name, []).append(entry)
    for group in alike.values():
        for place, entry in enumerate(group if len(group) > 1 else (), 1):
            entry.name += f" [{', '.join(entry.aliases[1:]) or place}]"
