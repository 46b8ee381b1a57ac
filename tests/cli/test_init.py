import re

import pytest

from fishstock import load_study
from fishstock.core.study import stock_data
from tests import made_up
from tests.cli.test_commands import cli
from tests.readers.test_cases import CASES
from tests.readers.test_statistics import FISHSTATJ
from tests.readers.views import catches

REFUSED = ("01a", "06b", "09e")


def test_the_example_is_ready_to_assess(tmp_path):
    assert cli("init", tmp_path / "demo").exit_code == 0
    stocks = load_study(tmp_path / "demo" / "study.toml").stocks
    assert [(s.has("catch"), s.has("index"), s.priors.resilience) for s in stocks] == [
        (True, True, "medium")
    ] * 2
    assert cli("init", tmp_path / "demo").exit_code == 0


def test_nothing_is_overwritten_or_half_written(tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    done = cli("init", tmp_path)
    assert (done.exit_code, "left untouched" in done.stderr) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("study.toml", "mine")
    ]
    assert cli("init", tmp_path / "study.toml").exit_code == 2


def test_a_study_for_a_file_says_what_is_needed_and_its_offers_work(tmp_path):
    data = made_up.write_catches(tmp_path / "catch.csv", [made_up.HOSTILE_NAME, "a\\b 鱼"])
    assert cli("init", tmp_path / "study", "--from", data).exit_code == 0
    path = tmp_path / "study" / "study.toml"
    text = path.read_text(encoding="utf-8")
    assert text.count("# NEEDS a `resilience`") == 2
    assert 'catch = "../catch.csv"' in text
    assert catches(load_study(path)) == catches(load_study(data))
    path.write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", text), encoding="utf-8")
    assert [stock.priors.r for stock in load_study(path).stocks] == [(0.2, 0.8)]


def test_the_study_keeps_the_reading_options(tmp_path):
    (tmp_path / "fao.csv").write_text(FISHSTATJ, encoding="utf-8")
    cli("init", tmp_path, "--from", tmp_path / "fao.csv", "--country", "Oman", "--by", "total")
    assert catches(load_study(tmp_path / "study.toml")) == {
        "Total (Oman)": {2000: 101, 2001: 212, 2002: 303}
    }


def test_a_study_for_lengths(tmp_path):
    (tmp_path / "fish.csv").write_text("length,2020-01\n10,1\n12,3\n")
    cli("init", tmp_path, "--from", tmp_path / "fish.csv", "--labels", "lower")
    assert "NEEDS the water `temperature`" in (tmp_path / "study.toml").read_text(encoding="utf-8")
    assert load_study(tmp_path / "study.toml").stocks[0].lengths.midpoint.tolist() == [11, 13]


@pytest.mark.parametrize(
    "name", [path.name for path in sorted(CASES.glob("*.csv")) if path.name[:3] not in REFUSED]
)
def test_the_study_holds_the_plan_and_reads_the_same(tmp_path, name):
    assert cli("init", tmp_path, "--from", CASES / name).exit_code == 0
    text = (tmp_path / "study.toml").read_text(encoding="utf-8")
    assert ("\n# layout = " if "This reading is a guess" in text else "\nlayout = ") in text
    before, after = (load_study(path).stocks for path in (CASES / name, tmp_path / "study.toml"))
    assert [stock_data(stock) for stock in after] == [stock_data(stock) for stock in before]


def test_the_study_keeps_named_columns_and_index_files_but_only_offers_a_guess(tmp_path):
    (tmp_path / "catch.csv").write_text("Year,Kind,Xq\n2000,a,5\n2001,a,7\n2001,b,1\n")
    (tmp_path / "cpue.csv").write_text("Year,North\n2000,2\n2001,3\n")
    options = ("--where", "Kind=a", "--column", "year=1", "--index", tmp_path / "cpue.csv")
    assert cli("init", tmp_path / "s", "--from", tmp_path / "catch.csv", *options).exit_code == 0
    text = (tmp_path / "s" / "study.toml").read_text(encoding="utf-8")
    assert '\ncolumn.year = "1"' in text
    assert '\n# column.catch = "Xq"' in text
    (stock,) = load_study(tmp_path / "s" / "study.toml").stocks
    assert (stock.catch.value.tolist(), stock.index.value.tolist()) == ([5, 7], [2, 3])
