"""What a reader is given, and what it returns."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fishstock.core.issue import Fix, Issue, Place, ReadingError, as_issue
from fishstock.core.stock import Floats, LengthTable, WeighedFish
from fishstock.readers.options import ReadingOptions
from fishstock.readers.parse import (
    Cells,
    clean,
    decimal_mark,
    headings,
    is_missing,
    is_number,
    mapped,
    readings,
)
from fishstock.readers.parse.units import split_unit, words
from fishstock.readers.plan import IGNORE, Kind, ReadingPlan, ReadingRecord, label, reference
from fishstock.readers.wording import fix, missing_fix, open_fix, quoted, role_fix, some

Screen: TypeAlias = tuple[int, str]
SAMPLE_ROWS = 200


class StackedTable(NamedTuple):
    """One of several tables that stand under one another, with its first and last row."""

    title: str
    first: int
    last: int
    has_top_headings: bool


@dataclass(frozen=True, eq=False)
class InputTable:
    """Holds headings, and the cells below them as text, without titles and footnotes.

    Attributes:
        source: The file, and sheet, as messages name it.
        rows: The number of each row as a spreadsheet shows it.
        title: The text above the headings.
        delimiter: What separated the cells; None for a workbook or a DataFrame.
        notes: What was assumed or dropped. Add to it with `note`.
        problems: Why the file cannot be used. They are raised together when the reader returns.
        companion: Gives the file of the same folder or archive whose name holds some text.
        plans: The plan by which a built-in reader has read it.
        sections: The tables that it consists of, if several stand under one another.
        wanted: The names of the stocks that the user has asked for.
        record: What was left out, summed and assumed. All parts of a table share it.
    """

    source: str
    headings: tuple[str, ...]
    columns: tuple[Cells, ...]
    rows: NDArray[np.int64]
    options: ReadingOptions = field(default_factory=ReadingOptions)
    title: str = ""
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    companion: Callable[[str], InputTable | None] = lambda _: None
    plans: list[ReadingPlan] = field(default_factory=list)
    sections: tuple[StackedTable, ...] = ()
    wanted: tuple[str, ...] = ()
    record: ReadingRecord = field(default_factory=ReadingRecord)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The headings without case, accents, punctuation or units."""
        return tuple(map(headings.key, self.headings))

    def find(self, *synonyms: str) -> int | None:
        """Return the column of the first of these headings that the table has."""
        wanted = (headings.key(name) for name in synonyms)
        return next((self.keys.index(key) for key in wanted if key in self.keys), None)

    def has(self, *synonyms: str) -> bool:
        return self.find(*synonyms) is not None

    def is_wanted(self, labels: Iterable[str]) -> bool:
        """Return whether one of these labels is the name of a stock that the user has asked for."""
        wanted = set(map(words, self.wanted)) - {""}
        return any(words(split_unit(label)[0]) in wanted for label in labels)

    def text(self, column: int) -> Cells:
        return mapped(self.columns[column], clean)

    def take(self, rows: NDArray[Any]) -> InputTable:
        """Return some of the rows. Notes and problems are shared with the whole table."""
        return replace(self, columns=tuple(c[rows] for c in self.columns), rows=self.rows[rows])

    def leave_out(self, rows: NDArray[np.bool_], reason: str) -> InputTable:
        """Return the other rows, and record why these were left out."""
        if not rows.any():
            return self
        self.record.left_out.setdefault(reason, []).append(self.rows[rows])
        return self.take(~rows)

    def leave_out_cells(self, rows: NDArray[Any], columns: NDArray[Any], reason: str) -> None:
        cells = zip(self.rows[rows].tolist(), columns.tolist(), strict=True)
        self.record.cells_left_out.setdefault(reason, []).extend(cells)

    def quiet(self) -> InputTable:
        """Return the same cells, for a look at them that must not report anything."""
        return replace(self, notes=[], problems=[], record=ReadingRecord())

    def is_numeric(self, column: int) -> bool:
        """Return whether most of what the column's first rows hold is numbers."""
        cells = [
            cell for cell in map(clean, self.columns[column][:SAMPLE_ROWS]) if not is_missing(cell)
        ]
        return 2 * sum(map(is_number, cells)) >= len(cells)

    def place(self, row: int, column: int) -> str:
        """Say where a cell is, for a message. `row` counts from 0 within this table."""
        return str(self.at(row, column))

    def at(self, row: int | None, column: int | None = None) -> Place:
        name = None if column is None else label(self.headings, column).removeprefix("column ")
        return Place(self.source, None if row is None else int(self.rows[row]), name)

    def note(self, text: str, *fixes: Fix) -> None:
        """Tell the user what was converted, summed or left out."""
        issue = as_issue(text, "note").changed(place=self.source, fixes=fixes)
        if issue not in self.notes:
            self.notes.append(issue)

    def doubt(self, text: str, *fixes: Fix, stocks: Iterable[str] = ()) -> None:
        """Tell the user, wherever results are shown, that the data may be wrong.

        `stocks` names those that it concerns, if that is not all the stocks of the table.
        """
        self.note(Issue("doubt", text, stocks=stocks), *fixes)

    def problem(self, text: str, *fixes: Fix, at: Place | None = None) -> None:
        """Add a reason why the file cannot be used, and go on to find the others."""
        self.problems.append(Issue("problem", text, at or self.source, fixes))

    def error(self, text: str, *fixes: Fix) -> ReadingError:
        """Return the error for a problem after which reading cannot go on."""
        return ReadingError(Issue("problem", text, self.source, fixes))

    def question(self, text: str, *fixes: Fix) -> ReadingError:
        """Return the error that offers a fix for each plausible reading, the likeliest first."""
        return ReadingError(Issue("question", text, self.source, fixes))

    def where(self, when: str, column: int, value: str, sign: str = "=") -> Fix:
        """Return the fix that keeps the rows with this value, or with "!=" leaves them out."""
        return fix(when, where=[f"{reference(self.headings, column)}{sign}{value}"])

    def use_only(self, used: Iterable[int | None], named: Container[int] = ()) -> None:
        """Note the other columns as ignored. Refuse a heading that stands twice, unless `named`."""
        kept = {column for column in used if column is not None}
        taken = {self.headings[column].casefold() for column in kept if column not in named}
        ignored = {i: name for i, name in enumerate(self.headings) if i not in kept and name}
        for column, name in ignored.items():
            if name.casefold() in taken and column not in named:
                self.problem(
                    f"two columns are headed {name!r}. Rename or delete one.",
                    role_fix(f"column {column + 1} is not needed", IGNORE, column + 1),
                )
        if ignored:
            self.note(f"Columns not used: {some(ignored.values(), 8)}.")

    def numbers(self, column: int, small: bool = False) -> tuple[Floats, dict[int, str]]:
        """Return a column's values, NaN where missing, and a message for each unreadable row.

        `small` says that no value reaches a thousand, so that "1,234" has a decimal comma.
        """
        values, unread = self.number_block([column], small=small)
        return values[:, 0], {row: message for (row, _), message in unread.items()}

    def number_block(
        self, columns: Sequence[int], small: bool = False
    ) -> tuple[Floats, dict[tuple[int, int], str]]:
        """Do as `numbers` for columns that are written alike, with messages by (row, position)."""
        cells = np.stack([self.text(column) for column in columns], axis=1)
        flat = cells.ravel()
        pairs = {cell: readings(cell) for cell in dict.fromkeys(flat.tolist())}
        unclear = [c for c, (a, b) in pairs.items() if a is not None and b is not None and a != b]
        mark = self.options.decimal or decimal_mark(pairs.values())
        if unclear and not (mark or small):
            row, position = np.argwhere(cells == unclear[0])[0]
            whole = any(cell.isdecimal() and len(cell) == 3 for cell in pairs)
            mark = self._settle_mark(unclear, whole, self.at(row, columns[position]))

        one_way = {pair.index(None): cell for cell, pair in pairs.items() if pair.count(None) == 1}
        if len(one_way) == 2:
            self.doubt(
                f"both decimal marks are in use, as in {one_way[1]!r} and "
                f"{one_way[0]!r}. Each number was read by its own."
            )

        def value(cell: str) -> float:
            point, comma = pairs[cell]
            if point is None or comma is None:
                missing = math.nan if is_missing(cell) else math.inf
                return point if point is not None else comma if comma is not None else missing
            return min(point, comma, key=abs) if small else comma if mark == "," else point

        values = mapped(flat, value, float).reshape(cells.shape)
        unread: dict[tuple[int, int], str] = {
            (row, at): Issue(
                "problem",
                f"{quoted(cells[row, at])} is not a number. Correct it, or leave the cell "
                "empty if the value is unknown.",
                self.at(row, columns[at]),
                [missing_fix(cells[row, at])],
            )
            for row, at in np.argwhere(np.isinf(values)).tolist()
        }
        values[np.isinf(values)] = math.nan
        return values, unread

    def _settle_mark(self, unclear: list[str], has_hundreds: bool, place: Place) -> str | None:
        """Choose the decimal mark for a column whose only clues are like "1,234"."""
        cell, commas = unclear[0], any("," in cell for cell in unclear)
        others = {clean(cell) for column in self.columns for cell in column[:SAMPLE_ROWS]}
        mark = decimal_mark(map(readings, others))
        suspect = commas or has_hundreds or self.delimiter == ";"
        if mark is None and (self.delimiter == "," or not suspect):
            mark = "."  # commas between the cells are a sign of decimal points
        point, comma = readings(cell)
        if mark is None:
            self.problem(
                f"{cell!r} may be {point:g} or {comma:g}, and nothing else in the file says which.",
                fix(f"it is {point:g}", decimal="."),
                fix(f"it is {comma:g}", decimal=","),
                at=place,
            )
        elif suspect or mark == "," or self.delimiter != ",":
            self.note(
                f"{cell!r} was read as {comma if mark == ',' else point:g}, and the others "
                "likewise.",
                open_fix("decimal"),
            )
        return mark


