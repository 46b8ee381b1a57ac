"""Steps on the rows of any table: leaving out totals, and finding each stock's rows."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from fishstock.readers import units
from fishstock.readers.cells import Cells, mapped
from fishstock.readers.headings import is_summary, says
from fishstock.readers.table import Table
from fishstock.readers.wording import some, spans

MANY_CODES = 30
_CODE = re.compile("[A-Z]{3}")


def without(table: Table, rows: np.ndarray, kind: str, is_doubtful: bool = False) -> Table:
    """Leave out the rows of this kind, and say so; unless there are no others."""
    if not rows.any() or rows.all():
        return table
    tell = table.doubt if is_doubtful else table.note
    tell(f"Rows {kind} were left out: {spans(table.rows[rows])}.")
    return table.take(~rows)


def without_totals(table: Table, columns: Iterable[int | None], wide: bool = False) -> Table:
    """Drop the rows that one of these columns calls a total, unless there are no others."""
    total, unlabelled = np.zeros(len(table), dtype=bool), np.ones(len(table), dtype=bool)
    for column in columns:
        if column is not None:
            found = mapped(table.columns[column], lambda cell: is_summary(cell, wide), bool)
            if found.any() and _holds_codes(table.columns[column]):
                found &= ~mapped(table.columns[column], _CODE.fullmatch, bool)
            total |= found & ~found.all()
            unlabelled &= ~table.columns[column].astype(bool)
    total[unlabelled] = mapped(table.columns[0][unlabelled], is_summary, bool)
    return without(table, total, "of totals")


def _holds_codes(cells: Cells) -> bool:
    """Whether it lists FAO's codes of species, among which are ALL, MAX and SUM."""
    return sum(bool(_CODE.fullmatch(cell)) for cell in set(cells.tolist())) > MANY_CODES


def without_statistics(table: Table, year: int | None) -> Table:
    """Rows such as "10-year average" and "Lower quartile", which stand in place of a year."""
    if year is None:
        return table
    found = mapped(table.columns[year], lambda cell: says(cell, "summary"), bool)
    return without(table, found, "of averages and the like")


def without_negative_years(table: Table, column: int | None) -> Table:
    """Stock Synthesis marks a row that is no data in this way, such as -999 or -2004."""
    if column is None:
        return table
    marked = mapped(table.columns[column], lambda cell: re.fullmatch(r"-\d{3,4}", cell), bool)
    return without(table, marked, "with a negative year")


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


def without_unlabelled_total(table: Table, column: int, values: Sequence[int]) -> Table:
    """Drop an unlabelled last row that holds the sums of the others."""
    if len(table) > 2 and not table.columns[column][-1] and values:
        counts = np.nan_to_num(table.number_block(values)[0])
        if np.allclose(counts[:-1].sum(axis=0), counts[-1]):
            return without(table, table.rows == table.rows[-1], "of totals")
    return table
