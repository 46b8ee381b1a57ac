"""Which columns of a length table count the fish: one for all, or one for each sample."""

import re

import numpy as np

from fishstock.core.errors import InputError
from fishstock.readers import headings, units
from fishstock.readers.dates import is_month
from fishstock.readers.guessing.columns import MANY, Column
from fishstock.readers.guessing.groups import name_columns
from fishstock.readers.guessing.survey import Survey
from fishstock.readers.headings import BY_WORD, NEARLY
from fishstock.readers.numbers import RANGE, is_missing
from fishstock.readers.plan import LABEL_ROLES, TIME_ROLES
from fishstock.readers.vocabulary import WORDS
from fishstock.readers.wording import spans

FEWEST_CLASSES = 4  # to take lengths that each stand once for a tally
FEW_FISH = 10  # some class of a tally has no more than this
LIKE_MONEY = 20  # a column this many times another, in every row, is its price
_COUNTS = ("", "count", "number", "amount", "value", "catch", "cpue", "flag")
_SHARES = re.compile("%|perc|pct|prop|porc", re.IGNORECASE)


def _candidates(survey: Survey) -> list[Column]:
    """The free columns of numbers that nothing shows to be other than counts."""

    def may_count(column: Column) -> bool:
        if not column.is_numeric or units.names_mass(column.heading):
            return False
        is_named = column.means("fleet", "area") and column.meaning.rank >= NEARLY  # "Site 2"
        is_named = is_named or (column.means("id") and column.heading[-1].isdigit())
        is_named = is_named and not headings.says(column.heading, "numbers")  # "Trip no"
        is_steady = (np.diff(column.values) == 0).sum() > 0.8 * len(column.values)
        is_other = column.is_position or column.runs_in_years
        is_other = is_other or (is_steady and column.values.min() > 1 and not column.means("count"))
        is_other = is_other or (column.is_serial and not column.means("count"))
        return bool(column.means(*_COUNTS) or is_named or _is_sex(column)) and not is_other

    return [column for column in survey.free if may_count(column)]


def _is_sex(column: Column) -> bool:
    is_letter = column.heading in ("M", "F") and {"M", "F"} <= set(column.table.headings)
    return is_letter or headings.says(column.heading, "sex")


def _is_count_like(column: Column) -> bool:
    """Whether it rises from a few fish to a peak and falls again, as counts by length do."""
    counts = np.nan_to_num(column.aligned)
    if not column.is_whole or len(counts) < FEWEST_CLASSES or not np.ptp(counts):
        return False
    is_smooth = np.abs(np.diff(counts)).mean() < np.abs(counts[:, None] - counts).mean()
    return bool(is_smooth and counts.min() <= FEW_FISH and counts[-1] <= counts.max() / 2)


def _question(survey: Survey, found: list[Column], together: tuple[str, str]) -> InputError:
    choices = [(f"only {survey.names([c])} does", survey.option("count", c)) for c in found[:4]]
    return survey.question(
        f"each length stands only once in a sample, so {survey.names(found)} may count the fish. "
        "Say which:",
        [
            *choices,
            *[together] * (len(found) > 1),
            ("none does, as each row is one fish", survey.option("ignore", *found)),
        ],
    )


def find_samples(survey: Survey, layout: str) -> str:
    """Find the samples, if they are columns. Returns the layout."""
    asked, length = survey.table.options.layout, survey.having("length")[0]
    in_rows = survey.having("date", "month") or survey.meaning("date", "month")
    by_year = survey.having("year") or survey.meaning("year")
    if counts := survey.having("count"):
        is_dated = any(column in survey.date_columns for column in counts)
        is_wide = is_dated or (len(counts) > 1 and not in_rows and not by_year)
        return "samples-in-columns" if is_wide and not asked else layout
    if asked == "lengths":
        return layout
    dated = [column for column in survey.date_columns if column in survey.free]
    dated = dated or [c for c in survey.free if is_month(c.heading) and not in_rows]
    others = [column for column in _candidates(survey) if column not in dated]
    parts = [column for column in others if not headings.is_summary(column.heading)]
    if dated:
        _refuse_strays(survey, dated, parts)
    elif not asked:
        is_once = not survey.repeats([length, *name_columns(survey)])
        is_listed = length.is_listed or _are_named_alike(parts)
        has_one_count = sum(column.means("count", "number") for column in parts) == 1
        if in_rows or by_year or not (is_once and is_listed) or len(parts) < 2 or has_one_count:
            return layout
        _vouch_for(survey, parts)
    survey.give("count", dated or parts or others)
    survey.need("count", "the counts", [])
    return "samples-in-columns"