PRIORS = "priors"  # the `series` of a flaw in a stock's row of priors


class Flaw(NamedTuple):
    """Says why a series of one stock is unusable. It is ignored if `year` is not assessed."""

    series: str
    year: int | None
    message: str


@dataclass(eq=False)
class OfferedIndex:
    """An index as its file gives it, by year.

    Attributes:
        kind: One of cpue, biomass and effort.
        catch: The catch that goes with an effort, where that is not the stock's whole catch.
        is_vague: Whether its heading only hints at an index, so that a plainer one is preferred.
        is_named: Whether the user named its column, so that it is preferred.
        timing: The share of the year at which a value was taken, where the file gives its time.
    """

    name: str
    kind: str
    values: dict[int, float]
    se: dict[int, float] = field(default_factory=dict)
    se_is_cv: bool = False
    catch: dict[int, float] = field(default_factory=dict)
    flaws: list[Flaw] = field(default_factory=list)
    source: str = ""
    is_vague: bool = False
    is_named: bool = False
    timing: dict[int, float] = field(default_factory=dict)


@dataclass
class Entry:
    """Holds what one table says of one stock, before years are cut and gaps are looked for.

    Attributes:
        name: Empty if the table names no stock.
        series: Values by year under "catch" (t), "cpue", "biomass" (t) or "effort". A missing
            value is NaN, or left out.
        aliases: Other names and codes by which a user may ask for the stock.
        given: Priors and the like, under the keys of a study file's `[stock]` table.
        source: The file, for messages. Set by the host.
        indices: Named indices, as the built-in layouts give them.
        assumed: The sentence that says which unit was assumed for it, if any.
        place_of: Gives the cell that holds the catch of a year, for messages.
    """

    name: str = ""
    series: dict[str, dict[int, float]] = field(default_factory=dict)
    lengths: LengthTable | None = None
    weights: WeighedFish | None = None
    aliases: tuple[str, ...] = ()
    given: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    flaws: list[Flaw] = field(default_factory=list)
    source: str = ""
    indices: list[OfferedIndex] = field(default_factory=list)
    assumed: str = ""
    place_of: Callable[[int], Place] | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Reader:
    """Recognises and reads one layout of tables.

    Attributes:
        name: The layout, as `fishstock check` prints it.
        recognises: Whether a table has this layout. It is shown the first rows only, with each
            possible row of headings in turn.
        read: Gives the stocks of a table that it recognised.
        kind: What such a table holds.
        filters: Whether `read` obeys the options country, area, species, catch_type and by.
        screen: For layouts that run to millions of rows, none of whose cells holds the delimiter.
            From the first rows it may give a column and a regular expression; rows whose cell
            does not match may then be left out unparsed.
    """

    name: str
    recognises: Callable[[InputTable], bool]
    read: Callable[[InputTable], list[Entry]]
    kind: Kind = "catch"
    filters: bool = False
    screen: Callable[[InputTable], Screen | None] | None = None
