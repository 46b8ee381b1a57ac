"""Carry out the plan of a catch table, or of a table of indices, whatever its layout."""

import re
from dataclasses import replace

import numpy as np

from fishstock.core.stock import Floats
from fishstock.readers import headings
from fishstock.readers.guessing.catch_rows import series_role
from fishstock.readers.layouts import (
    assumed_tonnes,
    code_lists,
    grouping,
    index_columns,
    masses,
    parts,
    summing,
)
from fishstock.readers.layouts.catch_rows import chosen_rows, series_of_rows
from fishstock.readers.layouts.dimensions import Dimensions, dimension_columns
from fishstock.readers.layouts.figures import Figures, figures_of
from fishstock.readers.plan import INDEX_ROLES, Plan
from fishstock.readers.priors import CATCH_TABLE_KEYS, PriorColumns
from fishstock.readers.reader import Entry, Offered
from fishstock.readers.table import Table
from fishstock.readers.wording import some

Series = tuple[Offered, Figures, Figures | None]  # an index, its values and their errors


def read(table: Table, plan: Plan) -> list[Entry]:
    lists = code_lists.read_all(table) if code_lists.is_bulk(table) and plan.is_statistical else {}
    dimensions = Dimensions(dimension_columns(plan), lists)
    table = chosen_rows(table, plan, dimensions)
    table, by_row = series_of_rows(table, plan)
    is_catch = by_row[""] if by_row else np.ones(len(table), dtype=bool)
    factor = masses.of_cells(table, plan, is_catch)
    if (unweighed := np.isnan(factor[:, plan.all("catch")]).any(axis=1) & is_catch).any():
        masses.leave_out_unweighed(table, plan, unweighed)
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
        parts.note_sums(table, plan, catch, apart, over)
    entries = _entries(
        table, plan, catch, indices, apart, over, bool((factor == 1).all()), is_assumed
    )
    if not any(entry.assumed for entry in entries):
        plan.assumed.clear()  # only empty cells lack a unit
    assumed_tonnes.question(table, plan, entries)
    return entries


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
            parts.describe_sum(entry, table, plan, own, over)
            if (is_assumed[own.row, own.column] & (own.value >= 0)).any():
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
