"""The countries, areas and species of a statistical table: their names, codes and filters."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fishstock.core.errors import InputError, suggest
from fishstock.readers.cells import clean
from fishstock.readers.options import FILTERS
from fishstock.readers.plan import Plan
from fishstock.readers.table import Table
from fishstock.readers.units import words
from fishstock.readers.wording import refuse, some

Names = tuple[str, ...]  # the name that is shown, then other names and codes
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


def folded(name: str) -> str:
    """A name or code as it is compared: "004" is "4", and "Türkiye" is "turkiye"."""
    return name.lstrip("0") if name.isdecimal() else words(name) or name


def code_of(cell: str) -> str:
    return cell.strip().lstrip("0").lower()


def dimension_columns(plan: Plan) -> dict[str, list[int]]:
    """The columns that name each dimension: common names, then scientific ones, then codes."""
    spelt = [words(heading) for heading in plan.headings]
    found = {name: plan.all(name) for name in FILTERS}
    if not plan.is_statistical:
        found["species"] += plan.all("stock")
    for columns in found.values():
        columns.sort(key=lambda c: (bool(_CODE.search(spelt[c])), "scientific" in spelt[c]))
    return {name: columns for name, columns in found.items() if columns}


@dataclass(frozen=True)
class Dimensions:
    """Where a table keeps each dimension, and the code lists that name its codes."""

    columns: Mapping[str, list[int]]
    code_lists: Mapping[str, Mapping[str, Names]] = field(default_factory=dict)

    def members(self, table: Table, dimension: str) -> tuple[list[Names], np.ndarray]:
        """The distinct members of a dimension, and which of them each row has."""
        cells = [table.columns[column].tolist() for column in self.columns[dimension]]
        keys = cells[0] if len(cells) == 1 else list(zip(*cells, strict=True))
        members: dict[Names, tuple[int, Names]] = {}
        places = {}
        for key in dict.fromkeys(keys):
            names = self._names(dimension, key)
            places[key] = members.setdefault(tuple(map(folded, names)), (len(members), names))[0]
        return [names for _, names in members.values()], np.fromiter(
            map(places.__getitem__, keys), np.int64, len(keys)
        )

    def _names(self, dimension: str, key: str | Names) -> Names:
        cells = [clean(cell) for cell in ((key,) if isinstance(key, str) else key)]
        listed = self.code_lists.get(dimension, {})
        names = [clean(name) for cell in cells for name in listed.get(code_of(cell), ())] + cells
        if dimension == "area":
            names += [FAO_AREAS.get(folded(name)) or _AREA_CODES.get(name, "") for name in names]
        return tuple(dict.fromkeys(filter(None, names))) or (f"Unnamed {dimension}",)

    def filtered(self, table: Table) -> Table:
        """The rows that pass the user's filters."""
        whole, applied = table, list[str]()
        for dimension in FILTERS[::-1]:
            chosen = getattr(table.options, dimension)
            wanted = [chosen] if isinstance(chosen, str) else list(chosen or ())
            if not wanted:
                continue
            option = f"--{dimension.replace('_', '-')}"
            if dimension not in self.columns:
                raise InputError(
                    f"{table.source}: has no column for {option}. Name one with --column "
                    f"{dimension}=HEADING, or choose with --stock or --where."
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
            table = table.take(np.isin(place, kept))
            table.note(f"Kept by {option}: {some((members[at][0] for at in kept), 20)}.")
            applied.append(option)
        return table


def _matching(members: list[Names], wanted: list[str]) -> tuple[list[int], list[str]]:
    """The members that are wanted, and the wanted names that fit none."""
    spellings = [set(map(folded, names)) for names in members]
    keys = {name: folded(name.strip()) for name in wanted}
    kept = [at for at, known in enumerate(spellings) if known.intersection(keys.values())]
    return kept, [name for name in wanted if not any(keys[name] in spellings[at] for at in kept)]


def _among(applied: list[str]) -> str:
    return f" in the rows kept by {' and '.join(applied)}" if applied else ""


def _hint(name: str, members: list[Names]) -> str:
    known = list(dict.fromkeys(each for names in members for each in names))
    holding = [repr(each) for each in known if words(name) in words(each)][:4]
    return f"Did you mean {' or '.join(holding)}?" if holding else suggest(name, known)
