"""Tables that can be read in two ways, of which neither may be taken without a word."""

import pytest

from fishstock import InputError
from fishstock.core.notes import doubts_in
from tests.readers.views import by_year, catches, only, tally

LANDED = "Landings (t)\nSpecies,2001,2002,2003\nCod,10,20,30\nHake,4,5,6\n"
FROZEN = "\nFrozen products (kg)\nSpecies,2001,2002,2003\nCod,1000,2000,3000\n"
GEARS = "year,Catch,Effort,Catch,Effort\n2001,1,10,50,25\n2002,2,10,60,20\n2003,3,10,70,10\n"


def doubts(study):
    return "\n".join(doubts_in(study.notes))


def test_a_catch_too_large_for_tonnes_is_doubted_unless_its_unit_is_known(read):
    rows = "2001,41000000\n2002,38000000\n2003,45000000\n"
    assert "--catch-unit kg" in doubts(read(f"year,catch\n{rows}"))
    assert not doubts(read(f"year,catch\n{rows}", catch_unit="t"))
    assert not doubts(read(f"year,catch (t)\n{rows}"))
    assert not doubts(read(f"World catch in tonnes\nyear,catch\n{rows}"))
    assert not doubts(read("year,catch\n2001,41000\n2002,38000\n2003,45000\n"))


@pytest.mark.parametrize("second", [FROZEN, FROZEN.replace("kg", "t")])
def test_tables_under_one_another_are_offered_and_not_summed(read, second):
    with pytest.raises(InputError, match=r"(?s)Landings.*#row=3-4.*Frozen.*#row=7-8") as error:
        read(LANDED + second)
    assert "--sum-repeats" not in str(error.value)


def test_a_chosen_table_has_the_unit_of_its_own_title(read):
    assert list(catches(read(LANDED + FROZEN, where={"#row": "3-4"}))) == ["Cod", "Hake"]
    second = read(LANDED + FROZEN, where={"#row": "7-8"})
    assert catches(second) == {"Cod": {2001: 1, 2002: 2, 2003: 3}}
    with pytest.raises(InputError, match="2 tables"):
        read(LANDED + FROZEN, where={"#row": "3-8"})


def test_a_table_with_other_years_is_not_read_under_the_first_headings(read):
    both = LANDED + "\nSpecies,2004,2005,2006\nLing,7,8,9\n"
    for where in ({}, {"#row": "7"}):
        with pytest.raises(InputError, match="other headings"):
            read(both, where=where)
    assert list(catches(read(both, where={"#row": "3-4"}))) == ["Cod", "Hake"]


def test_titled_tables_that_fit_together_are_read_with_a_doubt(read):
    study = read("# North\nyear,catch\n2001,5\n2002,6\n# South\nyear,catch\n2003,7\n")
    assert by_year(only(study).catch) == {2001: 5, 2002: 6, 2003: 7}
    assert "#row=3-4" in doubts(study)


def test_rows_are_left_out_by_number(read):
    assert list(catches(read(LANDED, where={"#row!": "3"}))) == ["Hake"]
    with pytest.raises(InputError, match="such as 5-40"):
        read(LANDED, where={"#row": "first"})
    with pytest.raises(InputError, match="no data in the rows"):
        read(LANDED, where={"#row": "90-99"})


def test_each_column_under_one_heading_is_offered(read):
    with pytest.raises(InputError, match=r"(?s)--column catch=2.*--column catch=4"):
        read(GEARS)
    with pytest.raises(InputError, match=r"(?s)--column effort=3.*--column effort=5"):
        read(GEARS, column={"catch": 4})
    stock = only(read(GEARS, column={"catch": 4, "effort": 5}))
    assert by_year(stock.index) == {2001: 2, 2002: 3, 2003: 7}


def test_a_copy_of_a_column_raises_no_question(read):
    study = read("year,catch,Year\n2001,5,2001\n2002,6,2002\n")
    assert by_year(only(study).catch) == {2001: 5, 2002: 6}


def test_of_two_efforts_the_one_behind_the_catch_is_used_with_a_doubt(read):
    table = GEARS.replace("Effort", "Effort (trips)", 1).replace("Effort\n", "Effort (days)\n")
    study = read(table, column={"catch": 4})
    assert by_year(only(study).index) == {2001: 2, 2002: 3, 2003: 7}
    assert "effort=Effort (days)" in doubts(study)


def test_classes_head_rows_whose_years_have_a_label(read):
    table = "Zorb,5,6,7,8,9,10\nCAL 2001,0,2,9,4,1,0\nCAL 2002,1,3,7,6,2,1\n"
    assert tally(only(read(table))) == (
        [5, 6, 7, 8, 9, 10],
        ["2001-07-01", "2002-07-01"],
        [[0, 2, 9, 4, 1, 0], [1, 3, 7, 6, 2, 1]],
    )
