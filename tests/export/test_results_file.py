import csv
import json

import openpyxl
import pandas as pd
import pytest

import fishstock
from fishstock import InputError, load_results, save_results
from fishstock.core.atomic_write import write_atomically
from tests import made_up

NAMES = [made_up.HOSTILE_NAME, "=1+1", "{=A1}", "带鱼"]


@pytest.fixture(scope="module")
def assessment():
    stocks = [*map(made_up.stock, NAMES), made_up.stock("Vague", resilience=None)]
    return fishstock.assess(stocks, methods=["cmsy"], diagnostics=False, jobs=1)


def test_json_has_the_shape_of_format_1_and_opens_whole(assessment, tmp_path):
    save_results(assessment, tmp_path / "r.json")
    saved = json.loads((tmp_path / "r.json").read_bytes(), parse_constant=pytest.fail)
    assert saved["format"] == 1
    assert {"version", "seed", "inputs"} <= set(saved["provenance"])
    stock = saved["stocks"][0]
    assert set(stock["status"]) >= {
        "basis",
        "biomass",
        "overfishing",
        "evidence",
        "p_below_bmsy",
        "range",
    }
    (result,) = stock["results"]
    assert {"method", "settings", "priors", "warnings", "seconds", "diagnostics"} <= set(result)
    assert {"value", "low", "high", "unit"} <= set(result["estimates"]["msy"])
    assert result["series"]["b_bmsy"]["x"][0] == 1990
    assert saved["stocks"][-1]["failures"][0]["method"] == "cmsy"
    assert load_results(tmp_path / "r.json").model_dump() == assessment.model_dump()


def test_xlsx_holds_names_as_text(assessment, tmp_path):
    save_results(assessment, tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    cells = [row[0] for row in book["status"].iter_rows(min_row=2)]
    assert [(c.value, c.data_type) for c in cells] == [(n, "s") for n in [*NAMES, "Vague"]]
    assert book["status"]["E2"].value == pytest.approx(assessment.stocks[0].basis.value("msy"))
    assert "resilience" in book["failures"]["C2"].value


def test_csv_disarms_formulas_and_lists_failures(assessment, tmp_path):
    save_results(assessment, tmp_path / "r.csv")
    with (tmp_path / "r.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["stock"] for row in rows} == {NAMES[0], "'=1+1", *NAMES[2:], "Vague"}
    assert "resilience" in rows[-1]["failure"]


def test_dataframes_go_in_and_come_out():
    catch = made_up.fished_down()
    frame = pd.DataFrame({"stock": "Bream", "year": catch.year, "catch": catch.value})
    table = pd.DataFrame({"stock": ["Bream"], "r_low": [0.3], "r_high": [0.7]})
    found = fishstock.assess(frame, stocks=table, methods=["cmsy"], diagnostics=False)
    assert 0.3 < found.to_frame().set_index("estimate").value["r"] < 0.7
    assert len(found.to_frame("series").query("series == 'b_bmsy'")) == len(catch)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format": 1, "sto', "not whole JSON"),
        ("[1]", "not a results file"),
        ('{"format": 2}', "Upgrade fishstock"),
        ('{"format": 1, "stocks": []}', "holds no stock"),
        ('{"format": 1, "stocks": [{"name": "Cod"}]}', "at provenance"),
    ],
)
def test_a_bad_results_file_is_explained(tmp_path, content, message):
    (tmp_path / "r.json").write_text(content)
    with pytest.raises(InputError, match=f"r.json: .*{message}"):
        load_results(tmp_path / "r.json")


def test_an_interrupted_write_leaves_the_earlier_file_and_no_litter(tmp_path):
    def pieces():
        yield b"half"
        raise KeyboardInterrupt

    (tmp_path / "out").write_bytes(b"earlier")
    with pytest.raises(KeyboardInterrupt):
        write_atomically(tmp_path / "out", pieces())
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("out", b"earlier")]
