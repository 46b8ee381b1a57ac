"""Made-up tables in the shapes that agencies and theses use."""

import pytest

from fishstock import InputError
from fishstock.core.notes import assumptions_in
from tests.readers.views import by_year, catches, only, tally

CLASSES = [10, 12, 14, 16, 18, 20, 22, 30]
COUNTS = [0, 2, 9, 4, 1, 1, 1, 1]


def line(*cells):
    return ",".join(map(str, cells)) + "\n"


def test_years_under_an_empty_corner_date_the_rows_of_classes(read):
    rows = "".join(line(year, *COUNTS) for year in range(2001, 2006))
    midpoints, dates, counts = tally(only(read(line("", *CLASSES) + rows)))
    assert midpoints == list(range(10, 31, 2))
    assert dates == [f"{year}-07-01" for year in range(2001, 2006)]
    assert list(map(sum, counts)) == [19] * 5


@pytest.mark.parametrize("prefixes", [("", ""), ("f", "m")])
def test_stock_synthesis_lengths_have_lower_limits_and_two_sexes(prefixes, read):
    classes = [f"{prefix}{length}" for prefix in prefixes for length in (10, 15, 20, 25)]
    text = line("Yr", "Seas", "FltSvy", "Gender", "Part", "Nsamp", *classes)
    text += line(2001, 1, 1, 3, 0, 20, 1, 2, 3, 4, 10, 20, 30, 40)
    text += line(-9999, *[0] * 13)
    assert tally(only(read(text))) == ([12.5, 17.5, 22.5, 27.5], ["2001-07-01"], [[11, 22, 33, 44]])


def test_the_name_of_the_file_tells_lengths_from_ages(read):
    low = line("Year", *range(1, 31)) + line(2001, *[1] * 30)
    assert only(read(low, "tallas.csv")).lengths.count.sum() == 30
    for text, name in (
        (low, "data.csv"),
        (line("Year", 5, 6, 7) + line(2001, 1, 2, 3), "ages.csv"),
    ):
        with pytest.raises(InputError, match="lengths, ages or fleets"):
            read(text, name)


def test_samples_headed_by_a_word_and_a_year_are_dated(read):
    study = read("Length,LF 2001,LF 2002\n10,1,2\n12,3,4\n14,5,6\n")
    assert tally(only(study)) == (
        [10, 12, 14],
        ["2001-07-01", "2002-07-01"],
        [[1, 3, 5], [2, 4, 6]],
    )


@pytest.mark.parametrize(("word", "tonnes"), [("Volume_{}", 1), ("Catch {} (kg)", 0.001)])
def test_catches_headed_by_a_word_and_a_year_stand_beside_their_prices(word, tonnes, read):
    names = [name.format(year) for year in (2019, 2020, 2021) for name in (word, "Price_{}")]
    study = read(line("Species", *names) + line("Cod", 1000, 7, 2000, 8, 3000, 9))
    assert catches(study) == {
        "Cod": {2019: 1000 * tonnes, 2020: 2000 * tonnes, 2021: 3000 * tonnes}
    }


def test_a_column_of_years_is_no_catch_whatever_else_its_heading_says(read):
    text = "year,landed_round_lbs,landed_round_kgs,landing_year\n"
    text += "2001,2205,1000,2001\n2002,4409,2000,2002\n"
    assert by_year(only(read(text)).catch) == pytest.approx({2001: 1, 2002: 2}, rel=1e-3)


def test_species_are_not_summed_because_one_of_them_says_capture(read):
    names = ["Atun", "Jurel", "Mero", "Pargo", "Pulpo", "Sardina", "Fauna de captura"]
    rows = "".join(line(year, name, 5) for year in (2001, 2002) for name in names)
    assert list(catches(read(f"ano,zorb,captura\n{rows}"))) == names


def test_headings_in_two_rows_are_joined(read):
    gears = "Year,Landings (t),,\n,Trawl,Net,Total\n2001,1,2,3\n2002,4,5,9\n"
    assert by_year(only(read(gears)).catch) == {2001: 3, 2002: 9}
    stocks = ",Cod,,Hake,\nYear,Catch,Value,Catch,Value\n2001,1,900,2,800\n2002,3,700,4,600\n"
    assert list(catches(read(stocks)).values()) == [{2001: 1, 2002: 3}, {2001: 2, 2002: 4}]


@pytest.mark.parametrize(
    "headings",
    [
        "Fish > Comprimento padrão (cm),Fish > Comprimento total (cm)",
        "CP,CT",
        "w_cm,l_cm",
    ],
)
def test_of_several_measures_the_whole_length_is_read(headings, read):
    study = read(f"{headings}\n8,10\n9,11\n7,12\n", bin_width=1)
    assert tally(only(study))[0] == [10.5, 11.5, 12.5]


