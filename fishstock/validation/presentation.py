"""A record of comparisons as text, tables and overlaid figures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Any

from fishstock.blocks import Block, Figure, Table, Text
from fishstock.rounding import MISSING, format_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Row = Mapping[str, Any]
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


def _method(row: Row) -> str:
    return " ".join(map(str, [row["method"], *row["settings"].values()]))


def _code(row: Row) -> str:
    return f"authors': {row['code']}" if row["authors"] else "ours"


def _small(value: float | None) -> str:
    return format_number(value, 2).replace("-", "−")


def _seconds(value: float | None) -> str:
    return MISSING if value is None else f"{value:.3f}" if value < 1 else f"{value:.1f}"


def summary(record: Row) -> str:
    counts = Counter(row["verdict"] for row in record["rows"])
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in ("passed", "failed", "not run"))
    if record["passed"]:
        return f"Python and R agree: {tally}."
    return f"{'Python and R differ' if counts['failed'] else 'The check is incomplete'}: {tally}."


def _cells(row: Row, before: Row, notes: list[str]) -> list[str]:
    quantity = row["quantity"] or row["comparison"] or "all"
    if row.get("values", 1) > 1:
        quantity += f" [{row['values']:,}]"
    if row["note"]:
        quantity += f" (note {notes.index(row['note']) + 1})"
    repeated = all(
        row[key] == before.get(key) for key in ("method", "settings", "code", "comparison")
    )
    return [
        _method(row),
        _code(row),
        quantity,
        *(format_number(row[side], 4) for side in ("python", "r")),
        *(_small(row[key]) for key in ("difference", "tolerance")),
        row["verdict"] if row["verdict"] == "passed" else row["verdict"].upper(),
        *("" if repeated else _seconds(row[key]) for key in ("python_seconds", "r_seconds")),
    ]


def _by_stock(record: Row) -> Iterator[tuple[str, list[Row]]]:
    order = {
        name: place for place, name in enumerate(dict.fromkeys(r["stock"] for r in record["rows"]))
    }
    rows = sorted(record["rows"], key=lambda row: order[row["stock"]])
    return ((name, list(group)) for name, group in groupby(rows, lambda row: row["stock"]))


def _notes(record: Row) -> list[str]:
    return list(dict.fromkeys(row["note"] for row in record["rows"] if row["note"]))


def _table(stock: str, rows: list[Row], notes: list[str]) -> Table:
    cells = [_cells(row, before, notes) for row, before in zip(rows, [{}, *rows], strict=False)]
    bold = [place for place, row in enumerate(rows) if row["verdict"] != "passed"]
    return Table(stock or "No stock", HEADER, cells, text_columns=3, bold_rows=bold)


def tables(record: Row) -> list[Table]:
    """A table for each stock, with its name as the caption."""
    notes = _notes(record)
    return [_table(stock, rows, notes) for stock, rows in _by_stock(record)]


def remarks(record: Row) -> list[str]:
    """The rows' notes, what was overridden in each script, and the versions."""
    lines = [f"Note {number}: {note}" for number, note in enumerate(_notes(record), start=1)]
    for original in record["originals"]:
        lines.append(
            f"{original['file']} (SHA-256 {original['sha256'][:12]}) was run as "
            f"{original['script']}. Overridden: {'; '.join(original['overrides'])}."
        )
    software = {"fishstock": record["version"], **record["software"]}
    versions = ", ".join(f"{name} {version}" for name, version in software.items())
    return [*lines, *record["notes"], f"Seed {record['seed']}; {versions}."]


def _draw_overlay(row: Row, ax: Axes) -> None:
    import numpy as np

    from fishstock import plotting

    overlay = row["overlay"]
    ours, theirs = (np.array(overlay[side], dtype=float) for side in ("python", "r"))
    ax.plot(overlay["x"], ours, color=plotting.BLUE, label="Python")
    ax.plot(overlay["x"], theirs, "o", color=plotting.RED, mfc="none", ms=2.6, mew=0.6, label="R")
    ax.set_xlabel(overlay["x_label"])
    if overlay["x_label"] == "Year":
        plotting.year_axis(ax)
    plotting.legend_above(ax)


def blocks(record: Row) -> list[Block]:
    """The verdict, then each stock's table and overlaid results, then the remarks."""
    found: list[Block] = [Text(summary(record), alert=not record["passed"]), Text(EXPLANATION)]
    for table, (_, rows) in zip(tables(record), _by_stock(record), strict=True):
        found.append(table)
        for row in rows:
            if "overlay" in row:
                draw: Callable[[Axes], None] = partial(_draw_overlay, row)
                caption = f"{_method(row)}: {row['quantity']}. R code: {_code(row)}."
                found.append(Figure(caption, draw))
    return [*found, *map(Text, remarks(record))]
