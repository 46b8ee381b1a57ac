"""Guess which columns of a length table count the fish."""

import re

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.issue import Fix
from fishstock.readers.infer.column import MANY, Column
from fishstock.readers.infer.guess import RoleGuess
from fishstock.readers.infer.labels import name_columns
from fishstock.readers.infer.layout import likely_layout
from fishstock.readers.parse import RANGE, headings, is_missing, units
from fishstock.readers.parse.dates import is_month
from fishstock.readers.parse.headings import BY_WORD, NEARLY, WORDS
from fishstock.readers.plan import IGNORE, LABEL_ROLES, TIME_ROLES
from fishstock.readers.wording import fix, spans

FEWEST_IN_TALLY = 4  # to take lengths that each stand once for a tally
FEW_FISH = 10  # some class of a tally has no more than this
PRICE_FACTOR = 20  # a column this many times another, in every row, is its price
_COUNTS = ("", "count", "number", "amount", "value", "catch", "cpue", "flag")
_SHARES = re.compile("%|perc|pct|prop|porc", re.IGNORECASE)


def _candidates(guess: RoleGuess) -> list[Column]:
    """Return the free columns of numbers that nothing shows to be other than counts."""

    numbered = [c for c in guess.free if c.means("length") and c.heading[-1].isdigit()]
    if not all(column.is_whole and column.values.min() <= FEW_FISH for column in numbered):
        numbered = []  # "LF1" and "LF2" are samples only if their values could be counts

    def may_count(column: Column) -> bool:
        if not column.is_numeric or units.names_mass(column.heading):
            return False
        is_named = column.means("fleet", "area") and column.meaning.rank >= NEARLY  # "Site 2"
        is_named = is_named or (column.means("id") and column.heading[-1].isdigit())
        is_named = is_named and not headings.says(column.heading, "numbers")  # "Trip no"
        is_named = is_named or column in numbered
        is_steady = (np.diff(column.values) == 0).sum() > 0.8 * len(column.values)
        is_other = column.is_position or column.runs_in_years
        is_other = is_other or (is_steady and column.values.min() > 1 and not column.means("count"))
        is_other = is_other or (column.is_serial and not column.means("count"))
        return bool(column.means(*_COUNTS) or is_named or _is_sex(column)) and not is_other

    return [column for column in guess.free if may_count(column)]


def _is_sex(column: Column) -> bool:
    is_letter = column.heading in ("M", "F") and {"M", "F"} <= set(column.table.headings)
    return is_letter or headings.says(column.heading, "sex")


def _is_count_like(column: Column) -> bool:
    """Return whether it rises from a few fish to a peak and falls again, as counts by length do."""
    counts = np.nan_to_num(column.aligned)
    if not column.is_whole or len(counts) < FEWEST_IN_TALLY or not np.ptp(counts):
        return False
    is_smooth = np.abs(np.diff(counts)).mean() < np.abs(counts[:, None] - counts).mean()
    return bool(is_smooth and counts.min() <= FEW_FISH and counts[-1] <= counts.max() / 2)


def _question(guess: RoleGuess, found: list[Column], together: Fix | None = None) -> InputError:
    fixes = [guess.fix(f"only {guess.names([c])} does", "count", c) for c in found[:4]]
    if len(found) > 1:
        fixes.append(together or guess.fix("all do", "count", *found))
    return guess.table.question(
        f"each length stands only once in a sample, so {guess.names(found)} may count the fish. "
        "Say which:",
        *fixes,
        guess.fix("none does, as each row is one fish", IGNORE, *found),
    )


