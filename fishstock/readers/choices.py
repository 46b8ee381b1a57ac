"""What the user has said of a table: the roles of `--column`, and the rows of `--where`."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from fishstock.core.errors import InputError, suggest
from fishstock.readers.headings import key
from fishstock.readers.numbers import readings
from fishstock.readers.plan import label
from fishstock.readers.table import Table, mapped
from fishstock.readers.units import words
from fishstock.readers.wording import counted, refuse, some

_NUMBERS = re.compile(r"#?(\d{1,5})(?:-(\d{1,5}))?")


def is_by_number(name: str) -> bool:
    return bool(_NUMBERS.fullmatch(name))


def headed(headings: Sequence[str], name: str) -> list[int]:
    """The columns with this heading: as typed, else without case and accents, else without unit."""
    spellings: list[Callable[[str], str]] = [str]
    spellings += [words] * bool(words(name) and not is_by_number(name))
    if len(spellings) > 1 and key(name) == words(name).replace(" ", ""):  # it names no unit
        spellings.append(key)
    for spelling in spellings:
        if found := [at for at, each in enumerate(headings) if spelling(each) == spelling(name)]:
            return found
    return []


def columns_named(table: Table, name: str, option: str) -> list[int]:
    """By heading, or by number counted from 1, or by a range of numbers such as 3-7."""
    found, width = headed(table.headings, name), len(table.headings)
    if len(found) > 1:
        raise InputError(
            f"{table.source}: {option} {name!r} fits the columns "
            f"{some(column + 1 for column in found)}. Give the number of one."
        )
    if found:
        return found
    if numbers := _NUMBERS.fullmatch(name):
        first, last = int(numbers[1]), int(numbers[2] or numbers[1])
        if 1 <= first <= last <= width:
            return list(range(first - 1, last))
    raise InputError(
        f"{table.source}: {option} names {name!r}, which is none of its "
        f"{counted(width, 'column')}. "
        + suggest(name, filter(None, table.headings), "" if any(table.headings) else "Give 1, 2, …")
    )


def named_roles(table: Table) -> dict[int, str]:
    """The role of each column that the user has named."""
    roles: dict[int, str] = {}
    problems = []
    for role, name in table.options.column:
        try:
            for column in columns_named(table, name, "--column"):
                if roles.setdefault(column, role) != role:
                    problems.append(
                        f"{table.source}: --column makes {label(table.headings, column)} both "
                        f"{roles[column]} and {role}. Give it one role."
                    )
        except InputError as error:
            problems.append(str(error))
    refuse(problems)
    return roles


def _folded(cell: str) -> object:
    """A value as it is compared: "04" is "4.0", and "Côte" is "cote"."""
    number = readings(cell)[0]
    return words(cell) or cell if number is None else number


def rows_kept(table: Table) -> Table:
    """The rows that have one of the values given for each column, and none of those after `!=`."""
    wanted: dict[tuple[int, bool], list[str]] = {}
    for name, value in table.options.where:
        for column in columns_named(table, name.removesuffix("!").strip(), "--where"):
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
