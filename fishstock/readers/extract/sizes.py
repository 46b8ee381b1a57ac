"""Read lengths in cm and weights in g. Lengths without a unit may prove to be in mm."""

import math
from collections import Counter

import numpy as np

from fishstock.core.issue import Issue
from fishstock.core.stock import Floats
from fishstock.readers.extract import Positions
from fishstock.readers.extract.classes import REGROUP, UNEVENNESS
from fishstock.readers.locate.selection import row_fix
from fishstock.readers.parse import (
    NO_VALUE,
    PLUS_GROUP,
    RANGE,
    WITH_UNIT,
    class_in_heading,
    codes,
    combined,
    headings,
    is_number,
    mapped,
    units,
)
from fishstock.readers.parse.dates import is_date
from fishstock.readers.parse.headings import CARAPACE
from fishstock.readers.plan import DATRAS_UNIT, ReadingPlan
from fishstock.readers.table import InputTable
from fishstock.readers.wording import counted, open_fix, quoted, some, unit_fixes

LONGEST = 5000  # cm
DATRAS_CODES = {".": "mm", "0": "mm", "1": "cm", "2": "cm", "5": "cm"}
IMPOSSIBLE_MEDIAN = 300  # cm; no fishery's usual fish is this long
# By list of the vocabulary: the cm that half of a catch never reaches, and that no animal does.
TOO_LONG = {
    "large": (IMPOSSIBLE_MEDIAN, 550),
    "medium": (110, 170),
    "small": (40, 65),
    "shellfish": (25, 40),
    "tiny": (8, 15),
}
TOO_LONG_IF_UNNAMED = (200, 450)
MOST_SLIPS = 0.03  # of the fish
FEWEST_GIANTS = 5  # distinct lengths, which a code such as 999 is not
# Fulton's condition factor, 100 g / cm³. It is near 1 for most fish, 0.05 for a hairtail, and 50
# for a crab or a lobster that is measured by its carapace.
POSSIBLE_CONDITION = (0.02, 200)
USUAL_CONDITION = (0.1, 8)
CARAPACE_CONDITION = (4, 200)
FEWEST_WEIGHED = 10
CORRELATED = 0.7  # log length with log weight, if the weights are those of these fish


def _centimetres(
    table: InputTable, column: int, plan: ReadingPlan
) -> tuple[Floats | float, str | None]:
    """Return the factor, and the unit's name if the user, the file or its format states it."""
    if (
        not table.options.length_unit
        and (by_row := plan.one("unit")) is not None
        and len(table.columns) > 1
    ):
        coded = DATRAS_CODES if table.keys[by_row] == DATRAS_UNIT else {}
        named = mapped(table.text(by_row), lambda c: coded.get(c) or units.length_unit(f"({c})"))
        for row in np.flatnonzero(~named.astype(bool)).tolist():
            table.problem(
                "is no unit of length. Write mm, cm, m or in.",
                open_fix("length_unit", "all rows have one unit"),
                at=table.at(row, by_row),
            )
        names = some(filter(None, dict.fromkeys(named)))
        table.note(f"Lengths are in {names}, as their rows say, and given in cm.")
        return mapped(named, lambda unit: units.CENTIMETRES.get(unit, 1), float), names
    clues = (table.headings[column], *table.columns[column][:1], table.title)
    in_file = next(filter(None, map(units.length_unit, clues)), None)
    unit = table.options.length_unit or in_file or plan.format_unit
    if unit is None:
        return 1.0, None
    table.note(f"Lengths are in {unit}{'' if unit == 'cm' else ', and converted to cm'}.")
    return units.CENTIMETRES[unit], unit


def _plain(number: str) -> float:
    return float(number.replace(",", "."))


def read_lengths(
    table: InputTable, column: int, plan: ReadingPlan
) -> tuple[Floats, bool, str | None]:
    """Return each row's length in cm, whether the rows give ranges, and the file's unit."""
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
    widths = {row: high - low for row, (low, high) in ranges.items()}
    usual = Counter(round(width, 6) for width in widths.values()).most_common(1)
    for row, width in widths.items() if table.options.bin_width is None else ():
        if width >= 0 and abs(width - usual[0][0]) > 2 * UNEVENNESS * usual[0][0]:
            text = "this class is not as wide as the others. Make all equally wide."
            table.problem(text, REGROUP, at=table.at(row, column))
    for row, (low, high) in ranges.items():
        values[row] = (low + high) / 2 if low <= high else math.nan
    for row, low in open_ended.items():
        values[row] = low + half
        table.note(f"The open class {cells[row]!r} was given the width of the others.")
    factor, unit = _centimetres(table, column, plan)
    values = np.round(values * factor, 10)
    for row in np.flatnonzero(~((values >= 0) & (values <= LONGEST))).tolist():
        remedy, fixes = "Correct it.", [row_fix(table, [row])]
        if is_date(cells[row]) and not is_number(cells[row]):
            remedy, fixes = "A spreadsheet seems to have made a date of it: retype it as text.", []
        text = f"{quoted(cells[row])} is not a length or a class such as 10-14. {remedy}"
        table.problem(text, *fixes, at=table.at(row, column))
    return values, bool(ranges), unit


