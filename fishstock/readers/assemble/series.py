"""Cut the catch and the indices to the chosen years, and choose the main index."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import numpy as np

from fishstock.core.errors import suggest
from fishstock.core.issue import Issue, as_issue
from fishstock.core.stock import Index, YearSeries
from fishstock.readers.parse.units import words
from fishstock.readers.plan import INDEX_ROLES
from fishstock.readers.study_file import StockSpec
from fishstock.readers.table import Entry, Flaw, OfferedIndex
from fishstock.readers.wording import CONFIRM, fix, open_fix, paragraph, quoted, some, spans

LARGEST_LOG_SE = 2.0  # an index this uncertain would be known only within a factor of fifty
SCALING = 0.9  # a correlation of errors with values that errors of logs would hardly have


def _is_chosen(year: int, first: int | None, last: int | None) -> bool:
    return (first or year) <= year <= (last or year)


def within(values: dict[int, float], first: int | None, last: int | None) -> dict[int, float]:
    """Return the values that are known in the chosen years, in order."""
    known = sorted(pair for pair in values.items() if not math.isnan(pair[1]))
    return {year: value for year, value in known if _is_chosen(year, first, last)}


def flaws_within(flaws: Iterable[Flaw], first: int | None, last: int | None) -> list[str]:
    """Return the messages of those flaws that lie in the chosen years."""
    return [text for _, year, text in flaws if year is None or _is_chosen(year, first, last)]


def catch_series(
    entry: Entry, spec: StockSpec, interpolate: bool, notes: list[str], faults: dict[str, str]
) -> YearSeries | None:
    """Return the catch over the chosen years. With a fault, it is NaN where there is no value."""
    listed, (first, last) = entry.series.get("catch", {}), spec.years
    flaws = [flaw for flaw in entry.flaws if flaw.series == "catch"]
    known, problems = within(listed, first, last), flaws_within(flaws, first, last)
    if not known:
        years = within(listed, None, None)
        text = "every catch of this stock is missing. Add the catches."
        if years:
            text = (
                f"there is no catch in the chosen years, only in {spans(years)}. Change the "
                "stock's first and last year."
            )
        problems = problems or [Issue("problem", text, entry.source)]
        faults["catch"] = paragraph(problems)
        return None
    year = np.arange(min(known), max(known) + 1)
    value = np.array([known.get(each, math.nan) for each in year.tolist()])
    flawed = {flaw.year for flaw in flaws}
    asked = range(first or min(listed), (last or max(listed)) + 1)
    if trimmed := [
        each for each in asked if not year[0] <= each <= year[-1] and each not in flawed
    ]:
        notes.append(f"The catch is missing in {spans(trimmed)}, so the series is {spans(year)}.")
    gaps = [each for each in year[np.isnan(value)].tolist() if each not in flawed]
    if gaps and not interpolate:
        text = (
            f"the catch is missing in {spans(gaps)}. Add it (0 if nothing was caught), or choose "
            "years without a gap."
        )
        filling = fix("the gap should be filled linearly", interpolate=True)
        problems.append(Issue("problem", text, entry.source, [filling]))
    elif gaps and not problems:
        value = np.interp(year, list(known), list(known.values()))
        notes.append(f"The catch of {spans(gaps)} was missing, and was interpolated linearly.")
    if problems:
        faults["catch"] = paragraph(problems)
    return YearSeries(year, value)


def offered_by(entry: Entry) -> list[OfferedIndex]:
    """Return the entry's indices, with those that a plugin's reader put among its `series`."""
    plain = [
        OfferedIndex(kind, kind, entry.series.get(kind, {}), flaws=flaws)
        for kind in INDEX_ROLES
        if (flaws := [flaw for flaw in entry.flaws if flaw.series == kind]) or kind in entry.series
    ]
    return [replace(each, source=entry.source) for each in (*plain, *entry.indices)]


def with_errors(
    indices: list[OfferedIndex], errors: list[OfferedIndex], problems: list[str], notes: list[str]
) -> list[OfferedIndex]:
    """Pair the columns of two files by their headings, or else by their order, as JABBA does."""
    if not errors:
        return indices
    by_name, source = {words(each.name): each for each in errors}, errors[0].source
    paired = [by_name.get(words(each.name)) for each in indices]
    misplaced = any(mine not in (None, its) for mine, its in zip(paired, errors, strict=False))
    if None in paired and len(errors) == len(indices) and not misplaced:
        paired = [*errors]
        pairs = (f"{e.name} with {i.name}" for e, i in zip(errors, indices, strict=True))
        notes.append(f"{source}: its columns were paired in order: {some(pairs, 4)}.")
    if unpaired := [quoted(each.name) for each in errors if each not in paired]:
        problems.append(
            f"{source}: no index is headed {some(unpaired)}. Give the standard errors the headings "
            f"of their indices: {some(each.name for each in indices)}."
        )
    return [
        replace(index, se=its.values, se_is_cv=its.se_is_cv, flaws=index.flaws + its.flaws)
        if its
        else index
        for index, its in zip(indices, paired, strict=True)
    ]


def indices_of(
    offered: list[OfferedIndex],
    spec: StockSpec,
    wanted: str | None,
    catch: YearSeries,
    notes: list[str],
    faults: dict[str, str],
) -> tuple[Index | None, tuple[Index, ...]]:
    """Return the index that BSM uses, and all that are usable, over the years of the catch."""
    span = int(catch.year[0]), int(catch.year[-1])
    usable = [
        each for each in offered if within(each.values, *span) or flaws_within(each.flaws, *span)
    ]
    if spec.index_kind == "none" or not offered:
        if usable:
            notes.append("The index was not used, as its kind is given as None.")
        elif spec.index_kind not in (None, "none"):
            notes.append(
                f"There is no {spec.index_kind} value in {span[0]}-{span[1]}, so no index."
            )
        return None, ()
    if idle := [e.name for e in offered if e not in usable and within(e.values, None, None)]:
        notes.append(f"Not used, for want of a value in {span[0]}-{span[1]}: {some(idle)}.")
    chosen = _chosen(usable, spec, wanted, span, notes, faults)
    if chosen is None:
        return None, ()
    if chosen.kind != "effort" and any(e.kind == "cpue" and not e.is_vague for e in usable):
        usable = [each for each in usable if each.kind != "effort"]  # it would count twice
    main, indices = None, []
    for each in usable:
        index, problems = _index(each, catch, spec, notes)
        if each is chosen and not (problems and each.is_vague and not wanted):
            main = index = index and replace(index, kind=_kind(each, spec))
            faults |= {"index": paragraph(problems)} if problems else {}
        elif problems:
            cause = as_issue(problems[0])
            text = f"the index {quoted(each.name)} was left out, as {cause.text}"
            notes.append(cause.changed(level="doubt", text=text))
        indices += [index] if index and not problems else []
    return main, tuple(indices)


def _kind(offered: OfferedIndex, spec: StockSpec | None = None) -> Literal["cpue", "biomass"]:
    stated = spec.index_kind if spec and offered.kind != "effort" else None
    return "biomass" if (stated or offered.kind) == "biomass" else "cpue"


def _chosen(
    usable: list[OfferedIndex],
    spec: StockSpec,
    wanted: str | None,
    span: tuple[int, int],
    notes: list[str],
    faults: dict[str, str],
) -> OfferedIndex | None:
    """Return the one that the user names; else the longest of the preferred kind."""
    if not usable:
        return None
    if wanted:
        found = next((each for each in usable if words(each.name) == words(wanted)), None)
        if found is None:
            hint = suggest(wanted, [each.name for each in usable])
            text = f"`use_index` names {wanted!r}, which is no index. {hint}"
            faults["index"] = Issue("problem", text, usable[0].source)
        return found
    order = ("biomass", "cpue", "effort") if spec.index_kind == "biomass" else INDEX_ROLES
    has_named = any(each.is_named for each in usable)
    ranks = [
        (has_named and not each.is_named, each.is_vague, order.index(each.kind)) for each in usable
    ]
    rivals = [each for each, rank in zip(usable, ranks, strict=True) if rank == min(ranks)]
    best = max(rivals, key=lambda each: len(within(each.values, *span)))
    if len(rivals) > 1:
        notes.append(
            Issue(
                "doubt",
                f"of {len(rivals)} indices, a method that takes only one is given "
                f"{quoted(best.name)}, as none is longer.",
                fixes=[fix(CONFIRM, use_index=best.name), open_fix("use_index")],
            )
        )
    elif others := [each.name for each in usable if each is not best]:
        text = f"The main index is {best.name}, not {some(others)}."
        notes.append(Issue("note", text, fixes=[open_fix("use_index")]))
    return best


def _index(
    offered: OfferedIndex, catch: YearSeries, spec: StockSpec, notes: list[str]
) -> tuple[Index | None, list[str]]:
    """Return the index in the years of the catch, and the problems that make it unusable."""
    name, source, span = offered.name, offered.source, (int(catch.year[0]), int(catch.year[-1]))
    values, problems = within(offered.values, *span), flaws_within(offered.flaws, *span)
    outside = _outside_catches(offered, span, spec, notes)
    if offered.kind == "effort":
        values = _catch_per_effort(offered, values, problems)
        notes.append("CPUE was computed as catch / effort.")
    what = f"catch / {name}" if offered.kind == "effort" else name
    zeros = [year for year, value in values.items() if value == 0]
    if negative := [year for year, value in values.items() if value < 0]:
        text = (
            f"the {what} is negative in {spans(negative)}. An index must be above zero: "
            f"correct the {name}, or leave its cells empty in those years."
        )
        problems.append(Issue("problem", text, source))
    elif zeros and offered.is_vague and not offered.is_named:  # it may be no index at all
        problems.append(Issue("problem", f"the {what} is zero in {spans(zeros)}.", source))
    elif zeros:
        values = {year: value for year, value in values.items() if value}
        text = (
            f"the {what} is zero in {spans(zeros)}. An index must be above zero, so those "
            "years were left out of it."
        )
        can_mark = offered.kind != "effort" and 0 not in offered.catch.values()
        notes.append(
            Issue(
                "doubt",
                text,
                source,
                [fix("0 stands for a missing value", missing=["0"])] if can_mark else [],
            )
        )
    if not values:
        return None, problems
    series = YearSeries(*zip(*sorted((values | outside).items()), strict=True))
    is_inside = np.isin(series.year, list(values))
    se = None if problems else _log_errors(offered, series, is_inside, notes, problems)
    timing = np.array([offered.timing.get(year, math.nan) for year in series.year.tolist()])
    from_effort = offered.kind == "effort" and _took_whole_catch(offered, values, catch)

    def part(chosen: np.ndarray) -> Index:
        return Index(
            name,
            YearSeries(series.year[chosen], series.value[chosen]),
            _kind(offered),
            None if se is None else se[chosen],
            timing[chosen] if offered.timing else None,
            from_effort,
        )

    return replace(part(is_inside), outside=part(~is_inside) if outside else None), problems


def _outside_catches(
    offered: OfferedIndex, span: tuple[int, int], spec: StockSpec, notes: list[str]
) -> dict[int, float]:
    """Return the sound values in those of the chosen years that lie beyond the catches."""
    found = within(offered.values, *spec.years)
    found = {year: value for year, value in found.items() if not span[0] <= year <= span[1]}
    flawed = {flaw.year for flaw in offered.flaws} | {y for y, se in offered.se.items() if se < 0}
    usable = {year: value for year, value in found.items() if value > 0 and year not in flawed}
    if offered.kind == "effort":
        usable = {}
    if unused := found.keys() - usable:
        notes.append(
            f"The {offered.name} of {spans(unused)} has no catch beside it, and was not used."
        )
    if usable:
        notes.append(
            f"The {offered.name} of {spans(usable)} has no catch beside it, so only a method such "
            "as SPiCT uses it."
        )
    return usable


def _took_whole_catch(effort: OfferedIndex, years: Iterable[int], catch: YearSeries) -> bool:
    """Tell if the catch of this effort is the stock's whole catch, and not that of one fleet."""
    whole = dict(zip(catch.year.tolist(), catch.value.tolist(), strict=True))
    return all(math.isclose(effort.catch[year], whole[year]) for year in years)


