"""Several indices for a stock, from its catch table or from files of their own."""

import numpy as np
import pandas as pd
import pytest

from fishstock import InputError, load_study
from fishstock.core.study import stock_data
from tests.readers.views import by_year, notes, only

FLEETS = "Year,Trawl,Gillnet\n2000,10,1\n2001,20,2\n2002,30,3\n"
CATCH = "year,catch\n2000,10\n2001,20\n2002,30\n"
INDICES = "Year,North,South\n2000,NA,4\n2001,2,5\n2002,3,6\n"
ERRORS = "Year,South,North\n2000,0.1,0.9\n2001,0.2,0.4\n2002,NA,0.5\n"


@pytest.mark.parametrize(
    ("name", "count"), [("bet", 2), ("swos", 7), ("whm", 13), ("albacore", 1), ("hake", 1)]
)
def test_jabbas_stocks(shared, name, count):
    catch, cpue, se = (shared / f"data/jabba/{name}_{part}.csv" for part in ("catch", "cpue", "se"))
    stock = only(load_study(catch, index=cpue, index_se=se if se.exists() else None))
    assert by_year(stock.catch) == pytest.approx(
        pd.read_csv(catch, index_col=0).iloc[:, 0].to_dict()
    )
    values = pd.read_csv(cpue, index_col=0)
    assert [index.name for index in stock.indices] == list(values)
    assert (len(stock.indices), stock.faults) == (count, {})
    for at, index in enumerate(stock.indices):
        expected = values.iloc[:, at].dropna()
        assert by_year(index.series) == pytest.approx(expected.to_dict())
        if se.exists():
            errors = pd.read_csv(se, index_col=0).iloc[:, at]
            assert index.se == pytest.approx(errors[expected.index].to_numpy())


def test_fleets_with_indices_and_errors(read, write):
    files = {"index": write(INDICES, "cpue.csv"), "index_se": write(ERRORS, "se.csv")}
    study = read(FLEETS, by="total", **files)
    stock = only(study)
    north, south = stock.indices
    assert by_year(stock.catch) == {2000: 11, 2001: 22, 2002: 33}
    assert (by_year(north.series), north.se.tolist()) == ({2001: 2, 2002: 3}, [0.4, 0.5])
    np.testing.assert_equal(south.se, [0.1, 0.2, np.nan])
    assert stock.index is south.series
    assert "--use-index" in notes(study)
    chosen = read(CATCH, use_index="north", **files)
    assert by_year(only(chosen).index) == {2001: 2, 2002: 3}
    assert "Doubtful" not in notes(chosen)
    assert "Did you mean 'North'" in only(read(CATCH, use_index="nort", **files)).faults["index"]


@pytest.mark.parametrize("place", ["", "[stock.Cod]\n"])
def test_index_files_in_a_study(write, place):
    for name, text in {"catch": CATCH, "cpue": INDICES, "se": ERRORS}.items():
        write(text, f"{name}.csv")
    text = f'catch = "catch.csv"\n{place}index = "cpue.csv"\nindex_se = "se.csv"\n'
    study = load_study(write(text + 'use_index = "North"', "study.toml"))
    assert (len(only(study).index), len(only(study).indices), len(study.inputs)) == (2, 2, 4)


def test_an_index_file_must_find_its_stock(read, write):
    two = "stock,year,catch\nNorth,2001,1\nSouth,2001,2\n"
    found = read(two, index=write(INDICES, "cpue.csv")).stocks
    assert [by_year(stock.index) for stock in found] == [{2001: 2}, {2001: 5}]
    for table in (INDICES, "Year,South\n2001,5\n"):
        north = only(read(two, index=write(table, "cpue.csv"), select="North"))
        assert [index.name for index in north.indices] == ["North"] * (table == INDICES)
    with pytest.raises(InputError, match=r"cpue\.csv: an index needs one stock.*--stock"):
        read(two.replace("th", ""), index=write(INDICES, "cpue.csv"))


