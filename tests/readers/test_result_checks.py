"""The checks of a result, the fixes that they offer, and the account of every number."""

import datetime as dt
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishstock import InputError, load_study
from fishstock.core.issue import Fix, Issue, Place
from fishstock.extension.registry import default_registry
from fishstock.readers.assemble import read_study
from fishstock.readers.read_table import TableReader
from tests.readers.views import by_year, only

CATCH = [410, 455, 520, 610, 580, 640, 590, 530, 480, 450]
OTHER = [90, 70, 120, 60, 150, 80, 110, 75, 130, 95]
YEARS = range(2011, 2021)
COUNTS = [2, 6, 14, 25, 31, 27, 20, 13, 8, 4, 2, 1]
CLASSES = range(10, 34, 2)


def table(heading, *columns):
    return "\n".join([heading, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def rows(heading, lines):
    return table(heading, *zip(*lines, strict=True))


def doubts(study):
    notes = [*study.notes, *(note for stock in study.stocks for note in stock.notes)]
    return [note for note in notes if note.level == "doubt"]


def sample(label, counts=COUNTS, classes=CLASSES):
    return [(label, length, count) for length, count in zip(classes, counts, strict=True)]


def fleets(name, catch, skipped=()):
    return [(y, name, c) for y, c in zip(YEARS, catch, strict=True) if y not in skipped]


SCALED = [round(0.83 * each) for each in CATCH]
DOUBTED = {
    "one catch twice": (
        table("Year,Trawl (t),Seine (t)", YEARS, CATCH, SCALED),
        {"column": ["ignore=Seine (t)"]},
    ),
    "a stock that is a multiple": (
        table("Year,Cod (t),Hake (t)", YEARS, CATCH, SCALED),
        {"layout": "stocks-in-columns"},
    ),
    "the effort of one fleet": (
        table("Year,Total,Seine,Days", YEARS, CATCH, OTHER, COUNTS[:10]),
        {"column": ["ignore=Days"]},
    ),
    "a zero in an index": (
        table("Year,Catch (t),CPUE", YEARS, CATCH, [0, *OTHER[1:]]),
        {"missing": ["0"]},
    ),
    "a mistyped class": (
        table("Length (cm),Count", [*CLASSES[:-1], 320], COUNTS),
        {"where": ["#row!=13"]},
    ),
    "a wrong total": (
        table("Length (cm),Count", [*CLASSES, "Total"], [*COUNTS, 400]),
        {"where": ["#row!=14"]},
    ),
    "classes of two widths": (
        rows("Year,Length (cm),Count", sample(2020) + sample(2021, COUNTS[:8], range(10, 42, 4))),
        {"bin_width": 4},
    ),
    "codes that split the fish": (
        rows("Xq,Length (cm),Count", sample(7) + sample(3, COUNTS[:8], range(40, 56, 2))),
        {"where": ["Xq=7"]},
    ),
    "dates of six digits": (
        rows("Date,Length (cm),Count", sample(150101) + sample(150401)),
        {"date_order": "ymd"},
    ),
}


@pytest.mark.parametrize("case", DOUBTED)
def test_a_doubt_is_settled_by_its_first_fix(read, case):
    text, options = DOUBTED[case]
    doubt = next(each for each in doubts(read(text)) if each.fixes[0].options == options)
    assert doubt.place.source == "data.csv"
    assert doubt.text not in [each.text for each in doubts(read(text, **options))]
    assert "--" not in doubt.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            rows(
                "Year,Gear,Catch (t)", fleets("Trawl", CATCH, (2014, 2015)) + fleets("Net", OTHER)
            ),
            "Trawl has no catch for 2014-2015",
        ),
        (
            table("Time,Catch (t)", np.arange(2011, 2013.5, 0.25), CATCH),
            "in 2013 than in other years (2 against 4)",
        ),
        (rows("Year,Length (cm),Count", sample(1921) + sample(2020) + sample(2021)), "1921-07-01"),
        (
            table(
                "Year,Length (cm),Count", np.repeat(YEARS, 2), np.repeat(CLASSES[:10], 2), CATCH * 2
            ),
            "mean lengths",
        ),
    ],
)
def test_a_doubt_names_its_cause(read, text, cause):
    assert [doubt for doubt in doubts(read(text)) if cause in doubt.text]


@pytest.mark.parametrize(
    "text",
    [
        table("Year,Trawl (t),Seine (t)", YEARS, CATCH, OTHER),
        table("Length (cm),Count", [*CLASSES, "Total"], [*COUNTS, sum(COUNTS)]),
        table("Year,Catch (t),CPUE", YEARS, CATCH, [-999, *OTHER[1:]]),
        rows("Year,Length (cm),Count", sample(2019) + sample(2020) + sample(2021)),
    ],
)
def test_what_the_data_prove_is_no_doubt(read, text):
    assert not doubts(read(text))


