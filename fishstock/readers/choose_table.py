"""Define the built-in readers, and choose the sheet, the headings and the reader of a table."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from fishstock.core.errors import InputError, suggest
from fishstock.core.issue import Issue, ReadingError
from fishstock.extension.registry import Origin
from fishstock.readers.check.assumed_units import check_assumed_tonnes
from fishstock.readers.check.lengths import check_lengths
from fishstock.readers.check.sums import check_catch
from fishstock.readers.extract import without_missing
from fishstock.readers.extract.catch import extract_catch
from fishstock.readers.extract.dimensions import country_screen
from fishstock.readers.extract.lengths import extract_lengths
from fishstock.readers.extract.priors import CMSY_ID_READER, STOCKS_READER
from fishstock.readers.files.grids import Grid
from fishstock.readers.infer import has_years, is_plain, kinds_of, propose
from fishstock.readers.locate import (
    MOST_TITLE_ROWS,
    HeadingRow,
    count_filled,
    first_rows,
    heading_candidates,
    is_data,
    likeliest_headings,
)
from fishstock.readers.locate.body import filled_down
from fishstock.readers.locate.selection import is_by_number, named_columns
from fishstock.readers.options import ReadingOptions
from fishstock.readers.parse.headings import NEARLY, key, meanings
from fishstock.readers.plan import LAYOUTS, Kind
from fishstock.readers.table import Entry, InputTable, Reader
from fishstock.readers.wording import open_fix, quoted, some

BUILT_IN = "fishstock"
WHERE = {
    "catch": "Give it as the input, or as `catch` in a study file.",
    "lengths": "Give it as the input, or as a stock's `lengths` in a study file.",
    "stocks": "Give the catch table as the input.",
}


def _read_by_plan(kinds: tuple[str, ...], table: InputTable) -> list[Entry]:
    """Guess the table's plan, carry it out, and check the result."""
    table = filled_down(table)
    plan = propose(table, kinds)
    table.plans.append(plan)
    table = without_missing(table, plan)
    if plan.kind == "lengths":
        lengths = extract_lengths(table, plan)
        check_lengths(lengths, plan)
        return lengths.entries
    catch = extract_catch(table, plan)
    if plan.kind == "catch":
        check_catch(catch, plan)
        check_assumed_tonnes(catch.table, plan, catch.entries)
    return catch.entries


def _built_in(name: str, kind: Kind, recognises: Callable[[InputTable], bool]) -> Reader:
    screen = country_screen if kind == "catch" else None
    return Reader(name, recognises, partial(_read_by_plan, (kind,)), kind, True, screen)


CATCH_READER = _built_in("catch table", "catch", lambda table: "catch" in kinds_of(table))
LENGTH_READER = _built_in("length table", "lengths", lambda table: "lengths" in kinds_of(table))
INDEX_READER = _built_in("table of indices", "index", has_years)
BUILT_IN_READERS = (LENGTH_READER, CATCH_READER, CMSY_ID_READER, STOCKS_READER, INDEX_READER)


class FoundTable(NamedTuple):
    """Says where a table is, and who reads it. It has no origin if no reader knew it."""

    grid: Grid
    head: HeadingRow
    reader: Reader
    origin: Origin | None = None


