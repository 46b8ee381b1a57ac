"""Hold the roles of a table's columns while they are being guessed."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from fishstock.core.issue import Fix
from fishstock.readers.infer.column import Column
from fishstock.readers.locate.selection import named_roles
from fishstock.readers.parse import (
    class_in_heading,
    combined,
    headings,
    rise_evenly,
    to_year,
    units,
    word_and_year,
)
from fishstock.readers.parse.dates import is_date
from fishstock.readers.parse.headings import NEARLY
from fishstock.readers.plan import IGNORE, LAYOUTS, ReadingPlan, label, reference
from fishstock.readers.table import InputTable
from fishstock.readers.wording import CONFIRM, open_fix, quoted, role_fix, some

FEWEST_YEAR_COLUMNS = 3
FEWEST_NAMED_CLASSES = 4
EXAMPLES = 3  # cells of each column that a message shows
_ODD_HEADINGS = {
    "year": re.compile(r"\W*(?:1[89]|20)\d\d(?! ?(?:[-–/]|to |vs) ?\d)\D.{0,15}"),
    "length class": re.compile(r"(?:[<≤]=?|under|over) ?\d[\d.,]* ?(?:[cm]m)?|\d[\d.,]* ?\D{1,12}"),
}


def any_column(role: str) -> Fix:
    return open_fix("column", "give its heading or number", [f"{role}=HEADING"])


def _heads_catches(word: str) -> bool:
    meaning = next((each.name for each in headings.meanings(word)), None)
    return meaning in ("catch", "amount", "year")


class RoleGuess:
    """Holds the roles so far. They start as the user named them, and those never change."""

    def __init__(self, table: InputTable) -> None:
        self.table = table
        self.columns = [Column(table, at) for at in range(len(table.headings))]
        self.named = named_roles(table)
        self.roles = dict(self.named)

        self.inside = self._one_table()
        self.about = f"{table.source} {table.title}"  # the file's name, its sheet's, and its title

    def _one_table(self) -> list[Column]:
        """Of tables side by side, return the columns of the first, or of the one that is named."""
        is_gap = [not (column.heading or column.cells) for column in self.columns]
        blocks = [list(g) for gap, g in groupby(self.columns, lambda c: is_gap[c.at]) if not gap]
        tables: list[list[Column]] = [[]]
        for block in blocks:
            earlier = {column.heading.casefold() for column in tables[-1]} - {""}
            if any(column.heading.casefold() in earlier for column in block):
                tables.append([])
            tables[-1] += block
        named = [each for each in tables if any(column.at in self.named for column in each)]
        if len(named) > 1 or len(tables) == 1:
            return self.columns
        own = (named or tables)[0]
        self.assign(IGNORE, [column for column in self.columns if column not in own])
        return own

    @property
    def free(self) -> list[Column]:
        """The columns that have no role yet."""
        return [column for column in self.columns if column.at not in self.roles]

    def with_role(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if self.roles.get(column.at) in roles]

    def is_named(self, *roles: str) -> bool:
        return any(role in roles for role in self.named.values())

    def headed_as(self, *names: str) -> list[Column]:
        """Return the free columns with one of these meanings, the best heading first."""
        found = [
            column
            for column in self.free
            if any(each.name in names for each in headings.meanings(column.heading))
            and column.means(*names)
        ]
        return sorted(
            found,
            key=lambda c: (c.meaning.rank // NEARLY, names.index(c.meaning.name), c.meaning.rank),
        )

    def first(self, role: str) -> Column | None:
        """Return the column that has this role, or else the one with the best heading for it."""
        return next(iter(self.with_role(role) or self.headed_as(role)), None)

    def assign(self, role: str, columns: Iterable[Column]) -> None:
        self.roles |= {column.at: role for column in columns}

    def assign_best(self, role: str) -> None:
        """Give the role to the column with the best heading for it, unless the role is taken."""
        if not self.with_role(role):
            self.assign(role, self.headed_as(role)[:1])

    def assign_by_values(self, role: str, found: list[Column]) -> None:
        """Give the role to the column whose values show it. If there are several, ask."""
        if len(found) > 1:
            self.need(role, f"the {role}", found)
        if found:
            self.assign(role, found)
            self.table.note(f"The {role} was taken from {self.names(found)}, as its values show.")

    def need(self, role: str, what: str, candidates: Sequence[Column]) -> None:
        """Ask for the role, unless a column has it."""
        if not self.with_role(role):
            fixes = [self.fix(f"it is {self.names([c])}", role, c) for c in candidates[:5]]
            raise self.table.question(
                f"cannot tell which column holds {what}. {self.listing()}\nSay which:",
                *fixes or [any_column(role)],
            )

    @cached_property
    def year_columns(self) -> list[Column]:
        """The columns that are headed by a year, if the years run across the table."""
        years = {c: year for c in self.inside if (year := to_year(units.split_unit(c.heading)[0]))}
        if not years:
            worded = self._years_by_word
            found = next((worded[word] for word in worded if _heads_catches(word)), {})
            years = found if len(found) > 1 else {}
        if len(years) > 1 and (self.table.has(*headings.NAME) or self.table.options.layout):
            return list(years)
        steps = Counter(np.abs(np.diff(list(years.values()))).tolist())
        runs = len(years) >= FEWEST_YEAR_COLUMNS and 2 * steps[1] >= len(years) - 1
        return list(years) if runs else []

    @cached_property
    def date_columns(self) -> list[Column]:
        """The columns that are headed by a date or a year."""
        found = [column for column in self.inside if is_date(column.heading)]
        worded = list(self._years_by_word.values())
        return found or (list(worded[0]) if len(worded) == 1 < len(worded[0]) else [])

    @cached_property
    def _years_by_word(self) -> dict[str, dict[Column, int]]:
        """The columns with headings such as "Catch 2019" and "Price 2019", by that word."""
        found: dict[str, dict[Column, int]] = {}
        for column in self.columns:
            if parts := word_and_year(column.heading):
                found.setdefault(parts[0], {})[column] = parts[1]
        return found

    def is_about(self, words: str) -> bool:
        """Return whether `about` has a word of this vocabulary list."""
        return headings.says(self.about, words)

    @cached_property
    def class_columns(self) -> list[Column]:
        """The columns that are headed by lengths, which rise in even steps."""
        found = {c: text for c in self.inside if (text := class_in_heading(c.heading))}
        if len(found) < FEWEST_NAMED_CLASSES and all(column.means("length") for column in found):
            return []  # such as Length1 and Length2, two measures of one fish
        return list(found) if rise_evenly(list(found.values())) else []

    @cached_property
    def has_records(self) -> bool:
        """Whether the rows are single landings or hauls: each has its day, or its position."""
        if len(places := [column for column in self.columns if column.means("position")]) > 1:
            key = [c for c in self.columns if c.means("year", "stock", "species", "name")]
            if key and self.repeats([*key, *places]) < self.repeats(key):
                return True
        if self.with_role("day") or (self.headed_as("day") and self.headed_as("month")):
            return True
        dates = (column for column in self.columns if column.holds_written_dates)
        return any(column.holds_days for column in dates if column.means("date", "year"))

    def refuse_odd_headings(self, role: str, what: str, example: str) -> None:
        """Ask about a heading beside the years or classes that looks like one more of them."""
        block = self.with_role(role)
        if self.is_named(role) or not block:
            return
        for column in self.free:
            is_beside = block[0].at - 1 <= column.at <= block[-1].at + 2
            if is_beside and column.values.any() and _ODD_HEADINGS[what].fullmatch(column.heading):
                raise self.table.question(
                    f"the heading {self.names([column])} is not a {what}, as those beside it are. "
                    f"Write it as {example}, or:",
                    self.fix("it is not needed", IGNORE, column),
                )

    def repeats(self, columns: Sequence[Column]) -> int:
        """Count the rows that equal an earlier one in all of these columns."""
        if not len(self.table):
            return 0
        key = combined([column.codes for column in columns], len(self.table))
        return len(key) - int(key.max()) - 1

    def names(self, columns: Iterable[Column], most: int = 4) -> str:
        return some((label(self.table.headings, column.at) for column in columns), most)

    def fix(self, when: str, role: str, *columns: Column) -> Fix:
        """Return the fix that gives the columns this role."""
        places = [column.at + 1 for column in columns]
        if len(places) > 3 and places == list(range(places[0], places[-1] + 1)):
            return role_fix(when, role, f"#{places[0]}-{places[-1]}")
        return role_fix(when, role, *(reference(self.table.headings, c.at) for c in columns))

    def assign_with_doubt(self, role: str, column: Column, taken: str) -> None:
        """Give a role that is only likely. `taken` ends the sentence "X was taken …"."""
        self.assign(role, [column])
        self.table.doubt(
            f"{self.names([column])} was taken {taken}.", self.fix(CONFIRM, role, column)
        )

    def listing(self) -> str:
        """List each column with its number and its first values, for a message."""
        lines = [
            f"  {column.at + 1:>2}  {column.heading[:40] or '(no heading)'}: "
            + (some(map(quoted, column.cells[:EXAMPLES])) or "empty")
            for column in self.columns[:30]
        ]
        if len(lines) < len(self.columns):
            lines.append("  …")
        return "\n".join(["Its columns are:", *lines])

    def _refuse_repeated_heading(self, column: Column) -> None:
        """Ask which to use of columns that have one heading and different cells."""
        if column.at in self.named or not column.heading:
            return
        others = [
            other
            for other in self.columns
            if other.heading.casefold() == column.heading.casefold()
            and other.at not in self.roles
            and (self.table.columns[other.at] != self.table.columns[column.at]).any()
            and not (self.roles[column.at] == "fleet" and (other.codes == column.codes).all())
        ]
        if others:
            role = self.roles[column.at]
            fixes = [
                self.fix(f"column {c.at + 1} ({some(map(quoted, c.cells[:EXAMPLES]))})", role, c)
                for c in sorted([column, *others], key=lambda each: each.at)
            ]
            raise self.table.question(
                f"two columns are headed {column.heading!r}. Say which to use:", *fixes
            )

    def plan(self, layout: str, **fields: Any) -> ReadingPlan:
        """Freeze the roles into a plan. Columns that got no role are ignored."""
        table = self.table
        used = [at for at, role in self.roles.items() if role != IGNORE]
        if len(self.inside) < len(self.columns) and not self.named:
            table.doubt(
                f"tables stand side by side, and only columns {self.inside[0].at + 1}-"
                f"{self.inside[-1].at + 1} were read.",
                open_fix("column", "another table is wanted", ["ROLE=NUMBER"]),
            )
        for at in sorted(used):
            self._refuse_repeated_heading(self.columns[at])
        table.use_only(used, range(len(self.columns)))
        roles = tuple(self.roles.get(column.at, IGNORE) for column in self.columns)
        name = LAYOUTS[layout].description if layout in LAYOUTS else "table of indices"
        return ReadingPlan(
            table.source, layout, table.headings, roles, name, frozenset(self.named), **fields
        )
