"""What the user has said of a table: the roles of `--column`, and the rows of `--where`."""

import re
from collections.abc import Callable, Sequence

from fishstock.core.errors import InputError, suggest
from fishstock.readers.headings import key
from fishstock.readers.plan import label
from fishstock.readers.table import Table
from fishstock.readers.units import words
from fishstock.readers.wording import counted, refuse, some

_NUMBERS = re.compile(r"#?(\d{1,5})(?:-(\d{1,5}))?")
ROW = "#row"  # in `--where`, in place of a heading


def is_by_number(name: str) -> bool:
    return name == ROW or bool(_NUMBERS.fullmatch(name))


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
