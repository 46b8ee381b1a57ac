"""Made-up files of the kinds that are easily misread, each with its right result."""

import re
import shlex
import zipfile
from pathlib import Path

import pytest

import fishstock
from fishstock import InputError, load_study
from tests.cli.test_commands import cli
from tests.readers.views import by_year, notes, only

CASES = Path(__file__).with_name("cases")


def case(number, **options):
    (path,) = CASES.glob(f"{number}_*")
    return load_study(path, **options)


def totals(study):
    assert not any(stock.faults for stock in study.stocks)
    return [round(float(stock.catch.value.sum()), 2) for stock in study.stocks]


@pytest.mark.parametrize(
    ("number", "tonnes", "index"),
    [
        *(
            (number, 4830, None)
            for number in ["03a", "03b", "04d", "07a", "07f", "07g", "09a", "09b", "15"]
        ),
        *((number, 4830, "cpue") for number in ["04a", "04b", "04c", "07c", "07d", "07e", "16"]),
        ("07b", 4830, "biomass"),
        *((number, 5796, None) for number in ("06a", "08a", "08b")),
        ("09d", 4381.70, None),
        ("09g", 15_500, None),
        ("21", 1236, None),
    ],
)
def test_one_stocks_catch(number, tonnes, index):
    study = case(number)
    stock = only(study)
    assert totals(study) == [tonnes]
    assert (stock.index and (stock.index_kind, len(stock.index))) == (index and (index, 10))
    assert ("Doubtful" in notes(study)) == (number == "06a")  # its fleets keep one ratio


@pytest.mark.parametrize(
    ("number", "options", "fish", "span"),
    [
        ("02a", {}, [104, 104], (10.5, 15.5)),
        ("02b", {}, [104, 104], (10.5, 15.5)),
        ("02c", {}, [214, 214], (10.5, 15.5)),
        ("05a", {"species": "Grey_snook"}, [6, 6], (10.5, 15.5)),
        ("05b", {"species": "Grey snook"}, [6, 6], (10.5, 15.5)),
        ("07h", {}, [104, 104], (10.5, 15.5)),
        ("09c", {}, [104, 104], (26.67, 39.37)),
        ("09c", {"length_unit": "in"}, [104, 104], (26.67, 39.37)),
        ("09f", {}, [100, 102], (0.55, 0.95)),
        ("10a", {}, [6, 6], (10.5, 15.5)),
        ("10b", {}, [104, 116], (10.5, 15.5)),
        ("10c", {}, [6, 6], (10.5, 15.5)),
        ("11a", {}, [104, 110, 116, 122], (10, 15)),
        ("11b", {}, [6] * 10, (10.5, 15.5)),
        ("11c", {}, [5, 4, 3], (38.5, 61.5)),
        ("12", {}, [100, 102, 93], (10, 18)),
        ("17", {}, [104] * 5, (10.5, 15.5)),
    ],
)
def test_one_stocks_lengths(number, options, fish, span):
    study = case(number, **options)
    table = only(study).lengths
    assert table.count.sum(axis=0).tolist() == fish
    assert table.midpoint[[0, -1]] == pytest.approx(span)
    assert "Doubtful" not in notes(study)


@pytest.mark.parametrize(
    ("number", "options", "message"),
    [
        ("01a", {}, r"(?s)column 3 has numbers.*column 4 has numbers"),
        ("01b", {}, "rows 2-5"),
        ("05b", {"species": "No such fish"}, "matches nothing"),
        ("06b", {}, "--index"),
        ("09e", {}, "not a number of fish"),
        ("17", {"date_order": "dmy"}, "X2021-31-01"),
        ("23", {}, "cell CL1048576"),
    ],
)
def test_refusals(number, options, message):
    with pytest.raises(InputError, match=message) as raised:
        case(number, **options)
    lines = str(raised.value).splitlines()
    assert len(set(lines)) == len(lines)


