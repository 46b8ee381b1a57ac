"""Propose the plan of a length table."""

import numpy as np

from fishstock.readers import headings, units
from fishstock.readers.dates import is_date, is_month, labelled_years
from fishstock.readers.guessing.columns import CARAPACE, LENGTHS, MANY, MOST, Column
from fishstock.readers.guessing.counts import find_counts, find_samples
from fishstock.readers.guessing.groups import name_columns, what_are, which_groups
from fishstock.readers.guessing.survey import Survey
from fishstock.readers.headings import BY_WORD
from fishstock.readers.numbers import class_in_heading
from fishstock.readers.plan import TIME_ROLES, Plan
from fishstock.readers.vocabulary import WORDS
from fishstock.readers.wording import some

UNLIKE = 1.3  # the ratio of two groups' median lengths from which they may be different species
FEWEST_OF_A_SIZE = 3  # fish; with fewer, the column may only be worked out from the length
FEWEST_IN_GROUP, MANY_IN_GROUP = 5, 30
_STOCK_SYNTHESIS = ("nsamp", "nsamps", "effn", "partition")  # it names classes by lower limits
_VAGUE = ("class", "size", "clase", "classe", "kelas", "l", "bin")  # these may be other things


def propose(survey: Survey, layout: str) -> Plan:
    if layout == "fish-in-columns":
        found = [c for c in survey.date_columns or survey.free if c.is_numeric and c in survey.free]
        if not survey.having("length"):
            survey.give("length", [c for c in found if c.heading or not c.is_serial])
        survey.need("length", "the lengths", [])
    elif layout == "classes-in-columns":
        if not survey.having("count"):
            survey.give("count", [c for c in survey.free if class_in_heading(c.heading)])
        survey.need("count", "the counts, under a heading that is a length", [])
        survey.refuse_strays("count", "length class", "10 or 10-14")
    else:
        _find_length(survey)
        layout = find_samples(survey, layout)
    _find_labels(survey)
    if layout in ("lengths", "classes-in-columns"):
        _find_dates(survey, layout)
    elif any(is_month(column.heading) for column in survey.having("count", "length")):
        survey.give_best("year")
    if layout == "lengths":
        _find_weight(survey)
        find_counts(survey)
        _doubt_repeated_fish(survey)
    _find_groups(survey, layout)
    plan = survey.plan(layout)
    plan.has_lower_limits = layout == "classes-in-columns" and survey.table.has(*_STOCK_SYNTHESIS)
    if layout == "lengths" and all(map(survey.table.has, ("year", "length", "catchno"))):
        plan.name, plan.units[plan.all("length")[0]] = "length table for LBB", "mm"
    return plan


def _find_length(survey: Survey) -> None:
    found = [column for column in survey.meaning(*LENGTHS) if column.cells]
    found = [column for column in found if column not in survey.date_columns]
    if found and not survey.having("length"):
        fullest = max(len(column.cells) for column in found)
        found = [column for column in found if 2 * len(column.cells) >= fullest]
        found.sort(key=_is_vague)
        if headings.names_one_of(survey.about, "shellfish"):  # a crab's "FL" is no fork length
            found.sort(key=lambda column: headings.key(column.heading) not in CARAPACE)
        rivals = [c for c in found[1:] if c.meaning == found[0].meaning]
        if found[0].meaning.rank >= BY_WORD and not all(c.is_like(found[0], 0.01) for c in rivals):
            found = _whole_length(survey, [found[0], *rivals])
        elif found[0].meaning.rank >= BY_WORD:
            found = [max([found[0], *rivals], key=lambda column: column.fullness)]
        survey.give("length", found[:1])
    others = [
        c for c in survey.free if c.cells and c.holds_lengths and c not in survey.date_columns
    ]
    asked = survey.table.options.layout
    if not survey.having("length") and (survey.date_columns or asked):
        unknown = [column for column in others if column.meaning.rank >= BY_WORD]
        is_first = unknown and unknown[0].at == 0 and asked != "lengths"
        survey.give("length", unknown[:1] if is_first or len(unknown) == 1 else [])
    survey.need("length", "the lengths", sorted(others, key=lambda column: not column.is_even))
    if survey.having("length")[0].means("lower"):
        survey.give_best("upper")


