"""Propose the plan of a catch table."""

import re

from fishstock.readers import units
from fishstock.readers.guessing import catch_rows
from fishstock.readers.guessing.catch_figures import doubt_unused, find_catch
from fishstock.readers.guessing.indices import find_indices
from fishstock.readers.guessing.survey import Survey
from fishstock.readers.headings import NEARLY
from fishstock.readers.numbers import word_and_year
from fishstock.readers.options import DIMENSIONS
from fishstock.readers.plan import INDEX_ROLES, PRIOR, TIME_ROLES, Plan
from fishstock.readers.priors import CATCH_TABLE_KEYS, prior_columns

_FAO_WORDS = re.compile(r"\b(asfis|fao|name en)\b")
_FLAG = re.compile(r"(?:x?\d{4} )?(?:s|flag|symbol|status)(?: ?\d+)?")
_CMSY = ("stock", "yr", "ct")
_SEA_AROUND_US = ("fishing_entity", "fishing_sector", "catch_type", "reporting_status")


def propose(survey: Survey, layout: str) -> Plan:
    table = survey.table
    priors = prior_columns(table, CATCH_TABLE_KEYS).values()
    survey.give(PRIOR, [c for c in survey.free if any(c.at in pair for pair in priors)])
    if layout == "years-in-columns":
        _find_years_across(survey)
        catch_rows.find_labels(survey)
    else:
        catch_rows.find_time(survey)
        layout = _with_named_figures(survey, layout)
        catch_rows.find_labels(survey)
        find_indices(survey)
        layout = find_catch(survey, layout)
    is_statistical = _is_statistical(survey, layout)
    if is_statistical and layout == "catch":
        survey.give_best("flag")
    is_sparse = table.has(*_SEA_AROUND_US) and table.has("tonnes") and layout == "catch"
    if is_sparse:
        survey.give("fleet", [c for c in survey.meaning("fleet") if not c.is_constant])
    else:
        _name_the_rows(survey, layout, is_statistical)
        catch_rows.find_parts(survey, is_statistical and bool(survey.having("species")))
    by = _by(survey, is_statistical)
    doubt_unused(survey)
    plan = survey.plan(layout)
    plan.by, plan.is_statistical, plan.is_sparse = by, is_statistical, is_sparse
    has_ids = any(c.means("id") and c.is_unique for c in survey.free if c.meaning.rank >= NEARLY)
    plan.has_records = survey.has_records or (has_ids and bool(survey.having("stock", "species")))
    plan.name = _source(survey, plan) or plan.name
    is_fao = is_statistical and (survey.having("flag") or _has_fao_words(survey))
    if is_fao or all(map(table.has, _CMSY)):
        plan.units = dict.fromkeys(plan.all("catch"), "tonnes")
    return plan


def _find_years_across(survey: Survey) -> None:
    if not survey.having("catch"):
        survey.give("catch", [column for column in survey.year_columns if column in survey.free])
    if not survey.having("catch"):
        raise survey.question(
            f"has no headings that are years. {survey.listing()}\nCorrect them, or name the year:",
            [("in place of --layout", "--column year=HEADING")],
        )
    survey.give("flag", [c for c in survey.free if _FLAG.fullmatch(units.words(c.heading))])
    flags = survey.having("flag")
    if len(flags) == 1 < len(survey.having("catch")) and not survey.is_named("flag"):
        del survey.roles[flags[0].at]  # a lone "Flag" is the vessels' country
    if not any(word_and_year(column.heading) for column in survey.having("catch")):
        survey.refuse_strays("catch", "year", "2021")


def _with_named_figures(survey: Survey, layout: str) -> str:
    """A column of figures that the user calls a stock or a fleet holds its catch."""
    is_yearly = not survey.repeats(survey.having(*TIME_ROLES))
    for role in ("stock", "fleet"):
        named = [column for column in survey.having(role) if column.is_numeric]
        has_catch = survey.having("catch") or (len(named) < 2 and survey.meaning("catch", "amount"))
        if named and not has_catch and (is_yearly or len(named) > 1):
            survey.give("catch", named)
            return f"{role}s-in-columns"
    return layout


def _is_statistical(survey: Survey, layout: str) -> bool:
    """Whether it is a table of countries and areas, as FAO makes them."""
    if survey.having("stock", "series", PRIOR, *INDEX_ROLES):
        return False
    places = [
        c
        for c in survey.having("area", "country", "catch_type")
        if "region" not in c.heading.lower()
    ]
    if layout == "catch":
        flagged = survey.meaning("flag") or survey.table.has("asfis_code")
        return bool(places or (survey.having("species") and flagged))
    if layout != "years-in-columns":
        return False
    cells = (cell for column in survey.having("catch") for cell in column.sample[:200])
    return (
        bool(places or survey.having("flag"))
        or _has_fao_words(survey)
        or any(cell == "0 0" or re.fullmatch(r"F \d+|\d+ F", cell) for cell in cells)
    )


def _has_fao_words(survey: Survey) -> bool:
    return any(_FAO_WORDS.search(units.words(heading)) for heading in survey.table.headings)


def _name_the_rows(survey: Survey, layout: str, is_statistical: bool) -> None:
    """Outside FAO's tables, the species is the stock. One row across the years is one too."""
    if survey.having("stock"):
        return
    species = sorted(survey.having("species"), key=lambda column: column.meaning.rank)
    if species and not is_statistical and not survey.is_named("species"):
        survey.give("stock", species[:1])
    elif layout == "years-in-columns" and not survey.having(*DIMENSIONS, "series", "fleet"):
        first = [c for c in survey.free if c.cells and not c.is_numeric and c.means("")][:1]
        if is_statistical or len(survey.table) == 1:
            survey.give("species" if is_statistical else "stock", first)


def _by(survey: Survey, is_statistical: bool) -> tuple[str, ...]:
    """Which of species and area tell stocks apart, unless the user says."""
    stocks = survey.having("stock")
    if is_statistical:
        return ("species", "area")
    if survey.is_named("stock"):
        return ()
    by_heading = any(column.means("stock") for column in stocks)
    splitting = [
        role
        for role in (("species",) if by_heading else ("area",) if stocks else ("species", "area"))
        if (found := survey.having(role)[:1])
        and survey.repeats([*stocks, *survey.having(*TIME_ROLES), *found])
        < survey.repeats([*stocks, *survey.having(*TIME_ROLES)])
    ]
    return ("species", *splitting) if survey.is_named("species") else tuple(splitting)


def _source(survey: Survey, plan: Plan) -> str | None:
    """The name of a table that comes from a well-known source."""

    def has(*names: str) -> bool:
        return all(map(survey.table.has, names))

    is_across = plan.layout == "years-in-columns"
    known = {
        "Sea Around Us table": plan.is_sparse,
        "FAO bulk download": plan.is_statistical and has("period", "value", "measure"),
        "FAO export (FishStatJ or online query)": is_across and plan.one("flag") is not None,
        "table of countries, areas or species": plan.is_statistical,
        "CMSY catch file": has(*_CMSY),
        "RAM Legacy extract": has("tcbest") or has("tsyear"),
        "SPiCT table": has("obsc"),
    }
    return next((name for name, fits in known.items() if fits), None)
