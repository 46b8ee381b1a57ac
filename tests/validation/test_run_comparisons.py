"""The host's part, with a made-up plugin."""

import json
from dataclasses import replace

import pytest

from fishstock import Estimate, InputError, Method, MethodError, Result, Study, hookimpl
from fishstock.extension.registry import Registry
from fishstock.validation import Pair, RReference, blocks, validate
from tests import made_up

pytestmark = [pytest.mark.r, pytest.mark.usefixtures("with_r")]


def run(stock, settings, rng):
    return Result(estimates={"mean": Estimate(value=stock.catch.value.mean())})


def mean(trial):
    yield Pair("mean", trial.run().value("mean"), trial.r("mean", x=trial.stock.catch.value))


def wrong(trial):
    yield Pair("mean", trial.run().value("mean"), trial.r("median", x=trial.stock.catch.value))


def no_answer(trial):
    raise MethodError("No answer.")


REFERENCE = RReference("mean", [], {"mean": mean}, lambda: [made_up.stock()])


def check(*references, study=None):
    class Plugin:
        @hookimpl
        def register_methods(self):
            return [Method("mean", "Mean", "The mean.", "None.", run, needs=("catch",))]

        @hookimpl
        def register_r_references(self):
            return references

    return validate(study, methods=["mean"], registry=Registry([Plugin()]))


def verdicts(record):
    return [row["verdict"] for row in record["rows"]]


def test_a_plugin_is_checked_on_its_own_example():
    record = check(REFERENCE)
    assert record["passed"] and verdicts(record) == ["passed"]
    assert record["rows"][0]["r"] == pytest.approx(made_up.stock().catch.value.mean())
    assert json.loads(json.dumps(record, allow_nan=False)) == record


def test_whatever_cannot_run_is_not_run_and_stops_nothing_else():
    comparisons = {
        "crash": lambda trial: trial.r("quit", save="no", status=3),
        "no answer": no_answer,
        "fault": lambda trial: 1 / 0,
        "empty": lambda trial: [],
        "wrong": wrong,
        "mean": mean,
    }
    record = check(replace(REFERENCE, comparisons=comparisons))
    assert verdicts(record) == [*["not run"] * 4, "failed", "passed"]
    assert not record["passed"]
    assert blocks(record)[0].text == "Python and R differ: 1 passed, 1 failed, 4 not run."


def test_a_missing_package_is_not_run_and_has_its_command():
    record = check(REFERENCE, replace(REFERENCE, packages=("absent.pkg",)))
    assert verdicts(record) == ["passed", "not run"] and not record["passed"]
    assert "install.packages('absent.pkg'" in record["rows"][1]["note"]


def test_an_authors_package_is_used_only_where_installed():
    present, absent = (replace(REFERENCE, packages=(n,), authors_code=n) for n in ("stats", "gone"))
    record = check(present, absent)
    assert [(row["code"], row["authors"]) for row in record["rows"]] == [("stats", True)]
    assert record["notes"] == ["gone is not installed, so it was not used."]


def test_a_method_without_a_reference_does_not_pass():
    assert verdicts(check()) == ["not run"]


def test_a_stock_without_the_data_does_not_pass():
    record = check(REFERENCE, study=Study((replace(made_up.stock(), catch=None),)))
    assert verdicts(record) == ["not run"] and "needs catch" in record["rows"][0]["note"]


def test_a_study_gets_its_own_edition_and_the_numbers_of_its_report():
    from fishstock import assess

    study = Study((made_up.stock(),), seed=4, settings={"cmsy": {"edition": "2019", "pairs": 4000}})
    rows = validate(study, methods=["cmsy"])["rows"]
    assert {row["settings"]["edition"] for row in rows} == {"2019"}
    reported = assess(study, methods=["cmsy"], diagnostics=False).stocks[0].result("cmsy")
    assert next(row for row in rows if row["quantity"] == "MSY")["python"] == reported.value("msy")


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match="Did you mean 'cmsy'"):
        validate(methods=["cmsi"])
