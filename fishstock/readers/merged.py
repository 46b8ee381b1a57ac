"""A year or a date that is written once, beside the first of its rows, as merged cells leave it."""

from dataclasses import replace

import numpy as np

from fishstock.readers.cells import Cells
from fishstock.readers.choices import named_roles
from fishstock.readers.headings import means
from fishstock.readers.plan import label
from fishstock.readers.table import Table

ROLES = ("year", "date")


def filled_down(table: Table) -> Table:
    named, columns = named_roles(table), list(table.columns)
    for at, heading in enumerate(table.headings):
        is_time = named[at] in ROLES if at in named else any(means(heading, r) for r in ROLES)
        if is_time and _is_merged(columns[at]):
            columns[at] = _filled(table, at)
            table.note(
                f"An empty cell under {label(table.headings, at)} was taken to be the one above "
                "it, as in merged cells."
            )
    return replace(table, columns=tuple(columns))


def _is_merged(cells: Cells) -> bool:
    """Whether the first cell is written, half are empty, and none is written twice in a row."""
    written = cells[cells.astype(bool)]
    is_sparse = 1 < len(written) <= len(cells) / 2
    return bool(is_sparse and cells[0] and (written[1:] != written[:-1]).all())


def _filled(table: Table, at: int) -> Cells:
    """A row that lacks a label of its own, such as its month, may be a total and is left alone."""
    cells = table.columns[at]
    is_written = cells.astype(bool)
    above = np.maximum.accumulate(np.where(is_written, np.arange(len(cells)), 0))
    others = (*table.columns[at + 1 :], *reversed(table.columns[:at]))
    beside = next((each for each in others if each[0]), cells)
    return np.where(beside.astype(bool), cells[above], cells)
