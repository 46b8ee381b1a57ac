"""Guess the roles in a table of lengths."""

from dataclasses import replace

import numpy as np

from fishstock.readers.infer.column import LENGTHS, MANY, MOST, Column
from fishstock.readers.infer.counts import find_counts, find_samples
from fishstock.readers.infer.guess import RoleGuess
from fishstock.readers.infer.labels import ask_about_groups, kind_of_names, name_columns
from fishstock.readers.parse import class_in_heading, headings, units
from fishstock.readers.parse.dates import is_date, is_month, labelled_years
from fishstock.readers.parse.headings import BY_WORD, CARAPACE, WORDS
from fishstock.readers.plan import DATRAS_UNIT, IGNORE, TIME_ROLES, ReadingPlan
from fishstock.readers.wording import some

UNLIKE = 1.3  # the ratio of two groups' median lengths from which they may be different species
FEWEST_OF_A_SIZE = 3  # fish; with fewer, the column may only be worked out from the length
FEWEST_IN_GROUP, MANY_IN_GROUP = 5, 30
_STOCK_SYNTHESIS = ("nsamp", "nsamps", "effn", "partition")  # it names classes by lower limits
_VAGUE = ("class", "size", "clase", "classe", "kelas", "l", "bin")  # these may be other things


def plan_lengths(guess: RoleGuess, layout: str) -> ReadingPlan:
    if layout == "fish-in-columns":
        found = [c for c in guess.date_columns or guess.free if c.is_numeric and c in guess.free]
        if not guess.with_role("length"):
            guess.assign("length", [c for c in found if c.heading or not c.is_serial])
        guess.need("length", "the lengths", [])
    elif layout == "classes-in-columns":
        if not guess.with_role("count"):
            guess.assign("count", [c for c in guess.free if class_in_heading(c.heading)])
        guess.need("count", "the counts, under a heading that is a length", [])
        guess.refuse_odd_headings("count", "length class", "10 or 10-14")
    else:
        _find_length(guess)
        layout = find_samples(guess, layout)
    _find_labels(guess)
    if layout in ("lengths", "classes-in-columns"):
        _find_dates(guess, layout)
    elif any(is_month(column.heading) for column in guess.with_role("count", "length")):
        guess.assign_best("year")
    if layout == "lengths":
        _find_weight(guess)
        find_counts(guess)
        _doubt_repeated_fish(guess)
    _find_groups(guess, layout)
    has = guess.table.has
    is_synthesis = layout == "classes-in-columns" and has(*_STOCK_SYNTHESIS)
    plan = guess.plan(layout, has_lower_limits=is_synthesis or has(DATRAS_UNIT))
    if layout == "lengths" and all(map(has, ("year", "length", "catchno"))):
        return replace(plan, name="length table for LBB", format_unit="mm")
    return plan


def _find_length(guess: RoleGuess) -> None:
    found = [column for column in guess.headed_as(*LENGTHS) if column.cells]
    found = [column for column in found if column not in guess.date_columns]
    if found and not guess.with_role("length"):
        fullest = max(len(column.cells) for column in found)
        found = [column for column in found if 2 * len(column.cells) >= fullest]
        found.sort(key=_is_vague)
        if headings.names_one_of(guess.about, "shellfish"):  # a crab's "FL" is no fork length
            found.sort(key=lambda column: headings.key(column.heading) not in CARAPACE)
        rivals = [c for c in found[1:] if c.meaning == found[0].meaning]
        if found[0].meaning.rank >= BY_WORD and not all(c.is_like(found[0], 0.01) for c in rivals):
            found = _whole_length(guess, [found[0], *rivals])
        elif found[0].meaning.rank >= BY_WORD:
            found = [max([found[0], *rivals], key=lambda column: column.fullness)]
        guess.assign("length", found[:1])
    others = [c for c in guess.free if c.cells and c.holds_lengths and c not in guess.date_columns]
    asked = guess.table.options.layout
    if not guess.with_role("length") and (guess.date_columns or asked):
        unknown = [column for column in others if column.meaning.rank >= BY_WORD]
        is_first = unknown and unknown[0].at == 0 and asked != "lengths"
        guess.assign("length", unknown[:1] if is_first or len(unknown) == 1 else [])
    guess.need("length", "the lengths", sorted(others, key=lambda column: not column.is_even))
    if guess.with_role("length")[0].means("lower"):
        guess.assign_best("upper")