def find_samples(guess: RoleGuess, layout: str) -> str:
    """Find the samples, if they are columns, and return the layout."""
    asked, length = guess.table.options.layout, guess.with_role("length")[0]
    in_rows = guess.with_role("date", "month") or guess.headed_as("date", "month")
    by_year = guess.with_role("year") or guess.headed_as("year")
    if counts := guess.with_role("count"):
        is_dated = any(column in guess.date_columns for column in counts)
        is_wide = is_dated or (len(counts) > 1 and not in_rows and not by_year)
        return "samples-in-columns" if is_wide and not asked else layout
    if asked == "lengths":
        return layout
    dated = [column for column in guess.date_columns if column in guess.free]
    dated = dated or [c for c in guess.free if is_month(c.heading) and not in_rows]
    others = [column for column in _candidates(guess) if column not in dated]
    parts = [column for column in others if not headings.is_summary(column.heading)]
    if dated:
        _refuse_undated(guess, dated, parts)
    elif not asked:
        is_once = not guess.repeats([length, *name_columns(guess)])
        is_listed = length.is_listed or _are_named_alike(parts)
        has_one_count = sum(column.means("count", "number") for column in parts) == 1
        if in_rows or by_year or not (is_once and is_listed) or len(parts) < 2 or has_one_count:
            return layout
        _confirm_samples(guess, parts)
    guess.assign("count", dated or parts or others)
    guess.need("count", "the counts", [])
    return "samples-in-columns"


def _confirm_samples(guess: RoleGuess, parts: list[Column]) -> None:
    """Ask about columns without dates, unless their names or their counts show samples."""
    if _are_named_alike(parts):
        return
    has_money = any(
        one.is_like(other, 0.1) and one.values.sum() > PRICE_FACTOR * other.values.sum()
        for one in parts
        for other in parts
    )
    if has_money or not all(map(_is_count_like, parts)):
        raise _question(guess, parts, fix("each is a sample", layout="samples-in-columns"))
    likely_layout(guess, "samples-in-columns", f"{guess.names(parts)} were taken as samples.")


def _are_named_alike(columns: list[Column]) -> bool:
    """Tell if the headings are of one kind, as seasons are, or "Site 1" and "Site 2"."""
    names = [column.heading for column in columns]
    stems = {re.sub(r"[\d\W_]+|(?<=[a-z ])[A-Z]$", "", name) for name in names}
    known = (
        c.means("count")
        or _is_sex(c)
        or any(headings.says(c.heading, k) for k in ("sample", "gear"))
        for c in columns
    )
    return all(names) and (len(stems) == 1 or all(known))


def _refuse_undated(guess: RoleGuess, samples: list[Column], others: list[Column]) -> None:
    """Refuse numbers without a date among the samples, since they may be fish."""
    table = guess.table
    for column in others:
        ignore = guess.fix("it is not needed", IGNORE, column)
        if column.is_sum_of(samples) or (column.at < samples[0].at and column.heading):
            continue
        if not column.heading:
            filled = [not is_missing(cell) for cell in table.text(column.at)]
            table.problem(
                f"column {column.at + 1} has numbers in rows {spans(table.rows[filled])}, but no "
                "heading. If cells have slipped, move them back. If it is a sample, head it with "
                "its date.",
                ignore,
            )
        elif not column.means("count", "number"):
            table.problem(
                f"the heading {guess.names([column])} is not a date, as those of the other samples "
                "are. Write it as 2015-10-31.",
                ignore,
            )


