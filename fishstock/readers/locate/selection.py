"""Find the columns that the user names, and keep the rows that the user chooses."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from fishstock.core.errors import InputError, suggest
from fishstock.core.issue import Fix, issues_of
from fishstock.readers.options import ReadingOptions
from fishstock.readers.parse import mapped, readings
from fishstock.readers.parse.headings import key
from fishstock.readers.parse.units import length_unit, stated_mass_unit, words
from fishstock.readers.plan import PRIOR_COLUMNS, label
from fishstock.readers.table import InputTable, StackedTable
from fishstock.readers.wording import counted, fix, refuse, some, spans

_NUMBERS = re.compile(r"#?(\d{1,5})(?:-(\d{1,5}))?")
ROW = "#row"  # in the option `where`, in place of a heading
_ROWS = re.compile(r"(\d{1,9})(?:-(\d{1,9}))?")


def is_by_number(name: str) -> bool:
    return name == ROW or bool(_NUMBERS.fullmatch(name))


def where_heading(name: str) -> str:
    """Return the heading in a name of `where`, which ends in "!" if its rows are to be left out."""
    return name.removesuffix("!").strip()


def headed(headings: Sequence[str], name: str) -> list[int]:
    """Find the columns with this heading: as typed, else in any case, else without a unit."""
    spellings: list[Callable[[str], str]] = [str]
    if words(name) and not is_by_number(name):
        spellings.append(words)
    if len(spellings) > 1 and key(name) == words(name).replace(" ", ""):  # it names no unit
        spellings.append(key)
    for spelling in spellings:
        if found := [at for at, each in enumerate(headings) if spelling(each) == spelling(name)]:
            return found
    return []


def columns_named(table: InputTable, name: str, option: str) -> list[int]:
    """Find columns by heading, by number counted from 1, or by a range such as 3-7."""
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


def named_roles(table: InputTable) -> dict[int, str]:
    """Return the role of each column that the user has named."""
    roles: dict[int, str] = {}
    problems: list[str] = []
    for role, name in table.options.column:
        try:
            for column in columns_named(table, name, "`column`"):
                if roles.setdefault(column, role) != role:
                    problems.append(
                        f"{table.source}: `column` makes {label(table.headings, column)} both "
                        f"{roles[column]} and {role}. Give it one role."
                    )
        except InputError as error:
            problems += issues_of(error)
    refuse(problems)
    return roles


def comparable(cell: str) -> object:
    """Return a value as it is compared: "04" is "4.0", and "Côte" is "cote"."""
    number = readings(cell)[0]
    return words(cell) or cell if number is None else number


def rows_kept(table: InputTable) -> InputTable:
    """Return the rows that `where` chooses, by their numbers and by their values."""
    return _with_values(_with_numbers(table))


def _kept(table: InputTable, keep: np.ndarray, how: str) -> InputTable:
    table.note(f"Kept {keep.sum():,} of {counted(len(table), 'row')}, {how}.")
    return table.leave_out(~keep, "not chosen")


def _with_numbers(table: InputTable) -> InputTable:
    """Return the rows of `#row=5-40`. Those of a table further down have that table's title."""
    within: dict[str, np.ndarray] = {}
    for name, value in table.options.where:
        if where_heading(name) == ROW:
            if not (span := _ROWS.fullmatch(value)):
                raise InputError(f"`where` {ROW} cannot be {value!r}. Give rows such as 5-40.")
            found = (table.rows >= int(span[1])) & (table.rows <= int(span[2] or span[1]))
            sign = "!=" if name.endswith("!") else "="
            within[sign] = found | within.get(sign, False)
    if not within:
        return table
    keep = within.get("=", np.ones(len(table), dtype=bool)) & ~within.get("!=", np.False_)
    if not keep.any():
        raise InputError(f"{table.source}: has no data in the rows chosen. Change `where`.")
    table = _kept(table, keep, "by their numbers")
    chosen = [
        section
        for section in table.sections
        if ((table.rows >= section.first) & (table.rows <= section.last)).any()
    ]
    if not can_be_joined(chosen):
        raise ask_which_table(table)
    titles = [section.title for section in chosen]
    is_own = any(stated_mass_unit(title) or length_unit(title) for title in titles)
    return replace(table, title=" ".join(titles) if is_own else table.title, sections=())


def can_be_joined(sections: Sequence[StackedTable]) -> bool:
    """Return whether they can all be read under the first headings, and in one unit."""
    stated = {stated_mass_unit(each.title) or length_unit(each.title) for each in sections}
    return len(stated - {None}) < 2 and all(each.has_top_headings for each in sections)


def ask_which_table(table: InputTable) -> InputError:
    """Return the question for tables that stand under one another."""
    text = f"holds {len(table.sections)} tables under one another."
    for each in table.sections:
        if not each.has_top_headings:
            text += (
                f" The table {_title(each)} has other headings, so save it as a file of its own."
            )
    readable = (each for each in table.sections if each.has_top_headings)
    return table.question(f"{text} Say which to read:", *map(one_table_fix, readable))


def _title(stacked: StackedTable) -> str:
    return repr(stacked.title[:100]) if stacked.title else f"from row {stacked.first}"


def one_table_fix(stacked: StackedTable) -> Fix:
    rows = f"{ROW}={stacked.first}-{stacked.last}"
    return fix(f"only the table {_title(stacked)} is wanted", where=[rows])


def named_columns(options: ReadingOptions) -> list[str]:
    """Return the columns that the user has named in `column` and `where`."""
    filtered = (where_heading(name) for name, _ in options.where)
    return [*(name for _, name in options.column), *filtered]


def _with_values(table: InputTable) -> InputTable:
    """Keep the rows with one of the values given for each column, and none after `!=`."""
    wanted: dict[tuple[int, bool], list[str]] = {}
    for name, value in table.options.where:
        heading = where_heading(name)
        for column in [] if heading == ROW else columns_named(table, heading, "`where`"):
            wanted.setdefault((column, name.endswith("!")), []).append(value)
    keep, said = np.ones(len(table), dtype=bool), []
    for (column, is_excluded), values in wanted.items():
        cells, name = table.text(column), label(table.headings, column)
        held = list(dict.fromkeys(cells.tolist()))
        fitting = set()
        for value in values:
            found = (
                [value]
                if value in held
                else [c for c in held if comparable(c) == comparable(value)]
            )
            if not found:
                raise InputError(
                    f"{table.source}: `where` finds no {value!r} under {name}. "
                    + suggest(value, filter(None, held))
                )
            fitting.update(found)
        keep &= mapped(cells, fitting.__contains__, bool) != is_excluded
        said.append(f"{name} is {'not ' if is_excluded else ''}{' or '.join(map(repr, values))}")
    if not said:
        return table
    if not keep.any():
        raise InputError(f"{table.source}: has no row where {' and '.join(said)}. Change `where`.")
    return _kept(table, keep, f"where {' and '.join(said)}")


def row_fix(table: InputTable, rows: Iterable[int]) -> Fix:
    """Return the fix that leaves out these rows, which count from 0 within the table."""
    numbers = sorted({int(table.rows[row]) for row in rows})
    return fix(f"row {spans(numbers)} should be left out", where=[f"{ROW}!={n}" for n in numbers])


def prior_columns(table: InputTable, keys: Sequence[str]) -> dict[str, list[int | None]]:
    """Return, for each key that the table has, its one column or its two."""
    found = {key: [table.find(*side) for side in PRIOR_COLUMNS[key]] for key in keys}
    return {key: pair for key, pair in found.items() if pair.count(None) < len(pair)}
