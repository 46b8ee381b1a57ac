"""Sum the rows of a statistical table into stocks, and say what went into each sum."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishstock.core.errors import InputError
from fishstock.core.notes import Doubt
from fishstock.core.stock import Floats
from fishstock.readers.layouts.dimensions import Dimensions, Names
from fishstock.readers.options import DIMENSIONS
from fishstock.readers.reader import Entry, Flaw
from fishstock.readers.table import Table
from fishstock.readers.wording import counted, some, spans

DEFAULT_BY = ("species", "area")
PLURALS = {"species": "species", "area": "areas", "country": "countries"}
Members = dict[str, tuple[list[Names], NDArray[np.int64]]]


@dataclass(frozen=True)
class Figures:
    """Every catch figure of a table, each with its row and year. Missing ones are NaN."""

    row: NDArray[np.int64]
    year: NDArray[np.int64]
    tonnes: Floats
    estimated: NDArray[np.bool_]
    flaws: dict[int, list[Flaw]]  # by row


def summed(
    table: Table, dimensions: Dimensions, figures: Figures, sparse: bool = False
) -> list[Entry]:
    """One entry for each stock. In a `sparse` table, a part without a row caught nothing."""
    members = {
        name: dimensions.members(table, name) for name in DIMENSIONS if name in dimensions.columns
    }
    if absent := [name for name in table.options.by if name not in (*members, "total")]:
        raise InputError(
            f"{table.source}: has no column of {PLURALS[absent[0]]} to make stocks by. Choose from "
            f"{', '.join([*members, 'total'])} for --by."
        )
    by = [
        name for name in DIMENSIONS if name in members and name in (table.options.by or DEFAULT_BY)
    ]
    over = [PLURALS[name] for name in members if name not in by and len(members[name][0]) > 1]
    table.note(
        (f"There is one stock for each {' and '.join(by)}" if by else "All rows form one stock")
        + (f", summed over {' and '.join(over)}" if over else "")
        + "; --by changes that."
    )
    stock, part = _combined(table, members, by), _combined(table, members, list(members))
    entries = []
    for chosen in _groups(stock[figures.row]):
        rows = np.unique(figures.row[chosen])
        entry = _named(members, by, int(rows[0]))
        entry.flaws = [
            flaw for row in rows.tolist() if row in figures.flaws for flaw in figures.flaws[row]
        ]
        for name, (names, place) in members.items():
            if len(held := np.unique(place[rows])) > 1:
                listed = some(sorted(names[at][0] for at in held), 8)
                entry.notes.append(
                    f"The catch is the sum of {len(held)} {PLURALS[name]}: {listed}."
                )
        _add_up(entry, figures, chosen, part[figures.row[chosen]], sparse)
        entries.append(entry)
    return _told_apart(entries)


def _combined(table: Table, members: Members, dimensions: list[str]) -> NDArray[np.int64]:
    """A number for each row, the same where these dimensions are."""
    key = np.zeros(len(table), dtype=np.int64)
    for name in dimensions:
        names, place = members[name]
        key = key * len(names) + place
    return key


def _groups(keys: NDArray[np.int64]) -> Iterator[NDArray[np.intp]]:
    order = np.argsort(keys, kind="stable")
    return (
        group for group in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(group)
    )


def _named(members: Members, by: list[str], row: int) -> Entry:
    """Named by its first dimension, and by any other that differs between stocks."""
    own = {name: names[place[row]] for name, (names, place) in members.items()}
    varying = [name for name in members if len(members[name][0]) > 1]
    if not by:
        shared = [own[name][0] for name in members if name not in varying]
        return Entry(f"Total ({'; '.join(shared)})" if shared else "Total", aliases=("Total",))
    rest = "; ".join(own[name][0] for name in by[1:] if name in varying)
    first = own[by[0]]
    return Entry(f"{first[0]} ({rest})" if rest else first[0], aliases=first)


def _told_apart(entries: list[Entry]) -> list[Entry]:
    """Two species may share a common name; their codes or scientific names then follow it."""
    alike: dict[str, list[Entry]] = {}
    for entry in entries:
        alike.setdefault(entry.name, []).append(entry)
    for group in alike.values():
        for entry in group if len(group) > 1 else ():
            entry.name += f" [{', '.join(entry.aliases[1:]) or group.index(entry) + 1}]"
    return sorted(entries, key=lambda entry: entry.name.casefold())


def _add_up(
    entry: Entry, figures: Figures, chosen: NDArray[np.intp], part: NDArray[np.int64], sparse: bool
) -> None:
    year, tonnes = figures.year[chosen], figures.tonnes[chosen]
    first, known = int(year.min()), ~np.isnan(tonnes)
    at, years = year - first, np.arange(first, year.max() + 1)
    total = np.round(np.bincount(at, np.where(known, tonnes, 0)), 9)
    reported = np.bincount(at, known) > 0
    values = np.where(reported, total, np.nan).tolist()
    entry.series["catch"] = dict(zip(years.tolist(), values, strict=True))
    lacking = np.bincount(at, ~known) > 0
    if not sparse:
        for rows in _groups(part):
            present = np.zeros(len(years), dtype=bool)
            present[at[rows]] = True
            inside = slice(at[rows].min(), at[rows].max())
            lacking[inside] |= ~present[inside]
    if (partial := lacking & reported).any():
        entry.notes.append(
            Doubt(
                f"a part of the sum is missing in {counted(int(partial.sum()), 'year')} "
                f"({spans(years[partial])}), so the catch of those years may be too low."
            )
        )
    if (estimated := figures.estimated[chosen] & known).any():
        entry.notes.append(
            f"The catch is wholly or partly an estimate in {spans(year[estimated])}."
        )
