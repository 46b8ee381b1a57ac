"""Guess which columns say what a row is about: its time, its stock and its fleet."""

import re
from collections.abc import Sequence
from typing import Literal

from fishstock.core.errors import InputError
from fishstock.readers.infer.column import Column
from fishstock.readers.infer.guess import RoleGuess
from fishstock.readers.parse import headings, is_missing, units
from fishstock.readers.parse.dates import is_month, month_number
from fishstock.readers.parse.headings import BY_WORD, HAS, NEARLY, WORDS, series_role
from fishstock.readers.plan import INDEX_ROLES, LABEL_ROLES, TIME_ROLES
from fishstock.readers.wording import CONFIRM, open_fix, quoted, some

KindOfNames = Literal["stocks", "likely stocks", "fleets"]
NEARLY_ALL = 0.75
SPARSE = 0.2  # of the rows; a column with fewer names holds remarks, unless cells are merged
_EPITHET = re.compile(r"[a-z]+\.?")
_KINDS = WORDS["gear"] - {"landings"}
_PARTS = WORDS["gear"] | WORDS["country"] | WORDS["sex"]
MOST_GROUPS = 200  # with more names than this, a column tells trips or hauls apart
MOST_SOURCES = 6  # of production, such as capture and farming in fresh, brackish and sea water


def kind_of_names(names: Sequence[str]) -> KindOfNames | None:
    """Tell from the names alone whether they are stocks or fleets. Return None if unclear."""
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


def name_columns(guess: RoleGuess) -> list[Column]:
    """Find the columns that name a stock or species: by heading, or else by their cells."""
    found = [
        column
        for column in guess.headed_as("stock", "species", "name")
        if column.cells and not (column.meaning.rank >= BY_WORD and _is_a_figure(column))
    ]
    found = [c for c in found if not (c.means("stock") and _is_a_figure(c) and not c.is_whole)]
    if guess.has_records:  # there, "Name" is more often the fisher's
        found = [column for column in found if column.names_fish or not column.means("name")]
    if len(found) > 1 and guess.table.has(*WORDS["genus"]):  # "sagax" and "spp" name no stock
        found = [c for c in found if not all(map(_EPITHET.fullmatch, c.distinct[:5]))] or found
    fullest = max((column.fullness for column in found), default=0)
    found = list(filter(_is_filled, found))
    found.sort(key=lambda column: column.fullness < NEARLY_ALL * fullest)
    if found or guess.with_role("stock", "species"):
        return found
    found = [c for c in guess.free if c.heading and c.means("", "id", "other") and c.names_fish]
    return [c for c in found if _is_filled(c) and not headings.says(c.heading, "source")][:1]


def _is_filled(column: Column) -> bool:
    return column.fullness > SPARSE or not is_missing(column.sample[0])


def _is_a_figure(column: Column) -> bool:
    return column.is_numeric and 2 * len(column.distinct) > len(column.cells)


def ask_about_groups(guess: RoleGuess, column: Column, summed: str) -> InputError:
    """Return the question for a column whose heading does not say what its groups are."""
    first = column.distinct[0]
    return guess.table.question(
        f"its rows differ by {guess.names([column])} "
        f"({some(map(quoted, column.distinct), 4)}). Say what these are:",
        guess.fix("stocks, to keep apart", "stock", column),
        guess.fix(f"parts of one stock, whose {summed} are added up", "fleet", column),
        guess.table.where(f"only {quoted(first)} is wanted", column.at, first),
    )


def find_time(guess: RoleGuess) -> None:
    """Find the year, or else a date. SPiCT gives each index years of its own."""
    if not guess.with_role("year", "date"):
        guess.assign_best("year")
        guess.assign("date", [column for column in guess.with_role("year") if column.holds_months])
        guess.assign("year", guess.headed_as("index_year"))
    if not guess.with_role("year", "date"):
        guess.assign_best("date")
    if guess.with_role("year", "date"):
        return
    unknown = [column for column in guess.free if column.means("", "id", "number")]
    years = [column for column in unknown if column.runs_in_years]
    dates = [column for column in unknown if column.holds_written_dates]
    guess.assign_by_values("year" if years else "date", years or dates)
    if not guess.with_role("date"):
        guess.need("year", "the year", [column for column in guess.free if column.holds_years])


