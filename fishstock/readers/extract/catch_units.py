"""Find the unit of the catches. A unit is used only if the words beside it are understood."""

import re

import numpy as np

from fishstock.core.issue import Place
from fishstock.core.stock import Floats
from fishstock.readers.parse import codes, headings, is_missing, mapped, units, word_and_year
from fishstock.readers.parse.headings import HAS, WORDS
from fishstock.readers.plan import IGNORE, LABEL_ROLES, ReadingPlan
from fishstock.readers.table import InputTable
from fishstock.readers.wording import counted, open_fix, quoted, role_fix, some

UNSTATED = 0.0  # in place of the tonnes in a unit that nothing states
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


def _tonnes_per_unit(table: InputTable, heading: str = "", what: str = "Catches") -> float:
    """Return the tonnes in the unit of the option, the heading or the title, or `UNSTATED`."""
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


def _is_understood(table: InputTable, heading: str, factor: float) -> bool:
    """Tell if the words beside the unit are understood. If not, report that."""
    place, spelt = Place(table.source, column=repr(heading)), units.parted_words(heading)
    if headings.is_counted(heading):
        by_mass = open_fix("catch_unit", "it is a mass after all")
        table.problem(
            "the catch must be a mass, not a number of fish. Convert it.", by_mass, at=place
        )
        return False
    bracketed = [word for part in _BRACKETS.findall(heading) for word in _unknown(part)]
    before = units.words_before_mass(heading)
    is_stated = units.mass_unit(heading) is not None
    figure = re.search(r"\b(?:\d{1,3}|10\^\d+)\b", units.UNIT_WORDS.sub("", spelt))
    with_unit = [part for part in _BRACKETS.findall(heading) if units.mass_unit(part)]
    if is_stated and (figure or any(before[-1:] == [w] for p in with_unit for w in _unknown(p))):
        table.problem(
            "the unit is unclear.", open_fix("catch_unit", "you know it", "10^4 t"), at=place
        )
        return False
    follows_catch = not with_unit and set(before[:-1]) & set(HAS["catch"])
    if odd := bracketed + (_unknown(before[-1]) if is_stated and follows_catch else []):
        table.doubt(
            f"{odd[0]!r} in the heading {heading!r} is not understood, and the catches were taken "
            f"as {units.mass_name(factor)}.",
            open_fix("catch_unit"),
        )
    return not odd


def _unit_in(label: str) -> str:
    """Return the part of a stock's or a fleet's name that may be about the unit."""
    for part in reversed(_BRACKETS.findall(label)):
        is_counted = headings.is_counted(f"({part})") and "ñ" not in part.lower()
        if (units.mass_unit(part) and not part.isdecimal()) or is_counted:
            return f"({part})"
    if units.stated_mass_unit(units.parted_words(label)) or re.search(r"-E\d\d$", label):
        return re.sub(r"(?<![\d^,.'])\b\d{1,2}\b(?![\d^,.])", "", label)
    return units.split_unit(label)[1]


def _label_units(table: InputTable, column: int, heading: str) -> Floats:
    """Return tonnes in each row's unit, where its name may give one, as "Cod (kg)" does."""
    return mapped(
        table.text(column), lambda name: _tonnes_per_unit(table, _unit_in(name) or heading), float
    )


def _row_units(table: InputTable, column: int, heading: str) -> Floats:
    """Return tonnes in the unit that each row names, and NaN where that is no mass."""
    cells, place = codes(table.text(column))
    factors = [_in_cell(table, cell, heading) for cell in cells]
    named = [repr(cell) for cell, factor in zip(cells, factors, strict=True) if cell and factor]
    if named and not table.options.catch_unit:
        table.note(f"Catches are in {some(named)}, as their rows say, and given in tonnes.")
    return np.array(factors, dtype=float)[place]


