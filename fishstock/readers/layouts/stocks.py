"""Tables with a row of priors for each stock."""

from difflib import get_close_matches

from fishstock.core.errors import InputError
from fishstock.readers import headings
from fishstock.readers.layouts.rows import rows_by_name, without_totals
from fishstock.readers.numbers import to_year
from fishstock.readers.priors import HEADINGS, PriorColumns
from fishstock.readers.reader import PRIORS, Entry, Flaw, Reader
from fishstock.readers.table import Table
from fishstock.readers.wording import spans

ALIASES = ("asfis_code", "scientific_name")
MISSPELT = 0.85  # similarity from which an unknown heading is taken for a slip of the pen


def _recognises(table: Table) -> bool:
    has_years = table.has(*headings.YEAR) or sum(bool(to_year(name)) for name in table.headings) > 1
    if not table.has(*headings.NAME, *ALIASES) or has_years:
        return False
    return table.has(*HEADINGS) or (table.has(*headings.STOCK) and not _has_figures(table))


def _has_figures(table: Table) -> bool:
    """Whether it has years and amounts, which no list of stocks has."""
    years = (column for column in table.columns if len(column) and all(map(to_year, column)))
    return table.has(*headings.CATCH) or (
        any(True for _ in years)
        and len(set(table.columns[table.find(*headings.STOCK) or 0])) < len(table)
    )


def _read(table: Table) -> list[Entry]:
    column = table.find(*headings.NAME, *ALIASES)
    assert column is not None
    table = without_totals(table, [column])
    is_id_file = _is_id_file(table)  # its ScientificName is shared by many stocks
    others = [c for name in ALIASES if (c := table.find(name)) is not None and not is_id_file]
    priors = PriorColumns(table)
    used = [column, *others, *priors.used]
    table.use_only(used)
    absent = {headings.key(name): name for name in HEADINGS if not table.has(name)}
    for place, key in enumerate(table.keys):
        if place not in used and (near := get_close_matches(key, absent, 1, MISSPELT)):
            table.problems.append(
                f"{table.source}: the heading {table.headings[place]!r} is unknown. Did you mean "
                f"{absent[near[0]]!r}? Correct it, or give the column a different name."
            )
    aliases = [table.text(other) for other in others]
    entries = []
    for name, rows in rows_by_name(table, column).items():
        entry = Entry(name, aliases=tuple(filter(None, (cells[rows[0]] for cells in aliases))))
        if not name:
            raise InputError(f"{table.place(0, column)}: no stock has a name. Fill them in.")
        if len(rows) > 1:
            message = (
                f"{table.source}, rows {spans(table.rows[rows])}: the stock {name!r} is listed "
                "more than once. Keep one row."
            )
            entry.flaws.append(Flaw(PRIORS, None, message))
        priors.fill(entry, rows[:1])
        entries.append(entry)
    return entries


def _is_id_file(table: Table) -> bool:
    return table.has("stb.low", "btype") and _recognises(table)


CMSY_ID = Reader("CMSY ID file", _is_id_file, _read, "stocks")
STOCKS = Reader("stocks table", _recognises, _read, "stocks")
