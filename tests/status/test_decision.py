from datetime import date

import numpy as np
import pytest

from fishstock import (
    Consensus,
    Estimate,
    LengthTable,
    Method,
    Priors,
    Result,
    Series,
    Stock,
    YearSeries,
)
from fishstock.core.status import ACCEPT, Status, own_status
from fishstock.status.decision import decide
from fishstock.status.words import older_answer, words_for

CATCH = YearSeries(range(1991, 2021), [100] * 30)
INDEX = YearSeries(range(2001, 2021), [1] * 20)
EVEN = np.linspace(0.001, 1.999, 1000)
TESTED = Result(
    draws={"b_bmsy": EVEN, "f_fmsy": 2.6 - 2 * EVEN + 1.4 * (EVEN > 1.3) * (EVEN - 1.3) / 0.7}
)
OWN = Result(
    estimates={
        "b_bmsy": Estimate(value=0.3, low=0.2, high=0.45),
        "f_fmsy": Estimate(value=2, low=1.5, high=2.7),
    },
    priors={"end": (0.1, 0.4)},
    rests_on="prior",
)
METHODS = {
    "model": Method(
        "model", "Model", "", "", None, needs=("catch",), status_rank=1, interval_coverage=0.3
    ),
    "other": Method("other", "Other", "", "", None),
    "catches": Method("catches", "", "", "", None, needs=("catch",), calibrates=True),
    "lengths": Method("lengths", "", "", "", None, needs=("lengths",), calibrates=True),
}


def decided(model=OWN, catches=TESTED, by_lengths=None, year=2020, **stock):
    results = {"model": model, "catches": catches}
    if by_lengths is not None:
        results["lengths"] = Result(draws={"f_m": by_lengths})
        stock["lengths"] = LengthTable([10, 20], (date(year, 6, 1),), [[5], [5]])
    earlier = {name: result.replace(method=name) for name, result in results.items() if result}
    return decide(
        Stock("Cod", **{"catch": CATCH} | stock, earlier=earlier), METHODS, lambda *_: None
    )


def with_chance(chance):
    return np.linspace(0.5, 1.5, 1000) + chance - 0.5


def test_the_words_follow_the_chance():
    chances = (0.1, 0.11, 0.4, 0.41, 0.59, 0.6, 0.89, 0.9)
    assert [*map(words_for, chances)] == [
        "very unlikely", *["unlikely"] * 2, *["cannot tell"] * 2, *["likely"] * 2, "very likely",
    ]  # fmt: skip
    assert [*map(older_answer, (0, 0.01, 0.25, 0.26, 0.74, 0.75, 0.99, 1))] == [
        "no", *["probably not"] * 2, *["cannot tell"] * 2, *["probably"] * 2, "yes",
    ]  # fmt: skip


def test_the_claims_come_from_the_tested_draws_and_the_class_from_the_method():
    status = decided().status
    assert (status.source, status.p_below_bmsy, status.p_overfishing) == ("tested", 0.5, 0.4)
    assert (status.overfished_words, status.overfishing_words) == ("cannot tell", "unlikely")
    assert [status.b_bmsy.low, status.b_bmsy.value, status.range.high] == pytest.approx(
        [0.05, 1, 1.95], abs=0.002
    )
    assert (status.biomass, status.evidence, status.series) == (
        "strongly overfished",
        "assumed",
        {},
    )


@pytest.mark.parametrize(
    ("end", "chances"),
    [
        ((0.2, 0.6), (0.75, 0.5)),
        ((0.1, 0.35), (1, 0.99)),
        ((0.5, 0.9), (0, 0.01)),
        ((0.49, 0.51), (0.5, 0.01)),
        ((1.1, 1.2), (0, 0.01)),
    ],
)
def test_a_given_range_narrows_the_draws(end, chances):
    status = decided(priors=Priors(end=end)).status
    assert status.source == "given"
    assert status.p_below_bmsy == chances[0]
    assert status.p_overfishing == pytest.approx(chances[1], abs=0.05)
    assert (status.given_range.low, status.given_range.high) == (2 * end[0], 2 * end[1])
    assert 2 * end[0] < status.b_bmsy.low < status.b_bmsy.high < 2 * end[1]


