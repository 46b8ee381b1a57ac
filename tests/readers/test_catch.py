"""Long and wide catch tables, their indices, and the tables of priors."""

import pytest

from fishstock import InputError, Priors, hookimpl
from fishstock.extension.registry import Registry
from fishstock.readers import Entry, Reader
from tests.readers.views import by_year, catches, notes, only

TWO = "stock,year,catch\n" + "".join(
    f"{name},{2000 + i},{10 + i}\n" for name in ("Cod", "Hake") for i in range(4)
)


@pytest.mark.parametrize(
    ("heading", "tonnes"),
    [
        ("catch", 2),
        ("Catch (mt)", 2),
        ("catch_kg", 0.002),
        ("Catch (1000 t)", 2000),
        ("Landings ('000 tonnes)", 2000),
        ("Catch in thousand tonnes", 2000),
        ("Catch (10^4 t)", 20_000),
        ("Catch (×10⁴ t)", 20_000),
        ("Catch (ten thousand tons)", 20_000),
        ("Catch (1000 lbs)", 0.90718474),
    ],
)
def test_the_heading_gives_the_unit(read, heading, tonnes):
    assert only(read(f"year,{heading}\n2000,2\n")).catch.value[0] == tonnes


def test_units_from_the_title_a_column_or_the_option(read):
    assert only(read("Landings in kg\nyear,catch\n2000,2\n")).catch.value[0] == 0.002
    assert only(read("Catch and CPUE (kg/h)\nyear,catch\n2000,2\n")).catch.value[0] == 2
    assert only(read("year,catch (t)\n2000,2\n", catch_unit="kt")).catch.value[0] == 2000
    assert only(read("year,catch,unit\n2000,2,t\n2001,2,kg\n")).catch.value.tolist() == [2, 0.002]
    for heading in ("Catch (104 t)", "Catch (numbers)"):
        with pytest.raises(InputError, match="--catch-unit"):
            read(f"year,{heading}\n2000,2\n")


@pytest.mark.parametrize(
    "text",
    [
        "Year,Cod,FL,Total\n2000,1,4,5\n2001,2,5,7\n2002,3,6,9\nTotal,6,15,21\n",
        "Year,Cod (t),FL (kg),Total catch\n2000,1,4000,5\n2001,2,5000,7\n2002,3,6000,9\n",
        "Species,2000,2001,2002,Total\nCod,1,2,3,6\nFL,4,5,6,15\nTOTAL,5,7,9,21\n",
        "Year,Cod,FL,Total pelagic,Notes\n2000,1,4,4,\n2001,2,5,5,2\n2002,3,6,6,\nprovisional\n",
        ",X2002,X2001,X2000\nCod,3,2,1\nFL,6,5,4\n",
        "stock,2000,2001,2002\n,kg,kg,kg\nCod,1000,2000,3000\nFL,4000,5000,6000\n",
    ],
)
def test_wide_tables_without_their_totals(read, text):
    assert catches(read(text)) == {
        "Cod": {2000: 1, 2001: 2, 2002: 3},
        "FL": {2000: 4, 2001: 5, 2002: 6},
    }


@pytest.mark.parametrize(
    "head",
    ["Year,Total catch,Boats,Price", "Year,Weight (t),Value (USD),Price", "year,catch,lmax,n"],
)
def test_other_figures_beside_the_catch_are_no_stocks(read, head):
    assert catches(read(f"{head}\n2000,10,2,5\n2001,12,4,3\n")) == {"data": {2000: 10, 2001: 12}}


def test_a_wide_table_skips_row_numbers_but_no_stock_with_bad_cells(read):
    rows = "".join(f"{i + 1},{2000 + i},{'x' if i else 1},2\n" for i in range(4))
    study = read("No,Year,Cod,Hake\n" + rows)
    assert {stock.name: stock.has("catch") for stock in study.stocks} == {
        "Cod": False,
        "Hake": True,
    }


def test_years_across_with_gaps_name_them(read):
    assert "2001-2004" in only(read("Stock,2000,2005\nCod,1,2\n")).faults["catch"]


def test_missing_ends_are_trimmed_but_zeros_are_data(read):
    study = read("year,catch\n1999,NA\n2000,0\n2001,5\n2002,0\n2003,\n")
    assert by_year(only(study).catch) == {2000: 0, 2001: 5, 2002: 0}
    assert "missing in 1999, 2003" in notes(study)


