"""Several indices for a stock, from its catch table or from files of their own."""

import numpy as np
import pandas as pd
import pytest

from fishstock import InputError, load_study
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
