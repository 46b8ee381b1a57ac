"""Leave out the rows that are no data, and find the rows of each stock."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fishstock.core.stock import Floats
from fishstock.readers.extract.dimensions import Dimensions, dimension_columns
from fishstock.readers.locate.selection import row_fix
from fishstock.readers.options import DIMENSIONS
from fishstock.readers.parse import NO_VALUE, codes, headings, is_missing, mapped, units
from fishstock.readers.parse.headings import is_summary, is_total, says, series_role
from fishstock.readers.plan import INDEX_ROLES, TIME_ROLES, ReadingPlan, reference
from fishstock.readers.table import SAMPLE_ROWS, InputTable
from fishstock.readers.wording import counted, role_fix, some, spans

MANY_CODES = 30
ROUNDING = 0.02  # how far a total may lie from the sum of its parts
_CODE = re.compile("[A-Z]{3}")
MANY_ROWS = 50
MOST_NAMELESS = 0.05  # of the rows


def without(
    table: InputTable, rows: np.ndarray, kind: str, is_doubtful: bool = False
) -> InputTable:
    """Leave out the rows of this kind, and say so; unless there are no others."""
    if not rows.any() or rows.all():
        return table
    tell = table.doubt if is_doubtful else table.note
    tell(f"Rows {kind} were left out: {spans(table.rows[rows])}.")
    return table.leave_out(rows, kind)


def without_totals(
    table: InputTable, columns: Iterable[int | None], values: Sequence[int] = (), wide: bool = False
) -> InputTable:
    """Leave out the rows that one of these columns calls a total, unless there are no others.

    That is a doubt if the numbers in the columns `values` show that they are no totals.
    """
    total, unlabelled = np.zeros(len(table), dtype=bool), np.ones(len(table), dtype=bool)
    for column in columns:
        if column is not None:
            found = summary_rows(table, column, values, wide)
            total |= found & ~found.all()
            unlabelled &= ~table.columns[column].astype(bool)
    total[unlabelled] = mapped(table.columns[0][unlabelled], is_summary, bool)
    if values and total.any() and not total.all():
        _doubt_unproven_totals(table, total, values)
    return without(table, total, "of totals")


def _row_sums(table: InputTable, values: Sequence[int]) -> Floats:
    return np.nansum(table.quiet().number_block(values)[0], axis=1)


def summary_rows(
    table: InputTable, column: int, values: Sequence[int], wide: bool
) -> NDArray[np.bool_]:
    """Find the rows that a column calls a total or a mean. ALL, MAX and SUM may be mere codes."""
    cells = table.columns[column]
    labels, place = codes(cells)
    found = np.array(headings.search_labels(labels, partial(is_summary, wide=wide)), bool)[place]
    if not found.any():
        return found
    is_code = mapped(cells, _CODE.fullmatch, bool)
    if len(set(cells[is_code].tolist())) > MANY_CODES:
        return found & ~is_code
    if values and is_code.all() and not found.all():
        sums = _row_sums(table, values)
        if sums[found].sum() < np.bincount(codes(cells)[1], sums * ~found).max():
            return np.zeros(len(table), dtype=bool)  # a total is not less than one of its parts
    return found


def _doubt_unproven_totals(
    table: InputTable, total: NDArray[np.bool_], values: Sequence[int]
) -> None:
    """Doubt a total that is neither the sum of all other rows nor of a run beside it."""
    sums = _row_sums(table, values)
    parts = np.cumsum([0, *np.where(total, 0, sums)])
    times = sums[total].sum() / (parts[-1] or 1)
    if round(times) and abs(times / round(times) - 1) <= ROUNDING:
        return  # with subtotals, the totals add up to a multiple of the parts
    unproven = [
        row
        for row in np.flatnonzero(total & (sums > 0))[:SAMPLE_ROWS].tolist()
        if any(is_total(cells[row]) for cells in table.columns)
        and not np.isclose([*np.abs(parts - parts[row]), parts[-1]], sums[row], ROUNDING).any()
    ]
    if unproven:
        table.doubt(
            f"the total in row {spans(table.rows[unproven])} is not the sum of the other rows, so "
            "a row may be missing or mistyped. The other rows were used.",
            row_fix(table, unproven[:1]),
        )


def rows_by_name(
    table: InputTable, column: int | None, merged: bool = False
) -> dict[str, list[int]]:
    """Group the rows by name, in any letter case. With `merged`, a name also fills gaps."""
    if column is None:
        return {"": list(range(len(table)))}
    names = table.text(column).tolist()
    written = [name for name in names if name]
    if merged and len(written) < len(names) and names[0] and len(set(written)) == len(written):
        table.note("An empty stock name was taken to be the one above it, as in merged cells.")
        for row in range(1, len(names)):
            names[row] = names[row] or names[row - 1]
    groups: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(names):
        groups[name].append(row)
    if written:
        for row in groups.pop("", ()):
            table.problem(
                "the stock has no name. Fill it in, or delete the row.", at=table.at(row, column)
            )
    spellings: dict[str, list[str]] = defaultdict(list)
    for name in groups:
        spellings[name.casefold()].append(name)
    for alike in spellings.values():
        if len(alike) > 1:
            table.note(f"{some(map(repr, alike))} were read as one stock.")
    by_words = Counter(map(units.words, spellings))
    if twins := [names[0] for key, names in spellings.items() if by_words[units.words(key)] > 1]:
        named = [name for twin in twins for name in spellings[twin.casefold()]]
        table.doubt(f"{some(map(repr, twins))} were read as different stocks.", stocks=named)
    return {
        max(alike, key=lambda name: len(groups[name])): sorted(r for n in alike for r in groups[n])
        for alike in spellings.values()
    }


def without_unlabelled_total(table: InputTable, column: int, values: Sequence[int]) -> InputTable:
    """Drop an unlabelled last row that holds the sums of the others."""
    if len(table) > 2 and not table.columns[column][-1] and values:
        counts = np.nan_to_num(table.number_block(values)[0])
        if np.allclose(counts[:-1].sum(axis=0), counts[-1]):
            return without(table, table.rows == table.rows[-1], "of totals")
    return table


def chosen_rows(table: InputTable, plan: ReadingPlan, dimensions: Dimensions) -> InputTable:
    """Keep the rows that pass the user's filters, and that are data."""
    table = dimensions.filtered(table)
    if (year := plan.one("year")) is not None:  # Stock Synthesis marks a row as -999 or -2004
        marked = mapped(table.columns[year], lambda cell: re.fullmatch(r"-\d{3,4}", cell), bool)
        table = without(table, marked, "with a negative year")
    return _length_rows(table, plan) if plan.kind == "lengths" else _catch_rows(table, plan)


