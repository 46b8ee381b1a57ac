"""Guess which columns hold the catch, and whether several are stocks or fleets."""

import re

import numpy as np

from fishstock.core.errors import InputError
from fishstock.readers.infer.column import LENGTHS, MOST, WEIGHED, Column
from fishstock.readers.infer.guess import RoleGuess, any_column
from fishstock.readers.infer.labels import kind_of_names
from fishstock.readers.infer.layout import likely_layout
from fishstock.readers.parse import headings, is_number, units, word_and_year
from fishstock.readers.parse.headings import BY_WORD, NEARLY
from fishstock.readers.plan import IGNORE, INDEX_ROLES, TIME_ROLES
from fishstock.readers.wording import fix, open_fix

SAME_FIGURES = 0.02  # how far rounding may move one unit's figures from another's
FEW_ROWS = 0.2  # of a table, in which its figures may disagree
LIKE_MONEY = 0.1  # how far a price may move, with the money still following the catch
LIKE_INDEX = 20  # an index is often under this, and its values within this factor of each other
_INDEX_WORDS = re.compile(r"cpue|index|indices|survey|effort|_se\b", re.IGNORECASE)
AS_INDEX_FILE = open_fix("index", "they are indices, and the input is the catch table", "FILE")


def figure_columns(guess: RoleGuess, may_be_steady: bool = False) -> list[Column]:
    """Return the free columns of numbers that nothing shows to be other than catches."""
    time = guess.with_role(*TIME_ROLES)
    is_yearly = not guess.repeats(time)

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

    return [column for column in guess.free if may_be_catch(column)]


def find_catch(guess: RoleGuess, layout: str) -> str:
    """Give the role of catch to one column or to several, and return the resulting layout."""
    if named := guess.with_role("catch"):
        return "fleets-in-columns" if layout == "catch" and len(named) > 1 else layout
    figures = figure_columns(guess)
    headed = [column for column in figures if column.heading] or figures
    parts = [c for c in headed if not headings.is_summary(c.heading, wide=True)] or headed
    parts = [column for column in parts if not _is_subtotal(column, parts)]
    if any(units.names_mass(column.heading) for column in parts):
        parts = [column for column in parts if not _is_counted(column)]
    parts = [column for column in parts if not _is_processed(column, parts)]
    if layout != "catch" and parts:
        guess.assign("catch", parts)
        return layout
    if parts and all(column.means("discards") for column in headed):
        raise _no_catch(guess, parts)
    if (best := _plain_catch(guess, parts)) is not None:
        guess.assign("catch", [best])
        return "catch"
    total = next((c for c in headed if c not in parts and c.is_sum_of(parts)), None)
    weighed = [column for column in parts if column.means(*WEIGHED)]
    if any(column.means("catch") for column in weighed):  # the others may be a biomass or a hold
        weighed = [column for column in weighed if column.means("catch") or _is_named(column)]
    if total is None and weighed and not any(_is_named(c) for c in parts if c not in weighed):
        parts = weighed
    elif total is None and not kind_of_names(
        [column.heading for column in parts or headed] or [""]
    ):
        parts = headed  # "Total" beside something else, of which it is not the sum
    if not parts:
        raise _no_catch(guess, [])
    layout = "catch" if len(parts) == 1 else stocks_or_fleets(guess, parts, total)
    is_summed = layout == "fleets-in-columns" or kind_of_names([parts[0].heading]) == "fleets"
    totals = [c for c in headed if c not in parts and headings.is_total(c.heading)]
    if is_summed and layout != "stocks-in-columns" and totals and total is None:
        return _with_unlike_total(guess, parts, max(totals, key=lambda c: c.tonnes.sum()))
    if len(parts) == 1:
        return _with_one_figure(guess, parts[0])
    guess.assign("catch", parts)
    return layout


