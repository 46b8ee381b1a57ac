"""Propose a table's `Plan`, from the user's choices, the headings and the values.

Where two readings are plausible, the error shows both with the option for each. A guess that is
only likely raises a doubt.
"""

from functools import lru_cache

from fishstock.core.errors import InputError
from fishstock.readers import headings
from fishstock.readers.guessing import catch, indices, layout, lengths
from fishstock.readers.guessing.survey import Survey
from fishstock.readers.plan import LAYOUTS, Plan
from fishstock.readers.table import Table

EXPECTED = {
    "catch": [("for catches", "--column year=HEADING --column catch=HEADING")],
    "lengths": [
        ("for lengths", "--column length=HEADING, and count= and date= if it has them"),
        ("if the headings are length classes", "--layout classes-in-columns"),
        ("if every number is the length of one fish", "--layout fish-in-columns"),
    ],
}


@lru_cache(maxsize=1)
def kinds_of(table: Table) -> tuple[str, ...]:
    """What the headings show the table to hold: catch, lengths, either of them, or nothing."""
    try:
        found = layout.by_headings(Survey(table))
    except InputError:  # this row lacks the headings that the user named
        return ()
    if found == layout.UNCLEAR:
        return tuple(EXPECTED)
    return (LAYOUTS[found].kind,) if found else ()


def is_plain(table: Table, kind: str) -> bool:
    """Whether it has data, and for catches more than a year among its headings to show that."""
    if not len(table):
        return False
    if kind == "lengths":
        return True
    survey = Survey(table)
    has_fish = any(c.is_numeric and headings.names_fish(c.heading) for c in survey.columns)
    return bool(
        survey.year_columns or survey.named or survey.meaning("catch", "amount") or has_fish
    )


def has_years(table: Table) -> bool:
    try:
        survey = Survey(table)
    except InputError:
        return False
    return bool(survey.having("year") or survey.meaning("year", "index_year"))


def propose(table: Table, kinds: tuple[str, ...]) -> Plan:
    """The plan for a table that is needed as one of these kinds."""
    survey = Survey(table)
    if kinds == ("index",):
        return indices.propose(survey)
    found = layout.by_headings(survey) or layout.by_values(survey)
    if found == layout.UNCLEAR:
        raise layout.unclear(survey)
    if found is None or LAYOUTS[found].kind not in kinds:
        raise survey.question(
            f"the layout is not recognised. {survey.listing()}\nName them by heading or number:",
            [choice for kind in kinds for choice in EXPECTED[kind]],
        )
    if LAYOUTS[found].kind == "catch":
        return catch.propose(survey, found)
    return lengths.propose(survey, found)
