"""Extract the catches and the indices of each stock."""

import re
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fishstock.core.issue import Issue, Place
from fishstock.core.stock import Floats
from fishstock.readers.extract import YearTable, melt_by_year
from fishstock.readers.extract.catch_units import UNSTATED, leave_out_unweighed, tonnes_of_cells
from fishstock.readers.extract.dimensions import (
    Dimensions,
    code_lists_of,
    dimension_columns,
    is_bulk,
)
from fishstock.readers.extract.indices import (
    biomass_unit,
    error_column,
    offered_indices,
    without_markers,
)
from fishstock.readers.extract.priors import PriorColumns
from fishstock.readers.extract.rows import chosen_rows, series_of_rows
from fishstock.readers.extract.sums import (
    COLUMNS,
    PLURALS,
    Grouping,
    by_year,
    flaws_of,
    group_keys,
    groupings_of,
    make_names_unique,
    named_entry,
    split_by,
    with_repeats_marked,
    without_double_counts,
)
from fishstock.readers.parse import combined, headings
from fishstock.readers.parse.headings import series_role
from fishstock.readers.plan import CATCH_TABLE_KEYS, INDEX_ROLES, ReadingPlan
from fishstock.readers.table import Entry, InputTable, OfferedIndex
from fishstock.readers.wording import missing_fix, open_fix, some, spans

Series = tuple[OfferedIndex, YearTable, YearTable | None]  # an index, its values and their errors


class ExtractedCatch(NamedTuple):
    """Holds the stocks of a catch table, with what the checks need to know of their sums.

    Attributes:
        table: The rows that were used.
        numbers: For each entry, the catches that went into it, in tonnes.
        over: The groupings that were summed over.
    """

    table: InputTable
    entries: list[Entry]
    numbers: list[YearTable]
    over: list[Grouping]


def extract_catch(table: InputTable, plan: ReadingPlan) -> ExtractedCatch:
    """Carry out the plan of a catch table, or of a table of indices."""
    lists = code_lists_of(table) if is_bulk(table) and plan.is_statistical else {}
    dimensions = Dimensions(dimension_columns(plan), lists)
    table = chosen_rows(table, plan, dimensions)
    table, by_row = series_of_rows(table, plan)
    is_catch = by_row[""] if by_row else np.ones(len(table), dtype=bool)
    factor = tonnes_of_cells(table, plan, is_catch)
    if (unweighed := np.isnan(factor[:, plan.all("catch")]).any(axis=1) & is_catch).any():
        leave_out_unweighed(table, plan, unweighed)
        table, factor = table.leave_out(unweighed, "that give no mass"), factor[~unweighed]
        by_row = {name: rows[~unweighed] for name, rows in by_row.items()}
    if not len(table):
        return ExtractedCatch(table, [], [], [])
    is_assumed = (factor == UNSTATED) & np.isin(range(factor.shape[1]), list(table.record.assumed))
    factor[factor == UNSTATED] = 1
    apart, over = groupings_of(table, plan, dimensions)
    catch, indices = _figures(table, plan, factor, by_row)
    if catch is not None:
        catch = without_double_counts(table, plan, catch, apart, over)
        catch = with_repeats_marked(table, plan, catch, [*apart, *over])
        _note_sums(table, catch, apart, over)
    stocks = _entries(
        table, plan, catch, indices, apart, over, bool((factor == 1).all()), is_assumed
    )
    if not any(entry.assumed for entry, _ in stocks):
        table.record.assumed.clear()  # only empty cells lack a unit
    return ExtractedCatch(table, [e for e, _ in stocks], [own for _, own in stocks], over)


def _figures(
    table: InputTable, plan: ReadingPlan, factor: Floats, by_row: dict[str, np.ndarray]
) -> tuple[YearTable | None, list[Series]]:
    """Return the catches in tonnes, and each index."""
    catch, indices = None, list[Series]()
    like_catch: Floats | float = 1.0
    if columns := plan.all("catch"):
        catch = melt_by_year(table, plan, columns)
        for name in filter(None, by_row):
            own = catch.take(by_row[name][catch.row])
            table.leave_out_cells(own.row, own.column, "that hold an index, and no catch")
            own = without_markers(table, own, name)
            indices.append((OfferedIndex(name, series_role(name) or "cpue", {}), own, None))
        catch = catch.take(by_row[""][catch.row]) if by_row else catch
        for at in np.flatnonzero(catch.value < 0).tolist():
            text = (
                f"the catch of {catch.year[at]} is negative. Correct it, or leave the cell empty."
            )
            marker = missing_fix(catch.value[at])
            place = table.at(catch.row[at], catch.column[at])
            catch.flaw[at] = catch.flaw[at] or Issue("problem", text, place, [marker])
        value = np.where(catch.value < 0, np.nan, catch.value * factor[catch.row, catch.column])
        catch = replace(catch, value=value)
        like_catch = factor[by_row[""].argmax(), columns[0]] if by_row else factor[:, columns[0]]
    for column in plan.all(*INDEX_ROLES):
        error, name = error_column(plan, column), table.headings[column]
        is_cv = plan.roles[error] == "cv" if error is not None else "cv" in headings.tokens(name)
        index = OfferedIndex(name or f"column {column + 1}", plan.roles[column], {}, se_is_cv=is_cv)
        is_plain = re.search("cpue|biomas|effort", name.lower()) or headings.means(name, index.kind)
        index.is_vague = catch is not None and not is_plain
        index.is_named = column in plan.named
        own, *errors = (
            without_markers(table, melt_by_year(table, plan, [at]), table.headings[at])
            for at in (column, error)
            if at is not None
        )
        indices.append((index, own, errors[0] if errors else None))
    for at, (index, own, its_errors) in enumerate(indices):
        if index.kind == "biomass":
            unit = np.broadcast_to(biomass_unit(table, index.name, like_catch), len(table))
            indices[at] = index, replace(own, value=own.value * unit[own.row]), its_errors
    return catch, indices


