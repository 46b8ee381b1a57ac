"""Steps on the rows of any table: leaving out totals, and finding each stock's rows."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

from fishstock.readers import units
from fishstock.readers.headings import is_summary
from fishstock.readers.table import Table, mapped
from fishstock.readers.wording import some, spans


def without_totals(table: Table, columns: Iterable[int | None], wide: bool = False) -> Table:
    """Drop the rows that one of these columns calls a total, unless there are no others."""
    total, unlabelled = np.zeros(len(table), dtype=bool), np.ones(len(table), dtype=bool)
    for column in columns:
        if column is not None:
            found = mapped(table.columns[column], lambda cell: is_summary(cell, wide), bool)
            total |= found & ~found.all()
            unlabelled &= ~table.columns[column].astype(bool)
    total[unlabelled] = mapped(table.columns[0][unlabelled], is_summary, bool)
    if not total.any() or total.all():
        return table
    table.note(f"Rows of totals were left out: {spans(table.rows[total])}.")
    return table.take(~total)


def without_negative_years(table: Table, column: int | None) -> Table:
    """Stock Synthesis marks a row that is no data in this way, such as -999 or -2004."""
    if column is None:
        return table
    marked = mapped(table.columns[column], lambda cell: re.fullmatch(r"-\d{3,4}", cell), bool)
    if not marked.any() or marked.all():
        return table
    table.note(f"Rows with a negative year were left out: {spans(table.rows[marked])}.")
    return table.take(~marked)


def rows_by_name(table: Table, column: int | None, merged: bool = False) -> dict[str, list[int]]:
    """Each stock's rows, whatever the letter case. `merged` lets a name stand for those below."""
    if column is None:
        return {"": list(range(len(table)))}
    names = table.text(column).tolist()
    written = [name for name in names if name]
    if merged and len(written) < len(names) and names[0] and len(set(written)) == len(written):
        table.note("An empty stock name was taken to be the one above it, as in merged cells.")
        for row in range(1, len(names)):
            names[row] = names[row] or names[row - 1]
    groups: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(names):
        groups[name].append(row)
    if written:
        table.problems.extend(
            f"{table.place(row, column)}: the stock has no name. Fill it in, or delete the row."
            for row in groups.pop("", ())
        )
    spellings: dict[str, list[str]] = defaultdict(list)
    for name in groups:
        spellings[name.casefold()].append(name)
    for alike in spellings.values():
        if len(alike) > 1:
            table.note(f"{some(map(repr, alike))} were read as one stock.")
    by_words = Counter(map(units.words, spellings))
    if twins := [names[0] for key, names in spellings.items() if by_words[units.words(key)] > 1]:
        table.doubt(f"{some(map(repr, twins))} were read as different stocks.")
    return {
        max(alike, key=lambda name: len(groups[name])): sorted(r for n in alike for r in groups[n])
        for alike in spellings.values()
    }
