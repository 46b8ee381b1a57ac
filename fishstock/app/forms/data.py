"""Step 1: a card for each file, with its columns' roles and the options for reading it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fishstock.app.forms import data_wording as words
from fishstock.app.forms.fields import Field
from fishstock.app.study import placing
from fishstock.app.study.placing import Use
from fishstock.app.study.reading import FirstRows, sheet_names
from fishstock.app.study.values import Values, put
from fishstock.app.study.workspace import Workspace
from fishstock.readers.plan import LAYOUTS, Plan, reference

MOST_COLUMNS = 120


@dataclass(frozen=True)
class Column:
    heading: str
    role: Field
    unit: Field | None


@dataclass(frozen=True)
class Card:
    """`asked` are the fields above the table, and `more` those that are folded away under it."""

    use: Use
    rows: FirstRows | None
    plan: Plan | None
    asked: list[Field]
    columns: list[Column] = field(default_factory=list)
    more: list[Field] = field(default_factory=list)

    @property
    def fields(self) -> list[Field]:
        units = [column.unit for column in self.columns if column.unit]
        return [*self.asked, *(column.role for column in self.columns), *units, *self.more]


def cards(space: Workspace) -> list[Card]:
    return [_card(space, use) for use in placing.uses(space.values, space.files)]


def selection(space: Workspace) -> Field | None:
    names = space.everyone()
    if len(names) < 2:
        return None
    return Field(
        (("select",),),
        f"The data hold {len(names):,} stocks",
        "ticks",
        list(space.reading.stocks) if space.values.get("select") else None,
        "Tick some to assess only those. With no tick, all are assessed.",
        options={name: name for name in names},
    )


def _card(space: Workspace, use: Use) -> Card:
    rows, plan = placing.table_of(space, use)
    asked = [_holds(space, use), *_name(space, use)]
    if use.key not in words.ROLES_OF:
        return Card(use, rows, plan, asked)
    option = partial(_option, space, use)
    if use.key not in placing.LISTED:
        sheets = sheet_names(space.folder / use.file)
        if len(sheets) > 1 or use.option(space.values, "sheet"):
            asked.append(option("sheet", options={name: name for name in sheets}, remaps=True))
        kind = "catch" if use.key == "catch" else "lengths"
        layouts = {name: words.layout(name) for name in LAYOUTS if LAYOUTS[name].kind == kind}
        guess = f"{words.layout(plan.layout)} (guessed)" if plan else "Let fishstock guess"
        asked.append(option("layout", options=layouts, blank=guess, remaps=True))
    columns = list(_columns(space, use, rows, plan)) if rows else []
    in_table = {column.unit.keys for column in columns if column.unit}
    more = [option(key) for key in words.OPTIONS_OF[use.key]]
    return Card(use, rows, plan, asked, columns, [f for f in more if f.keys not in in_table])


def _holds(space: Workspace, use: Use) -> Field:
    def move(values: Values, key: str | None) -> None:
        placing.release(space, values, use)
        placing.place(space, values, use.file, key or "")

    repeated = [each for each in placing.uses(space.values, []) if each.file == use.file]
    return Field(
        (("holds", use.file, str(repeated.index(use) if use in repeated else 0)),),
        "This file holds",
        "menu",
        use.key,
        options=words.HOLDS,
        blank="Nothing that is used" if use.key else "Choose…",
        apply=move,
        remaps=True,
    )


def _name(space: Workspace, use: Use) -> Iterator[Field]:
    """For the file of one stock. A table that has a column of names keeps those."""
    names = use.stocks
    if use.key == "catch" and not names:
        plan = placing.table_of(space, use)[1]
        is_nameless = (
            plan and plan.layout != "stocks-in-columns" and not plan.all("stock", "species")
        )
        others = {
            name
            for each in placing.uses(space.values, [])
            if each.key == "catch"
            for name in each.stocks
        }
        stocks = space.reading.stocks.values()
        names = [s.name for s in stocks if is_nameless and s.catch and s.name not in others]
    if len(names) != 1:
        return

    def rename(values: Values, name: str | None) -> None:
        if name and (name := " ".join(name.split())) != names[0]:
            placing.rename(space, values, use, names[0], name)

    known = {name: name for name in space.reading.stocks} if use.stocks else {}
    keys = (("name", use.file, use.key),)
    yield Field(keys, "Name of the stock", "text", names[0], options=known, apply=rename)


def _option(space: Workspace, use: Use, key: str, **changes: Any) -> Field:
    value = use.option(space.values, key)
    if key == "by" and isinstance(value, list):
        value = ",".join(value)
    described: dict[str, Any] = words.OPTIONS[key] | changes
    if described["kind"] == "menu" and value is not None and value not in described["options"]:
        described["options"] = described["options"] | {value: str(value)}
    keys = tuple((*scope, key) for scope in use.scopes)
    if use.key in placing.LISTED:  # the same keys as the catch table's, in another field
        return Field((("of", use.file, key),), value=value, apply=partial(_put, keys), **described)
    return Field(keys, value=value, option=f"--{key.replace('_', '-')}", **described)


def _put(keys: Any, values: Values, value: Any) -> None:
    for each in keys:
        put(values, each, value)


def _columns(space: Workspace, use: Use, rows: FirstRows, plan: Plan | None) -> Iterator[Column]:
    pairs = [pair.partition("=") for pair in use.option(space.values, "column") or ()]
    with_unit: set[str] = set()
    for at, heading in enumerate(rows.headings[:MOST_COLUMNS]):
        names: tuple[str, ...] = (reference(rows.headings, at), heading)
        if use.key not in placing.LISTED:
            names += (str(at + 1), f"#{at + 1}") if str(at + 1) not in rows.headings else ()
        given = next((role for role, _, name in pairs if name in names), None)
        guess = plan.roles[at] if plan else None
        role = Field(
            (("role", use.file, use.key, str(at)),),
            f"Role of {heading or f'column {at + 1}'}",
            "menu",
            given,
            options={
                role: words.ROLES.get(role, role)
                for role in (*words.ROLES_OF[use.key], given)
                if role
            },
            blank=f"{words.ROLES.get(guess, guess)} (guessed)"
            if guess and not given
            else "Guess"
            if given
            else "Choose…",
            apply=partial(_give_role, use, names),
            remaps=True,
        )
        unit, key = None, words.UNIT_OF.get(given or guess or "")
        read_as = plan.units.get(at) if plan else None
        if key and key not in with_unit and key in words.OPTIONS_OF[use.key]:
            with_unit.add(key)
            is_given = use.option(space.values, key) is not None
            blank = f"{read_as} (guessed)" if read_as and not is_given else "Guess the unit"
            unit = _option(space, use, key, blank=blank)
        yield Column(heading, role, unit)


def _give_role(use: Use, names: tuple[str, ...], values: Values, role: str | None) -> None:
    pairs = use.option(values, "column") or ()
    kept = [pair for pair in pairs if pair.partition("=")[2] not in names]
    kept += [f"{role}={names[0]}"] * bool(role)
    _put([(*scope, "column") for scope in use.scopes], values, kept or None)
