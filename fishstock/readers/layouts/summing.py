"""Add up a stock's figures by year, count none of them twice, and say what went into the sum."""

import re
from dataclasses import replace

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.operating_system import shell_word
from fishstock.core.stock import Floats
from fishstock.readers import headings
from fishstock.readers.cells import codes, first_alike
from fishstock.readers.layouts.figures import Figures
from fishstock.readers.layouts.grouping import COLUMNS, PLURALS, Axis, keys
from fishstock.readers.numbers import is_missing
from fishstock.readers.plan import Plan
from fishstock.readers.reader import Flaw
from fishstock.readers.table import Table
from fishstock.readers.wording import some, spans

WITHIN_YEAR = ("month", "day", "date")
ROUNDING = 0.02  # how far a total may lie from the sum of its parts
OVERLAP = 1.5  # parts that add up to this many times their total are counted twice
SIGNIFICANT_DIGITS = 15
MOST_ALIKE = 0.25  # of repeated figures; if more equal the earlier one, they are no further catch
COPIES_REMEDY = ", as many are the same. --where '#row=5-40' chooses rows"
REPEATS_REMEDY = (
    ". For several stocks, add a column `stock`. Only for parts of one catch, give --sum-repeats"
)


def without_double_counts(
    table: Table, figures: Figures, apart: list[Axis], over: list[Axis]
) -> Figures:
    """Leave out totals that stand beside their parts, and areas that lie within another."""
    for axis in over:
        others = [each for each in (*apart, *over) if each is not axis]
        is_total = np.array([headings.is_summary(names[0], wide=True) for names in axis.names])
        if axis.kind != COLUMNS and is_total.any() and not is_total.all():
            _refuse_overlap(table, figures, others, axis)
            total = is_total[axis.of(figures)]
            total = total & ~_stand_alone(table, figures, over, axis, total)
            figures = _without_totals(table, figures, apart, axis, total)
        if axis.kind in ("area", "fleet") and (outer := _outer_areas(axis)):
            place, key = axis.of(figures), keys(others, figures, figures.year)
            inner = np.zeros(len(place), dtype=bool)
            for area, within in outer.items():
                inner |= np.isin(place, within) & np.isin(
                    key, key[(place == area) & (figures.value > 0)]
                )
            if inner.any():
                names = some(axis.names[at][0] for at in np.unique(place[inner]))
                table.note(f"Left out, as they lie within an area that is counted: {names}.")
                figures = figures.take(~inner)
    return figures


def _refuse_overlap(table: Table, figures: Figures, others: list[Axis], axis: Axis) -> None:
    """Parts that far exceed their total hold sums of their own, such as continents."""
    totals = [at for at, names in enumerate(axis.names) if headings.is_total(names[0])]
    is_total, value = np.isin(axis.of(figures), totals), np.nan_to_num(figures.value)
    key = keys(others, figures, figures.year)
    total, parts = np.bincount(key, value * is_total), np.bincount(key, value * ~is_total)
    if total.any() and (times := np.median(parts[total > 0] / total[total > 0])) > OVERLAP:
        name = axis.names[totals[0]][0]
        option = (
            f"--{axis.kind} {shell_word(name)}"
            if axis.kind in PLURALS
            else f"--where {shell_word(f'{axis.title}={name}')}"
        )
        raise InputError(
            f"{table.source}: the rows add up to {times:.1f} times {name!r}, so some are sums of "
            f"others. Keep those that you need, as with {option}."
        )


def _stand_alone(
    table: Table, figures: Figures, over: list[Axis], axis: Axis, total: np.ndarray
) -> np.ndarray:
    """A fleet that has rows only for "All" states, and is not itself a total, is a part too."""
    alone = np.zeros(len(figures.row), dtype=bool)
    for other in (each for each in over if each.kind == "fleet" and each is not axis):
        place = other.of(figures)
        for at in np.setdiff1d(place[total], place[~total]).tolist():
            name, own = other.names[at][0], figures.value[place == at]
            is_small = np.nansum(own) < np.nansum(figures.value[~total]) / 2
            if is_small and not (is_missing(name) or headings.is_summary(name, wide=True)):
                alone |= place == at
                table.doubt(
                    f"{name!r} has only rows that {axis.title!r} calls a total, and was added to "
                    f"the rest. If it is their sum, give "
                    f"--where {shell_word(f'{other.title}!={name}')}."
                )
    return alone