def _with_unlike_total(guess: RoleGuess, parts: list[Column], total: Column) -> str:
    """Handle a total that is not the sum of the fleets: some are missing, or listed twice."""
    summed = sum(column.tonnes for column in parts)
    if (summed > (1 + SAME_FIGURES) * total.tonnes).mean() > FEW_ROWS:
        raise guess.table.question(
            f"{guess.names(parts)} add up to more than {guess.names([total])}. Say which is the "
            "catch:",
            guess.fix("the total", "catch", total),
            fix("the sum of all these", layout="fleets-in-columns"),
            open_fix("column", "the sum of some, each named in this way", ["catch=HEADING"]),
        )
    taken = f"as the catch, though it is more than the sum of {guess.names(parts)}"
    guess.assign_with_doubt("catch", total, taken)
    if (efforts := guess.with_role("effort")) and not guess.is_named("effort"):
        guess.table.doubt(
            f"the index divides the whole catch by {guess.names(efforts)}, which may be the effort "
            f"of {guess.names(parts)} alone.",
            guess.fix("it is that of a part", IGNORE, *efforts),
            guess.fix("it is the whole effort", "effort", *efforts),
        )
    return "catch"


def _is_processed(column: Column, parts: list[Column]) -> bool:
    """Tell if it is the gutted weight of a catch whose whole weight is in another column."""
    if not headings.says(column.heading, "processed"):
        return False
    whole = (other for other in parts if not headings.says(other.heading, "processed"))
    return any(column.is_like(other, SAME_FIGURES) for other in whole)


def _is_subtotal(column: Column, parts: list[Column]) -> bool:
    """Tell if it is the sum of some columns before it, and has a heading like "Com total"."""
    is_whole_catch = column.means(*WEIGHED) and not headings.qualifier(column.heading)
    if not headings.says(column.heading, "total") or is_whole_catch:
        return False
    before = parts[: parts.index(column)]
    return any(column.is_sum_of(before[start:]) for start in range(len(before) - 1))


def _is_counted(column: Column) -> bool:
    """Tell if it counts, as "Sport (1000s fish)" does. In "Trawl N", N may be the north."""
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
    """Return whether its heading is that of a stock or a fleet."""
    return (
        bool(column.heading)
        and not (column.means("other", "id", "stock") or _is_counted(column))
        and kind_of_names([column.heading]) in ("stocks", "fleets")
    )


def _plain_catch(guess: RoleGuess, parts: list[Column]) -> Column | None:
    """Find the column whose heading says "catch" or "tonnes", and no more."""
    found = guess.headed_as(*WEIGHED)
    if guess.table.has("a", "b"):
        found = [column for column in found if column.heading.lower() != "c"]
    if not found:
        return _value_as_catch(guess, parts)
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
    is_total = is_total and not guess.with_role("stock", "species", *INDEX_ROLES)
    if is_total and kind_of_names([column.heading for column in others]) != "fleets":
        return None
    twins = [c for c in plain if units.names_mass(c.heading) and c.is_like(best, SAME_FIGURES)]
    return _in_one_unit(guess, twins) if best in twins else best


def _are_one_catch(columns: list[Column]) -> bool:
    """Return whether they are the same figures, each in a unit of its own."""
    stated = {units.mass_unit(c.heading) for c in columns if units.names_mass(c.heading)}
    return len(stated) == len(columns) > 1 and all(
        column.is_like(columns[0], SAME_FIGURES) for column in columns
    )


def _in_one_unit(guess: RoleGuess, twins: list[Column]) -> Column:
    """Choose among units of one catch: tonnes, unless rounding has lost some of it."""
    tonnes = [c.mass_unit * c.values.sum() for c in twins]
    if max(tonnes) > (1 + 2 * SAME_FIGURES) * min(tonnes):
        best = min(twins, key=lambda column: column.mass_unit)
        guess.assign_with_doubt("catch", best, f"as the catch, but {guess.names(twins)} disagree")
        return best
    return min(twins, key=lambda c: (-(c.aligned > 0).sum(), units.mass_unit(c.heading) != 1))


def _value_as_catch(guess: RoleGuess, parts: list[Column]) -> Column | None:
    """Take a column headed "Value" as the catch, if it has a unit of mass or stands alone."""
    column = next(iter(guess.headed_as("value")), None)
    if column is None or guess.with_role("unit", "series") or units.names_mass(column.heading):
        return column
    if parts or column.meaning.rank >= BY_WORD:
        return None
    if not units.stated_mass_unit(guess.table.title):
        guess.assign_with_doubt("catch", column, "as the catch, not as money")
    return column