@dataclass
class TableChooser:
    """Finds a grid's headings, and the first of the `readers` that knows them."""

    readers: list[tuple[Reader, Origin]]
    notes: list[str]

    def _asked(
        self, options: ReadingOptions, kinds: tuple[Kind, ...]
    ) -> list[tuple[Reader, Origin]]:
        """Return the readers to ask. If the user names columns, no plugin's reader is asked."""
        readers = [
            pair for pair in self.readers if (pair[0].kind == "index") == (kinds == ("index",))
        ]
        if options.layout and options.layout not in LAYOUTS:
            theirs = [pair for pair in readers if pair[1].package != BUILT_IN]
            named = [(r, origin) for r, origin in theirs if key(r.name) == key(options.layout)]
            if not named:
                names = [*LAYOUTS, *(reader.name for reader, _ in theirs)]
                raise InputError(
                    f"`layout` cannot be {options.layout!r}. {suggest(options.layout, names)}"
                )
            return named
        if options.layout or options.column:
            return [
                pair for pair in readers if pair[1].package == BUILT_IN and pair[0].kind != "stocks"
            ]
        return readers

    def _recognise(
        self, grid: Grid, options: ReadingOptions, kinds: tuple[Kind, ...]
    ) -> Iterator[list[FoundTable]]:
        """Yield, for each row that some readers take for the headings, those readers."""
        readers = self._asked(options, kinds)
        for head, table in heading_candidates(grid, options):
            found = []
            for reader, origin in readers:
                try:
                    if reader.recognises(table):
                        found.append(FoundTable(grid, head, reader, origin))
                except Exception as error:
                    if origin.package == BUILT_IN:
                        raise
                    note = f"The {origin} failed in its reader {reader.name!r}: {error!r}."
                    self.notes.append(Issue("note", note))
            if found:
                yield found
            if is_data(head.names) and found:
                return

    def _matches(
        self, grid: Grid, options: ReadingOptions, kinds: tuple[Kind, ...]
    ) -> list[FoundTable]:
        """Find the headings. A title can pass for them, but is narrower or says less."""
        by_heading = [name for name in named_columns(options) if not is_by_number(name)]
        if (options.layout in LAYOUTS or options.column) and not by_heading:
            unnamed = options.model_copy(update={"layout": None, "column": ()})
            head = next((match.head for match in self._matches(grid, unnamed, kinds)), None)
            head = head or likeliest_headings(grid)
            table = first_rows(grid, head, options) if head else None
            asked = self._asked(options, kinds)
            return [
                FoundTable(grid, head, *pair)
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
    ) -> tuple[FoundTable, list[str]]:
        """Return the table to read, and the other sheets that hold such a one."""
        seen, fitting, unfitting = [], list[FoundTable](), list[FoundTable]()
        for grid in grids:
            seen.append(grid)
            matches = self._matches(grid, options, kinds)
            mine = [match for match in matches if match.reader.kind in kinds]
            if {CATCH_READER, LENGTH_READER} == {match.reader for match in mine[:2]}:
                mine.sort(key=lambda match: kinds.index(match.reader.kind))
            fitting += mine[:1]
            unfitting += matches[:1]
            if mine and grid.sheet is None:
                break
        if fitting:
            fitting = [match for match in fitting if not match.grid.is_hidden] or fitting
            fitting = [match for match in fitting if _is_plain(match, options)] or fitting
            best = min(fitting, key=lambda match: kinds.index(match.reader.kind))
            others = [str(match.grid.sheet) for match in fitting if match is not best]
            if hidden := [
                repr(grid.sheet) for grid in seen if grid.is_hidden and grid is not best.grid
            ]:
                self.notes.append(
                    Issue("note", f"Hidden sheets were not read: {some(hidden)}.", best.grid.source)
                )
            if best.reader in (CATCH_READER, LENGTH_READER):
                # Its first rows were all that was seen, and the rest may show the other kind.
                reader = replace(best.reader, read=partial(_read_by_plan, kinds))
                best = best._replace(reader=reader)
            return best, others
        if unfitting:
            grid, _, reader, _ = unfitting[0]
            text = (
                f"is a {reader.name}, but a table of {kinds[0]} is needed here. "
                f"{WHERE[reader.kind]}"
            )
            fixes = (
                [open_fix("stocks", "it holds the priors", "FILE")]
                if reader.kind == "stocks"
                else []
            )
            if kinds != ("stocks",):
                fixes.append(open_fix("column", "its columns were misread", ["ROLE=HEADING"]))
            raise ReadingError(Issue("problem", text, grid.source, fixes))
        return _unrecognised(seen, options, kinds), []


def _is_plain(match: FoundTable, options: ReadingOptions) -> bool:
    """Tell if the sheet plainly holds data, and is no summary or list of stations."""
    if match.grid.sheet is None or match.reader not in (CATCH_READER, LENGTH_READER):
        return True
    return is_plain(first_rows(match.grid, match.head, options), match.reader.kind)


def _is_settled(grid: Grid, head: HeadingRow) -> bool:
    """Return whether the data start right under these headings, and no row is wider."""
    widest = max(map(count_filled, grid.start[: MOST_TITLE_ROWS + 1]))
    return head.width >= widest and any(map(is_data, grid.start[head.first : head.first + 1]))


def _is_better(grid: Grid, later: HeadingRow, head: HeadingRow) -> bool:
    is_next = not any(map(is_data, grid.start[head.top : later.top]))
    says_more = is_next and later.width == head.width and _known(later) > _known(head)
    return not is_data(later.names) and (later.width > head.width or says_more)


def _known(head: HeadingRow) -> int:
    return sum(any(meaning.rank < NEARLY for meaning in meanings(name)) for name in head.names)


def _is_split(grid: Grid) -> bool:
    return 2 * sum(len(row) > 1 for row in grid.start) > sum(map(any, grid.start))


def _unrecognised(
    grids: list[Grid], options: ReadingOptions, kinds: tuple[Kind, ...]
) -> FoundTable:
    """Choose a table that no reader knows. Its values may yet show a plan or a question."""
    filled = [grid for grid in grids if any(map(any, grid.start))]
    if not filled:
        raise InputError(
            f"{grids[0].source if grids else 'The workbook'}: is empty. Add the table."
        )
    grid = next(filter(_is_split, filled), filled[0])
    head = likeliest_headings(grid)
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
            else f"It is no {options.layout}. Leave out `layout`."
        )
        raise InputError(
            f"{grid.source}: the layout is not recognised. Row {head.top + 1} has "
            f"{some(map(quoted, filter(None, grid.start[head.top])), 8)}.\n{expected}"
        )
    guessing = Reader("table", bool, partial(_read_by_plan, kinds), kinds[0], filters=True)
    return FoundTable(grid, head, guessing)
