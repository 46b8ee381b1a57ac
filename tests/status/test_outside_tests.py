"""Catches far outside those of the tested stocks give no status, and no leap in the advice."""

from dataclasses import replace

import numpy as np
import pytest

import fishstock
from fishstock import Priors, Stock, YearSeries
from fishstock.core.issue import Issue
from fishstock.extension.registry import default_registry
from fishstock.report.caveat_wording import doubt_sentence
from fishstock.report.items import Verdict
from fishstock.report.stock_pages import StockPages
from fishstock_calibrated_status.assessed_stocks import cut_cases
from fishstock_calibrated_status.method import is_outside_tests
from tests.status.test_one_story import QUICK, made_up_stock

YEARS = np.arange(2004, 2024)
CATCH = np.interp(YEARS, [2004, 2011, 2023], [310, 760, 220]).round()


def mistyped(years, times):
    catch = np.where(np.isin(YEARS, years), times * CATCH, CATCH)
    return Stock("Hake", YearSeries(YEARS, catch), priors=Priors("medium"))


def assess(stock, methods=("cmsy",), **options):
    return fishstock.assess(stock, methods=methods, diagnostics=False, jobs=1, **options)


def box(found):
    page = StockPages(found.stocks[0], found, default_registry()).first_page()
    return next(item for item in page if isinstance(item, Verdict))


@pytest.mark.parametrize("method", ["cmsy", "calibrated-status"])
@pytest.mark.parametrize(
    ("years", "times"), [(2023, 100), (2023, 10), (2013, 100), ([2012, 2013], 1000)]
)
def test_nothing_is_claimed_and_the_advice_stays_near_the_usual_catch(years, times, method):
    found = assess(mistyped(years, times), [method])
    (stock,) = found.stocks
    status = stock.status
    assert status.outside_tests and not status.calibrated
    assert {status.overfished_words, status.overfishing_words} == {"cannot tell"}
    assert {status.is_overfished, status.is_fished_too_hard} == {"cannot tell"}
    assert {status.b_bmsy, status.f_fmsy, status.p_below_bmsy, stock.diagnostics.kobe} == {None}
    assert stock.advice.catch < CATCH[-3]
    assert box(found).status == (
        "These data cannot tell whether the stock was overfished. The highest catch outweighs the "
        "others far more than in any stock on which the status was tested. These data cannot tell "
        "whether the stock was being fished too hard."
    )


@pytest.mark.parametrize("rule", ["auto", "recent-catch"])
@pytest.mark.parametrize(("last_advice", "doubted"), [(500, False), (5000, True)])
def test_advice_far_above_msy_is_the_first_doubt_on_page_one(rule, last_advice, doubted):
    stock = replace(mistyped([], 1), notes=tuple(Issue("doubt", f"number {n}.") for n in range(3)))
    found = assess(stock, advice={"rule": rule, "last_advice": last_advice})
    assert len(found.stocks[0].doubts) == 3 + doubted
    assert ("times MSY" in doubt_sentence(found.stocks[0], found)) == doubted


def test_an_accepted_method_keeps_its_status():
    status = assess(mistyped(2013, 10), accept="cmsy").stocks[0].status
    assert (status.source, status.outside_tests) == ("accepted", False)


def test_lengths_still_tell_the_fishing_pressure():
    stock = made_up_stock(3, 30, False, True, None)
    alone = assess(replace(stock, catch=None), ["lbspr"], settings=QUICK).stocks[0].status
    catch = YearSeries(stock.catch.year, stock.catch.value * ([1] * 29 + [100]))
    found = assess(replace(stock, catch=catch), ["cmsy", "lbspr"], settings=QUICK)
    status = found.stocks[0].status
    assert (status.overfished_words, status.p_overfishing) == ("cannot tell", alone.p_overfishing)
    assert "lengths of the fish" in box(found).status


@pytest.mark.slow
def test_no_case_of_the_back_test_loses_its_status(shared):
    cases = [*cut_cases(shared / "data/ram", (1, 11, 21), 20)]
    assert cases and not any(is_outside_tests(case.predictors.features) for case in cases)
