"""The indices that a table offers for each stock, with their standard errors."""

from dataclasses import replace

import numpy as np

from fishstock.readers import headings, units
from fishstock.readers.cells import first_alike
from fishstock.readers.layouts.figures import Figures
from fishstock.readers.layouts.grouping import COLUMNS, Axis, groups, keys
from fishstock.readers.layouts.summing import WITHIN_YEAR, by_year, flaws_of
from fishstock.readers.plan import Plan
from fishstock.readers.reader import Offered
from fishstock.readers.table import Table


def error_column(plan: Plan, column: int) -> int | None:
    """The errors that repeat the index's name; else those in the same order; else the next."""
    indices, errors = plan.all("cpue", "biomass"), plan.all("se", "cv")
    if column not in indices:
        return None

    def owner(error: int) -> int:
        own = headings.qualifier(plan.headings[error])
        alike = [at for at in indices if own and headings.qualifier(plan.headings[at]) == own]
        in_order = [indices[errors.index(error)]] if len(errors) == len(indices) else []
        return (alike or in_order or [at for at in indices if at < error][-1:] or indices)[0]

    return next((error for error in errors if owner(error) == column), None)


def offered(
    table: Table,
    index: Offered,
    figures: Figures,
    errors: Figures | None,
    catch: Figures | None,
    over: list[Axis],
) -> list[Offered]:
    """One column's figures of one stock as an index, or as one for each fleet that has its own."""
    figures = figures.take(~np.isnan(figures.value) | figures.flaw.astype(bool))
    if not len(figures.row):
        return []
    is_effort = index.kind == "effort"
    fleets = [
        axis
        for axis in over
        if axis.kind not in (*WITHIN_YEAR, COLUMNS) and np.ptp(axis.of(figures))
    ]
    is_yearly = len(np.unique(figures.year)) == len(figures.year)
    if (is_effort and table.options.sum_repeats) or (is_yearly and not fleets):
        fleets = []
    elif not _differing(figures).any() and (catch is not None or not fleets):
        fleets = []  # one value for the year, written on each of its rows
        is_summed = is_effort and any(axis.kind in WITHIN_YEAR for axis in over)
        figures = figures if is_summed else _first_of_each_year(figures)
    found = []
    for chosen in groups(keys(fleets, figures)):
        own = figures.take(chosen)
        label = ", ".join(axis.names[axis.of(own)[0]][0] for axis in fleets)
        name = f"{label} ({index.name})" if label and catch is not None else label or index.name
        if not is_yearly and not (
            is_effort and (table.options.sum_repeats or _within_years(own, over))
        ):
            own = _with_repeats_marked(table, own, index.name)
        one = replace(index, name=name, values=by_year(own), flaws=flaws_of(own, "index"))
        if errors is not None:
            theirs = errors.take(slice(*np.searchsorted(errors.row, own.row[[0, -1]] + [0, 1])))
            theirs = theirs.take(np.isin(theirs.row, own.row))
            one.se, one.flaws = by_year(theirs), one.flaws + flaws_of(theirs, "index")
        if is_effort and catch is not None:
            one.catch = by_year(_catch_of(table, catch, own, bool(fleets)))
        found.append(one)
    return found


def _within_years(figures: Figures, over: list[Axis]) -> bool:
    """Whether the rows of a year are its months or days."""
    periods = [axis for axis in over if axis.kind in WITHIN_YEAR]
    return bool(periods) and len(set(keys(periods, figures, figures.year))) == len(figures.row)


def _catch_of(table: Table, catch: Figures, effort: Figures, by_rows: bool) -> Figures:
    """The catch that this effort took: that of its rows, or of the column with its name."""
    name = (
        ()
        if effort.column[0] in catch.column
        else headings.qualifier(table.headings[effort.column[0]])
    )
    alike = [
        c for c in np.unique(catch.column) if name and headings.qualifier(table.headings[c]) == name
    ]
    if alike:
        catch = catch.take(catch.column == alike[0])
    return catch.take(np.isin(catch.row, effort.row)) if by_rows else catch


def _differing(figures: Figures) -> np.ndarray:
    earlier = first_alike(figures.year)
    is_later = earlier != np.arange(len(earlier))
    return is_later & (figures.value != figures.value[earlier]) & (figures.year > 0)


def _first_of_each_year(figures: Figures) -> Figures:
    is_first = first_alike(figures.year) == np.arange(len(figures.row))
    return figures.take(is_first | figures.flaw.astype(bool))


def _with_repeats_marked(table: Table, figures: Figures, name: str) -> Figures:
    flaw = figures.flaw.copy()
    for at in np.flatnonzero(_differing(figures)).tolist():
        flaw[at] = flaw[at] or (
            f"{table.place(figures.row[at], figures.column[at])}: the year {int(figures.time[at])} "
            f"is repeated. Keep one {name} for each year."
        )
    return _first_of_each_year(replace(figures, flaw=flaw))


def biomass_unit(table: Table, heading: str, like_catch: np.ndarray | float) -> np.ndarray | float:
    """Tonnes in the unit of a biomass: its own, or else that of the catch."""
    own = units.mass_unit(heading) if units.names_mass(heading) else None
    factor = own or like_catch
    if np.any(factor != 1):
        table.note(f"Biomass was converted to tonnes{'' if own else ', like the catch'}.")
    return factor
