"""Step 1 shows a card for each file, with its columns' roles and the options for reading it."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fishstock import Stock
from fishstock.app.forms import data_wording as words
from fishstock.app.forms.fields import FormField
from fishstock.app.study import file_uses
from fishstock.app.study.file_uses import FileUse
from fishstock.app.study.read_study import FirstRows, sheet_names
from fishstock.app.study.toml_values import Keys, Values, get, of_stock, put
from fishstock.app.study.workspace import Workspace
from fishstock.core.issue import STUDY_KEYS, Fix, Issue, as_issue
from fishstock.readers.check.account import TableAccount
from fishstock.readers.plan import LAYOUTS, ReadingPlan, reference

MOST_COLUMNS = 120


@dataclass(frozen=True)
class ColumnPreview:
    role: FormField
    unit: FormField | None


@dataclass(frozen=True)
class FileCard:
    """`asked` are the fields above the table, and `more` those that are folded away under it."""

    use: FileUse
    rows: FirstRows | None
    account: TableAccount | None
    asked: list[FormField]
    columns: list[ColumnPreview] = field(default_factory=list)
    more: list[FormField] = field(default_factory=list)

    @property
    def fields(self) -> list[FormField]:
        units = [column.unit for column in self.columns if column.unit]
        return [*self.asked, *(column.role for column in self.columns), *units, *self.more]


@dataclass(frozen=True)
class Alert:
    """Holds an issue, and a button for each fix that the app can apply."""

    issue: Issue
    buttons: list[FormField]


def alerts(workspace: Workspace, stock: Stock | None) -> list[Alert]:
    """Return why the study cannot be read, or else its doubts and the stock's faults."""
    reading = workspace.reading
    said = [*reading.issues, *(reading.study.notes if reading.study else ())]
    said += [*stock.notes, *stock.faults.values()] if stock else []
    issues = [issue for issue in map(as_issue, dict.fromkeys(said)) if issue.level != "note"]
    by_name = {use.name: use for use in file_uses.uses(workspace.values)}
    found = []
    for issue in issues:
        use = by_name.get(issue.file or "")
        fixes = [
            f for f in issue.fixes if f.is_complete and (use or set(f.options) <= set(STUDY_KEYS))
        ]
        found.append(Alert(issue, [_button(workspace, use, stock, issue, fix) for fix in fixes]))
    return found


def _button(
    workspace: Workspace, use: FileUse | None, stock: Stock | None, issue: Issue, fix: Fix
) -> FormField:
    def apply(values: Values, _: Any) -> None:
        for key, value in fix.options.items():
            if use is None or key in STUDY_KEYS:
                put(values, of_stock(stock.name, key) if stock else (key,), value)
            elif isinstance(value, list):  # a fix adds to the roles, filters and missing values
                use.set_option(key, values, [*(use.option(values, key) or ()), *value])
            else:
                use.set_option(key, values, value)
        if use and "column" in fix.options:
            file_uses.reassign_stocks(workspace, values, use)

    label = fix.when[0].upper() + fix.when[1:]
    return FormField((("fix", issue.message, fix.when),), label, "text", apply=apply, remaps=True)


def cards(workspace: Workspace) -> list[FileCard]:
    return [_card(workspace, use) for use in file_uses.uses(workspace.values, workspace.files)]


def selection(workspace: Workspace) -> Iterator[FormField]:
    names = workspace.all_stock_names()
    if len(names) < 2:
        return
    yield FormField(
        (("select",),),
        f"The data hold {len(names):,} stocks",
        "ticks",
        list(workspace.reading.stocks) if workspace.values.get("select") else None,
        "Tick some to assess only those. With no tick, all are assessed.",
        options={name: name for name in names},
    )


def _key(use: FileUse, *parts: str) -> tuple[Keys]:
    """Return the keys that identify a card's field, even after the file's use changes."""
    return (("file", use.file, str(use.number), *parts),)


def _card(workspace: Workspace, use: FileUse) -> FileCard:
    rows, account = file_uses.table_of(workspace, use)
    plan = account.plan if account else None
    asked = [_content_field(workspace, use), *_name_field(workspace, use, plan)]
    if use.key not in words.ROLES_OF:
        return FileCard(use, rows, account, asked)
    option = partial(_option_field, workspace, use)
    sheets = sheet_names(workspace.folder / use.file)
    if len(sheets) > 1 or (
        use.key not in file_uses.LIST_KEYS and use.option(workspace.values, "sheet")
    ):
        asked.append(option("sheet", options={name: name for name in sheets}, remaps=True))
    if use.key not in file_uses.LIST_KEYS:
        kind = "catch" if use.key == "catch" else "lengths"
        layouts = {name: words.layout(name) for name in LAYOUTS if LAYOUTS[name].kind == kind}
        guess = f"{words.layout(plan.layout)} (guessed)" if plan else "Let fishstock guess"
        asked.append(option("layout", options=layouts, blank=guess, remaps=True))
        if len(sheets) > 1 and use.number == 0:
            asked.append(_other_sheet_field(workspace, use))
    columns = list(_columns(workspace, use, rows, account)) if rows else []
    in_table = {column.unit.id for column in columns if column.unit}
    more = [option(key) for key in words.OPTIONS_OF[use.key]]
    return FileCard(use, rows, account, asked, columns, [f for f in more if f.id not in in_table])


