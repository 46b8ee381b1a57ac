"""Tables of countries, areas and species: FAO's exports and bulk download, and Sea Around Us."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats
from fishstock.readers import headings, units
from fishstock.readers.layouts import code_lists, common, priors
from fishstock.readers.layouts.catch import catch_column, index_columns
from fishstock.readers.layouts.dimensions import Dimensions, Names, dimension_columns
from fishstock.readers.layouts.summing import Figures, summed
from fishstock.readers.reader import Entry, Flaw, Reader
from fishstock.readers.table import Cells, Table, mapped
from fishstock.readers.wording import counted, some

MISSING_FLAGS = frozenset(("...", "…", "..", ".", "L", "M", "O", "Q"))
ESTIMATE_FLAGS = frozenset("EIF")
ZERO_CELLS = frozenset(("-", "–", "0 0", "0 -", "N"))  # none, or under half a tonne
_FLAGGED = re.compile(r"([A-Z]) ?([-\d].*)|(.*\d) ?([A-Z]|\.\.\.|…)")
_FAO_WORDS = re.compile(r"\b(asfis|fao|name en)\b")


def _unit_column(table: Table) -> int | None:
    found = [i for i, key in enumerate(table.keys) if key.startswith(("unit", "measure", "unidad"))]
    return min(found, key=lambda i: "name" not in table.headings[i].lower(), default=None)


def _chosen_rows(table: Table, dimensions: Dimensions, heading: str) -> tuple[Table, Floats]:
    """The rows that are wanted and hold a mass, and the tonnes in each one's unit."""
    table = dimensions.filtered(table)
    table = common.without_totals(table, [found[0] for found in dimensions.columns.values()])
    column = _unit_column(table)
    if column is None:
        return table, np.full(len(table), common.tonnes_per_unit(table, heading))
    cells = table.text(column)
    factor = mapped(
        cells, lambda cell: units.stated_mass_unit(cell) or float(cell in ("t", "")), float
    )
    if (other := factor == 0).any():
        table.note(
            f"Left out, as not a mass: {counted(int(other.sum()), 'row')} in "
            f"{some(map(repr, dict.fromkeys(cells[other])))}."
        )
    if table.options.catch_unit:
        factor[~other] = common.tonnes_per_unit(table)
    elif not other.all():
        table.note(
            f"Catches are in {some(map(repr, dict.fromkeys(cells[~other])))}, and given in tonnes."
        )
    return table.take(~other), factor[~other]


def _split_flag(cell: str) -> tuple[str, str]:
    """The number and the flag of a cell that may hold both, as older FishStatJ writes them."""
    if cell in ZERO_CELLS:
        return "0", ""
    match = _FLAGGED.fullmatch(cell)
    return (match[2] or match[3], match[1] or match[4]) if match else (cell, "")


def _figures(
    table: Table,
    columns: list[int],
    flag_columns: list[int | None],
    year: np.ndarray,
    factor: Floats,
) -> Figures:
    """The figures in these columns. `year` has one for each figure."""
    cells: list[Cells] = list(table.columns)
    flags = np.empty((len(table), len(columns)), dtype=object)
    for at, (column, flag) in enumerate(zip(columns, flag_columns, strict=True)):
        text = table.text(column)
        if flag is None:
            flags[:, at] = mapped(text, lambda cell: _split_flag(cell)[1])
            cells[column] = mapped(text, lambda cell: _split_flag(cell)[0])
            if "-" in text:
                table.note("A dash was read as zero, as in FAO's tables.")
        else:
            flags[:, at] = table.text(flag)
            cells[column] = np.where((text == "") & np.isin(flags[:, at], ("N", "-")), "0", text)
    values, unread = replace(table, columns=tuple(cells)).number_block(columns)
    missing = mapped(flags.ravel(), lambda flag: flag.upper() in MISSING_FLAGS, bool)
    if missing.any():
        table.note(
            f"Flagged as missing, and not taken as zero: {counted(int(missing.sum()), 'figure')}."
        )
    for row, at in np.argwhere(values < 0).tolist():
        unread[row, at] = f"{table.place(row, columns[at])}: the catch is negative. Correct it."
    flaws = defaultdict(list)
    for (row, at), message in unread.items():
        flaws[row].append(Flaw("catch", int(year[row, at]), message))
    return Figures(
        row=np.repeat(np.arange(len(table)), len(columns)),
        year=year.ravel(),
        tonnes=np.where(missing, np.nan, (values * factor[:, None]).ravel()),
        estimated=mapped(flags.ravel(), lambda flag: flag.upper() in ESTIMATE_FLAGS, bool),
        flaws=dict(flaws),
    )


