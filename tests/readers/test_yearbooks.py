"""Made-up catch tables and workbooks, laid out as yearbooks and assessment reports are."""

import io

import pytest
import xlsxwriter

from fishstock import InputError
from fishstock.core.notes import doubts_in
from tests.readers.views import by_year, catches, only, tally

YEARS = range(2010, 2016)


def table(headings, row):
    """`row` is given 0, 1, 2 … and returns the cells behind the year."""
    rows = ((year, *row(year - 2010)) for year in YEARS)
    return "\n".join([headings, *(",".join(map(str, cells)) for cells in rows)])


def doubts(study):
    return "\n".join(doubts_in([*study.notes, *study.stocks[0].notes]))


def values(study):
    return only(study).catch.value.tolist()


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for at, line in enumerate(text.splitlines()):
                sheet.write_row(at, 0, line.split(","))
    return content.getvalue()


def parts(at):
    return 100 + 7 * at, 20 + at**2


SUMS = [sum(parts(at)) for at in range(6)]


@pytest.mark.parametrize(
    ("headings", "name"),
    [("year,Zuma,Kelo", "catch_by_state.csv"), ("year,North,South", "hake.csv")],
)
def test_the_files_name_shows_columns_to_be_parts(headings, name, read):
    assert values(read(table(headings, parts), name)) == SUMS
    with pytest.raises(InputError, match="--layout fleets-in-columns"):
        read(table(headings, parts))


def test_places_beside_their_total_are_parts(read):
    assert values(read(table("year,North,South,Total", lambda at: (*parts(at), SUMS[at])))) == SUMS


def test_a_total_above_its_fleets_is_the_catch_with_a_doubt(read):
    study = read(table("year,Trawl,Seine,Total", lambda at: (*parts(at), 300 + at)))
    assert values(study) == [300, 301, 302, 303, 304, 305]
    assert "--column catch=Total" in doubts(study)


def test_fleets_above_their_total_are_a_question(read):
    with pytest.raises(InputError, match="add up to more than 'Total'"):
        read(table("year,Trawl,Otter trawl,Total", lambda at: (*parts(at), parts(at)[0])))


def test_numbers_of_fish_are_not_added_to_tonnes(read):
    text = table("year,Trawl (t),Sport (t),Sport (1000s fish)", lambda at: (*parts(at), 1 + at / 9))
    assert values(read(text)) == SUMS


def test_a_biomass_in_tonnes_is_not_added_to_the_catches(read):
    text = table("year,catch_trawl_mt,catch_seine_mt,b_jan_mt", lambda at: (*parts(at), 900 - at))
    study = read(text, "mackerel.csv")
    assert values(study) == SUMS and "'b_jan_mt' were not used" in doubts(study)


@pytest.mark.parametrize("headings", ["year,Discards N (t),Discards S (t)", "year,ABC (t),OFL (t)"])
def test_discards_and_limits_alone_are_no_catch(headings, read):
    with pytest.raises(InputError, match="which column is the catch"):
        read(table(headings, parts))


def test_a_genus_names_a_stock(read):
    study = read(table("year,Megalaspis cordyla,Lates calcarifer", parts))
    assert list(catches(study)) == ["Megalaspis cordyla", "Lates calcarifer"]


def test_words_that_are_run_together_are_understood(read):
    stock = only(read(table("year,annualcatch,totaleffort", lambda at: (100 + at, 10))))
    assert stock.index.value[0] == 10


def test_a_flawed_column_that_only_may_be_an_index_is_left_out_with_a_doubt(read):
    study = read(table("year,catch (t),surveyfall", lambda at: (100 + at, 3 * at)))
    assert not only(study).faults and "'surveyfall' was left out" in doubts(study)


def test_a_year_that_is_written_once_holds_for_its_months(read):
    rows = [f"{year * (month == 1) or ''},{month},{month}" for year in YEARS for month in (1, 2, 3)]
    assert values(read("\n".join(["year,month,catch (t)", *rows, ",,36"]))) == [6] * 6
    turned = [",".join(row.split(",")[::-1]) for row in ("year,month,catch (t)", *rows)]
    assert values(read("\n".join(turned))) == [6] * 6