def test_a_gap_fails_its_stock_until_interpolated(read):
    text = TWO.replace("Cod,2001,11\n", "").replace("Cod,2002,12", "Cod,2002,")
    cod, hake = read(text).stocks
    assert "missing in 2001-2002" in cod.faults["catch"]
    assert "--interpolate" in cod.faults["catch"]
    assert not cod.has("catch")
    assert hake.has("catch")
    filled = read(text, interpolate=True)
    assert catches(filled) == catches(read(TWO))
    assert "2001-2002 was missing, and was interpolated" in notes(filled)


def test_every_bad_row_of_a_stock_is_named(read):
    text = TWO.replace("2000,10", "2000,-1", 1).replace("2001,11", "2001,ten", 1)
    cod, hake = read(text + "Cod,2003,4\nCod,20x4,1\n", interpolate=True).stocks
    for part in (
        "row 2, column 'catch': the catch of 2000 is negative",
        "row 3, column 'catch': 'ten' is not a number",
        "row 10, column 'catch': the year 2003 is repeated",
        "row 11, column 'year': '20x4' is not a year",
    ):
        assert f"data.csv, {part}" in cod.faults["catch"]
    assert not hake.faults


def test_repeated_years_are_summed_on_request(read):
    text = "year,gear,catch\n2000,net,1\n2000,line,2\n2001,net,4\n"
    assert by_year(only(read(text, sum_repeats=True)).catch) == {2000: 3, 2001: 4}


def test_bad_rows_outside_the_chosen_years_do_no_harm(read, write):
    stocks = write("stock,first_year\nCod,2001\n", "stocks.csv")
    cod = only(read(TWO.replace("2000,10", "2000,oops"), stocks=stocks))
    assert not cod.faults
    assert cod.catch.year.tolist() == [2001, 2002, 2003]


def test_effort_gives_cpue(read):
    stock = only(read("year,catch,Effort days\n2000,10,5\n2001,0,0\n2002,9,\n2003,12,4\n"))
    assert (by_year(stock.index), stock.index_kind) == ({2000: 2, 2003: 3}, "cpue")
    across = only(read(",2000,2001,2002\nCatch,10,9,12\nEffort,5,,4\n"))
    assert by_year(across.index) == {2000: 2, 2002: 3}


def test_biomass_follows_the_unit_of_the_catch(read):
    stock = only(read("year,catch (kg),biomass\n2000,1000,9000\n"))
    assert (by_year(stock.index), stock.index_kind) == ({2000: 9}, "biomass")


def test_row_numbers_are_no_index(read):
    text = "index,year,catch\n" + "".join(f"{i + 1},{2000 + i},5\n" for i in range(5))
    assert only(read(text)).index is None


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("cpue", "-0.5", "negative in 2001"),
        ("biomass", "-3", "negative in 2001"),
        ("effort", "0", "zero under a positive catch, in 2001"),
        ("cpue", "high", "row 3, column 'cpue'"),
    ],
)
def test_a_bad_index_leaves_the_catch_usable(read, column, cell, message):
    stock = only(read(f"year,catch,{column}\n2000,5,1\n2001,6,{cell}\n"))
    assert message in stock.faults["index"]
    assert stock.has("catch")


@pytest.mark.parametrize(
    ("values", "doubt"),
    [
        ([50, 60, 55_000, 61_000], "jumps from 60 in 2001 to 55,000 in 2002"),
        ([9, 7, 7, 7, 7, 7, 8], "the same, 7, in all of 2001-2005"),
        ([50, 60, 55, 61, 12], "12 t in 2004"),
        ([50, 60, 60, 45, 30], None),
    ],
)
def test_doubts(read, values, doubt):
    rows = "".join(f"{2000 + i},{value}\n" for i, value in enumerate(values))
    found = only(read(f"year,catch\n{rows}")).notes
    assert [doubt in note and note.startswith("Doubtful") for note in found] == [True] * bool(doubt)


def test_priors_in_the_catch_table(read):
    text = "stock,year,catch,resilience,r_low,r_high\nA,2000,1,Low,0.1,0.3\nA,2001,1,,,\n"
    a, b = read(text + "B,2000,1,Low,,\nB,2001,1,High,,\n").stocks
    assert a.priors == Priors("low", (0.1, 0.3))
    assert "row 5, column 'resilience': 'High' differs from 'Low'" in b.faults["catch"]


