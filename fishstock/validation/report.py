"""Show a record of comparisons as text, tables and figures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Any

from fishstock.core.report_blocks import Block, Figure, Table, Text
from fishstock.core.rounding import MISSING, format_number
from fishstock.core.validation_records import Comparison, Overlay, Validation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

VERDICTS = ("passed", "failed", "not run")
HEADER = (
    *("Method", "R code", "Quantity", "Python", "R", "Difference", "Tolerance", "Verdict"),
    *("Python s", "R s"),
)
EXPLANATION = (
    "Deterministic steps must agree to about eight digits. A whole stochastic run must agree "
    "within five standard errors of the difference, from the Monte Carlo error measured on that "
    "stock. Where a row covers several values, [in brackets], it shows the one nearest to failing. "
    "The R code is ours or, where a file or a package is named, the method's authors'. Times are "
    "for a whole comparison, and stand on its first row."
)


def _method_label(row: Comparison) -> str:
    return " ".join(map(str, [row.method, *row.settings.values()]))


def _code_label(row: Comparison) -> str:
    return f"authors': {row.code}" if row.authors else "ours"


def _format_difference(value: float | None) -> str:
    return format_number(value, 2).replace("-", "−")


def _format_seconds(value: float | None) -> str:
    if value is None:
        return MISSING
    return f"{value:.3f}" if value < 1 else f"{value:.1f}"


def summary(record: Validation) -> str:
    counts: Counter[str] = Counter(row.verdict for row in record.rows)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS)
    if record.passed:
        return f"Python and R agree: {tally}."
    return f"{'Python and R differ' if counts['failed'] else 'The check is incomplete'}: {tally}."


def _comparison_key(row: Comparison) -> tuple[object, ...]:
    return row.method, row.settings, row.code, row.comparison


def _cells(row: Comparison, before: Comparison | None, notes: list[str]) -> list[str]:
    quantity = row.quantity or row.comparison or "all"
    if row.size > 1:
        quantity += f" [{row.size:,}]"
    if row.note:
        quantity += f" (note {notes.index(row.note) + 1})"
    repeated = before is not None and _comparison_key(row) == _comparison_key(before)
    return [
        _method_label(row),
        _code_label(row),
        quantity,
        *(format_number(side, 4) for side in (row.python, row.r)),
        *(_format_difference(x) for x in (row.difference, row.tolerance)),
        row.verdict if row.verdict == "passed" else row.verdict.upper(),
        *("" if repeated else _format_seconds(x) for x in (row.python_seconds, row.r_seconds)),
    ]


def _by_stock(record: Validation) -> Iterator[tuple[str, list[Comparison]]]:
    order = {name: place for place, name in enumerate(dict.fromkeys(r.stock for r in record.rows))}
    rows = sorted(record.rows, key=lambda row: order[row.stock])
    return ((name, list(group)) for name, group in groupby(rows, lambda row: row.stock))


def _notes(record: Validation) -> list[str]:
    return list(dict.fromkeys(row.note for row in record.rows if row.note))


def _table(stock: str, rows: list[Comparison], notes: list[str]) -> Table:
    cells = [_cells(row, before, notes) for row, before in zip(rows, [None, *rows], strict=False)]
    bold = [place for place, row in enumerate(rows) if row.verdict != "passed"]
    return Table(stock or "No stock", HEADER, cells, text_columns=3, bold_rows=bold)


def tables(record: Validation) -> list[Table]:
    """Return a table for each stock, with its name as the caption."""
    notes = _notes(record)
    return [_table(stock, rows, notes) for stock, rows in _by_stock(record)]


def remarks(record: Validation) -> list[str]:
    """Return the rows' notes, what was overridden in each script, and the versions."""
    lines = [f"Note {number}: {note}" for number, note in enumerate(_notes(record), start=1)]
    for original in record.originals:
        lines.append(
            f"{original.file} (SHA-256 {original.sha256[:12]}) was run as "
            f"{original.script}. Overridden: {'; '.join(original.overrides)}."
        )
    software = {"fishstock": record.version, **record.software}
    versions = ", ".join(f"{name} {version}" for name, version in software.items())
    return [*lines, *record.notes, f"Seed {record.seed}; {versions}."]


def _draw_overlay(overlay: Overlay, ax: Axes) -> None:
    import numpy as np

    from fishstock import plotting

    ours, theirs = (np.array(side, dtype=float) for side in (overlay.python, overlay.r))
    ax.plot(overlay.x, ours, color=plotting.BLUE, label="Python")
    ax.plot(overlay.x, theirs, "o", color=plotting.RED, mfc="none", ms=2.6, mew=0.6, label="R")
    ax.set_xlabel(overlay.x_label)
    if overlay.x_label == "Year":
        plotting.year_axis(ax)
    plotting.legend_above(ax)


def blocks(record: Validation | Mapping[str, Any]) -> list[Block]:
    """Turn the record that `validate` returns into blocks for a report.

    Returns:
        The verdict, then each stock's table and figures, then the remarks.

    Examples:
        >>> record = validation.validate(methods=["catch-msy"])  # doctest: +SKIP
        >>> shown = validation.blocks(record)  # doctest: +SKIP
    """
    record = Validation.model_validate(record)
    found: list[Block] = [Text(summary(record), alert=not record.passed), Text(EXPLANATION)]
    for table, (_, rows) in zip(tables(record), _by_stock(record), strict=True):
        found.append(table)
        for row in rows:
            if row.overlay:
                caption = f"{_method_label(row)}: {row.quantity}. R code: {_code_label(row)}."
                found.append(Figure(caption, partial(_draw_overlay, row.overlay)))
    return [*found, *map(Text, remarks(record))]