def _without_totals(
    table: Table, figures: Figures, apart: list[Axis], axis: Axis, total: np.ndarray
) -> Figures:
    """A total counts only for a stock and year that has nothing else."""
    key = keys(apart, figures, figures.year)
    value = np.nan_to_num(figures.value)
    has_parts = np.bincount(key, ~total & ~np.isnan(figures.value))[key] > 0
    if not (dropped := total & has_parts).any():
        return figures
    table.note(f"Rows of totals were left out: {spans(table.rows[figures.row[dropped]])}.")
    short = dropped & (value > (1 + ROUNDING) * np.bincount(key, value * ~total)[key] + 1)
    if short.any():
        table.doubt(
            f"the parts under {axis.title!r} add up to less than their total in "
            f"{spans(figures.year[short])}. The parts were used; --where keeps the total."
        )
    return figures.take(~dropped)


def _outer_areas(axis: Axis) -> dict[int, list[int]]:
    """For an area such as 27.4, those within it, such as 27.4.a."""
    coded = {
        name: at
        for at, names in enumerate(axis.names)
        for name in names
        if re.fullmatch(r"\d\d(?:[._]\w+)*", name)
    }
    outer: dict[int, list[int]] = {}
    for code, at in coded.items():
        for mark in re.finditer(r"[._]", code):
            if coded.get(code[: mark.start()], at) != at:
                outer.setdefault(coded[code[: mark.start()]], []).append(at)
    return outer


def with_repeats_marked(table: Table, plan: Plan, figures: Figures, axes: list[Axis]) -> Figures:
    """A figure is repeated if nothing in the table tells it from an earlier one."""
    key = keys(axes, figures, codes(figures.time)[1])
    known = np.flatnonzero(~np.isnan(figures.value + figures.time))
    earlier = known[first_alike(key[known])]
    again = earlier != known
    if not again.any() or plan.is_sparse:
        return figures
    later, first = figures.value[known[again]], figures.value[earlier[again]]
    is_caught = (later > 0) | (later == 0).all()
    are_copies = (later == first)[is_caught].mean() > MOST_ALIKE if is_caught.any() else False
    if table.options.sum_repeats or plan.has_records:
        if are_copies and not table.options.sum_repeats:
            table.doubt(
                f"rows {spans(table.rows[figures.row[known[again]]])} repeat earlier landings, and "
                "were added. Delete any that are copies, or confirm with --sum-repeats."
            )
        table.note("The rows of a year that stands more than once were added up.")
        plan.summed.append("repeated rows")
        return figures
    flaw, value = figures.flaw.copy(), figures.value.copy()
    remedy = "Keep one catch for each year"
    remedy += COPIES_REMEDY if are_copies else REPEATS_REMEDY
    for at, other in zip(known[again].tolist(), earlier[again].tolist(), strict=True):
        flaw[at] = (
            f"{table.place(figures.row[at], figures.column[at])}: the year {int(figures.time[at])} "
            f"is repeated from row {table.rows[figures.row[other]]}. {remedy}."
        )
        value[[at, other]] = np.nan
    return replace(figures, flaw=flaw, value=value)


def flaws_of(figures: Figures, series: str) -> list[Flaw]:
    flawed = np.flatnonzero(figures.flaw.astype(bool))
    years = figures.year[flawed].tolist()
    return [Flaw(series, y or None, m) for y, m in zip(years, figures.flaw[flawed], strict=True)]


def by_year(figures: Figures, is_exact: bool = False) -> dict[int, float]:
    """The sum of each year from the first to the last, and NaN for a year with no value."""
    figures = figures.take(figures.year > 0)
    if not len(year := figures.year):
        return {}
    at, known = year - year.min(), ~np.isnan(figures.value)
    total: Floats = np.bincount(at, np.where(known, figures.value, 0)).astype(float)
    count = np.bincount(at, known)
    if not is_exact or count.max() > 1:
        total = _rounded(total)
    values = np.where(count > 0, total, np.nan).tolist()
    return dict(zip(range(year.min(), year.max() + 1), values, strict=True))


def _rounded(values: Floats) -> Floats:
    """Without the rounding error that makes 1.1 × 1000 into 1100.0000000000002."""
    digits = np.ceil(np.log10(np.abs(values), where=values != 0, out=np.zeros(len(values))))
    scale = 10.0 ** np.clip(SIGNIFICANT_DIGITS - digits, 0, 22)
    return np.round(values * scale) / scale
