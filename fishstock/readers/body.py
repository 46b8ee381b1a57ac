"""The rows under a table's headings, without its footnotes and other remarks."""

import re
from dataclasses import replace

import numpy as np

from fishstock.readers.cells import Cells, clean
from fishstock.readers.finding import Head, is_data, is_figure, title_above
from fishstock.readers.grids import Grid
from fishstock.readers.headings import YEAR, meanings, means, qualifier, tokens
from fishstock.readers.numbers import (
    is_number,
    to_year,
)
from fishstock.readers.options import ReadingOptions
from fishstock.readers.table import SAMPLE_ROWS, Screen, Section, Table
from fishstock.readers.units import is_unit, words
from fishstock.readers.vocabulary import HAS
from fishstock.readers.wording import quoted, spans

FOOTNOTE = re.compile(r"#|\*|```|(?:source|note|fuente|nota)s?\b|fao\.", re.IGNORECASE)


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
        grid.source, padded, tuple(columns), rows, options, title_above(grid, top), grid.delimiter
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
    if unit := _unit_in_a_row(table, widths):
        table = replace(table, title=f"{table.title} ({unit})".strip())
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
    if is_figure(name):
        return ()
    found, title, start, is_alike = [], table.title, 0, True
    for row in np.flatnonzero((table.columns[lead] == name) & (widths > 1)).tolist():
        if is_data(cells(row)) and not (len(name) > 2 and meanings(name)):
            continue
        end = row
        while end > start and widths[end - 1] <= 1 and not is_figure(text(end - 1)):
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


def _unit_in_a_row(table: Table, widths: np.ndarray) -> str | None:
    """A row such as "Units, kg" in a wider table, as DLMtool's files have."""
    for row in np.flatnonzero(widths == 2)[:SAMPLE_ROWS].tolist() if len(table.columns) > 2 else ():
        name, unit = (column[row] for column in table.columns[:2])
        if name and means(name, "unit") and is_unit(unit):
            return str(unit)
    return None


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
            is_apart = len(texts) == 2 < len(named) and widths[row - 1] == 0
            is_row = len(texts) > 1 and not (is_apart and not any(map(is_number, texts)))
            if is_row or is_number(texts[0]) or names_alone or not is_prose:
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
