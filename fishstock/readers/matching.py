"""Which sheet and row hold the table, and which reader recognises it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from fishstock.core.errors import InputError, suggest
from fishstock.extension.registry import Origin
from fishstock.readers import choices, finding, guessing
from fishstock.readers.finding import Head, candidates, is_data
from fishstock.readers.grids import Grid
from fishstock.readers.headings import NEARLY, key, meanings
from fishstock.readers.layouts import planned
from fishstock.readers.options import ReadingOptions
from fishstock.readers.plan import LAYOUTS
from fishstock.readers.reader import Kind, Reader
from fishstock.readers.wording import quoted, some

BUILT_IN = "fishstock"
WHERE = {
    "catch": "Give it as the input, or as `catch` in a study file.",
    "lengths": "Give it as the input, or as a stock's `lengths` in a study file.",
    "stocks": "Give the catch table as the input, and this file with --stocks.",
}


class Match(NamedTuple):
    """Where a table is, and who reads it. It has no origin if no reader knew the headings."""

    grid: Grid
    head: Head
    reader: Reader
    origin: Origin | None = None


@dataclass
class Matcher:
    """Finds a grid's headings, and the first of the `readers` that knows them."""

    readers: list[tuple[Reader, Origin]]
    notes: list[str]

    def _asked(
        self, options: ReadingOptions, kinds: tuple[Kind, ...]
    ) -> list[tuple[Reader, Origin]]:
        """The readers to ask. A table whose columns the user names is no plugin's."""
        readers = [
            pair for pair in self.readers if (pair[0].kind == "index") == (kinds == ("index",))
        ]
        if options.layout and options.layout not in LAYOUTS:
            theirs = [pair for pair in readers if pair[1].package != BUILT_IN]
            named = [(r, origin) for r, origin in theirs if key(r.name) == key(options.layout)]
            if not named:
                names = [*LAYOUTS, *(reader.name for reader, _ in theirs)]
                raise InputError(
                    f"--layout cannot be {options.layout!r}. {suggest(options.layout, names)}"
                )
            return named
        if options.layout or options.column:
            return [
                pair for pair in readers if pair[1].package == BUILT_IN and pair[0].kind != "stocks"
            ]
        return readers

    def _recognise(
        self, grid: Grid, options: ReadingOptions, kinds: tuple[Kind, ...]
    ) -> Iterator[list[Match]]:
        """For each row that some readers take for the headings, those readers."""
        readers = self._asked(options, kinds)
        for head, table in candidates(grid, options):
            found = []
            for reader, origin in readers:
                try:
                    found += [Match(grid, head, reader, origin)] * bool(reader.recognises(table))
                except Exception as error:
                    if origin.package == BUILT_IN:
                        raise
                    note = f"The {origin} failed in its reader {reader.name!r}: {error!r}."
                    self.notes += [note] * (note not in self.notes)
            if found:
                yield found
            if is_data(head.names) and found:
                return

    def _matches(self, grid: Grid, options: ReadingOptions, kinds: tuple[Kind, ...]) -> list[Match]:
        """A title can pass for headings. The true ones below it are then wider, or say more."""
        by_heading = [name for name in named_columns(options) if not choices.is_by_number(name)]
        if (options.layout in LAYOUTS or options.column) and not by_heading:
            unnamed = options.model_copy(update={"layout": None, "column": ()})
            head = next((match.head for match in self._matches(grid, unnamed, kinds)), None)
            head = head or finding.likeliest(grid)
            table = finding.start_of(grid, head, options) if head else None
            asked = self._asked(options, kinds)
            return [
                Match(grid, head, *pair)
                for pair in asked
                if head and table is not None and pair[0].recognises(table)
            ]
        found = self._recognise(grid, options, kinds)
        best = next(found, [])
        if not best or _is_settled(grid, best[0].head):
            return best
        return next(
            (later for later in found if _is_better(grid, later[0].head, best[0].head)), best
        )

    def choose(
        self, grids: Iterable[Grid], options: ReadingOptions, kinds: tuple[Kind, ...]
    ) -> tuple[Match, list[str]]:
        """The table to read, and the other sheets that hold such a one."""
        seen, fitting, unfitting = [], list[Match](), list[Match]()
        for grid in grids:
            seen.append(grid)
            matches = self._matches(grid, options, kinds)
            mine = [match for match in matches if match.reader.kind in kinds]
            if {planned.CATCH, planned.LENGTHS} == {match.reader for match in mine[:2]}:
                mine.sort(key=lambda match: kinds.index(match.reader.kind))
            fitting += mine[:1]
            unfitting += matches[:1]
            if mine and grid.sheet is None:
                break
        if fitting:
            fitting = [match for match in fitting if _is_plain(match, options)] or fitting
            best = min(fitting, key=lambda match: kinds.index(match.reader.kind))
            others = [repr(match.grid.sheet) for match in fitting if match is not best]
            if best.reader in (planned.CATCH, planned.LENGTHS):
                # Its first rows were all that was seen, and the rest may show the other kind.
                reader = replace(best.reader, read=partial(planned.read, kinds))
                best = best._replace(reader=reader)
            return best, others
        if unfitting:
            grid, _, reader, _ = unfitting[0]
            remedy = WHERE[reader.kind]
            if kinds != ("stocks",):
                remedy += " If that is wrong, name its columns with --column ROLE=HEADING."
            raise InputError(
                f"{grid.source}: is a {reader.name}, but a table of {kinds[0]} is needed here. "
                f"{remedy}"
            )
        return _unrecognised(seen, options, kinds), []


