"""Turn text files, workbooks and DataFrames into grids of cells."""

from __future__ import annotations

import csv
import datetime as dt
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice, zip_longest
from numbers import Real
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import numpy as np

from fishstock.core.errors import InputError, suggest
from fishstock.readers.files import MOST_CELLS, MOST_ROWS, ZIP_MARK, require_within
from fishstock.readers.files.decoding import SAMPLE_BYTES, to_utf8
from fishstock.readers.options import ReadingOptions
from fishstock.readers.parse import Cells, Numeral, clean, clean_row, headings, is_number, to_year
from fishstock.readers.table import SAMPLE_ROWS, Screen

if TYPE_CHECKING:
    import pandas as pd


DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
LARGE_BYTES = 2_000_000  # from here on, pandas' parser repays the time that importing it takes
XLS_MARK = b"\xd0\xcf\x11\xe0"
SPARSE_CELLS, SPARSEST = 2_000_000, 50  # a sheet may span that many, or so many times those in use
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>')
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]* t="e"[^>/]*>[^#]{0,9999}?(#[\w/!?]+)')


@dataclass(frozen=True)
class Grid:
    """Holds one sheet of a workbook, or a text file as it is split at one delimiter.

    Attributes:
        form: The format and encoding, in words.
        start: The first rows, cleaned.
        columns: Gives all the cells, which for a large file takes time.
        screened: Gives the numbers and cells of the rows that pass a screen, if there are any.
        errors: The error values of formulas, such as #DIV/0!, by row number and column.
    """

    source: str
    form: str
    start: list[list[str]]
    columns: Callable[[], list[Cells]]
    delimiter: str | None = None
    sheet: str | None = None
    screened: Callable[[Screen], tuple[list[int], list[Cells]] | None] = lambda _: None
    is_hidden: bool = False
    errors: Mapping[tuple[int, int], str] = field(default_factory=dict)


def grids_of(name: str, content: bytes, options: ReadingOptions) -> Iterator[Grid]:
    if content.startswith((ZIP_MARK, XLS_MARK)):
        return _sheets(name, content, options.sheet)
    return _splits(name, content, options.encoding)


def frame_grid(name: str, frame: pd.DataFrame) -> Grid:
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    body = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return _typed_grid(name, "DataFrame", [list(frame.columns), *body])


def _columns(name: str, rows: Sequence[Sequence[str]]) -> list[Cells]:
    width = max(map(len, rows), default=0)
    require_within(name, width * len(rows), MOST_CELLS, "cells")
    return [np.array(column, dtype=object) for column in zip_longest(*rows, fillvalue="")]


def _splits(name: str, content: bytes, encoding: str | None) -> Iterator[Grid]:
    text, described = to_utf8(content, name, encoding)
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    lines = _count_lines(text)
    require_within(name, lines, MOST_ROWS, "rows")
    starts = {mark: list(islice(_rows(name, text, mark), SAMPLE_ROWS)) for mark in DELIMITERS}

    def rows_split(mark: str) -> int:
        return -1 if mark == " " else sum(len(row) > 1 for row in starts[mark])

    marks = sorted(DELIMITERS, key=rows_split, reverse=True)
    if _is_a_table(starts[marks[0]]):
        marks = [mark for mark in marks if 2 * rows_split(mark) > len(starts[mark])]
    for mark in marks:
        if _has_row_names(text, starts[mark], mark):
            starts[mark][0].insert(0, "")
        width = max(map(len, starts[mark]), default=0)
        form = f"{described}, separated by {DELIMITERS[mark]}" if width > 1 else described
        whole = partial(_split, name, text, mark, width, lines)
        yield Grid(
            name, form, starts[mark], whole, mark, None, partial(_screened, name, text, mark)
        )


def _count_lines(text: bytes | memoryview) -> int:
    """Count the line breaks. For long text, NumPy is several times faster than `bytes.count`."""
    if len(text) < 1000:
        return bytes(text).count(b"\n")
    letters, step = np.frombuffer(text, np.uint8), 100_000  # a piece that fits the CPU's cache
    pieces = (letters[at : at + step] for at in range(0, len(letters), step))
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def _is_a_table(rows: list[list[str]]) -> bool:
    """Tell if headings stand over many rows of their own width, so that spaces split nothing."""
    widths = Counter(map(len, rows))
    width, count = next(iter(widths.most_common(1)), (0, 0))
    has_headings = any(len(row) == width and not any(map(is_number, row)) for row in rows)
    return width > 2 and 2 * count > len(rows) and has_headings


def _has_row_names(text: bytes, rows: list[list[str]], delimiter: str) -> bool:
    """Recognise R's write.table, which starts each row with a name that has no heading."""
    names, *below = list(filter(None, rows)) or [[]]
    if not below or not rows[0] or any(len(row) != len(names) + 1 for row in below):
        return False
    first = [row[0] for row in below]
    if len(set(first)) < len(first) or not any(row[-1] for row in below):
        return False
    is_quoted = all(line.startswith(b'"') for line in text[:SAMPLE_BYTES].split(b"\n")[:2])
    are_years = all(map(to_year, first))
    if are_years and headings.means(names[0], "year"):
        return False
    return is_quoted or (delimiter == " " and are_years)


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
            yield clean_row(row)
    except csv.Error:
        if whole:
            raise InputError(
                f"{name}, row {done + 1}: a quotation mark opens here and does not close. "
                "Remove it, or add its partner."
            ) from None


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    return any(re.search(rf"\n.*(?:\d[{delimiter}]|[{delimiter}]\d)", cell) for cell in row)


def _split(name: str, text: bytes, delimiter: str, width: int, lines: int) -> list[Cells]:
    require_within(name, width * lines, MOST_CELLS, "cells")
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
        number += _count_lines(memoryview(text)[counted : match.start(1)])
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


def _sheets(name: str, content: bytes, wanted: str | None) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    def guarded(action: Callable[[], Any]) -> Any:
        try:
            return action()
        except (InputError, KeyboardInterrupt):
            raise
        except BaseException:  # a damaged workbook can make the library panic
            # It refuses an ODS sheet of too many cells itself, but does not say that this is why.
            raise InputError(
                f"{name}: cannot be opened as a workbook. It may be damaged, have a password, or "
                "have stray cells far from the table. Save the table alone as XLSX or CSV."
            ) from None

    errors = guarded(lambda: _scan_xlsx(name, content))
    book = guarded(lambda: CalamineWorkbook.from_filelike(io.BytesIO(content)))
    names = book.sheet_names
    if wanted is not None:
        numbered = {str(place): sheet for place, sheet in enumerate(names, 1)}
        known = numbered | {sheet.strip().casefold(): sheet for sheet in names}
        if wanted.strip().casefold() not in known:
            raise InputError(f"{name}: has no sheet {wanted!r}. {suggest(wanted, names)}")
        names = [known[wanted.strip().casefold()]]
    hidden = {s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible}
    for sheet in names:
        found = guarded(partial(book.get_sheet_by_name, sheet))
        rows = guarded(partial(found.to_python, skip_empty_area=False))
        source = f"{name}, sheet {sheet!r}" if len(book.sheet_names) > 1 else name
        grid = _typed_grid(source, "workbook", rows, sheet)
        yield replace(grid, is_hidden=sheet in hidden, errors=errors.get(sheet, {}))


def _scan_xlsx(name: str, content: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """Check the size of each sheet, and return its error values, which calamine reads as empty."""
    if not content.startswith(ZIP_MARK):
        return {}
    archive, errors = zipfile.ZipFile(io.BytesIO(content)), {}
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            _require_compact(name, xml := archive.read(member))
            if b' t="e"' in xml:
                errors[_sheet_name(archive, member)] = {
                    (int(row), _column_number(letters) - 1): error.decode()
                    for letters, row, error in _ERROR_CELL.findall(xml)
                }
    return errors


def _sheet_name(archive: zipfile.ZipFile, member: str) -> str:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    own = {link.get("Id") for link in links if f"/{member}".endswith(link.get("Target", "?"))}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if any(key.endswith("}id") and value in own for key, value in sheet.items()):
            return sheet.get("name", "")
    return ""


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))


def _require_compact(name: str, xml: bytes) -> None:
    """Refuse a sheet with a far-off cell, because it is loaded as a full rectangle."""
    height, last, cells, far = 0, b"A", 0, b""
    for cell in _FILLED_CELL.finditer(xml):
        if (len(cell[1]), cell[1]) > (len(last), last):
            last, far = cell[1], cell[1] + cell[2]
        if int(cell[2]) > height:
            height, far = int(cell[2]), cell[1] + cell[2]
        cells += 1
    if _column_number(last) * height > min(MOST_CELLS, max(SPARSE_CELLS, SPARSEST * cells)):
        raise InputError(
            f"{name}: a sheet with {cells:,} cells reaches to column {last.decode()} and row "
            f"{height}, as in the cell {far.decode()}, which is too large to load. Delete the "
            "stray cells out there."
        )
