"""The rows that `--where` chooses, also among tables that stand under one another."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishstock.core.errors import InputError, suggest
from fishstock.core.operating_system import shell_word
from fishstock.readers.cells import mapped
from fishstock.readers.choices import ROW, columns_named
from fishstock.readers.numbers import readings
from fishstock.readers.plan import label
from fishstock.readers.table import Section, Table
from fishstock.readers.units import length_unit, stated_mass_unit, words
from fishstock.readers.wording import counted

_ROWS = re.compile(r"(\d{1,9})(?:-(\d{1,9}))?")


def _folded(cell: str) -> object:
    """A value as it is compared: "04" is "4.0", and "Côte" is "cote"."""
    number = readings(cell)[0]
    return words(cell) or cell if number is None else number


def rows_kept(table: Table) -> Table:
    """The rows that `--where` chooses, by their numbers and by their values."""
    return _with_values(_with_numbers(table))


def _with_numbers(table: Table) -> Table:
    """The rows of `#row=5-40`. Those of a table further down have that table's title."""
    within: dict[str, np.ndarray] = {}
    for name, value in table.options.where:
        if name.removesuffix("!").strip() == ROW:
            if not (span := _ROWS.fullmatch(value)):
                raise InputError(f"--where {ROW} cannot be {value!r}. Give rows such as 5-40.")
            found = (table.rows >= int(span[1])) & (table.rows <= int(span[2] or span[1]))
            sign = "!=" if name.endswith("!") else "="
            within[sign] = found | within.get(sign, False)
    if not within:
        return table
    keep = within.get("=", np.ones(len(table), dtype=bool)) & ~within.get("!=", np.False_)
    if not keep.any():
        raise InputError(f"{table.source}: has no data in the rows chosen. Change --where.")
    table.note(f"Kept {keep.sum():,} of {counted(len(table), 'row')}, by their numbers.")
    table = table.take(keep)
    chosen = [
        section
        for section in table.sections
        if ((table.rows >= section.first) & (table.rows <= section.last)).any()
    ]
    if not go_together(chosen):
        raise which_section(table)
    titles = [section.title for section in chosen]
    is_own = any(stated_mass_unit(title) or length_unit(title) for title in titles)
    return replace(table, title=" ".join(titles) if is_own else table.title, sections=())


def go_together(sections: Sequence[Section]) -> bool:
    """Whether they can all be read under the first headings, and in one unit."""
    stated = {stated_mass_unit(each.title) or length_unit(each.title) for each in sections}
    return len(stated - {None}) < 2 and all(each.has_top_headings for each in sections)


def section_option(section: Section) -> str:
    return f"--where {shell_word(f'{ROW}={section.first}-{section.last}')}"


def which_section(table: Table) -> InputError:
    """The question for tables that stand under one another."""
    lines = [f"{table.source}: holds {len(table.sections)} tables under one another. Say which:"]
    for section in table.sections:
        name = repr(section.title[:100]) if section.title else f"from row {section.first}"
        apart = "has other headings, so save it as a sheet or file of its own"
        lines.append(f"  {name}: {section_option(section) if section.has_top_headings else apart}")
    return InputError("\n".join(lines))


def _with_values(table: Table) -> Table:
    """The rows that have one of the values given for each column, and none of those after `!=`."""
    wanted: dict[tuple[int, bool], list[str]] = {}
    for name, value in table.options.where:
        heading = name.removesuffix("!").strip()
        for column in [] if heading == ROW else columns_named(table, heading, "--where"):
            wanted.setdefault((column, name.endswith("!")), []).append(value)
    keep, said = np.ones(len(table), dtype=bool), []
    for (column, is_excluded), values in wanted.items():
        cells, name = table.text(column), label(table.headings, column)
        held = list(dict.fromkeys(cells.tolist()))
        fitting = set()
        for value in values:
            found = [value] if value in held else [c for c in held if _folded(c) == _folded(value)]
            if not found:
                raise InputError(
                    f"{table.source}: --where finds no {value!r} under {name}. "
                    + suggest(value, filter(None, held))
                )
            fitting.update(found)
        keep &= mapped(cells, fitting.__contains__, bool) != is_excluded
        said.append(f"{name} is {'not ' * is_excluded}{' or '.join(map(repr, values))}")
    if not said:
        return table
    if not keep.any():
        raise InputError(f"{table.source}: has no row where {' and '.join(said)}. Change --where.")
    table.note(f"Kept {keep.sum():,} of {counted(len(table), 'row')}, where {' and '.join(said)}.")
    return table.take(keep)
