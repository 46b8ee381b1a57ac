"""Whether a table holds catches or lengths, and which way round they lie."""

import re

import numpy as np

from fishstock.core.errors import InputError
from fishstock.readers import headings, units
from fishstock.readers.dates import is_date, is_month, labelled_years
from fishstock.readers.finding import is_data
from fishstock.readers.guessing.columns import LENGTHS, Column
from fishstock.readers.guessing.survey import Survey
from fishstock.readers.headings import BY_WORD, NEARLY
from fishstock.readers.numbers import RANGE, class_in_heading, is_number, to_year
from fishstock.readers.plan import CATCH_ROLES, LAYOUTS
from fishstock.readers.priors import HEADINGS as PRIOR_HEADINGS

UNCLEAR = "unclear"  # the headings are those of a table, but of which kind the user must say
FEWEST_LOOSE_FISH = 20
OLDEST_USUAL = 20  # a table seldom has more ages than this, or fewer length classes
LONGEST = 3000  # in any unit


def _length(survey: Survey) -> Column | None:
    found = [column for column in survey.meaning(*LENGTHS) if column not in survey.date_columns]
    found.sort(key=lambda column: not column.cells)
    return next(iter(survey.having("length") or found), None)


def _year(survey: Survey) -> Column | None:
    return next(iter(survey.having("year") or survey.meaning("year")), None)


def _date(survey: Survey) -> Column | None:
    return next(iter(survey.having("date") or survey.meaning("date")), None)


def by_headings(survey: Survey) -> str | None:
    """The layout that the user's choices and the headings show.

    "catch" and "lengths" stand for any layout with years or lengths down the rows, as the roles
    of the other columns settle which.
    """
    if survey.table.options.layout in LAYOUTS:
        return survey.table.options.layout
    year, length = _year(survey), _length(survey)
    across = survey.year_columns and not year
    if survey.is_named("length"):
        return "fish-in-columns" if len(survey.having("length")) > 1 else "lengths"
    if survey.is_named(*CATCH_ROLES):
        return "years-in-columns" if across else "catch"
    is_across = survey.class_columns and not (length and length.meaning.rank < NEARLY)
    if is_across and any(
        _names_samples(c) for c in survey.columns if c not in survey.class_columns
    ):
        return UNCLEAR if _may_be_ages(survey) else "classes-in-columns"
    if survey.is_named("count", "upper"):
        return "lengths"
    if length and length.cells and not (across and _has_names(survey) and not length.is_even):
        return _with_length(survey, length, year)
    if found := _under_dates(survey, year):
        return found
    if across:
        return "years-in-columns"
    if year and year.meaning.rank >= NEARLY and survey.table.has(*PRIOR_HEADINGS):
        return None  # a table of priors, with the first year of each stock's data
    if survey.meaning("catch", "amount", "weight") and (year or _date(survey)):
        return "catch"
    others = [c for c in survey.columns if c is not year and c.heading]
    if year and not survey.table.has(*PRIOR_HEADINGS) and any(c.is_numeric for c in others):
        return "catch"
    if (
        not len(survey.table)
        and not is_data(survey.table.headings)
        and (length or (year and others))
    ):
        return "lengths" if length else "catch"
    return None


def _names_samples(column: Column) -> bool:
    is_dated = column.holds_written_dates or column.holds_years or labelled_years(column.distinct)
    return bool(column.meaning.name or (is_dated and not to_year(column.heading)))


def _has_names(survey: Survey) -> bool:
    return bool(survey.meaning("stock", "species", "name", "country"))


def _may_be_ages(survey: Survey) -> bool:
    labels = [class_in_heading(column.heading) for column in survey.class_columns]
    stated = any(units.length_unit(column.heading) for column in survey.columns)
    if stated or survey.is_about("of_ages"):
        return not stated
    is_young = labels[:2] in (["0", "1"], ["1", "2"], ["2", "3"], ["3", "4"])
    return is_young and not (survey.is_about("of_lengths") and len(labels) > OLDEST_USUAL)


def _with_length(survey: Survey, length: Column, year: Column | None) -> str:
    """A catch table may have a mean length, or a stock called FL."""
    time = year or _date(survey)
    if time is None:
        return "lengths"
    names = survey.meaning("stock", "species", "name", "country", "area")
    is_yearly = year is not None and not survey.repeats([year, *names]) and len(survey.table) > 1
    catches = survey.meaning("catch")
    if is_yearly and (catches or not survey.meaning("count", "number", "date", "month", "weight")):
        return "catch"
    if not catches or survey.meaning("count"):
        return "lengths"
    if (
        not is_yearly
        and len(catches[0].values) > 4
        and (np.diff(catches[0].values) == 0).mean() > 0.5
    ):
        return "lengths"  # the trip's catch, written beside each of its fish
    if survey.table.keys[catches[0].at] in ("catch", "ct", "tc", "c"):
        return UNCLEAR if units.names_mass(catches[0].heading) else "lengths"
    return "catch" if len(survey.table.keys[length.at]) < 3 and year else UNCLEAR


