"""A table while the roles of its columns are settled, and the questions that it may raise."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.operating_system import shell_word
from fishstock.readers import headings, units
from fishstock.readers.cells import combined
from fishstock.readers.choices import named_roles
from fishstock.readers.dates import is_date
from fishstock.readers.guessing.columns import Column
from fishstock.readers.headings import NEARLY
from fishstock.readers.numbers import class_in_heading, rise_evenly, to_year, word_and_year
from fishstock.readers.plan import IGNORE, LAYOUTS, Plan, label, reference
from fishstock.readers.table import Table
from fishstock.readers.wording import quoted, some

FEWEST_YEAR_COLUMNS = 3
FEWEST_NAMED_CLASSES = 4
EXAMPLES = 3
_STRAYS = {
    "year": re.compile(r"\W*(?:1[89]|20)\d\d(?! ?(?:[-–/]|to |vs) ?\d)\D.{0,15}"),
    "length class": re.compile(r"(?:[<≤]=?|under|over) ?\d[\d.,]* ?(?:[cm]m)?|\d[\d.,]* ?\D{1,12}"),
}


def _heads_catches(word: str) -> bool:
    meaning = next((each.name for each in headings.meanings(word)), None)
    return meaning in ("catch", "amount", "year")


class Survey:
    """Roles start as the user named them. A guess never changes one of those."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = [Column(table, at) for at in range(len(table.headings))]
        self.named = named_roles(table)
        self.roles = dict(self.named)
        self.is_sure = True
        self.inside = self._one_table()
        self.about = f"{table.source} {table.title}"  # the file's name, its sheet's, and its title

    def _one_table(self) -> list[Column]:
        """Of tables side by side, which repeat a heading, the first or the one that is named."""
        is_gap = [not (column.heading or column.cells) for column in self.columns]
        blocks = [list(g) for gap, g in groupby(self.columns, lambda c: is_gap[c.at]) if not gap]
        tables: list[list[Column]] = [[]]
        for block in blocks:
            earlier = {column.heading.casefold() for column in tables[-1]} - {""}
            tables += [[]] * any(column.heading.casefold() in earlier for column in block)
            tables[-1] += block
        named = [each for each in tables if any(column.at in self.named for column in each)]
        if len(named) > 1 or len(tables) == 1:
            return self.columns
        own = (named or tables)[0]
        self.give(IGNORE, [column for column in self.columns if column not in own])
        return own

    @property
    def free(self) -> list[Column]:
        """The columns that have no role yet."""
        return [column for column in self.columns if column.at not in self.roles]

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if self.roles.get(column.at) in roles]

    def is_named(self, *roles: str) -> bool:
        return any(role in roles for role in self.named.values())

    def meaning(self, *names: str) -> list[Column]:
        """The free columns with one of these meanings, the best heading first."""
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

    def give(self, role: str, columns: Iterable[Column]) -> None:
        self.roles |= {column.at: role for column in columns}

    def give_best(self, role: str, *meanings: str) -> None:
        """To the best column with such a meaning, unless the role is taken."""
        if not self.having(role):
            self.give(role, self.meaning(*(meanings or (role,)))[:1])

    def give_by_values(self, role: str, found: list[Column]) -> None:
        """To the column whose values alone show the role. If several do, the user is asked."""
        if len(found) > 1:
            self.need(role, f"the {role}", found)
        if found:
            self.give(role, found)
            self.table.note(f"The {role} was taken from {self.names(found)}, as its values show.")

    def need(self, role: str, what: str, candidates: Sequence[Column]) -> None:
        """Ask for the role, unless a column has it."""
        if not self.having(role):
            raise self.question(
                f"cannot tell which column holds {what}. {self.listing()}\nSay which:",
                [(self.names([column]), self.option(role, column)) for column in candidates[:5]]
                or [("its heading or number", f"--column {role}=HEADING")],
            )

    @cached_property
    def year_columns(self) -> list[Column]:
        """Those that are headed by a year, if the years run across the table."""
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
        """Those that are headed by a date or a year."""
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
        """Whether `about` has a word of this vocabulary list."""
        return headings.says(self.about, words)

    @cached_property
    def class_columns(self) -> list[Column]:
        """Those that are headed by lengths, which rise in even steps."""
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
        if self.having("day") or (self.meaning("day") and self.meaning("month")):
            return True
        dates = (column for column in self.columns if column.holds_written_dates)
        return any(column.holds_days for column in dates if column.means("date", "year"))

    def refuse_strays(self, role: str, what: str, example: str) -> None:
        """Beside years or classes across the table, such a heading may be one more of them."""
        block = self.having(role)
        if self.is_named(role) or not block:
            return
        for column in self.free:
            is_beside = block[0].at - 1 <= column.at <= block[-1].at + 2
            if is_beside and column.values.any() and _STRAYS[what].fullmatch(column.heading):
                raise self.question(
                    f"the heading {self.names([column])} is not a {what}, as those beside it are. "
                    f"Write it as {example}, or:",
                    [("to leave it out", self.option(IGNORE, column))],
                )

    def repeats(self, columns: Sequence[Column]) -> int:
        """How many rows are the same as an earlier one in all of these columns."""
        if not len(self.table):
            return 0
        key = combined([column.codes for column in columns], len(self.table))
        return len(key) - int(key.max()) - 1

    def names(self, columns: Iterable[Column], most: int = 4) -> str:
        return some((label(self.table.headings, column.at) for column in columns), most)

    def option(self, role: str, *columns: Column) -> str:
        """The option, ready to paste, that gives the columns this role."""
        places = [column.at + 1 for column in columns]
        names = [reference(self.table.headings, column.at) for column in columns]
        if len(places) > 3 and places == list(range(places[0], places[-1] + 1)):
            names = [f"#{places[0]}-{places[-1]}"]
        return " ".join(f"--column {shell_word(f'{role}={name}')}" for name in names)

    def where(self, column: Column) -> str:
        name = reference(self.table.headings, column.at)
        return f"--where {shell_word(f'{name}={column.distinct[0]}')}"

    def doubt(self, text: str) -> None:
        """A guess that is only likely."""
        self.is_sure = False
        self.table.doubt(text)

    def question(self, text: str, choices: Iterable[tuple[str, str]]) -> InputError:
        """The error that shows each plausible reading with its option."""
        lines = [f"  {reading}: {option}" for reading, option in choices]
        return InputError("\n".join([f"{self.table.source}: {text}", *lines]))

    def listing(self) -> str:
        """Each column with its number and first values, for a message."""
        lines = [
            f"  {column.at + 1:>2}  {column.heading[:40] or '(no heading)'}: "
            + (some(map(quoted, column.cells[:EXAMPLES])) or "empty")
            for column in self.columns[:30]
        ]
        return "\n".join(["Its columns are:", *lines, *["  …"] * (len(self.columns) > 30)])

    def _refuse_namesakes(self, column: Column) -> None:
        """Of columns with one heading and different cells, the user must choose."""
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
            raise self.question(
                f"two columns are headed {column.heading!r}. Say which to use:",
                (
                    (
                        f"column {each.at + 1} ({some(map(quoted, each.cells[:EXAMPLES]))})",
                        self.option(self.roles[column.at], each),
                    )
                    for each in sorted([column, *others], key=lambda each: each.at)
                ),
            )

    def plan(self, layout: str) -> Plan:
        """Columns that got no role are ignored."""
        table = self.table
        used = [at for at, role in self.roles.items() if role != IGNORE]
        if len(self.inside) < len(self.columns) and not self.named:
            self.doubt(
                f"tables stand side by side, and only columns {self.inside[0].at + 1}-"
                f"{self.inside[-1].at + 1} were read. To read another, name one of its columns "
                "by its number, with --column."
            )
        for at in sorted(used):
            self._refuse_namesakes(self.columns[at])
        table.use_only(used, range(len(self.columns)))
        return Plan(
            table.source,
            layout,
            table.headings,
            [self.roles.get(column.at, IGNORE) for column in self.columns],
            LAYOUTS[layout].description if layout in LAYOUTS else "table of indices",
            is_sure=self.is_sure,
            examples=[c.cells[:EXAMPLES] for c in self.columns],
            rows=len(table),
        )
