"""The adapters, on small scripts of our own that have the shape of the authors'."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from fishstock import InputError, Study, bundled
from fishstock.validation import RError, RSession, examples, run_comparisons, surplus, validate
from tests.plugins.cmsy.edition_2023.test_network import made_up_networks, workspace

HERE = Path(__file__).parent
MARKS = {
    "2017": "ct <- ma(ct.raw); hist.log.r <- NULL",
    "2019": "ksmooth(); rk.cor.beta <- NULL; cor.log.rk <- -0.607",
}
STUDY = Study(
    tuple(examples.indexed_stocks()),
    settings={"cmsy": {"pairs": 4000}, "catch-msy": {"draws": 20_000}},
)


@pytest.fixture
def compare(with_r, monkeypatch):
    """Validate against a script alone. These scripts need no package but rjags."""
    monkeypatch.setenv("REFERENCE_R", str(bundled("reference_r")))
    find_cases = run_comparisons.find_cases

    def scripts_only(*arguments):
        for case in find_cases(*arguments):
            if case.original:
                yield replace(case, reference=replace(case.reference, packages=()))

    monkeypatch.setattr(run_comparisons, "find_cases", scripts_only)
    return lambda path, method, study=STUDY: validate(study, methods=[method], originals=[path])


def problems(record):
    return [row for row in record["rows"] if row["verdict"] != "passed"]


def cmsy_script(folder, edition):
    text = (HERE / "like_cmsy.R").read_text().replace("EDITION", edition)
    path = folder / "renamed.txt"
    text = text.replace("MARKS", MARKS[edition]).replace("\n", "\r\n")
    path.write_bytes(f"# Grüße\r\n{text}".encode("latin-1"))
    return path


@pytest.mark.parametrize(("edition", "name"), [("2017", "CMSY_O_7q.R"), ("2019", "CMSY_2019_9f.R")])
@pytest.mark.r
def test_a_cmsy_script_is_known_by_its_content_and_left_untouched(compare, tmp_path, edition, name):
    path = cmsy_script(tmp_path, edition)
    before = path.read_bytes()
    record = compare(path, "bsm")
    assert not problems(record)
    assert {(r["method"], r["settings"]["edition"], r["code"]) for r in record["rows"]} == {
        (method, edition, "renamed.txt") for method in ("cmsy", "bsm")
    }
    assert record["originals"][0]["script"] == name
    assert "no package is installed" in record["originals"][0]["overrides"]
    assert any("differ on purpose" in row["note"] for row in record["rows"]) == (edition == "2019")
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


@pytest.mark.r
def test_the_2023_script_takes_the_network_that_lies_beside_it(compare, tmp_path):
    path = shutil.copy(HERE / "like_cmsy_2023.R", tmp_path)
    (row,) = compare(path, "cmsy")["rows"]
    assert row["verdict"] == "not run" and "needs its network (`cmsy.network`)" in row["note"]
    (tmp_path / "ffnn.bin").write_bytes(workspace(made_up_networks()))
    record = compare(path, "bsm")
    assert not problems(record) and record["originals"][0]["script"] == "CMSY++16.R"
    assert {row["method"] for row in record["rows"]} == {"cmsy", "bsm"}


@pytest.mark.r
def test_a_year_without_an_index_reaches_the_script_as_na(with_r, tmp_path):
    """JAGS skips an NA, but takes a NaN for an observation and stops."""
    stock = STUDY.stocks[0]  # its index starts two years after its catches
    script = tmp_path / "count.R"
    script.write_text(
        "cdat <- NULL; stop(sum(is.na(cdat$bt)), ' NA, ', sum(is.nan(cdat$bt)), ' NaN')"
    )
    given = {"stock": surplus.stock_for_r(stock), "edition": "2017", "with_index": True}
    with RSession() as session, pytest.raises(RError, match="2 NA, 0 NaN"):
        files = surplus.r_files("original.R", "original_cmsy.R")
        session.call(files, "original_cmsy", given | {"path": script})


@pytest.mark.r
def test_the_catch_msy_script_gets_our_input(compare):
    record = compare(HERE / "like_catch_msy.R", "catch-msy")
    assert len(record["rows"]) > 10 and not problems(record)


@pytest.mark.r
def test_a_script_that_was_altered_disagrees(compare, tmp_path):
    path = tmp_path / "altered.R"
    text = (HERE / "like_catch_msy.R").read_text()
    path.write_text("\ufeff" + text.replace("r * k / 4", "r * k / 3.8"), encoding="utf-8")
    failed = {row["quantity"] for row in problems(compare(path, "catch-msy"))}
    assert failed == {"MSY", "MSY limits", "MSY from the same pairs"}


@pytest.mark.r
def test_a_script_that_suits_no_chosen_method_is_not_run(compare):
    rows = compare(HERE / "like_catch_msy.R", "cmsy")["rows"]
    assert ("like_catch_msy.R", "not run") in [(row["code"], row["verdict"]) for row in rows]


def test_an_unknown_script_is_refused_unrun(tmp_path):
    path = tmp_path / "CMSY_O_7q.R"
    path.write_text(f"file.create('{tmp_path}/ran')")
    with pytest.raises(
        InputError, match=r"Martell and Froese; CMSY_O_7q\.R; CMSY_2019_9f\.R; CMSY\+"
    ):
        validate(originals=[path])
    assert not (tmp_path / "ran").exists()
    with pytest.raises(InputError, match="cannot be read"):
        validate(originals=[tmp_path / "absent.R"])
