"""Text files, workbooks and DataFrames as grids of cells, before any heading is known."""

from __future__ import annotations

import csv
import datetime as dt
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock.core.errors import InputError
from fishstock.readers import files
from fishstock.readers.cells import Cells, clean
from fishstock.readers.decoding import to_utf8
from fishstock.readers.numbers import Numeral, is_number
from fishstock.readers.options import ReadingOptions
from fishstock.readers.table import SAMPLE_ROWS, Screen
from fishstock.readers.workbooks import sheets

if TYPE_CHECKING:
    import pandas as pd

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
LARGE_BYTES = 2_000_000  # from here on, pandas' parser repays the time that importing it takes
XLS_MARK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """One way to see a file: one of its sheets, or its text split at one delimiter.

    Attributes:
        form: The format and encoding, in words.
        start: The first rows, cleaned.
        columns: Gives all the cells, which for a large file takes time.
        screened: Gives the numbers and cells of the rows that pass a screen, if there are any.
    """

    source: str
    form: str
    start: list[list[str]]
    columns: Callable[[], list[Cells]]
    delimiter: str | None = None
    sheet: str | None = None
    screened: Callable[[Screen], tuple[list[int], list[Cells]] | None] = lambda _: None


def grids_of(name: str, content: bytes, options: ReadingOptions) -> Iterator[Grid]:
    if content.startswith((files.ZIP_MARK, XLS_MARK)):
        found = sheets(name, content, options.sheet)
        return (_typed_grid(source, "workbook", rows, sheet) for source, sheet, rows in found)
    return _splits(name, content, options.encoding)


def frame_grid(name: str, frame: pd.DataFrame) -> Grid:
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    body = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return _typed_grid(name, "DataFrame", [list(frame.columns), *body])


def _columns(name: str, rows: Sequence[Sequence[str]]) -> list[Cells]:
    width = max(map(len, rows), default=0)
    files.require_within(name, width * len(rows), files.MOST_CELLS, "cells")
    cells = np.full((len(rows), width), "", dtype=object)
    for place, row in enumerate(rows):
        cells[place, : len(row)] = row
    return list(cells.T)


def _splits(name: str, content: bytes, encoding: str | None) -> Iterator[Grid]:
    text, described = to_utf8(content, name, encoding)
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    lines = text.count(b"\n")
    files.require_within(name, lines, files.MOST_ROWS, "rows")
    starts = {mark: list(islice(_rows(name, text, mark), SAMPLE_ROWS)) for mark in DELIMITERS}

    def rows_split(mark: str) -> int:
        return -1 if mark == " " else sum(len(row) > 1 for row in starts[mark])

    marks = sorted(DELIMITERS, key=rows_split, reverse=True)
    if _is_a_table(starts[marks[0]]):
        marks = [mark for mark in marks if 2 * rows_split(mark) > len(starts[mark])]
    for mark in marks:
        width = max(map(len, starts[mark]), default=0)
        form = f"{described}, separated by {DELIMITERS[mark]}" if width > 1 else described
        whole = partial(_split, name, text, mark, width, lines)
        yield Grid(
            name, form, starts[mark], whole, mark, None, partial(_screened, name, text, mark)
        )


def _is_a_table(rows: list[list[str]]) -> bool:
    """Whether words head many rows of their own width, so that spaces lie only within cells."""
    widths = Counter(map(len, rows))
    width, count = next(iter(widths.most_common(1)), (0, 0))
    has_headings = any(len(row) == width and not any(map(is_number, row)) for row in rows)
    return width > 2 and 2 * count > len(rows) and has_headings


def _rows(name: str, text: bytes, delimiter: str, whole: bool = False) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            # A quoted cell may hold line breaks, but not whole rows of the table.
            if whole and reader.line_num > done + 1 and _swallows_rows(row, delimiter):
                raise csv.Error
            done = reader.line_num
            yield [clean(cell) for cell in row]
    except csv.Error:
        if whole:
            raise InputError(
                f"{name}, row {done + 1}: a quotation mark opens here and does not close. "
                "Remove it, or add its partner."
            ) from None


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    return any(re.search(rf"\n.*(?:\d[{delimiter}]|[{delimiter}]\d)", cell) for cell in row)


def _split(name: str, text: bytes, delimiter: str, width: int, lines: int) -> list[Cells]:
    files.require_within(name, width * lines, files.MOST_CELLS, "cells")
    if len(text) > LARGE_BYTES:
        import pandas as pd

        try:
            frame = pd.read_csv(
                io.BytesIO(text),
                sep=delimiter,
                header=None,
                names=range(width),
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
            if len(frame) >= lines:
                return [frame[column].to_numpy() for column in frame]
        except pd.errors.ParserError:
            pass  # ragged rows or stray quotes, which the slower parser can place
    return _columns(name, list(_rows(name, text, delimiter, whole=True)))


def _screened(
    name: str, text: bytes, delimiter: str, screen: Screen
) -> tuple[list[int], list[Cells]] | None:
    if len(text) <= LARGE_BYTES or delimiter == " ":
        return None
    column, cell = screen
    before = rf"[^{delimiter}\n]*[{delimiter}]" * column
    line = re.compile(
        rf'\n({before}[" ]*(?:{cell})[" ]*(?:[{delimiter}].*|$))'.encode(), re.I | re.M
    )
    numbers, kept, number, counted = [], [], 1, 0
    for match in line.finditer(text):
        number += text.count(b"\n", counted, match.start(1))
        counted = match.start(1)
        numbers.append(number)
        kept.append(match[1])
    rows = list(_rows(name, b"\n".join(kept), delimiter))
    return (numbers, _columns(name, rows)) if rows and len(rows) == len(kept) else None


def _cell(value: Any) -> str:
    if isinstance(value, str):  # mostly empty, in a sheet with a far-off cell
        return value and clean(str(value))
    if isinstance(value, Real) and not isinstance(value, bool):
        return Numeral(repr(float(value)).removesuffix(".0"))
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    return clean(str(value))


def _typed_grid(source: str, form: str, rows: list[list[Any]], sheet: str | None = None) -> Grid:
    def cells(count: int) -> list[list[str]]:
        return [[_cell(value) for value in row] for row in rows[:count]]

    return Grid(
        source, form, cells(SAMPLE_ROWS), lambda: _columns(source, cells(len(rows))), None, sheet
    )