def _whole_length(guess: RoleGuess, rivals: list[Column]) -> list[Column]:
    """Of several measures of the same fish, choose the total or else the fork length."""
    whole = [column for column in rivals if headings.says(column.heading, "whole_length")]
    whole = [c for c in whole if {"total", "tl"} & set(headings.tokens(c.heading))] or whole
    if len(whole) != 1:
        guess.need("length", "the lengths", rivals)
    return whole


def _is_vague(column: Column) -> bool:
    key = headings.key(column.heading)
    is_plain = key in ("l", "size") and units.length_unit(column.heading)
    return (key in _VAGUE and not is_plain) or (key == "meanlength" and not column.is_even)


def _find_labels(guess: RoleGuess) -> None:
    names = name_columns(guess)
    if names and names[0].is_numeric:  # a name is better than its code
        repeats = guess.repeats(names[:1])
        names.sort(key=lambda column: column.is_numeric or guess.repeats([column]) != repeats)
    if not guess.with_role("stock"):
        guess.assign("stock", guess.with_role("species")[:1] or names[:1])
    stocks = guess.with_role("stock")
    species = [column for column in names if column not in stocks and column.means("species")]
    is_split = stocks and species and guess.repeats([*stocks, species[0]]) < guess.repeats(stocks)
    if is_split and stocks[0].means("stock") and not guess.is_named("stock"):
        guess.assign("stock", [species.pop(0)])
    guess.assign("species", species)
    options = guess.table.options
    for role in ("area", "country"):
        if getattr(options, role) or role in options.by:
            guess.assign_best(role)
    for column in guess.free:
        is_unit = all(units.is_unit(cell) and units.length_unit(cell) for cell in column.distinct)
        is_unit = is_unit or guess.table.keys[column.at] == DATRAS_UNIT
        if column.cells and is_unit and not guess.with_role("unit"):
            guess.assign("unit", [column])


def _find_weight(guess: RoleGuess) -> None:
    """Find the weight of a fish, which is not that of its haul or its sample."""
    found = [
        column
        for column in guess.headed_as("weight", "amount")
        if column.cells
        and (column.means("weight") or units.names_mass(column.heading))
        and {"sample", "catch", "haul"}.isdisjoint(headings.tokens(column.heading))
    ]
    length = guess.with_role("length")[0]
    found = [
        c
        for c in found
        if c.meaning.rank < BY_WORD or len(c.values) <= MANY or c.grows_with(length)
    ]
    guess.assign("weight", [] if guess.with_role("weight") else found[:1])


def _find_dates(guess: RoleGuess, layout: str) -> None:
    """Find a date, or else the year with any month and day."""
    if not guess.is_named(*TIME_ROLES):
        found = [c for c in guess.headed_as("date") if c.cells and not c.runs_in_years]
        fullest = max((c.fullness for c in (*found, *guess.headed_as("year")[:1])), default=0)
        guess.assign("date", [c for c in found if c.fullness >= max(MOST * fullest, 0.5)][:1])
    unknown = [column for column in guess.free if column.means("", "id")]
    dates = [c for c in unknown if c.holds_written_dates and not guess.with_role("month")]
    dates = [c for c in dates if not c.means("id") or c.share(is_date) == 1]
    if not guess.with_role(*TIME_ROLES) and not guess.headed_as("month") and len(dates) == 1:
        guess.assign_by_values("date", [c for c in dates if _refines(guess, c)])
    if not guess.with_role("date"):
        guess.assign_best("year")
    if not guess.with_role("date", "year"):
        years = [c for c in unknown if c.is_whole and c.holds_years and not c.is_serial]
        if layout == "classes-in-columns" and not years:
            years = [c for c in guess.free if c.runs_in_years or labelled_years(c.distinct)]
        guess.assign_by_values("date" if dates else "year", dates or years)
    if not guess.with_role("date"):
        guess.assign_best("month")
    if guess.with_role("year") and guess.with_role("month"):
        guess.assign_best("day")


