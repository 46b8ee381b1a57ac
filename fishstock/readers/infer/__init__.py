"""Step 4: guess a table's `ReadingPlan`, around what the user has said.

If two readings are plausible, the error offers a fix for each. A guess that is only likely raises
a doubt.
"""

import re
from dataclasses import replace
from functools import lru_cache

from fishstock.core.errors import InputError
from fishstock.readers.infer.catch import doubt_unused, find_catch
from fishstock.readers.infer.guess import RoleGuess
from fishstock.readers.infer.indices import find_indices, plan_indices
from fishstock.readers.infer.labels import find_labels, find_parts, find_time
from fishstock.readers.infer.layout import UNCLEAR, ask_for_layout, by_headings, by_values
from fishstock.readers.infer.lengths import plan_lengths
from fishstock.readers.locate.selection import prior_columns
from fishstock.readers.options import DIMENSIONS
from fishstock.readers.parse import headings, units, word_and_year
from fishstock.readers.parse.headings import NEARLY
from fishstock.readers.plan import (
    BULK_HEADINGS,
    CATCH_TABLE_KEYS,
    INDEX_ROLES,
    LAYOUTS,
    PRIOR,
    TIME_ROLES,
    ReadingPlan,
)
from fishstock.readers.table import InputTable
from fishstock.readers.wording import fix, open_fix

# What to offer for a table whose layout is not recognised, by the kind of table that is needed.
EXPECTED = {
    "catch": [open_fix("column", "for catches", ["year=HEADING", "catch=HEADING"])],
    "lengths": [
        open_fix("column", "for lengths, with count= and date= if it has them", ["length=HEADING"]),
        fix("the headings are length classes", layout="classes-in-columns"),
        fix("every number is the length of one fish", layout="fish-in-columns"),
    ],
}
# Catch tables from well-known sources, by the headings that they all have.
SOURCES = {
    "CMSY catch file": ("stock", "yr", "ct"),
    "RAM Legacy extract": ("tcbest",),
    "SPiCT table": ("obsc",),
}
_FAO_WORDS = re.compile(r"\b(asfis|fao|name en)\b")
_FLAG = re.compile(r"(?:x?\d{4} )?(?:s|flag|symbol|status)(?: ?\d+)?")
_SEA_AROUND_US = ("fishing_entity", "fishing_sector", "catch_type", "reporting_status")


@lru_cache(maxsize=1)
def kinds_of(table: InputTable) -> tuple[str, ...]:
    """Return what the headings show the table to hold: catch, lengths, both or neither."""
    try:
        found = by_headings(RoleGuess(table))
    except InputError:  # this row lacks the headings that the user named
        return ()
    if found == UNCLEAR:
        return tuple(EXPECTED)
    return (LAYOUTS[found].kind,) if found else ()


def is_plain(table: InputTable, kind: str) -> bool:
    """Tell if it has data, and for catches a heading other than the year that shows them."""
    if not len(table):
        return False
    if kind == "lengths":
        return True
    guess = RoleGuess(table)
    has_fish = any(c.is_numeric and headings.names_fish(c.heading) for c in guess.columns)
    return bool(guess.year_columns or guess.named or guess.headed_as("catch", "amount") or has_fish)


def has_years(table: InputTable) -> bool:
    try:
        guess = RoleGuess(table)
    except InputError:
        return False
    return bool(guess.with_role("year") or guess.headed_as("year", "index_year"))


def propose(table: InputTable, kinds: tuple[str, ...]) -> ReadingPlan:
    """Return the plan for a table that is needed as one of these kinds."""
    guess = RoleGuess(table)
    if kinds == ("index",):
        return plan_indices(guess)
    found = by_headings(guess) or by_values(guess)
    if found == UNCLEAR:
        raise ask_for_layout(guess)
    if found is None or LAYOUTS[found].kind not in kinds:
        raise table.question(
            f"the layout is not recognised. {guess.listing()}\nName them by heading or number:",
            *(each for kind in kinds for each in EXPECTED[kind]),
        )
    if LAYOUTS[found].kind == "catch":
        return _plan_catch(guess, found)
    return plan_lengths(guess, found)


def _plan_catch(guess: RoleGuess, layout: str) -> ReadingPlan:
    table = guess.table
    priors = prior_columns(table, CATCH_TABLE_KEYS).values()
    guess.assign(PRIOR, [c for c in guess.free if any(c.at in pair for pair in priors)])
    if layout == "years-in-columns":
        _find_years_across(guess)
        find_labels(guess)
    else:
        find_time(guess)
        layout = _with_named_figures(guess, layout)
        find_labels(guess)
        find_indices(guess)
        layout = find_catch(guess, layout)
    is_statistical = _is_statistical(guess, layout)
    if is_statistical and layout == "catch":
        guess.assign_best("flag")
    is_sparse = table.has(*_SEA_AROUND_US) and table.has("tonnes") and layout == "catch"
    if is_sparse:
        guess.assign("fleet", [c for c in guess.headed_as("fleet") if not c.is_constant])
    else:
        _name_the_rows(guess, layout, is_statistical)
        find_parts(guess, is_statistical and bool(guess.with_role("species")))
    by = _by(guess, is_statistical)
    doubt_unused(guess, by)
    has_ids = any(c.means("id") and c.is_unique for c in guess.free if c.meaning.rank >= NEARLY)
    is_fao = is_statistical and (guess.with_role("flag") or _has_fao_words(guess))
    plan = guess.plan(
        layout,
        by=by,
        is_statistical=is_statistical,
        is_sparse=is_sparse,
        has_records=guess.has_records or (has_ids and bool(guess.with_role("stock", "species"))),
        format_unit="tonnes" if is_fao or all(map(table.has, SOURCES["CMSY catch file"])) else None,
    )
    return replace(plan, name=_source(table, plan))


