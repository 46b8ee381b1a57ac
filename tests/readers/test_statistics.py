"""FAO's layouts and Sea Around Us, on made-up figures."""

import zipfile

import pytest

from fishstock import InputError, load_study
from fishstock.readers.files import grids
from tests.readers.views import by_year, catches, notes, only

WEST, TONNES = '"Indian Ocean, Western"', "Tonnes - live weight"
FISHSTATJ = f"""\
Country (Name),ASFIS species (Name),FAO major fishing area (Name),Unit (Name),\
[2000],S,[2001],S,[2002],S
Oman,Cobia,{WEST},{TONNES},0,...,10,E,0,N
Türkiye,Cobia,{WEST},{TONNES},0,...,5,,0,...
Oman,Hilsa,{WEST},{TONNES},1,,2,,3,
Oman,Hilsa,Asia - Inland waters,{TONNES},100,,200,,300,
Oman,Whales,{WEST},Number,7,,7,,7,
Totals - {TONNES},,,,101,,217,,303,
FAO. 2024. A citation.
"""


def test_fishstatj_flags_units_and_totals(read):
    study = read(FISHSTATJ)
    assert catches(study) == {
        "Cobia (Indian Ocean, Western)": {2001: 15, 2002: 0},
        "Hilsa (Asia - Inland waters)": {2000: 100, 2001: 200, 2002: 300},
        "Hilsa (Indian Ocean, Western)": {2000: 1, 2001: 2, 2002: 3},
    }
    for said in (
        "2 countries: Oman, Türkiye",
        "missing in 1 year (2002)",
        "estimate in 2001",
        "1 row in 'Number'",
    ):
        assert said in notes(study)


@pytest.mark.parametrize(
    ("options", "totals"),
    [
        ({"country": "turkiye"}, {"Cobia": 5}),
        ({"area": 51}, {"Cobia": 15, "Hilsa": 6}),
        ({"species": ["hilsa"], "by": "species"}, {"Hilsa": 606}),
        ({"by": "country"}, {"Oman": 616, "Türkiye": 5}),
        ({"country": "Oman", "by": "total"}, {"Total (Oman)": 616}),
        ({"select": "Cobia", "by": "species,country"}, {"Cobia (Oman)": 10, "Cobia (Türkiye)": 5}),
    ],
)
def test_filters_and_what_makes_a_stock(read, options, totals):
    assert {s.name: s.catch.value.sum() for s in read(FISHSTATJ, **options).stocks} == totals


def test_a_miss_suggests_names(read, write):
    with pytest.raises(InputError, match=r"(?s)Did you mean 'Oman'.*Did you mean 'Türkiye'"):
        read(FISHSTATJ, country=["Omna", "Turk"])
    with pytest.raises(InputError, match="'Hilsa' fits several stocks"):
        read(FISHSTATJ, stocks=write("stock,resilience\nHilsa,low\n", "stocks.csv"))


def test_older_fishstatj_has_the_flag_in_the_cell(read):
    text = "Country (Country),Species (ASFIS species),Measure (Measure),1999,2000,2001,2002,2003\n"
    stock = only(read(text + "Oman,Cobia,Quantity (tonnes),...,1 234 F,F 56,0 0,-\n"))
    assert by_year(stock.catch) == {2000: 1234, 2001: 56, 2002: 0, 2003: 0}


@pytest.mark.parametrize("order", [1, -1])
def test_the_online_query_without_species(read, order):
    rows = [
        "Country Name En,Unit Name,2002,2002 Flag,2001,2001 Flag,2000,2000 Flag,1999,1999 Flag",
        f"Oman,{TONNES},3,,0,N,0,O,,",
    ]
    text = "".join("\n" + ",".join(row.split(",")[::order]) for row in rows)
    assert catches(read(text)) == {"Total (Oman)": {2001: 0, 2002: 3}}


