"""Read the study as `fishstock check` does, and show the first rows of a file."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from fishstock import InputError, Reader, Registry, Stock, Study, hookimpl, load_study
from fishstock.engine.settings import checked_advice, checked_settings
from fishstock.extension.registry import default_registry
from fishstock.readers import Entry, Table
from fishstock.readers.dispatch import Shelf
from fishstock.readers.loading import read_study
from fishstock.readers.plan import Plan

FIRST_ROWS = 5


@dataclass(frozen=True)
class Reading:
    """The study, or else the `problem` in the command line's words; and each table's plan."""

    study: Study | None = None
    problem: str = ""
    plans: Sequence[Plan] = field(default_factory=list)

    @property
    def stocks(self) -> dict[str, Stock]:
        return {stock.name: stock for stock in self.study.stocks} if self.study else {}


@dataclass(frozen=True)
class FirstRows:
    source: str
    headings: tuple[str, ...]
    rows: list[list[str]]
    count: int


def read(path: Path, **options: Any) -> Reading:
    registry = default_registry()
    shelf = Shelf(registry)
    try:
        study = read_study(shelf, path, **options)
        for stock in study.stocks:
            if stock.settings or stock.advice or stock is study.stocks[0]:
                checked_settings(study, stock, None, registry)
                checked_advice(study, stock, None, registry)
    except InputError as error:
        return Reading(None, str(error), shelf.plans)
    return Reading(study, "", shelf.plans)


def first_rows(
    path: Path, sheet: str | None, encoding: str | None, plans: Sequence[Plan]
) -> FirstRows | None:
    """Of the file's table that one of the plans is for; failing that, of its first table."""
    planned = frozenset((plan.source, plan.headings) for plan in plans)
    file = (path, path.stat().st_mtime_ns, sheet, encoding)
    return (_first_rows(*file, planned) if planned else None) or _first_rows(*file, None)


@lru_cache(maxsize=32)
def _first_rows(
    path: Path,
    changed: int,
    sheet: str | None,
    encoding: str | None,
    wanted: frozenset[tuple[str, tuple[str, ...]]] | None,
) -> FirstRows | None:
    """A reader that only looks is given the table, also where no plan can be made for it."""
    seen = []

    def recognises(table: Table) -> bool:
        return wanted is None or (table.source, table.headings) in wanted

    def look(table: Table) -> list[Entry]:
        rows = [list(row) for row in zip(*(c[:FIRST_ROWS] for c in table.columns), strict=True)]
        seen.append(FirstRows(table.source, table.headings, rows, len(table)))
        return []

    class Onlooker:
        @hookimpl
        def register_readers(self) -> list[Reader]:
            return [Reader("first rows", recognises, look)]

    with contextlib.suppress(InputError):
        registry = Registry([Onlooker()], installed=False)
        load_study(path, registry=registry, sheet=sheet, encoding=encoding)
    return seen[0] if seen else None


def sheet_names(path: Path) -> list[str]:
    """Of a workbook that the readers have opened already, and so is within their limits."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with CalamineWorkbook.from_path(path) as book:
            return book.sheet_names
    except (CalamineError, OSError):
        return []