def _catch_rows(table: InputTable, plan: ReadingPlan) -> InputTable:
    table, catches = _without_farmed(table, plan), plan.all("catch")
    columns = dimension_columns(plan)
    names = [*plan.all("stock"), *(columns[name][0] for name in DIMENSIONS if plan.all(name))]
    if names == plan.all("country")[:1] and "country" not in (table.options.by or plan.by):
        names = []  # the world's total is kept until the countries have been compared with it
    if (year := plan.one("year")) is not None:  # such as "10-year average" in place of a year
        found = mapped(table.columns[year], lambda cell: says(cell, "summary"), bool)
        table = without(table, found, "of averages and the like")
    if (stock := plan.one("stock")) is not None and len(table) > MANY_ROWS:
        is_nameless = ~table.text(stock).astype(bool)
        if is_nameless.mean() < MOST_NAMELESS:  # as where an agency withholds a name
            table = without(table, is_nameless, "without a stock", is_doubtful=True)
    time = plan.one("year", "date")
    is_wide = plan.layout == "years-in-columns" and not plan.is_statistical
    are_alike = not plan.all("series", "unit", "flag")  # else the rows cannot simply be added
    table = without_totals(table, [*names, time], catches if are_alike else (), is_wide)
    return table if time is None else without_unlabelled_total(table, time, catches)