def _find_years_across(guess: RoleGuess) -> None:
    if not guess.with_role("catch"):
        guess.assign("catch", [column for column in guess.year_columns if column in guess.free])
    if not guess.with_role("catch"):
        raise guess.table.question(
            f"has no headings that are years. {guess.listing()}\nCorrect them, or name the year:",
            open_fix("column", "in place of the layout", ["year=HEADING"]),
        )
    guess.assign("flag", [c for c in guess.free if _FLAG.fullmatch(units.words(c.heading))])
    flags = guess.with_role("flag")
    if len(flags) == 1 < len(guess.with_role("catch")) and not guess.is_named("flag"):
        del guess.roles[flags[0].at]  # a lone "Flag" is the vessels' country
    if not any(word_and_year(column.heading) for column in guess.with_role("catch")):
        guess.refuse_odd_headings("catch", "year", "2021")


def _with_named_figures(guess: RoleGuess, layout: str) -> str:
    """Take a column of numbers that the user calls a stock or a fleet as its catch."""
    is_yearly = not guess.repeats(guess.with_role(*TIME_ROLES))
    for role in ("stock", "fleet"):
        named = [column for column in guess.with_role(role) if column.is_numeric]
        has_catch = guess.with_role("catch") or (
            len(named) < 2 and guess.headed_as("catch", "amount")
        )
        if named and not has_catch and (is_yearly or len(named) > 1):
            guess.assign("catch", named)
            return f"{role}s-in-columns"
    return layout


def _is_statistical(guess: RoleGuess, layout: str) -> bool:
    """Return whether it is a table of countries and areas, as FAO makes them."""
    if guess.with_role("stock", "series", PRIOR, *INDEX_ROLES):
        return False
    places = [
        c
        for c in guess.with_role("area", "country", "catch_type")
        if "region" not in c.heading.lower()
    ]
    if layout == "catch":
        flagged = guess.headed_as("flag") or guess.table.has("asfis_code")
        return bool(places or (guess.with_role("species") and flagged))
    if layout != "years-in-columns":
        return False
    cells = (cell for column in guess.with_role("catch") for cell in column.sample[:200])
    return (
        bool(places or guess.with_role("flag"))
        or _has_fao_words(guess)
        or any(cell == "0 0" or re.fullmatch(r"F \d+|\d+ F", cell) for cell in cells)
    )


def _has_fao_words(guess: RoleGuess) -> bool:
    return any(_FAO_WORDS.search(units.words(heading)) for heading in guess.table.headings)


def _name_the_rows(guess: RoleGuess, layout: str, is_statistical: bool) -> None:
    """Choose the column that names the stocks. Outside FAO's tables it is the species."""
    if guess.with_role("stock"):
        return
    species = sorted(guess.with_role("species"), key=lambda column: column.meaning.rank)
    if species and not is_statistical and not guess.is_named("species"):
        guess.assign("stock", species[:1])
    elif layout == "years-in-columns" and not guess.with_role(*DIMENSIONS, "series", "fleet"):
        first = [c for c in guess.free if c.cells and not c.is_numeric and c.means("")][:1]
        if is_statistical or len(guess.table) == 1:
            guess.assign("species" if is_statistical else "stock", first)


def _by(guess: RoleGuess, is_statistical: bool) -> tuple[str, ...]:
    """Return which of species and area tell stocks apart, unless the user says."""
    stocks = guess.with_role("stock")
    if is_statistical:
        return ("species", "area")
    if guess.is_named("stock"):
        return ()
    by_heading = any(column.means("stock") for column in stocks)
    splitting = [
        role
        for role in (("species",) if by_heading else ("area",) if stocks else ("species", "area"))
        if (found := guess.with_role(role)[:1])
        and guess.repeats([*stocks, *guess.with_role(*TIME_ROLES), *found])
        < guess.repeats([*stocks, *guess.with_role(*TIME_ROLES)])
    ]
    return ("species", *splitting) if guess.is_named("species") else tuple(splitting)


def _source(table: InputTable, plan: ReadingPlan) -> str:
    """Name the well-known source that the table comes from, or else its layout."""
    is_across = plan.layout == "years-in-columns"
    known = {
        "Sea Around Us table": plan.is_sparse,
        "FAO bulk download": plan.is_statistical and all(map(table.has, BULK_HEADINGS)),
        "FAO export (FishStatJ or online query)": is_across and plan.one("flag") is not None,
        "table of countries, areas or species": plan.is_statistical,
        **{name: all(map(table.has, needed)) for name, needed in SOURCES.items()},
    }
    return next((name for name, fits in known.items() if fits), plan.name)
