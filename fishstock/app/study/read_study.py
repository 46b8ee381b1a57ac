"""Read the study as `fishstock check` does, and show the first rows of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from fishstock import InputError, Stock, Study
from fishstock.api import check_study_settings
from fishstock.core.branding import saved_report_options
from fishstock.core.issue import Issue, issues_of
from fishstock.extension.registry import default_registry
from fishstock.readers import ReadingOptions
from fishstock.readers.assemble import read_study
from fishstock.readers.check.account import TableAccount
from fishstock.readers.files import FileOpener
from fishstock.readers.plan import Kind
from fishstock.readers.read_table import TableReader

FIRST_ROWS = 5
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True)
class ReadOutcome:
    """Holds the study, or else the `problem` that prevents reading it, with its `issues`."""

    study: Study | None = None
    problem: str = ""
    accounts: Sequence[TableAccount] = field(default_factory=list)
    issues: Sequence[Issue] = ()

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
    tables = TableReader(registry)
    try:
        study = read_study(tables, path, **options)
        check_study_settings(study, registry)
        saved_report_options(study.report)
    except InputError as error:
        return ReadOutcome(None, str(error), tables.accounts, issues_of(error))
    return ReadOutcome(study, "", tables.accounts)


def first_rows(path: Path, options: ReadingOptions, kind: Kind) -> FirstRows | None:
    """Return the first rows of the table that would be read, or None if the file has none."""
    return _first_rows(path, path.stat().st_mtime_ns, options, kind)


@lru_cache(maxsize=64)
def _first_rows(
    path: Path, modified_ns: int, options: ReadingOptions, kind: Kind
) -> FirstRows | None:
    """`modified_ns` is only a part of the cache's key."""
    try:
        table = TableReader(default_registry()).preview(path, options, (kind,))
    except InputError:
        return None
    rows = [list(row) for row in zip(*(c[:FIRST_ROWS] for c in table.columns), strict=True)]
    return FirstRows(table.source, table.headings, rows, len(table))


def sheet_names(path: Path) -> list[str]:
    """Return the names of a workbook's sheets, if it is within the readers' limits."""
    from python_calamine import CalamineError, CalamineWorkbook

    if path.suffix.lower() not in WORKBOOKS:
        return []
    try:
        FileOpener().open(path)
        with CalamineWorkbook.from_path(path) as book:
            return book.sheet_names
    except (CalamineError, InputError, OSError):
        return []