def test_cmsy_files(read, write):
    rows = "".join(f'"{s}",{2000 + i},5,{i or "NA"},,\n' for s in ("a/b", " c") for i in range(4))
    ids = write(
        "Stock,btype,force.cmsy,StartYear,EndYear,Resilience,r.low,r.hi,stb.low,stb.hi,int.yr,"
        "intb.low,intb.hi,endb.low,endb.hi,q.start,q.end,e.creep\n"
        "a/b,biomass,T,2000,2002,Very.low,NA,NA,0.5,0.9,2001,0.2,0.6,0.1,0.4,2001,2002,2\n"
        " c,None,FALSE,2001,2003,Medium ,0.2,0.8,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA\n",
        "id.csv",
    )
    first, second = read("Stock,yr,ct,bt,,\n" + rows, stocks=ids).stocks
    assert first.priors == Priors("very low", None, None, (0.5, 0.9), (0.2, 0.6), 2001, (0.1, 0.4))
    assert (by_year(first.index), first.index_kind) == ({2001: 1, 2002: 2}, "biomass")
    assert (first.status_basis, first.q_years, first.effort_creep) == ("cmsy", (2001, 2002), 2)
    assert (second.name, second.index, second.status_basis) == ("c", None, None)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Cod,Mediem ,,", "Did you mean 'medium'"),
        ("Cod,low,0.8,0.2", "row 2, column 'end_low': .* reversed"),
        ("Cod,low,20,60", "share of k"),
        ("Cod,low,0.2,", "one end only"),
        ("Cod,low,x,0.5", "'x' is not a number"),
        ("Codd,low,,", "Did you mean 'Cod'"),
        ("Cod,low,,\nCod,high,,", "rows 2-3.* more than once"),
    ],
)
def test_a_bad_row_of_priors_fails_its_stock_alone(read, write, row, message):
    stocks = write(f"stock,resilience,end_low,end_high\n{row}\nhake,high,,\n", "stocks.csv")
    cod, hake = read(TWO, stocks=stocks).stocks
    with pytest.raises(InputError, match=rf"^stocks\.csv.*{message}"):
        raise InputError(cod.faults["catch"])
    assert hake.has("catch")


def test_a_stocks_table_in_other_spellings(read, write):
    stocks = write(
        "Priors\n\nSTOCK;R low;R High;Force CMSY\nCod;0,215;1,125;T\n".encode("utf-16"), "s.csv"
    )
    assert only(read(TWO, stocks=stocks)).priors.r == (0.215, 1.125)


def test_a_first_row_is_not_taken_for_units(read, write):
    assert (
        only(read(TWO, stocks=write("stock,force.cmsy\nCod,T\n", "s.csv"))).status_basis == "cmsy"
    )


def test_a_misspelt_heading_of_priors_is_not_ignored(read, write):
    with pytest.raises(InputError, match="Did you mean 'resilience'"):
        read(TWO, stocks=write("stock,resiliance\nCod,low\n", "stocks.csv"))


def test_select_and_resilience(read, write):
    stocks = write("stock,resilience\nCod,low\nHake,\n", "stocks.csv")
    found = read(TWO, stocks=stocks, resilience="High").stocks
    assert [stock.priors.resilience for stock in found] == ["low", "high"]
    assert only(read(TWO, select=["hake"])).name == "Hake"
    for options, message in [
        ({"select": ["Haek"]}, "Did you mean 'Hake'"),
        ({"resilience": "hihg"}, "Did you mean 'high'"),
        ({"shet": "A"}, "Did you mean 'sheet'"),
        ({"country": "Peru"}, "--stock"),
    ]:
        with pytest.raises(InputError, match=message):
            read(TWO, **options)


def registry_with(reader):
    class Plugin:
        @hookimpl
        def register_readers(self):
            return [reader]

    return Registry([Plugin()])


def test_a_plugin_adds_a_layout(read):
    def read_boxes(table):
        years, boxes = (table.numbers(table.find(name))[0] for name in ("year", "boxes"))
        return [Entry("Sprat", {"catch": dict(zip(map(int, years), boxes / 50, strict=True))})]

    registry = registry_with(Reader("logbook", lambda table: table.has("boxes"), read_boxes))
    study = read("Title\nyear;boxes\n2000;12,5\n2001;100\n", registry=registry)
    assert catches(study) == {"Sprat": {2000: 0.25, 2001: 2}}


def test_a_faulty_reader_is_named_and_stops_no_other(read):
    study = read(TWO, registry=registry_with(Reader("bad", lambda _: 1 / 0, list)))
    assert len(study.stocks) == 2
    assert "'bad': ZeroDivisionError" in notes(study)
    with pytest.raises(InputError, match=r"plugin 'Plugin'.*ZeroDivisionError"):
        read(TWO, registry=registry_with(Reader("bad", lambda _: True, lambda _: 1 / 0)))