def find_labels(guess: RoleGuess, of_indices: bool = False) -> None:
    """Find the columns of stocks, species, areas, countries, units and series."""
    is_yearly = not guess.year_columns and not guess.repeats(guess.with_role(*TIME_ROLES))
    if not of_indices:
        _find_series(guess)
    for column in name_columns(guess):
        if not (is_yearly and column.is_numeric and column.meaning.rank >= NEARLY):
            role = "stock" if column.means("stock") else "species"
            is_second = guess.with_role("stock") if role == "stock" else guess.is_named("species")
            is_vague = column.means("name") and guess.with_role("stock", "species")
            if is_vague and not is_second and column.names_fish and _splits(guess, column):
                guess.assign("stock", [column])
            elif not is_second and not (is_vague and guess.table.keys[column.at] != "name"):
                guess.assign(role, [column])
    for role in ("area", "country", "catch_type"):
        found = [
            column
            for column in guess.headed_as(role)
            if column.cells and not (is_yearly and column.is_numeric and not column.is_constant)
        ]
        guess.assign(role, [] if guess.is_named(role) else found)
    if not guess.with_role("unit") and not of_indices:
        found = [c for c in guess.headed_as("unit") if c.cells and _is_unit_of_catch(c)]
        found.sort(key=lambda c: (not _speaks_of_catch(c), "name" not in c.heading.lower()))
        found += [c for c in guess.free if c.means("") and c.heading and _holds_masses(c)]
        guess.assign("unit", found[:1])


def _splits(guess: RoleGuess, column: Column) -> bool:
    """Return whether it tells apart rows of one species and year."""
    key = guess.with_role("stock", "species", *TIME_ROLES)
    return not guess.with_role("stock") and guess.repeats(key) > guess.repeats([*key, column])


def _holds_masses(column: Column) -> bool:
    """Return whether its cells are such as "kg", or "Round weight (t)" and "Number"."""

    def is_mass(cell: str) -> bool:
        is_plain = units.is_unit(cell) or not headings.qualifier(cell)
        return len(cell) > 1 and is_plain and bool(units.mass_unit(cell))

    others = [cell for cell in column.distinct if not is_mass(cell)]
    is_any = any(map(units.names_mass, column.distinct))
    return is_any and all(headings.says(cell, "counted") for cell in others)


def _speaks_of_catch(column: Column) -> bool:
    return any(meaning.name == "catch" for meaning in headings.meanings(column.heading))


def _is_unit_of_catch(column: Column) -> bool:
    return column.meaning.rank < 3 or any(map(units.mass_unit, column.distinct))


def _find_series(guess: RoleGuess) -> None:
    """Find a column whose cells say whether a row is the catch, an index, or money."""
    if guess.with_role("series") or (guess.headed_as("catch") and not guess.year_columns):
        return
    for column in guess.free:
        if column not in guess.year_columns and not column.means("unit", "remark"):
            roles = set() if column.is_numeric else set(map(series_role, column.distinct[:300]))
            is_alone = guess.year_columns and len(column.distinct) == 1 and not column.meaning.name
            if "catch" in roles and not column.names_fish and (roles - {"catch", None} or is_alone):
                guess.assign("series", [column])
                return


def _is_group(column: Column) -> bool:
    """Return whether it may sort the rows into groups, which a measurement does not."""
    if column.means("remark", "flag", "money", "position") or len(column.distinct) < 2:
        return False
    if "%" in column.heading or headings.means(column.heading, "cpue"):
        return False
    if column.heading.startswith("Unnamed:"):  # the numbers of the rows, as pandas saves them
        return False
    few = 2 * len(column.distinct) <= len(column.cells)
    return not column.is_numeric or (column.is_whole and few and column.means("", "id", "other"))