def _whole_length(survey: Survey, rivals: list[Column]) -> list[Column]:
    """Of several measures of the same fish, the total or fork length."""
    whole = [column for column in rivals if headings.says(column.heading, "whole_length")]
    whole = [c for c in whole if {"total", "tl"} & set(headings.tokens(c.heading))] or whole
    if len(whole) != 1:
        survey.need("length", "the lengths", rivals)
    return whole


def _is_vague(column: Column) -> bool:
    key = headings.key(column.heading)
    is_plain = key in ("l", "size") and units.length_unit(column.heading)
    return (key in _VAGUE and not is_plain) or (key == "meanlength" and not column.is_even)


def _find_labels(survey: Survey) -> None:
    names = name_columns(survey)
    if names and names[0].is_numeric:  # a name is better than its code
        repeats = survey.repeats(names[:1])
        names.sort(key=lambda column: column.is_numeric or survey.repeats([column]) != repeats)
    if not survey.having("stock"):
        survey.give("stock", survey.having("species")[:1] or names[:1])
    stocks = survey.having("stock")
    species = [column for column in names if column not in stocks and column.means("species")]
    is_split = stocks and species and survey.repeats([*stocks, species[0]]) < survey.repeats(stocks)
    if is_split and stocks[0].means("stock") and not survey.is_named("stock"):
        survey.give("stock", [species.pop(0)])
    survey.give("species", species)
    options = survey.table.options
    for role in ("area", "country"):
        if getattr(options, role) or role in options.by:
            survey.give_best(role)
    for column in survey.free:
        is_unit = all(units.is_unit(cell) and units.length_unit(cell) for cell in column.distinct)
        if column.cells and is_unit and not survey.having("unit"):
            survey.give("unit", [column])


def _find_weight(survey: Survey) -> None:
    """The weight of a fish, not that of the haul or the sample that it is from."""
    found = [
        column
        for column in survey.meaning("weight", "amount")
        if column.cells
        and (column.means("weight") or units.names_mass(column.heading))
        and {"sample", "catch", "haul"}.isdisjoint(headings.tokens(column.heading))
    ]
    length = survey.having("length")[0]
    found = [
        c
        for c in found
        if c.meaning.rank < BY_WORD or len(c.values) <= MANY or c.grows_with(length)
    ]
    survey.give("weight", [] if survey.having("weight") else found[:1])


def _find_dates(survey: Survey, layout: str) -> None:
    """A date; else the year, with the month and the day where there are those."""
    if not survey.is_named(*TIME_ROLES):
        found = [c for c in survey.meaning("date") if c.cells and not c.runs_in_years]
        fullest = max((c.fullness for c in (*found, *survey.meaning("year")[:1])), default=0)
        survey.give("date", [c for c in found if c.fullness >= max(MOST * fullest, 0.5)][:1])
    unknown = [column for column in survey.free if column.means("", "id")]
    dates = [c for c in unknown if c.holds_written_dates and not survey.having("month")]
    dates = [c for c in dates if not c.means("id") or c.share(is_date) == 1]
    if not survey.having(*TIME_ROLES) and not survey.meaning("month") and len(dates) == 1:
        survey.give_by_values("date", [c for c in dates if _refines(survey, c)])
    if not survey.having("date"):
        survey.give_best("year")
    if not survey.having("date", "year"):
        years = [c for c in unknown if c.is_whole and c.holds_years and not c.is_serial]
        if layout == "classes-in-columns" and not years:
            years = [c for c in survey.free if c.runs_in_years or labelled_years(c.distinct)]
        survey.give_by_values("date" if dates else "year", dates or years)
    if not survey.having("date"):
        survey.give_best("month")
    if survey.having("year") and survey.having("month"):
        survey.give_best("day")


