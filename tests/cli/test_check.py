import json

import pytest

from fishstock.cli.reading_options import _OPTIONS
from fishstock.readers import ReadingOptions
from tests.cli.test_commands import cli

CATCH = "stock;year;catch (kg)\nCod;2000;1500,0\nCod;2001;2000\nHake;2000;1000\nHake;2002;3000\n"


@pytest.fixture
def catch(tmp_path):
    (tmp_path / "catch.csv").write_text(CATCH, encoding="utf-16")
    return tmp_path / "catch.csv"


def test_check_shows_and_saves_what_was_read(catch, tmp_path):
    done = cli("check", catch, "-o", tmp_path / "data.json")
    assert done.exit_code == 1
    for said in ("long catch table", "UTF-16", "in kg", "2000-2001", "3.5 ", "`resilience`"):
        assert said in done.stdout
    assert "the catch of Hake: catch.csv: the catch is missing in 2001" in done.stderr
    cod, hake = json.loads((tmp_path / "data.json").read_text())["stocks"]
    assert (cod["name"], cod["index"], cod["lengths"]) == ("Cod", None, None)
    assert hake["catch"] == {"year": [2000, 2001, 2002], "value": [1, None, 3]}


def test_options_reach_the_reader(catch):
    assert cli("check", catch, "--stock", "Cod").exit_code == 0
    assert "interpolated" in cli("check", catch, "--interpolate").stdout
    assert cli("check", catch, "--decimal", "x").exit_code == 2


def test_every_reading_option_is_on_the_command_line():
    others = {"stocks", "select", "resilience", "index", "index_se"}
    assert set(_OPTIONS) == {*ReadingOptions.model_fields, *others}


def test_lengths_are_saved_with_one_list_for_each_date(tmp_path):
    (tmp_path / "fish.csv").write_text("length,2020-01-05,2020-02-05\n10,1,2\n12,3,4\n14,5,6\n")
    done = cli("check", tmp_path / "fish.csv", "-o", tmp_path / "data.json")
    assert "21 fish in 2 samples" in done.stdout
    assert json.loads((tmp_path / "data.json").read_text())["stocks"][0]["lengths"] == {
        "midpoint": [10, 12, 14],
        "date": ["2020-01-05", "2020-02-05"],
        "count": [[1, 3, 5], [2, 4, 6]],
    }


def test_check_finds_a_bad_setting_and_spares_its_input(catch, tmp_path):
    (tmp_path / "study.toml").write_text('catch = "catch.csv"\n[method.cmsy]\nedtion = "2019"')
    assert "edition" in cli("check", tmp_path / "study.toml").stderr
    source = catch.rename(tmp_path / "catch.json")
    assert cli("check", source, "-o", source).exit_code == 2
    assert source.read_text(encoding="utf-16") == CATCH


def test_the_plan_has_a_row_for_each_column(tmp_path):
    text = "Ano,Xq,Zw (kg),Price\n2000,a,1500,7\n2000,b,10,8\n2001,a,2500,9\n"
    (tmp_path / "odd.csv").write_text(text)
    done = cli("check", tmp_path / "odd.csv", "--column", "catch=3", "--where", "Xq=a")
    rows = [" ".join(line.split()) for line in done.stdout.splitlines()]
    for row in (
        "1 Ano year 2000, 2001",
        "3 Zw (kg) catch kg 1500, 2500 4,000",
        "4 Price ignore 7, 9 16",
    ):
        assert row in rows
    assert "Rows used: 2 of 3, with a catch of 4,000." in rows
    assert "Left out: 1 row not chosen, with a catch of 10." in rows
