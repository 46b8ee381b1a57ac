"""Take the rows under the headings, without footnotes and other remarks."""

import re
from dataclasses import replace

import numpy as np

from fishstock.readers.files.grids import Grid
from fishstock.readers.locate import HeadingRow, is_data, is_figure, title_above
from fishstock.readers.locate.selection import named_roles
from fishstock.readers.options import ReadingOptions
from fishstock.readers.parse import Cells, clean, is_number, to_year
from fishstock.readers.parse.headings import HAS, YEAR, meanings, means, qualifier, tokens
from fishstock.readers.parse.units import is_unit, words
from fishstock.readers.plan import label
from fishstock.readers.table import SAMPLE_ROWS, InputTable, Screen, StackedTable
from fishstock.readers.wording import quoted, spans

FOOTNOTE = re.compile(r"#|\*|```|(?:source|note|fuente|nota)s?\b|fao\.", re.IGNORECASE)
MERGED_ROLES = ("year", "date")


def table_at(
    grid: Grid, head: HeadingRow, options: ReadingOptions, screen: Screen | None = None
) -> InputTable:
    """Return the whole table under these headings."""
    top, headings, first = head
    screened = grid.screened(screen) if screen else None
    if screened and screened[0][0] > first and len(screened[1]) >= len(headings):
        rows, columns = np.array(screened[0], dtype=np.int64), screened[1]
    else:
        columns = [column[first:] for column in grid.columns()]
        rows = np.arange(len(columns[0]), dtype=np.int64) + first + 1
    padded = (*headings, *[""] * (len(columns) - len(headings)))
    table = InputTable(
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


def _sections(table: InputTable, widths: np.ndarray) -> tuple[StackedTable, ...]:
    """Return the tables that follow each other, each with a title or with headings of its own."""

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
            found.append(
                StackedTable(title, int(table.rows[start]), int(table.rows[end - 1]), is_alike)
            )
            title, start, is_alike = above, row, is_same
    if found:
        found.append(StackedTable(title, int(table.rows[start]), int(table.rows[-1]), is_alike))
    return tuple(found)


def _unit_in_a_row(table: InputTable, widths: np.ndarray) -> str | None:
    """Return the unit of a row such as "Units, kg", which DLMtool's files have."""
    for row in np.flatnonzero(widths == 2)[:SAMPLE_ROWS].tolist() if len(table.columns) > 2 else ():
        name, unit = (column[row] for column in table.columns[:2])
        if name and means(name, "unit") and is_unit(unit):
            return str(unit)
    return None


def _unit_said(footnote: str) -> str:
    """Return a footnote in brackets if it gives only the unit, to add to the title."""
    about = ("unit", "units", "note", "values", "figures", "are", "is", "length", "lengths")
    is_plain = not set(qualifier(footnote)) - {*about, *HAS["unit"], *HAS["length"]}
    return f"({footnote})" if is_plain and words(footnote) != " ".join(tokens(footnote)) else ""


def _remarks(table: InputTable, widths: np.ndarray, headings: list[str]) -> list[int]:
    """Find the rows that are no data: comments, repeated headings, and final footnotes."""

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
        if texts:
            found.append(row)
    return found


def _refuse_overflow(table: InputTable, beyond: Cells) -> None:
    """Refuse a number past the last heading, since an unquoted comma may have split a cell."""
    for row in np.flatnonzero(beyond.astype(bool)).tolist():
        if is_number(beyond[row]):
            table.problem(
                "has more cells than there are headings. If a number or a name holds a comma, "
                "remove the comma or put the cell in quotation marks.",
                at=table.at(row),
            )


def filled_down(table: InputTable) -> InputTable:
    """Fill in a year or a date that is written only on the first of its rows."""
    named, columns = named_roles(table), list(table.columns)
    for at, heading in enumerate(table.headings):
        is_time = (
            named[at] in MERGED_ROLES
            if at in named
            else any(means(heading, r) for r in MERGED_ROLES)
        )
        if is_time and _is_merged(columns[at]):
            columns[at] = _filled(table, at)
            table.note(
                f"An empty cell under {label(table.headings, at)} was taken to be the one above "
                "it, as in merged cells."
            )
    return replace(table, columns=tuple(columns))


def _is_merged(cells: Cells) -> bool:
    """Tell if the first cell is written, half are empty, and none is written twice in a row."""
    written = cells[cells.astype(bool)]
    is_sparse = 1 < len(written) <= len(cells) / 2
    return bool(is_sparse and cells[0] and (written[1:] != written[:-1]).all())


def _filled(table: InputTable, at: int) -> Cells:
    """Fill a column down. A row without a label beside it may be a total, and stays empty."""
    cells = table.columns[at]
    is_written = cells.astype(bool)
    above = np.maximum.accumulate(np.where(is_written, np.arange(len(cells)), 0))
    others = (*table.columns[at + 1 :], *reversed(table.columns[:at]))
    beside = next((each for each in others if each[0]), cells)
    return np.where(beside.astype(bool), cells[above], cells)
