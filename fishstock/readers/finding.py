"""Find the table in a grid: its row of headings, and the rows that are data."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise, takewhile, zip_longest
from typing import NamedTuple

import numpy as np

from fishstock.readers.dates import is_date
from fishstock.readers.grids import Grid
from fishstock.readers.headings import YEAR, meanings, means, qualifier, says, tokens
from fishstock.readers.numbers import (
    class_in_heading,
    is_length,
    is_missing,
    is_number,
    rise_evenly,
    to_year,
)
from fishstock.readers.options import ReadingOptions
from fishstock.readers.table import Cells, Screen, Section, Table, clean
from fishstock.readers.units import is_unit, names_mass, words
from fishstock.readers.vocabulary import HAS
from fishstock.readers.wording import quoted, spans

MOST_TITLE_ROWS = 40
MOST_DESCRIPTIONS = 12  # rows between the headings and the data
FEWEST_CLASSES = 6  # to take a row of numbers for headings
FOOTNOTE = re.compile(r"#|\*|```|(?:source|note|fuente|nota)s?\b|fao\.", re.IGNORECASE)


class Head(NamedTuple):
    """A row of headings. The data start in row `first`, which is `top` if there are no headings."""

    top: int
    names: tuple[str, ...]
    first: int

    @property
    def width(self) -> int:
        return filled(self.names)


def filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def is_data(row: Sequence[str]) -> bool:
    """Whether a row holds a number that could not be a heading, as a year can."""
    return any(is_number(cell) and not to_year(cell) for cell in row)


def _follows(above: list[str], row: list[str]) -> bool:
    """Whether a row is data, by the row as wide as the table that stands right above it."""
    under_year = (
        means(a, "year") or to_year(a) for a, b in zip(above, row, strict=False) if to_year(b)
    )
    return is_data(above) or is_data(row) or any(under_year)


def candidates(grid: Grid, options: ReadingOptions) -> Iterator[tuple[Head, Table]]:
    """Each row that may hold the headings, with the first rows of the table that it would head."""
    used = [place for place, row in enumerate(grid.start) if any(row)]
    widths = [filled(grid.start[place]) for place in used]
    for order, top in enumerate(islice(used, MOST_TITLE_ROWS)):
        widest, above = max(widths[order + 1 :], default=0), grid.start[top - 1] if top else []
        empty_corner = grid.start[top][0] == "" and widest == 2
        is_amid_data = filled(above) >= max(widths[order], widest) and _follows(
            above, grid.start[top]
        )
        if widths[order] > int(widest > 1 and not empty_corner) and not is_amid_data:
            head = _head(grid, top)
            yield head, start_of(grid, head, options)


def _is_figure(cell: str) -> bool:
    return is_length(cell) or is_date(cell)


def _lists_classes(row: list[str]) -> bool:
    """Whether words, or an empty corner, are followed by length classes."""
    classes = list(filter(None, map(class_in_heading, row[1:])))
    return len(classes) >= FEWEST_CLASSES and not _is_figure(row[0]) and rise_evenly(classes)


def _heads(row: list[str], below: list[str]) -> bool:
    """Whether a word stands over a figure, or the row is one of classes or dates over numbers."""
    if _lists_classes(row) and not _lists_classes(below):
        return True
    pairs = zip(row, below, strict=False)
    if any(not is_missing(a) and not _is_figure(a) and _is_figure(b) for a, b in pairs):
        return filled(row) >= filled(below) - 1
    return all(map(is_date, filter(None, row))) and not all(map(is_date, filter(None, below)))


def likeliest(grid: Grid) -> Head | None:
    """The headings by the shape of the text alone. The table may turn out to have none."""
    rows = grid.start
    if not (widths := [filled(row) for row in rows if any(row)]):
        return None
    wide = [at for at, row in enumerate(rows) if 2 * filled(row) > np.median(widths)]
    for top, below in pairwise(wide[:MOST_TITLE_ROWS]):
        if _heads(rows[top], rows[below]) and not all(
            map(to_year, rows[top][:1] + rows[below][:1])
        ):
            return _head(grid, top)
        if is_data(rows[top]) and filled(rows[top]) >= filled(rows[below]):
            break
    if not any(map(_is_figure, rows[wide[0]])):
        return _head(grid, wide[0])
    return Head(wide[0], ("",) * max(map(len, rows[wide[0] :])), wide[0])


def start_of(grid: Grid, head: Head, options: ReadingOptions) -> Table:
    """The first rows of the table."""
    below = [place for place in range(head.first, len(grid.start)) if any(grid.start[place])]
    cells = np.full((len(below), len(head.names)), "", dtype=object)
    for row, place in enumerate(below):
        found = grid.start[place][: len(head.names)]
        cells[row, : len(found)] = found
    rows = np.array(below, dtype=np.int64) + 1
    return Table(grid.source, head.names, tuple(cells.T), rows, options, _title(grid, head.top))


def _title(grid: Grid, top: int) -> str:
    return " ".join(cell for row in grid.start[:top] for cell in row if cell)


def _names_a_unit(cell: str) -> bool:
    bare = re.fullmatch(r"[(\[]\D*[)\]]|-|years?|yr|days?|hours?|n", cell, re.IGNORECASE)
    return bool(bare) or is_unit(cell.partition("/")[0])


def _head(grid: Grid, top: int) -> Head:
    """The headings, joined with their units. Rows that describe the columns may lie between."""
    headings, below = grid.start[top], grid.start[top + 1 : top + 1 + MOST_DESCRIPTIONS]
    if grid.delimiter in (" ", "\t") and below and below[0][:1] == ["1"]:
        # R's write.table numbers the rows and gives that column no heading.
        headings = [""] * (len(below[0]) == len(headings) + 1) + headings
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
    return Head(top, tuple(headings), top + 1 + len(described))


def _with_row_above(headings: list[str], above: list[str]) -> list[str]:
    """Headings in two rows: the upper fills the gaps, and its merged cells tell namesakes apart."""
    if filled(above) < 2 or is_data(above) or is_data(headings) or len(above) != len(headings):
        return headings
    groups = [next(filter(None, above[at::-1]), "") for at in range(len(above))]
    return [
        f"{group} {name}".strip() if name and headings.count(name) > 1 else name or upper
        for name, upper, group in zip(headings, above, groups, strict=True)
    ]


def _is_units(row: list[str]) -> bool:
    return all(_names_a_unit(cell) for cell in row if cell)


def _describes(rows: list[list[str]], headings: list[str], data: list[str]) -> bool:
    """Whether rows without a figure are no data, as they hold no year where the data do."""
    pairs = enumerate(zip(headings, data, strict=False))
    year = next((at for at, (name, cell) in pairs if means(name, "year") and to_year(cell)), None)
    return year is not None and not any(re.search(r"\d", "".join(r[year : year + 1])) for r in rows)


def _is_about_unit(cell: str) -> bool:
    is_money_or_count = (says(cell, "numbers") and len(cell) > 1) or means(cell, "money")
    return is_unit(cell) or names_mass(cell) or is_money_or_count


def table_at(
    grid: Grid, head: Head, options: ReadingOptions, screen: Screen | None = None
) -> Table:
    """The whole table under these headings."""
    top, headings, first = head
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
    if first > top + 2:
        table.note(f"Rows {top + 2}-{first} describe the columns, and are no data.")
    widths = np.zeros(len(table), dtype=np.int32)
    for column in columns:
        widths += column.astype(bool)
    keep = widths > 0
    remarks = _remarks(table, widths, grid.start[top]) if any(headings) else []
    if any(headings):
        table = replace(table, sections=_sections(table, widths))
    if remarks:
        said = (cell for row in remarks[:10] for column in columns if (cell := column[row]))
        table = replace(table, title=" ".join([table.title, *map(_unit_said, said)]).strip())
        keep[remarks] = False
        table.note(f"Rows of text or repeated headings were skipped: {spans(rows[remarks])}.")
    table = table if keep.all() else table.take(keep)
    if grid.delimiter == "," and len(columns) > len(headings):
        _refuse_overflow(table, table.columns[len(headings)])
    return table


def _sections(table: Table, widths: np.ndarray) -> tuple[Section, ...]:
    """The tables that follow each other, each with a title or with headings of its own."""

    def cells(row: int) -> list[str]:
        return [clean(column[row]) for column in table.columns]

    def text(row: int) -> str:
        return " ".join(filter(None, cells(row)))

    lead, name = next(pair for pair in enumerate(table.headings) if pair[1])
    if _is_figure(name):
        return ()
    found, title, start, is_alike = [], table.title, 0, True
    for row in np.flatnonzero((table.columns[lead] == name) & (widths > 1)).tolist():
        if is_data(cells(row)) and not (len(name) > 2 and meanings(name)):
            continue
        end = row
        while end > start and widths[end - 1] <= 1 and not _is_figure(text(end - 1)):
            end -= 1
        above = " ".join(filter(None, map(text, range(end, row))))
        is_same = all(
            heading == cell or (bool(cell) and heading.startswith(f"{cell} ("))  # with its unit
            for heading, cell in zip(table.headings, cells(row), strict=True)
            if heading
        )
        if end > start and (above not in ("", title) or not (is_same and is_alike)):
            found.append(Section(title, int(table.rows[start]), int(table.rows[end - 1]), is_alike))
            title, start, is_alike = above, row, is_same
    if found:
        found.append(Section(title, int(table.rows[start]), int(table.rows[-1]), is_alike))
    return tuple(found)


def _unit_said(footnote: str) -> str:
    """A footnote that gives the unit and no more is as good as a title."""
    about = ("unit", "units", "note", "values", "figures", "are", "is", "length", "lengths")
    is_plain = not set(qualifier(footnote)) - {*about, *HAS["unit"], *HAS["length"]}
    return f"({footnote})" * (is_plain and words(footnote) != " ".join(tokens(footnote)))


def _remarks(table: Table, widths: np.ndarray, headings: list[str]) -> list[int]:
    """Rows that are no data: comments, repeated headings, and footnotes at the end."""

    def cells(row: int) -> list[str]:
        return [column[row] for column in table.columns if column[row]]

    named = [heading for heading in headings if heading]
    lead = table.columns[headings.index(named[0])]
    found = [row for row in np.flatnonzero(lead == named[0]).tolist() if cells(row) == named]
    lone = np.flatnonzero(widths == 1).tolist() if len(named) > 1 else []
    found += [row for row in lone if FOOTNOTE.match(cells(row)[0]) and cells(row) != ["#N/A"]]
    names_alone = len(lone) > 0 and widths[0] == 1  # as in a stocks table that gives few priors
    by_year = table.has(*YEAR) or any(map(to_year, named))
    for row in range(len(table) - 1, 0, -1):
        texts = cells(row)
        if texts and not FOOTNOTE.match(texts[0]):
            is_prose = (
                by_year
                or len(texts[0].split()) > 3
                or widths[row - 1] == 0
                or ":" in texts[0]
                or bool(_unit_said(texts[0]))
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
