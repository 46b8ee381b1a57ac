"""Hand a file's table to the reader that recognises it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from fishstock.core.errors import FishstockError, InputError
from fishstock.extension.registry import Origin, Registry
from fishstock.readers.files import Files, Members
from fishstock.readers.finding import candidates, is_data, table_at
from fishstock.readers.grids import Grid, frame_grid, grids_of
from fishstock.readers.options import FILTERS, ReadingOptions
from fishstock.readers.reader import Entry, Kind, Reader
from fishstock.readers.table import Table
from fishstock.readers.wording import quoted, refuse, some

if TYPE_CHECKING:
    import pandas as pd

BUILT_IN = "fishstock"
EXPECTED = {
    "catch": "A catch table has the headings year and catch, and stock if there are several; or "
    "year and a column for each stock; or is a download from FAO or Sea Around Us.",
    "lengths": "A length table has the heading length and a column for each sample, or the "
    "headings date, length and frequency.",
    "index": "A table of indices has the heading year, and a column for each index.",
    "stocks": "A stocks table has the heading stock, and others such as resilience, r_low and "
    "r_high; or is a CMSY ID file.",
}
WHERE = {
    "catch": "Give it as the input, or as `catch` in a study file.",
    "lengths": "Give it as the input, or as a stock's `lengths` in a study file.",
    "index": "Give the catch table as the input, and this file with --index.",
    "stocks": "Give the catch table as the input, and this file with --stocks.",
}


@dataclass
class Shelf:
    """Reads the tables of one study, and gathers what there is to say about them."""

    registry: Registry
    files: Files = field(default_factory=Files)
    notes: list[str] = field(default_factory=list)

    @cached_property
    def readers(self) -> list[tuple[Reader, Origin]]:
        """A plugin's readers go first: the built-in ones are broad, and would take its files."""
        found = self.registry.collect("register_readers", Reader)
        return sorted(found, key=lambda pair: pair[1].package == BUILT_IN)

    def read(
        self, source: Path | pd.DataFrame, options: ReadingOptions, *kinds: Kind
    ) -> tuple[Kind, list[Entry]]:
        """The stocks of a table that is of one of these kinds."""
        members: Members = {}
        if isinstance(source, Path):
            name, content, members = self.files.open(source)
            grids: Iterable[Grid] = grids_of(name, content, options)
        else:
            grids = [frame_grid(f"the {'stocks ' * (kinds == ('stocks',))}DataFrame", source)]
        grid, top, reader, origin, others = self._choose(grids, options, kinds)
        companion, screen = cache(partial(_companion, members, options)), None
        if reader.screen:
            start = next(table for row, table in candidates(grid, options) if row == top)
            screen = reader.screen(replace(start, companion=companion))
        table = replace(table_at(grid, top, options, screen), companion=companion)
        if others:
            table.note(
                f"Other sheets with such a table were not read: {some(others)}. See --sheet."
            )
        if not len(table):
            raise InputError(f"{table.source}: has headings but no data. Add the rows.")
        filtering = [name for name in (*FILTERS, "by") if getattr(options, name)]
        if filtering == ["by"] and options.by == ("total",) and reader.name.startswith("wide"):
            filtering = []
        if filtering and reader.kind == "catch" and not reader.filters:
            raise InputError(
                f"{table.source}: `{filtering[0]}` applies to tables of countries, areas and "
                f"species, and this is a {reader.name}. Choose its stocks with --stock."
            )
        entries = _entries(reader, origin, table)
        self.notes += [f"{table.source}: {reader.name}; {grid.form}.", *table.notes]
        return reader.kind, entries

    def _recognise(
        self, grid: Grid, options: ReadingOptions, wider_than: int = 0
    ) -> Iterator[tuple[int, Reader, Origin]]:
        for top, table in candidates(grid, options, wider_than):
            for reader, origin in self.readers:
                try:
                    if reader.recognises(table):
                        yield top, reader, origin
                except Exception as error:
                    note = f"The {origin} failed in its reader {reader.name!r}: {error!r}."
                    self.notes += [note] * (note not in self.notes)

    def _choose(
        self, grids: Iterable[Grid], options: ReadingOptions, kinds: tuple[Kind, ...]
    ) -> tuple[Grid, int, Reader, Origin, list[str]]:
        seen, fitting, unfitting = [], [], []
        for grid in grids:
            seen.append(grid)
            found: Iterator[tuple[int, Reader, Origin]] = (
                f
                for f in self._recognise(grid, options)
                if f[1].kind != "index" or "index" in kinds
            )
            first = next(found, None)
            if first:
                # A title of two cells can pass for headings. The true ones are then wider.
                wider = self._recognise(grid, options, sum(map(bool, grid.start[first[0]])))
                later = next((f for f in wider if f[1].kind != "index"), None)
                if later and not is_data(grid.start[later[0]]):
                    first, found = later, wider
            if first and first[1].kind not in kinds:
                unfitting.append((grid, first[1]))
                first = next((f for f in found if f[0] == first[0] and f[1].kind in kinds), None)
            if first:
                fitting.append((grid, *first))
                if grid.sheet is None:
                    break
        if fitting:
            best = min(fitting, key=lambda choice: kinds.index(choice[2].kind))
            return (*best, [repr(grid.sheet) for grid, *_ in fitting if grid is not best[0]])
        if unfitting:
            grid, reader = unfitting[0]
            raise InputError(
                f"{grid.source}: is a {reader.name}, but a table of {kinds[0]} is needed here. "
                f"{WHERE[reader.kind]}"
            )
        raise InputError(_unrecognised(seen, kinds))


def _unrecognised(grids: list[Grid], kinds: tuple[Kind, ...]) -> str:
    grid = next((grid for grid in grids if any(map(any, grid.start))), None)
    if grid is None:
        return f"{grids[0].source if grids else 'The workbook'}: is empty. Add the table."
    if grid.source.upper().startswith("CL_FI_"):
        return (
            f"{grid.source}: is a code list of FAO's bulk download. Give the folder or zip file "
            "that holds it and Capture_Quantity.csv."
        )
    rows = [[cell for cell in row if cell] for row in grid.start]
    widest = max(map(len, rows))
    top = next(place for place, row in enumerate(rows) if row and 2 * len(row) > widest)
    start = f"{grid.source}: the layout is not recognised. Row {top + 1} has "
    return "\n".join(
        [f"{start}{some(map(quoted, rows[top]), 8)}.", *map(EXPECTED.__getitem__, kinds)]
    )


def _entries(reader: Reader, origin: Origin, table: Table) -> list[Entry]:
    try:
        entries = [replace(entry, source=table.source) for entry in reader.read(table)]
    except FishstockError as error:
        entries = []
        table.problems.append(str(error))
    except Exception as error:
        if origin.package == BUILT_IN:
            raise
        raise InputError(
            f"{table.source}: the {origin} failed to read it as a {reader.name}: {error!r}. "
            "Report this to the plugin's authors."
        ) from None
    if table.problems:
        refuse([*table.problems, *(flaw.message for entry in entries for flaw in entry.flaws)])
    if not entries:
        raise InputError("\n".join([f"{table.source}: holds no stock with data.", *table.notes]))
    return entries


def _companion(members: Members, options: ReadingOptions, part: str) -> Table | None:
    for name, content in members.items():
        if part.casefold() in name.casefold():
            for grid in grids_of(name, content(), options):
                for top, _ in candidates(grid, options):
                    return table_at(grid, top, options)
    return None
