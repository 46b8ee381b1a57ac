"""Whether several columns of catches are stocks, or the fleets of one."""

import re

import numpy as np

from fishstock.readers import headings, units
from fishstock.readers.guessing.columns import WEIGHED, Column
from fishstock.readers.guessing.groups import what_are
from fishstock.readers.guessing.survey import Survey

LIKE_MONEY = 0.1  # how far a price may move, with the money still following the catch
LIKE_INDEX = 20  # an index is often under this, and its values within this factor of each other
_INDEX_WORDS = re.compile(r"cpue|index|indices|survey|effort|_se\b", re.IGNORECASE)


def is_named_for_indices(survey: Survey) -> bool:
    name = survey.table.source
    return bool(_INDEX_WORDS.search(name)) and not re.search("catch.*and|and.*catch", name.lower())


def stocks_or_fleets(survey: Survey, parts: list[Column], total: Column | None) -> str:
    if survey.table.options.by == ("total",):
        return "fleets-in-columns"
    verdict = what_are([units.split_unit(column.heading)[0] for column in parts])
    if survey.table.is_wanted(column.heading for column in parts):
        return "stocks-in-columns"
    if verdict is None and survey.is_about("of_stocks"):
        verdict = "likely stocks"
    if verdict is None and _are_parts(survey, parts, total):
        verdict = "fleets"
    is_weighed = total is not None or any(column.means(*WEIGHED) for column in parts)
    if not is_weighed and is_named_for_indices(survey):
        verdict = None
    if verdict == "fleets" and (is_weighed or not all(map(_is_like_an_index, parts))):
        return "fleets-in-columns"
    fish = [column for column in parts if headings.names_fish(column.heading)]
    unknown = [column for column in parts if column not in fish]
    if fish and total is None and any(_is_foreign(column, fish, parts) for column in unknown):
        verdict = None
    if verdict in ("stocks", "likely stocks") and not survey.having("stock", "species"):
        unknown = [column for column in unknown if not headings.says(column.heading, "others")]
        if verdict == "likely stocks" or (fish and unknown and total is None):
            survey.doubt(
                f"each column was taken as a stock, also {survey.names((unknown or parts)[:2])}. "
                "Confirm that with --layout stocks-in-columns."
            )
        return "stocks-in-columns"
    raise survey.question(
        f"cannot tell what the columns {survey.names(parts)} hold. Say which:",
        [
            ("each is the catch of a stock", "--layout stocks-in-columns"),
            ("they are fleets of one stock, to add up", "--layout fleets-in-columns"),
            *(
                (f"only {survey.names([column])} is the catch", survey.option("catch", column))
                for column in ([total] if total else parts[:4])
            ),
            *[("another is the catch", "--column catch=HEADING")] * (len(parts) > 4 and not total),
            ("they are indices", "give the catch table as the input, and this file with --index"),
        ],
    )


def _are_parts(survey: Survey, columns: list[Column], total: Column | None) -> bool:
    """Whether their total or the file's name shows gears and places to be those of one stock."""
    names = [column.heading for column in columns]
    gears = sum(headings.says(name, "gear") for name in names)
    if total is not None and 2 * gears > len(names):
        return True  # the others, such as "Hake", are then fisheries too
    if any(map(headings.names_fish, names)) or survey.is_about("of_lengths"):
        return False
    by = re.search(r"\b(?:by|per|por|par) (\w+)", units.spelt(survey.about))
    if by and headings.means_part(by[1]):
        return True
    known = [headings.names_part(name) or headings.says(name, "others") for name in names]
    if total is not None:
        return 2 * sum(known) > len(names)
    return all(known) and headings.names_fish(survey.about)


def _is_like_an_index(column: Column) -> bool:
    values = column.values
    return not column.is_whole and values.max() < LIKE_INDEX * min(1, values.min())


def _is_foreign(column: Column, fish: list[Column], parts: list[Column]) -> bool:
    """Whether a column beside those of stocks looks like money, a position or a serial number."""
    is_binomial = len(fish) > 2 and re.match("[A-Z][a-z]{3,} [a-z]{4,}", column.heading)
    if column.means(*WEIGHED) or is_binomial:
        return False
    is_large = np.median(column.values) > 5 * max(np.max(each.values, initial=0) for each in fish)
    is_fine = column.decimals > 1 + max(each.decimals for each in fish) and not column.is_whole
    follows = len(column.values) > 4 and any(
        column.is_like(c, LIKE_MONEY) for c in parts if c is not column
    )
    return bool(follows or is_large or is_fine or column.is_serial)
