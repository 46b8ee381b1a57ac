"""Catch tables that people make themselves: long, or wide in either direction."""

import re
from dataclasses import replace

import numpy as np

from fishstock.readers import headings, units
from fishstock.readers.layouts import common
from fishstock.readers.layouts.priors import CATCH_TABLE_KEYS, PriorColumns
from fishstock.readers.numbers import is_number
from fishstock.readers.reader import Entry, Flaw, Reader
from fishstock.readers.table import SAMPLE_ROWS, Table, clean
from fishstock.readers.wording import some

_SPREAD = re.compile(r"\b(sd|se|cv|low|lower|high|upper|log|ln|per unit|prior|source|units?)\b")
ROUNDED_SUM = 0.02
_REMARK = re.compile("note|comment|remark|source")
_CATCH_WORD = re.compile(r"catch|landing|captur")


def catch_column(table: Table) -> int | None:
    """By its heading; or, beside a stock or an index, the only one that speaks of catch."""
    column = table.find(*headings.CATCH)
    if column is None or table.keys[column] == "value":  # which beside a weight is money
        weight = table.find(*headings.LANDED_WEIGHT)
        column = column if weight is None else weight
    if column is not None and _is_one_of_many(table, column):
        return None
    if column is None and table.has(*headings.NAME, *headings.ANY_INDEX):
        near = [
            place
            for place, key in enumerate(table.keys)
            if _CATCH_WORD.search(key) and not re.search("per|rate|type", key)
        ]
        return near[0] if len(near) == 1 else None
    return column


def _is_one_of_many(table: Table, column: int) -> bool:
    """Whether the column belongs to a wide table: "Total catch", "Catch (cod)", or stock "C"."""
    if table.has(*headings.NAME, *headings.ANY_INDEX):
        return False
    rivals = [
        name for name, key in zip(table.headings, table.keys, strict=True) if key in headings.CATCH
    ]
    if len(rivals) > 1:
        same = [name for name in rivals if headings.key(name) == table.keys[column]]
        return len({common.split_unit(name)[0].casefold() for name in same}) > 1
    if headings.is_total(table.headings[column]):
        return _sums_others(table, column)
    return table.keys[column] == "c" and table.has("a", "b")


def _sums_others(table: Table, column: int) -> bool:
    parts = [place for place in _stock_columns(table) if place != column]
    if len(parts) < 2:
        return False
    start = replace(table.take(np.arange(min(len(table), 50))), notes=[], problems=[])
    values = np.nan_to_num(start.number_block([column, *parts])[0])
    own = [units.mass_unit(common.split_unit(table.headings[c])[1]) or 1 for c in (column, *parts)]
    values = values * own
    agreeing = np.isclose(values[:, 1:].sum(axis=1), values[:, 0], rtol=ROUNDED_SUM)
    return bool(2 * agreeing.sum() > len(agreeing))


def _stock_columns(table: Table) -> list[int]:
    """The columns of a wide table that hold numbers, but for years and the numbers of rows."""
    year = table.find(*headings.YEAR)
    return [
        column
        for column, name in enumerate(table.headings)
        if name
        and column != year
        and not (year and column < year and common.numbers_rows(table, column))
        and not _REMARK.match(table.keys[column])
        and any(is_number(clean(cell)) for cell in table.columns[column][:SAMPLE_ROWS])
    ]


def index_columns(table: Table) -> dict[str, int]:
    """By their headings, which may go on, as in "effort_days"."""
    found = {}
    for kind, names in headings.INDEXES.items():
        near = [
            place
            for place, heading in enumerate(table.headings)
            if re.search(rf"\b{kind}\d*\b", spelt := units.words(heading))
            and not _SPREAD.search(spelt)
        ]
        column = table.find(*names)
        if column == 0 and table.keys[0] == "index" and common.numbers_rows(table, 0):
            column = None
        if column is not None or near:
            found[kind] = near[0] if column is None else column
    if len(set(found.values())) < len(found):  # "catch per unit effort", "biomass cpue"
        found = {"cpue": found["cpue"]} if "cpue" in found else found
    return found


def _is_long(table: Table) -> bool:
    return table.has(*headings.YEAR) and catch_column(table) is not None


def _read_long(table: Table) -> list[Entry]:
    name, year, catch = table.find(*headings.NAME), table.find(*headings.YEAR), catch_column(table)
    assert year is not None
    if catch is None:  # its first rows looked long, with their titles and footnotes
        return _read_years_down(table)
    table = common.without_totals(table, (name, year))
    columns = {"catch": catch} | index_columns(table)
    priors = PriorColumns(table, CATCH_TABLE_KEYS)
    unit = table.find("unit", "units")
    table.use_only([name, year, unit, *columns.values(), *priors.used])
    factors = {series: [1.0] * len(table) for series in columns}
    factors["catch"] = _row_units(table, unit, table.headings[catch])
    if "biomass" in columns:
        own = units.mass_unit(table.headings[columns["biomass"]])
        factors["biomass"] = [own] * len(table) if own else factors["catch"]
        if set(factors["biomass"]) != {1.0}:
            table.note(f"Biomass was converted to tonnes{'' if own else ', like the catch'}.")
    years, undated = common.years_of(table, year)
    numbers = {series: table.numbers(column) for series, column in columns.items()}
    entries = []
    for stock, rows in common.rows_by_name(table, name, merged=True).items():
        entry = Entry(stock, flaws=[Flaw("catch", None, undated[r]) for r in rows if r in undated])
        for series, (values, unread) in numbers.items():
            for row, value in zip(rows, values[rows].tolist(), strict=True):
                if row in unread:
                    entry.flaws.append(Flaw(series, years[row], unread[row]))
                elif (when := years[row]) is not None:
                    tonnes = common.scaled(value, factors[series][row])
                    common.record(table, entry, series, when, tonnes, (row, columns[series]))
        priors.fill(entry, rows)
        entries.append(entry)
    return entries


