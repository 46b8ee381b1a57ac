"""A stock's indices of abundance: from what its files offer to what the methods are given."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from fishstock.core.errors import suggest
from fishstock.core.notes import Doubt
from fishstock.core.stock import Index, YearSeries
from fishstock.readers.plan import INDEX_ROLES
from fishstock.readers.reader import Entry, Offered
from fishstock.readers.series import counting, within
from fishstock.readers.spec import StockSpec
from fishstock.readers.units import words
from fishstock.readers.wording import listing, quoted, some, spans

LARGEST_LOG_SE = 2.0  # an index this uncertain would be known only within a factor of fifty
SCALING = 0.9  # a correlation of errors with values that errors of logs would hardly have


def offered_by(entry: Entry) -> list[Offered]:
    """The entry's indices, with those that a plugin's reader put among its `series`."""
    plain = [
        Offered(kind, kind, entry.series.get(kind, {}), flaws=flaws)
        for kind in INDEX_ROLES
        if (flaws := [flaw for flaw in entry.flaws if flaw.series == kind]) or kind in entry.series
    ]
    return [replace(each, source=entry.source) for each in (*plain, *entry.indices)]


def with_errors(
    indices: list[Offered], errors: list[Offered], problems: list[str], notes: list[str]
) -> list[Offered]:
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
    offered: list[Offered],
    spec: StockSpec,
    wanted: str | None,
    catch: YearSeries,
    notes: list[str],
    faults: dict[str, str],
) -> tuple[Index | None, tuple[Index, ...]]:
    """The index that BSM uses, and all that are usable, over the years of the catch."""
    span = int(catch.year[0]), int(catch.year[-1])
    usable = [each for each in offered if within(each.values, *span) or counting(each.flaws, *span)]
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
        index, problems = _index(each, span, spec.years == (None, None), notes)
        if each is chosen and not (problems and each.is_vague and not wanted):
            main = index = index and replace(index, kind=_kind(each, spec))
            faults |= {"index": listing(problems, " ")} if problems else {}
        elif problems:
            notes.append(Doubt(f"the index {quoted(each.name)} was left out. {problems[0]}"))
        indices += [index] if index and not problems else []
    return main, tuple(indices)


def _kind(offered: Offered, spec: StockSpec | None = None) -> Literal["cpue", "biomass"]:
    stated = spec.index_kind if spec and offered.kind != "effort" else None
    return "biomass" if (stated or offered.kind) == "biomass" else "cpue"


def _chosen(
    usable: list[Offered],
    spec: StockSpec,
    wanted: str | None,
    span: tuple[int, int],
    notes: list[str],
    faults: dict[str, str],
) -> Offered | None:
    """The one that the user names; else the longest of the preferred kind."""
    if not usable:
        return None
    if wanted:
        found = next((each for each in usable if words(each.name) == words(wanted)), None)
        if found is None:
            hint = suggest(wanted, [each.name for each in usable])
            faults["index"] = f"{usable[0].source}: --use-index {wanted!r} is no index. {hint}"
        return found
    order = ("biomass", "cpue", "effort") if spec.index_kind == "biomass" else INDEX_ROLES
    ranks = [(each.is_vague, order.index(each.kind)) for each in usable]
    rivals = [each for each, rank in zip(usable, ranks, strict=True) if rank == min(ranks)]
    best = max(rivals, key=lambda each: len(within(each.values, *span)))
    if len(rivals) > 1:
        notes.append(
            Doubt(
                f"of {len(rivals)} indices, a method that takes only one is given "
                f"{quoted(best.name)}, as none is longer. Choose with --use-index."
            )
        )
    elif others := [each.name for each in usable if each is not best]:
        notes.append(f"The main index is {best.name}, not {some(others)}; see --use-index.")
    return best


def _index(
    offered: Offered, span: tuple[int, int], whole: bool, notes: list[str]
) -> tuple[Index | None, list[str]]:
    name, source = offered.name, offered.source
    values, problems = within(offered.values, *span), counting(offered.flaws, *span)
    if whole and (outside := set(within(offered.values, None, None)) - set(values)):
        notes.append(f"The {name} of {spans(outside)} has no catch beside it, and was not used.")
    if offered.kind == "effort":
        values = _catch_per_effort(offered, values, problems)
        notes.append("CPUE was computed as catch / effort.")
    if unusable := [year for year, value in values.items() if value <= 0]:
        problems.append(
            f"{source}: the {'catch / ' * (offered.kind == 'effort')}{name} is zero or negative in "
            f"{spans(unusable)}. An index must be above zero: correct the {name}, or leave its "
            "cells empty in those years."
        )
    if not values:
        return None, problems
    series = YearSeries(list(values), list(values.values()))
    se = None if problems else _log_errors(offered, series, notes, problems)
    return Index(name, series, _kind(offered), se), problems


def _catch_per_effort(
    offered: Offered, effort: dict[int, float], problems: list[str]
) -> dict[int, float]:
    catch = within(offered.catch, None, None)
    if idle := [y for y, e in effort.items() if e < 0 or (e == 0 and catch.get(y, 0) > 0)]:
        problems.append(
            f"{offered.source}: the effort is negative, or zero under a positive catch, in "
            f"{spans(idle)}. Correct it, or leave those cells empty."
        )
    return {year: catch[year] / e for year, e in effort.items() if e > 0 and year in catch}


def _log_errors(
    offered: Offered, series: YearSeries, notes: list[str], problems: list[str]
) -> np.ndarray | None:
    """The sd of the log of each value. A CV is converted as for a lognormal value."""
    se = np.array([offered.se.get(year, math.nan) for year in series.year.tolist()])
    known, name = ~np.isnan(se), quoted(offered.name)
    if not known.any():
        return None
    if (se < 0).any():
        problems.append(
            f"{offered.source}: the standard error of {name} is negative in "
            f"{spans(series.year[se < 0])}. Correct it, or leave those cells empty."
        )
    is_large = np.median(se[known]) > LARGEST_LOG_SE
    if offered.se_is_cv:
        notes.append(f"The CV of {name}{', in percent,' * int(is_large)} gave the SE of its log.")
        return np.sqrt(np.log1p((se / (100 if is_large else 1)) ** 2))
    if is_large:
        notes.append(
            Doubt(f"the errors of {name} are too large for logs, and were taken in its own unit.")
        )
        return np.sqrt(np.log1p((se / series.value) ** 2))
    varies = known.sum() > 4 and np.ptp(se[known]) > 0 and np.ptp(series.value[known]) > 0
    if varies and np.corrcoef(se[known], series.value[known])[0, 1] > SCALING:
        notes.append(
            Doubt(
                f"the errors of {name} rise with its values, but were taken as errors of its log. "
                "If they are in its own unit, divide them by the index."
            )
        )
    return se
