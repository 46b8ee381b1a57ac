"""The table that every reader is given, whatever file it came from."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fishstock.core.notes import Doubt, prefixed
from fishstock.core.stock import Floats
from fishstock.readers import headings as names
from fishstock.readers.cells import Cells, clean, mapped
from fishstock.readers.numbers import decimal_mark, is_missing, is_number, readings
from fishstock.readers.options import ReadingOptions
from fishstock.readers.plan import Plan
from fishstock.readers.units import split_unit, words
from fishstock.readers.wording import quoted, some

Screen: TypeAlias = tuple[int, str]
SAMPLE_ROWS = 200


class Section(NamedTuple):
    """One of several tables that stand under one another: its title, and its rows."""

    title: str
    first: int
    last: int
    has_top_headings: bool


@dataclass(frozen=True, eq=False)
class Table:
    """Headings, and the cells below them as text. Titles, blank rows and footnotes are gone.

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
    companion: Callable[[str], Table | None] = lambda _: None
    plans: list[Plan] = field(default_factory=list)
    sections: tuple[Section, ...] = ()
    wanted: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The headings without case, accents, punctuation or units."""
        return tuple(map(names.key, self.headings))

    def find(self, *synonyms: str) -> int | None:
        """The column of the first of these headings that the table has."""
        wanted = (names.key(name) for name in synonyms)
        return next((self.keys.index(key) for key in wanted if key in self.keys), None)

    def has(self, *synonyms: str) -> bool:
        return self.find(*synonyms) is not None

    def is_wanted(self, labels: Iterable[str]) -> bool:
        """Whether one of these labels is the name of a stock that the user has asked for."""
        wanted = set(map(words, self.wanted)) - {""}
        return any(words(split_unit(label)[0]) in wanted for label in labels)

    def text(self, column: int) -> Cells:
        return mapped(self.columns[column], clean)

    def take(self, rows: NDArray[Any]) -> Table:
        """Some of the rows. Notes and problems are shared with the whole."""
        return replace(self, columns=tuple(c[rows] for c in self.columns), rows=self.rows[rows])

    def is_numeric(self, column: int) -> bool:
        """Whether most of what the column's first rows hold is numbers."""
        cells = [
            cell for cell in map(clean, self.columns[column][:SAMPLE_ROWS]) if not is_missing(cell)
        ]
        return 2 * sum(map(is_number, cells)) >= len(cells)

    def place(self, row: int, column: int) -> str:
        """Where a cell is, for a message. `row` counts from 0 within this table."""
        name = quoted(self.headings[column]) if self.headings[column] else column + 1
        return f"{self.source}, row {self.rows[row]}, column {name}"

    def note(self, text: str) -> None:
        """Tell the user what was assumed or dropped."""
        if (line := prefixed(self.source, text)) not in self.notes:
            self.notes.append(line)

    def doubt(self, text: str) -> None:
        """Tell the user, wherever results are shown, that the data may be wrong."""
        self.note(Doubt(text))

    def use_only(self, used: Iterable[int | None], named: Container[int] = ()) -> None:
        """Note the other columns as ignored. Refuse a heading that stands twice, unless `named`."""
        kept = {column for column in used if column is not None}
        taken = {self.headings[column].casefold() for column in kept if column not in named}
        ignored = {i: name for i, name in enumerate(self.headings) if i not in kept and name}
        self.problems.extend(
            f"{self.source}: two columns are headed {name!r}. Rename or delete one, or give "
            f"--column ignore={column + 1}."
            for column, name in ignored.items()
            if name.casefold() in taken and column not in named
        )
        if ignored:
            self.note(f"Columns not used: {some(ignored.values(), 8)}.")

    def numbers(self, column: int, small: bool = False) -> tuple[Floats, dict[int, str]]:
        """A column's values, NaN where missing, and a message for each row that has no number.

        `small` says that no value reaches a thousand, so that "1,234" has a decimal comma.
        """
        values, unread = self.number_block([column], small=small)
        return values[:, 0], {row: message for (row, _), message in unread.items()}

    def number_block(
        self, columns: Sequence[int], small: bool = False
    ) -> tuple[Floats, dict[tuple[int, int], str]]:
        """As `numbers`, for columns that are written alike. Messages are by (row, position)."""
        cells = np.stack([self.text(column) for column in columns], axis=1)
        flat = cells.ravel()
        pairs = {cell: readings(cell) for cell in dict.fromkeys(flat.tolist())}
        unclear = [c for c, (a, b) in pairs.items() if a is not None and b is not None and a != b]
        mark = self.options.decimal or decimal_mark(pairs.values())
        if unclear and not (mark or small):
            row, position = np.argwhere(cells == unclear[0])[0]
            whole = any(cell.isdecimal() and len(cell) == 3 for cell in pairs)
            mark = self._settle_mark(unclear, whole, self.place(row, columns[position]))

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
        unread = {
            (row, at): f"{self.place(row, columns[at])}: {quoted(cells[row, at])} is not a number. "
            "Correct it, or leave the cell empty if the value is unknown."
            for row, at in np.argwhere(np.isinf(values)).tolist()
        }
        values[np.isinf(values)] = math.nan
        return values, unread

    def _settle_mark(self, unclear: list[str], beside_hundreds: bool, place: str) -> str | None:
        """The decimal mark where a column shows nothing but the like of "1,234" or "1.234"."""
        cell, commas = unclear[0], any("," in cell for cell in unclear)
        others = {clean(cell) for column in self.columns for cell in column[:SAMPLE_ROWS]}
        mark = decimal_mark(map(readings, others))
        suspect = commas or beside_hundreds or self.delimiter == ";"
        if mark is None and (self.delimiter == "," or not suspect):
            mark = "."  # commas between the cells are a sign of decimal points
        point, comma = readings(cell)
        if mark is None:
            self.problems.append(
                f"{place}: {cell!r} may be {point:g} or {comma:g}, and nothing else in the file "
                f"says which. Give the decimal mark: --decimal . for {point:g}, or --decimal , "
                f"for {comma:g}."
            )
        elif suspect or mark == "," or self.delimiter != ",":
            self.note(
                f"{cell!r} was read as {comma if mark == ',' else point:g}, and the others "
                "likewise; --decimal changes that."
            )
        return mark
