"""Name and filter the countries, areas and species of a table, with FAO's code lists."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fishstock.core.errors import InputError, suggest
from fishstock.readers.options import FILTERS
from fishstock.readers.parse import clean
from fishstock.readers.parse.headings import meanings
from fishstock.readers.parse.units import words
from fishstock.readers.plan import BULK_HEADINGS, ReadingPlan
from fishstock.readers.table import InputTable, Screen
from fishstock.readers.wording import open_fix, refuse, some

Spellings = tuple[str, ...]  # the name that is shown, then other names and codes
# FAO's major fishing areas, so that a code finds a table that has only names, and the reverse.
FAO_AREAS = {
    "1": "Africa - Inland waters",
    "2": "America, North - Inland waters",
    "3": "America, South - Inland waters",
    "4": "Asia - Inland waters",
    "5": "Europe - Inland waters",
    "6": "Oceania - Inland waters",
    "18": "Arctic Sea",
    "21": "Atlantic, Northwest",
    "27": "Atlantic, Northeast",
    "31": "Atlantic, Western Central",
    "34": "Atlantic, Eastern Central",
    "37": "Mediterranean and Black Sea",
    "41": "Atlantic, Southwest",
    "47": "Atlantic, Southeast",
    "48": "Atlantic, Antarctic",
    "51": "Indian Ocean, Western",
    "57": "Indian Ocean, Eastern",
    "58": "Indian Ocean, Antarctic",
    "61": "Pacific, Northwest",
    "67": "Pacific, Northeast",
    "71": "Pacific, Western Central",
    "77": "Pacific, Eastern Central",
    "81": "Pacific, Southwest",
    "87": "Pacific, Southeast",
    "88": "Pacific, Antarctic",
}
_AREA_CODES = {name: code for code, name in FAO_AREAS.items()}
_CODE = re.compile(r"\b(code|iso[23]?|id|identifier|alpha)\b")
# For each dimension of the bulk download: its code list, that list's key, and its other names.
CODE_LISTS = {
    "country": (
        "CL_FI_COUNTRY",
        ("UN_Code",),
        ("Name_En", "ISO3_Code", "ISO2_Code", "Name_Fr", "Name_Es"),
    ),
    "area": ("CL_FI_WATERAREA", ("Code",), ("Name_En", "Name_Fr", "Name_Es")),
    "species": (
        "CL_FI_SPECIES",
        ("3A_Code", "3Alpha_Code", "Alpha_3_Code"),
        ("Name_En", "Scientific_Name", "Name_Fr", "Name_Es"),
    ),
}


def folded(name: str) -> str:
    """Return a name or code as it is compared: "004" is "4", and "Türkiye" is "turkiye"."""
    return name.lstrip("0") if name.isdecimal() else words(name) or name


def code_of(cell: str) -> str:
    return cell.strip().lstrip("0").lower()


def dimension_columns(plan: ReadingPlan) -> dict[str, list[int]]:
    """Return each dimension's columns: common names, then scientific ones, then codes."""
    spelt = [words(heading) for heading in plan.headings]
    found = {name: plan.all(name) for name in FILTERS}
    if not plan.is_statistical:
        found["species"] += plan.all("stock")
    for columns in found.values():
        columns.sort(key=lambda c: (bool(_CODE.search(spelt[c])), "scientific" in spelt[c]))
    return {name: columns for name, columns in found.items() if columns}


