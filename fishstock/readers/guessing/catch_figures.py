"""Which columns of a table with the years down its rows hold the catch."""

import re

import numpy as np

from fishstock.core.errors import InputError
from fishstock.readers import headings, units
from fishstock.readers.guessing.columns import LENGTHS, WEIGHED, Column
from fishstock.readers.guessing.groups import what_are
from fishstock.readers.guessing.survey import Survey
from fishstock.readers.guessing.wide import is_named_for_indices, stocks_or_fleets
from fishstock.readers.headings import BY_WORD, NEARLY
from fishstock.readers.numbers import is_number, word_and_year
from fishstock.readers.plan import INDEX_ROLES, TIME_ROLES

SAME_FIGURES = 0.02  # how far rounding may move one unit's figures from another's
FEW_ROWS = 0.2  # of a table, in which its figures may disagree


def figure_columns(survey: Survey, may_be_steady: bool = False) -> list[Column]:
    """The free columns of numbers that nothing shows to be other than catches."""
    time = survey.having(*TIME_ROLES)
    is_yearly = not survey.repeats(time)

    def may_be_catch(column: Column) -> bool:
        if column.means("money", "remark", *INDEX_ROLES) or not column.share(is_number):
            return False
        is_label = column.means("stock", "species", "area", "country", "fleet", "flag")
        is_code = column.is_constant or (column.is_whole and column.is_grouping and not is_yearly)
        if is_label and (is_code or not column.is_numeric):
            return False
        if column.means("value") and not units.names_mass(column.heading):
            return False
        if column.means(*WEIGHED, "discards") or _is_named(column):
            return True
        is_name = is_label  # "Area 4" over figures can only be a stock or a fleet; so can "FL"
        is_name = is_name or (column.means(*LENGTHS) and len(column.heading) < 3)
        is_first = column.at < time[0].at
        numbers_rows = column.numbers_rows or (column.is_serial and is_first)
        return (
            (is_name or column.means(""))
            and column.is_numeric
            and not (numbers_rows or (column.is_position and not may_be_steady))
        )

    return [column for column in survey.free if may_be_catch(column)]


def find_catch(survey: Survey, layout: str) -> str:
    """Give the role of catch to one column or to several. Returns the layout that this makes."""
    if named := survey.having("catch"):
        return "fleets-in-columns" if layout == "catch" and len(named) > 1 else layout
    figures = figure_columns(survey)
    headed = [column for column in figures if column.heading] or figures
    parts = [c for c in headed if not headings.is_summary(c.heading, wide=True)] or headed
    parts = [column for column in parts if not _is_subtotal(column, parts)]
    if any(units.names_mass(column.heading) for column in parts):
        parts = [column for column in parts if not _is_counted(column)]
    if layout != "catch" and parts:
        survey.give("catch", parts)
        return layout
    if parts and all(column.means("discards") for column in headed):
        raise _no_catch(survey, parts)
    if (best := _plain_catch(survey, parts)) is not None:
        survey.give("catch", [best])
        return "catch"
    total = next((c for c in headed if c not in parts and c.is_sum_of(parts)), None)
    weighed = [column for column in parts if column.means(*WEIGHED)]
    if any(column.means("catch") for column in weighed):  # the others may be a biomass or a hold
        weighed = [column for column in weighed if column.means("catch") or _is_named(column)]
    if total is None and weighed and not any(_is_named(c) for c in parts if c not in weighed):
        parts = weighed
    elif total is None and not what_are([column.heading for column in parts or headed] or [""]):
        parts = headed  # "Total" beside something else, of which it is not the sum
    if not parts:
        raise _no_catch(survey, [])
    layout = "catch" if len(parts) == 1 else stocks_or_fleets(survey, parts, total)
    is_summed = layout == "fleets-in-columns" or what_are([parts[0].heading]) == "fleets"
    totals = [c for c in headed if c not in parts and headings.is_total(c.heading)]
    if is_summed and layout != "stocks-in-columns" and totals and total is None:
        return _with_unlike_total(survey, parts, max(totals, key=lambda c: c.tonnes.sum()))
    if len(parts) == 1:
        return _with_one_figure(survey, parts[0])
    survey.give("catch", parts)
    return layout


