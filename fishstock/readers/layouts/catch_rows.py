"""The rows of a catch table that count, and which series each belongs to."""

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.operating_system import shell_word
from fishstock.readers import headings
from fishstock.readers.cells import codes, mapped
from fishstock.readers.guessing.catch_rows import series_role
from fishstock.readers.guessing.columns import MANY
from fishstock.readers.layouts.dimensions import Dimensions
from fishstock.readers.layouts.rows import (
    without,
    without_negative_years,
    without_statistics,
    without_totals,
    without_unlabelled_total,
)
from fishstock.readers.options import DIMENSIONS
from fishstock.readers.plan import INDEX_ROLES, Plan
from fishstock.readers.table import Table
from fishstock.readers.wording import counted, some

MOST_NAMELESS = 0.05  # of the rows


def chosen_rows(table: Table, plan: Plan, dimensions: Dimensions) -> Table:
    table = _without_farmed(dimensions.filtered(table), plan)
    table = without_negative_years(table, plan.one("year"))
    names = [*plan.all("stock"), *(dimensions.columns[n][0] for n in DIMENSIONS if plan.all(n))]
    if names == plan.all("country")[:1] and "country" not in (table.options.by or plan.by):
        names = []  # the world's total is kept until the countries have been compared with it
    is_wide = plan.layout == "years-in-columns" and not plan.is_statistical
    table = without_statistics(table, plan.one("year"))
    time = plan.one("year", "date")
    if (stock := plan.one("stock")) is not None and len(table) > MANY:
        is_nameless = ~table.text(stock).astype(bool)
        if is_nameless.mean() < MOST_NAMELESS:  # as where an agency withholds a name
            table = without(table, is_nameless, "without a stock", is_doubtful=True)
    table = without_totals(table, [*names, time], is_wide)
    return table if time is None else without_unlabelled_total(table, time, plan.all("catch"))


def _without_farmed(table: Table, plan: Plan) -> Table:
    """Keep the capture fisheries of a table that also has aquaculture."""
    chosen = {name for name, _ in table.options.where}
    for column in plan.all("fleet"):
        if table.headings[column] in chosen:
            continue
        kinds, place = codes(table.columns[column])
        wild = [headings.says(k, "wild") and not headings.says(k, "farmed") for k in kinds]
        is_source = "source" in table.keys[column] and "production" in table.keys[column]
        farmed = [
            not is_wild and (is_source or headings.says(kind, "farmed"))
            for kind, is_wild in zip(kinds, wild, strict=True)
        ]
        if all(farmed) and kinds:
            table.doubt(f"its rows are {some(kinds, 3)}, which is farming, not a catch.")
        elif any(farmed):
            dropped = np.array(farmed)[place]
            names = some(kind for kind, is_farmed in zip(kinds, farmed, strict=True) if is_farmed)
            table.note(f"Left out, as farmed: {counted(int(dropped.sum()), 'row')} of {names}.")
            table = table.take(~dropped)
    return table


def series_of_rows(table: Table, plan: Plan) -> tuple[Table, dict[str, np.ndarray]]:
    """Where a column names each row's series: the rows of each index, and of the catch under ""."""
    column = plan.one("series")
    if column is None:
        return table, {}
    cells = table.text(column)
    roles = {name: series_role(name) for name in dict.fromkeys(cells.tolist())}
    catches = [name for name, role in roles.items() if role == "catch"]
    best = min((headings.meanings(name)[0] for name in catches), key=_preference, default=None)
    found = [name for name in catches if headings.meanings(name)[0] == best]
    if len(found) != 1:
        raise InputError(
            f"{table.source}: cannot tell which rows are the catch. Keep one of "
            f"{some(map(repr, found or roles))} with "
            f"--where {shell_word(f'{table.headings[column]}=NAME')}, or "
            f"add them up with --column {shell_word(f'fleet={table.headings[column]}')}."
        )
    kept = {"": found[0]} | {name: name for name, role in roles.items() if role in INDEX_ROLES}
    if unused := [name for name in roles if name not in kept.values()]:
        table.note(f"The catch is {found[0]!r}. Rows not used: {some(unused, 8)}.")
    table = table.take(mapped(cells, set(kept.values()).__contains__, bool))
    return table, {key: table.text(column) == name for key, name in kept.items()}


def _preference(meaning: headings.Meaning) -> tuple[bool, int]:
    return meaning.name != "catch", meaning.rank
