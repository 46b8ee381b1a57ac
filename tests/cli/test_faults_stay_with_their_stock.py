"""What is wrong with one stock's data neither stops nor discredits another stock."""

from pathlib import Path

import pytest

import fishstock
from tests import made_up
from tests.cli.test_commands import QUICK, cli

STUDY = (
    '[stock.Hake]\ncatch = "hake.csv"\nresilience = "medium"\n[stock.Bream]\nlengths = "fish.csv"\n'
)
FISH = [20 + n % 23 for n in range(200)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made_up.write_catches(Path("hake.csv"), ["Hake"])
    Path("study.toml").write_text(STUDY)


def write_fish(lengths):
    Path("fish.csv").write_text("\n".join(map(str, ["length (cm)", *lengths])))


def doubted(study):
    return [note.stocks for note in study.notes if note.level == "doubt"]


@pytest.mark.parametrize("lengths", [[30, 30, 30], [*FISH, "3o"]])
def test_unusable_lengths_stop_only_their_stock(lengths):
    write_fish(lengths)
    hake, bream = fishstock.load_study("study.toml").stocks
    assert (hake.faults, [*bream.faults]) == ({}, ["lengths"])
    assert "bin_width" not in bream.faults["lengths"]
    options = ["assess", "study.toml", "--no-diagnostics", "-o", "r.json"]
    assert cli(*options).exit_code == 1
    assert [bool(stock.results) for stock in fishstock.load_results("r.json").stocks] == [
        True,
        False,
    ]
    assert cli(*options, "--stock", "Hake").exit_code == 0


def test_like_names_are_doubted_on_their_own_pages_and_the_overview():
    made_up.write_catches(Path("catch.csv"), ["Hake", "Red snapper", "Red-snapper"])
    assert cli("report", "catch.csv", *QUICK, "--brief", "-o", "r.pdf").exit_code == 0
    pages = [" ".join(page.split()) for page in made_up.pdf_text("r.pdf").split("\f")[:-1]]
    assert ["read as different stocks" in page for page in pages] == [True, False, True, True]
    assert doubted(fishstock.load_study("catch.csv", select=["Hake"])) == []


def test_a_doubt_about_a_file_concerns_the_stocks_with_data_from_it():
    with_a_gap = (f"{length},20" for length in (*range(10, 22, 2), *range(36, 48, 2)))
    Path("fish.csv").write_text("\n".join(["length (cm),count", *with_a_gap]))
    assert doubted(fishstock.load_study("study.toml")) == [("Bream",)]


def test_a_far_length_concerns_its_own_stock():
    rows = [f"{name},{length}" for name in ("Bream", "Ling") for length in FISH]
    Path("fish.csv").write_text("\n".join(["stock,length (cm)", *rows, "Ling,999"]))
    study = fishstock.load_study("fish.csv")
    assert doubted(study) == []
    assert [s.name for s in study.stocks for n in s.notes if n.subject == "far length"] == ["Ling"]