def test_the_basiss_curve_does_not_move_a_given_range():
    fox, priors = OWN.replace(dynamics={"shape": 1}), Priors(end=(0.4, 0.48))
    assert decided(fox, priors=priors).status == decided(priors=priors).status
    assumed = decided(fox, accept="model").status.assumed_range
    assert (assumed.low, assumed.high) == pytest.approx((0.1 * np.e, 0.4 * np.e), rel=1e-5)


def test_a_given_range_leaves_the_early_years_as_they_were_tested():
    trend = {"biomass_trend": Series(x=CATCH.year, value=np.linspace(2, 1, 30))}
    free, given = (
        decided(catches=TESTED.replace(series=trend), priors=Priors(end=end)).status
        for end in (None, (0.01, 0.1))
    )
    assert dict(given.series["b_bmsy"].last()) == pytest.approx(dict(given.b_bmsy))
    assert given.series["b_bmsy"].high[0] == pytest.approx(free.series["b_bmsy"].high[0], rel=0.01)


def test_given_values_beside_catches_give_the_fishing():
    estimates = {"z": Estimate(value=2), "e": Estimate(value=0.8)}
    status = decided(Result(estimates=estimates), known={"z": 2, "m": 0.4}).status
    assert (status.overfishing_from, status.overfishing_words) == ("given values", "very likely")
    assert status.is_conditional
    assert status.b_bmsy == decided().status.b_bmsy


def test_old_lengths_cannot_be_accepted_as_the_last_years_status():
    methods = {"lbb": Method("lbb", "LBB", "", "", None, needs=("lengths",))}
    for year, is_refused in ((1995, True), (2019, False)):
        lengths = LengthTable([10, 20], (date(year, 6, 1),), [[5], [5]])
        earlier = {"lbb": OWN.replace(method="lbb", rests_on=None)}
        stock = Stock("Cod", CATCH, lengths=lengths, earlier=earlier, accept="lbb")
        decision = decide(stock, methods, lambda *_: None)
        assert (decision.refusal is not None) == is_refused
        assert decision.status.evidence != "measured"


def test_the_fits_trend_is_moved_to_end_at_the_status():
    trends = {
        name: Series(x=[2019, 2020], value=[1, 0.25]) for name in ("biomass_trend", "fishing_trend")
    }
    status = decided(catches=TESTED.replace(series=trends, rests_on="index")).status
    assert status.evidence == "measured"
    assert status.series["b_bmsy"].value == pytest.approx([2.25, 1], rel=1e-6)
    assert status.series["f_fmsy"].value == pytest.approx(
        [4 * status.f_fmsy.value, status.f_fmsy.value]
    )
    for name in ("b_bmsy", "f_fmsy"):
        assert dict(status.series[name].last()) == pytest.approx(dict(getattr(status, name)))


def test_a_closed_fishery_is_not_fished_too_hard():
    status = decided(catch=YearSeries([2019, 2020], [5, 0]), by_lengths=with_chance(0.9)).status
    assert (status.p_overfishing, status.is_fished_too_hard, status.f_fmsy.value) == (0, "no", 0)
    assert status.lengths.p_overfishing == 0.9


@pytest.mark.parametrize(
    ("by_lengths", "year", "source", "chance"),
    [
        (0.05, 2020, "lengths", 0.05),
        (0.55, 2020, "catches", 0.4),
        (0.9, 2020, "both", 0.65),
        (0.9, 2010, "catches", 0.4),
    ],
)
def test_lengths_beside_catches_change_the_fishing_alone(by_lengths, year, source, chance):
    status = decided(by_lengths=with_chance(by_lengths), year=year).status
    assert (status.overfishing_from, status.p_overfishing) == (source, chance)
    assert status.b_bmsy == decided().status.b_bmsy
    assert (status.lengths is not None) == (by_lengths == 0.9)


