"""Guess whether a table holds catches or lengths, and which way round they lie."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from fishstock.core.errors import InputError
from fishstock.readers.infer.column import LENGTHS, Column
from fishstock.readers.infer.guess import RoleGuess
from fishstock.readers.locate import is_data
from fishstock.readers.parse import RANGE, class_in_heading, headings, is_number, to_year, units
from fishstock.readers.parse.dates import is_date, is_month, labelled_years
from fishstock.readers.parse.headings import BY_WORD, NEARLY
from fishstock.readers.plan import CATCH_ROLES, LAYOUTS, PRIOR_HEADINGS
from fishstock.readers.wording import CONFIRM, fix

UNCLEAR = "unclear"  # the headings are those of a table, but of which kind the user must say
FEWEST_LOOSE_FISH = 20
OLDEST_USUAL = 20  # a table seldom has more ages than this, or fewer length classes
LONGEST_IN_ANY_UNIT = 3000  # in any unit


def _length(guess: RoleGuess) -> Column | None:
    found = [column for column in guess.headed_as(*LENGTHS) if column not in guess.date_columns]
    found.sort(key=lambda column: not column.cells)
    return next(iter(guess.with_role("length") or found), None)


def by_headings(guess: RoleGuess) -> str | None:
    """Return the layout that the user's choices and the headings show.

    "catch" and "lengths" stand for any layout with years or lengths down the rows, as the roles
    of the other columns settle which.
    """
    return _first_answer(HEADING_RULES, guess)


def _names_samples(column: Column) -> bool:
    is_dated = column.holds_written_dates or column.holds_years or labelled_years(column.distinct)
    return bool(column.meaning.name or (is_dated and not to_year(column.heading)))


def _has_names(guess: RoleGuess) -> bool:
    return bool(guess.headed_as("stock", "species", "name", "country"))


def _may_be_ages(guess: RoleGuess) -> bool:
    labels = [class_in_heading(column.heading) for column in guess.class_columns]
    stated = any(units.length_unit(column.heading) for column in guess.columns)
    if stated or guess.is_about("of_ages"):
        return not stated
    is_young = labels[:2] in (["0", "1"], ["1", "2"], ["2", "3"], ["3", "4"])
    return is_young and not (guess.is_about("of_lengths") and len(labels) > OLDEST_USUAL)


def _with_length(guess: RoleGuess, length: Column, year: Column | None) -> str:
    """Choose for a table with a length. A catch table may have a mean length, or a stock FL."""
    time = year or guess.first("date")
    if time is None:
        return "lengths"
    names = guess.headed_as("stock", "species", "name", "country", "area")
    is_yearly = year is not None and not guess.repeats([year, *names]) and len(guess.table) > 1
    catches = guess.headed_as("catch")
    if is_yearly and (catches or not guess.headed_as("count", "number", "date", "month", "weight")):
        return "catch"
    if not catches or guess.headed_as("count"):
        return "lengths"
    if headings.says(length.heading, "summary") and 2 * guess.repeats([time]) < len(guess.table):
        return "catch"  # the mean length of each trip's catch, where a sample has many classes
    if (
        not is_yearly
        and len(catches[0].values) > 4
        and (np.diff(catches[0].values) == 0).mean() > 0.5
    ):
        return "lengths"  # the trip's catch, written beside each of its fish
    if guess.table.keys[catches[0].at] in ("catch", "ct", "tc", "c"):
        return UNCLEAR if units.names_mass(catches[0].heading) else "lengths"
    return "catch" if len(guess.table.keys[length.at]) < 3 and year else UNCLEAR


def _under_dates(guess: RoleGuess) -> str | None:
    """Choose for a table that has dates or years as headings, and no heading for a length."""
    dated = guess.date_columns
    others = [c for c in guess.columns if c not in dated and c.cells]
    others = [c for c in others if not headings.is_summary(c.heading)]
    if (
        guess.first("year")
        or not dated
        or any(c.runs_in_years or c.holds_written_dates for c in dated)
    ):
        return None
    if not others or (len(others) == 1 and not others[0].heading and others[0].numbers_rows):
        if len(guess.table) > 1 and all(_are_fish(column) for column in dated if column.cells):
            return "fish-in-columns" if not others else UNCLEAR
        return UNCLEAR if len(guess.table) > 1 and guess.year_columns else None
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
    if not is_classes or guess.is_about("of_ages"):
        return UNCLEAR
    if not guess.is_about("of_lengths"):
        if first.values[0] <= 1:  # the numbers of the rows, or ages
            return UNCLEAR
        guess.assign_with_doubt("length", first, "as length classes")
    return "lengths"


def _has_month(column: Column) -> bool:
    return is_date(column.heading) and not to_year(column.heading)


def _are_fish(column: Column) -> bool:
    """Return whether the values could be the lengths of single fish: positive, and of one size."""
    values = column.values
    if (
        not column.is_numeric
        or values.min() <= 0
        or values.max() > LONGEST_IN_ANY_UNIT
        or column.is_serial
    ):
        return False
    low, high = np.quantile(values, (0.1, 0.9))
    return bool(high < 6 * low)


def by_values(guess: RoleGuess) -> str | None:
    """Return the layout of a table whose headings say nothing, or that has none."""
    return _first_answer(VALUE_RULES, guess)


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


def ask_for_layout(guess: RoleGuess) -> InputError:
    """Return the question for a table whose layout is `UNCLEAR`."""
    length, catches = _length(guess), guess.headed_as("catch")
    if guess.class_columns:
        return guess.table.question(
            f"the headings {guess.names(guess.class_columns)} may be lengths, ages or fleets. "
            "Numbers at age cannot be used. Say which they are:",
            fix("they are length classes", layout="classes-in-columns"),
            fix("they are parts of one stock's catch, by weight", layout="fleets-in-columns"),
            fix("they are stocks", layout="stocks-in-columns"),
        )
    if length and catches:
        return guess.table.question(
            "it has both catches and lengths. Say which to read:",
            guess.fix("the lengths", "length", length),
            guess.fix("the catches", "catch", catches[0]),
        )
    others = [c for c in guess.columns if c not in guess.date_columns and c.cells]
    return guess.table.question(
        f"cannot tell what the numbers under {guess.names(guess.date_columns)} are. Say which:",
        fix("catches by year", layout="years-in-columns"),
        *(
            guess.fix(f"counts of fish, with the lengths in {guess.names([c])}", "length", c)
            for c in others[:1]
        ),
        fix("the lengths of single fish", layout="fish-in-columns"),
    )


def _first_answer(
    rules: Iterable[Callable[[RoleGuess], str | None]], guess: RoleGuess
) -> str | None:
    return next(filter(None, (rule(guess) for rule in rules)), None)


def _chosen_by_user(guess: RoleGuess) -> str | None:
    if guess.table.options.layout in LAYOUTS:
        return guess.table.options.layout
    if guess.is_named("length"):
        return "fish-in-columns" if len(guess.with_role("length")) > 1 else "lengths"
    return (_years_across(guess) or "catch") if guess.is_named(*CATCH_ROLES) else None


def _classes_across(guess: RoleGuess) -> str | None:
    length, classes = _length(guess), guess.class_columns
    if not classes or (length and length.meaning.rank < NEARLY):
        return None
    if any(_names_samples(column) for column in guess.columns if column not in classes):
        return UNCLEAR if _may_be_ages(guess) else "classes-in-columns"
    return None


def _length_column(guess: RoleGuess) -> str | None:
    if guess.is_named("count", "upper"):
        return "lengths"
    length = _length(guess)
    if not length or not length.cells:
        return None
    is_of_species = _years_across(guess) and _has_names(guess) and not length.is_even
    return None if is_of_species else _with_length(guess, length, guess.first("year"))


def _years_across(guess: RoleGuess) -> str | None:
    return "years-in-columns" if guess.year_columns and not guess.first("year") else None


def _years_down(guess: RoleGuess) -> str | None:
    table, year, length = guess.table, guess.first("year"), _length(guess)
    has_priors = table.has(*PRIOR_HEADINGS)
    if year and year.meaning.rank >= NEARLY and has_priors:
        return None  # a table of priors, with the first year of each stock's data
    if guess.headed_as("catch", "amount", "weight") and (year or guess.first("date")):
        return "catch"
    others = [c for c in guess.columns if c is not year and c.heading]
    if year and not has_priors and any(column.is_numeric for column in others):
        return "catch"
    if not len(table) and not is_data(table.headings) and (length or (year and others)):
        return "lengths" if length else "catch"
    return None


def _filled(guess: RoleGuess) -> list[Column]:
    return [column for column in guess.free if column.cells]


def _values_of_years(guess: RoleGuess) -> str | None:
    has_dates = any(column.holds_written_dates for column in _filled(guess))
    has_years = any(column.runs_in_years for column in _filled(guess))
    return "catch" if has_years or (has_dates and guess.headed_as("catch", "amount")) else None


def _values_of_ranges(guess: RoleGuess) -> str | None:
    ranges = [c for c in _filled(guess) if c.share(RANGE.fullmatch) > 0.8 and not c.holds_dates]
    if len(ranges) == 1 < len(_filled(guess)) and not ranges[0].meaning.name:
        guess.assign_with_doubt("length", ranges[0], "as length classes")
        return "lengths"
    return None


def _values_of_fish(guess: RoleGuess) -> str | None:
    filled = _filled(guess)
    by_month = all(is_month(column.heading) for column in filled)
    if (by_month or guess.is_about("of_lengths")) and _hold_one_kind_of_fish(filled):
        text = f"the numbers under {guess.names(filled)} were read as the lengths of single fish."
        return likely_layout(guess, "fish-in-columns", text)
    return None


def _values_without_headings(guess: RoleGuess) -> str | None:
    filled = _filled(guess)
    if not filled or any(column.heading or not column.is_numeric for column in filled):
        return None
    first, *rest = filled
    if rest and first.is_ascending and first.is_even and len(first.values) > 4:
        if not first.numbers_rows:
            guess.assign("length", [first])
            guess.assign("count", rest)
            text = "it has no headings, and was read as length classes and their counts."
            return likely_layout(guess, "samples-in-columns", text)
    elif _hold_one_kind_of_fish(filled):
        text = "it has no headings, and its numbers were read as the lengths of single fish."
        return likely_layout(guess, "fish-in-columns", text)
    return None


def likely_layout(guess: RoleGuess, layout: str, doubt: str) -> str:
    guess.table.doubt(doubt, fix(CONFIRM, layout=layout))
    return layout


# Each rule returns a layout, or None to leave the table to the next rule.
HEADING_RULES = (
    _chosen_by_user,
    _classes_across,
    _length_column,
    _under_dates,
    _years_across,
    _years_down,
)
VALUE_RULES = (_values_of_years, _values_of_ranges, _values_of_fish, _values_without_headings)
