"""Account for every number of a table: what was used, what was left out, and their totals."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fishstock.readers.extract import without_flags
from fishstock.readers.infer.column import Column
from fishstock.readers.infer.guess import EXAMPLES
from fishstock.readers.parse import is_length, mapped
from fishstock.readers.plan import IGNORE, INDEX_ROLES, ReadingPlan, ReadingRecord
from fishstock.readers.table import SAMPLE_ROWS, InputTable


class LeftOut(NamedTuple):
    """Counts the rows or cells that were left out for one reason, with their catch or fish."""

    reason: str
    number: int
    total: float
    noun: str = "row"


@dataclass(frozen=True)
class TableAccount:
    """Says what became of a table. Totals are in the file's own units.

    Attributes:
        examples: The first values of each column.
        rows: The number of rows of data, of which `kept` were used.
        totals: For each column of amounts, used or not, its total in the rows that were used.
        total: The catch or the number of fish that was used. The rest is in `left_out`.
    """

    plan: ReadingPlan
    record: ReadingRecord
    examples: list[list[str]]
    rows: int
    kept: int
    totals: dict[int, float] = field(default_factory=dict)
    total: float = 0.0
    left_out: tuple[LeftOut, ...] = ()


def account_of(table: InputTable, plan: ReadingPlan, with_totals: bool) -> TableAccount:
    """Account for the whole table after it was read. Totals take time, as all cells are read."""
    record = table.record
    dropped = {
        why: np.isin(table.rows, np.concatenate(rows)) for why, rows in record.left_out.items()
    }
    is_kept = ~np.any([np.zeros(len(table), dtype=bool), *dropped.values()], axis=0)
    start = table.take(np.flatnonzero(is_kept)[:SAMPLE_ROWS])
    columns = [Column(start, at) for at in range(len(table.headings))]
    examples = [column.cells[:EXAMPLES] for column in columns]
    account = TableAccount(plan, record, examples, len(table), int(is_kept.sum()))
    if not with_totals:
        return account
    amounts = [c.at for c in columns if c.is_numeric and plan.roles[c.at] == IGNORE]
    amounts += plan.all("catch", "count", "weight", *INDEX_ROLES)
    values = np.zeros((len(table), len(columns)))
    for at in amounts:
        values[:, at] = np.nan_to_num(without_flags(table.quiet(), plan, [at])[0].numbers(at)[0])
    main = plan.all("catch", "count") or plan.all(*INDEX_ROLES)
    if plan.kind == "lengths" and not main:  # each length is one fish
        for at in (main := plan.all("length")):
            values[:, at] = mapped(table.text(at), is_length, bool)
    groups = [
        LeftOut(why, int(rows.sum()), float(values[rows][:, main].sum()))
        for why, rows in dropped.items()
        if rows.any()
    ]
    values[~is_kept] = 0
    for why, cells in record.cells_left_out.items():
        numbers, places = np.array(list(set(cells))).reshape(-1, 2).T.astype(np.int64)
        rows, is_main = np.searchsorted(table.rows, numbers), np.isin(places, main)
        if is_main.any():
            groups.append(
                LeftOut(why, int(is_main.sum()), float(values[rows, places][is_main].sum()), "cell")
            )
        values[rows, places] = 0
    totals = {at: float(values[:, at].sum()) for at in amounts}
    return replace(
        account, totals=totals, total=float(values[:, main].sum()), left_out=tuple(groups)
    )
