"""The columns of priors, in a stocks table, a CMSY ID file or a long catch table."""

import math
from collections.abc import Sequence
from typing import Any

from pydantic import ValidationError

from fishstock.readers.numbers import is_missing
from fishstock.readers.options import explain
from fishstock.readers.reader import PRIORS, Entry, Flaw
from fishstock.readers.spec import StockSpec
from fishstock.readers.table import Table


def _ends(*stems: str) -> list[tuple[str, ...]]:
    ends = (("low", "lo", "min", "lower"), ("high", "hi", "max", "upper"))
    return [tuple(f"{stem}_{end}" for stem in stems for end in side) for side in ends]


# Key of a study file's [stock] table: the headings of its one column, or of its two.
COLUMNS: dict[str, list[tuple[str, ...]]] = {
    "resilience": [("resilience", "resiliencia", "res")],
    "years": [
        ("first_year", "start_year", "start_yr", "year_start", "from_year"),
        ("last_year", "end_year", "end_yr", "year_end", "to_year"),
    ],
    "r": _ends("r"),
    "k": _ends("k"),
    "start": _ends("start", "stb"),
    "mid": _ends("mid", "intb"),
    "mid_year": [("mid_year", "int_yr")],
    "end": _ends("end", "endb"),
    "q_years": [("q_start", "q_first_year"), ("q_end", "q_last_year")],
    "effort_creep": [("effort_creep", "e_creep")],
    "index_kind": [("index_kind", "btype")],
    "status_basis": [("status_basis", "force_cmsy")],
    "temperature": [("temperature",)],
    "annual_catch": [("annual_catch",)],
}
HEADINGS = [name for key, sides in COLUMNS.items() for side in sides for name in side]
CATCH_TABLE_KEYS = tuple(key for key in COLUMNS if key not in ("temperature", "annual_catch"))
TEXT_KEYS = ("resilience", "index_kind", "status_basis")
SMALL_KEYS = ("r", "start", "mid", "end", "effort_creep", "temperature")
_FORCED = dict.fromkeys(("t", "true", "yes", "1", "vrai", "wahr", "verdadero"), "cmsy")
_NOT_FORCED = ("f", "false", "no", "0", "faux", "falsch", "falso")


def prior_columns(table: Table, keys: Sequence[str]) -> dict[str, list[int | None]]:
    """For each key that the table has, its one column or its two."""
    found = {key: [table.find(*side) for side in COLUMNS[key]] for key in keys}
    return {key: pair for key, pair in found.items() if pair.count(None) < len(pair)}


class PriorColumns:
    """Reads those columns once, and gives each stock the values of its rows."""

    def __init__(
        self, table: Table, keys: Sequence[str] = tuple(COLUMNS), among: Sequence[int] | None = None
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
            row: f"{self.table.place(row, column)}: {text!r} is neither TRUE nor FALSE. Correct it."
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
            place, values = self.table.place(row, column), [value for value, _ in found]
            if None in values and key != "years":
                problems.append(f"{place}: the range `{key}` has one end only. Give both, or none.")
                continue
            try:
                spec = StockSpec.model_validate({key: values if len(pair) == 2 else values[0]})
                entry.given[key] = getattr(spec, key)
            except ValidationError as error:
                problems += [f"{place}: {why}" for _, why in explain(error, COLUMNS)]
        entry.flaws += [Flaw(PRIORS, None, problem) for problem in problems]

    def _value(
        self, column: int | None, rows: Sequence[int], problems: list[str]
    ) -> tuple[Any, int | None]:
        """The one value that a stock's rows give, and the first row that gives it."""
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
