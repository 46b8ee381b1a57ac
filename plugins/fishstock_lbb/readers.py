"""Read LBB's data file and its ID file.

The host already reads the data file's names, years, numbers and units. The reader here calls it,
and adds what only LBB needs. Its entry point's name must sort before `layouts`, whose broad readers
would otherwise take both files.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fishstock import Floats, InputError, Reader, Registry, hookimpl

if TYPE_CHECKING:
    import numpy as np

    from fishstock.readers import Entry, Table

LENGTHS = {
    "Linf.user": "linf",
    "Lc.user": "lc",
    "Lcut.user": "l_cut",
    "Lstart.user": "l_start",
    "Lm50": "lm50",
}
NUMBERS = LENGTHS | {
    "MK.user": "m_k",
    "Pile": "pile",
    "StartYear": "first_year",
    "EndYear": "last_year",
}
SWITCHES = {"mm.user": "mm", "GausSel": "gill_net", "MergeLF": "merge_years"}
LISTS = {"Years.user": "years", "Gears.user": "gears"}
TRUE = ("true", "t", "yes", "1", "vrai", "wahr", "verdadero")
FALSE = ("false", "f", "no", "0", "faux", "falsch", "falso")
UNEVENNESS = 0.1  # of a width, that rounded lengths may be off their class
NOT_GIVEN = ("", "na", "n/a", "#n/a", "nan", "null", "-")


def _read_with_host(table: Table) -> list[Entry]:
    readers = (reader for reader, _ in Registry().collect("register_readers", Reader))
    for reader in readers:
        if reader not in READERS and reader.kind == "lengths" and reader.recognises(table):
            return reader.read(table)
    raise InputError(
        f"{table.source}: no reader of length tables is installed. Install fishstock again."
    )


def _column_numbers(table: Table, column: int) -> tuple[Floats, Floats]:
    """Return each row's fish and length, or NaN. The host has already reported any fault."""
    quiet, length = replace(table, notes=[], problems=[]), table.find("length")
    assert length is not None
    return quiet.numbers(column)[0], quiet.numbers(length)[0]


def _with_lbb_table(entry: Entry, rows: Table, fish: Floats, label: Floats) -> Entry:
    """Return the entry with an `LbbLengthTable`, if its classes are the lengths of its rows."""
    import numpy as np

    from fishstock_lbb.model.samples import LbbLengthTable

    table, year, gear = entry.lengths, rows.find("year"), rows.find("gear")
    assert table is not None and year is not None
    first, last = label.min(), label.max()
    place = (label - first) / ((last - first) or 1) * (len(table.midpoint) - 1)
    scale = np.ptp(table.midpoint) / ((last - first) or 1)  # cm for a unit of the file
    is_unit = np.isclose(np.log10(scale), np.round(np.log10(scale)), atol=1e-6)
    years = [date and date.year for date in table.date]
    if (
        not is_unit
        or np.abs(place - place.round()).max() > UNEVENNESS
        or len(set(years)) < len(years)
    ):
        return entry  # the host regrouped them, so its midpoints are the classes' own
    row_year = replace(rows, notes=[], problems=[]).numbers(year)[0]
    in_sample = row_year[:, None] == np.array(years, dtype=float)

    def tally(chosen: np.ndarray) -> Floats:
        row, sample = np.nonzero(in_sample & (chosen & np.isfinite(fish))[:, None])
        cell, shape = (place.round().astype(int)[row], sample), table.count.shape
        count, present = np.zeros(shape), np.zeros(shape, dtype=bool)
        np.add.at(count, cell, fish[row])
        present[cell] = True
        return np.where(present, count, np.nan)

    named = np.full(len(rows), "") if gear is None else rows.text(gear)
    by_gear = {str(name): tally(named == name) for name in dict.fromkeys(named) if name}
    relabelled = rows.options.labels or rows.options.midpoints or rows.options.bin_width
    lower = np.round(table.midpoint - (table.width / 2 if relabelled else 0), 10)
    listed = tally(np.ones(len(rows), dtype=bool))
    if not np.allclose(np.nan_to_num(listed), table.count):
        return entry
    return replace(entry, lengths=LbbLengthTable(table, lower, listed, by_gear))