def _with_unlike_total(survey: Survey, parts: list[Column], total: Column) -> str:
    """A total that is not the sum of the fleets: some are not listed, or some are listed twice."""
    summed = sum(column.tonnes for column in parts)
    if (summed > (1 + SAME_FIGURES) * total.tonnes).mean() > FEW_ROWS:
        raise survey.question(
            f"{survey.names(parts)} add up to more than {survey.names([total])}. Say which is the "
            "catch:",
            [
                ("the total", survey.option("catch", total)),
                ("the sum of all these", "--layout fleets-in-columns"),
                ("the sum of some", "--column catch=HEADING, once for each"),
            ],
        )
    survey.give("catch", [total])
    survey.doubt(
        f"{survey.names([total])} was taken as the catch, though it is more than the sum of "
        f"{survey.names(parts)}. Confirm that with {survey.option('catch', total)}."
    )
    return "catch"


def _is_subtotal(column: Column, parts: list[Column]) -> bool:
    """Such as "Com total", which is the sum of some of the columns that stand before it."""
    is_whole_catch = column.means(*WEIGHED) and not headings.qualifier(column.heading)
    if not headings.says(column.heading, "total") or is_whole_catch:
        return False
    before = parts[: parts.index(column)]
    return any(column.is_sum_of(before[start:]) for start in range(len(before) - 1))


def _is_counted(column: Column) -> bool:
    """Such as "Sport (1000s fish)" and "N boats". In "Trawl N", the N may be the north."""
    heading = column.heading
    is_clear = headings.says(heading, "counted") or re.search(
        r"(?i)[(\[]|^n(?:o|um)?[ _.]", heading
    )
    return (
        bool(is_clear)
        and headings.is_counted(heading.replace("ñ", ""))
        and not units.names_mass(heading)
    )


def _is_named(column: Column) -> bool:
    """Whether its heading is that of a stock or a fleet."""
    return (
        bool(column.heading)
        and not (column.means("other", "id", "stock") or _is_counted(column))
        and what_are([column.heading]) in ("stocks", "fleets")
    )


def _plain_catch(survey: Survey, parts: list[Column]) -> Column | None:
    """A column whose heading says "catch" or "tonnes", and no more."""
    found = survey.meaning(*WEIGHED)
    if survey.table.has("a", "b"):
        found = [column for column in found if column.heading.lower() != "c"]
    if not found:
        return _value_as_catch(survey, parts)
    plain = [column for column in found if not headings.qualifier(column.heading)]
    if len(found) == 1 and found[0].meaning.rank < NEARLY:
        plain = found
    if not plain and _are_one_catch(found):
        plain = found
    if not plain:
        return None
    best = min(plain, key=lambda c: 0 if c.means("catch") else 2 - units.names_mass(c.heading))
    others = [column for column in parts if column not in plain]
    has_stocks = sum(headings.names_fish(column.heading) for column in others) > 1
    is_total = headings.is_total(best.heading) and (has_stocks or best.is_sum_of(others))
    is_total = is_total and not survey.having("stock", "species", *INDEX_ROLES)
    if is_total and what_are([column.heading for column in others]) != "fleets":
        return None
    twins = [c for c in plain if units.names_mass(c.heading) and c.is_like(best, SAME_FIGURES)]
    return _in_one_unit(survey, twins) if best in twins else best


def _are_one_catch(columns: list[Column]) -> bool:
    """Whether they are the same figures, each in a unit of its own."""
    stated = {units.mass_unit(c.heading) for c in columns if units.names_mass(c.heading)}
    return len(stated) == len(columns) > 1 and all(
        column.is_like(columns[0], SAME_FIGURES) for column in columns
    )


def _in_one_unit(survey: Survey, twins: list[Column]) -> Column:
    """Of one catch in several units: that in tonnes, unless rounding has lost some of it."""
    tonnes = [(units.mass_unit(c.heading) or 1) * c.values.sum() for c in twins]
    if max(tonnes) > (1 + 2 * SAME_FIGURES) * min(tonnes):
        best = min(twins, key=lambda column: units.mass_unit(column.heading) or 1)
        survey.doubt(
            f"{survey.names(twins)} give different tonnes; {survey.names([best])} "
            f"was used. Confirm that with {survey.option('catch', best)}."
        )
        return best
    return min(twins, key=lambda c: (-(c.aligned > 0).sum(), units.mass_unit(c.heading) != 1))


