from dataclasses import replace

import numpy as np
import pytest
from fishstock.advice.status import add_probabilities, answer
from hypothesis import given
from hypothesis import strategies as st

import fishstock
from fishstock import Estimate, Index, Priors, Result, Stock, YearSeries, measured_index
from fishstock.advice.data_to_collect import next_data
from fishstock.core.joined_index import index_shortfall
from fishstock.core.status import Status, known_in_words, status_of
from fishstock.testing import example_stock
from tests import made_up

CATCH = YearSeries(range(1991, 2021), [100] * 30)
EVEN = np.linspace(0.001, 1.999, 1000)
CALIBRATION = Result(draws={"b_bmsy": EVEN, "f_fmsy": 2.6 - 2 * EVEN})


def index(first, last, scale=1):
    years = np.arange(first, last + 1)
    return YearSeries(years, scale * 0.9 ** (years - 1991))


def weighed(rests_on="prior", calibration=CALIBRATION, result=None, **stock):
    basis = result or Result(estimates={"b_bmsy": Estimate(value=0.3, low=0.2, high=0.45)})
    basis = basis.replace(method="model", rests_on=rests_on)
    given = Stock("Cod", **{"catch": CATCH} | stock, earlier={"model": basis})
    return add_probabilities(status_of(basis), given, calibration)


def test_the_answer_follows_the_chance():
    assert [*map(answer, (0, 0.01, 0.25, 0.26, 0.74, 0.75, 0.99, 1))] == [
        "no", *["probably not"] * 2, *["cannot tell"] * 2, *["probably"] * 2, "yes",
    ]  # fmt: skip


def test_the_chances_come_from_the_calibration_and_the_class_from_the_method():
    status = weighed()
    assert (status.p_below_bmsy, status.p_overfishing, status.calibrated) == (0.5, 0.4, True)
    assert (status.range.low, status.range.high) == pytest.approx((0.05, 1.95), abs=0.002)
    assert (status.biomass, status.evidence) == ("strongly overfished", "assumed")
    assert known_in_words(status) == "cannot tell"


@pytest.mark.parametrize(
    ("end", "chances", "words"),
    [
        ((0.2, 0.6), (0.75, 0.5), "probably overfished, if the given range holds"),
        ((0.1, 0.35), (1, 0.99), "overfished; probably overfishing, if the given range holds"),
        ((0.5, 0.9), (0, 0.01), "healthy; probably no overfishing, if the given range holds"),
        ((0.49, 0.51), (0.5, None), "cannot tell"),
    ],
)
def test_a_given_range_narrows_the_chances(end, chances, words):
    status = weighed(priors=Priors(end=end))
    assert (status.p_below_bmsy, status.p_overfishing) == chances
    assert (status.given_range.low, status.given_range.high) == (2 * end[0], 2 * end[1])
    assert 2 * end[0] < status.range.low < status.range.high < 2 * end[1]
    assert known_in_words(status) == words


@pytest.mark.parametrize(
    ("years", "shortfall"),
    [
        ((2011, 2020), None),
        ((2008, 2017), None),
        ((2012, 2020), "only 9 of the 10 years"),
        ((1991, 2016), "ends in 2016, 4 years before"),
    ],
)
def test_a_short_or_old_index_is_no_measurement(years, shortfall):
    status = weighed("index", index=index(*years))
    assert status.evidence == ("assumed" if shortfall else "measured")
    assert shortfall in status.index_shortfall if shortfall else status.index_shortfall is None
    assert weighed("prior", index=index(*years)).evidence == "assumed"


@given(st.floats(1e-3, 1e3), st.integers(2005, 2012))
def test_indices_that_overlap_make_one_series_in_any_unit(scale, joint):
    parts = Index("old", index(2000, joint)), Index("new", index(joint, 2020, scale))
    joined = measured_index(Stock("Cod", CATCH, indices=parts))
    assert joined.value / joined.value[0] == pytest.approx(0.9 ** np.arange(21))


def test_indices_that_do_not_overlap_are_not_joined_and_creep_is_allowed_for():
    apart = Index("old", index(1995, 2012)), Index("new", index(2013, 2020))
    assert "only 8" in index_shortfall(Stock("Cod", CATCH, indices=apart))
    crept = measured_index(Stock("Cod", CATCH, index(2001, 2020), effort_creep=10))
    assert crept.value[1] / crept.value[0] == pytest.approx(0.81)


def test_without_a_calibration_catches_alone_cannot_tell():
    assert weighed(calibration=None).is_overfished == "cannot tell"
    measured = weighed("index", None, index=index(2001, 2020))
    assert (measured.is_overfished, measured.calibrated) == ("probably", False)
    assert (measured.range.low, measured.range.high) == pytest.approx((0.2, 0.45), abs=0.003)


