"""Open a file, choose its table and its reader, and take it through the steps."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from fishstock.core.errors import FishstockError, InputError
from fishstock.core.issue import Issue, ReadingError, issues_of
from fishstock.extension.registry import Origin, Registry
from fishstock.readers.check import doubt_error_cells
from fishstock.readers.check.account import TableAccount, account_of
from fishstock.readers.choose_table import BUILT_IN, TableChooser
from fishstock.readers.files import FileOpener, Members
from fishstock.readers.files.decoding import GUESSED
from fishstock.readers.files.grids import Grid, frame_grid, grids_of
from fishstock.readers.locate import MOST_TITLE_ROWS, first_rows, heading_candidates
from fishstock.readers.locate.body import table_at
from fishstock.readers.locate.selection import (
    ask_which_table,
    can_be_joined,
    headed,
    is_by_number,
    named_columns,
    one_table_fix,
    rows_kept,
    where_heading,
)
from fishstock.readers.options import FILTERS, ReadingOptions
from fishstock.readers.plan import Kind
from fishstock.readers.table import Entry, InputTable, Reader
from fishstock.readers.wording import fix, open_fix, refuse, some

if TYPE_CHECKING:
    import pandas as pd


def _entries(reader: Reader, origin: Origin | None, table: InputTable) -> list[Entry]:
    try:
        entries = [replace(entry, source=table.source) for entry in reader.read(table)]
    except FishstockError as error:
        entries = []
        table.problems.extend(issues_of(error))
    except Exception as error:
        if origin is None or origin.package == BUILT_IN:
            raise
        raise InputError(
            f"{table.source}: the {origin} failed to read it as a {reader.name}: {error!r}. "
            "Report this to the plugin's authors."
        ) from None
    if table.sections:
        is_flawed = table.problems or any(entry.flaws for entry in entries)
        if is_flawed or not can_be_joined(table.sections):
            raise ask_which_table(table)
        table.doubt(
            f"{len(table.sections)} tables with different titles were read as one.",
            one_table_fix(table.sections[0]),
        )
    if table.problems:
        refuse([*table.problems, *(flaw.message for entry in entries for flaw in entry.flaws)])
    if not entries:
        raise ReadingError(
            Issue("problem", "holds no stock with data.", table.source), *table.notes
        )
    return entries


def _companion(members: Members, options: ReadingOptions, part: str) -> InputTable | None:
    for name, content in members.items():
        if part.casefold() in name.casefold():
            for grid in grids_of(name, content(), options):
                for head, _ in heading_candidates(grid, options):
                    return table_at(grid, head, options)
    return None


@dataclass
class TableReader:
    """Reads the tables of one study, and collects what there is to say about them.

    Attributes:
        with_totals: Whether each of the `accounts` should have its totals.
        found: The headings in `column` and `where` that a file has had.
        wanted: The stocks that the study, its stocks table or the caller names.
    """

    registry: Registry
    with_totals: bool = False
    files: FileOpener = field(default_factory=FileOpener)
    notes: list[str] = field(default_factory=list)
    accounts: list[TableAccount] = field(default_factory=list)
    found: set[str] = field(default_factory=set)
    wanted: list[str] = field(default_factory=list)

    @cached_property
    def chooser(self) -> TableChooser:
        """A plugin's readers go first: the built-in ones are broad, and would take its files."""
        found = self.registry.collect("register_readers", Reader)
        return TableChooser(sorted(found, key=lambda pair: pair[1].package == BUILT_IN), self.notes)

    def read(
        self,
        source: Path | pd.DataFrame,
        options: ReadingOptions,
        *kinds: Kind,
        shared: Container[tuple[str, str]] = (),
    ) -> tuple[Kind, list[Entry]]:
        """Return the kind and the stocks of a table that must be of one of these kinds.

        `shared` holds the pairs of `column` and `where` that may be meant for another file.
        """
        members: Members = {}
        if isinstance(source, Path):
            name, content, members = self.files.open(source)
            grids: Iterable[Grid] = grids_of(name, content, options)
        else:
            name = "the stocks DataFrame" if kinds == ("stocks",) else "the DataFrame"
            grids = [frame_grid(name, source)]
        if shared:
            grids = list(grids)
            options = _for_these(grids, options, shared)
        self.found |= set(named_columns(options))
        (grid, head, reader, origin), others = self.chooser.choose(grids, options, kinds)
        companion, screen = cache(partial(_companion, members, options)), None
        if reader.screen:
            screen = reader.screen(replace(first_rows(grid, head, options), companion=companion))
        table = table_at(grid, head, options, screen)
        table = replace(table, companion=companion, wanted=tuple(self.wanted))
        _require_readable(table, reader)
        sheets = [
            fix(f"{name!r} is the right one", sheet=name) for name in [*others[:3], grid.sheet]
        ]
        unread = f"Other sheets with such a table were not read: {some(map(repr, others))}."
        if others:
            table.doubt(unread, *sheets)
        elif grid.is_hidden and not options.sheet:
            table.doubt("this sheet is hidden, but no visible one holds such a table.", *sheets)
        try:
            entries = _entries(reader, origin, rows_kept(table))
        except InputError as error:
            hints = [Issue("problem", unread, table.source, sheets[:-1])] if others else []
            raise ReadingError(*issues_of(error), *hints) from None
        finally:
            self.accounts += [account_of(table, plan, self.with_totals) for plan in table.plans]
        if grid.errors:
            doubt_error_cells(table, grid.errors)
        read_as = table.plans[-1] if table.plans else reader
        fixes = [open_fix("encoding", "names look wrong")] if GUESSED in grid.form else []
        self.notes += [
            Issue("note", f"{read_as.name}; {grid.form}.", table.source, fixes),
            *table.notes,
        ]
        return read_as.kind, entries

    def preview(self, path: Path, options: ReadingOptions, kinds: tuple[Kind, ...]) -> InputTable:
        """Open the table that `read` would choose, even if no plan can be made for it."""
        grids = list(grids_of(*self.files.open(path)[:2], options))
        try:
            found = self.chooser.choose(grids, options, kinds)[0]
        except InputError:
            found = self.chooser.choose(grids, ReadingOptions(), ("catch", "lengths", "stocks"))[0]
        return table_at(found.grid, found.head, options)


def _require_readable(table: InputTable, reader: Reader) -> None:
    if not len(table):
        raise table.error("has headings but no data. Add the rows.")
    filtering = [name for name in (*FILTERS, "by") if getattr(table.options, name)]
    if filtering and reader.kind == "catch" and not reader.filters:
        raise table.error(
            f"`{filtering[0]}` applies to tables of countries, areas and species, and this is a "
            f"{reader.name}.",
            open_fix("select", "only some stocks are wanted"),
        )


def _for_these(
    grids: list[Grid], options: ReadingOptions, shared: Container[tuple[str, str]]
) -> ReadingOptions:
    """Drop the shared pairs of `column` and `where` that name no heading of these grids."""
    rows = [row for grid in grids for row in grid.start[:MOST_TITLE_ROWS]]

    def applies(pair: tuple[str, str], name: str) -> bool:
        name = where_heading(name)
        return pair not in shared or is_by_number(name) or any(headed(row, name) for row in rows)

    column = tuple(pair for pair in options.column if applies(pair, pair[1]))
    where = tuple(pair for pair in options.where if applies(pair, pair[0]))
    return options.model_copy(update={"column": column, "where": where})