@pytest.mark.parametrize("form", ["FY{}", "{} (prel.)", "{} Q1", "Q3 {}"])
def test_ways_to_write_the_year(form, read):
    text = "\n".join(["Period,catch (t)", *(f"{form.format(y)},{y - 2000}*" for y in YEARS)])
    assert by_year(only(read(text)).catch) == {year: year - 2000 for year in YEARS}


def test_rows_of_statistics_are_no_years(read):
    text = table("year,catch (t)", lambda at: (5 + at,)) + "\n5-yr average,8\nLower quartile,6"
    stock = only(read(text))
    assert stock.catch.value.sum() == 45 and not stock.faults


def test_a_column_of_multipliers_is_never_passed_over(read):
    text = table("year,UOM,SCALAR_FACTOR,VALUE", lambda at: ("Tonnes", "thousands", 1 + at))
    with pytest.raises(InputError, match="--catch-unit '1000 t'"):
        read(text)
    assert values(read(text, catch_unit="1000 t"))[0] == 1000
    assert values(read(text.replace("thousands", "units")))[0] == 1


def test_names_without_a_heading_keep_stocks_apart(read):
    rows = [f"{year},{year % 7},{name}" for name in ("Hake", "Sardine") for year in YEARS]
    assert list(catches(read("\n".join(["year,catch (t),", *rows])))) == ["Hake", "Sardine"]


def test_of_tables_side_by_side_the_first_or_the_named_one_is_read(read):
    rows = [f"{size},{size % 5},,{size},1{size}" for size in range(10, 16)]
    text = "\n".join(["length,2019,,length,2020", *rows])
    assert tally(only(read(text)))[1:] == (["2019-07-01"], [[0, 1, 2, 3, 4, 0]])
    assert "side by side" in doubts(read(text))
    assert tally(only(read(text, column={"length": 4})))[1] == ["2020-07-01"]


def test_a_sheet_of_fish_goes_before_one_with_a_year_and_unknown_numbers(read):
    book = workbook(Notes=table("year,Zumo", lambda at: (at**2,)), Fish="length (cm)\n20\n21\n24")
    study = read(book, "data.xlsx")
    assert only(study).lengths.count.sum() == 3


def test_sheets_that_were_not_read_are_a_doubt(read):
    book = workbook(May="length (cm)\n20\n21", June="length (cm)\n21\n25\n25")
    assert "'June'" in doubts(read(book, "data.xlsx"))
    assert not doubts(read(book, "data.xlsx", sheet="June"))


def by_groups(headings, groups):
    rows = ((year, *group) for year in YEARS for group in groups)
    return "\n".join([headings, *(",".join(map(str, cells)) for cells in rows)])


@pytest.mark.parametrize(
    ("heading", "groups"), [("Area Description", ("Zuma", "Kelo")), ("season_number", (1, 2))]
)
def test_parts_under_a_longer_heading_are_added_up(heading, groups, read):
    text = by_groups(f"year,{heading},catch (t)", [(groups[0], 5), (groups[1], 7)])
    assert values(read(text, by="total" if "Area" in heading else None)) == [12] * 6


def test_the_year_of_collection_goes_before_the_date_of_entry(read):
    text = table("Collection Year,Weight (t),Date Received", lambda at: (1 + at, "2022-10-21"))
    assert list(by_year(only(read(text)).catch)) == list(YEARS)


def test_rows_of_numbers_are_not_added_to_rows_of_weights(read):
    groups = [("Chile", "Hake", "Number (000's)", 900), ("Chile", "Hake", "Round wt (MT)", 7)]
    assert values(read(by_groups("year,country,species,Data Type,value", groups))) == [7] * 6


def test_a_fleet_that_fishes_in_all_states_is_no_total(read):
    groups = [("CA", "Trawl", 40), ("OR", "Trawl", 30), ("CA", "Line", 9), ("All", "Factory", 2)]
    study = read(by_groups("year,state,fleet,catch (t)", groups))
    assert values(study) == [81] * 6 and "'Factory'" in doubts(study)
    groups[-1] = ("All", "Mixed", 79)
    assert values(read(by_groups("year,state,fleet,catch (t)", groups))) == [79] * 6