def _note_other_sums(table: Table, columns: list[int]) -> None:
    """Name what else was summed, such as landings with discards, or capture with aquaculture."""
    for column in columns:
        kinds = list(dict.fromkeys(table.text(column)))
        if len(kinds) > 1 and re.search(
            "catchtype|source|sector|reporting|gear|environment", table.keys[column]
        ):
            remedy = "; --catch-type keeps one" * (table.keys[column] == "catchtype")
            table.note(f"Summed over {table.headings[column]}: {some(kinds)}{remedy}.")


def _flag_columns(table: Table, years: dict[int, int]) -> list[int | None]:
    def is_flag(column: int) -> bool:
        name = units.words(table.headings[column]) if column < len(table.headings) else "none"
        return bool(re.fullmatch(r"(?:x?\d{4} )?(?:s|flag|symbol|status)(?: ?\d+)?", name))

    side = -1 if min(years) > 0 and is_flag(min(years) - 1) and not is_flag(max(years) + 1) else 1
    return [column + side if is_flag(column + side) else None for column in years]


def _is_wide(table: Table) -> bool:
    years = common.year_columns(table)
    if not years or any(_flag_columns(table, years)):
        return bool(years)
    if table.has(*headings.STOCK):
        return False
    cells = (cell for column in years for cell in table.columns[column])
    return (
        bool(dimension_columns(table).keys() - {"species"})
        or any(_FAO_WORDS.search(units.words(heading)) for heading in table.headings)
        or any(cell == "0 0" or re.fullmatch(r"F \d+|\d+ F", cell) for cell in cells)
    )


def _read_wide(table: Table) -> list[Entry]:
    years = common.year_columns(table)
    if len(set(years.values())) < len(years):
        raise InputError(f"{table.source}: a year heads two columns. Delete or correct one.")
    found = dimension_columns(table)
    if not found and min(years) > 0 and _unit_column(table) != 0:
        found = {"species": [0]}  # such as a group of species
    dimensions = Dimensions(found)
    table, factor = _chosen_rows(table, dimensions, common.unit_of_years(table, years))
    if not len(table):
        return []
    _note_other_sums(table, list(range(min(years))))
    year = np.tile(list(years.values()), (len(table), 1))
    figures = _figures(table, list(years), _flag_columns(table, years), year, factor)
    return summed(table, dimensions, figures)


def _is_long(table: Table) -> bool:
    if not table.has(*headings.YEAR) or catch_column(table) is None:
        return False
    if table.has(*headings.STOCK, *priors.HEADINGS) or index_columns(table):
        return False
    found = dimension_columns(table)
    return bool(found) and (set(found) != {"species"} or table.has(*headings.FLAG, "asfis_code"))


def _is_sea_around_us(table: Table) -> bool:
    marks = ("fishing_entity", "fishing_sector", "catch_type", "reporting_status")
    return table.has(*marks) and table.has("tonnes") and table.has("year")


def _is_bulk(table: Table) -> bool:
    return _is_long(table) and table.has("period") and table.has("value") and table.has("measure")


def _read_long(table: Table) -> list[Entry]:
    sparse = _is_sea_around_us(table)
    value, when = catch_column(table), table.find(*headings.YEAR)
    assert value is not None and when is not None
    dimensions = Dimensions(
        dimension_columns(table), code_lists.read_all(table) if _is_bulk(table) else {}
    )
    table, factor = _chosen_rows(table, dimensions, table.headings[value])
    if not len(table):
        return []
    years, undated = common.years_of(table, when)
    table.problems.extend(undated.values())
    if undated:
        return []
    flag = table.find(*headings.FLAG)
    others = [column for column in range(len(table.headings)) if column not in (value, flag)]
    _note_other_sums(table, others)
    figures = _figures(table, [value], [flag], np.array(years)[:, None], factor)
    if not (sparse or table.options.sum_repeats):
        first_rows: dict[Names, int] = {}
        labels = [
            c
            for c in others
            if c == when
            or not table.is_numeric(c)
            or any(c in f for f in dimensions.columns.values())
        ]
        for row, key in enumerate(zip(*(table.columns[c].tolist() for c in labels), strict=True)):
            if (first := first_rows.setdefault(key, row)) != row:
                message = (
                    f"{table.place(row, when)}: the year {years[row]} is repeated from row "
                    f"{table.rows[first]}. Keep one, or add them up with --sum-repeats."
                )
                figures.flaws.setdefault(row, []).append(Flaw("catch", years[row], message))
    return summed(table, dimensions, figures, sparse)


WIDE = Reader("FAO export (FishStatJ or online query)", _is_wide, _read_wide, filters=True)
BULK = Reader("FAO bulk download", _is_bulk, _read_long, filters=True, screen=code_lists.screen)
SEA_AROUND_US = Reader("Sea Around Us table", _is_sea_around_us, _read_long, filters=True)
LONG = Reader("long table of countries, areas or species", _is_long, _read_long, filters=True)
