"""Check the sums of a catch table for parts that are missing or counted twice."""

from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray

from fishstock.core.issue import Fix, Issue
from fishstock.core.stock import Floats
from fishstock.readers.extract import Positions, YearTable, cross_sums
from fishstock.readers.extract.catch import ExtractedCatch
from fishstock.readers.extract.rows import ROUNDING
from fishstock.readers.extract.sums import COLUMNS, PLURALS, WITHIN_YEAR, Grouping, group_keys
from fishstock.readers.infer.column import MONTHS_IN_YEAR
from fishstock.readers.parse import codes, combined, headings
from fishstock.readers.plan import IGNORE, ReadingPlan, reference
from fishstock.readers.table import Entry, Flaw, InputTable
from fishstock.readers.wording import counted, fix, role_fix, spans

LARGE_SHARE = 0.25  # of a year's catch: a part this large is missed when it stops
FEWEST_YEARS_OF_TOTAL = 4  # to tell by its figures alone that a part is the sum of the others
MANY_PARTS = 8  # with more, one year is enough for that
FEWEST_ALIKE = 6  # years, to tell that one series is a multiple of another
MOST_COMPARED = 40  # series; among more, two may be alike by chance
STEADY_RATIO = 0.015  # how far rounding may move the ratio of two such series
SLIGHT_SHARE = 0.02  # of a year's catch: parts this small are within the rounding of a total


def check_catch(found: ExtractedCatch, plan: ReadingPlan) -> None:
    """Check the sum that makes each stock, and compare the stocks with each other."""
    table = found.table
    for entry, figures in zip(found.entries, found.numbers, strict=True):
        figures = figures.take(figures.year > 0)
        known = figures.take(~np.isnan(figures.value))
        if not len(known.row):
            continue
        over = [axis for axis in found.over if np.ptp(axis.of(figures))]
        parts = [axis for axis in over if axis.kind not in WITHIN_YEAR]
        for axis in over:
            if axis.kind in WITHIN_YEAR:
                _doubt_short_years(entry, known, axis.of(known), repr(axis.title))
            elif not table.options.sum_repeats:
                _refuse_hidden_total(entry, table, known, axis)
                _doubt_double_count(table, plan, known, axis)
        if len(np.unique(known.time)) > len(np.unique(known.year)):
            _doubt_short_years(entry, known, codes(known.time)[1], "time of year")
        if parts:
            _doubt_missing_parts(entry, plan, figures, parts)
    _doubt_copied_stocks(table, plan, found.entries)


def _multiples(catch: Floats) -> tuple[int, int, float] | None:
    """Find two rows that rise and fall in a constant ratio, and return them with that ratio."""
    for one, other in combinations(range(len(catch)), 2) if len(catch) <= MOST_COMPARED else ():
        both = (catch[one] > 0) & (catch[other] > 0)
        if both.sum() < max(FEWEST_ALIKE, 0.8 * ((catch[one] > 0) | (catch[other] > 0)).sum()):
            continue
        ratio, own = catch[one, both] / catch[other, both], catch[one, both]
        steps = np.diff(own)
        varies = np.ptp(own) > 20 * STEADY_RATIO * own.mean() and steps.min() < 0 < steps.max()
        if varies and np.abs(ratio / np.median(ratio) - 1).max() <= STEADY_RATIO:
            return one, other, float(np.median(ratio))
    return None


def _leave_out_fix(
    table: InputTable, figures: YearTable, axis: Grouping, member: int, when: str
) -> Fix:
    first = int((axis.of(figures) == member).argmax())
    if axis.kind == COLUMNS:
        return role_fix(when, IGNORE, reference(table.headings, int(figures.column[first])))
    return table.where(when, axis.column, table.text(axis.column)[figures.row[first]], "!=")


def _doubt_double_count(
    table: InputTable, plan: ReadingPlan, figures: YearTable, axis: Grouping
) -> None:
    """Doubt two parts in a constant ratio, as the gutted and the whole weight of one catch are."""
    columns = plan.all("catch") if axis.kind == COLUMNS else [axis.column]
    if plan.is_statistical or plan.is_sparse or plan.named.issuperset(columns):
        return
    members, part = np.unique(axis.of(figures), return_inverse=True)
    if found := _multiples(_matrix(part, figures, figures.value)):
        pair = members[list(found[:2])].tolist()
        one, other = (repr(axis.names[member][0]) for member in pair)
        fixes = [
            _leave_out_fix(table, figures, axis, member, f"{name} repeats the other")
            for member, name in zip(pair, (one, other), strict=True)
        ]
        role = "catch" if axis.kind == COLUMNS else plan.roles[axis.column]
        table.doubt(
            f"{one} is {found[2]:.3g} times {other} in every year, so their sum may count one "
            "catch twice.",
            *(fixes if found[2] < 1 else fixes[::-1]),
            role_fix(
                "they are different catches", role, *(reference(table.headings, c) for c in columns)
            ),
        )


def _doubt_copied_stocks(table: InputTable, plan: ReadingPlan, entries: list[Entry]) -> None:
    """Doubt a stock that is a multiple of another, as the value of a catch is."""
    is_said = table.options.layout or any(
        at in plan.named or headings.key(table.headings[at]) in headings.NAME
        for at in plan.all("stock")
    )
    if is_said or plan.is_statistical or plan.is_sparse or len(entries) > MOST_COMPARED:
        return
    series = [entry.series.get("catch", {}) for entry in entries]
    years = sorted(set(chain(*series)))
    if found := _multiples(np.array([[each.get(year, 0) for year in years] for each in series])):
        table.doubt(
            f"{entries[found[0]].name!r} is {found[2]:.3g} times {entries[found[1]].name!r} in "
            "every year, so one may be worked out from the other, and be no stock of its own.",
            fix("both are stocks", layout=plan.layout),
        )


