"""The `CL_FI_*` files, which name the codes of FAO's bulk download."""

import re

from fishstock.readers.headings import meanings
from fishstock.readers.layouts.dimensions import Names, code_of, folded
from fishstock.readers.table import Screen, Table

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


def _read(table: Table, dimension: str) -> dict[str, Names]:
    file, keys, names = CODE_LISTS[dimension]
    listing = table.companion(file)
    key = None if listing is None else listing.find(*keys)
    if listing is None or key is None:
        table.note(f"Without {file}_GROUPS.csv beside it, each {dimension} goes by its code.")
        return {}
    found = [column for name in names if (column := listing.find(name)) is not None]
    rows = zip(*(listing.columns[column].tolist() for column in (key, *found)), strict=True)
    return {code_of(row[0]): row[1:] for row in rows if row[0]}


def is_bulk(table: Table) -> bool:
    return all(map(table.has, ("period", "value", "measure")))


def read_all(table: Table) -> dict[str, dict[str, Names]]:
    return {dimension: _read(table, dimension) for dimension in CODE_LISTS}


def screen(table: Table) -> Screen | None:
    """The codes of the wanted countries, if each of them is known."""
    columns = [
        column
        for column, heading in enumerate(table.headings)
        if any(meaning.name == "country" for meaning in meanings(heading))
    ]
    if not table.options.country or len(columns) != 1 or not is_bulk(table):
        return None
    listed = {code: {code, *map(folded, names)} for code, names in _read(table, "country").items()}
    codes = []
    for wanted in (folded(name.strip()) for name in table.options.country):
        found = [code for code, names in listed.items() if wanted in names]
        if not found and not wanted.isdecimal():
            return None
        codes += found or [wanted]
    return columns[0], f"0*(?:{'|'.join(map(re.escape, codes))})"