def test_a_few_rows_without_a_name_are_left_out_with_a_doubt(read):
    groups = [(f"Cod {at}", at + 1) for at in range(10)]
    study = read(by_groups("Year,NMFS Name,Pounds", groups) + "\n2015,,7")
    assert len(study.stocks) == 10 and "without a stock were left out: 62" in doubts(study)


def test_the_second_word_of_a_scientific_name_is_no_stock(read):
    groups = [("Snooks", "Centropomus", "spp", 5), ("Snappers", "Lutjanus", "spp", 7)]
    study = read(by_groups("year,common name,genus,species,catch (t)", groups))
    assert list(catches(study)) == ["Snooks", "Snappers"]


@pytest.mark.parametrize("last", ["2022 (1)", "2022 (p)", "2022¹", "2022*"])
def test_a_year_across_the_table_may_carry_a_footnote(last, read):
    study = read(f"Species,2019,2020,2021,{last}\nHake,5,6,7,8\nSquid,1,2,3,4")
    assert catches(study)["Hake"] == {2019: 5, 2020: 6, 2021: 7, 2022: 8}


@pytest.mark.parametrize(
    "text",
    [
        "Species,2019,2020,2021,2022 Jan-Oct\nHake,5,6,7,8\nSquid,1,2,3,4",
        "Date,<10,10,12,14,16,18,20\n2020-05-01,9,1,5,7,3,2,1",
    ],
)
def test_a_year_or_a_class_that_is_not_understood_is_never_just_dropped(text, read):
    with pytest.raises(InputError, match="as those beside it are"):
        read(text)


def test_other_numbers_behind_the_years_are_doubted(read):
    assert "'Zumo'" in doubts(read("Species,2019,2020,2021,Zumo\nHake,5,6,7,8\nSquid,1,2,3,40"))


def test_a_summary_above_its_details_is_not_advised_to_be_added(read):
    rows = ["Trawl,5,6,7", "Seine,1,2,3", "Trawl,5,6,6", "Seine,1,2,3", "Trawl,0,0,1"]
    text = "\n".join(["Fleet,2019,2020,2021", *rows])
    fault = only(read(text)).faults["catch"]
    assert "--sum-repeats" not in fault and "#row=" in fault
    assert values(read(text, where={"#row": "2-3"})) == [6, 8, 10]


def test_the_spaces_in_a_table_with_commas_separate_nothing(read):
    rows = [f"Growth rate,{at},Mean length (from a study)" for at in range(9)]
    with pytest.raises(InputError, match="1  Parameter:"):
        read("\n".join(["Parameter,Zumo,Remark", *rows]))


def test_a_confidential_catch_is_missing(read):
    stock = only(read(table("year,catch (t)", lambda at: (at + 1 if at else "Confidential",))))
    assert by_year(stock.catch) == {2010 + at: at + 1 for at in range(1, 6)} and not stock.faults


def test_years_across_may_be_written_as_r_needs_them(read):
    assert values(read("species,Y_2007,Y_2008,Y_2009\nHake,5,6,7")) == [5, 6, 7]


def test_the_total_catch_of_one_country_is_not_added_to_its_fleets(read):
    headings = "year,US trawl,US seine,US total catch,Canada,Total"
    text = table(headings, lambda at: (*parts(at), SUMS[at], 50, SUMS[at] + 50))
    assert values(read(text)) == [each + 50 for each in SUMS]


def test_other_tonnes_with_the_same_sum_as_the_catch_are_still_doubted(read):
    text = table("year,catch (t),Zumo (t)", lambda at: (10 + 9 * at, 55 - 9 * at))
    assert "'Zumo (t)' were not used" in doubts(read(text))
    text = table("year,Pounds,Metric Tons", lambda at: (9000 + 1000 * at, (4, 5, 5, 5, 6, 6)[at]))
    assert "were not used" not in doubts(read(text))
