"""Give a data file its place in the study, or take it out."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from fishstock import InputError
from fishstock.app.study.allowed_paths import LOGO, STOCK_FILE_KEYS, named_files
from fishstock.app.study.read_study import FirstRows, first_rows, read
from fishstock.app.study.toml_values import TOP, Keys, Values, get, of_stock, put
from fishstock.app.study.workspace import Workspace
from fishstock.readers import ReadingOptions
from fishstock.readers.plan import LAYOUTS, Plan

LISTED = ("index", "index_se")  # the keys that take several files
READING_KEYS = tuple(key for key in ReadingOptions.model_fields if key != "use_index")


@dataclass(frozen=True)
class Use:
    """A file, the key that names it, and the tables that have that key: the top, or stocks'.

    Stocks that read it alike share one use. `number` counts the uses of the file, from 0.
    """

    file: str
    key: str = ""
    scopes: tuple[Keys, ...] = ()
    number: int = 0

    @property
    def stocks(self) -> list[str]:
        return [scope[1] for scope in self.scopes if scope[:1] == ("stock",)]

    def option(self, values: Values, key: str) -> Any:
        """A reading option, from the file's own table."""
        return get(values, (*self.scopes[0], key)) if self.scopes else None

    def set_option(self, key: str, values: Values, value: Any) -> None:
        for scope in self.scopes:
            put(values, (*scope, key), value)


def uses(values: Values, files: Sequence[str] = ()) -> list[Use]:
    """Each use of each file that the study names; or of these `files`, with a blank for none."""
    scopes: dict[str, dict[tuple[str, bool, str], list[Keys]]] = {file: {} for file in files}
    for keys, file in named_files(values):
        scope, key = keys[:-1], keys[-1]
        alike = key, scope == TOP, repr(_reading_options(values, scope))
        scopes.setdefault(file, {}).setdefault(alike, []).append(scope)
    found = []
    for file, groups in scopes.items():
        own = [Use(file, key, tuple(each), n) for n, ((key, *_), each) in enumerate(groups.items())]
        found += own or [Use(file)]
    return found


def _reading_options(values: Values, scope: Keys) -> Values:
    table = get(values, scope)
    return {key: table[key] for key in READING_KEYS if key in table}


def table_of(space: Workspace, use: Use) -> tuple[FirstRows | None, Plan | None]:
    """The file's first rows, and the plan by which they were read, if one was made."""
    if use.key == LOGO[-1]:
        return None, None
    kind = {"catch": "catch", "lengths": "lengths", "weights": "lengths"}.get(use.key)
    plans = [
        plan
        for plan in space.reading.plans
        if use.key and (LAYOUTS[plan.layout].kind if plan.layout in LAYOUTS else None) == kind
    ]
    sheet, encoding = (
        use.option(space.values, key) or space.values.get(key) for key in ("sheet", "encoding")
    )
    rows = first_rows(space.folder / use.file, sheet if kind else None, encoding, plans)
    mine = (p for p in plans if rows and (p.source, p.headings) == (rows.source, rows.headings))
    return rows, next(mine, None)


def _likely_key(path: Path) -> str:
    """What a file holds, if the readers can tell without help."""
    stocks = read(path).stocks.values()
    if any(stock.lengths is not None or "lengths" in stock.faults for stock in stocks):
        return "lengths"
    return "catch" if stocks else ""


def place_new(space: Workspace, files: list[str]) -> None:
    """Lengths find their place, and so do the first catches. Of any other file, the user says.

    An index can pass for catches, so of two such files neither is taken.
    """
    likely = {file: _likely_key(space.folder / file) for file in files}
    lengths = [file for file in files if likely[file] == "lengths"]
    catches = [file for file in files if likely[file] == "catch"]
    if len(files) == 1 and not lengths:
        catches = files  # even if it cannot be read yet, so that its menus are shown
    if len(catches) == 1 and not any(named_files(space.values)):
        space.change(partial(place, space, file=catches[0], key="catch"))
    for file in lengths:
        with contextlib.suppress(InputError):  # its stock has lengths already
            space.change(partial(place, space, file=file, key="lengths"))