def test_a_declared_value_is_missing_in_every_column_of_numbers(read):
    text = table("Year,Catch (t),CPUE", YEARS, [9999, *CATCH[1:]], [*OTHER[:-1], "n.r."])
    stock = only(read(text, missing=[9999, "n.r."]))
    assert (stock.catch.year[0], stock.index.year[-1], stock.faults) == (2012, 2019, {})


def test_a_question_holds_its_fixes_as_data(read):
    text = table("Year,Alpha,Omega", YEARS, CATCH, OTHER)
    with pytest.raises(InputError) as raised:
        read(text)
    (question,) = raised.value.issues
    assert question.level == "question"
    assert [len(read(text, **fix.options).stocks) for fix in question.fixes if fix.is_complete] == [
        2,
        1,
        1,
        1,
    ]


def test_the_wording_of_a_fix_as_a_flag_and_as_a_key():
    issue = Issue(
        "doubt", "odd.", Place("a.csv", 3, "'x'"), [Fix("it is kg", {"catch_unit": "kg"})]
    )
    assert issue == "Doubtful: a.csv, row 3, column 'x': odd. If it is kg, give --catch-unit kg."
    assert issue.changed(file="a.csv").endswith('`catch_unit = "kg"` under [file."a.csv"].')
    assert vars(pickle.loads(pickle.dumps(issue))) == vars(issue)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(1, 999), st.integers(1, 999)), min_size=3, max_size=9))
def test_every_number_is_used_or_left_out(tmp_path_factory, catches):
    lines = [
        line
        for year, (trawl, net) in enumerate(catches, 2000)
        for line in [
            (year, "Trawl", "N", trawl),
            (year, "Net", "N", net),
            (year, "Total", "N", trawl + net),
            (year, "Net", "S", 7),
        ]
    ]
    path = tmp_path_factory.mktemp("account") / "data.csv"
    path.write_text(rows("Year,Gear,Zone,Catch (t)", lines))
    tables = TableReader(default_registry(), with_totals=True)
    study = read_study(tables, path, where="Zone=N")
    (account,), caught = tables.accounts, sum(map(sum, catches))
    assert account.total == account.totals[3] == only(study).catch.value.sum() == caught
    assert {group.reason: group.total for group in account.left_out} == {
        "not chosen": 7 * len(catches),
        "of totals": caught,
    }


def test_each_file_of_a_study_has_its_own_options(read, write):
    write("Year;A;B\n2001;1.500;3\n2002;2.500;4", "north.csv")
    write("year,catch\n2001,1.500\n2002,2.500", "south.csv")
    study = """catch = ["north.csv", "south.csv"]
        [file."north.csv"]
        decimal = ","
        catch_unit = "kg"
        column.catch = "B"
        """
    north, south = read(study, "study.toml").stocks
    assert by_year(north.catch) == {2001: 0.003, 2002: 0.004}
    assert (south.name, by_year(south.catch)) == ("south", {2001: 1.5, 2002: 2.5})
    with pytest.raises(InputError, match="no key names the file 'nort"):
        read(study.replace('file."north', 'file."nort'), "study.toml")
    with pytest.raises(InputError, match="'C'"):
        read(study.replace('"B"', '"C"'), "study.toml")


def test_one_stock_cannot_be_in_two_catch_files(read, write):
    for name in "ab":
        write("stock,year,catch\nCod,2001,1\nCod,2002,2", f"{name}.csv")
    with pytest.raises(InputError, match="'Cod' has catches in both"):
        read('catch = ["a.csv", "b.csv"]', "study.toml")