@pytest.mark.parametrize(
    ("text", "fish"),
    [
        ("size_cm,abundance\n12,3\n14,9\n12,1\n20,2\n17,5\n", 20),
        ("year,length,value\n2001,10,3\n2001,11,9\n2001,12,4\n2001,13,1\n", 17),
        ("midLengths,m0,m13\n8.5,4,0\n9.5,35,2\n10.5,19,22\n11.5,1,5\n", 88),
        ("length,count\n10,3\n-9,-9\n11,9\n", 12),
        ("FECHA,LONG\n2020-01-15,10\n2020-01-15,11\n", 2),
        ("fl,era\n10,1977-79\n11,1977-79\n12,2001\n13,2001\n", 4),
    ],
)
def test_every_fish_is_counted(text, fish, read):
    assert only(read(text)).lengths.count.sum() == fish


def test_an_unknown_column_of_dates_refines_the_year(read):
    study = read("yy,dat,length\n2003,4/30/03,10\n2003,5/14/03,11\n")
    assert tally(only(study))[1] == ["2003-04-30", "2003-05-14"]


def test_a_species_goes_by_its_name_rather_than_its_code(read):
    rows = "".join(
        f"{code},{name},{size}\n" for code, name in ((7, "Cod"), (9, "Ling")) for size in (10, 11)
    )
    assert [stock.name for stock in read(f"Species code,Species label,length\n{rows}").stocks] == [
        "Cod",
        "Ling",
    ]


def test_the_sources_of_a_tally_are_pooled_with_a_doubt(read):
    rows = "".join(
        line(source, length, 5) for source in ("Zorb", "Quux") for length in (10, 11, 12)
    )
    study = read(f"Source,length,count\n{rows}")
    assert only(study).lengths.count.sum() == 30
    assert any("--column stock=Source" in note for note in study.notes)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Season,Catch\n2001-02,1\n2002-03,2\n", "data.csv"),
        ("Ano,kg no Período\n2001,1000\n2002,2000\n", "data.csv"),
        ("Year,t,(days)\n2001,1,9\n2002,2,8\n", "catch_and_effort.csv"),
        ("year,seas,fleet,catch\n-999,1,1,0\n2001,1,1,1\n2002,1,1,2\n", "data.csv"),
        ("yy,flag,alb_mt\n2001,JP,0.5\n2001,KR,0.5\n2002,JP,1\n2002,KR,1\n", "data.csv"),
    ],
)
def test_one_series_of_catches(text, name, read):
    assert by_year(only(read(text, name)).catch) == {2001: 1, 2002: 2}


def test_the_nation_among_its_many_provinces_is_not_added_to_them(read):
    rows = "".join(line(f"P{at}", at, at, at) for at in range(1, 11)) + line("Zorbia", 55, 55, 55)
    text = f"Provinsi,2019,2020,2021\n{rows}"
    assert "--where 'Provinsi!=Zorbia'" in only(read(text)).faults["catch"]
    assert only(read(text, where="Provinsi!=Zorbia")).catch.value.tolist() == [55] * 3


UNKNOWN = "year,Zorb,Quux\n2001,1,5\n2002,3,4\n"


def test_unknown_columns_are_stocks_once_the_user_or_the_file_calls_them_so(read, write):
    both = {"Zorb": {2001: 1, 2002: 3}, "Quux": {2001: 5, 2002: 4}}
    assert catches(read(UNKNOWN, select=["Zorb", "Quux"])) == both
    assert (
        catches(read(UNKNOWN, stocks=write("stock,resilience\nZorb,low\nQuux,low\n", "s.csv")))
        == both
    )
    assert catches(read('catch = "data.csv"\n[stock.Zorb]\nresilience = "low"\n', "s.toml")) == both
    assert catches(read(UNKNOWN, "catch_by_species.csv")) == both


def test_the_offer_to_add_up_columns_works_where_two_have_one_heading(read):
    text = "year,Zorb,Zorb,Quux\n2001,1,2,4\n2002,3,5,1\n"
    with pytest.raises(InputError, match="--layout fleets-in-columns"):
        read(text)
    assert by_year(only(read(text, layout="fleets-in-columns")).catch) == {2001: 7, 2002: 9}


def test_codes_of_species_that_spell_a_total_are_kept(read):
    codes = ["MAX", "SUM", *(f"Z{a}{b}" for a in "ABCDEF" for b in "ABCDEF")]
    rows = "".join(line(code, 27, 1, 2, 3) for code in [*codes, "Total"])
    assert sorted(catches(read(f"Species,Area,2001,2002,2003\n{rows}"))) == sorted(codes)


def test_continents_among_the_countries_are_not_added_to_them(read):
    tonnes = {"Chile": 1, "Peru": 2, "South America": 3, "World": 3}
    rows = "".join(line(name, year, t) for name, t in tonnes.items() for year in (2001, 2002))
    with pytest.raises(InputError, match=r"2.0 times 'World'.*--country World"):
        read(f"Entity,Year,Catch\n{rows}")
    assert only(read(f"Entity,Year,Catch\n{rows}", country="World")).catch.value.tolist() == [3, 3]


