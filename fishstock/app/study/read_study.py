"""Read the study as `fishstock check` does, and show the first rows of a file."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from fishstock import InputError, Reader, Registry, Stock, Study, hookimpl, load_study
from fishstock.api import check_study_settings
from fishstock.core.branding import saved_report_options
from fishstock.extension.registry import default_registry
from fishstock.readers import Entry, Table
from fishstock.readers.dispatch import Shelf
from fishstock.readers.files import Files
from fishstock.readers.loading import read_study
from fishstock.readers.plan import Plan

FIRST_ROWS = 5
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True)
class ReadOutcome:
    """Holds the study, or else the `problem` that prevents reading it, and each table's plan."""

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


def read(path: Path, **options: Any) -> ReadOutcome:
    registry = default_registry()
    shelf = Shelf(registry)
    try:
        study = read_study(shelf, path, **options)
        check_study_settings(study, registry)
        saved_report_options(study.report)
    except InputError as error:
        return ReadOutcome(None, str(error), shelf.plans)
    return ReadOutcome(study, "", shelf.plans)


def first_rows(
    path: Path, sheet: str | None, encoding: str | None, plans: Sequence[Plan]
) -> FirstRows | None:
    """Return the first rows of the table that a plan is for, or else of the likeliest table."""
    tests: list[Callable[[Table], bool]] = [_is_known, _is_wide, _is_any]
    if plans:
        tests.insert(0, _IsPlanned(frozenset((plan.source, plan.headings) for plan in plans)))
    for test in tests:
        if rows := _first_rows(path, path.stat().st_mtime_ns, sheet, encoding, test):
            return rows
    return None


@dataclass(frozen=True)
class _IsPlanned:
    tables: frozenset[tuple[str, tuple[str, ...]]]

    def __call__(self, table: Table) -> bool:
        return (table.source, table.headings) in self.tables


def _is_known(table: Table) -> bool:
    readers = default_registry().collect("register_readers", Reader)
    return any(reader.recognises(table) for reader, _ in readers if reader.kind != "index")


def _is_wide(table: Table) -> bool:
    return len(table.headings) > 1


def _is_any(table: Table) -> bool:
    return True


@lru_cache(maxsize=64)
def _first_rows(
    path: Path,
    modified_ns: int,  # only a part of the cache's key
    sheet: str | None,
    encoding: str | None,
    recognises: Callable[[Table], bool],
) -> FirstRows | None:
    """Preview the table through a stand-in reader, which works even where no plan can be made."""
    seen = []

    def keep_first_rows(table: Table) -> list[Entry]:
        rows = [list(row) for row in zip(*(c[:FIRST_ROWS] for c in table.columns), strict=True)]
        seen.append(FirstRows(table.source, table.headings, rows, len(table)))
        return []

    class PreviewPlugin:
        @hookimpl
        def register_readers(self) -> list[Reader]:
            return [Reader("first rows", recognises, keep_first_rows)]

    with contextlib.suppress(InputError):
        registry = Registry([PreviewPlugin()], installed=False)
        load_study(path, registry=registry, sheet=sheet, encoding=encoding)
    return seen[0] if seen else None


def sheet_names(path: Path) -> list[str]:
    """Return the names of a workbook's sheets, if it is within the readers' limits."""
    from python_calamine import CalamineError, CalamineWorkbook

    if path.suffix.lower() not in WORKBOOKS:
        return []
    try:
        Files().open(path)
        with CalamineWorkbook.from_path(path) as book:
            return book.sheet_names
    except (CalamineError, InputError, OSError):
        return []