def test_catches_that_tell_nothing_do_not_erase_the_lengths():
    alone = decided(None, None, with_chance(0.8), catch=None).status
    assert decided(None, None, with_chance(0.8)).status == alone
    assert (alone.source, alone.overfishing_words, alone.b_bmsy) == ("tested", "likely", None)
    assert alone.e.value == pytest.approx(1.3 / 2.3)


def test_an_untested_method_cannot_tell_however_sure_it_is():
    status = decided(OWN.replace(rests_on="index"), None, index=INDEX).status
    assert (status.source, status.overfished_words) == (None, "cannot tell")
    assert (status.p_below_bmsy, status.b_bmsy) == (None, None)


def test_an_accepted_method_gives_its_own_figures():
    status = decided(accept="model", by_lengths=with_chance(0.1)).status
    assert (status.source, status.interval_coverage, status.calibrated) == ("accepted", 0.3, False)
    assert (status.b_bmsy, status.f_fmsy) == (OWN.estimates["b_bmsy"], OWN.estimates["f_fmsy"])
    assert (status.overfished_words, status.overfishing_words) == ("very likely", "very likely")
    assert (status.assumed_range.low, status.assumed_range.high, status.given_range) == (
        0.2,
        0.8,
        None,
    )
    fitted = decided(OWN.replace(rests_on="index"), accept="model", index=INDEX).status
    assert (fitted.assumed_range, fitted.evidence) == (None, "measured")


@pytest.mark.parametrize(
    ("accept", "model", "reason", "could_be"),
    [
        ("other", OWN, "did not run", "--accept can name model."),
        ("catches", OWN, "is the default", "--accept can name model."),
        ("model", Result(), "gives no status", "No other method can be."),
        ("model", Result(estimates={"b_bmsy": Estimate(value=0.5)}), "no interval", "can be."),
        ("model", OWN.replace(diagnostics={"converged": False}), "did not converge", "can be."),
    ],
)
def test_a_refused_acceptance_leaves_the_tested_status(accept, model, reason, could_be):
    decision = decided(model, accept=accept)
    assert decision.status == decided(model).status
    assert decision.refusal.method == ACCEPT
    assert reason in decision.refusal.reason
    assert decision.refusal.reason.endswith(could_be)


@pytest.mark.parametrize(
    ("e", "firmness", "words", "older"),
    [
        (0.6, "firm", "very likely", "yes"),
        (0.4, "firm", "very unlikely", "no"),
        (0.6, "flips", "cannot tell", "cannot tell"),
    ],
)
def test_given_values_decide_unless_the_method_doubts_them(e, firmness, words, older):
    result = Result(estimates={"e": Estimate(value=e)}, firmness=firmness)
    status = decided(result, None, catch=None, known={"z": 1}).status
    assert (status.overfishing_words, status.is_fished_too_hard) == (words, older)
    assert status.source == (None if firmness == "flips" else "given")


def test_a_plugins_consensus_still_gives_the_verdict():
    joint = Consensus(basis="model", answer="probably", chance=0.8)
    result = Result(estimates={"e": Estimate(value=0.6)}, consensus=joint)
    status = decided(result, None, catch=None).status
    assert (status.overfishing_words, status.p_overfishing) == ("likely", 0.8)


@pytest.mark.parametrize(
    ("name", "value", "overfishing"),
    [("f_fmsy", 1, False), ("f_fmsy", 1.01, True), ("e", 0.5, False), ("e", 0.51, True)],
)
def test_overfishing_starts_above_its_limit(name, value, overfishing):
    result = Result(method="model", estimates={name: Estimate(value=value)})
    assert own_status(result) == Status(basis="model", overfishing=overfishing)