def _in_cell(table: InputTable, cell: str, heading: str) -> float | None:
    is_other = any(meaning.name in ("money", "cpue") for meaning in headings.meanings(cell))
    if is_other or headings.says(cell, "numbers"):
        return None
    if is_missing(cell) or table.options.catch_unit:
        return _tonnes_per_unit(table, heading)
    if not (units.names_mass(cell) or units.is_unit(cell)):
        return None
    factor = units.mass_unit(cell)
    _is_understood(table, f"({cell})", factor or 1.0)
    return factor


def tonnes_of_cells(table: InputTable, plan: ReadingPlan, is_catch: np.ndarray) -> Floats:
    """Return tonnes in the unit of each cell of catch; NaN in a row that gives no mass."""
    factor, columns = np.ones((len(table), len(table.headings))), plan.all("catch")
    unit, is_across = plan.one("unit"), plan.layout == "years-in-columns"
    label = plan.one("series") if plan.all("series") or not is_across else plan.one("stock")
    shared = _unit_of_years(table, plan) if is_across else ""
    _refuse_multipliers(table, plan)
    for column in columns[:1] if is_across else columns:
        heading, what = table.headings[column], "Catches"
        if plan.layout != "catch":
            heading = shared if is_across else _unit_in(heading)
            if heading and not is_across and len(columns) > 1:
                what += f" of {units.split_unit(table.headings[column])[0]}"
        if unit is not None:
            own_rows = _row_units(table.take(is_catch), unit, heading)
        elif label is not None:
            own_rows = _label_units(table.take(is_catch), label, heading)
        else:
            own_rows = np.full(is_catch.sum(), _tonnes_per_unit(table, heading, what))
        for each in columns if is_across else [column]:
            factor[is_catch, each] = own_rows
            if UNSTATED in own_rows and not plan.format_unit:
                table.record.assumed.add(each)
            found = {tonnes or 1.0 for tonnes in np.unique(own_rows[own_rows >= 0]).tolist()}
            table.record.units[each] = some(map(units.mass_name, sorted(found)), 2)
    return factor


def _refuse_multipliers(table: InputTable, plan: ReadingPlan) -> None:
    """Refuse a column that says "thousands" or a power of ten, as statistical offices write."""
    at = table.find("scalar_factor", "unit_mult", "unit_multiplier", "powercode")
    if at is None or not plan.all("catch") or table.options.catch_unit:
        return
    if said := {cell.lower() for cell in table.text(at)} - {"", "0", "units"}:
        table.problem(
            f"{table.headings[at]!r} multiplies the figures ({some(sorted(said))}).",
            open_fix("catch_unit", "you know the whole unit", "1000 t"),
        )


def _unit_of_years(table: InputTable, plan: ReadingPlan) -> str:
    """Return the unit that headings such as "2001 (kg)" share, or else that of the names."""
    names = [table.headings[column] for column in plan.all("catch")]
    beside = [parts[0] for parts in map(word_and_year, names) if parts]
    found = {word for word in beside if units.mass_unit(word) or headings.says(word, "numbers")}
    found = found or {units.split_unit(name)[1] for name in names} - {""}
    if len(set(map(units.mass_unit, found))) > 1:
        table.problem(f"the years have different units, {some(sorted(found))}. Use one.")
    labels = (units.split_unit(table.headings[c])[1] for c in plan.all(*LABEL_ROLES))
    return min(found, default=next(filter(None, labels), ""))


def leave_out_unweighed(table: InputTable, plan: ReadingPlan, rows: np.ndarray) -> None:
    column = plan.all("unit")[0]
    cells = table.text(column)[rows]
    if plan.is_statistical and not rows.all():
        named = some(map(repr, dict.fromkeys(cells)))
        table.note(f"Left out, as not a mass: {counted(len(cells), 'row')} in {named}.")
    else:
        table.problem(
            f"{quoted(cells[0])} is no unit of mass. Convert those rows.",
            table.where("they should be left out", column, cells[0], "!="),
            role_fix("the column holds no units", IGNORE, column + 1),
            at=table.at(int(rows.argmax()), column),
        )