def _with_one_figure(guess: RoleGuess, column: Column) -> str:
    heading, is_total = column.heading, headings.is_total(column.heading)
    if not column.means(*WEIGHED) and is_named_for_indices(guess):
        raise _no_catch(guess, [column])
    if not (column.means(*WEIGHED) or is_total or _is_named(column)):
        labels = [
            other
            for other in guess.columns
            if other.at in guess.roles or not other.is_numeric or other.means("month", "season")
        ]
        if (rivals := guess.headed_as("value")) or guess.repeats(labels):
            raise _no_catch(guess, [column, *rivals])
        guess.assign_with_doubt("catch", column, "as the catch, as no other column can be")
    guess.assign("catch", [column])
    is_name = (headings.qualifier(heading) and not heading.isdecimal()) or is_total
    is_alone = not guess.with_role("stock", "species", *INDEX_ROLES)
    return "stocks-in-columns" if is_name and is_alone else "catch"


def _no_catch(guess: RoleGuess, candidates: list[Column]) -> InputError:
    fixes = [guess.fix(f"it is {guess.names([c])}", "catch", c) for c in candidates]
    fixes = fixes or [any_column("catch")]
    time = guess.with_role(*TIME_ROLES)
    if guess.repeats(time):
        classes = [c for c in guess.free if c.means("") and _lists_classes(guess, c, time)]
        lengths = [
            guess.fix(f"there is none, and {guess.names([c])} holds lengths", "length", c)
            for c in classes or candidates[:3]
        ]
        fixes = lengths + fixes if classes else fixes + lengths
    if guess.with_role(*INDEX_ROLES) or is_named_for_indices(guess):
        fixes.append(AS_INDEX_FILE)
    return guess.table.question(
        f"cannot tell which column is the catch. {guess.listing()}\nSay which:", *fixes
    )


def _lists_classes(guess: RoleGuess, column: Column, time: list[Column]) -> bool:
    """Tell if it rises in even steps within each year, as length classes do."""
    if not (column.is_numeric and column.is_even) or column.numbers_rows:
        return False
    return not guess.repeats([*time, column]) and bool((np.diff(column.values) > 0).mean() > MOST)


def _is_rounded(column: Column, catch: Column) -> bool:
    """Return whether it is the same catch in another unit, as whole tonnes beside pounds are."""
    own, its = column.mass_unit, catch.mass_unit
    sums = own * column.values.sum(), its * catch.values.sum()
    return own != its and bool(np.isclose(*sums, rtol=SAME_FIGURES))


def _is_of_the_year(guess: RoleGuess, column: Column, by: tuple[str, ...]) -> bool:
    """Tell if all the stocks share its value in each year, as they do an index of prices."""
    time, stocks = guess.with_role(*TIME_ROLES), guess.with_role("stock", *by)
    years, of_stocks = (len(guess.table) - guess.repeats(key) for key in (time, [*time, *stocks]))
    is_shared = guess.repeats([*time, column]) == guess.repeats(time)
    return bool(time) and of_stocks >= 2 * years and is_shared


def doubt_unused(guess: RoleGuess, by: tuple[str, ...]) -> None:
    """Doubt the columns of numbers that are left out, unless the file shows what they are."""
    used = guess.with_role("catch")
    if guess.with_role(*TIME_ROLES):
        found = figure_columns(guess)
    else:
        found = [c for c in guess.free if c.is_numeric and c.at > used[0].at and c.means("")]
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
            or (is_whole_catch and kind_of_names([column.heading]) == "fleets")
            or (column.means(*WEIGHED) and any(column.is_like(c, SAME_FIGURES) for c in used))
            or (units.names_mass(column.heading) and _is_rounded(column, used[0]))
            or (guess.is_named("catch") and bool(column.heading))
            or (column.means("") and _is_of_the_year(guess, column, by))
        )

    if unused := [column for column in found if not is_explained(column)]:
        guess.table.doubt(
            f"the numbers in {guess.names(unused, 3)} were not used.",
            guess.fix("they are not needed", IGNORE, *unused[:3]),
            guess.fix(f"{guess.names(unused[:1])} is an index", "cpue", unused[0]),
            open_fix("column", "they are catches", ["catch=HEADING"]),
        )