def bulk_files(species_key):
    return {
        "Capture_Quantity.csv": "COUNTRY.UN_CODE,SPECIES.ALPHA_3_CODE,AREA.CODE,MEASURE,PERIOD,"
        "VALUE,STATUS\n004,AAA,04,Q_tlw,2000,9,A\n516,AAA,47,Q_tlw,1999,0,Q\n"
        '"516",AAA,47,Q_tlw,2000,1.5,A\n516,AAA,47,Q_tlw,2001,0,N\n516,WWW,47,Q_no_1,2000,80,A\n'
        "516,BBB,47,Q_tlw,2000,4,E\n004,AAA,04,Q_tlw,2001,516,A\n",
        "CL_FI_COUNTRY_GROUPS.csv": "UN_Code,ISO2_Code,Name_En\n"
        "004,AF,Afghanistan\n516,NA,Namibia\n",
        "CL_FI_SPECIES_GROUPS.csv": f"{species_key},Name_En,Scientific_Name\nAAA,Sprat,Alpha a\n"
        "BBB,,Beta b\n",
    }


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("key", ["3A_Code", "3Alpha_Code"])
def test_the_bulk_download_as_folder_zip_or_file(tmp_path, write, key, large, monkeypatch):
    if large:
        monkeypatch.setattr(grids, "LARGE_BYTES", 0)
    with zipfile.ZipFile(tmp_path / "bulk.zip", "w") as archive:
        for name, text in bulk_files(key).items():
            archive.write(write(text, name), f"Capture/{name}")
    for source in (tmp_path, tmp_path / "bulk.zip", tmp_path / "Capture_Quantity.csv"):
        for country in ("NA", "namibia", "516"):
            study = load_study(source, country=country)
            assert catches(study) == {"Beta b": {2000: 4}, "Sprat": {2000: 1.5, 2001: 0}}
    assert len(study.inputs) == 3
    inland = load_study(tmp_path, country="4", area="4", species="alpha a")
    assert catches(inland) == {"Sprat": {2000: 9, 2001: 516}}
    with pytest.raises(InputError, match="Did you mean 'Namibia'"):
        load_study(tmp_path, country="Nambia")
    write(
        bulk_files(key)["Capture_Quantity.csv"] + "516,BBB,47,Q_tlw,2000,4,E",
        "Capture_Quantity.csv",
    )
    fault = load_study(tmp_path, country="NA").stocks[0].faults["catch"]
    assert "row 9, column 'VALUE': the year 2000 is repeated from row 7" in fault


def test_sea_around_us_sums_its_rows(read):
    text = (
        "area_name,year,scientific_name,common_name,fishing_entity,catch_type,tonnes\n"
        + "".join(
            f"Bay,{year},Alpha a,Sprat,Oman,{kind},{tonnes}\n"
            for year in (2000, 2001)
            for kind, tonnes in (("Landings", 10), ("Landings", 5), ("Discards", 1))
        )
    )
    study = read(text)
    assert catches(study) == {"Sprat": {2000: 16, 2001: 16}}
    assert "Landings, Discards. Change that with --catch-type" in notes(study)
    assert catches(read(text, catch_type="landings")) == {"Sprat": {2000: 15, 2001: 15}}


def test_a_part_that_skips_a_year_is_warned_of(read):
    rows = "A,2000,1\nA,2002,1\nB,2000,2\nB,2001,2\nB,2002,2\n"
    assert "missing in 1 year (2001)" in notes(read("country,year,catch\n" + rows))


def test_a_stocks_table_selects_by_scientific_name_or_code(read, write):
    text = "asfis_code,name,scientific_name,year,tonnes\n"
    text += "AAA,Sprat,Alpha a,2000,1\nBBB,,Beta b,2000,2\n"
    stocks = write("stock,asfis_code,resilience\nAlpha a,,low\nOur bream,BBB,low\n", "stocks.csv")
    assert catches(read(text, stocks=stocks)) == {"Alpha a": {2000: 1}, "Our bream": {2000: 2}}
