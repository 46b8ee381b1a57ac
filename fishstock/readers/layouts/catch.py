"""Carry out the plan of a catch table, or of a table of indices, whatever its layout."""

import re
from dataclasses import replace

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats
from fishstock.readers import headings, units
from fishstock.readers.guessing.catch_rows import series_role
from fishstock.readers.layouts import (
    assumed_tonnes,
    code_lists,
    grouping,
    index_columns,
    masses,
    summing,
)
from fishstock.readers.layouts.dimensions import Dimensions, dimension_columns
from fishstock.readers.layouts.figures import Figures, figures_of
from fishstock.readers.layouts.rows import without_negative_years, without_totals
from fishstock.readers.numbers import word_and_year
from fishstock.readers.options import DIMENSIONS
from fishstock.readers.plan import INDEX_ROLES, LABEL_ROLES, Plan
from fishstock.readers.priors import CATCH_TABLE_KEYS, PriorColumns
from fishstock.readers.reader import Entry, Offered
from fishstock.readers.table import Table, codes, mapped
from fishstock.readers.wording import counted, quoted, some

Series = tuple[Offered, Figures, Figures | None]  # an index, its values and their errors


def read(table: Table, plan: Plan) -> list[Entry]:
    lists = code_lists.read_all(table) if code_lists.is_bulk(table) and plan.is_statistical else {}
    dimensions = Dimensions(dimension_columns(plan), lists)
    table = _chosen_rows(table, plan, dimensions)
    table, by_row = _series_of_rows(table, plan)
    is_catch = by_row[""] if by_row else np.ones(len(table), dtype=bool)
    factor = _units(table, plan, is_catch)
    if (unweighed := np.isnan(factor[:, plan.all("catch")]).any(axis=1) & is_catch).any():
        _leave_out_unweighed(table, plan, unweighed)
        table, factor, is_catch = table.take(~unweighed), factor[~unweighed], is_catch[~unweighed]
        by_row = {name: rows[~unweighed] for name, rows in by_row.items()}
    plan.kept = len(table)
    if not len(table):
        return []
    is_assumed = (factor == masses.UNSTATED) & np.isin(range(factor.shape[1]), list(plan.assumed))
    factor[factor == masses.UNSTATED] = 1
    apart, over = grouping.axes_of(table, plan, dimensions)
    catch, indices = _figures(table, plan, factor, by_row)
    if catch is not None:
        catch = summing.without_double_counts(table, catch, apart, over)
        catch = summing.with_repeats_marked(table, plan, catch, [*apart, *over])
        summing.note_sums(table, plan, catch, apart, over)
    entries = _entries(
        table, plan, catch, indices, apart, over, bool((factor == 1).all()), is_assumed
    )
    assumed_tonnes.question(table, plan, entries)
    return entries


def _chosen_rows(table: Table, plan: Plan, dimensions: Dimensions) -> Table:
    table = _without_farmed(dimensions.filtered(table), plan)
    table = without_negative_years(table, plan.one("year"))
    names = [*plan.all("stock"), *(dimensions.columns[n][0] for n in DIMENSIONS if plan.all(n))]
    is_wide = plan.layout == "years-in-columns" and not plan.is_statistical
    return without_totals(table, [*names, plan.one("year", "date")], is_wide)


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


def _series_of_rows(table: Table, plan: Plan) -> tuple[Table, dict[str, np.ndarray]]:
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
            f"{some(map(repr, found or roles))} with --where '{table.headings[column]}=NAME', or "
            f"add them up with --column 'fleet={table.headings[column]}'."
        )
    kept = {"": found[0]} | {name: name for name, role in roles.items() if role in INDEX_ROLES}
    if unused := [name for name in roles if name not in kept.values()]:
        table.note(f"The catch is {found[0]!r}. Rows not used: {some(unused, 8)}.")
    table = table.take(mapped(cells, set(kept.values()).__contains__, bool))
    return table, {key: table.text(column) == name for key, name in kept.items()}