def _content_field(workspace: Workspace, use: FileUse) -> FormField:
    def move(values: Values, key: str | None) -> None:
        file_uses.remove_use(workspace, values, use)
        file_uses.add_use(workspace, values, use.file, key or "")

    blank = "Nothing that is used" if use.key else "Choose…"
    return FormField(
        _key(use, "holds"),
        "This file holds",
        "menu",
        use.key,
        options=words.HOLDS,
        blank=blank,
        apply=move,
        remaps=True,
    )


def _other_sheet_field(workspace: Workspace, use: FileUse) -> FormField:
    """Ask what another sheet holds."""

    def add(values: Values, key: str | None) -> None:
        file_uses.add_use(workspace, values, use.file, key or "")

    keys = [key for key in ("catch", "index", "lengths", "weights", "stocks") if key != use.key]
    return FormField(
        _key(use, "too"),
        "Another sheet holds",
        "menu",
        options={key: words.HOLDS[key] for key in keys},
        blank="Nothing more",
        apply=add,
        remaps=True,
    )


def _name_field(
    workspace: Workspace, use: FileUse, plan: ReadingPlan | None
) -> Iterator[FormField]:
    """Ask for the stock's name, if the file holds one stock and is no catch table with names."""
    names, stocks = use.stocks, workspace.reading.stocks
    if use.key == "catch" and not names and plan and plan.layout != "stocks-in-columns":
        if plan.all("stock", "species"):
            return
        names = [
            name
            for name, stock in stocks.items()
            if stock.catch and not get(workspace.values, of_stock(name, "catch"))
        ]
    if len(names) != 1 or use.key in file_uses.LIST_KEYS:
        return

    def rename(values: Values, name: str | None) -> None:
        name = unicodedata.normalize("NFC", " ".join((name or "").split()))
        if name and name != names[0]:
            file_uses.rename(workspace, values, use, names[0], name)

    others = {name: name for name in stocks if name != names[0]} if use.stocks else {}
    yield FormField(
        _key(use, "name"), "Name of the stock", "text", names[0], options=others, apply=rename
    )


def _option_field(workspace: Workspace, use: FileUse, key: str, **changes: Any) -> FormField:
    value = use.option(workspace.values, key)
    if key == "by" and isinstance(value, list):
        value = ",".join(value)
    described: dict[str, Any] = words.OPTIONS[key] | changes
    if described["kind"] == "menu" and value and value not in described["options"]:
        described["options"] = described["options"] | {value: str(value)}
    if use.stocks and key not in ("layout", "where") and (shared := workspace.values.get(key)):
        described["blank"] = f"{shared} (inherited)"
    apply = partial(use.set_option, key)
    return FormField(_key(use, key), value=value or None, apply=apply, **described)


def _columns(
    workspace: Workspace, use: FileUse, rows: FirstRows, account: TableAccount | None
) -> Iterator[ColumnPreview]:
    """Yield each column's menus. Only the first column of a kind has the menu for their unit."""
    units = [key for key in words.OPTIONS_OF[use.key] if key in words.UNIT_OF.values()]
    for at in range(min(len(rows.headings), MOST_COLUMNS)):
        guess = account.plan.roles[at] if account else None
        role, unit = _role_field(workspace, use, rows.headings, at, guess), None
        if (key := words.UNIT_OF.get(role.value or guess or "")) in units:
            units.remove(key)
            read_as = (
                account.record.units.get(at)
                if account and not use.option(workspace.values, key)
                else None
            )
            unit = _option_field(
                workspace, use, key, blank=f"{read_as} (guessed)" if read_as else "Unit…"
            )
        yield ColumnPreview(role, unit)


def _role_field(
    workspace: Workspace, use: FileUse, headings: tuple[str, ...], at: int, guess: str | None
) -> FormField:
    names = [reference(headings, at), headings[at]]
    if use.key not in file_uses.LIST_KEYS:  # numbers count the columns of the main file
        names += [name for name in (f"{at + 1}", f"#{at + 1}") if name not in headings]
    pairs = use.option(workspace.values, "column") or ()
    own = [pair for pair in pairs if pair.partition("=")[2] in names]
    given = own[0].partition("=")[0] if own else None

    def set_role(values: Values, role: str | None) -> None:
        kept = [pair for pair in pairs if pair not in own]
        if role:
            kept.append(f"{role}={names[0]}")
        use.set_option("column", values, kept or None)
        file_uses.reassign_stocks(workspace, values, use)

    roles = filter(None, (*words.ROLES_OF[use.key], given))
    guessed = f"{words.ROLES.get(guess, guess)} (guessed)" if guess else "Choose…"
    return FormField(
        _key(use, "role", str(at)),
        f"Role of {headings[at] or f'column {at + 1}'}",
        "menu",
        given,
        options={role: words.ROLES.get(role, role) for role in roles},
        blank="Let fishstock guess" if given else guessed,
        apply=set_role,
        remaps=True,
    )
