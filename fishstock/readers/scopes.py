"""Which reading options apply to which of a study's files."""

from collections.abc import Container, Mapping
from typing import Any

from fishstock.readers.choices import is_by_number
from fishstock.readers.options import ReadingOptions
from fishstock.readers.plan import IGNORE, INDEX_ROLES, LABEL_ROLES, LENGTH_ROLES, TIME_ROLES

OF_ONE_TABLE = {"layout": None, "column": (), "where": ()}
NO_FILTERS = {"country": (), "area": (), "species": (), "catch_type": None, "by": ()}
INDEX_FILE_ROLES = (*INDEX_ROLES, "year", "stock", "fleet", "se", "cv", IGNORE)
LENGTH_FILE_ROLES = (*LENGTH_ROLES, *TIME_ROLES, *LABEL_ROLES, "unit", IGNORE)


def layered(*layers: Mapping[str, Any]) -> ReadingOptions:
    """Later options override earlier ones; in `column` and `where`, only for their own columns."""
    merged: dict[str, Any] = {}
    for layer in layers:
        column, where = layer.get("column", ()), layer.get("where", ())
        roles, names = {role for role, _ in column} - {IGNORE}, {name for _, name in column}
        earlier = [p for p in merged.get("column", ()) if p[0] not in roles and p[1] not in names]
        filters = [pair for pair in merged.get("where", ()) if pair[0] not in dict(where)]
        merged |= {**layer, "column": (*earlier, *column), "where": (*filters, *where)}
    return ReadingOptions.model_construct(**merged)


def for_second_file(options: ReadingOptions, roles: Container[str]) -> ReadingOptions:
    """The layout, the filters and the numbers of columns are those of the main file alone."""
    column = tuple(p for p in options.column if p[0] in roles and not is_by_number(p[1]))
    where = tuple(pair for pair in options.where if not is_by_number(pair[0]))
    return options.model_copy(update=NO_FILTERS | OF_ONE_TABLE | {"column": column, "where": where})
