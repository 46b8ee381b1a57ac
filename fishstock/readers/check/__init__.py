"""Step 6: doubt a result that is not plausible, whatever the language of the file."""

from collections.abc import Mapping
from itertools import groupby

import numpy as np

from fishstock.core.far_values import TOKEN_CATCH, far_lengths
from fishstock.core.issue import Issue
from fishstock.core.stock import LengthTable, YearSeries
from fishstock.readers.plan import IGNORE
from fishstock.readers.table import InputTable
from fishstock.readers.wording import some, spans, unit_fixes

JUMP = 300  # a slip from t to kg is thousandfold, less what the catch itself changed that year
LONG_RUN = 5  # years
INCOMPLETE_SHARE = 0.4  # of the lowest catch of the years before
YEARS_BEFORE = 3
LINF_RATIO = 5  # the ratio of Linf and the longest fish, either way round


def series_doubts(series: YearSeries, what: str = "catch") -> list[str]:
    """Doubt a jump, a long run of one value, and a last catch that looks incomplete.

    A run without a catch at the very start is only noted, since a fishery has to begin.
    """
    year, value = series.year, series.value
    is_none = value < TOKEN_CATCH if what == "catch" else value <= 0
    found, noted = [], list[str]()
    low, high = np.minimum(value[:-1], value[1:]), np.maximum(value[:-1], value[1:])
    if len(jumps := np.flatnonzero(~is_none[:-1] & ~is_none[1:] & (high >= JUMP * low))):
        at = jumps[0]
        others = f" (also in {spans(year[jumps[1:] + 1])})" if len(jumps) > 1 else ""
        found.append(
            f"the {what} jumps from {value[at]:,.6g} in {year[at]} to {value[at + 1]:,.6g} in "
            f"{year[at + 1]}{others}. Check for a change of unit or a misplaced separator."
        )
    for level, group in groupby(zip(year.tolist(), value.tolist(), strict=True), lambda p: p[1]):
        run = [each for each, _ in group]
        if len(run) < LONG_RUN:
            continue
        if run[0] == year[0] and is_none[0] and not is_none.all():
            text = f"There is no catch in {spans(run)}. If it went unreported, start later."
            noted.append(Issue("note", text))
        else:
            cause = (
                "A figure may have been carried forward" if level else "Zero may mean unreported"
            )
            found.append(f"the {what} is the same, {level:,.10g}, in all of {spans(run)}. {cause}.")
    before = value[-1 - YEARS_BEFORE : -1]
    if (
        what == "catch"
        and len(before) == YEARS_BEFORE
        and value[-1] < INCOMPLETE_SHARE * before.min()
    ):
        found.append(
            f"the last catch, {value[-1]:,.6g} t in {year[-1]}, is far below those of the "
            f"{YEARS_BEFORE} years before. If that year is incomplete, end the series a year "
            "earlier, as the status rests on it."
        )
    return [*noted, *(Issue("doubt", doubt) for doubt in found)]


def linf_doubts(lengths: LengthTable | None, linf: float | None, source: str) -> list[str]:
    if lengths is None or linf is None or not lengths.count.any():
        return []
    fish = lengths.count.sum(axis=1)
    filled = lengths.midpoint[fish > 0]
    longest = filled[~far_lengths(filled, fish[fish > 0])][-1]  # a far one has its own doubt
    text = f"Linf is given as {linf:g} cm, but the longest fish is {longest:g} cm."
    if longest > LINF_RATIO * linf:
        return [Issue("doubt", text, source, unit_fixes("length_unit", "mm"))]
    return (
        [Issue("doubt", f"{text} Known lengths are always in cm.")]
        if linf > LINF_RATIO * longest
        else []
    )


def doubt_error_cells(table: InputTable, errors: Mapping[tuple[int, int], str]) -> None:
    """Doubt the cells in use whose formula failed. They were read as empty."""
    unused = {row for groups in table.record.left_out.values() for rows in groups for row in rows}
    rows = set(table.rows.tolist()) - unused
    ignored = [column for plan in table.plans for column in plan.all(IGNORE)]
    found = [
        f"{_column_letters(column)}{row} ({error})"
        for (row, column), error in errors.items()
        if row in rows and column not in ignored
    ]
    if found:
        table.doubt(
            f"cells that hold an error were read as empty: {some(found, 8)}. Correct their "
            "formulas."
        )


def _column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_column_letters(before - 1) if before else "") + chr(ord("A") + last)
