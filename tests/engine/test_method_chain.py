from dataclasses import replace

import pytest

import fishstock
from fishstock import Estimate, InputError, Method, MethodError, Result, Stock, Study
from fishstock.core.status import classify
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import Registry
from tests import made_up


def adder(name, needs, provides):
    """A method that gives one more than the sum of what it is given."""

    def run(stock, settings, rng):
        total = sum(q.value for need in ("one", "two") if (q := stock.quantity(need)))
        return Result(estimates={provides: Estimate(value=total + 1)})

    return Method(name, name, "", "", run, needs=needs, provides=(provides,))


def refuse(stock, settings, rng):
    raise MethodError("Not today.")


CHAIN = (
    adder("third", ("two",), "three"),
    adder("second", ("one",), "two"),
    adder("first", ("seedling|lengths",), "one"),
    adder("aside", ("seedling",), "other"),
)
SEEDED = Stock("x", known={"seedling": 0})


def outcome(stock, methods=CHAIN, chosen=()):
    results, failures = MethodChain(Registry([made_up.plugin(*methods)]), chosen=chosen).run(stock)
    values = {r.method: next(iter(r.estimates.values())).value for r in results}
    return values, {failure.method: failure.reason for failure in failures}


def test_methods_run_after_those_that_feed_them():
    assert outcome(SEEDED) == ({"first": 1, "second": 2, "third": 4, "aside": 4}, {})


def test_a_named_method_brings_what_it_needs_and_no_more():
    assert outcome(SEEDED, chosen=["second"]) == ({"first": 1, "second": 2}, {})


def test_a_known_value_replaces_its_step():
    stock = Stock("x", known={"two": 10})
    assert outcome(stock) == ({"third": 11}, {})


def test_a_failure_stops_only_what_depends_on_it():
    methods = [replace(m, run=refuse) if m.name == "second" else m for m in CHAIN]
    values, failures = outcome(SEEDED, methods)
    assert set(values) == {"first", "aside"}
    assert failures["second"] == "Not today."
    assert "needs two, which second could not give" in failures["third"]


def test_a_named_method_without_its_data_says_what_it_lacks():
    _, failures = outcome(Stock("x"), chosen=["first"])
    assert "needs seedling or lengths, which this stock lacks" in failures["first"]


def test_a_fault_in_the_data_is_the_reason_given():
    stock = replace(made_up.stock(), faults={"catch": "catch.csv: 1995 is missing."})
    assert outcome(stock, chosen=["cmsy"])[1] == {"cmsy": "catch.csv: 1995 is missing."}


def test_numbers_depend_on_the_seed_and_not_on_the_other_stocks():
    stocks = [made_up.stock(name) for name in "abc"]

    def run(chosen, seed=7):
        return made_up.numbers(fishstock.assess(chosen, seed=seed, jobs=1, diagnostics=False))

    together = run(stocks)
    assert run(stocks[::-1]) == together
    assert run(stocks[1:2])["b"] == together["b"]
    assert run(stocks[1:2], seed=8)["b"] != together["b"]
    assert together["a"]["results"] != together["b"]["results"]


def test_status_rests_on_the_highest_rank_unless_the_user_chooses():
    def basis(stock):
        return fishstock.assess(stock, diagnostics=False).stocks[0].status.basis

    assert basis(made_up.stock()) == "cmsy"
    assert basis(replace(made_up.stock(), status_basis="catch-msy")) == "catch-msy"


def test_status_classes():
    assert [classify(x, None, None).biomass for x in (1, 0.99, 0.5, 0.49, 0.2, 0.19)] == [
        "healthy",
        *["overfished"] * 2,
        *["strongly overfished"] * 2,
        "collapsed",
    ]


def test_settings_go_from_study_to_stock_to_caller():
    stock = replace(made_up.stock(), settings={"cmsy": {"pairs": 3000, "catch_cv": 0.2}})
    study = Study((stock,), settings={"cmsy": {"edition": 2019, "pairs": 2000}})
    found = fishstock.assess(
        study, methods=["cmsy"], settings={"cmsy": {"catch_cv": 0.25}}, diagnostics=False
    )
    used = found.stocks[0].basis.settings
    assert (used["edition"], used["pairs"], used["catch_cv"]) == ("2019", 3000, 0.25)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"cmsy": {"editon": 1}}, "no setting 'editon'. Did you mean 'edition'"),
        ({"cmsi": {"edition": 1}}, "no method 'cmsi'. Did you mean 'cmsy'"),
        ({"cmsy": {"edition": 2018}}, "cmsy.edition cannot be .*2017"),
        ({"catch-msy": {"draws": 10**12}}, "catch-msy.draws cannot be .* 1000000"),
    ],
)
def test_bad_settings_are_refused_before_any_work(settings, message):
    with pytest.raises(InputError, match=message):
        fishstock.assess(made_up.stock(), settings=settings, progress=pytest.fail)
