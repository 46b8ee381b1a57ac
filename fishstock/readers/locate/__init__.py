"""Step 2: find the row of headings in a grid."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, takewhile, zip_longest
from typing import NamedTuple

import numpy as np

from fishstock.readers.files.grids import Grid
from fishstock.readers.options import ReadingOptions
from fishstock.readers.parse import (
    class_in_heading,
    is_length,
    is_missing,
    is_number,
    rise_evenly,
    to_year,
)
from fishstock.readers.parse.dates import is_date
from fishstock.readers.parse.headings import means, says
from fishstock.readers.parse.units import is_unit, names_mass
from fishstock.readers.table import InputTable

MOST_TITLE_ROWS = 40
MOST_DESCRIPTIONS = 12  # rows between the headings and the data
FEWEST_CLASSES = 6  # to take a row of numbers for headings


class HeadingRow(NamedTuple):
    """A row of headings. The data start in row `first`, which is `top` if there are no headings."""

    top: int
    names: tuple[str, ...]
    first: int

    @property
    def width(self) -> int:
        return count_filled(self.names)


def count_filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def is_data(row: Sequence[str]) -> bool:
    """Return whether a row holds a number that could not be a heading, as a year can."""
    return any(is_number(cell) and not to_year(cell) for cell in row)


def _follows(above: list[str], row: list[str]) -> bool:
    """Tell if a row is data and not headings, from the full row that stands above it."""
    under_year = (
        means(a, "year") or to_year(a) for a, b in zip(above, row, strict=False) if to_year(b)
    )
    return is_data(above) or is_data(row) or any(under_year)


def heading_candidates(
    grid: Grid, options: ReadingOptions
) -> Iterator[tuple[HeadingRow, InputTable]]:
    """Yield each row that may hold the headings, with the first rows of the table under it."""
    used = [place for place, row in enumerate(grid.start) if any(row)]
    widths = [count_filled(grid.start[place]) for place in used]
    for order, top in enumerate(islice(used, MOST_TITLE_ROWS)):
        widest, above = max(widths[order + 1 :], default=0), grid.start[top - 1] if top else []
        empty_corner = grid.start[top][0] == "" and widest == 2
        is_amid_data = count_filled(above) >= max(widths[order], widest) and _follows(
            above, grid.start[top]
        )
        if widths[order] > int(widest > 1 and not empty_corner) and not is_amid_data:
            head = _head(grid, top)
            yield head, first_rows(grid, head, options)


def is_figure(cell: str) -> bool:
    return is_length(cell) or is_date(cell)


def _lists_classes(row: list[str]) -> bool:
    """Return whether words, or an empty corner, are followed by length classes."""
    classes = list(filter(None, map(class_in_heading, row[1:])))
    return len(classes) >= FEWEST_CLASSES and not is_figure(row[0]) and rise_evenly(classes)


def _heads(row: list[str], below: list[str]) -> bool:
    """Tell if a word stands over a figure, or the row is one of classes or dates over numbers."""
    if _lists_classes(row) and not _lists_classes(below):
        return True
    pairs = zip(row, below, strict=False)
    if any(not is_missing(a) and not is_figure(a) and is_figure(b) for a, b in pairs):
        return count_filled(row) >= count_filled(below) - 1
    return all(map(is_date, filter(None, row))) and not all(map(is_date, filter(None, below)))


def likeliest_headings(grid: Grid) -> HeadingRow | None:
    """Choose the headings by the shape of the text alone. They are empty if there are none."""
    rows = grid.start
    if not (widths := [count_filled(row) for row in rows if any(row)]):
        return None
    wide = [at for at, row in enumerate(rows) if 2 * count_filled(row) > np.median(widths)]
    for top, below in pairwise(wide[:MOST_TITLE_ROWS]):
        if _heads(rows[top], rows[below]) and not all(
            map(to_year, rows[top][:1] + rows[below][:1])
        ):
            return _head(grid, top)
        if is_data(rows[top]) and count_filled(rows[top]) >= count_filled(rows[below]):
            break
    if not any(map(is_figure, rows[wide[0]])):
        return _head(grid, wide[0])
    return HeadingRow(wide[0], ("",) * max(map(len, rows[wide[0] :])), wide[0])


def first_rows(grid: Grid, head: HeadingRow, options: ReadingOptions) -> InputTable:
    """Return the first rows of the table."""
    below = [place for place in range(head.first, len(grid.start)) if any(grid.start[place])]
    cells = np.full((len(below), len(head.names)), "", dtype=object)
    for row, place in enumerate(below):
        found = grid.start[place][: len(head.names)]
        cells[row, : len(found)] = found
    rows = np.array(below, dtype=np.int64) + 1
    return InputTable(
        grid.source, head.names, tuple(cells.T), rows, options, title_above(grid, head.top)
    )


def title_above(grid: Grid, top: int) -> str:
    return " ".join(cell for row in grid.start[:top] for cell in row if cell)


def _names_a_unit(cell: str) -> bool:
    bare = re.fullmatch(r"[(\[]\D*[)\]]|-|years?|yr|days?|hours?|n", cell, re.IGNORECASE)
    return bool(bare) or is_unit(cell.partition("/")[0])


def _head(grid: Grid, top: int) -> HeadingRow:
    """Join the headings with their units, and skip rows that only describe the columns."""
    headings, below = grid.start[top], grid.start[top + 1 : top + 1 + MOST_DESCRIPTIONS]
    if grid.delimiter in (" ", "\t") and below and below[0][:1] == ["1"]:
        # R's write.table numbers the rows and gives that column no heading.
        headings = ["", *headings] if len(below[0]) == len(headings) + 1 else headings
    headings = _with_row_above(headings, grid.start[top - 1] if top else [])
    described = list(takewhile(lambda row: not any(map(is_length, row)), below))
    data = next(iter(below[len(described) :]), [])
    if not _describes(described, headings, data):
        described = [row for row in described[:1] if any(row) and _is_units(row)]
    for row in described:
        over_figures = (cell for cell, under in zip(row, data, strict=False) if is_number(under))
        if _is_units(row) or any(map(is_unit, over_figures)):
            headings = [
                f"{name} ({unit.strip('()[]')})" if _is_about_unit(unit) else name
                for name, unit in zip_longest(headings, row, fillvalue="")
            ]
    return HeadingRow(top, tuple(headings), top + 1 + len(described))


def _with_row_above(headings: list[str], above: list[str]) -> list[str]:
    """Join headings that take two rows. The upper row fills gaps, and tells equal ones apart."""
    if (
        count_filled(above) < 2
        or is_data(above)
        or is_data(headings)
        or len(above) != len(headings)
    ):
        return headings
    groups = [next(filter(None, above[at::-1]), "") for at in range(len(above))]
    return [
        f"{group} {name}".strip() if name and headings.count(name) > 1 else name or upper
        for name, upper, group in zip(headings, above, groups, strict=True)
    ]


def _is_units(row: list[str]) -> bool:
    return all(_names_a_unit(cell) for cell in row if cell)


def _describes(rows: list[list[str]], headings: list[str], data: list[str]) -> bool:
    """Tell if rows without a number only describe the columns: they have no year."""
    pairs = enumerate(zip(headings, data, strict=False))
    year = next((at for at, (name, cell) in pairs if means(name, "year") and to_year(cell)), None)
    return year is not None and not any(re.search(r"\d", "".join(r[year : year + 1])) for r in rows)


def _is_about_unit(cell: str) -> bool:
    is_money_or_count = (says(cell, "numbers") and len(cell) > 1) or means(cell, "money")
    return is_unit(cell) or names_mass(cell) or is_money_or_count
