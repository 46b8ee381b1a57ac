"""Step 1: a card for each file, with its columns' roles and the options for reading it."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fishstock.app.forms import data_wording as words
from fishstock.app.forms.fields import Field
from fishstock.app.study import file_uses
from fishstock.app.study.file_uses import Use
from fishstock.app.study.read_study import FirstRows, sheet_names
from fishstock.app.study.toml_values import Keys, Values, get, of_stock
from fishstock.app.study.workspace import Workspace
from fishstock.readers.plan import LAYOUTS, Plan, reference

MOST_COLUMNS = 120


@dataclass(frozen=True)
class ColumnPreview:
    role: Field
    unit: Field | None


@dataclass(frozen=True)
class Card:
    """`asked` are the fields above the table, and `more` those that are folded away under it."""

    use: Use
    rows: FirstRows | None
    plan: Plan | None
    asked: list[Field]
    columns: list[ColumnPreview] = field(default_factory=list)
    more: list[Field] = field(default_factory=list)

    @property
    def fields(self) -> list[Field]:
        units = [column.unit for column in self.columns if column.unit]
        return [*self.asked, *(column.role for column in self.columns), *units, *self.more]


def cards(space: Workspace) -> list[Card]:
    return [_card(space, use) for use in file_uses.uses(space.values, space.files)]


def selection(space: Workspace) -> Iterator[Field]:
    names = space.everyone()
    if len(names) < 2:
        return
    yield Field(
        (("select",),),
        f"The data hold {len(names):,} stocks",
        "ticks",
        list(space.reading.stocks) if space.values.get("select") else None,
        "Tick some to assess only those. With no tick, all are assessed.",
        options={name: name for name in names},
    )


def _key(use: Use, *parts: str) -> tuple[Keys]:
    """What tells a card's field from others. It stays the same when the file's use changes."""
    return (("file", use.file, str(use.number), *parts),)


def _card(space: Workspace, use: Use) -> Card:
    rows, plan = file_uses.table_of(space, use)
    asked = [_holds(space, use), *_name(space, use, plan)]
    if use.key not in words.ROLES_OF:
        return Card(use, rows, plan, asked)
    option = partial(_option, space, use)
    if use.key not in file_uses.LISTED:
        sheets = sheet_names(space.folder / use.file)
        if len(sheets) > 1 or use.option(space.values, "sheet"):
            asked.append(option("sheet", options={name: name for name in sheets}, remaps=True))
        kind = "catch" if use.key == "catch" else "lengths"
        layouts = {name: words.layout(name) for name in LAYOUTS if LAYOUTS[name].kind == kind}
        guess = f"{words.layout(plan.layout)} (guessed)" if plan else "Let fishstock guess"
        asked.append(option("layout", options=layouts, blank=guess, remaps=True))
        asked += [_holds_too(space, use)] * (len(sheets) > 1 and not use.number)
    columns = list(_columns(space, use, rows, plan)) if rows else []
    in_table = {column.unit.id for column in columns if column.unit}
    more = [option(key) for key in words.OPTIONS_OF[use.key]]
    return Card(use, rows, plan, asked, columns, [f for f in more if f.id not in in_table])


def _holds(space: Workspace, use: Use) -> Field:
    def move(values: Values, key: str | None) -> None:
        file_uses.release(space, values, use)
        file_uses.place(space, values, use.file, key or "")

    blank = "Nothing that is used" if use.key else "Choose…"
    return Field(
        _key(use, "holds"),
        "This file holds",
        "menu",
        use.key,
        options=words.HOLDS,
        blank=blank,
        apply=move,
        remaps=True,
    )


def _holds_too(space: Workspace, use: Use) -> Field:
    """Indices are not offered: they are taken from the first sheet that has years."""

    def add(values: Values, key: str | None) -> None:
        file_uses.place(space, values, use.file, key or "")

    keys = [key for key in ("catch", "lengths", "weights", "stocks") if key != use.key]
    return Field(
        _key(use, "too"),
        "Another sheet holds",
        "menu",
        options={key: words.HOLDS[key] for key in keys},
        blank="Nothing more",
        apply=add,
        remaps=True,
    )


def _name(space: Workspace, use: Use, plan: Plan | None) -> Iterator[Field]:
    """For the file of one stock. A catch table that has names keeps those."""
    names, stocks = use.stocks, space.reading.stocks
    if use.key == "catch" and not names and plan and plan.layout != "stocks-in-columns":
        if plan.all("stock", "species"):
            return
        names = [
            name
            for name, stock in stocks.items()
            if stock.catch and not get(space.values, of_stock(name, "catch"))
        ]
    if len(names) != 1 or use.key in file_uses.LISTED:
        return

    def rename(values: Values, name: str | None) -> None:
        name = unicodedata.normalize("NFC", " ".join((name or "").split()))
        if name and name != names[0]:
            file_uses.rename(space, values, use, names[0], name)

    others = {name: name for name in stocks if name != names[0]} if use.stocks else {}
    yield Field(
        _key(use, "name"), "Name of the stock", "text", names[0], options=others, apply=rename
    )


def _option(space: Workspace, use: Use, key: str, **changes: Any) -> Field:
    value = use.option(space.values, key)
    if key == "by" and isinstance(value, list):
        value = ",".join(value)
    described: dict[str, Any] = words.OPTIONS[key] | changes
    if described["kind"] == "menu" and value and value not in described["options"]:
        described["options"] = described["options"] | {value: str(value)}
    if use.stocks and key not in ("layout", "where") and (shared := space.values.get(key)):
        described["blank"] = f"{shared} (inherited)"
    flag, apply = f"--{key.replace('_', '-')}", partial(use.set_option, key)
    return Field(_key(use, key), value=value or None, option=flag, apply=apply, **described)


def _columns(
    space: Workspace, use: Use, rows: FirstRows, plan: Plan | None
) -> Iterator[ColumnPreview]:
    """A file has one unit of each kind, whose menu stands under the first column of that kind."""
    units = [key for key in words.OPTIONS_OF[use.key] if key in words.UNIT_OF.values()]
    for at in range(min(len(rows.headings), MOST_COLUMNS)):
        guess = plan.roles[at] if plan else None
        role, unit = _role(space, use, rows.headings, at, guess), None
        if (key := words.UNIT_OF.get(role.value or guess or "")) in units:
            units.remove(key)
            read_as = plan.units.get(at) if plan and not use.option(space.values, key) else None
            unit = _option(space, use, key, blank=f"{read_as} (guessed)" if read_as else "Unit…")
        yield ColumnPreview(role, unit)


def _role(
    space: Workspace, use: Use, headings: tuple[str, ...], at: int, guess: str | None
) -> Field:
    names = [reference(headings, at), headings[at]]
    if use.key not in file_uses.LISTED:  # numbers count the columns of the main file
        names += [name for name in (f"{at + 1}", f"#{at + 1}") if name not in headings]
    pairs = use.option(space.values, "column") or ()
    own = [pair for pair in pairs if pair.partition("=")[2] in names]
    given = own[0].partition("=")[0] if own else None

    def give(values: Values, role: str | None) -> None:
        kept = [pair for pair in pairs if pair not in own] + [f"{role}={names[0]}"] * bool(role)
        use.set_option("column", values, kept or None)
        file_uses.respread(space, values, use)

    roles = filter(None, (*words.ROLES_OF[use.key], given))
    guessed = f"{words.ROLES.get(guess, guess)} (guessed)" if guess else "Choose…"
    return Field(
        _key(use, "role", str(at)),
        f"Role of {headings[at] or f'column {at + 1}'}",
        "menu",
        given,
        options={role: words.ROLES.get(role, role) for role in roles},
        blank="Let fishstock guess" if given else guessed,
        apply=give,
        remaps=True,
    )