def named_columns(options: ReadingOptions) -> list[str]:
    """The columns that the user has named."""
    filtered = (name.removesuffix("!").strip() for name, _ in options.where)
    return [*(name for _, name in options.column), *filtered]


def _is_plain(match: Match, options: ReadingOptions) -> bool:
    """A sheet with a year and some numbers may be a summary or a list of stations."""
    if match.grid.sheet is None or match.reader not in (planned.CATCH, planned.LENGTHS):
        return True
    return guessing.is_plain(finding.start_of(match.grid, match.head, options), match.reader.kind)


def _is_settled(grid: Grid, head: Head) -> bool:
    """Whether the data start right under these headings, and no row is wider."""
    widest = max(map(finding.filled, grid.start[: finding.MOST_TITLE_ROWS + 1]))
    return head.width >= widest and any(map(is_data, grid.start[head.first : head.first + 1]))


def _is_better(grid: Grid, later: Head, head: Head) -> bool:
    is_next = not any(map(is_data, grid.start[head.top : later.top]))
    says_more = is_next and later.width == head.width and _known(later) > _known(head)
    return not is_data(later.names) and (later.width > head.width or says_more)


def _known(head: Head) -> int:
    return sum(any(meaning.rank < NEARLY for meaning in meanings(name)) for name in head.names)


def _is_split(grid: Grid) -> bool:
    return 2 * sum(len(row) > 1 for row in grid.start) > sum(map(any, grid.start))


def _guessing(kinds: tuple[Kind, ...]) -> Reader:
    return Reader("table", bool, partial(planned.read, kinds), kinds[0], filters=True)


def _unrecognised(grids: list[Grid], options: ReadingOptions, kinds: tuple[Kind, ...]) -> Match:
    """No reader knows the headings. The values may yet show the plan, or the question to ask."""
    filled = [grid for grid in grids if any(map(any, grid.start))]
    if not filled:
        raise InputError(
            f"{grids[0].source if grids else 'The workbook'}: is empty. Add the table."
        )
    grid = next(filter(_is_split, filled), filled[0])
    head = finding.likeliest(grid)
    assert head is not None
    if grid.source.upper().startswith("CL_FI_"):
        raise InputError(
            f"{grid.source}: is a code list of FAO's bulk download. Give the folder or zip file "
            "that holds it and Capture_Quantity.csv."
        )
    if kinds == ("stocks",) or (options.layout and options.layout not in LAYOUTS):
        expected = (
            "A stocks table has the heading stock, and others such as resilience, r_low and "
            "r_high; or is a CMSY ID file."
            if kinds == ("stocks",)
            else f"It is no {options.layout}. Leave out --layout."
        )
        raise InputError(
            f"{grid.source}: the layout is not recognised. Row {head.top + 1} has "
            f"{some(map(quoted, filter(None, grid.start[head.top])), 8)}.\n{expected}"
        )
    return Match(grid, head, _guessing(kinds))
