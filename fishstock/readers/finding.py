"""Find the table in a grid: its row of headings, and the rows that are data."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

import numpy as np

from fishstock.readers.grids import Grid
from fishstock.readers.headings import YEAR
from fishstock.readers.numbers import is_number, to_year
from fishstock.readers.options import ReadingOptions
from fishstock.readers.table import Cells, Screen, Table
from fishstock.readers.units import is_unit
from fishstock.readers.wording import quoted, spans

MOST_TITLE_ROWS = 40
FOOTNOTE = re.compile(r"#|\*|```|(?:source|note|fuente|nota)s?\b|fao\.", re.IGNORECASE)


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def is_data(row: Sequence[str]) -> bool:
    """Whether a row holds a number that could not be a heading, as a year can."""
    return any(is_number(cell) and not to_year(cell) for cell in row)


def candidates(
    grid: Grid, options: ReadingOptions, wider_than: int = 0
) -> Iterator[tuple[int, Table]]:
    """Each row that may hold the headings, with the first rows of the table that it would head."""
    used = [place for place, row in enumerate(grid.start) if any(row)]
    for order, top in enumerate(islice(used, MOST_TITLE_ROWS)):
        below = used[order + 1 :]
        widest = max((_filled(grid.start[place]) for place in below), default=0)
        empty_corner = grid.start[top][0] == "" and widest == 2
        if _filled(grid.start[top]) > max(wider_than, int(widest > 1 and not empty_corner)):
            headings = _headings(grid, top)[0]
            cells = np.full((len(below), len(headings)), "", dtype=object)
            for row, place in enumerate(below):
                found = grid.start[place][: len(headings)]
                cells[row, : len(found)] = found
            rows = np.array(below, dtype=np.int64) + 1
            yield (
                top,
                Table(grid.source, headings, tuple(cells.T), rows, options, _title(grid, top)),
            )


def _title(grid: Grid, top: int) -> str:
    return " ".join(cell for row in grid.start[:top] for cell in row if cell)


def _names_a_unit(cell: str) -> bool:
    bare = re.fullmatch(r"[(\[]\D*[)\]]|-|years?|yr|days?|hours?|n", cell, re.IGNORECASE)
    return bool(bare) or is_unit(cell.partition("/")[0])


def _headings(grid: Grid, top: int) -> tuple[tuple[str, ...], int]:
    """The headings, joined with a row of units under them, and the first row of data."""
    headings, below = grid.start[top], next(iter(grid.start[top + 1 : top + 2]), [])
    if grid.delimiter in (" ", "\t") and below[:1] == ["1"]:
        # R's write.table numbers the rows and gives that column no heading.
        headings = [""] * (len(below) == len(headings) + 1) + headings
    if not any(below) or not all(_names_a_unit(cell) for cell in below if cell):
        return tuple(headings), top + 1
    joined = (
        f"{name} ({unit.strip('()[]')})" if is_unit(unit) else name
        for name, unit in zip_longest(headings, below, fillvalue="")
    )
    return tuple(joined), top + 2


def table_at(grid: Grid, top: int, options: ReadingOptions, screen: Screen | None = None) -> Table:
    """The whole table under the headings in row `top`."""
    headings, first = _headings(grid, top)
    screened = grid.screened(screen) if screen else None
    if screened and screened[0][0] > first and len(screened[1]) >= len(headings):
        rows, columns = np.array(screened[0], dtype=np.int64), screened[1]
    else:
        columns = [column[first:] for column in grid.columns()]
        rows = np.arange(len(columns[0]), dtype=np.int64) + first + 1
    padded = (*headings, *[""] * (len(columns) - len(headings)))
    table = Table(
        grid.source, padded, tuple(columns), rows, options, _title(grid, top), grid.delimiter
    )
    if table.title:
        table.note(f"The text above row {top + 1} was taken as a title: {quoted(table.title)}.")
    filled = np.zeros(len(table), dtype=np.int32)
    for column in columns:
        filled += column.astype(bool)
    keep = filled > 0
    remarks = _remarks(table, filled, grid.start[top])
    if remarks:
        keep[remarks] = False
        table.note(f"Rows of text or repeated headings were skipped: {spans(rows[remarks])}.")
    table = table if keep.all() else table.take(keep)
    if grid.delimiter == "," and len(columns) > len(headings):
        _refuse_overflow(table, table.columns[len(headings)])
    return table


def _remarks(table: Table, filled: np.ndarray, headings: list[str]) -> list[int]:
    """Rows that are no data: comments, repeated headings, and footnotes at the end."""

    def cells(row: int) -> list[str]:
        return [column[row] for column in table.columns if column[row]]

    named = [heading for heading in headings if heading]
    lead = table.columns[headings.index(named[0])]
    found = [row for row in np.flatnonzero(lead == named[0]).tolist() if cells(row) == named]
    lone = np.flatnonzero(filled == 1).tolist() if len(named) > 1 else []
    found += [row for row in lone if FOOTNOTE.match(cells(row)[0]) and cells(row) != ["#N/A"]]
    names_alone = len(lone) > 0 and filled[0] == 1  # as in a stocks table that gives few priors
    by_year = table.has(*YEAR) or any(map(to_year, named))
    for row in range(len(table) - 1, 0, -1):
        texts = cells(row)
        if texts and not FOOTNOTE.match(texts[0]):
            is_prose = (
                by_year or len(texts[0].split()) > 3 or filled[row - 1] == 0 or ":" in texts[0]
            )
            if len(texts) > 1 or is_number(texts[0]) or names_alone or not is_prose:
                break
        found += [row] * bool(texts)
    return found


def _refuse_overflow(table: Table, beyond: Cells) -> None:
    """A number past the last heading is the tail of one that an unquoted comma cut in two."""
    table.problems.extend(
        f"{table.source}, row {table.rows[row]}: has more cells than there are headings. If a "
        "number or a name holds a comma, remove the comma or put the cell in quotation marks."
        for row in np.flatnonzero(beyond.astype(bool)).tolist()
        if is_number(beyond[row])
    )
