"""Steps that several layouts share: names, years, totals and units."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

from fishstock.readers import units
from fishstock.readers.headings import NAME, is_total
from fishstock.readers.numbers import to_year
from fishstock.readers.reader import Entry, Flaw
from fishstock.readers.table import Table, mapped
from fishstock.readers.wording import quoted, some, spans

FEWEST_YEAR_COLUMNS = 3
_SUMMARY = re.compile(r"mean|average|avg|median|min|max|promedio|moyenne", re.IGNORECASE)


def is_summary(label: str, wide: bool = False) -> bool:
    """In a `wide` table, a label such as "Total pelagic" is one too."""
    partial_sum = wide and re.match(r"(?:grand |sub-? ?)?total\b", label, re.IGNORECASE)
    return is_total(label) or bool(partial_sum or _SUMMARY.fullmatch(label))


def without_totals(table: Table, columns: Iterable[int | None], wide: bool = False) -> Table:
    """Drop the rows that one of these columns calls a total, unless there are no others."""
    total, unlabelled = np.zeros(len(table), dtype=bool), np.ones(len(table), dtype=bool)
    for column in columns:
        if column is not None:
            total |= mapped(table.columns[column], lambda cell: is_summary(cell, wide), bool)
            unlabelled &= ~table.columns[column].astype(bool)
    total[unlabelled] = mapped(table.columns[0][unlabelled], is_summary, bool)
    if not total.any() or total.all():
        return table
    table.note(f"Rows of totals were left out: {spans(table.rows[total])}.")
    return table.take(~total)


def numbers_rows(table: Table, column: int) -> bool:
    """Whether a column runs 1, 2, 3 or 0, 1, 2, and so only numbers the rows."""
    start = table.columns[column][:10].tolist()
    runs = [[str(first + step) for step in range(len(start))] for first in (0, 1)]
    return len(start) > 3 and start in runs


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


def years_of(table: Table, column: int) -> tuple[list[int | None], dict[int, str]]:
    """A column's years, and a message for each row that has none."""
    cells = table.text(column)
    years = mapped(cells, to_year).tolist()
    if split := next((c for c in cells[:5] if re.fullmatch(r"\d{4}[-/–]\d+", c)), None):
        table.note(f"A season such as {split!r} was given its first year.")
    return years, {
        row: f"{table.place(row, column)}: {quoted(cells[row])} is not a year. Write it with four "
        "digits, or delete the row."
        for row, year in enumerate(years)
        if year is None
    }


def split_unit(label: str) -> tuple[str, str]:
    """A stock's name and the unit behind it: "Cod (kg)", "Cod_kg"."""
    match = re.fullmatch(r"(.+?)\s*(?:[(\[](.*)[)\]]|[_,]\s*(t|kg|kt|tonnes))", label)
    unit = (match[2] or match[3] or "") if match else ""
    return (
        (match[1], unit) if match and units.is_unit(unit) and units.mass_unit(unit) else (label, "")
    )


def unit_of_years(table: Table, columns: Iterable[int]) -> str:
    """The unit in headings such as "2001 (kg)", which must be the same for all years."""
    found = {split_unit(table.headings[column])[1] for column in columns} - {""}
    if len(set(map(units.mass_unit, found))) > 1:
        table.problems.append(
            f"{table.source}: the years have different units, {some(sorted(found))}. Use one."
        )
    return min(found, default="")


def year_columns(table: Table) -> dict[int, int]:
    """The year of each column that is headed by one, if the years run across the table."""
    bare = (split_unit(name)[0] for name in table.headings)
    found = {column: year for column, name in enumerate(bare) if (year := to_year(name))}
    if len(found) > 1 and table.has(*NAME):
        return found
    steps = Counter(np.abs(np.diff(list(found.values()))).tolist())
    return found if len(found) >= FEWEST_YEAR_COLUMNS and 2 * steps[1] >= len(found) - 1 else {}


def tonnes_per_unit(table: Table, heading: str = "", what: str = "Catches") -> float:
    """By the option, else the heading, else the title. Tonnes are assumed, with a note."""
    stated = [
        (units.mass_unit(table.options.catch_unit or ""), "as the option catch_unit says"),
        (units.mass_unit(heading), "as the heading says"),
        (units.stated_mass_unit(table.title), "as the title says"),
    ]
    factor, why = next(((f, why) for f, why in stated if f), (None, ""))
    if re.search(r"\b(numbers?|individuals|pieces)\b", units.words(heading)) and not stated[0][0]:
        table.problems.append(
            f"{table.source}, column {heading!r}: the catch must be a mass, not a number of fish. "
            "Convert it, or give its unit with --catch-unit."
        )
    leftover = units.UNIT_WORDS.sub("", units.words(heading))
    if stated[1][0] and not stated[0][0] and re.search(r"\b(?:\d{1,3}|10\^\d+)\b", leftover):
        table.problems.append(
            f"{table.source}, column {heading!r}: the unit is unclear. Give it with --catch-unit, "
            "such as '10^4 t'."
        )
    if factor is None:
        table.note(f"{what} have no unit, and were taken as tonnes; --catch-unit changes that.")
    else:
        converted = "" if factor == 1 else ", and were converted to tonnes"
        table.note(f"{what} are in {units.mass_name(factor)}, {why}{converted}.")
    return factor or 1.0


def scaled(value: float, factor: float) -> float:
    """The product, without the rounding error that makes 1.1 × 1000 into 1100.0000000000002."""
    return value if factor == 1 else float(f"{value * factor:.15g}")


def record(
    table: Table, entry: Entry, series: str, year: int, value: float, cell: tuple[int, int]
) -> None:
    """Put the value of a cell into a series, or say why it cannot go there."""
    values = entry.series.setdefault(series, {})
    earlier = values.get(year, math.nan)
    problem = ""
    if series == "catch" and value < 0:
        problem = f"the catch of {year} is negative. Correct it, or leave the cell empty."
    elif math.isnan(earlier):
        values[year] = value
    elif math.isnan(value):
        pass
    elif table.options.sum_repeats and series in ("catch", "effort"):
        values[year] += value
        table.note("The rows of a year that stands more than once were added up.")
    elif not (table.options.sum_repeats and value == earlier):
        problem = (
            f"the year {year} is repeated. Keep one {series} for each year"
            f"{', or add them up with --sum-repeats' * (series in ('catch', 'effort'))}."
        )
    if problem:
        entry.flaws.append(Flaw(series, year, f"{table.place(*cell)}: {problem}"))
