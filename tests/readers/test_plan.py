"""The reading plan: what is guessed, what is asked, and how the user overrules it."""

import pytest

from fishstock import InputError, load_study
from tests.readers.views import by_year, catches, notes, only, tally

CATCH = [410, 455, 520, 610, 580]
BELL = [3, 14, 40, 31, 4]


def yearly(head, *rows):
    """A row of each form for each year: {y} is the year, {c} the catch and {n} another figure."""
    lines = (
        row.format(y=2011 + i, c=c, n=(7 * c) % 97 + 3, i=i + 1)
        for i, c in enumerate(CATCH)
        for row in rows
    )
    return "\n".join([head, *lines]) + "\n"


def by_length(head, *rows):
    lines = (
        row.format(l=10.5 + i, n=n, m=n + 2, i=i + 1) for row in rows for i, n in enumerate(BELL)
    )
    return "\n".join([head, *lines]) + "\n"


def totals(study):
    assert not any(stock.faults for stock in study.stocks)
    return [round(float(stock.catch.value.sum()) / sum(CATCH), 6) for stock in study.stocks]


@pytest.mark.parametrize(
    ("text", "shares"),
    [
        (yearly("Année;Débarquements (t);Valeur (€)", "{y};{c};{c}000"), [1]),
        (yearly("Ano,Valor,Quantidade (kg)", "{y},{c}9,{c}000"), [1]),
        (yearly("Tahun,Nilai Produksi,Volume Produksi (ton)", "{y},{c}99,{c}"), [1]),
        (yearly("Year,Landed value,Landed weight (t)", "{y},{c}99,{c}"), [1]),
        (yearly("Fishing year,Total_landings_mt,TAC", "{y},{c},900"), [1]),
        (yearly("year,catchkg", "{y},{c}000"), [1]),
        (yearly("Año,Captura (miles de toneladas)", "{y},{c}"), [1000]),
        (yearly("Year,Catch (long tons)", "{y},{c}"), [1.016047]),
        (yearly("Year,Catch", "{y},{c}000") + "Unit: kg\n", [1]),
        (yearly("Year,Catch,Satuan", "{y},{c}000,kg"), [1]),
        (yearly("Year,Japan,Spain,Other,Total", "{y},{c},{c},0,"), [2]),
        (yearly("Year,Fleet 1,Fleet 2", "{y},{c},{c}"), [2]),
        (yearly("Year,Cod trawl,Cod longline", "{y},{c},{c}"), [2]),
        (yearly("Year,Jan,Feb,Mar", "{y},{c},{c},{c}"), [3]),
        (yearly("Year,Month,Catch", "{y},1,{c}", "{y},2,{c}"), [2]),
        (yearly("Date,Landings (t)", "{y}-01-31,{c}", "{y}-06-30,{c}"), [2]),
        (yearly("Year,Gear,Catch", "{y},Net,{c}", "{y},Pot,{c}", "{y},All gears,{c}0"), [2]),
        (yearly("Año,País,Captura", "{y},Alba,{c}", "{y},Mundo,{c}"), [1]),
        (yearly("Year,Xq,Catch", "{y},Grey snook,{c}", "{y},Blue grunt,{c}"), [1, 1]),
        (yearly("Year,Stock,Species,Catch", "{y},North,ZZA,{c}", "{y},North,ZZB,{c}"), [1, 1]),
        (yearly("Year,Source,Tonnes", "{y},Capture,{c}", "{y},Aquaculture,{n}"), [1]),
        (yearly("Year,Variable,Value", "{y},Catch (kg),{c}000", "{y},Revenue,{n}"), [1]),
        (yearly("stockid,tsid,tsyear,tsvalue", "A,TC-MT,{y},{c}", "A,SSB-MT,{y},{n}"), [1]),
        (yearly("year,gearid,catch", "{y},VG1,{c}", "{y},VG2,{c}"), [2]),
        (yearly("Year,Trawl,Net", "{y},{c},{i}"), [round(1 + 15 / sum(CATCH), 6)]),
        (yearly("No,Lat,Xq,Catch", "{i},8.5,{y},{c}"), [1]),
        ("Gear,2011,2012,2013,2014,2015\nNet,410,455,520,610,580\nPot,410,455,520,610,580", [2]),
    ],
)
def test_catches_that_read_without_options(read, text, shares):
    assert totals(read(text)) == shares


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (yearly("Year,Alpha,Omega", "{y},{c},{n}"), "--layout stocks-in-columns"),
        (yearly("Year,Cod,Xq", "{y},{c},{c}000"), "--column catch=Cod"),
        (yearly("Year,Dollars", "{y},{c}"), "which column is the catch"),
        (yearly("Year,Catch (gros tons)", "{y},{c}"), "--catch-unit"),
        (yearly("Tahun,Tangkapan (ekor)", "{y},{c}"), "not a number of fish"),
        (yearly("Year,Catch,Unit", "{y},{c},USD"), "no unit of mass"),
        (yearly("Year,Xq,Catch", "{y},Alpha,{c}", "{y},Omega,{n}"), "--where Xq=Alpha"),
        (yearly("Year,Age,Catch", "{y},1,{c}", "{y},2,{n}"), "differ by 'Age'"),
        (yearly("Year,Trawl,Net", "{y},-,-"), "--column catch="),
        (by_length("Date,Length,Percent", "2021-01-15,{l},{n}"), "--column count=Percent"),
        (by_length("Xq,Length,n", "Alpha,{l},{n}", "Omega,{l},{m}"), "--column stock=Xq"),
    ],
)
def test_what_is_asked(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (yearly("Year,Catch,Xq", "{y},{c},{n}"), "'Xq' were not used"),
        (yearly("Year,Landings,Discards", "{y},{c},{n}"), "'Discards' were not used"),
        ("Year,Pounds,Tons\n2000,2000,1\n2001,6000,3\n", "'Pounds' was taken as the catch, but"),
        (yearly("Year,Catch,ObsE", "{y},{c},{n}"), "'ObsE' were not used"),
        (yearly("Year,Value", "{y},{c}"), "not as money"),
        (yearly("Year,Xq", "{y},{c}"), "'Xq' was taken as the catch"),
        (yearly("Year,Catch (boxes)", "{y},{c}"), "'boxes' in the heading"),
        (yearly("Year,Month,Catch", "{y},1,{c}", "{y},2,{c}") + "2016,1,500", "in 2016"),
        (yearly("Year,Catch,CPUE,SE", "{y},{c},{c},{n}"), "too large for logs"),
        ("Length,Xq\n10,1\n11,9\n12,25\n13,30\n14,22\n15,8\n16,2\n", "'Xq' was taken to count"),
    ],
)
def test_a_likely_guess_is_a_doubt(read, text, doubt):
    assert any(doubt in line for line in notes(read(text)).splitlines() if "Doubtful" in line)