def place(space: Workspace, values: Values, file: str, key: str) -> None:
    if key == LOGO[-1]:
        put(values, LOGO, file)
    elif key in LISTED:
        values[key] = [*values.get(key, ()), file]
    elif key == "stocks" or (key == "catch" and key not in values):
        values[key] = file
    elif key:
        _keep_name(space, values)
        for name in _owners(space, values, file, key):
            put(values, of_stock(name, key), file)


def _keep_name(space: Workspace, values: Values) -> None:
    """A catch table without names would otherwise take that of the next stock to be added."""
    if len(space.reading.stocks) == 1 and "catch" in values:
        values.setdefault("stock", {}).setdefault(next(iter(space.reading.stocks)), {})


def _owners(space: Workspace, values: Values, file: str, key: str) -> list[str]:
    """The stocks that the file names. Lengths without a name go to the study's only stock."""
    stem, present = Path(file).stem.strip(), list(space.reading.stocks)
    names = list(read(space.folder / file).stocks) or [stem]
    if names == [stem] and key != "catch" and len(present) == 1:
        names = present if get(values, of_stock(present[0], key)) is None else names
    if taken := [name for name in names if get(values, of_stock(name, key)) is not None]:
        raise InputError(f"{taken[0]} has a file of {key} already. Remove that one first.")
    return names


def release(space: Workspace, values: Values, use: Use) -> None:
    """Take the file out of the study, with what was said of its table."""
    others = [other for other in uses(values) if other != use]
    for scope in use.scopes:
        named = get(values, (*scope, use.key))
        rest = [name for name in named if name != use.file] if isinstance(named, list) else None
        put(values, (*scope, use.key), rest or None)
        beside = [other for other in others if scope in other.scopes]
        if use.key in ("catch", "lengths") or not beside:
            for key in READING_KEYS:
                put(values, (*scope, key), None)
        else:
            theirs = _headings(space, [use]) - _headings(space, beside)
            pairs = get(values, (*scope, "column")) or ()
            kept = [pair for pair in pairs if pair.partition("=")[2] not in theirs]
            put(values, (*scope, "column"), kept or None)
        if use.key == "index":
            put(values, (*scope, "use_index"), None)
    is_main = use.key == "catch" and not use.stocks
    for name in [*values.get("stock", ())] if is_main else use.stocks:
        stock, table = space.reading.stocks.get(name), values["stock"][name]
        has_catch = stock is not None and stock.catch is not None and use.key != "catch"
        if not has_catch and table.keys().isdisjoint(STOCK_FILE_KEYS):
            space.set_aside[name] = values["stock"].pop(name)
            values["select"] = [each for each in values.get("select", ()) if each != name]


def respread(space: Workspace, values: Values, use: Use) -> None:
    """After a change of roles, give a file of stocks' own to the stocks that it now holds."""
    if not use.stocks or use.key in LISTED:
        return
    options = _reading_options(values, use.scopes[0])
    names = list(read(space.folder / use.file, **options).stocks)
    if names and max(len(names), len(use.stocks)) > 1 and not set(use.stocks) <= set(names):
        release(space, values, use)
        for name in names:
            for key, value in {use.key: use.file, **options}.items():
                put(values, of_stock(name, key), value)


def _headings(space: Workspace, files: list[Use]) -> set[str]:
    tables = (table_of(space, use)[0] for use in files)
    return {heading for rows in tables if rows for heading in rows.headings}


def rename(space: Workspace, values: Values, use: Use, old: str, new: str) -> None:
    """Give the file to the stock of another name. A stock that has no other data moves along."""
    tables, stock = values.setdefault("stock", {}), space.reading.stocks.get(old)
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
    space.among_several.clear()
