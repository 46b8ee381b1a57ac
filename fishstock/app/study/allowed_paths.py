"""Refuse a study that would make the app open a file outside the study's own folder."""

import os
from collections.abc import Collection, Iterator, Mapping
from pathlib import PurePath, PureWindowsPath
from typing import Any, NamedTuple, get_args

from pydantic.fields import FieldInfo

from fishstock.app.study.toml_values import TOP, Keys, Values, get, of_stock
from fishstock.core.errors import InputError
from fishstock.core.method import Settings
from fishstock.extension.registry import default_registry

STUDY_FILE_KEYS = ("catch", "stocks", "index", "index_se")
STOCK_FILE_KEYS = ("catch", "lengths", "weights", "index", "index_se")
LOGO: Keys = ("report", "logo")
TEMPLATES: Keys = ("report", "templates")
REMEDY = "Remove it, or run this study with `fishstock report`."


class NamedFile(NamedTuple):
    """Holds the name of a file or of its `[file]` table, and the keys under which it stands."""

    keys: Keys
    name: str


def named_files(values: Values) -> Iterator[NamedFile]:
    own = (of_stock(stock, key) for stock in values.get("stock", {}) for key in STOCK_FILE_KEYS)
    for keys in (*((key,) for key in STUDY_FILE_KEYS), *own, LOGO):
        if (given := get(values, keys)) is not None:
            yield from (NamedFile(keys, n) for n in (given if isinstance(given, list) else [given]))


def path_of(values: Values, name: str) -> str:
    """Return the file that a name stands for: itself, unless its `[file]` table has a `path`."""
    return get(values, ("file", name, "path")) or name


def file_tables_in_use(values: Values) -> Values:
    named = {name for _, name in named_files(values)}
    return {name: table for name, table in values.get("file", {}).items() if name in named}


def require_allowed_paths(values: Values, files: Collection[str], source: str) -> None:
    """Refuse templates, a setting that names a file, and any file that is not one of `files`.

    The values must come from `values_in`, so that they are what the reader will see.
    """
    problems = [
        f"`{keys[-1]}` names {path_of(values, name)!r}, which was not uploaded. Drop the "
        "study and its files "
        "together, or a zip file that holds them all."
        for keys, name in named_files(values)
        if (name if keys == LOGO else path_of(values, name)) not in files
    ]
    if get(values, TEMPLATES) is not None:
        problems.append(f"`templates` can hold code, so the app does not take it. {REMEDY}")
    problems += [
        f"`{owner}.{key}` names a file, and no setting may do so in the app. {REMEDY}"
        for owner, model, table in _settings(values)
        for key, value in table.items()
        if _names_a_file(model.model_fields.get(key), value)
    ]
    if problems:
        raise InputError("\n".join(f"{source}: {problem}" for problem in dict.fromkeys(problems)))


def is_for_a_file(field: FieldInfo) -> bool:
    """Return whether a setting is declared as a path, by its type or its JSON schema's format."""
    extra = field.json_schema_extra
    return (isinstance(extra, dict) and extra.get("format") == "path") or any(
        isinstance(kind, type) and issubclass(kind, PurePath) for kind in _types(field.annotation)
    )


def _settings(values: Values) -> Iterator[tuple[str, type[Settings], Mapping[str, Any]]]:
    """Yield each table of a method's or a rule's settings. The engine refuses unknown names."""
    registry = default_registry()
    for scope in (TOP, *map(of_stock, values.get("stock", {}))):
        for name, table in (get(values, (*scope, "method")) or {}).items():
            if name in registry.methods:
                yield name, registry.methods[name].settings, table
        for tables in (
            get(values, (*scope, "advice")),
            get(values, (*scope, "advice", "settings")),
        ):
            for name, table in tables.items() if isinstance(tables, dict) else ():
                rule = registry.rules.get(name) or registry.rules.get(name.replace("_", "-"))
                if rule and isinstance(table, dict):
                    yield name, rule.settings, table


def _types(annotation: Any) -> Iterator[Any]:
    yield annotation
    for inner in get_args(annotation):
        yield from _types(inner)


def _names_a_file(field: FieldInfo | None, value: Any) -> bool:
    """A plugin may take a path as plain text, so text that could be one counts too."""
    if field is not None and is_for_a_file(field):
        return True
    choices = [] if field is None else [k for k in _types(field.annotation) if isinstance(k, str)]
    return any(text not in choices and _could_be_a_path(text) for text in _texts(value))


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)


def _could_be_a_path(text: str) -> bool:
    path = PureWindowsPath(text)  # it knows both kinds of slash
    leads_away = path.anchor or ".." in path.parts or text.startswith(("~", "$")) or "://" in text
    return bool(leads_away) or os.path.lexists(text)