def test_a_part_that_equals_the_sum_of_the_others(read):
    rows = [(2011 + i, c, c % 89) for i, c in enumerate(CATCH)]
    text = "Year,Gear,Catch\n" + "".join(
        f"{y},Net,{a}\n{y},Pot,{b}\n{y},Xq,{a + b}\n" for y, a, b in rows
    )
    assert "--where 'Gear!=Xq'" in only(read(text)).faults["catch"]
    assert by_year(only(read(text, where="Gear!=Xq")).catch) == {y: a + b for y, a, b in rows}


@pytest.mark.parametrize(
    ("text", "indices"),
    [
        (
            yearly("Year,Catch,CPUE a,SE a,CPUE b,CV b", "{y},{c},2,0.1,3,0.2"),
            [(2, 0.1), (3, 0.198)],
        ),
        (yearly("Year,Gear,Catch,CPUE", "{y},Net,{c},2", "{y},Pot,{c},3"), [(2, None), (3, None)]),
        (yearly("Year,Gear,Catch,Effort", "{y},Net,8,2", "{y},Pot,9,3"), [(4, None), (3, None)]),
        (yearly("Year,Month,Catch,Trips", "{y},1,8,2", "{y},2,12,3"), [(4, None)]),
        (yearly("Year,Catch (kg),Catch (kg/day)", "{y},{c},7"), [(7, None)]),
        (
            yearly("timeC,obsC,timeI1,obsI1,timeI2,obsI2", "{y},{c},{y}.5,2,{y},3"),
            [(2, None), (3, None)],
        ),
    ],
)
def test_indices_beside_the_catch(read, text, indices):
    found = only(read(text)).indices
    assert [
        (i.series.value[0], i.se if i.se is None else round(i.se[0], 3)) for i in found
    ] == indices
    assert all(len(index.series) == len(CATCH) for index in found)


def test_index_files_in_other_forms(read, write):
    catch = yearly("Year,Catch", "{y},{c}")
    long = write(yearly("Year,Survey,Index,CV", "{y},A,2,0.1", "{y},B,3,0.2"), "long.csv")
    effort = write(yearly("Xq,Effort", "{y},10"), "effort.csv")
    found = only(read(catch, index=long)).indices
    assert [(index.name, round(index.se[0], 1)) for index in found] == [("A", 0.1), ("B", 0.2)]
    assert only(read(catch, index=effort)).index.value[0] == 41
    stock = only(read(catch, index=write(yearly("Year,Xq", "{y},9"), "b.csv"), column="biomass=Xq"))
    assert stock.index_kind == "biomass"