def _read_data(table: Table) -> list[Entry]:
    import numpy as np

    entries, name, count = _read_with_host(table), table.find("stock"), table.find("catchno")
    assert count is not None
    fish, label = _column_numbers(table, count)
    names = np.full(len(table), "") if name is None else table.text(name)
    for at, entry in enumerate(entries):
        own = np.isfinite(label) & ((names == entry.name) | (len(entries) == 1))
        if entry.lengths is not None and own.any():
            entries[at] = _with_lbb_table(entry, table.take(own), fish[own], label[own])
        if entries[at] is not entry and not (table.options.labels or table.options.midpoints):
            table.note("LBB takes each length as the lower limit of its class, as its authors do.")
        elif entries[at] is entry:
            entry.notes.append(
                "LBB is given these classes, not the rows of the file as they stand."
            )
    return entries


def _setting_cells(table: Table, row: int) -> Iterator[tuple[str, int, Any]]:
    """Yield the settings that a row of the ID file gives, each with its column."""
    for heading, key in (NUMBERS | SWITCHES | LISTS).items():
        column = table.find(heading)
        if column is None or (text := table.text(column)[row]).lower() in NOT_GIVEN:
            continue
        if heading in LISTS:
            yield key, column, [part.strip() for part in text.replace(";", ",").split(",")]
        elif heading in NUMBERS:
            values, unread = table.take(table.rows == table.rows[row]).numbers(column)
            table.problems.extend(unread.values())
            if not unread:
                yield key, column, int(values[0]) if values[0] % 1 == 0 else float(values[0])
        elif text.lower() in (*TRUE, *FALSE):
            yield key, column, text.lower() in TRUE
        else:
            table.problems.append(
                f"{table.place(row, column)}: {text!r} is neither TRUE nor FALSE. Correct it."
            )


def _settings(table: Table, row: int) -> dict[str, Any]:
    from pydantic import ValidationError

    from fishstock_lbb.settings import LbbSettings

    cells = list(_setting_cells(table, row))
    found = {key: value for key, _, value in cells}
    if found.pop("mm", False):
        found |= {key: found[key] / 10 for key in LENGTHS.values() if key in found}
    try:
        LbbSettings(**found)
    except ValidationError as error:
        faults = {fault["loc"][0]: fault["msg"] for fault in error.errors()}
        table.problems.extend(
            f"{table.place(row, column)}: {table.text(column)[row]!r} cannot be used. "
            f"{faults[key]}; write NA if it is unknown."
            for key, column, _ in cells
            if key in faults
        )
    return found | {"priors_from": "lengths"}


def _read_id(table: Table) -> list[Entry]:
    from fishstock.readers import Entry

    name = table.find("stock")
    assert name is not None
    table.use_only([name, *map(table.find, NUMBERS | SWITCHES | LISTS)])
    entries, names = [], table.text(name)
    for row, stock in enumerate(names):
        if not stock or stock in names[:row]:
            why = f"the stock {stock!r} is listed twice" if stock else "the stock has no name"
            table.problems.append(f"{table.place(row, name)}: {why}. Give each row its own name.")
        entries.append(Entry(stock, given={"method": {"lbb": _settings(table, row)}}))
    return entries


READERS = [
    Reader(
        "length table for LBB",
        lambda table: all(map(table.has, ("year", "length", "catchno"))),
        _read_data,
        "lengths",
    ),
    Reader(
        "stocks table for LBB",
        lambda table: table.has("stock") and table.has("Linf.user", "GausSel", "MergeLF"),
        _read_id,
        "stocks",
    ),
]


@hookimpl
def register_readers() -> list[Reader]:
    return READERS
