"""What went into a sum of catches, and the doubts where a part is missing or counted twice."""

import numpy as np

from fishstock.core.notes import Doubt
from fishstock.core.operating_system import shell_word
from fishstock.core.stock import Floats
from fishstock.readers.cells import combined
from fishstock.readers.guessing.columns import MONTHS
from fishstock.readers.layouts.figures import Figures, Places
from fishstock.readers.layouts.grouping import COLUMNS, PLURALS, Axis, groups, keys
from fishstock.readers.layouts.summing import ROUNDING, WITHIN_YEAR
from fishstock.readers.plan import Plan
from fishstock.readers.reader import Entry, Flaw
from fishstock.readers.table import Table
from fishstock.readers.wording import counted, some, spans

LARGE_SHARE = 0.25  # of a year's catch: a part this large is missed when it stops
FEWEST_YEARS = 4  # to tell by its figures alone that a part is the sum of the others
MANY_PARTS = 8  # with more, one year is enough for that


def describe_sum(
    entry: Entry, table: Table, plan: Plan, figures: Figures, over: list[Axis]
) -> None:
    """Notes on what one stock's catch is made of, and doubts where a part of it is missing."""
    figures = figures.take(figures.year > 0)
    known = ~np.isnan(figures.value)
    if (estimated := figures.estimated & known).any():
        entry.notes.append(
            f"The catch is wholly or partly an estimate in {spans(figures.year[estimated])}."
        )
    over = [axis for axis in over if len(np.unique(axis.of(figures))) > 1]
    for axis in over:
        held = [axis.names[at][0] for at in np.unique(axis.of(figures))]
        if axis.kind in PLURALS:
            listed = f"{len(held)} {PLURALS[axis.kind]}: {some(sorted(held), 8)}"
            entry.notes.append(f"The catch is the sum of {listed}.")
        if axis.kind in WITHIN_YEAR:
            _doubt_short_years(entry, figures.take(known), axis)
        elif known.any() and not table.options.sum_repeats:
            _refuse_hidden_total(entry, table, figures.take(known), axis)
    parts = [axis for axis in over if axis.kind not in WITHIN_YEAR]
    if parts and known.any():
        _doubt_missing_parts(entry, plan, figures, parts)


def _matrix(part: Places, figures: Figures, values: np.ndarray) -> Floats:
    """The sums of `values` by part and year."""
    at = figures.year - figures.year.min()
    years = int(at.max()) + 1
    return (
        np.bincount(part * years + at, values, (int(part.max()) + 1) * years)
        .astype(float)
        .reshape(-1, years)
    )


def _refuse_hidden_total(entry: Entry, table: Table, figures: Figures, axis: Axis) -> None:
    members, part = np.unique(axis.of(figures), return_inverse=True)
    catch = _matrix(part, figures, figures.value)
    largest = int(catch.sum(axis=1).argmax())
    rest, is_shared = catch.sum(axis=0) - catch[largest], (catch > 0).sum(axis=0) > 2
    if (
        is_shared.sum() >= FEWEST_YEARS or (is_shared.any() and len(members) > MANY_PARTS)
    ) and np.isclose(rest, catch[largest], rtol=ROUNDING / 4)[is_shared].all():
        name = axis.names[members[largest]][0]
        title = "HEADING" if axis.kind in PLURALS else axis.title
        option = (
            f"--column {shell_word(f'ignore={name}')}"
            if axis.kind == COLUMNS
            else f"--where {shell_word(f'{title}!={name}')}"
        )
        message = (
            f"{table.source}: {name!r} equals the sum of the other parts in each year, so it may "
            f"be their total. Leave it out with {option}, or add it with --sum-repeats."
        )
        entry.flaws.append(Flaw("catch", None, message))


def _doubt_short_years(entry: Entry, figures: Figures, axis: Axis) -> None:
    years, at = np.unique(figures.year, return_inverse=True)
    if len(years) < 2:
        return
    first_of_each = np.unique(combined([at, axis.of(figures)], len(at)), return_index=True)[1]
    periods = np.bincount(at[first_of_each])
    usual = np.median(periods) if len(years) > 2 else periods.max()
    is_short = periods < usual / 2
    is_short[[0, -1]] |= periods[[0, -1]] < (usual if usual <= MONTHS else 0.75 * usual)
    if len(short := years[is_short]):
        entry.notes.append(
            Doubt(
                f"there are fewer rows by {axis.title!r} in {spans(short)} than in other years, so "
                "that catch may be too low."
            )
        )


def _doubt_missing_parts(entry: Entry, plan: Plan, figures: Figures, over: list[Axis]) -> None:
    """A gear without a row caught nothing; a country without one may not have reported."""
    axes = [axis for axis in over if axis.kind in (*PLURALS, COLUMNS)]
    part, known = keys(axes, figures), ~np.isnan(figures.value)
    years = np.arange(figures.year.min(), figures.year.max() + 1)
    catch, has_value = (
        _matrix(part, figures, np.nan_to_num(figures.value)),
        _matrix(part, figures, known) > 0,
    )
    is_blank = _matrix(part, figures, ~known) > 0
    seen = has_value | (is_blank & plan.is_statistical)
    inside = (
        np.maximum.accumulate(seen, axis=1) & np.maximum.accumulate(seen[:, ::-1], axis=1)[:, ::-1]
    )
    lacking = inside & (is_blank | (~seen & (not plan.is_sparse)))
    reported = has_value.any(axis=0)
    if (partial := lacking.any(axis=0) & reported).any():
        entry.notes.append(
            Doubt(
                f"a part of the sum is missing in {counted(int(partial.sum()), 'year')} "
                f"({spans(years[partial])}), so the catch of those years may be too low."
            )
        )
    if plan.is_sparse:
        return
    if len(axes) < len(over):
        axes, part = over, keys(over, figures)
        catch, seen = (
            _matrix(part, figures, np.nan_to_num(figures.value)),
            _matrix(part, figures, known) > 0,
        )
    total, last = catch.sum(axis=0), int(np.flatnonzero(reported)[-1])
    stopped = []
    for at in np.flatnonzero(seen.any(axis=1) & ~seen[:, last:].any(axis=1)).tolist():
        end = int(np.flatnonzero(seen[at])[-1])
        own, drop = catch[at, end], total[end] - total[end + 1]
        if own > LARGE_SHARE * total[end] and drop > own / 2:
            stopped.append((end, at))
    if stopped:
        end, at = max(stopped)
        figure = figures.take(np.flatnonzero(part == at)[:1])
        name = ", ".join(
            f"{a.kind * (a.kind in PLURALS)} {a.names[a.of(figure)[0]][0]}".strip() for a in axes
        )
        entry.notes.append(
            Doubt(
                f"{name} has no catch for {spans(years[end + 1 : last + 1])}, so the sum of "
                "those years may be too low."
            )
        )


def note_sums(
    table: Table, plan: Plan, figures: Figures, apart: list[Axis], over: list[Axis]
) -> None:
    """Say once for the table what its stocks are summed over."""
    stock = keys(apart, figures)
    for axis in over:
        place = axis.of(figures)
        if any(np.ptp(place[group]) for group in groups(stock)):
            plan.summed.append(PLURALS.get(axis.kind, axis.title))
            if axis.kind not in PLURALS:
                names = some(axis.names[at][0] or "(empty)" for at in np.unique(place))
                remedy = "; --catch-type keeps one" * (axis.kind == "catch_type")
                table.note(f"Summed over {axis.title.replace('_', ' ')}: {names}{remedy}.")