def _preference(meaning: headings.Meaning) -> tuple[bool, int]:
    return meaning.name != "catch", meaning.rank


def _units(table: Table, plan: Plan, is_catch: np.ndarray) -> Floats:
    """Tonnes in the unit of each cell of catch; NaN in a row that gives no mass."""
    factor, columns = np.ones((len(table), len(table.headings))), plan.all("catch")
    unit, is_across = plan.one("unit"), plan.layout == "years-in-columns"
    label = plan.one("series") if plan.all("series") or not is_across else plan.one("stock")
    shared = _unit_of_years(table, plan) if is_across else ""
    for column in columns[:1] if is_across else columns:
        heading, what = table.headings[column], "Catches"
        if plan.layout != "catch":
            heading = shared if is_across else masses.unit_in(heading)
            own = heading and not is_across and len(columns) > 1
            what += f" of {units.split_unit(table.headings[column])[0]}" * bool(own)
        if unit is not None:
            own_rows = masses.row_units(table.take(is_catch), unit, heading)
        elif label is not None:
            own_rows = masses.label_units(table.take(is_catch), label, heading)
        else:
            own_rows = np.full(is_catch.sum(), masses.tonnes_per_unit(table, heading, what))
        for each in columns if is_across else [column]:
            factor[is_catch, each] = own_rows
            if masses.UNSTATED in own_rows and each not in plan.units:
                plan.assumed.add(each)
            found = {tonnes or 1.0 for tonnes in np.unique(own_rows[own_rows >= 0]).tolist()}
            plan.units[each] = some(map(units.mass_name, sorted(found)), 2)
    return factor


def _unit_of_years(table: Table, plan: Plan) -> str:
    """The unit in headings such as "2001 (kg)", which all must share, or in that of the names."""
    names = [table.headings[column] for column in plan.all("catch")]
    beside = [parts[0] for parts in map(word_and_year, names) if parts]
    found = {word for word in beside if units.mass_unit(word) or headings.says(word, "numbers")}
    found = found or {units.split_unit(name)[1] for name in names} - {""}
    if len(set(map(units.mass_unit, found))) > 1:
        table.problems.append(
            f"{table.source}: the years have different units, {some(sorted(found))}. Use one."
        )
    labels = (units.split_unit(table.headings[c])[1] for c in plan.all(*LABEL_ROLES))
    return min(found, default=next(filter(None, labels), ""))


def _leave_out_unweighed(table: Table, plan: Plan, rows: np.ndarray) -> None:
    column = plan.all("unit")[0]
    cells = table.text(column)[rows]
    if plan.is_statistical and not rows.all():
        named = some(map(repr, dict.fromkeys(cells)))
        table.note(f"Left out, as not a mass: {counted(len(cells), 'row')} in {named}.")
    else:
        table.problems.append(
            f"{table.place(int(rows.argmax()), column)}: {quoted(cells[0])} is no unit of mass. "
            "Convert those rows, or leave them out with --where. If the column is no unit, give "
            f"--column ignore={column + 1}."
        )


