"""Read, change and write a study file's keys as nested dicts."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import tomli_w

from fishstock.extension.registry import default_registry
from fishstock.readers.study_file import StudyFile, read_study_file

Values: TypeAlias = dict[str, Any]
Keys: TypeAlias = tuple[str, ...]
STUDY = "study.toml"
TOP: Keys = ()


def of_stock(name: str, *keys: str) -> Keys:
    return ("stock", name, *keys)


def get(values: Mapping[str, Any], keys: Keys) -> Any:
    """Return the value under these keys, or None."""
    found: Any = values
    for key in keys:
        found = found.get(key) if isinstance(found, Mapping) else None
    return found


def put(values: Values, keys: Keys, value: Any) -> None:
    """Set a value. None removes it, with the tables that it leaves empty.

    A stock's own table stays, because its name may be all that names the stock.
    """
    *outer, last = keys
    if value is not None:
        for key in outer:
            values = values.setdefault(key, {})
        values[last] = value
    elif isinstance(table := get(values, tuple(outer)), dict):
        table.pop(last, None)
        if outer and not table and outer[:-1] != ["stock"]:
            put(values, tuple(outer), None)


def as_text(values: Values, comment: str = "") -> bytes:
    return (comment + tomli_w.dumps(values)).encode(errors="replace")


def _parse(content: bytes, name: str = STUDY) -> StudyFile:
    """Parse the study file as the command line does, without opening any other file."""
    return read_study_file(Path(name), content, default_registry())


def values_in(content: bytes, name: str) -> Values:
    """Return the keys and values of a study file, with each key in its standard spelling."""
    values = _parse(content, name).model_dump(mode="json", exclude_unset=True, exclude_none=True)
    for table in (values, *values["stock"].values(), *values.get("file", {}).values()):
        for key in {"column", "where"}.intersection(table):
            table[key] = [f"{left}={right}" for left, right in table[key]]
    return {key: value for key, value in values.items() if value != {}}


def opening_comment(content: bytes) -> str:
    """Return the comment at the top of a study file, which credits its data."""
    lines = []
    for line in content.decode("utf-8-sig", errors="replace").splitlines():
        if not (line.startswith("#") and line.isprintable()):
            break
        lines.append(f"{line}\n")
    return "".join(lines) + "\n" if lines else ""