def _vouch_for(survey: Survey, parts: list[Column]) -> None:
    """Columns without dates are samples if their names or their counts show it."""
    if _are_named_alike(parts):
        return
    has_money = any(
        one.is_like(other, 0.1) and one.values.sum() > LIKE_MONEY * other.values.sum()
        for one in parts
        for other in parts
    )
    if has_money or not all(map(_is_count_like, parts)):
        raise _question(survey, parts, ("each is a sample", "--layout samples-in-columns"))
    survey.doubt(
        f"{survey.names(parts)} were taken as samples. Confirm that with --layout "
        "samples-in-columns."
    )


def _are_named_alike(columns: list[Column]) -> bool:
    """Such as seasons, sexes and gears, or "Site 1" and "Site 2"."""
    names = [column.heading for column in columns]
    stems = {re.sub(r"[\d\W_]+|(?<=[a-z ])[A-Z]$", "", name) for name in names}
    known = (
        c.means("count")
        or _is_sex(c)
        or any(headings.says(c.heading, k) for k in ("sample", "gear"))
        for c in columns
    )
    return all(names) and (len(stems) == 1 or all(known))


def _refuse_strays(survey: Survey, samples: list[Column], others: list[Column]) -> None:
    """Numbers among the samples that have no date may be fish, so they are never just dropped."""
    table = survey.table
    for column in others:
        ignore = survey.option("ignore", column)
        if column.is_sum_of(samples) or (column.at < samples[0].at and column.heading):
            continue
        if not column.heading:
            filled = [not is_missing(cell) for cell in table.text(column.at)]
            table.problems.append(
                f"{table.source}: column {column.at + 1} has numbers in rows "
                f"{spans(table.rows[filled])}, but no heading. If cells have slipped, move them "
                f"back. If it is a sample, head it with its date. Otherwise give {ignore}."
            )
        elif not column.means("count", "number"):
            table.problems.append(
                f"{table.source}: the heading {survey.names([column])} is not a date, as those of "
                f"the other samples are. Write it as 2015-10-31, or give {ignore}."
            )


