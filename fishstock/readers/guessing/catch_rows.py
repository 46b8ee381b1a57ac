"""The columns of a catch table that say what a row is about: its time, its stock and its fleet."""

from fishstock.readers import headings, units
from fishstock.readers.guessing.columns import Column
from fishstock.readers.guessing.groups import name_columns, what_are, which_groups
from fishstock.readers.guessing.survey import Survey
from fishstock.readers.headings import BY_WORD, NEARLY
from fishstock.readers.plan import INDEX_ROLES, LABEL_ROLES, TIME_ROLES
from fishstock.readers.wording import some

MOST_GROUPS = 200  # with more names than this, a column tells trips or hauls apart
MOST_SOURCES = 6  # of production, such as capture and farming in fresh, brackish and sea water


def find_time(survey: Survey) -> None:
    """The year, or else a date. SPiCT gives each index years of its own."""
    if not survey.having("year", "date"):
        survey.give_best("year")
        survey.give("date", [column for column in survey.having("year") if column.holds_months])
        survey.give("year", survey.meaning("index_year"))
    if not survey.having("year", "date"):
        survey.give_best("date")
    if survey.having("year", "date"):
        return
    unknown = [column for column in survey.free if column.means("", "id", "number")]
    years = [column for column in unknown if column.runs_in_years]
    dates = [column for column in unknown if column.holds_written_dates]
    survey.give_by_values("year" if years else "date", years or dates)
    if not survey.having("date"):
        survey.need("year", "the year", [column for column in survey.free if column.holds_years])


def find_labels(survey: Survey, of_indices: bool = False) -> None:
    """Stocks, species, areas, countries, units, and the names of series."""
    is_yearly = not survey.year_columns and not survey.repeats(survey.having(*TIME_ROLES))
    if not of_indices:
        _find_series(survey)
    for column in name_columns(survey):
        if not (is_yearly and column.is_numeric and column.meaning.rank >= NEARLY):
            role = "stock" if column.means("stock") else "species"
            is_second = survey.having("stock") if role == "stock" else survey.is_named("species")
            is_vague = column.means("name") and survey.having("stock", "species")
            if is_vague and not is_second and column.names_fish and _splits(survey, column):
                survey.give("stock", [column])
            elif not is_second and not (is_vague and survey.table.keys[column.at] != "name"):
                survey.give(role, [column])
    for role in ("area", "country", "catch_type"):
        found = [
            column
            for column in survey.meaning(role)
            if column.cells and not (is_yearly and column.is_numeric and not column.is_constant)
        ]
        survey.give(role, [] if survey.is_named(role) else found)
    if not survey.having("unit") and not of_indices:
        found = [c for c in survey.meaning("unit") if c.cells and _is_unit_of_catch(c)]
        found.sort(key=lambda c: (not _speaks_of_catch(c), "name" not in c.heading.lower()))
        found += [c for c in survey.free if c.means("") and c.heading and _holds_masses(c)]
        survey.give("unit", found[:1])


def _splits(survey: Survey, column: Column) -> bool:
    """Whether it tells apart rows of one species and year."""
    key = survey.having("stock", "species", *TIME_ROLES)
    return not survey.having("stock") and survey.repeats(key) > survey.repeats([*key, column])


def _holds_masses(column: Column) -> bool:
    """Whether its cells are such as "kg", or "Round weight (t)" and "Number"."""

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


def series_role(name: str) -> str | None:
    """The role that a row's label gives it, as in "Catch (t)", "Effort" or "TCbest-MT"."""
    if headings.names_fish(name) or name.lower() in ("tw", "w", "pt", "bw"):
        return None  # these are also the codes of a gear or a country
    found = next((each.name for each in headings.meanings(name)), None)
    role = {"amount": "catch", "weight": "catch", "value": "money"}.get(found or "", found)
    return role if role in ("catch", "money", "other", *INDEX_ROLES) else None