def is_named_for_indices(guess: RoleGuess) -> bool:
    name = guess.table.source
    return bool(_INDEX_WORDS.search(name)) and not re.search("catch.*and|and.*catch", name.lower())


def stocks_or_fleets(guess: RoleGuess, parts: list[Column], total: Column | None) -> str:
    if guess.table.options.by == ("total",):
        return "fleets-in-columns"
    verdict = kind_of_names([units.split_unit(column.heading)[0] for column in parts])
    if guess.table.is_wanted(column.heading for column in parts):
        return "stocks-in-columns"
    if verdict is None and guess.is_about("of_stocks"):
        verdict = "likely stocks"
    if verdict is None and _are_parts(guess, parts, total):
        verdict = "fleets"
    is_weighed = total is not None or any(column.means(*WEIGHED) for column in parts)
    if not is_weighed and is_named_for_indices(guess):
        verdict = None
    if verdict == "fleets" and (is_weighed or not all(map(_is_like_an_index, parts))):
        return "fleets-in-columns"
    fish = [column for column in parts if headings.names_fish(column.heading)]
    unknown = [column for column in parts if column not in fish]
    if fish and total is None and any(_is_no_stock(column, fish, parts) for column in unknown):
        verdict = None
    if verdict in ("stocks", "likely stocks") and not guess.with_role("stock", "species"):
        unknown = [column for column in unknown if not headings.says(column.heading, "others")]
        if verdict == "likely stocks" or (fish and unknown and total is None):
            text = f"each column was taken as a stock, also {guess.names((unknown or parts)[:2])}."
            likely_layout(guess, "stocks-in-columns", text)
        return "stocks-in-columns"
    alone = [total] if total else parts[:4]
    fixes = [guess.fix(f"only {guess.names([c])} is the catch", "catch", c) for c in alone]
    if len(parts) > 4 and not total:
        fixes.append(open_fix("column", "another is the catch", ["catch=HEADING"]))
    raise guess.table.question(
        f"cannot tell what the columns {guess.names(parts)} hold. Say which:",
        fix("each is the catch of a stock", layout="stocks-in-columns"),
        fix("they are fleets of one stock, to add up", layout="fleets-in-columns"),
        *fixes,
        AS_INDEX_FILE,
    )


def _are_parts(guess: RoleGuess, columns: list[Column], total: Column | None) -> bool:
    """Tell if their total or the file's name shows gears and places to be those of one stock."""
    names = [column.heading for column in columns]
    gears = sum(headings.says(name, "gear") for name in names)
    if total is not None and 2 * gears > len(names):
        return True  # the others, such as "Hake", are then fisheries too
    if any(map(headings.names_fish, names)) or guess.is_about("of_lengths"):
        return False
    by = re.search(r"\b(?:by|per|por|par) (\w+)", units.parted_words(guess.about))
    if by and headings.means_part(by[1]):
        return True
    known = [headings.names_part(name) or headings.says(name, "others") for name in names]
    if total is not None:
        return 2 * sum(known) > len(names)
    return all(known) and headings.names_fish(guess.about)


def _is_like_an_index(column: Column) -> bool:
    values = column.values
    return not column.is_whole and values.max() < LIKE_INDEX * min(1, values.min())


def _is_no_stock(column: Column, fish: list[Column], parts: list[Column]) -> bool:
    """Tell if a column beside those of stocks looks like money, a position or a serial number."""
    is_binomial = len(fish) > 2 and re.match("[A-Z][a-z]{3,} [a-z]{4,}", column.heading)
    if column.means(*WEIGHED) or is_binomial:
        return False
    is_large = np.median(column.values) > 5 * max(np.max(each.values, initial=0) for each in fish)
    is_fine = column.decimals > 1 + max(each.decimals for each in fish) and not column.is_whole
    follows = len(column.values) > 4 and any(
        column.is_like(c, LIKE_MONEY) for c in parts if c is not column
    )
    return bool(follows or is_large or is_fine or column.is_serial)
