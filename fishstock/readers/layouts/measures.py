"""The lengths of a table in cm, from numbers, ranges or open classes; and its weights in g."""

import math
from collections import Counter

import numpy as np

from fishstock.core.operating_system import shell_word
from fishstock.core.stock import Floats
from fishstock.readers import units
from fishstock.readers.cells import mapped
from fishstock.readers.dates import is_date
from fishstock.readers.layouts.classes import UNEVENNESS
from fishstock.readers.numbers import (
    NO_VALUE,
    PLUS_GROUP,
    RANGE,
    WITH_UNIT,
    class_in_heading,
    is_number,
)
from fishstock.readers.plan import Plan
from fishstock.readers.table import Table
from fishstock.readers.wording import counted, quoted, some

LONGEST = 5000  # cm


def _centimetres(table: Table, column: int, plan: Plan) -> tuple[Floats | float, str | None]:
    """The factor, and the unit's name if the user, the file or its format states it."""
    if (
        not table.options.length_unit
        and (by_row := plan.one("unit")) is not None
        and len(table.columns) > 1
    ):
        named = mapped(table.text(by_row), lambda cell: units.length_unit(f"({cell})"))
        table.problems.extend(
            f"{table.place(row, by_row)}: is no unit of length. Write mm, cm, m or in."
            for row in np.flatnonzero(~named.astype(bool)).tolist()
        )
        names = some(filter(None, dict.fromkeys(named)))
        table.note(f"Lengths are in {names}, as their rows say, and given in cm.")
        return mapped(named, lambda unit: units.CENTIMETRES.get(unit, 1), float), names
    clues = (table.headings[column], *table.columns[column][:1], table.title)
    in_file = next(filter(None, map(units.length_unit, clues)), None)
    unit = table.options.length_unit or in_file or plan.units.get(column)
    if unit is None:
        return 1.0, None
    table.note(f"Lengths are in {unit}{', and converted to cm' * (unit != 'cm')}.")
    return units.CENTIMETRES[unit], unit


def _plain(number: str) -> float:
    return float(number.replace(",", "."))


def read_lengths(table: Table, column: int, plan: Plan) -> tuple[Floats, bool, str | None]:
    """Each row's length in cm; whether it is the middle of the row's range; and the file's unit."""
    cells = table.text(column).tolist()
    values, unread = table.numbers(column)
    ranges, open_ended = {}, {}
    for row in unread:
        if match := RANGE.fullmatch(cells[row]):
            ranges[row] = [_plain(end) for end in match.groups() if end]
        elif match := PLUS_GROUP.fullmatch(cells[row]):
            open_ended[row] = _plain(match[1] or match[2])
        elif (match := WITH_UNIT.fullmatch(cells[row])) and cells[0].endswith(match[2]):
            values[row] = _plain(match[1])
        elif is_number(bare := class_in_heading(cells[row]) or "") and not is_number(cells[0]):
            values[row] = _plain(bare)  # such as "len37"
    if (upper := plan.one("upper")) is not None and len(table.columns) > 1:
        ends = zip(values.tolist(), table.numbers(upper)[0].tolist(), strict=True)
        ranges = {row: [low, high] for row, (low, high) in enumerate(ends)}
    half = float(np.median([(high - low) / 2 for low, high in ranges.values()] or [0]))
    spans = {row: high - low for row, (low, high) in ranges.items()}
    usual = Counter(round(span, 6) for span in spans.values()).most_common(1)
    if table.options.bin_width is None:
        table.problems.extend(
            f"{table.place(row, column)}: this class is not as wide as the others. Make all "
            "equally wide, or regroup them with --bin-width."
            for row, span in spans.items()
            if span >= 0 and abs(span - usual[0][0]) > 2 * UNEVENNESS * usual[0][0]
        )
    for row, (low, high) in ranges.items():
        values[row] = (low + high) / 2 if low <= high else math.nan
    for row, low in open_ended.items():
        values[row] = low + half
        table.note(f"The open class {cells[row]!r} was given the width of the others.")
    factor, unit = _centimetres(table, column, plan)
    values = np.round(values * factor, 10)
    for row in np.flatnonzero(~((values >= 0) & (values <= LONGEST))).tolist():
        mangled = is_date(cells[row]) and not is_number(cells[row])
        without = shell_word(f"#row!={table.rows[row]}")
        remedy = f"Correct it, or leave the row out with --where {without}."
        if mangled:
            remedy = "A spreadsheet seems to have made a date of it: retype it as text."
        table.problems.append(
            f"{table.place(row, column)}: {quoted(cells[row])} is not a length or a class such as "
            f"10-14. {remedy}"
        )
    return values, bool(ranges), unit


def read_weights(table: Table, plan: Plan, column: int) -> tuple[Floats, dict[int, str]]:
    values, unread = table.numbers(column)
    values[mapped(table.columns[column], NO_VALUE.fullmatch, bool)] = np.nan
    stated = units.mass_unit(table.options.weight_unit or table.headings[column])
    if stated:
        table.note(f"Weights are in {units.mass_name(stated)}; --weight-unit changes that.")
    else:
        plan.assumed.add(column)
    plan.units[column] = units.mass_name(stated or 1e-6)
    if (zero := values == 0).any():
        table.note(f"A weight of 0 was taken as unknown, in {counted(int(zero.sum()), 'row')}.")
    for row in np.flatnonzero(values < 0).tolist():
        unread[row] = (
            f"{table.place(row, column)}: a weight must be above 0. Leave it empty if unknown."
        )
    return values * round((stated or 1e-6) * 1e6, 8), unread