def test_errors_that_fit_no_index_are_refused(read, write):
    errors = write("Year,East\n2001,0.2\n", "se.csv")
    with pytest.raises(InputError, match=r"se\.csv: no index is headed 'East'"):
        read(CATCH, index=write(INDICES, "cpue.csv"), index_se=errors)
    with pytest.raises(InputError, match="`index_se` needs"):
        read(CATCH, index_se=errors)


def test_a_bad_index_spares_the_others(read, write):
    study = read(CATCH, index=write(INDICES.replace("2001,2", "2001,-2"), "cpue.csv"))
    assert [index.name for index in only(study).indices] == ["South"]
    assert "'North' was left out" in notes(study)


def test_a_time_gives_the_share_of_the_year_and_a_bare_year_gives_none(read, write):
    dated = write("time,cpue\n2000.8,4\n2001,5\n2002.25,6\n", "index.csv")
    (index,) = only(read(CATCH, index=dated)).indices
    np.testing.assert_array_equal(index.timing, [0.8, np.nan, 0.25])
    assert by_year(index.series) == {2000: 4, 2001: 5, 2002: 6}
    assert only(read("year,catch,cpue\n2000.0,1,4\n2001.0,2,5\n")).indices[0].timing is None


def test_each_survey_keeps_its_own_times(read, write):
    rows = "2000.2,A,4\n2000.8,B,7\n2001.3,A,5\n2001.9,B,8\n"
    found = only(read(CATCH, index=write(f"time,fleet,cpue\n{rows}", "index.csv"))).indices
    assert {i.name: i.timing.tolist() for i in found} == {"A": [0.2, 0.3], "B": [0.8, 0.9]}


def test_a_value_that_stands_on_each_row_of_its_year_has_no_time(read):
    text = "year,catch,cpue\n2000.25,1,4\n2000.75,2,4\n2001.25,3,5\n2001.75,4,5\n"
    assert only(read(text)).indices[0].timing is None


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("year,catch (kg),effort\n2000,1100,4\n2001,2300,5\n", [True]),
        ("year,catch,cpue\n2000,10,4\n2001,20,5\n", [False]),
        ("Year,Trawl catch,Gillnet catch,Trawl effort\n2000,10,1,4\n2001,20,2,5\n", [False]),
        (
            "year,gear,catch,effort\n2000,Trawl,9,4\n2000,Net,1,2\n2001,Trawl,8,5\n2001,Net,2,3\n",
            [False, False],
        ),
    ],
)
def test_only_the_whole_catch_over_an_effort_is_marked_as_from_effort(read, text, marked):
    assert [index.from_effort for index in only(read(text)).indices] == marked


def test_values_outside_the_catches_are_kept_apart_and_change_nothing_else(read, write):
    inside = "time,cpue,cv\n2000.5,4,0.1\n2001.5,5,0.2\n"
    beyond = "1999.5,3,30\n2003.7,7,40\n2004.5,0,50\n2005.5,-2,60\n2006.5,x,70\n"
    plain = only(read(CATCH, index=write(inside, "index.csv")))
    stock = only(read(CATCH, index=write(inside + beyond, "index.csv")))
    assert (stock_data(stock), stock.faults) == (stock_data(plain), {})
    (index,) = stock.indices
    assert by_year(index.outside.series) == {1999: 3, 2003: 7}
    assert index.outside.timing.tolist() == [0.5, 0.7]
    assert index.outside.se == pytest.approx(np.sqrt(np.log1p([30**2, 40**2])))
    assert by_year(index.between(1990, 2001).outside.series) == {1999: 3}


def test_the_chosen_years_also_cut_the_values_outside_the_catches(write):
    write("year,catch,cpue\n1998,,1\n1999,,2\n2000,10,3\n2001,20,4\n2002,30,5\n2003,,6\n")
    study = write('catch = "data.csv"\n[stock.Cod]\nyears = [1999, 2001]', "study.toml")
    assert by_year(only(load_study(study)).indices[0].outside.series) == {1999: 2}