def _matrix(part: Positions, figures: YearTable, values: np.ndarray) -> Floats:
    """Return the sums of `values` by part and year. A missing value adds nothing."""
    return cross_sums(part, figures.year - figures.year.min(), np.nan_to_num(values))


def _refuse_hidden_total(
    entry: Entry, table: InputTable, figures: YearTable, axis: Grouping
) -> None:
    members, part = np.unique(axis.of(figures), return_inverse=True)
    catch = _matrix(part, figures, figures.value)
    largest = int(catch.sum(axis=1).argmax())
    rest, is_shared = catch.sum(axis=0) - catch[largest], (catch > 0).sum(axis=0) > 2
    if (
        is_shared.sum() >= FEWEST_YEARS_OF_TOTAL or (is_shared.any() and len(members) > MANY_PARTS)
    ) and np.isclose(rest, catch[largest], rtol=ROUNDING / 4)[is_shared].all():
        name = axis.names[members[largest]][0]
        text = f"{name!r} equals the sum of the other parts in each year, so it may be their total."
        fixes = [
            _leave_out_fix(table, figures, axis, members[largest], "it is their total"),
            fix("it is a further part", sum_repeats=True),
        ]
        entry.flaws.append(Flaw("catch", None, Issue("problem", text, table.source, fixes)))


def _doubt_short_years(entry: Entry, figures: YearTable, period: Positions, by: str) -> None:
    years, at = np.unique(figures.year, return_inverse=True)
    if len(years) < 2:
        return
    first_of_each = np.unique(combined([at, period], len(at)), return_index=True)[1]
    periods = np.bincount(at[first_of_each])
    usual = np.median(periods) if len(years) > 2 else periods.max()
    is_short = periods < usual / 2
    is_short[[0, -1]] |= periods[[0, -1]] < (usual if usual <= MONTHS_IN_YEAR else 0.75 * usual)
    if len(short := years[is_short]):
        entry.notes.append(
            Issue(
                "doubt",
                f"there are fewer rows by {by} in {spans(short)} than in other years "
                f"({periods[is_short].min()} against {usual:g}), so that catch may be too low.",
            )
        )


def _doubt_missing_parts(
    entry: Entry, plan: ReadingPlan, figures: YearTable, over: list[Grouping]
) -> None:
    """Doubt a sum in which a country or a column has a gap, or a large fleet is absent."""
    axes = [axis for axis in over if axis.kind in (*PLURALS, COLUMNS)]
    part, known = group_keys(axes, figures), ~np.isnan(figures.value)
    years = np.arange(figures.year.min(), figures.year.max() + 1)
    catch, has_value = _matrix(part, figures, figures.value), _matrix(part, figures, known) > 0
    is_blank = _matrix(part, figures, ~known) > 0
    seen = has_value | (is_blank & plan.is_statistical)
    inside = (
        np.maximum.accumulate(seen, axis=1) & np.maximum.accumulate(seen[:, ::-1], axis=1)[:, ::-1]
    )
    lacking = inside & (is_blank | (~seen & (not plan.is_sparse)))
    reported = np.asarray(has_value.any(axis=0))
    if (partial := lacking.any(axis=0) & reported).any():
        text = (
            f"part of the sum is missing in {counted(int(partial.sum()), 'year')} "
            f"({spans(years[partial])})"
        )
        largest = np.where(has_value.any(axis=1), catch.max(axis=1), np.inf)
        at_most = np.where(lacking, largest[:, None], 0).sum(axis=0)
        if (at_most <= SLIGHT_SHARE * catch.sum(axis=0))[partial].all():
            slight = f"At its largest, it would add under {SLIGHT_SHARE:.0%} to them."
            entry.notes.append(Issue("note", f"A {text}. {slight}"))
        else:
            low = "so the catch of those years may be too low"
            entry.notes.append(Issue("doubt", f"a {text}, {low}."))
    if plan.is_sparse:
        return
    has_fleets = len(axes) < len(over)
    if has_fleets:
        axes, part = over, group_keys(over, figures)
        catch, seen = _matrix(part, figures, figures.value), _matrix(part, figures, known) > 0
    absences = _absences(catch, seen, reported, with_gaps=has_fleets)
    if absences:
        absent, at = max(absences, key=lambda absence: (absence[0][0], absence[1]))
        figure = figures.take(np.flatnonzero(part == at)[:1])
        names = ((a.kind if a.kind in PLURALS else "", a.names[a.of(figure)[0]][0]) for a in axes)
        name = ", ".join(" ".join(each).strip() for each in names)
        text = (
            f"{name} has no catch for {spans(years[absent])}, so the sum of those years may "
            "be too low."
        )
        entry.notes.append(Issue("doubt", text))


def _absences(
    catch: Floats, seen: NDArray[np.bool_], reported: NDArray[np.bool_], with_gaps: bool
) -> list[tuple[list[int], int]]:
    """Find the large parts whose absence lowers the sum, each after the years that it lacks."""
    total, last, found = catch.sum(axis=0), int(np.flatnonzero(reported)[-1]), []
    is_large = catch > LARGE_SHARE * total
    for at, end in np.argwhere(is_large[:, :last] & ~seen[:, 1 : last + 1]).tolist():
        later = np.flatnonzero(seen[at, end + 1 :]) + end + 1
        returns = len(later) > 0
        if returns and not (with_gaps and reported[end + 1] and is_large[at, later[0]]):
            continue
        if total[end] - total[end + 1] > catch[at, end] / 2:
            found.append((list(range(end + 1, later[0] if returns else last + 1)), at))
    return found