@pytest.mark.parametrize("fisheries", [(13, 14), ("Trawl", "Longline")])
def test_numbered_fisheries_and_gears_are_parts_of_one_stock(fisheries, read):
    rows = "".join(line(2001, name, length, 5) for name in fisheries for length in (10, 11, 12))
    assert only(read(f"year,fishery,length,freq\n{rows}")).lengths.count.sum() == 30


def test_a_row_may_give_the_unit(read):
    text = "Year,2001,2002,2003\nCatch,1000,2000,3000\nAbundance index,3,2,1\nUnits,kg,,\n"
    assert only(read(text)).catch.value.tolist() == [1, 2, 3]


def test_lengths_that_start_far_down_are_found(read):
    text = "year,weight (kg),length\n" + "2016,50,\n" * 300 + "2016,50,140\n2016,52,141\n"
    assert only(read(text)).lengths.count.sum() == 2


def test_many_even_classes_under_an_empty_corner_are_lengths(read):
    text = ",2001,2002,2003\n" + "".join(line(length, 1, 2, 3) for length in range(4, 40))
    study = read(text)
    assert only(study).lengths.count.sum(axis=0).tolist() == [36, 72, 108]
    assert any("--column length=1" in note for note in study.notes)


def test_quarters_are_added_up_without_their_total(read):
    text = ",Q1,Q2,Q3,Q4,TOT\n2001,1,2,3,4,10\n2002,2,3,4,6,15\n2003,9,1,1,1,12\n"
    assert only(read(text)).catch.value.tolist() == [10, 15, 12]


@pytest.mark.parametrize("options", [{}, {"column": "date=YearMonth"}])
def test_months_in_the_column_of_years_are_added_up(options, read):
    rows = "".join(line(f"{year}-{month:02}", 1) for year in (2001, 2002) for month in range(1, 13))
    assert by_year(only(read(f"YearMonth,Catch\n{rows}", **options)).catch) == {2001: 12, 2002: 12}


def test_single_fish_with_their_weights_are_no_tally(read):
    fish = [(f"{2000 + at}-05-22", 20 + at % 30) for at in range(60)]
    rows = "".join(line(date, size, size**3 / 100, size / 7) for date, size in fish)
    assert only(read(f"date,length,weight,fit\n{rows}")).lengths.count.sum() == 60


def test_a_run_of_days_dates_its_sample(read):
    study = read('Date,length\n"May 18-25, 2001",10\n"5-8 June 2001",11\n')
    assert tally(only(study))[1] == ["2001-05-18", "2001-06-05"]


def test_years_are_no_lengths_whatever_their_heading(read):
    with pytest.raises(InputError, match="--column length="):
        read("length,date\n2011,75\n2011,77\n2012,80\n2013,71\n")


def test_a_fishery_named_for_a_fish_is_a_fleet_among_gears_with_their_total(read):
    text = "Year,Trawl,Hake,Net,Total Catch\n2001,1,2,3,6\n2002,4,1,2,7\n"
    assert by_year(only(read(text)).catch) == {2001: 6, 2002: 7}


def test_of_several_columns_of_units_that_of_the_catch_counts(read):
    text = "year,ssb,catch,ssb_unit,catch_unit\n"
    text += "2001,5,1000,t,kg\n2002,6,2000,t,kg\n2003,7,NA,t,NA\n"
    study = read(text)
    assert by_year(only(study).catch) == {2001: 1, 2002: 2}
    assert not assumptions_in(study.notes)


def test_a_mistyped_length_can_be_left_out_as_the_message_says(read):
    text = "length\n10\n20005\n11\n"
    with pytest.raises(InputError, match="--where '#row!=3'"):
        read(text)
    assert only(read(text, where="#row!=3")).lengths.count.sum() == 2


def test_a_subtotal_is_not_added_to_its_parts(read):
    text = "year,ComWA,ComOR,ComTotal,RecWA\n2001,1,2,3,10\n2002,4,1,5,20\n"
    assert by_year(only(read(text, layout="fleets-in-columns")).catch) == {2001: 13, 2002: 25}


@pytest.mark.parametrize(
    "text",
    [
        "year,partition,u20,u22,u24\n2010,0,1,2,3\n",
        "YEAR,LENGTH_BIN_MIN,N\n2010,20,1\n2010,22,2\n2010,24,3\n",
    ],
)
def test_lower_limits_are_known_by_their_format_or_heading(text, read):
    assert tally(only(read(text))) == ([21, 23, 25], ["2010-07-01"], [[1, 2, 3]])


def test_a_footer_of_two_cells_is_no_data(read):
    text = "Year,Port,Species,Catch\n2001,A,Cod,1\n2002,A,Cod,2\n,,,\nLast update,31-May-2023,,\n"
    assert catches(read(text)) == {"Cod": {2001: 1, 2002: 2}}
