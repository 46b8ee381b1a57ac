"""Write an assessment as CSV or as a workbook."""

import io

import pandas as pd

from fishstock.core.assessment import Assessment
from fishstock.core.data_frames import TABLES, to_frame

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
SHEET_ROWS = 1_000_000  # just under what a worksheet holds


def as_csv(assessment: Assessment) -> bytes:
    """Return CSV with a row for each estimate and each failure, beside its stock's status."""
    status = to_frame(assessment, "status").drop(columns=["msy", "b_bmsy", "f_fmsy", "e"])
    failures = to_frame(assessment, "failures").rename(columns={"reason": "failure"})
    rows = pd.concat([to_frame(assessment, "estimates"), failures])
    frame = status.merge(rows, on="stock", how="left")[[*rows.columns, *status.columns[1:]]]
    # CSV has no type for text: only a leading apostrophe stops a spreadsheet from evaluating it.
    text = frame.map(
        lambda cell: f"'{cell}" if isinstance(cell, str) and cell[:1] in FORMULA_STARTS else cell
    ).to_csv(index=False)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the BOM


def as_xlsx(assessment: Assessment) -> bytes:
    """Return a workbook with a sheet for each table that has rows. Text is stored as text."""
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
