"""Let a long table break between pages, with its header on each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fishstock.core.blocks import Table
from fishstock.report.paging import Piece, even_spans

LONGEST_WHOLE = 40  # rows
SLICE_ROWS = 6  # so that no page gets a lone row


@dataclass(frozen=True)
class Slice:
    """Rows of a table that stay together."""

    table: Table
    start: int
    stop: int


def is_long(item: Any) -> bool:
    return isinstance(item, Table) and len(item.rows) > LONGEST_WHOLE


def sliced(table: Table, height: float, rows: Sequence[float]) -> Iterator[tuple[Slice, Piece]]:
    """From the height of the whole table, and of each of its rows."""
    head = height - sum(rows)
    for span in even_spans(len(rows), SLICE_ROWS):
        own = sum(rows[span])
        piece = Piece(own, repeated=head) if span.start else Piece(head + own)
        yield Slice(table, span.start, span.stop), piece


def rejoined(page: Sequence[Any]) -> list[Any]:
    """A page's items, with each table's slices as one table."""
    joined: list[Any] = []
    for item in page:
        if isinstance(item, Slice) and item.start and joined:
            joined[-1] = replace(joined[-1], stop=item.stop)
        else:
            joined.append(item)
    return [_as_table(item) if isinstance(item, Slice) else item for item in joined]


def _as_table(part: Slice) -> Table:
    return replace(
        part.table,
        caption="Continued." if part.start else part.table.caption,
        rows=part.table.rows[part.start : part.stop],
        bold_rows=[row - part.start for row in part.table.bold_rows],
    )