def _entries(
    table: InputTable,
    plan: ReadingPlan,
    catch: YearTable | None,
    indices: list[Series],
    apart: list[Grouping],
    over: list[Grouping],
    is_exact: bool,
    is_assumed: np.ndarray,
) -> list[tuple[Entry, YearTable]]:
    """Return each stock with its numbers, in the table's order. FAO's stocks are sorted."""
    if catch is None:  # a table of indices alone
        everything = YearTable(
            *map(np.concatenate, zip(*(f.arrays() for _, f, _ in indices), strict=True))
        )
    main = catch or everything
    by_rows = [axis for axis in apart if axis.kind != COLUMNS]
    of_row = combined([axis.place for axis in by_rows], len(table))
    found = [{int(of_row[f.row[g[0]]]): g for g in split_by(of_row[f.row])} for _, f, _ in indices]
    priors = PriorColumns(table, CATCH_TABLE_KEYS, plan.all("prior"))
    entries, taken = [], set()
    for chosen in split_by(group_keys(apart, main)):
        own = main.take(chosen)
        entry = named_entry(apart, over, own.take(np.arange(1)), plan.is_statistical)
        if catch is not None:
            entry.series["catch"] = by_year(own, is_exact)
            entry.flaws = flaws_of(own, "catch")
            entry.place_of = partial(_place_of, table, own)
            _describe_sum(entry, own, over)
            if (is_assumed[own.row, own.column] & (own.value >= 0)).any():
                text = f"the catches are in tonnes, as {table.source} states no unit."
                entry.assumed = Issue("assumption", text, table.source, [open_fix("catch_unit")])
        for (index, figures, errors), places in zip(indices, found, strict=True):
            rows = places.get(int(of_row[own.row[0]]))
            if rows is not None and _belongs(table, plan, index, int(own.column[0])):
                taken.add(index.name)
                theirs = figures.take(rows)
                entry.indices += offered_indices(table, index, theirs, errors, catch and own, over)
        if priors.used:
            priors.fill(entry, np.unique(own.row).tolist())
        entries.append((entry, own))
    if plan.layout == "stocks-in-columns" and (
        left := [i.name for i, *_ in indices if i.name not in taken]
    ):
        table.doubt(f"{some(map(repr, left), 3)}: not used, as no heading says of which stock.")
    make_names_unique([entry for entry, _ in entries])
    return sorted(entries, key=lambda e: e[0].name.casefold()) if plan.is_statistical else entries


def _place_of(table: InputTable, figures: YearTable, year: int) -> Place:
    """Return the cell that holds most of a year's catch, or else only the table."""
    own = figures.take((figures.year == year) & (figures.value > 0))
    if not len(own.row) or 2 * own.value.max() <= own.value.sum():
        return Place(table.source)
    return table.at(own.row[own.value.argmax()], own.column[own.value.argmax()])


def _belongs(table: InputTable, plan: ReadingPlan, index: OfferedIndex, column: int) -> bool:
    """Tell if the index is this stock's. Beside several stocks, it must repeat the name."""
    if plan.layout != "stocks-in-columns" or len(plan.all("catch")) == 1:
        return True
    return headings.qualifier(index.name) == headings.qualifier(table.headings[column])


def _describe_sum(entry: Entry, figures: YearTable, over: list[Grouping]) -> None:
    """Note what one stock's catch is made of."""
    figures = figures.take(figures.year > 0)
    if (estimated := figures.estimated & ~np.isnan(figures.value)).any():
        years = spans(figures.year[estimated])
        entry.notes.append(Issue("note", f"The catch is wholly or partly an estimate in {years}."))
    for axis in over:
        held = sorted(axis.names[at][0] for at in np.unique(axis.of(figures)))
        if axis.kind in PLURALS and len(held) > 1:
            listed = f"{len(held)} {PLURALS[axis.kind]}: {some(held, 8)}"
            entry.notes.append(Issue("note", f"The catch is the sum of {listed}."))


def _note_sums(
    table: InputTable, figures: YearTable, apart: list[Grouping], over: list[Grouping]
) -> None:
    """Say once for the table what its stocks are summed over."""
    stock = group_keys(apart, figures)
    for axis in over:
        place = axis.of(figures)
        if any(np.ptp(place[group]) for group in split_by(stock)):
            table.record.summed.append(PLURALS.get(axis.kind, axis.title))
            if axis.kind not in PLURALS:
                names = some(axis.names[at][0] or "(empty)" for at in np.unique(place))
                fixes = [open_fix("catch_type")] if axis.kind == "catch_type" else []
                table.note(f"Summed over {axis.title.replace('_', ' ')}: {names}.", *fixes)
