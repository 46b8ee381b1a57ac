"""Name a data file in the study as catches, lengths or the like, or take it out again."""

import contextlib
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from fishstock import InputError
from fishstock.app.study.allowed_paths import (
    LOGO,
    STOCK_FILE_KEYS,
    file_tables_in_use,
    named_files,
    path_of,
)
from fishstock.app.study.read_study import FirstRows, first_rows, read
from fishstock.app.study.toml_values import TOP, Keys, Values, get, of_stock, put
from fishstock.app.study.workspace import Workspace
from fishstock.readers import ReadingOptions
from fishstock.readers.check.account import TableAccount
from fishstock.readers.plan import Kind

LIST_KEYS = ("index", "index_se")  # the keys that take several files
KINDS: dict[str, Kind] = {
    "lengths": "lengths",
    "weights": "lengths",
    "stocks": "stocks",
    "index": "index",
    "index_se": "index",
}
READING_KEYS = tuple(key for key in ReadingOptions.model_fields if key != "use_index")


@dataclass(frozen=True)
class FileUse:
    """Holds a file, the key that names it, and the TOML tables (`scopes`) that have that key.

    Stocks that read it alike share one use. `number` counts the uses of the file, from 0.
    `name` is what the key holds: the file, or the label of a `[file]` table with its path.
    """

    file: str
    key: str = ""
    scopes: tuple[Keys, ...] = ()
    number: int = 0
    name: str = ""

    @property
    def stocks(self) -> list[str]:
        return [scope[1] for scope in self.scopes if scope[:1] == ("stock",)]

    def option(self, values: Values, key: str) -> Any:
        """Return a reading option from the file's own table, or else from the one that names it."""
        if not self.scopes:
            return None
        return get(values, ("file", self.name, key)) or get(values, (*self.scopes[0], key))

    def set_option(self, key: str, values: Values, value: Any) -> None:
        """Set an option for this file alone. An older study may share it among several."""
        others = [use for use in uses(values) if use != self]
        if any(use.name == self.name for use in others):  # the stocks read it in different ways
            for scope in self.scopes:
                put(values, (*scope, key), value)
            return
        put(values, ("file", self.name, key), value)
        for scope in self.scopes:
            is_shared = any(scope == TOP or scope in use.scopes for use in others)
            if value is None or not is_shared:
                put(values, (*scope, key), None)


def uses(values: Values, files: Sequence[str] = ()) -> list[FileUse]:
    """Return each use of each file in the study, and an empty use for any other of `files`."""
    scopes: dict[str, dict[tuple[str, str, bool, str], list[Keys]]] = {file: {} for file in files}
    for keys, name in named_files(values):
        scope, key = keys[:-1], keys[-1]
        alike = key, name, scope == TOP, repr(_reading_options(values, scope))
        scopes.setdefault(path_of(values, name), {}).setdefault(alike, []).append(scope)
    found = []
    for file, groups in scopes.items():
        own = [
            FileUse(file, key, tuple(each), number, name)
            for number, ((key, name, *_), each) in enumerate(groups.items())
        ]
        found += own or [FileUse(file)]
    return found


def _reading_options(values: Values, scope: Keys) -> Values:
    table = get(values, scope) or {}
    return {key: table[key] for key in READING_KEYS if key in table}


def table_of(workspace: Workspace, use: FileUse) -> tuple[FirstRows | None, TableAccount | None]:
    """Return the file's first rows, and the account of its reading if a plan was made."""
    if use.key == LOGO[-1]:
        return None, None
    values, kind = workspace.values, KINDS.get(use.key, "catch")
    given = {key: use.option(values, key) for key in ("sheet", "encoding", "layout", "column")}
    given["encoding"] = given["encoding"] or values.get("encoding")
    if kind in ("catch", "lengths"):
        given["sheet"] = given["sheet"] or values.get("sheet")
    else:  # these files take no sheet from the table that names them
        given["sheet"] = get(values, ("file", use.name, "sheet"))
    options = ReadingOptions(**{key: value for key, value in given.items() if value})
    rows = first_rows(workspace.folder / use.file, options, kind)
    for account in workspace.reading.accounts if rows and use.key else ():
        plan = account.plan
        if rows and (plan.source, plan.headings, plan.kind) == (rows.source, rows.headings, kind):
            return rows, account
    return rows, None


def _likely_key(path: Path) -> str:
    """Return "catch" or "lengths" if the readers can tell what the file holds, or else ""."""
    stocks = read(path).stocks.values()
    if any(stock.lengths is not None or "lengths" in stock.faults for stock in stocks):
        return "lengths"
    return "catch" if stocks else ""


def use_new_files(workspace: Workspace, files: list[str]) -> None:
    """Add length files and the first catch file to the study. The user must place any other.

    An index can pass for catches, so of two such files neither is taken.
    """
    likely = {file: _likely_key(workspace.folder / file) for file in files}
    lengths = [file for file in files if likely[file] == "lengths"]
    catches = [file for file in files if likely[file] == "catch"]
    if len(files) == 1 and not lengths:
        catches = files  # even if it cannot be read yet, so that its menus are shown
    if len(catches) == 1 and not any(named_files(workspace.values)):
        workspace.change(partial(add_use, workspace, file=catches[0], key="catch"))
    for file in lengths:
        with contextlib.suppress(InputError):  # its stock has lengths already
            workspace.change(partial(add_use, workspace, file=file, key="lengths"))


