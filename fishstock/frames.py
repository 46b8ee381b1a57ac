"""An assessment as tables: DataFrames, CSV and XLSX."""

import io
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from fishstock.errors import InputError, suggest
from fishstock.results import Assessment, StockAssessment

Rows = Iterator[tuple[Any, ...]]
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
SHEET_ROWS = 1_000_000  # just under what a worksheet holds


def _status(stock: StockAssessment) -> Rows:
    basis, status = stock.basis, stock.status
    values = (basis and basis.value(name) for name in ("msy", "b_bmsy", "f_fmsy", "e"))
    caveats = " ".join(basis.caveats) if basis else ""
    advised = stock.advice.get("catch")
    yield status.basis, status.biomass, status.overfishing, *values, advised, caveats


def _estimates(stock: StockAssessment) -> Rows:
    for result in stock.results:
        for name, e in result.estimates.items():
            yield result.method, name, e.value, e.low, e.high, e.unit


def _series(stock: StockAssessment) -> Rows:
    for result in stock.results:
        for name, s in result.series.items():
            none = [None] * len(s.x)
            for point in zip(s.x, s.value, s.low or none, s.high or none, strict=True):
                yield result.method, name, *point


def _options(stock: StockAssessment) -> Rows:
    projection = stock.diagnostics.get("projection", {})
    for option in projection.get("options", ()):
        columns = (option[name] for name in ("catch", "b_bmsy", "p_biomass", "p_fishing", "p_both"))
        for row in zip(projection["years"], *columns, strict=True):
            yield option["label"], *row


TABLES: dict[str, tuple[str, Callable[[StockAssessment], Rows]]] = {
    "status": ("basis biomass overfishing msy b_bmsy f_fmsy e advised_catch caveats", _status),
    "estimates": ("method estimate value low high unit", _estimates),
    "series": ("method series x value low high", _series),
    "options": ("option year catch b_bmsy p_biomass p_fishing p_both", _options),
    "checklist": (
        "check verdict figure",
        lambda stock: ((c.name, c.verdict, c.figure) for c in stock.checklist),
    ),
    "failures": ("method reason", lambda stock: ((f.method, f.reason) for f in stock.failures)),
}


def to_frame(assessment: Assessment, table: str) -> pd.DataFrame:
    if table not in TABLES:
        raise InputError(f"There is no table {table!r}. {suggest(table, TABLES)}")
    columns, rows_of = TABLES[table]
    rows = [(stock.name, *row) for stock in assessment.stocks for row in rows_of(stock)]
    return pd.DataFrame(rows, columns=["stock", *columns.split()])


def as_csv(assessment: Assessment) -> bytes:
    """A row for each estimate and each failure, with its stock's status."""
    status = to_frame(assessment, "status").drop(columns=["msy", "b_bmsy", "f_fmsy", "e"])
    failures = to_frame(assessment, "failures").rename(columns={"reason": "failure"})
    rows = pd.concat([to_frame(assessment, "estimates"), failures])
    frame = status.merge(rows, on="stock", how="left")[[*rows.columns, *status.columns[1:]]]
    # CSV has no type for text: only a leading apostrophe stops a spreadsheet from evaluating it.
    text = frame.map(
        lambda cell: f"'{cell}" if isinstance(cell, str) and cell[:1] in FORMULA_STARTS else cell
    ).to_csv(index=False)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def as_xlsx(assessment: Assessment) -> bytes:
    """A sheet for each table that has rows. Text is always stored as text."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for table in TABLES:
            frame = to_frame(assessment, table)
            for part, first in enumerate(range(0, len(frame), SHEET_ROWS)):
                sheet = book.add_worksheet(f"{table} {part + 1}" if part else table)
                sheet.add_write_handler(str, lambda s, *cell: s.write_string(*cell))
                sheet.write_row(0, 0, list(frame.columns), bold)
                rows = frame.iloc[first : first + SHEET_ROWS].astype(object)
                for place, row in enumerate(rows.where(rows.notna(), None).to_numpy(), start=1):
                    sheet.write_row(place, 0, row)
                sheet.freeze_panes(1, 1)
                sheet.set_column(0, 0, 30)
                sheet.set_column(1, len(frame.columns), 15)
    return buffer.getvalue()
