"""A file of indices, or of their standard errors: the year, and a column for each index."""

from fishstock.readers import headings
from fishstock.readers.layouts import common
from fishstock.readers.reader import Entry, Flaw, Offered, Reader
from fishstock.readers.table import Table


def _read(table: Table) -> list[Entry]:
    year = table.find(*headings.YEAR)
    assert year is not None
    columns = [c for c, name in enumerate(table.headings) if name and c != year]
    years, undated = common.years_of(table, year)
    table.problems.extend(undated.values())
    entry = Entry()
    for column in columns:
        values, unread = table.numbers(column)
        kind = "biomass" if table.keys[column] in headings.INDEXES["biomass"] else "cpue"
        by_year = {y: value for y, value in zip(years, values.tolist(), strict=True) if y}
        flaws = [Flaw("index", years[row], message) for row, message in unread.items()]
        entry.indices.append(Offered(table.headings[column], kind, by_year, flaws=flaws))
    return [entry]


INDICES = Reader("table of indices", lambda table: table.has(*headings.YEAR), _read, "index")