def _row_units(table: Table, column: int | None, heading: str) -> list[float]:
    """Tonnes in each row's unit, where a column gives the units."""
    if column is None or table.options.catch_unit:
        return [common.tonnes_per_unit(table, heading)] * len(table)
    cells = table.text(column).tolist()
    factors = {}
    for cell in dict.fromkeys(cells):
        factors[cell] = units.mass_unit(cell) if cell else common.tonnes_per_unit(table, heading)
        if factors[cell] is None:
            table.problems.append(
                f"{table.place(cells.index(cell), column)}: {cell!r} is no unit of mass. Convert "
                "those rows, or give the unit of all with --catch-unit."
            )
    table.note(
        f"Catches were converted to tonnes from their rows' units: {some(filter(None, factors))}."
    )
    return [factors[cell] or 1.0 for cell in cells]


def _has_years_down(table: Table) -> bool:
    year = table.find(*headings.YEAR)
    if (
        year is None
        or index_columns(table)
        or table.has(*headings.STOCK, *headings.SPECIES, *headings.MONTH)
    ):
        return False
    return any(name and i != year and table.is_numeric(i) for i, name in enumerate(table.headings))


def _read_years_down(table: Table) -> list[Entry]:
    year = table.find(*headings.YEAR)
    assert year is not None
    table = common.without_totals(table, [year])
    filled = _stock_columns(table)
    columns = [c for c in filled if not common.is_summary(table.headings[c], wide=True)] or filled
    table.use_only([year, *columns])
    years, undated = common.years_of(table, year)
    table.problems.extend(undated.values())
    if not columns:
        return []
    values, unread = table.number_block(columns)
    entries: dict[str, Entry] = {}
    for at, column in enumerate(columns):
        name, unit = common.split_unit(table.headings[column])
        if name in entries:
            table.problems.append(f"{table.source}: two columns are headed {name!r}. Rename one.")
        entry = entries[name] = Entry(name)
        factor = common.tonnes_per_unit(table, unit, f"Catches of {name}" if unit else "Catches")
        for row, when in enumerate(years):
            if (row, at) in unread:
                entry.flaws.append(Flaw("catch", when, unread[row, at]))
            elif when is not None:
                tonnes = common.scaled(float(values[row, at]), factor)
                common.record(table, entry, "catch", when, tonnes, (row, column))
    if table.options.by == ("total",):
        table.note(f"These were added up, as the fleets of one stock: {some(entries)}.")
        fleets = [entry.series.get("catch", {}) for entry in entries.values()]
        known = {y: [f[y] for f in fleets if not np.isnan(f.get(y, np.nan))] for y in years if y}
        total = {y: sum(parts) if parts else np.nan for y, parts in known.items()}
        flaws = [flaw for entry in entries.values() for flaw in entry.flaws]
        return [Entry("", {"catch": total}, flaws=flaws)]
    return list(entries.values())


def _read_years_across(table: Table) -> list[Entry]:
    years = common.year_columns(table)
    labels = [column for column in range(min(years)) if not table.is_numeric(column)]
    name = table.find(*headings.NAME)
    name = labels[0] if name is None and labels else name
    table = common.without_totals(table, [name], wide=True)
    priors, unit = PriorColumns(table, CATCH_TABLE_KEYS), table.find("unit", "units")
    table.use_only([name, unit, *years, *priors.used])
    values, unread = table.number_block(list(years))
    entries = []
    shared = common.split_unit(table.headings[name])[1] if name is not None else ""
    shared = common.unit_of_years(table, years) or shared
    for label, rows in common.rows_by_name(table, name).items():
        stock, own = common.split_unit(label)
        entry = Entry("" if headings.key(stock) in headings.CATCH[:-1] else stock)
        factors = _row_units(table.take(np.array(rows)), unit, own or shared)
        for row, factor in zip(rows, factors, strict=True):
            for at, (column, year) in enumerate(years.items()):
                if (row, at) in unread:
                    entry.flaws.append(Flaw("catch", year, unread[row, at]))
                else:
                    tonnes = common.scaled(float(values[row, at]), factor)
                    common.record(table, entry, "catch", year, tonnes, (row, column))
        priors.fill(entry, rows)
        entries.append(entry)
    return _joined_with_index(entries)


def _joined_with_index(entries: list[Entry]) -> list[Entry]:
    """Rows called "catch" and "effort" or the like are two series of one stock."""
    catch = next((entry for entry in entries if not entry.name), None)
    kinds = {key: kind for kind, keys in headings.INDEXES.items() for key in keys}
    kept = []
    for entry in entries:
        if catch is not None and (kind := kinds.get(headings.key(entry.name))):
            catch.series[kind] = entry.series.get("catch", {})
            catch.flaws += [flaw._replace(series=kind) for flaw in entry.flaws]
        else:
            kept.append(entry)
    if catch is not None and len(kept) > 1:
        catch.name = "Catch"
    return kept


CMSY = Reader("CMSY catch file", lambda t: all(map(t.has, ("stock", "yr", "ct"))), _read_long)
LONG = Reader("long catch table", _is_long, _read_long)
YEARS_DOWN = Reader("wide catch table, a column for each stock", _has_years_down, _read_years_down)
YEARS_ACROSS = Reader(
    "wide catch table, a column for each year",
    lambda table: bool(common.year_columns(table)),
    _read_years_across,
)