@pytest.mark.parametrize(
    ("number", "doubt"),
    [
        ("01c", "the numbers in column 3 were not used"),
        ("06c", "of 2 indices"),
        ("13a", "Known lengths are always in cm"),
        ("20", "11.5 in row 4.*--bin-width 1"),
        ("22", "country 364 has no catch for 2020-2021"),
    ],
)
def test_doubts(number, doubt):
    assert re.search(f"Doubtful: .*{doubt}", notes(case(number)))


def test_an_unheaded_column_is_read_once_it_is_named():
    assert sum(totals(case("01c", column="catch=2-4", layout="stocks-in-columns"))) == 15_456


def test_species_are_kept_apart():
    assert [stock.lengths.count.sum() for stock in case("05a").stocks] == [12, 12]
    for options in ({}, {"sum_repeats": True}):
        study = case("05c", **options)
        assert [stock.name for stock in study.stocks] == ["ZZA", "ZZB"]
        assert totals(study) == [9660, 19_320]


def test_fleets_and_the_index_that_the_user_picks():
    index = CASES / "06b_index_file.csv"
    for options in ({"use_index": "LL_South"}, {"column": "cpue=LL_South"}):
        stock = only(case("06a", by="total", index=index, **options))
        assert (stock.catch.value.sum(), stock.catch.value[-1]) == (5796, 480)
        assert (len(stock.index), stock.index.value[0]) == (10, 3.0)
    for options in ({"use_index": "index2"}, {"column": {"cpue": "index2"}}):
        assert by_year(only(case("06c", **options)).index)[2020] == 1.65


def test_areas_within_another_are_counted_once():
    assert totals(case("08c", by="species")) == [4830]


def test_notes_say_what_was_assumed():
    assert "2011.75 was given to 2011" in notes(case("16"))
    assert "in tonnes, as the heading says" in notes(case("15"))
    dates = only(case("17")).lengths.date
    assert (str(dates[0]), str(dates[-1])) == ("2021-01-31", "2021-12-20")
    assert only(case("20")).lengths.count.sum() == 213


def test_global_production_as_file_folder_or_zip(tmp_path):
    path = CASES / "21_production" / "Global_production_quantity.csv"
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(path, path.name)
        archive.writestr("FSJ_UNIT.csv", "Code,Name\nQ_tlw,Tonnes\n")
    for source in (path, path.parent, tmp_path / "all.zip"):
        study = load_study(source)
        assert totals(study) == [1236]
        assert "as farmed: 12 rows of MARINE" in notes(study)


def test_repeated_years_have_no_total():
    done = cli("check", CASES / "19_repeated_years.csv")
    assert (done.exit_code, "Total catch" in done.stdout) == (1, False)
    assert totals(case("19", sum_repeats=True)) == [5796]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "status", "said", "unsaid"),
    [
        ("13a_linf_in_mm.toml", 1, "`known` are in cm", "overfishing"),
        ("13c_linf_too_small.toml", 1, "17% of the fish are longer than Linf", "no overfishing  "),
        ("14_undated.toml", 1, "dates for its samples, or `linf` and `growth_k`", "overfishing"),
        ("18_monthly.csv --method elefan", 0, r"(?s)Linf.* 64\scm.*K, growth.* 0\.40", "Failed"),
        (
            "18_monthly.csv --method powell-wetherall",
            0,
            r"(?s)Linf.* 64\.4\scm.*Z/K.* 3\.3",
            "Failed",
        ),
    ],
)
def test_what_assess_prints(command, status, said, unsaid):
    file, *options = shlex.split(command)
    done = cli("assess", CASES / file, *options, "--no-diagnostics", "--no-cache", "--jobs", "1")
    assert done.exit_code == status
    assert re.search(said, done.stdout + done.stderr)
    assert unsaid not in done.stdout + done.stderr


def test_the_right_linf_gives_the_true_e_and_is_not_doubted():
    (stock,) = fishstock.assess(CASES / "13b_linf_right.toml", diagnostics=False).stocks
    assert stock.basis.value("e") == pytest.approx(0.36, abs=0.005)
    assert (stock.status.overfishing, stock.failures, stock.doubts) == (False, [], [])
    assert "Linf" not in " ".join((*stock.basis.caveats, *stock.basis.warnings))