def _splits_farmed(column: Column) -> bool:
    is_few = not column.is_numeric and len(column.distinct) <= MOST_SOURCES
    return is_few and any(headings.says(cell, "wild") for cell in column.distinct)


def find_parts(guess: RoleGuess, is_trusted: bool, of_indices: bool = False) -> None:
    """Find what tells apart the rows of one stock and year, and ask if it is not clear what it is.

    A table that `is_trusted` names its species and places, so any other group is part of a stock.
    """
    key = guess.with_role(*LABEL_ROLES, *TIME_ROLES)
    figures = guess.with_role("catch", *INDEX_ROLES)
    free = [
        c
        for c in guess.free
        if c not in guess.year_columns and (c.heading or c.at == 0 or not c.is_numeric)
    ]
    parts = [
        c for c in free if c.means("month", "season", "date", "day", "fleet") and not c.is_constant
    ]
    others = [c for c in free if c not in parts and c not in figures and _is_group(c)]
    if guess.has_records:  # of its numbers, only the code of a species matters
        is_named = guess.with_role("stock", "species")
        others = [c for c in others if not (c.is_numeric and (is_named or c.means("other")))]
    if not parts and not others:
        return
    if guess.with_role("unit") and is_trusted:
        key += guess.with_role("unit")  # rows that count animals stand beside those that weigh them
    left = guess.repeats(key)
    parts.sort(key=lambda column: (not column.means("fleet"), column.meaning.rank >= BY_WORD))
    while left:
        after = {column: guess.repeats([*key, column]) for column in (*parts, *others)}
        helping = [column for column in after if after[column] < left]
        if not helping:
            return
        known = [column for column in helping if column in parts]
        # Vessels or trips tell any rows apart, and would hide a column of species.
        is_nameless = not guess.with_role("stock", "species") and not of_indices
        unknown = [c for c in helping if is_nameless and c.means("") and not c.is_numeric]
        unknown = [c for c in unknown if c.is_grouping or guess.year_columns]
        fewest = sorted(unknown or helping, key=lambda c: (not c.is_grouping, after[c]))
        is_enough = known and known[0].is_grouping and not after[known[0]]
        column = known[0] if known and (is_enough or not unknown) else fewest[0]
        guess.assign(_role_of(guess, column, is_trusted, of_indices), [column])
        key, left = [*key, column], after[column]
        parts, others = ([c for c in each if c in helping] for each in (parts, others))


def _role_of(guess: RoleGuess, column: Column, is_trusted: bool, of_indices: bool) -> str:
    if column.means("month", "season", "date", "day"):
        role = "month" if column.means("season") else column.meaning.name
        return "fleet" if role == "date" and guess.with_role("date") else role
    is_trip = column.means("id") or len(column.distinct) > MOST_GROUPS
    if guess.has_records and (is_trip or guess.with_role("stock", "species")):
        return "fleet"
    if column.means("fleet") or of_indices or _splits_farmed(column):
        return "fleet"
    names = [name for name in column.distinct if not headings.is_summary(name, wide=True)]
    verdict = None if column.is_numeric else kind_of_names(names[:200] or column.distinct)
    if guess.table.is_wanted(names) and not guess.with_role("stock", "species"):
        return "stock"
    if verdict == "fleets" or guess.table.options.by == ("total",):
        return "fleet"
    if verdict == "likely stocks" and not guess.with_role("stock", "species"):
        guess.table.doubt(
            f"{guess.names([column])} was taken to name stocks.",
            guess.fix(CONFIRM, "stock", column),
            guess.fix("they are parts of one stock", "fleet", column),
        )
    if verdict and not guess.with_role("stock", "species"):
        return "stock"
    if not (is_trusted or guess.table.options.sum_repeats):
        raise ask_about_groups(guess, column, "catches")
    guess.table.doubt(
        f"the catches were added up over {guess.names([column])} ({some(column.distinct, 3)}).",
        guess.fix(CONFIRM, "fleet", column),
        open_fix("where", "only one of them is wanted"),
    )
    return "fleet"