def _figures(
    table: Table, plan: Plan, factor: Floats, by_row: dict[str, np.ndarray]
) -> tuple[Figures | None, list[Series]]:
    """The catches in tonnes, and each index."""
    catch, indices = None, list[Series]()
    like_catch: Floats | float = 1.0
    if columns := plan.all("catch"):
        catch = figures_of(table, plan, columns)
        for name in filter(None, by_row):
            own = catch.take(by_row[name][catch.row])
            indices.append((Offered(name, series_role(name) or "cpue", {}), own, None))
        catch = catch.take(by_row[""][catch.row]) if by_row else catch
        for at in np.flatnonzero(catch.value < 0).tolist():
            catch.flaw[at] = catch.flaw[at] or (
                f"{table.place(catch.row[at], catch.column[at])}: the catch of "
                f"{catch.year[at]} is negative. Correct it, or leave the cell empty."
            )
        value = np.where(catch.value < 0, np.nan, catch.value * factor[catch.row, catch.column])
        catch = replace(catch, value=value)
        like_catch = factor[by_row[""].argmax(), columns[0]] if by_row else factor[:, columns[0]]
    for column in plan.all(*INDEX_ROLES):
        error, name = index_columns.error_column(plan, column), table.headings[column]
        is_cv = plan.roles[error] == "cv" if error is not None else "cv" in headings.tokens(name)
        index = Offered(name or f"column {column + 1}", plan.roles[column], {}, se_is_cv=is_cv)
        is_plain = re.search("cpue|biomas|effort", name.lower()) or headings.means(name, index.kind)
        index.is_vague = catch is not None and not is_plain
        errors = None if error is None else figures_of(table, plan, [error])
        indices.append((index, figures_of(table, plan, [column]), errors))
    for at, (index, own, errors) in enumerate(indices):
        if index.kind == "biomass":
            unit = np.broadcast_to(
                index_columns.biomass_unit(table, index.name, like_catch), len(table)
            )
            indices[at] = index, replace(own, value=own.value * unit[own.row]), errors
    return catch, indices


def _entries(
    table: Table,
    plan: Plan,
    catch: Figures | None,
    indices: list[Series],
    apart: list[grouping.Axis],
    over: list[grouping.Axis],
    is_exact: bool,
    is_assumed: np.ndarray,
) -> list[Entry]:
    """One for each stock, in the order of the table; FAO's tables have none, and are sorted."""
    if catch is None:  # a table of indices alone
        everything = Figures(
            *map(np.concatenate, zip(*(f.arrays() for _, f, _ in indices), strict=True))
        )
    main = catch or everything
    by_rows = [axis for axis in apart if axis.kind != grouping.COLUMNS]
    of_row = grouping.combined([axis.place for axis in by_rows], len(table))
    found = [
        {int(of_row[f.row[g[0]]]): g for g in grouping.groups(of_row[f.row])} for _, f, _ in indices
    ]
    priors = PriorColumns(table, CATCH_TABLE_KEYS, plan.all("prior"))
    entries, taken = [], set()
    for chosen in grouping.groups(grouping.keys(apart, main)):
        own = main.take(chosen)
        entry = grouping.named(apart, over, own.take(np.arange(1)), plan.is_statistical)
        if catch is not None:
            entry.series["catch"] = summing.by_year(own, is_exact)
            entry.flaws = summing.flaws_of(own, "catch")
            summing.describe_sum(entry, table, plan, own, over)
            if is_assumed[own.row, own.column].any():
                entry.assumed = assumed_tonnes.assumption(table)
        for (index, figures, errors), places in zip(indices, found, strict=True):
            rows = places.get(int(of_row[own.row[0]]))
            if rows is not None and _belongs(table, plan, index, int(own.column[0])):
                taken.add(index.name)
                theirs = figures.take(rows)
                entry.indices += index_columns.offered(
                    table, index, theirs, errors, catch and own, over
                )
        if priors.used:
            priors.fill(entry, np.unique(own.row).tolist())
        entries.append(entry)
    if plan.layout == "stocks-in-columns" and (
        left := [i.name for i, *_ in indices if i.name not in taken]
    ):
        table.doubt(f"{some(map(repr, left), 3)}: not used, as no heading says of which stock.")
    grouping.told_apart(entries)
    return sorted(entries, key=lambda e: e.name.casefold()) if plan.is_statistical else entries


def _belongs(table: Table, plan: Plan, index: Offered, column: int) -> bool:
    """Beside a column for each stock, an index must repeat its stock's name."""
    if plan.layout != "stocks-in-columns" or len(plan.all("catch")) == 1:
        return True
    return headings.qualifier(index.name) == headings.qualifier(table.headings[column])
