"""Wide, long and LBB length tables, and their dates."""

import pytest

from fishstock import InputError
from tests.readers.views import notes, only, tally


def wide(labels, heading="length"):
    return f"{heading},2020-01-15\n" + "".join(
        f"{label},{n}\n" for n, label in enumerate(labels, 1)
    )


@pytest.mark.parametrize(
    ("text", "options", "midpoints"),
    [
        (wide(["10-14", "15-19", "20-24"]), {}, [12, 17, 22]),
        (wide(["10 – 15", "15 – 20", "20+"], "Size"), {}, [12.5, 17.5, 22.5]),
        (wide(["10-14", "15-19", "20-24"], ""), {"midpoints": 14}, [14, 19, 24]),
        (wide([1, 2, 3]), {"midpoints": "2,4,6"}, [2, 4, 6]),
        (wide([10, 12, 14], "Lower limit"), {}, [11, 13, 15]),
        (wide([10, 12, 14]), {"labels": "upper"}, [9, 11, 13]),
        (wide([105, 115, 125], "TL (mm)"), {}, [10.5, 11.5, 12.5]),
        (wide([105, 115, 125]), {"length_unit": "mm"}, [10.5, 11.5, 12.5]),
        (wide([3.0, 5.9, 8.9]), {}, [3, 5.95, 8.9]),
        ("from,to,2020-01\n10,12,1\n12,14,2\n14,16,3\n", {}, [11, 13, 15]),
        (
            "Length frequency, a river\n" + wide([1, 2, 3]).replace("15\n", "15,Total\n"),
            {},
            [1, 2, 3],
        ),
    ],
)
def test_class_labels(read, text, options, midpoints):
    found, _, counts = tally(only(read(text, **options)))
    assert (found, counts) == (midpoints, [[1, 2, 3]])


def test_given_midpoints_are_the_only_ones_that_the_notes_name(read):
    table = wide(["10-14", "15-19", "20-24"])
    assert "12 cm for the first" in notes(read(table))
    said = notes(read(table, midpoints=14))
    assert "set to 14-24 cm" in said
    assert "12 cm" not in said


def test_blanks_skipped_classes_empty_samples_and_totals(read):
    study = read(
        "ML,Feb-16,Jan-16,Oct-15,Total\n2.95,1,,,1\n5.9,2,0,4,6\n11.8,,,5,5\nTotal,3,0,9,12\n"
    )
    assert tally(only(study)) == (
        [2.95, 5.9, 8.85, 11.8],
        ["2015-10-15", "2016-02-15"],
        [[0, 4, 0, 5], [1, 2, 0, 0]],
    )
    assert "taken as empty: 8.85" in notes(study)
    assert "left out: Jan-16" in notes(study)


@pytest.mark.parametrize(
    ("cells", "dates"),
    [
        ("2015_1_15,X2015.02.15", "2015-01-15,2015-02-15"),
        ("1978,1979", "1978-07-01,1979-07-01"),
        ("1/6/2021,1/7/2021,1/8/2021", "2021-06-01,2021-07-01,2021-08-01"),
        ("6/1/2021,7/1/2021", "2021-06-01,2021-07-01"),
        ("3/4/21,5/13/21", "2021-03-04,2021-05-13"),
        ("03.04.2021,05.06.2021", "2021-04-03,2021-06-05"),
        ("3 août 2020,Sept 2020,2020-10-02 00:00:00", "2020-08-03,2020-09-15,2020-10-02"),
        ("43831,20200201,03/2020", "2020-01-01,2020-02-01,2020-03-15"),
    ],
)
def test_date_forms_in_headings_and_in_rows(read, cells, dates):
    each = cells.split(",")
    across = f"length,{cells}\n10{',1' * len(each)}\n12{',1' * len(each)}\n"
    down = "date,length,n\n" + "".join(f"{cell},{cm},1\n" for cell in each for cm in (10, 12))
    for text in (across, down):
        assert tally(only(read(text)))[1] == dates.split(",")


def test_day_or_month_first_is_asked_when_nothing_settles_it(read):
    text = "length,3/4/2021,5/6/2021\n10,1,1\n12,1,1\n"
    with pytest.raises(InputError, match=r"'3/4/2021'.*--date-order"):
        read(text)
    assert tally(only(read(text, date_order="mdy")))[1] == ["2021-03-04", "2021-05-06"]
    assert tally(only(read(text, date_order="dmy")))[1] == ["2021-04-03", "2021-06-05"]


def test_single_fish_are_binned_and_keep_their_weights(read):
    text = "No,Year,Month,Length,Weight (kg)\n1,2020,Jan,10,0.02\n2,2020,Jan,11.9,\n"
    stock = only(
        read(text + "3,2020,Jan,12,0.03\n4,2020,Mar,17.2,0.1\n5,2020,Mar,NA,\n", bin_width=2)
    )
    assert tally(stock) == (
        [11, 13, 15, 17],
        ["2020-01-15", "2020-03-15"],
        [[2, 1, 0, 0], [0, 0, 0, 1]],
    )
    assert stock.weights.length.tolist() == [10, 12, 17.2]
    assert stock.weights.weight.tolist() == [20, 30, 100]


def test_a_bare_column_of_lengths_gets_a_round_width(read):
    stock = only(read("talla\n" + "".join(f"{10 + i // 2},{i % 10}\n" for i in range(90))))
    assert (stock.lengths.width, stock.lengths.count.sum(), stock.lengths.date) == (2, 90, (None,))


def test_listed_classes_can_be_joined_but_not_split(read):
    text = wide([10.5, 11.5, 12.5, 13.5])
    assert tally(only(read(text, bin_width=2)))[::2] == ([11, 13], [[3, 7]])
    with pytest.raises(InputError, match="cannot be split"):
        read(text, bin_width=0.5)


def test_lbb_is_in_millimetres(read):
    rows = "".join(f"{s},2000.0,{mm},0.5\n" for s in "AB" for mm in (100, 110))
    first, second = read(f"Stock,Year,Length,CatchNo\n{rows}Total,,420,2\n").stocks
    assert (first.name, second.name) == ("A", "B")
    assert tally(first) == ([10, 11], ["2000-07-01"], [[0.5, 0.5]])


def test_many_skipped_classes_are_doubtful(read):
    assert "Doubtful: data.csv: Classes that are not listed" in notes(read(wide([10, 12, 140])))


def test_millimetres_without_a_unit_are_doubtful(read):
    assert "looks like millimetres" in notes(read(wide([100, 150, 200])))
    assert "looks like millimetres" in notes(read(wide([400, 450, 500])))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("length,2020-01\n10,-1\n12,x\n12,1\n", r"(?s)row 3.*'x'.*row 2.*negative.*row 4.*repeats"),
        (wide(["Oct-14", "15-19", "20-24"]), "row 2.*made a date of it"),
        (wide([10, 12, 15.3]), "equal width"),
        (wide(["10-14", "15-24", "25-29"]), "row 3.*not as wide"),
        ("date,length\n1/6/2021,10\n2/6/2021,12\n3/6/2021,14\n", "--date-order"),
        ("length,2020-01,2020-13\n10,1,1\n12,1,1\n", "'2020-13' is not a date"),
        ("date,length\n2020-01-05,10\n2020-02-30,12\n", "row 3, column 'date'"),
        ("length,2020-01\n10,0\n12,\n", "every count is zero"),
    ],
)
def test_bad_length_tables(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