def _value_as_catch(survey: Survey, parts: list[Column]) -> Column | None:
    """A column headed "Value" is the catch if it has a unit of mass, or stands alone."""
    column = next(iter(survey.meaning("value")), None)
    if column is None or survey.having("unit", "series") or units.names_mass(column.heading):
        return column
    if parts or column.meaning.rank >= BY_WORD:
        return None
    if not units.stated_mass_unit(survey.table.title):
        survey.doubt(
            f"{survey.names([column])} was taken as the catch, not as money. Confirm that with "
            f"{survey.option('catch', column)}."
        )
    return column


def _with_one_figure(survey: Survey, column: Column) -> str:
    heading, is_total = column.heading, headings.is_total(column.heading)
    if not column.means(*WEIGHED) and is_named_for_indices(survey):
        raise _no_catch(survey, [column])
    if not (column.means(*WEIGHED) or is_total or _is_named(column)):
        labels = [
            other
            for other in survey.columns
            if other.at in survey.roles or not other.is_numeric or other.means("month", "season")
        ]
        if (rivals := survey.meaning("value")) or survey.repeats(labels):
            raise _no_catch(survey, [column, *rivals])
        survey.doubt(
            f"{survey.names([column])} was taken as the catch, as no other column can be. Confirm "
            f"that with {survey.option('catch', column)}."
        )
    survey.give("catch", [column])
    is_name = (headings.qualifier(heading) and not heading.isdecimal()) or is_total
    is_alone = not survey.having("stock", "species", *INDEX_ROLES)
    return "stocks-in-columns" if is_name and is_alone else "catch"


def _no_catch(survey: Survey, candidates: list[Column]) -> InputError:
    choices = [(survey.names([c]), survey.option("catch", c)) for c in candidates]
    if candidates and survey.repeats(survey.having(*TIME_ROLES)):
        choices.append(("or, if it holds lengths", survey.option("length", candidates[0])))
    choices = choices or [("its heading or number", "--column catch=HEADING")]
    if survey.having(*INDEX_ROLES) or is_named_for_indices(survey):
        choices.append(("or, if the catches are in another file", "give this one with --index"))
    return survey.question(
        f"cannot tell which column is the catch. {survey.listing()}\nSay which:", choices
    )


def _is_rounded(column: Column, catch: Column) -> bool:
    """Whether it is the same catch in another unit, as whole tonnes beside pounds are."""
    own, its = (units.mass_unit(each.heading) or 1 for each in (column, catch))
    sums = own * column.values.sum(), its * catch.values.sum()
    return own != its and bool(np.isclose(*sums, rtol=SAME_FIGURES))


def doubt_unused(survey: Survey) -> None:
    """Numbers are left out without a doubt only if the file shows what they are."""
    used = survey.having("catch")
    if survey.having(*TIME_ROLES):
        found = figure_columns(survey)
    else:
        found = [c for c in survey.free if c.is_numeric and c.at > used[0].at and c.means("")]
        found = [column for column in found if not word_and_year(column.heading)]
    is_whole_catch = any(headings.key(column.heading).endswith("catch") for column in used)

    def is_explained(column: Column) -> bool:
        return (
            column.is_constant
            or (column.is_serial and not _is_named(column))
            or headings.is_summary(column.heading)
            or column.is_sum_of(used)
            or _is_subtotal(column, [*(c for c in used if c.at < column.at), column])
            or _is_counted(column)
            or (column.means("catch") and column.meaning.rank < BY_WORD)
            or (is_whole_catch and what_are([column.heading]) == "fleets")
            or (column.means(*WEIGHED) and any(column.is_like(c, SAME_FIGURES) for c in used))
            or (units.names_mass(column.heading) and _is_rounded(column, used[0]))
            or (survey.is_named("catch") and bool(column.heading))
        )

    if unused := [column for column in found if not is_explained(column)]:
        survey.table.doubt(
            f"the numbers in {survey.names(unused, 3)} were not used. If they are catches or an "
            f"index, name them with --column; if not, give {survey.option('ignore', *unused[:3])}."
        )