@pytest.mark.parametrize(
    ("text", "fish"),
    [
        (by_length("Date;Longueur (cm);Effectif", "2021-01-15;{l};{n}"), [92]),
        (by_length("Fecha,Talla,Machos,Hembras,Total", "2021-01-15,{l},{n},0,{n}"), [92]),
        (by_length("Date,Length,M,F", "2021-01-15,{l},{n},{m}"), [194]),
        (by_length("Date,Sex,Length,n", "2021-01-15,M,{l},{n}", "2021-01-15,Total,{l},{n}"), [92]),
        (by_length("Year,Length,Jan,Feb", "2020,{l},{n},{m}", "2021,{l},{n},0"), [92, 102, 92]),
        (by_length("Length,Site 1,Site 2", "{l},{n},{m}"), [92, 102]),
        (by_length("Length,2021-01,2021-02,", "{l},{n},0,{n}"), [92]),
        (by_length("Fish No,Date,Length", "{i}7,2021-01-15,{l} cm"), [5]),
        (by_length("", "{l},{n},{m}"), [92, 102]),
        ("Date,L10.5,L11.5,L12.5,L13.5,L14.5\n2021-01-15,3,14,40,31,4\n", [92]),
        ("".join(f"{10.5 + i % 5},{14.5 - i % 4}\n" for i in range(24)), [24, 24]),
    ],
)
def test_lengths_that_read_without_options(read, text, fish):
    table = only(read(text)).lengths
    assert table.count.sum(axis=0).tolist() == fish
    assert table.midpoint[[0, -1]].tolist() == [10.5, 14.5]


def test_the_unit_of_each_rows_length(read):
    stock = only(read("Length,Unit\n105,mm\n11.5,cm\n125,mm\n", bin_width=1))
    assert tally(stock)[0] == [10.5, 11.5, 12.5]


@pytest.mark.parametrize(
    "options",
    [
        {"column": ["year=A", "catch=b"]},
        {"column": {"year": 1, "catch": "2"}},
        {"column": "catch=#2"},
        {"column": "ignore=C"},
        {"column": "catch=B", "layout": "Catch"},
    ],
)
def test_ways_to_name_a_column(read, options):
    assert totals(read(yearly("A,B (t),C", "{y},{c},{n}"), **options)) == [1]


def test_a_table_without_headings_and_one_with_a_title(read):
    named = {"column": ["year=2", "catch=1"]}
    assert totals(read(yearly("", "{c},{y}"), **named)) == [1]
    assert totals(read(yearly("Our data,2020\n\nXq,Zw,Note", "{c},{y},a"), **named)) == [1]


def test_columns_of_figures_called_fleets_or_stocks(read):
    text = yearly("Year,Alpha,Omega,Xq", "{y},{c},{c},{n}")
    assert totals(read(text, column={"fleet": ["Alpha", "Omega"]})) == [2]
    assert list(catches(read(text, column={"stock": ["Alpha", "Omega"]}))) == ["Alpha", "Omega"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "cach=B"}, "Did you mean 'catch'"),
        ({"column": "Tonnes=catch"}, "The role comes first"),
        ({"column": "catch"}, "equals sign"),
        ({"column": "catch=Tones"}, "data.csv.*Did you mean 'Tonnes'"),
        ({"column": "catch=9"}, "none of its 3 columns"),
        ({"column": ["catch=3", "year=3"]}, "both catch and year"),
        ({"layout": "fleet-in-columns"}, "Did you mean 'fleets-in-columns'"),
        ({"where": "Gear=Nett"}, "Did you mean 'Net'"),
        ({"where": "Geer=Net"}, "Did you mean 'Gear'"),
        ({"where": "Gear!=Net"}, "no row where"),
    ],
)
def test_mistaken_options(read, options, message):
    with pytest.raises(InputError, match=message):
        read(yearly("Year,Gear,Tonnes", "{y},Net,{c}"), **options)


def test_where(read):
    text = yearly("Year,Zone,Xq,Catch", "{y},04,a,{c}", "{y},04,b,{c}", "{y},5,a,{n}")
    assert totals(read(text, where=["Zone=4", "xq=A"])) == [1]
    assert totals(read(text, where={"Zone": 4, "Xq": ["a", "b"]}, column="fleet=Xq")) == [2]


def test_each_file_of_a_study_has_its_own_columns(write):
    write(yearly("A,B,C", "{y},x,{c}", "{y},y,{c}0"), "catch.csv")
    write(by_length("A,B,C", "2021-01-15,{l},{n}"), "fish.csv")
    text = """
        catch = "catch.csv"
        column = { year = "A", stock = "B", catch = 3 }
        [stock.x]
        lengths = "fish.csv"
        column = { date = "A", length = "B", count = 3 }
        [stock.Again]
        where = { B = "y" }
    """
    study = load_study(write(text, "study.toml"))
    assert totals(study) == [1, 10, 10]
    assert study.stocks[0].lengths.count.sum() == 92