def _under_dates(survey: Survey, year: Column | None) -> str | None:
    """A table without a heading for the length, whose columns are headed by dates or years."""
    dated = survey.date_columns
    others = [c for c in survey.columns if c not in dated and c.cells]
    others = [c for c in others if not headings.is_summary(c.heading)]
    if year or not dated or any(c.runs_in_years or c.holds_written_dates for c in dated):
        return None
    if not others or (len(others) == 1 and not others[0].heading and others[0].numbers_rows):
        if len(survey.table) > 1 and all(_are_fish(column) for column in dated if column.cells):
            return "fish-in-columns" if not others else UNCLEAR
        return UNCLEAR if len(survey.table) > 1 and survey.year_columns else None
    first = others[0]
    if len(others) > 1 or first.at > dated[0].at or not first.holds_lengths:
        return None
    if is_number(first.heading) and is_number(dated[0].heading) and not to_year(dated[0].heading):
        return None  # a row of data, whose figure could be a spreadsheet's date
    if first.meaning.name and (
        first.meaning.rank < BY_WORD
        or not first.is_listed
        or headings.key(first.heading).startswith("age")
    ):
        return UNCLEAR if first.means("other") else None
    by_year = all(len(re.findall(r"\d", c.heading)) == 4 and not _has_month(c) for c in dated)
    if first.share(RANGE.fullmatch) > 0.5 or not by_year:
        return "lengths"
    is_classes = first.is_ascending and first.is_even and len(first.values) > OLDEST_USUAL
    if not is_classes or survey.is_about("of_ages"):
        return UNCLEAR
    if not survey.is_about("of_lengths"):
        if first.values[0] <= 1:  # the numbers of the rows, or ages
            return UNCLEAR
        survey.doubt(
            f"{survey.names([first])} was taken as length classes. Confirm that with "
            f"{survey.option('length', first)}."
        )
    return "lengths"


def _has_month(column: Column) -> bool:
    return is_date(column.heading) and not to_year(column.heading)


def _are_fish(column: Column) -> bool:
    """Whether the values could be the lengths of single fish: positive, and of one size."""
    values = column.values
    if not column.is_numeric or values.min() <= 0 or values.max() > LONGEST or column.is_serial:
        return False
    low, high = np.quantile(values, (0.1, 0.9))
    return bool(high < 6 * low)


def by_values(survey: Survey) -> str | None:
    """The layout of a table whose headings say nothing, or that has none."""
    filled = [column for column in survey.free if column.cells]
    if any(column.runs_in_years for column in filled):
        return "catch"
    if survey.meaning("catch", "amount") and any(c.holds_written_dates for c in filled):
        return "catch"
    ranges = [c for c in filled if c.share(RANGE.fullmatch) > 0.8 and not c.holds_dates]
    if len(ranges) == 1 < len(filled) and not ranges[0].meaning.name:
        survey.give("length", ranges)
        survey.doubt(
            f"{survey.names(ranges)} was taken as length classes. Confirm that with "
            f"{survey.option('length', *ranges)}."
        )
        return "lengths"
    by_month = all(is_month(column.heading) for column in filled)
    if (by_month or survey.is_about("of_lengths")) and _hold_one_kind_of_fish(filled):
        survey.doubt(
            f"the numbers under {survey.names(filled)} were read as the lengths of single fish. "
            "Confirm that with --layout fish-in-columns."
        )
        return "fish-in-columns"
    if not filled or not all(column.is_numeric and not column.meaning.name for column in filled):
        return None
    if any(column.heading for column in filled):
        return None
    first, *rest = filled
    if rest and first.is_ascending and first.is_even and len(first.values) > 4:
        if not first.numbers_rows:
            survey.give("length", [first])
            survey.give("count", rest)
            survey.doubt(
                "it has no headings, and was read as length classes and their counts. Confirm "
                "that with --layout samples-in-columns."
            )
            return "samples-in-columns"
    elif _hold_one_kind_of_fish(filled):
        survey.doubt(
            "it has no headings, and its numbers were read as the lengths of single fish. "
            "Confirm that with --layout fish-in-columns."
        )
        return "fish-in-columns"
    return None


def _hold_one_kind_of_fish(columns: list[Column]) -> bool:
    if (
        not columns
        or len(columns[0].values) < FEWEST_LOOSE_FISH
        or not all(map(_are_fish, columns))
    ):
        return False
    middles = [np.median(column.values) for column in columns]
    has_ties = len(columns[0].distinct) < len(columns[0].cells)
    return bool(has_ties and max(middles) < 1.5 * min(middles))


def unclear(survey: Survey) -> InputError:
    """The question for a table whose layout is `UNCLEAR`."""
    length, catches = _length(survey), survey.meaning("catch")
    if survey.class_columns:
        return survey.question(
            f"the headings {survey.names(survey.class_columns)} may be lengths, ages or fleets. "
            "Numbers at age cannot be used. Say which they are:",
            [
                ("length classes", "--layout classes-in-columns"),
                ("parts of one stock's catch, by weight", "--layout fleets-in-columns"),
                ("stocks", "--layout stocks-in-columns"),
            ],
        )
    if length and catches:
        return survey.question(
            "it has both catches and lengths. Say which to read:",
            [
                ("the lengths", survey.option("length", length)),
                ("the catches", survey.option("catch", catches[0])),
            ],
        )
    first = next((c for c in survey.columns if c not in survey.date_columns and c.cells), None)
    choices = [("catches by year", "--layout years-in-columns")]
    if first:
        counts = f"counts of fish, with the lengths in {survey.names([first])}"
        choices.append((counts, survey.option("length", first)))
    choices.append(("the lengths of single fish", "--layout fish-in-columns"))
    return survey.question(
        f"cannot tell what the numbers under {survey.names(survey.date_columns)} are. Say which:",
        choices,
    )