def _refines(survey: Survey, dates: Column) -> bool:
    """Whether each of these dates stands beside its own year."""
    return any(
        all(year[-2:] in date for year, date in zip(years.sample, dates.sample, strict=True))
        for years in survey.meaning("year")[:1]
    )


def _doubt_repeated_fish(survey: Survey) -> None:
    """A fish may have several rows, as for its prey or its growth rings."""
    length, rows = survey.having("length")[0], len(survey.table)
    if survey.having("count") or rows < MANY:
        return
    sizes = rows - survey.repeats([length])
    for column in survey.free:
        is_code = column.fullness == 1 and (column.is_whole or not column.is_numeric)
        if is_code and column.means("", "id"):
            repeats = survey.repeats([column])
            is_fine = FEWEST_OF_A_SIZE * sizes < rows - repeats < MOST * rows
            if is_fine and survey.repeats([column, length]) == repeats:
                survey.table.doubt(
                    f"rows with the same {survey.names([column])} have the same length, so its "
                    f"{rows:,} rows may be only {rows - repeats:,} fish. Keep one row for each "
                    f"fish, or confirm with {survey.option('ignore', column)}."
                )
                return


def _find_groups(survey: Survey, layout: str) -> None:
    """Groups whose fish are pooled. Under an unknown heading they may be species."""
    survey.give("fleet", [c for c in survey.meaning("fleet", "area", "country") if c.is_grouping])
    if survey.having("stock") or layout == "fish-in-columns":
        return
    time = survey.having(*TIME_ROLES)
    for column in survey.free:
        is_label = column.means("") and not column.is_numeric and not column.holds_dates
        if not (is_label and column.is_grouping):
            continue
        if survey.repeats([*time, column]) == survey.repeats(time):
            continue  # it names the samples
        initials = {name[0].upper() for name in column.distinct}
        is_sex = {"M", "F"} <= initials and all(len(name) == 1 for name in column.distinct)
        is_part = is_sex or headings.says(column.heading, "asides") or _are_parts(column.distinct)
        if not is_part:
            is_one_species = headings.says(column.heading, "origin")
            about = " ".join([survey.about, *(c.heading for c in survey.having("length"))])
            if not (is_one_species or headings.names_fish(about)) and (
                layout == "classes-in-columns"
                or _splits_a_tally(survey, column)
                or _differ(survey, column)
            ):
                raise which_groups(survey, column, "fish")
            survey.doubt(
                f"the fish of {survey.names([column])} ({some(column.distinct, 3)}) were pooled. "
                f"If these are stocks, give {survey.option('stock', column)}; if not, "
                f"{survey.option('fleet', column)}."
            )
        survey.give("fleet", [column])


def _are_parts(names: list[str]) -> bool:
    is_yes_or_no = all(units.words(name) in WORDS["answers"] for name in names)
    return is_yes_or_no or what_are(names[:200]) == "fleets"


def _splits_a_tally(survey: Survey, column: Column) -> bool:
    key = survey.having("length", "fleet", *TIME_ROLES)
    return bool(survey.having("count")) and survey.repeats([*key, column]) < survey.repeats(key)


def _differ(survey: Survey, column: Column) -> bool:
    """Whether the fish of two groups are of different sizes, beyond what chance would give."""
    lengths, names = survey.having("length")[0].aligned, np.array(column.sample)
    groups = [lengths[(names == name) & ~np.isnan(lengths)] for name in column.distinct]
    groups = sorted((group for group in groups if len(group) >= FEWEST_IN_GROUP), key=np.median)
    if len(groups) < 2 or np.median(groups[-1]) <= UNLIKE * np.median(groups[0]):
        return False
    small, large = groups[0], groups[-1]
    return min(len(small), len(large)) >= MANY_IN_GROUP or small.max() < large.min()