def _refines(guess: RoleGuess, dates: Column) -> bool:
    """Return whether each of these dates stands beside its own year."""
    return any(
        all(year[-2:] in date for year, date in zip(years.sample, dates.sample, strict=True))
        for years in guess.headed_as("year")[:1]
    )


def _doubt_repeated_fish(guess: RoleGuess) -> None:
    """Doubt a table in which a fish has several rows, as for its prey or its growth rings."""
    length, rows = guess.with_role("length")[0], len(guess.table)
    if guess.with_role("count") or rows < MANY:
        return
    sizes = rows - guess.repeats([length])
    for column in guess.free:
        is_code = column.fullness == 1 and (column.is_whole or not column.is_numeric)
        if is_code and column.means("", "id"):
            repeats = guess.repeats([column])
            is_fine = FEWEST_OF_A_SIZE * sizes < rows - repeats < MOST * rows
            if is_fine and guess.repeats([column, length]) == repeats:
                guess.table.doubt(
                    f"rows with the same {guess.names([column])} have the same length, so its "
                    f"{rows:,} rows may be only {rows - repeats:,} fish. Keep one row for each "
                    "fish.",
                    guess.fix("they are different fish", IGNORE, column),
                )
                return


def _find_groups(guess: RoleGuess, layout: str) -> None:
    """Find the groups whose fish are pooled. Under an unknown heading they may be species."""
    guess.assign("fleet", [c for c in guess.headed_as("fleet", "area", "country") if c.is_grouping])
    if guess.with_role("stock") or layout == "fish-in-columns":
        return
    time = guess.with_role(*TIME_ROLES)
    for column in guess.free:
        is_label = column.means("") and not column.is_numeric and not column.holds_dates
        if not (is_label and column.is_grouping):
            continue
        if guess.repeats([*time, column]) == guess.repeats(time):
            continue  # it names the samples
        initials = {name[0].upper() for name in column.distinct}
        is_sex = {"M", "F"} <= initials and all(len(name) == 1 for name in column.distinct)
        is_part = is_sex or headings.says(column.heading, "asides") or _are_parts(column.distinct)
        if not is_part:
            is_one_species = headings.says(column.heading, "origin")
            about = " ".join([guess.about, *(c.heading for c in guess.with_role("length"))])
            if not (is_one_species or headings.names_fish(about)) and (
                layout == "classes-in-columns"
                or _splits_a_tally(guess, column)
                or _differ(guess, column)
            ):
                raise ask_about_groups(guess, column, "fish")
            guess.table.doubt(
                f"the fish of {guess.names([column])} ({some(column.distinct, 3)}) were pooled.",
                guess.fix("these are stocks", "stock", column),
                guess.fix("they are parts of one stock", "fleet", column),
            )
        guess.assign("fleet", [column])


def _are_parts(names: list[str]) -> bool:
    is_yes_or_no = all(units.words(name) in WORDS["answers"] for name in names)
    return is_yes_or_no or kind_of_names(names[:200]) == "fleets"


def _splits_a_tally(guess: RoleGuess, column: Column) -> bool:
    key = guess.with_role("length", "fleet", *TIME_ROLES)
    return bool(guess.with_role("count")) and guess.repeats([*key, column]) < guess.repeats(key)


def _differ(guess: RoleGuess, column: Column) -> bool:
    """Tell if the fish of two groups are of different sizes, beyond what chance would give."""
    lengths, names = guess.with_role("length")[0].aligned, np.array(column.sample)
    groups = [lengths[(names == name) & ~np.isnan(lengths)] for name in column.distinct]
    groups = sorted((group for group in groups if len(group) >= FEWEST_IN_GROUP), key=np.median)
    if len(groups) < 2 or np.median(groups[-1]) <= UNLIKE * np.median(groups[0]):
        return False
    small, large = groups[0], groups[-1]
    return min(len(small), len(large)) >= MANY_IN_GROUP or small.max() < large.min()
