"""Open a file, and have its table read by the reader that recognises it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from fishstock.core.errors import FishstockError, InputError
from fishstock.extension.registry import Origin, Registry
from fishstock.readers import choices, finding, where
from fishstock.readers.body import table_at
from fishstock.readers.files import Files, Members
from fishstock.readers.finding import candidates
from fishstock.readers.grids import Grid, frame_grid, grids_of
from fishstock.readers.layouts import planned
from fishstock.readers.matching import BUILT_IN, Matcher, named_columns
from fishstock.readers.options import FILTERS, ReadingOptions
from fishstock.readers.plan import Plan
from fishstock.readers.reader import Entry, Kind, Reader
from fishstock.readers.table import Table
from fishstock.readers.wording import refuse, some

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Shelf:
    """Reads the tables of one study, and gathers what there is to say about them.

    Attributes:
        found: The headings in `column` and `where` that a file has had.
        wanted: The stocks that the study, its stocks table or the caller names.
    """

    registry: Registry
    files: Files = field(default_factory=Files)
    notes: list[str] = field(default_factory=list)
    plans: list[Plan] = field(default_factory=list)
    found: set[str] = field(default_factory=set)
    wanted: list[str] = field(default_factory=list)

    @cached_property
    def readers(self) -> list[tuple[Reader, Origin]]:
        """A plugin's readers go first: the built-in ones are broad, and would take its files."""
        found = self.registry.collect("register_readers", Reader)
        return sorted(found, key=lambda pair: pair[1].package == BUILT_IN)

    def read(
        self,
        source: Path | pd.DataFrame,
        options: ReadingOptions,
        *kinds: Kind,
        shared: bool = False,
    ) -> tuple[Kind, list[Entry]]:
        """The stocks of a table that is of one of these kinds.

        Of options that are `shared` with other files, only those for its own columns apply.
        """
        members: Members = {}
        if isinstance(source, Path):
            name, content, members = self.files.open(source)
            grids: Iterable[Grid] = grids_of(name, content, options)
        else:
            grids = [frame_grid(f"the {'stocks ' * (kinds == ('stocks',))}DataFrame", source)]
        if shared and (options.column or options.where):
            grids = list(grids)
            options = _for_these(grids, options)
        self.found |= set(named_columns(options))
        (grid, head, reader, origin), others = Matcher(self.readers, self.notes).choose(
            grids, options, kinds
        )
        companion, screen = cache(partial(_companion, members, options)), None
        if reader.screen:
            screen = reader.screen(
                replace(finding.start_of(grid, head, options), companion=companion)
            )
        table = replace(table_at(grid, head, options, screen), companion=companion)
        table = replace(table, wanted=tuple(self.wanted))
        if others:
            table.doubt(
                f"Other sheets with such a table were not read: {some(others)}. See --sheet."
            )
        if not len(table):
            raise InputError(f"{table.source}: has headings but no data. Add the rows.")
        filtering = [name for name in (*FILTERS, "by") if getattr(options, name)]
        if filtering and reader.kind == "catch" and not reader.filters:
            raise InputError(
                f"{table.source}: `{filtering[0]}` applies to tables of countries, areas and "
                f"species, and this is a {reader.name}. Choose its stocks with --stock."
            )
        try:
            entries = _entries(reader, origin, where.rows_kept(table))
        except InputError as error:
            hint = f"\nOther sheets with such a table: {some(others)}. Choose one with --sheet."
            raise InputError(f"{error}{hint * bool(others)}") from None
        kind, name = reader.kind, reader.name
        for plan in table.plans:
            kind, name, plan.rows = cast("Kind", planned.kind_of(plan)), plan.name, len(table)
        self.notes += [f"{table.source}: {name}; {grid.form}.", *table.notes]
        self.plans += table.plans
        return kind, entries


def _for_these(grids: list[Grid], options: ReadingOptions) -> ReadingOptions:
    rows = [row for grid in grids for row in grid.start[: finding.MOST_TITLE_ROWS]]

    def is_here(name: str) -> bool:
        name = name.removesuffix("!").strip()
        return choices.is_by_number(name) or any(choices.headed(row, name) for row in rows)

    column = tuple(pair for pair in options.column if is_here(pair[1]))
    where = tuple(pair for pair in options.where if is_here(pair[0]))
    return options.model_copy(update={"column": column, "where": where})


def _entries(reader: Reader, origin: Origin | None, table: Table) -> list[Entry]:
    try:
        entries = [replace(entry, source=table.source) for entry in reader.read(table)]
    except FishstockError as error:
        entries = []
        table.problems.append(str(error))
    except Exception as error:
        if origin is None or origin.package == BUILT_IN:
            raise
        raise InputError(
            f"{table.source}: the {origin} failed to read it as a {reader.name}: {error!r}. "
            "Report this to the plugin's authors."
        ) from None
    if table.sections:
        is_flawed = table.problems or any(entry.flaws for entry in entries)
        if is_flawed or not where.go_together(table.sections):
            raise where.which_section(table)
        table.doubt(
            f"{len(table.sections)} tables with different titles were read as one. To read the "
            f"first alone, give {where.section_option(table.sections[0])}."
        )
    if table.problems:
        refuse([*table.problems, *(flaw.message for entry in entries for flaw in entry.flaws)])
    if not entries:
        raise InputError("\n".join([f"{table.source}: holds no stock with data.", *table.notes]))
    return entries


def _companion(members: Members, options: ReadingOptions, part: str) -> Table | None:
    for name, content in members.items():
        if part.casefold() in name.casefold():
            for grid in grids_of(name, content(), options):
                for head, _ in candidates(grid, options):
                    return table_at(grid, head, options)
    return None