def test_several_sheets_of_one_workbook_with_errors_and_a_hidden_one(read, tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name, heading, values in (
            ("Draft", "Catch (t)", OTHER),
            ("Final", "Catch (t)", CATCH),
            ("Survey", "CPUE", OTHER),
        ):
            sheet = book.add_worksheet(name)
            sheet.write_column(0, 0, ["Year", *YEARS])
            sheet.write_column(0, 1, [heading, *values])
        sheet.write_formula("B4", "=1/0", None, "#DIV/0!")
        sheet.activate()
        book.get_worksheet_by_name("Draft").hide()
    study = read(
        'catch = "book.xlsx"\nindex = "cpue"\nfile.cpue = { path = "book.xlsx", sheet = "Survey" }',
        "study.toml",
    )
    assert (only(study).catch.value.tolist(), len(only(study).index)) == (CATCH, 9)
    (doubt,) = doubts(study)
    assert (doubt.file, "B4 (#DIV/0!)" in doubt.text) == ("cpue", True)


@pytest.mark.parametrize(
    ("file", "options", "tonnes", "index_years"),
    [
        ("01_gutted_and_whole.csv", {}, [5265], []),
        ("03_region_all.csv", {}, [1313, 5265, 2632], []),
        ("05a_index_zero.csv", {}, [5265], [8]),
        ("05b_index_minus_1.csv", {}, [5265], [8]),
        ("05c_index_minus_999.csv", {}, [5265], [8]),
        ("06a_years_as_row_names.txt", {}, [7016], []),
        ("06c_row_names_commas.csv", {}, [5265], [10]),
        ("07_workbook_and_note.zip", {}, [5265], []),
        ("09_two_indices.csv", {"column": "cpue=Acoustic"}, [5265], [10, 10]),
        ("12_hidden_sheet.xlsx", {}, [5265], []),
        ("13_logbook.csv", {}, [8390], [5]),
    ],
)
def test_catch_tables_that_were_misread(shared, file, options, tonnes, index_years):
    stocks = load_study(shared / "cases" / "input" / file, **options).stocks
    assert [stock.catch.value.sum() for stock in stocks] == tonnes
    assert [len(index.series) for index in stocks[0].indices] == index_years


@pytest.mark.parametrize(
    ("file", "options", "fish", "samples", "width", "last"),
    [
        ("input/02_lf_columns.csv", {}, 1473, 9, 2, None),
        ("input/04_mistyped_class.csv", {}, 153, 1, 2, None),
        ("input/06b_row_numbers_with_gaps.txt", {}, 153, 1, 2, None),
        ("input/08_french.csv", {}, 153, 1, 2, None),
        ("input/10a_six_digit_dates.csv", {}, None, 3, 2, dt.date(2015, 7, 1)),
        ("input/10b_seasons.csv", {}, None, 3, 2, dt.date(2011, 7, 1)),
        ("input/10c_octopus.csv", {}, None, 2, 2, dt.date(2020, 7, 1)),
        ("more/length_code.csv", {}, 170, 1, 1, dt.date(2021, 7, 1)),
        ("more/discards_pooled.csv", {"where": "Part=2"}, 1500, 3, 2, dt.date(2021, 7, 1)),
        (
            "more/question_names_wrong_column.csv",
            {"column": "length=Cl_lg"},
            568,
            2,
            1,
            dt.date(2019, 7, 1),
        ),
    ],
)
def test_length_tables_that_were_misread(shared, file, options, fish, samples, width, last):
    lengths = only(load_study(shared / "cases" / file, **options)).lengths
    assert (len(lengths.date), lengths.width, lengths.date[-1]) == (samples, width, last)
    assert fish in (None, lengths.count.sum())


def test_a_lone_total_takes_the_name_of_its_file_but_not_in_an_older_study(read, write):
    path = write(table("Year,Total", YEARS, CATCH), "grey_snapper.csv")
    assert only(load_study(path)).name == "Grey snapper"
    assert only(load_study(path, select="Total")).name == "Total"
    study = 'catch = "grey_snapper.csv"\n'
    assert only(read(study, "study.toml")).name == "Total"
    assert only(read(f'{study}[stock."Grey snapper"]', "study.toml")).name == "Grey snapper"


def test_dates_that_start_with_a_short_year(read):
    def dates(*cells):
        text = rows("Date,Length (cm),Count", [row for cell in cells for row in sample(cell)])
        return only(read(text, date_order="ymd")).lengths.date

    expected = dt.date(2020, 1, 2), dt.date(2020, 4, 3)
    assert dates("200102", "200403") == dates("20-01-02", "20-04-03") == expected
    with pytest.raises(InputError, match="not written as year, month and day"):
        dates("2/1/2020", "3/4/2020")


def levels(study):
    found = [*study.notes, *(note for stock in study.stocks for note in stock.notes)]
    return {note.level for note in found} - {"assumption"}


def yearly(*values):
    return table("year,catch", range(2001, 2001 + len(values)), values)


def with_gap(scale):
    net = ["" if year == 2014 else scale * each for year, each in zip(YEARS, OTHER, strict=True)]
    return table("Year,Trawl,Gillnet", YEARS, CATCH, net)


def with_unused(step):
    lines = [
        (year, name, catch + 37 * at**2, other + step * at + 0.5)
        for year, catch, other in zip(YEARS, CATCH, OTHER, strict=True)
        for at, name in enumerate(("Cod", "Hake"))
    ]
    return rows("year,stock,catch,Xq", lines)


def with_unnamed(every):
    names = ["" if at % every == 1 else "Cod" for at in range(100)]
    return table("species,length (cm)", names, [20 + at % 17 for at in range(100)])


@pytest.mark.parametrize(
    ("settled", "doubtful"),
    [
        (yearly(0, 0, 0, 0, 0, 40, 50), yearly(40, 0, 0, 0, 0, 0, 50)),
        (yearly(0, 0, 0, 0, 0, 40, 50), yearly(0, 0, 0, 0, 0)),
        (yearly(0.0001, 200, 250), yearly(0.2, 200, 250)),
        (with_gap(0.03125), with_gap(1)),
        (with_unused(0), with_unused(3)),
        (with_unnamed(50), with_unnamed(5)),
    ],
    ids=["first zeros", "only zeros", "token", "slight part", "shared column", "unnamed fish"],
)
def test_what_the_data_settle_is_no_doubt_but_its_like_is(read, settled, doubtful):
    assert levels(read(settled)) == {"note"}
    assert "doubt" in levels(read(doubtful))
