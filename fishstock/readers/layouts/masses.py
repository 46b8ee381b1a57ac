"""The unit of a column of catches. A unit is claimed only if the words beside it are understood."""

import re

import numpy as np

from fishstock.core.stock import Floats
from fishstock.readers import headings, units
from fishstock.readers.table import Table, codes, mapped
from fishstock.readers.vocabulary import HAS, WORDS
from fishstock.readers.wording import some

UNSTATED = 0.0  # in place of the tonnes in a unit that nothing states
# Such as "(1000 fish)", or RAM Legacy's "TC-E03".
_COUNTED = re.compile(r"[(\[]\s*(?:#|(?:\d+ )?fish)|-E\d\d$", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


def tonnes_per_unit(table: Table, heading: str = "", what: str = "Catches") -> float:
    """By the option, else the heading, else the title. Else it is `UNSTATED`."""
    stated = [
        (units.mass_unit(table.options.catch_unit or ""), "as the option catch_unit says"),
        (units.mass_unit(heading), "as the heading says"),
        (units.stated_mass_unit(table.title), "as the title says"),
    ]
    factor, why = next(((f, why) for f, why in stated if f), (None, ""))
    if not stated[0][0] and not _is_understood(table, heading, factor or 1.0):
        return factor or 1.0
    if factor is None:
        return UNSTATED
    converted = "" if factor == 1 else ", and were converted to tonnes"
    table.note(f"{what} are in {units.mass_name(factor)}, {why}{converted}.")
    return factor


def _unknown(text: str) -> list[str]:
    known = WORDS["gear"] | WORDS["country"] | WORDS["total"]
    return [
        w
        for w in headings.qualifier(text)
        if len(w) > 1 and w not in known and not headings.is_fish_word(w)
    ]


def _is_understood(table: Table, heading: str, factor: float) -> bool:
    """If not, the problem or the doubt has been raised."""
    place, spelt = f"{table.source}, column {heading!r}", units.spelt(heading)
    # In Portuguese, "kg no período" is "kg in the period".
    if headings.says(re.sub(r"\bno (?!of)", "", heading), "numbers") or _COUNTED.search(heading):
        table.problems.append(
            f"{place}: the catch must be a mass, not a number of fish. Convert it, or give its "
            "unit with --catch-unit."
        )
        return False
    bracketed = [word for part in _BRACKETS.findall(heading) for word in _unknown(part)]
    before = units.words_before_mass(heading)
    is_stated = units.mass_unit(heading) is not None
    figure = re.search(r"\b(?:\d{1,3}|10\^\d+)\b", units.UNIT_WORDS.sub("", spelt))
    with_unit = [part for part in _BRACKETS.findall(heading) if units.mass_unit(part)]
    if is_stated and (figure or any(before[-1:] == [w] for p in with_unit for w in _unknown(p))):
        table.problems.append(
            f"{place}: the unit is unclear. Give it with --catch-unit, such as '10^4 t'."
        )
        return False
    follows_catch = not with_unit and set(before[:-1]) & set(HAS["catch"])
    if odd := bracketed + (_unknown(before[-1]) if is_stated and follows_catch else []):
        table.doubt(
            f"{odd[0]!r} in the heading {heading!r} is not understood, and the catches were taken "
            f"as {units.mass_name(factor)}. Give the unit with --catch-unit."
        )
    return not odd


def unit_in(label: str) -> str:
    """The part of a stock's or a fleet's name that may be about the unit."""
    for part in reversed(_BRACKETS.findall(label)):
        is_counted = headings.says(part, "numbers") and "ñ" not in part.lower()
        if (units.mass_unit(part) and not part.isdecimal()) or is_counted:
            return f"({part})"
    if units.stated_mass_unit(units.spelt(label)) or re.search(r"-E\d\d$", label):
        return re.sub(r"(?<![\d^,.'])\b\d{1,2}\b(?![\d^,.])", "", label)
    return units.split_unit(label)[1]


def label_units(table: Table, column: int, heading: str) -> Floats:
    """Tonnes in each row's unit, where its name may give one, as "Cod (kg)" does."""
    return mapped(
        table.text(column), lambda name: tonnes_per_unit(table, unit_in(name) or heading), float
    )


def row_units(table: Table, column: int, heading: str) -> Floats:
    """Tonnes in the unit that each row names, and NaN where that is no mass."""
    cells, place = codes(table.text(column))
    factors = [_in_cell(table, cell, heading) for cell in cells]
    named = [repr(cell) for cell, factor in zip(cells, factors, strict=True) if cell and factor]
    if named and not table.options.catch_unit:
        table.note(f"Catches are in {some(named)}, as their rows say, and given in tonnes.")
    return np.array(factors, dtype=float)[place]


def _in_cell(table: Table, cell: str, heading: str) -> float | None:
    is_other = any(meaning.name in ("money", "cpue") for meaning in headings.meanings(cell))
    if is_other or headings.says(cell, "numbers"):
        return None
    if not cell or table.options.catch_unit:
        return tonnes_per_unit(table, heading)
    if not (units.names_mass(cell) or units.is_unit(cell)):
        return None
    factor = units.mass_unit(cell)
    _is_understood(table, f"({cell})", factor or 1.0)
    return factor