def add_use(workspace: Workspace, values: Values, file: str, key: str) -> None:
    """Name the file under this key. A second use gets a `[file]` table with a label of its own."""
    name, taken = file, {each for _, each in named_files(values)}
    if key == LOGO[-1]:
        put(values, LOGO, file)
        return
    if key and file in taken:
        name = next(label for n in itertools.count(2) if (label := f"{file} ({n})") not in taken)
        put(values, ("file", name, "path"), file)
    if key in LIST_KEYS:
        values[key] = [*values.get(key, ()), name]
    elif key == "stocks" or (key == "catch" and key not in values):
        values[key] = name
    elif key:
        _keep_name(workspace, values)
        for stock in _owners(workspace, values, file, key):
            put(values, of_stock(stock, key), name)


def _keep_name(workspace: Workspace, values: Values) -> None:
    """Record the only stock's name, or its catch table would take that of the next stock added."""
    if len(workspace.reading.stocks) == 1 and "catch" in values:
        values.setdefault("stock", {}).setdefault(next(iter(workspace.reading.stocks)), {})


def _owners(workspace: Workspace, values: Values, file: str, key: str) -> list[str]:
    """Return the stocks that the file names. Lengths without a name go to the only stock."""
    stem, present = Path(file).stem.strip(), list(workspace.reading.stocks)
    names = list(read(workspace.folder / file).stocks) or [stem]
    may_join = names == [stem] and key != "catch" and len(present) == 1
    if may_join and get(values, of_stock(present[0], key)) is None:
        names = present
    if taken := [name for name in names if get(values, of_stock(name, key)) is not None]:
        raise InputError(f"{taken[0]} has a file of {key} already. Remove that one first.")
    return names


def remove_use(workspace: Workspace, values: Values, use: FileUse) -> None:
    """Take the file out of the study, together with its reading options."""
    others = [other for other in uses(values) if other != use]
    for scope in use.scopes:
        named = get(values, (*scope, use.key))
        rest = [name for name in named if name != use.name] if isinstance(named, list) else None
        put(values, (*scope, use.key), rest or None)
        beside = [other for other in others if scope in other.scopes]
        if use.key in ("catch", "lengths") or not beside:
            for key in READING_KEYS:
                put(values, (*scope, key), None)
        else:
            theirs = _headings(workspace, [use]) - _headings(workspace, beside)
            pairs = get(values, (*scope, "column")) or ()
            kept = [pair for pair in pairs if pair.partition("=")[2] not in theirs]
            put(values, (*scope, "column"), kept or None)
        if use.key == "index":
            put(values, (*scope, "use_index"), None)
    put(values, ("file",), file_tables_in_use(values) or None)
    is_main = use.key == "catch" and not use.stocks
    for name in [*values.get("stock", ())] if is_main else use.stocks:
        stock, table = workspace.reading.stocks.get(name), values["stock"][name]
        has_catch = stock is not None and stock.catch is not None and use.key != "catch"
        if not has_catch and table.keys().isdisjoint(STOCK_FILE_KEYS):
            workspace.set_aside[name] = values["stock"].pop(name)
            values["select"] = [each for each in values.get("select", ()) if each != name]


def reassign_stocks(workspace: Workspace, values: Values, use: FileUse) -> None:
    """Give a stock's own file to the stocks that it holds after a change of column roles."""
    if not use.stocks or use.key in LIST_KEYS:
        return
    options = _reading_options(values, use.scopes[0]) | _reading_options(values, ("file", use.name))
    names = list(read(workspace.folder / use.file, **options).stocks)
    if names and max(len(names), len(use.stocks)) > 1 and not set(use.stocks) <= set(names):
        remove_use(workspace, values, use)
        for name in names:
            put(values, of_stock(name, use.key), use.name)
        path = {} if use.name == use.file else {"path": use.file}
        put(values, ("file", use.name), options | path or None)


def _headings(workspace: Workspace, files: list[FileUse]) -> set[str]:
    tables = (table_of(workspace, use)[0] for use in files)
    return {heading for rows in tables if rows for heading in rows.headings}


def rename(workspace: Workspace, values: Values, use: FileUse, old: str, new: str) -> None:
    """Give the file to the stock named `new`. A stock that has no other data is renamed whole."""
    tables, stock = values.setdefault("stock", {}), workspace.reading.stocks.get(old)
    table = tables.setdefault(old, {})
    if use.stocks and use.key in tables.get(new, {}):
        raise InputError(f"{new} has a file of {use.key} already. Choose another name.")
    if use.stocks and use.key != "catch" and stock is not None and stock.catch is not None:
        moved = {key: table.pop(key) for key in (use.key, *READING_KEYS) if key in table}
    else:
        moved = tables.pop(old)
        put(values, ("report", "sources", new), get(values, ("report", "sources", old)))
        put(values, ("report", "sources", old), None)
        if "select" in values:
            values["select"] = [new if name == old else name for name in values["select"]]
    tables[new] = tables.get(new, {}) | moved
    workspace.among_several.clear()