def _find_series(survey: Survey) -> None:
    """A column whose cells say whether a row is the catch, an index, or money."""
    if survey.having("series") or (survey.meaning("catch") and not survey.year_columns):
        return
    for column in survey.free:
        if column not in survey.year_columns and not column.means("unit", "remark"):
            roles = set() if column.is_numeric else set(map(series_role, column.distinct[:300]))
            is_alone = survey.year_columns and len(column.distinct) == 1 and not column.meaning.name
            if "catch" in roles and not column.names_fish and (roles - {"catch", None} or is_alone):
                survey.give("series", [column])
                return


def _is_group(column: Column) -> bool:
    """Whether it may sort the rows into groups, which a measurement does not."""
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


def find_parts(survey: Survey, is_trusted: bool, of_indices: bool = False) -> None:
    """Find what tells apart the rows of one stock and year, and ask if it is not clear what it is.

    A table that `is_trusted` names its species and places, so any other group is part of a stock.
    """
    key = survey.having(*LABEL_ROLES, *TIME_ROLES)
    figures = survey.having("catch", *INDEX_ROLES)
    free = [
        c
        for c in survey.free
        if c not in survey.year_columns and (c.heading or c.at == 0 or not c.is_numeric)
    ]
    parts = [
        c for c in free if c.means("month", "season", "date", "day", "fleet") and not c.is_constant
    ]
    others = [c for c in free if c not in parts and c not in figures and _is_group(c)]
    if survey.has_records:  # of its numbers, only the code of a species matters
        is_named = survey.having("stock", "species")
        others = [c for c in others if not (c.is_numeric and (is_named or c.means("other")))]
    if not parts and not others:
        return
    if survey.having("unit") and is_trusted:
        key += survey.having("unit")  # rows that count animals stand beside those that weigh them
    left = survey.repeats(key)
    parts.sort(key=lambda column: (not column.means("fleet"), column.meaning.rank >= BY_WORD))
    while left:
        after = {column: survey.repeats([*key, column]) for column in (*parts, *others)}
        helping = [column for column in after if after[column] < left]
        if not helping:
            return
        known = [column for column in helping if column in parts]
        # Vessels or trips tell any rows apart, and would hide a column of species.
        is_nameless = not survey.having("stock", "species") and not of_indices
        unknown = [c for c in helping if is_nameless and c.means("") and not c.is_numeric]
        unknown = [c for c in unknown if c.is_grouping or survey.year_columns]
        fewest = sorted(unknown or helping, key=lambda c: (not c.is_grouping, after[c]))
        is_enough = known and known[0].is_grouping and not after[known[0]]
        column = known[0] if known and (is_enough or not unknown) else fewest[0]
        survey.give(_role_of(survey, column, is_trusted, of_indices), [column])
        key, left = [*key, column], after[column]
        parts, others = ([c for c in each if c in helping] for each in (parts, others))


def _role_of(survey: Survey, column: Column, is_trusted: bool, of_indices: bool) -> str:
    if column.means("month", "season", "date", "day"):
        role = "month" if column.means("season") else column.meaning.name
        return "fleet" if role == "date" and survey.having("date") else role
    is_trip = column.means("id") or len(column.distinct) > MOST_GROUPS
    if survey.has_records and (is_trip or survey.having("stock", "species")):
        return "fleet"
    if column.means("fleet") or of_indices or _splits_farmed(column):
        return "fleet"
    names = [name for name in column.distinct if not headings.is_summary(name, wide=True)]
    verdict = None if column.is_numeric else what_are(names[:200] or column.distinct)
    if survey.table.is_wanted(names) and not survey.having("stock", "species"):
        return "stock"
    if verdict == "fleets" or survey.table.options.by == ("total",):
        return "fleet"
    if verdict == "likely stocks" and not survey.having("stock", "species"):
        survey.doubt(
            f"{survey.names([column])} was taken to name stocks. Confirm that with "
            f"{survey.option('stock', column)}, or give it the role fleet."
        )
    if verdict and not survey.having("stock", "species"):
        return "stock"
    if not (is_trusted or survey.table.options.sum_repeats):
        raise which_groups(survey, column, "catches")
    survey.doubt(
        f"the catches were added up over {survey.names([column])} ({some(column.distinct, 3)}). "
        f"Confirm that with {survey.option('fleet', column)}, or keep one with --where."
    )
    return "fleet"