def _catch_per_effort(
    offered: OfferedIndex, effort: dict[int, float], problems: list[str]
) -> dict[int, float]:
    catch = within(offered.catch, None, None)
    if idle := [y for y, e in effort.items() if e < 0 or (e == 0 and catch.get(y, 0) > 0)]:
        problems.append(
            f"{offered.source}: the effort is negative, or zero under a positive catch, in "
            f"{spans(idle)}. Correct it, or leave those cells empty."
        )
    return {year: catch[year] / e for year, e in effort.items() if e > 0 and year in catch}


def _log_errors(
    offered: OfferedIndex,
    series: YearSeries,
    is_inside: np.ndarray,
    notes: list[str],
    problems: list[str],
) -> np.ndarray | None:
    """Return the sd of the log of each value. A CV is converted as for a lognormal value.

    Only the values inside the years of the catch decide what kind of errors they are.
    """
    se = np.array([offered.se.get(year, math.nan) for year in series.year.tolist()])
    known, name = ~np.isnan(se) & is_inside, quoted(offered.name)
    if not known.any():
        return None
    if (se < 0).any():
        problems.append(
            f"{offered.source}: the standard error of {name} is negative in "
            f"{spans(series.year[se < 0])}. Correct it, or leave those cells empty."
        )
    is_large = np.median(se[known]) > LARGEST_LOG_SE
    if offered.se_is_cv:
        notes.append(
            f"The CV of {name}{', in percent,' if is_large else ''} gave the SE of its log."
        )
        return np.sqrt(np.log1p((se / (100 if is_large else 1)) ** 2))
    if is_large:
        notes.append(
            Issue(
                "doubt",
                f"the errors of {name} are too large for logs, and were taken in its own unit.",
            )
        )
        return np.sqrt(np.log1p((se / series.value) ** 2))
    varies = known.sum() > 4 and np.ptp(se[known]) > 0 and np.ptp(series.value[known]) > 0
    if varies and np.corrcoef(se[known], series.value[known])[0, 1] > SCALING:
        notes.append(
            Issue(
                "doubt",
                f"the errors of {name} rise with its values, but were taken as errors of its log. "
                "If they are in its own unit, divide them by the index.",
            )
        )
    return se
