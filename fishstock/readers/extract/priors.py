"""Read priors from a stocks table, a CMSY ID file or a long catch table."""

import math
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError

from fishstock.core.errors import InputError
from fishstock.core.issue import Issue
from fishstock.readers.extract.rows import rows_by_name, without_totals
from fishstock.readers.locate.selection import prior_columns
from fishstock.readers.options import explain
from fishstock.readers.parse import headings, is_missing, to_year
from fishstock.readers.plan import PRIOR_COLUMNS, PRIOR_HEADINGS
from fishstock.readers.study_file import StockSpec
from fishstock.readers.table import PRIORS, Entry, Flaw, InputTable, Reader
from fishstock.readers.wording import spans

ALIASES = ("asfis_code", "scientific_name")
MISSPELT = 0.85  # similarity from which an unknown heading is taken for a slip of the pen


TEXT_KEYS = ("resilience", "index_kind", "status_basis")
SMALL_KEYS = ("r", "start", "mid", "end", "effort_creep", "temperature")
_FORCED = dict.fromkeys(("t", "true", "yes", "1", "vrai", "wahr", "verdadero"), "cmsy")
_NOT_FORCED = ("f", "false", "no", "0", "faux", "falsch", "falso")


class PriorColumns:
    """Reads the columns of priors once, and gives each stock the values of its rows."""

    def __init__(
        self,
        table: InputTable,
        keys: Sequence[str] = tuple(PRIOR_COLUMNS),
        among: Sequence[int] | None = None,
    ) -> None:
        self.table = table
        self.columns = {
            key: pair
            for key, pair in prior_columns(table, keys).items()
            if among is None or set(pair) <= {*among, None}
        }
        self.used = [c for pair in self.columns.values() for c in pair if c is not None]
        self._cells = {
            column: self._read(key, column)
            for key, pair in self.columns.items()
            for column in pair
            if column is not None
        }

    def _read(self, key: str, column: int) -> tuple[list[Any], dict[int, str]]:
        if key not in TEXT_KEYS:
            values, unread = self.table.numbers(column, small=key in SMALL_KEYS)
            return [None if math.isnan(value) else value for value in values.tolist()], unread
        cells = self.table.text(column).tolist()
        said_none = "none" if key == "index_kind" else None
        texts = [None if is_missing(c) and c.lower() != said_none else c for c in cells]
        if self.table.keys[column] != "forcecmsy":
            return texts, {}
        return [_FORCED.get(cell.lower()) for cell in cells], {
            row: Issue(
                "problem",
                f"{text!r} is neither TRUE nor FALSE. Correct it.",
                self.table.at(row, column),
            )
            for row, text in enumerate(texts)
            if text and text.lower() not in (*_FORCED, *_NOT_FORCED)
        }

    def fill(self, entry: Entry, rows: Sequence[int]) -> None:
        """Set `entry.given`, and add a flaw for each value that cannot be used."""
        problems: list[str] = []
        for key, pair in self.columns.items():
            before = len(problems)
            found = [self._value(column, rows, problems) for column in pair]
            stated = [(row, c) for (_, row), c in zip(found, pair, strict=True) if row is not None]
            if not stated or len(problems) > before:
                continue
            row, column = stated[0]
            assert column is not None
            place, values = self.table.at(row, column), [value for value, _ in found]
            if None in values and key != "years":
                text = f"the range `{key}` has one end only. Give both, or none."
                problems.append(Issue("problem", text, place))
                continue
            try:
                spec = StockSpec.model_validate({key: values if len(pair) == 2 else values[0]})
                entry.given[key] = getattr(spec, key)
            except ValidationError as error:
                problems += [
                    Issue("problem", why, place) for _, why in explain(error, PRIOR_COLUMNS)
                ]
        entry.flaws += [Flaw(PRIORS, None, problem) for problem in problems]

    def _value(
        self, column: int | None, rows: Sequence[int], problems: list[str]
    ) -> tuple[Any, int | None]:
        """Return the one value that a stock's rows give, and the first row that gives it."""
        if column is None:
            return None, None
        values, unread = self._cells[column]
        problems += [unread[row] for row in rows if row in unread][:1]
        stated = [row for row in rows if values[row] is not None]
        if not stated:
            return None, None
        first = values[stated[0]]
        if other := [row for row in stated if str(values[row]).lower() != str(first).lower()]:
            problems.append(
                f"{self.table.place(other[0], column)}: {values[other[0]]!r} differs from "
                f"{first!r} in row {self.table.rows[stated[0]]}. Give a stock one value."
            )
        return first, stated[0]


def _recognises(table: InputTable) -> bool:
    has_years = table.has(*headings.YEAR) or sum(bool(to_year(name)) for name in table.headings) > 1
    if not table.has(*headings.NAME, *ALIASES) or has_years:
        return False
    return table.has(*PRIOR_HEADINGS) or (table.has(*headings.STOCK) and not _has_figures(table))


def _has_figures(table: InputTable) -> bool:
    """Return whether it has years and amounts, which no list of stocks has."""
    years = (column for column in table.columns if len(column) and all(map(to_year, column)))
    return table.has(*headings.CATCH) or (
        any(True for _ in years)
        and len(set(table.columns[table.find(*headings.STOCK) or 0])) < len(table)
    )


def _read_stocks(table: InputTable) -> list[Entry]:
    column = table.find(*headings.NAME, *ALIASES)
    assert column is not None
    table = without_totals(table, [column])
    is_id_file = _is_id_file(table)  # its ScientificName is shared by many stocks
    others = [c for name in ALIASES if (c := table.find(name)) is not None and not is_id_file]
    priors = PriorColumns(table)
    used = [column, *others, *priors.used]
    table.use_only(used)
    absent = {headings.key(name): name for name in PRIOR_HEADINGS if not table.has(name)}
    for place, key in enumerate(table.keys):
        if place not in used and (near := get_close_matches(key, absent, 1, MISSPELT)):
            table.problem(
                f"the heading {table.headings[place]!r} is unknown. Did you mean "
                f"{absent[near[0]]!r}? Correct it, or give the column a different name."
            )
    aliases = [table.text(other) for other in others]
    entries = []
    for name, rows in rows_by_name(table, column).items():
        entry = Entry(name, aliases=tuple(filter(None, (cells[rows[0]] for cells in aliases))))
        if not name:
            raise InputError(f"{table.place(0, column)}: no stock has a name. Fill them in.")
        if len(rows) > 1:
            message = (
                f"{table.source}, rows {spans(table.rows[rows])}: the stock {name!r} is listed "
                "more than once. Keep one row."
            )
            entry.flaws.append(Flaw(PRIORS, None, message))
        priors.fill(entry, rows[:1])
        entries.append(entry)
    return entries


def _is_id_file(table: InputTable) -> bool:
    return table.has("stb.low", "btype") and _recognises(table)


CMSY_ID_READER = Reader("CMSY ID file", _is_id_file, _read_stocks, "stocks")
STOCKS_READER = Reader("stocks table", _recognises, _read_stocks, "stocks")