def read_weights(table: InputTable, column: int) -> tuple[Floats, dict[int, str]]:
    values, unread = table.numbers(column)
    values[mapped(table.columns[column], NO_VALUE.fullmatch, bool)] = np.nan
    stated = units.mass_unit(table.options.weight_unit or table.headings[column])
    if stated:
        table.note(f"Weights are in {units.mass_name(stated)}.", open_fix("weight_unit"))
    else:
        table.record.assumed.add(column)
    table.record.units[column] = units.mass_name(stated or 1e-6)
    if (zero := values == 0).any():
        table.note(f"A weight of 0 was taken as unknown, in {counted(int(zero.sum()), 'row')}.")
    for row in np.flatnonzero(values < 0).tolist():
        unread[row] = Issue(
            "problem", "a weight must be above 0. Leave it empty if unknown.", table.at(row, column)
        )
    return values * round((stated or 1e-6) * 1e6, 8), unread


def are_millimetres(
    table: InputTable,
    plan: ReadingPlan,
    row: Positions,
    lengths: Floats,
    counts: Floats,
    grams: Floats | None,
) -> bool:
    """Return whether lengths that state no unit cannot be cm. A doubt then gives the reason."""
    if not counts.any():
        return False
    has_carapace, condition = is_carapace(table, plan), None
    leanest, plumpest = CARAPACE_CONDITION if has_carapace else USUAL_CONDITION
    if grams is not None and (has_carapace or plan.one("weight") not in table.record.assumed):
        condition = condition_factor(lengths[counts == 1], grams[row][counts == 1])
    if condition and leanest < condition < plumpest:
        return False
    reason = _too_long(_limits(table, plan)[row], lengths, counts)
    if not reason and condition and leanest < condition * 1e3 < plumpest:
        reason = "only then do they fit the weights"
    if reason:
        table.doubt(
            f"the lengths have no unit, and were taken as mm, as {reason}.",
            *unit_fixes("length_unit", "mm", "cm"),
        )
    return bool(reason)


def _too_long(limits: Floats, lengths: Floats, counts: Floats) -> str | None:
    over, is_giant = lengths / limits[:, 0], (lengths > limits[:, 1]) & (counts > 0)
    has_giants = (
        len(np.unique(lengths[is_giant])) >= FEWEST_GIANTS
        and counts[over > 1].sum() > MOST_SLIPS * counts.sum()
    )
    if weighted_median(over, counts) <= (1 / 4 if has_giants else 1):
        return None
    long = weighted_median(lengths[over > 1], counts[over > 1])
    return f"{long:.4g} looks like millimetres, being too long for these animals in cm"


def _has_shells(table: InputTable) -> bool:
    """Tell if a heading is like "Shell condition". "Shell" alone may be what a fish ate."""
    found = (name for name in table.headings if headings.key(name) != "shell")
    return any(headings.says(name, "of_shellfish") for name in found)


def is_carapace(table: InputTable, plan: ReadingPlan) -> bool:
    return _has_shells(table) or any(table.keys[at] in CARAPACE for at in plan.all("length"))


def _limits(table: InputTable, plan: ReadingPlan) -> Floats:
    """Return for each row the lengths that are too long for its species, or for the file's."""

    def limits(name: str, otherwise: tuple[int, int]) -> tuple[int, int]:
        if headings.says(name, "of_others") or headings.names_fish_of_unknown_size(name):
            return otherwise
        found = (cm for kind, cm in TOO_LONG.items() if headings.names_one_of(name, kind))
        return next(found, otherwise)

    columns = plan.all("stock", "species")
    place = combined([codes(table.columns[at])[1] for at in columns], len(table))
    first = np.unique(place, return_index=True)[1]
    about = [table.source, table.title, *(table.headings[at] for at in plan.all("length"))]
    unnamed = TOO_LONG["small"] if _has_shells(table) else TOO_LONG_IF_UNNAMED
    of_file = limits(
        " ".join(about) if len(first) == 1 or is_carapace(table, plan) else "", unnamed
    )
    names = (" ".join(table.columns[at][each] for at in columns) for each in first)
    return np.array([limits(name, of_file) for name in names], dtype=float)[place]


def weighted_median(lengths: Floats, counts: Floats) -> float:
    order = np.argsort(lengths)
    return float(lengths[order][np.searchsorted(np.cumsum(counts[order]), counts.sum() / 2)])


def condition_factor(length: Floats, weight: Floats) -> float | None:
    """Return the median condition factor, if the weights grow with the lengths."""
    known = (length > 0) & (weight > 0)
    length, weight = length[known], weight[known]
    if len(length) < FEWEST_WEIGHED or not (np.ptp(length) and np.ptp(weight)):
        return None
    if np.corrcoef(np.log(length), np.log(weight))[0, 1] < CORRELATED:
        return None
    return float(np.median(100 * weight / length**3))
