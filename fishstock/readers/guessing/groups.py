"""Whether named groups are stocks, to keep apart, or parts of one stock, to add up."""

import re
from collections.abc import Sequence
from typing import Literal

from fishstock.core.errors import InputError
from fishstock.readers import headings
from fishstock.readers.dates import is_month, month_number
from fishstock.readers.guessing.columns import Column
from fishstock.readers.guessing.survey import Survey
from fishstock.readers.headings import BY_WORD
from fishstock.readers.numbers import is_missing
from fishstock.readers.vocabulary import HAS, WORDS
from fishstock.readers.wording import quoted, some

Verdict = Literal["stocks", "likely stocks", "fleets"]
NEARLY_ALL = 0.75
SPARSE = 0.2  # of the rows; a column with fewer names holds remarks, unless cells are merged
_EPITHET = re.compile(r"[a-z]+\.?")
_KINDS = WORDS["gear"] - {"landings"}
_PARTS = WORDS["gear"] | WORDS["country"] | WORDS["sex"]


def what_are(names: Sequence[str]) -> Verdict | None:
    """What the names themselves show, if anything."""
    spelt = [set(headings.tokens(name)) for name in names]
    shared = set.intersection(*spelt) if len(names) > 1 else set()
    own = [tokens - shared for tokens in spelt]
    has_own_fish = [any(map(headings.is_fish_word, tokens)) for tokens in own]
    is_one_species = any(map(headings.is_fish_word, shared))
    fish = has_own_fish if is_one_species else list(map(headings.names_fish, names))
    others = [not tokens.isdisjoint(WORDS["others"]) for tokens in own]
    parts = [
        not tokens.isdisjoint(_PARTS) or is_month(name) or bool(re.fullmatch(r"[Qq][1-4]", name))
        for name, tokens in zip(names, own if shared.isdisjoint(_KINDS) else spelt, strict=True)
    ]
    if sum(map(is_month, names)) >= NEARLY_ALL * len(names) and all(map(month_number, names)):
        return "fleets"  # one or two may be misspelt
    if any(not tokens.isdisjoint(HAS["cpue"]) for tokens in own):
        return None  # a survey is no part of a fishery
    if not any(fish) and any(parts) and all(a or b for a, b in zip(parts, others, strict=True)):
        return "fleets"
    if sum(fish) + sum(others) >= NEARLY_ALL * len(names) and any(fish):
        return "stocks"
    if shared & {"stock", "species", "sp", "fish"}:
        return "stocks"
    if 2 * sum(fish) >= len(names) or sum(fish) > max(2, len(names) / 10):
        return "likely stocks"
    if any(parts):
        return None
    codes = all(re.fullmatch(r"[A-Z]{3}", name) for name in names)
    lettered = [name.upper() for name in names] == [chr(ord("A") + i) for i in range(len(names))]
    return "likely stocks" if codes or lettered or is_one_species else None


def name_columns(survey: Survey) -> list[Column]:
    """The columns that name a stock or species: by heading, or else by the names that they hold."""
    found = [
        column
        for column in survey.meaning("stock", "species", "name")
        if column.cells and not (column.meaning.rank >= BY_WORD and _is_a_figure(column))
    ]
    found = [c for c in found if not (c.means("stock") and _is_a_figure(c) and not c.is_whole)]
    if survey.has_records:  # there, "Name" is more often the fisher's
        found = [column for column in found if column.names_fish or not column.means("name")]
    if len(found) > 1 and survey.table.has(*WORDS["genus"]):  # "sagax" and "spp" name no stock
        found = [c for c in found if not all(map(_EPITHET.fullmatch, c.distinct[:5]))] or found
    fullest = max((column.fullness for column in found), default=0)
    found = list(filter(_is_filled, found))
    found.sort(key=lambda column: column.fullness < NEARLY_ALL * fullest)
    if found or survey.having("stock", "species"):
        return found
    found = [c for c in survey.free if c.heading and c.means("", "id", "other") and c.names_fish]
    return [c for c in found if _is_filled(c) and not headings.says(c.heading, "source")][:1]


def _is_filled(column: Column) -> bool:
    return column.fullness > SPARSE or not is_missing(column.sample[0])


def _is_a_figure(column: Column) -> bool:
    return column.is_numeric and 2 * len(column.distinct) > len(column.cells)


def which_groups(survey: Survey, column: Column, summed: str) -> InputError:
    """The question for a column whose heading does not say what its groups are."""
    return survey.question(
        f"its rows differ by {survey.names([column])} "
        f"({some(map(quoted, column.distinct), 4)}). Say what these are:",
        [
            ("stocks, to keep apart", survey.option("stock", column)),
            (f"parts of one stock, whose {summed} are added up", survey.option("fleet", column)),
            ("to keep only one of them", survey.where(column)),
        ],
    )