def find_counts(survey: Survey) -> None:
    """Find what counts the fish of a row, unless the rows are single fish."""
    if survey.having("count"):
        return
    length, numbers = survey.having("length")[0], _candidates(survey)
    labels = [column for column in survey.free if column.is_grouping and column not in numbers]
    key = [length, *survey.having(*LABEL_ROLES, *TIME_ROLES), *labels]
    is_once = survey.repeats(key) <= 0.02 * len(survey.table)
    is_sorted = length.is_ascending and len(length.values) > MANY
    is_tally = (
        (length.is_listed or is_sorted) and is_once and (length.runs_in_order or len(labels) < 2)
    )
    found = _headed_counts(survey, numbers, is_tally)
    survey.give("count", found)
    numbers = [c for c in numbers if c not in found and not c.is_constant and c.values.min() >= 0]
    if found:
        numbers = [c for c in numbers if c.means("") and not c.is_sum_of(found)]
        is_part = any(map(_is_sex, found))  # another column may count the fish of unknown sex
        unused = [c for c in numbers if not _is_sex(c) and (not c.heading or is_part)]
    else:
        unused = [c for c in numbers if not c.heading or (c.is_whole and c.values.max() > 1)]
        unused = [column for column in unused if not column.means("id", "number", "fleet", "area")]
    is_weighed = any(weight.grows_with(length) for weight in survey.having("weight"))
    is_examined = any(headings.says(column.heading, "of_one_fish") for column in survey.free)
    is_single = is_weighed or (is_examined and len(survey.table) > MANY and not survey.date_columns)
    if not found and is_tally and len(length.distinct) >= FEWEST_CLASSES and not is_single:
        if survey.is_named("length"):
            numbers = [column for column in numbers if column.values.min() <= FEW_FISH]
            numbers = [column for column in numbers if column.is_whole or len(survey.free) == 1]
        numbers += [column for column in survey.meaning("other") if _SHARES.search(column.heading)]
        if len(numbers) == len(survey.free) == 1 and _is_count_like(numbers[0]):
            survey.give("count", numbers)
            survey.doubt(
                f"{survey.names(numbers)} was taken to count the fish. Confirm that with "
                f"{survey.option('count', *numbers)}."
            )
            return
        if length.share(RANGE.fullmatch) > 0.5:  # classes, so that some column must count
            numbers = numbers or [column for column in survey.free if column.is_numeric]
        if numbers:
            raise _question(survey, numbers, ("all do", survey.option("count", *numbers)))
    if unused := [c for c in unused if not is_single or not c.heading]:
        unused.sort(key=lambda c: (c.values.min() < 1, abs(c.at - length.at - 0.5)))
        survey.table.doubt(
            f"the numbers in {survey.names(unused, 3)} were not used. If they count fish, give "
            f"{survey.option('count', *found, unused[0])}; if not, "
            f"{survey.option('ignore', *unused[:3])}."
        )


def _headed_counts(survey: Survey, numbers: list[Column], is_tally: bool) -> list[Column]:
    """The one column whose heading says that it counts, or those of each sex."""
    by_sex = [column for column in numbers if _is_sex(column)]
    plain = [column for column in numbers if column not in by_sex]
    named = [c for c in plain if c.means("count") or headings.means(c.heading, "count")]
    named = [c for c in named if c.meaning.rank < BY_WORD or is_tally or _starts_at_one(c)]
    named = [c for c in named if c.values.any() or len(named) == len(survey.free) == 1]
    named.sort(key=lambda column: (not column.means("count"), column.meaning.rank))
    if len(named) > 1 and named[0].meaning.rank >= BY_WORD:
        raise _question(survey, named, ("all do", survey.option("count", *named)))
    length = survey.having("length")[0]
    named += [c for c in plain if c.means("number") and not _numbers_fish(c, length, is_tally)]
    for column in plain:
        is_whole_heading = column.meaning.rank < BY_WORD
        is_catch = column.means("catch") and (is_tally or headings.key(column.heading) == "catch")
        is_total = headings.is_total(column.heading) and (is_tally or column.is_sum_of(by_sex))
        is_amount = column.means("amount") or (column.means("value") and is_tally)
        named += [column] * bool(is_total or (is_whole_heading and (is_catch or is_amount)))
    is_sparse = sum(column.fullness for column in by_sex) < 0.5  # such as a shark's embryos
    return named[:1] or (by_sex if (is_tally or len(by_sex) > 1) and not is_sparse else [])


def _starts_at_one(column: Column) -> bool:
    """Unlike an "Egg count", a count beside lengths that are not classes is often one fish."""
    return bool(column.values.min() <= 1)


def _numbers_fish(column: Column, length: Column, is_tally: bool) -> bool:
    """Whether "No" is each fish's own number: no two are alike, or they mostly rise."""
    if len(column.cells) < FEWEST_CLASSES or not column.is_whole:
        return False
    first, *rest = headings.tokens(column.heading)
    if rest and first not in WORDS["numbers"] | WORDS["total"] and not is_tally:
        return True  # "Fish no", unlike "No of fish"
    is_unique = len(column.distinct) >= 0.95 * len(column.cells) and len(column.cells) > 9
    rises = column.is_ascending or (not is_tally and (np.diff(column.values) == 1).mean() > 0.5)
    return bool(is_unique or rises) and (column.at < length.at or not is_tally)