@pytest.mark.parametrize(
    ("e", "firmness", "sampled", "found"),
    [
        (0.6, "firm", True, "probably"),
        (0.4, "firm", True, "probably not"),
        (0.6, "flips", True, "cannot tell"),
        (0.6, "firm", False, "yes"),
        (0.4, "firm", False, "no"),
    ],
)
def test_a_verdict_on_e(e, firmness, sampled, found):
    result = Result(estimates={"e": Estimate(value=e)}, firmness=firmness)
    status = weighed(
        None, None, result, catch=None, lengths=example_stock().lengths if sampled else None
    )
    assert (status.is_overfished, status.is_fished_too_hard) == (None, found)
    assert status.evidence == ("measured" if sampled else "assumed")


def test_a_closed_fishery_is_not_fished_too_hard():
    status = weighed(catch=YearSeries([2019, 2020], [5, 0]))
    assert (status.p_overfishing, status.is_fished_too_hard) == (0, "no")


def test_the_chance_does_not_depend_on_the_name_or_on_the_methods_listed():
    def status(name, methods, stock=None):
        stock = replace(stock or made_up.stock(end=None), name=name)
        return fishstock.assess(stock, methods=methods, diagnostics=False).stocks[0].status

    first, second = status("Cod", ()), status("Ling", ["catch-msy"])
    assert (first.p_below_bmsy, first.range) == (second.p_below_bmsy, second.range)
    indexed = replace(made_up.stock(end=None), index=index(1995, 2019))
    assert status("Cod", ["cmsy"], indexed).range == first.range
    assert status("Cod", ["bsm"], indexed).p_below_bmsy > first.p_below_bmsy


def test_the_data_that_would_help_most():
    whole = example_stock()
    cases = {
        "an index of abundance": (replace(whole, index=None), Status()),
        "reaches the last catch": (whole, Status(index_shortfall="It is old.")),
        "a survey of the stock's biomass": (whole, Status()),
        "samples of fish lengths": (replace(whole, index_kind="biomass", lengths=None), Status()),
        "ages of the fish": (replace(whole, index_kind="biomass"), Status()),
        "growth from aged": (replace(whole, catch=None), Status()),
        "yearly catches with": (
            replace(whole, catch=None, known={"linf": 1, "growth_k": 1}),
            Status(),
        ),
    }
    for words, case in cases.items():
        assert words in next_data(*case)


def test_a_given_range_is_put_on_the_scale_of_the_methods_own_bmsy():
    fox = Result(estimates={"b_bmsy": Estimate(value=1)}, dynamics={"shape": 1})
    given = weighed(result=fox, priors=Priors(end=(0.2, 0.6))).given_range
    assert (given.low, given.high) == pytest.approx((0.2 * np.e, 0.6 * np.e), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "value", "overfishing"),
    [("f_fmsy", 1, False), ("f_fmsy", 1.01, True), ("e", 0.5, False), ("e", 0.51, True)],
)
def test_overfishing_starts_above_its_limit(name, value, overfishing):
    result = Result(method="model", estimates={name: Estimate(value=value)})
    assert status_of(result) == Status(basis="model", overfishing=overfishing)


def test_only_usable_values_of_an_index_count_and_a_survey_has_no_creep():
    gappy = YearSeries(range(2010, 2021), [1, 0, np.nan, *[1] * 8])
    assert "only 9" in index_shortfall(Stock("Cod", CATCH, gappy))
    survey = Stock("Cod", CATCH, index(2001, 2020), "biomass", effort_creep=10)
    assert measured_index(survey).value == pytest.approx(survey.index.value)
    assert measured_index(replace(survey, faults={"index": "Row 3 is no number."})) is None


@pytest.mark.parametrize("rests_on", ["prior", "index"])
def test_a_chance_that_decides_nothing_is_not_stated(rests_on):
    """Or page one would say "cannot tell: the chance is 99%", and the advice would follow that."""
    low = {"b_bmsy": Estimate(value=0.3, low=0.2, high=0.45)}
    doubted = Result(estimates=low, caveats=["The prior of r is a general one."])
    status = weighed(rests_on, None, doubted, index=index(2001, 2020))
    assert (status.is_overfished, status.p_below_bmsy, status.range) == ("cannot tell", None, None)
    firm = weighed("index", None, Result(estimates=low), index=index(2001, 2020))
    assert (firm.is_overfished, firm.p_below_bmsy) == ("probably", 0.99)