def _length_rows(table: InputTable, plan: ReadingPlan) -> InputTable:
    length = plan.one("length") if plan.layout in ("lengths", "samples-in-columns") else None
    counts, labels = plan.all("count"), plan.all("stock", "fleet", "area", "country", *TIME_ROLES)
    table = without_totals(table, [length, *labels], counts)
    if length is not None:
        table = _with_lengths(table, plan, length)
    for role in ("stock", "date", "year"):
        if (column := plan.one(role)) is not None:
            blank = mapped(table.columns[column], is_missing, bool)
            written = table.columns[column][~blank]
            is_merged = role == "stock" and not blank[0] and len(set(written)) == len(written)
            if not is_merged and blank.mean() < 0.5:
                are_few_fish = (
                    plan.layout == "lengths" and not counts and blank.mean() < MOST_NAMELESS
                )
                table = without(table, blank, f"without a {role}", is_doubtful=not are_few_fish)
    return table


def _with_lengths(table: InputTable, plan: ReadingPlan, length: int) -> InputTable:
    """Leave out the rows without a length. That is a doubt if they count fish, or are most rows."""
    counts, reason = plan.all("count"), "without a length"
    table = without(table, mapped(table.columns[length], NO_VALUE.fullmatch, bool), reason)
    table = without_unlabelled_total(table, length, counts)
    blank = mapped(table.columns[length], is_missing, bool)
    if not counts:
        blank |= mapped(table.columns[length], lambda cell: cell in ("0", "0.0", "0,0"), bool)
        return without(table, blank, reason, bool(blank.mean() > 0.5))
    has_fish = _row_sums(table, counts) > 0
    if plan.layout != "lengths":
        blank &= ~has_fish
    return without(table, blank, reason, bool(has_fish[blank].any()))


def _without_farmed(table: InputTable, plan: ReadingPlan) -> InputTable:
    """Keep the capture fisheries of a table that also has aquaculture."""
    chosen = {name for name, _ in table.options.where}
    for column in plan.all("fleet"):
        if table.headings[column] in chosen:
            continue
        kinds, place = codes(table.columns[column])
        is_source = "source" in table.keys[column] and "production" in table.keys[column]
        farmed = headings.search_labels(kinds, partial(says, kind="farmed"))
        if is_source:
            farmed = [f or not says(kind, "wild") for kind, f in zip(kinds, farmed, strict=True)]
        if all(farmed) and kinds:
            table.doubt(f"its rows are {some(kinds, 3)}, which is farming, not a catch.")
        elif any(farmed):
            dropped = np.array(farmed)[place]
            names = some(kind for kind, is_farmed in zip(kinds, farmed, strict=True) if is_farmed)
            table.note(f"Left out, as farmed: {counted(int(dropped.sum()), 'row')} of {names}.")
            table = table.leave_out(dropped, "of farmed fish")
    return table


def series_of_rows(
    table: InputTable, plan: ReadingPlan
) -> tuple[InputTable, dict[str, np.ndarray]]:
    """Return the rows of each index, and those of the catch under "", if a column names them."""
    column = plan.one("series")
    if column is None:
        return table, {}
    cells = table.text(column)
    roles = {name: series_role(name) for name in dict.fromkeys(cells.tolist())}
    catches = [name for name, role in roles.items() if role == "catch"]
    best = min((headings.meanings(name)[0] for name in catches), key=_preference, default=None)
    found = [name for name in catches if headings.meanings(name)[0] == best]
    if len(found) != 1:
        raise table.question(
            "cannot tell which rows are the catch. Say which:",
            *(table.where(f"those of {name!r}", column, name) for name in (found or [*roles])[:6]),
            role_fix("all of them, added up", "fleet", reference(table.headings, column)),
        )
    kept = {"": found[0]} | {name: name for name, role in roles.items() if role in INDEX_ROLES}
    if unused := [name for name in roles if name not in kept.values()]:
        table.note(f"The catch is {found[0]!r}. Rows not used: {some(unused, 8)}.")
    table = table.leave_out(
        ~mapped(cells, set(kept.values()).__contains__, bool), "of other series"
    )
    return table, {key: table.text(column) == name for key, name in kept.items()}


def _preference(meaning: headings.Meaning) -> tuple[bool, int]:
    return meaning.name != "catch", meaning.rank