@dataclass(frozen=True)
class Dimensions:
    """Holds the columns of each dimension, and the code lists that name its codes."""

    columns: Mapping[str, list[int]]
    code_lists: Mapping[str, Mapping[str, Spellings]] = field(default_factory=dict)

    def members(self, table: InputTable, dimension: str) -> tuple[list[Spellings], np.ndarray]:
        """Return the distinct members of a dimension, and which of them each row has."""
        cells = [table.columns[column].tolist() for column in self.columns[dimension]]
        keys = cells[0] if len(cells) == 1 else list(zip(*cells, strict=True))
        members: dict[Spellings, tuple[int, Spellings]] = {}
        places = {}
        for key in dict.fromkeys(keys):
            names = self._names(dimension, key)
            places[key] = members.setdefault(tuple(map(folded, names)), (len(members), names))[0]
        return [names for _, names in members.values()], np.fromiter(
            map(places.__getitem__, keys), np.int64, len(keys)
        )

    def _names(self, dimension: str, key: str | Spellings) -> Spellings:
        cells = [clean(cell) for cell in ((key,) if isinstance(key, str) else key)]
        listed = self.code_lists.get(dimension, {})
        names = [clean(name) for cell in cells for name in listed.get(code_of(cell), ())] + cells
        if dimension == "area":
            names += [FAO_AREAS.get(folded(name)) or _AREA_CODES.get(name, "") for name in names]
        return tuple(dict.fromkeys(filter(None, names))) or (f"Unnamed {dimension}",)

    def filtered(self, table: InputTable) -> InputTable:
        """Return the rows that pass the user's filters."""
        whole, applied = table, list[str]()
        for dimension in FILTERS[::-1]:
            chosen = getattr(table.options, dimension)
            wanted = [chosen] if isinstance(chosen, str) else list(chosen or ())
            if not wanted:
                continue
            option = f"`{dimension}`"
            if dimension not in self.columns:
                raise table.error(
                    f"has no column for {option}.",
                    open_fix("column", "one of its columns holds that", [f"{dimension}=HEADING"]),
                    open_fix("where", "another column should choose the rows"),
                    open_fix("select", "only some stocks are wanted"),
                )
            members, place = self.members(table, dimension)
            kept, absent = _matching(members, wanted)
            if absent:
                everyone = self.members(whole, dimension)[0]
                refuse(
                    [
                        f"{table.source}: {option} {name!r} matches nothing{_among(applied)}. "
                        + _hint(name, everyone)
                        for name in _matching(everyone, absent)[1]
                    ]
                )
                lacking = f"{option} {some(map(repr, absent))} matches nothing{_among(applied)}."
                if not kept:
                    raise InputError(f"{table.source}: {lacking} {_hint(absent[0], members)}")
                table.note(lacking)
            table = table.leave_out(~np.isin(place, kept), "not chosen")
            table.note(f"Kept by {option}: {some((members[at][0] for at in kept), 20)}.")
            applied.append(option)
        return table


def _matching(members: list[Spellings], wanted: list[str]) -> tuple[list[int], list[str]]:
    """Return the members that are wanted, and the wanted names that fit none."""
    spellings = [set(map(folded, names)) for names in members]
    keys = {name: folded(name.strip()) for name in wanted}
    kept = [at for at, known in enumerate(spellings) if known.intersection(keys.values())]
    return kept, [name for name in wanted if not any(keys[name] in spellings[at] for at in kept)]


def _among(applied: list[str]) -> str:
    return f" in the rows kept by {' and '.join(applied)}" if applied else ""


def _hint(name: str, members: list[Spellings]) -> str:
    known = list(dict.fromkeys(each for names in members for each in names))
    holding = [repr(each) for each in known if words(name) in words(each)][:4]
    return f"Did you mean {' or '.join(holding)}?" if holding else suggest(name, known)


def _read_code_list(table: InputTable, dimension: str) -> dict[str, Spellings]:
    file, keys, names = CODE_LISTS[dimension]
    listing = table.companion(file)
    key = None if listing is None else listing.find(*keys)
    if listing is None or key is None:
        table.note(f"Without {file}_GROUPS.csv beside it, each {dimension} goes by its code.")
        return {}
    found = [column for name in names if (column := listing.find(name)) is not None]
    rows = zip(*(listing.columns[column].tolist() for column in (key, *found)), strict=True)
    return {code_of(row[0]): row[1:] for row in rows if row[0]}


def is_bulk(table: InputTable) -> bool:
    return all(map(table.has, BULK_HEADINGS))


def code_lists_of(table: InputTable) -> dict[str, dict[str, Spellings]]:
    return {dimension: _read_code_list(table, dimension) for dimension in CODE_LISTS}


def country_screen(table: InputTable) -> Screen | None:
    """Return the codes of the wanted countries, if each of them is known."""
    columns = [
        column
        for column, heading in enumerate(table.headings)
        if any(meaning.name == "country" for meaning in meanings(heading))
    ]
    if not table.options.country or len(columns) != 1 or not is_bulk(table):
        return None
    listed = {
        code: {code, *map(folded, names)}
        for code, names in _read_code_list(table, "country").items()
    }
    codes = []
    for wanted in (folded(name.strip()) for name in table.options.country):
        found = [code for code, names in listed.items() if wanted in names]
        if not found and not wanted.isdecimal():
            return None
        codes += found or [wanted]
    return columns[0], f"0*(?:{'|'.join(map(re.escape, codes))})"