def find_counts(guess: RoleGuess) -> None:
    """Find what counts the fish of a row, unless the rows are single fish."""
    if guess.with_role("count"):
        return
    length, numbers = guess.with_role("length")[0], _candidates(guess)
    labels = [column for column in guess.free if column.is_grouping and column not in numbers]
    key = [length, *guess.with_role(*LABEL_ROLES, *TIME_ROLES), *labels]
    is_once = guess.repeats(key) <= 0.02 * len(guess.table)
    is_sorted = length.is_ascending and len(length.values) > MANY
    is_tally = (
        (length.is_listed or is_sorted) and is_once and (length.runs_in_order or len(labels) < 2)
    )
    found = _headed_counts(guess, numbers, is_tally)
    guess.assign("count", found)
    numbers = [c for c in numbers if c not in found and not c.is_constant and c.values.min() >= 0]
    if found:
        numbers = [c for c in numbers if c.means("") and not c.is_sum_of(found)]
        is_part = any(map(_is_sex, found))  # another column may count the fish of unknown sex
        unused = [c for c in numbers if not _is_sex(c) and (not c.heading or is_part)]
    else:
        unused = [c for c in numbers if not c.heading or (c.is_whole and c.values.max() > 1)]
        unused = [column for column in unused if not column.means("id", "number", "fleet", "area")]
    unused = [c for c in unused if c.at or c.heading or not c.is_ascending]  # the names of rows
    is_weighed = any(weight.grows_with(length) for weight in guess.with_role("weight"))
    is_examined = any(headings.says(column.heading, "of_one_fish") for column in guess.free)
    is_single = is_weighed or (is_examined and len(guess.table) > MANY and not guess.date_columns)
    if not found and is_tally and len(length.distinct) >= FEWEST_IN_TALLY and not is_single:
        if guess.is_named("length"):
            numbers = [column for column in numbers if column.values.min() <= FEW_FISH]
            numbers = [column for column in numbers if column.is_whole or len(guess.free) == 1]
        numbers += [column for column in guess.headed_as("other") if _SHARES.search(column.heading)]
        if len(numbers) == len(guess.free) == 1 and _is_count_like(numbers[0]):
            guess.assign_with_doubt("count", numbers[0], "to count the fish")
            return
        if length.share(RANGE.fullmatch) > 0.5:  # classes, so that some column must count
            numbers = numbers or [column for column in guess.free if column.is_numeric]
        if numbers:
            raise _question(guess, numbers)
    if unused := [c for c in unused if not is_single or not c.heading]:
        unused.sort(key=lambda c: (c.values.min() < 1, abs(c.at - length.at - 0.5)))
        counts = guess.fix(f"{guess.names(unused[:1])} counts fish", "count", *found, unused[0])
        ignore = guess.fix("they are not needed", IGNORE, *unused[:3])
        is_likely = np.median(unused[0].values) <= 3  # beside single lengths, most counts are small
        fixes = (counts, ignore) if is_likely else (ignore, counts)
        guess.table.doubt(f"the numbers in {guess.names(unused, 3)} were not used.", *fixes)


def _headed_counts(guess: RoleGuess, numbers: list[Column], is_tally: bool) -> list[Column]:
    """Return the one column whose heading says that it counts, or those of each sex."""
    by_sex = [column for column in numbers if _is_sex(column)]
    plain = [column for column in numbers if column not in by_sex]
    named = [c for c in plain if c.means("count") or headings.means(c.heading, "count")]
    named = [c for c in named if c.meaning.rank < BY_WORD or is_tally or _starts_at_one(c)]
    named = [c for c in named if c.values.any() or len(named) == len(guess.free) == 1]
    named.sort(key=lambda column: (not column.means("count"), column.meaning.rank))
    if len(named) > 1 and named[0].meaning.rank >= BY_WORD:
        raise _question(guess, named)
    length = guess.with_role("length")[0]
    named += [c for c in plain if c.means("number") and not _numbers_fish(c, length, is_tally)]
    for column in plain:
        is_whole_heading = column.meaning.rank < BY_WORD
        is_catch = column.means("catch") and (is_tally or headings.key(column.heading) == "catch")
        is_total = headings.is_total(column.heading) and (is_tally or column.is_sum_of(by_sex))
        is_amount = column.means("amount") or (column.means("value") and is_tally)
        if is_total or (is_whole_heading and (is_catch or is_amount)):
            named.append(column)
    is_sparse = sum(column.fullness for column in by_sex) < 0.5  # such as a shark's embryos
    return named[:1] or (by_sex if (is_tally or len(by_sex) > 1) and not is_sparse else [])


def _starts_at_one(column: Column) -> bool:
    """Tell if some row counts one fish or none, which an "Egg count" does not."""
    return bool(column.values.min() <= 1)


def _numbers_fish(column: Column, length: Column, is_tally: bool) -> bool:
    """Return whether "No" is each fish's own number: no two are alike, or they mostly rise."""
    if len(column.cells) < FEWEST_IN_TALLY or not column.is_whole:
        return False
    first, *rest = headings.tokens(column.heading)
    if rest and first not in WORDS["numbers"] | WORDS["total"] and not is_tally:
        return True  # "Fish no", unlike "No of fish"
    is_unique = len(column.distinct) >= 0.95 * len(column.cells) and len(column.cells) > 9
    rises = column.is_ascending or (not is_tally and (np.diff(column.values) == 1).mean() > 0.5)
    return bool(is_unique or rises) and (column.at < length.at or not is_tally)
