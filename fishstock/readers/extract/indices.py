"""Extract the indices that a table offers for each stock, with their standard errors."""

from dataclasses import replace

import numpy as np

from fishstock.core.issue import Issue
from fishstock.readers.extract import YearTable
from fishstock.readers.extract.sums import (
    COLUMNS,
    WITHIN_YEAR,
    Grouping,
    by_year,
    flaws_of,
    group_keys,
    split_by,
)
from fishstock.readers.parse import first_equal, headings, units
from fishstock.readers.plan import ReadingPlan
from fishstock.readers.table import InputTable, OfferedIndex
from fishstock.readers.wording import quoted, spans

NO_INDEX = (-1, -9, -99, -999, -9999, -99999)  # as programs mark a year without a value


def error_column(plan: ReadingPlan, column: int) -> int | None:
    """Find an index's errors: by its name, else by their order, else in the next column."""
    indices, errors = plan.all("cpue", "biomass"), plan.all("se", "cv")
    if column not in indices:
        return None

    def owner(error: int) -> int:
        own = headings.qualifier(plan.headings[error])
        alike = [at for at in indices if own and headings.qualifier(plan.headings[at]) == own]
        in_order = [indices[errors.index(error)]] if len(errors) == len(indices) else []
        return (alike or in_order or [at for at in indices if at < error][-1:] or indices)[0]

    return next((error for error in errors if owner(error) == column), None)


def offered_indices(
    table: InputTable,
    index: OfferedIndex,
    figures: YearTable,
    errors: YearTable | None,
    catch: YearTable | None,
    over: list[Grouping],
) -> list[OfferedIndex]:
    """Return one stock's index from one column, or an index for each fleet with its own."""
    figures = figures.take(~np.isnan(figures.value) | figures.flaw.astype(bool))
    if not len(figures.row):
        return []
    is_effort, written = index.kind == "effort", figures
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
    for chosen in split_by(group_keys(fleets, figures)):
        own = figures.take(chosen)
        label = ", ".join(axis.names[axis.of(own)[0]][0] for axis in fleets)
        name = f"{label} ({index.name})" if label and catch is not None else label or index.name
        timing = {} if is_effort else _timing(own if fleets else written)
        if not is_yearly and not (
            is_effort and (table.options.sum_repeats or _within_years(own, over))
        ):
            own = _one_value_a_year(table, own, index.name)
        one = replace(index, name=name, values=by_year(own), flaws=flaws_of(own, "index"))
        one.timing = timing
        if errors is not None:
            theirs = errors.take(slice(*np.searchsorted(errors.row, own.row[[0, -1]] + [0, 1])))
            theirs = theirs.take(np.isin(theirs.row, own.row))
            one.se, one.flaws = by_year(theirs), one.flaws + flaws_of(theirs, "index")
        if is_effort and catch is not None:
            one.catch = by_year(_catch_of(table, catch, own, bool(fleets)))
        found.append(one)
    return found


def _timing(figures: YearTable) -> dict[int, float]:
    """Return the share of the year, for each year whose rows all give one time within it."""
    times = np.unique(figures.time[figures.year > 0])
    years, first, count = np.unique(times.astype(np.int64), return_index=True, return_counts=True)
    shares = np.round(times[first] % 1, 9)
    is_known = (count == 1) & (shares > 0)
    return dict(zip(years[is_known].tolist(), shares[is_known].tolist(), strict=True))


def _within_years(figures: YearTable, over: list[Grouping]) -> bool:
    """Return whether the rows of a year are its months or days."""
    periods = [axis for axis in over if axis.kind in WITHIN_YEAR]
    return bool(periods) and len(set(group_keys(periods, figures, figures.year))) == len(
        figures.row
    )


def _catch_of(table: InputTable, catch: YearTable, effort: YearTable, by_rows: bool) -> YearTable:
    """Return the catch that this effort took: that of its rows, or of the column with its name."""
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


def _differing(figures: YearTable) -> np.ndarray:
    earlier = first_equal(figures.year)
    is_later = earlier != np.arange(len(earlier))
    return is_later & (figures.value != figures.value[earlier]) & (figures.year > 0)


def _first_of_each_year(figures: YearTable) -> YearTable:
    is_first = first_equal(figures.year) == np.arange(len(figures.row))
    return figures.take(is_first | figures.flaw.astype(bool))


def _one_value_a_year(table: InputTable, figures: YearTable, name: str) -> YearTable:
    flaw = figures.flaw.copy()
    for at in np.flatnonzero(_differing(figures)).tolist():
        text = f"the year {int(figures.time[at])} is repeated. Keep one {name} for each year."
        flaw[at] = flaw[at] or Issue("problem", text, table.at(figures.row[at], figures.column[at]))
    return _first_of_each_year(replace(figures, flaw=flaw))


def biomass_unit(
    table: InputTable, heading: str, like_catch: np.ndarray | float
) -> np.ndarray | float:
    """Return tonnes in the unit of a biomass: its own, or else that of the catch."""
    own = units.mass_unit(heading) if units.names_mass(heading) else None
    factor = own or like_catch
    if np.any(factor != 1):
        table.note(f"Biomass was converted to tonnes{'' if own else ', like the catch'}.")
    return factor


def without_markers(table: InputTable, index: YearTable, name: str) -> YearTable:
    """Take values such as -1 and -999 as missing, if the index has no other negative value."""
    marked = np.isin(index.value, NO_INDEX)
    if not marked.any() or (index.value[~marked] < 0).any():
        return index
    table.note(
        f"{quoted(name)} is {index.value[marked][0]:g} in {spans(index.year[marked])}, which "
        "was taken as missing."
    )
    table.leave_out_cells(index.row[marked], index.column[marked], "that stand for no value")
    return replace(index, value=np.where(marked, np.nan, index.value))
