"""Page one's sentences, whole, for each kind of finding."""

import pytest

from fishstock import Check, Estimate, Measures, Result, StockAssessment
from fishstock.core.assessment_records import Sensitivity
from fishstock.report import advice_wording, caveat_wording, status_wording, study_pages
from fishstock.report.number_wording import percent
from fishstock.report.overview_table import STAR_NOTE, overview_table
from fishstock.report.plain_text import symbol_key, without_settings
from tests.report.made_up_results import ADVICE, GIVEN, LEVEL, chances, stock, study

ASSUMED = GIVEN | {"assumed_range": GIVEN["given_range"], "source": "given"}


def sentence_of(found):
    return status_wording.status_sentence(found, study(found))


@pytest.mark.parametrize(
    ("status", "tone", "sentence"),
    [
        (
            chances(0.9, 0.6),
            "bad",
            "The stock was very likely overfished in 2020: the chance is 90%. Its biomass was "
            f"about 0.70 {LEVEL}, and may have been 0.20 to 2.5 times that level. It was likely "
            "being fished too hard: the chance is 60%.",
        ),
        (
            chances(0.5, 0.52, "assumed"),
            "none",
            "Catches alone cannot tell whether the stock was overfished in 2020: the chance is "
            f"50%. Its biomass may have been 0.20 to 2.5 {LEVEL}. The data cannot tell whether it "
            "was being fished too hard: the chance is 52%.",
        ),
        (
            chances(0.3, 0.1, "assumed", **ASSUMED),
            "mixed",
            f"If biomass ended at 0.40 to 1.2 {LEVEL}, as the study assumes, the stock is unlikely "
            "to have been overfished in 2020: the chance is 30%. It is very unlikely to have been "
            "fished too hard: the chance is 10%.",
        ),
        (
            {"overfishing_words": "likely", "p_overfishing": 0.85, "overfishing_from": "lengths"},
            "bad",
            "Judged by the lengths of the fish, the stock was likely being fished too hard: the "
            "chance is 85%. This does not say whether the stock is already too small.",
        ),
        (
            {"overfished_words": "cannot tell"},
            "none",
            "These data cannot tell whether the stock was overfished. The method “M” gives an "
            "estimate, but its error has not been tested, and the analyst has not accepted it.",
        ),
    ],
)
def test_the_status_sentence_and_its_colour(status, tone, sentence):
    assert sentence_of(stock(status)) == sentence
    assert status_wording.tone(stock(status)) == tone
    assert status_wording.tone(stock(status, {"caveats": ["Odd."]})) in ("mixed", "none")


def test_an_accepted_method_says_what_it_assumes_and_how_often_it_held():
    told = {"source": "accepted", "calibrated": False, "assumed_range": GIVEN["given_range"]}
    found = stock(chances(0.99, 0.99, "assumed", interval_coverage=0.31, **told))
    assert sentence_of(found).startswith(
        f"If biomass ended at 0.40 to 1.2 {LEVEL}, as the method “M”"
    )
    assert caveat_wording.accepted_sentence(found, study(found)) == (
        "The analyst accepted the result of the method “M”; in our tests, its 95% ranges held "
        "the true value 31% of the time."
    )
    untested = stock(chances(0.99, 0.99, **told))
    assert "we have not tested" in caveat_wording.accepted_sentence(untested, study(untested))


def test_flags_and_settings_are_left_out_and_symbols_explained():
    text = "M is low in m.csv. Raise m.draws. Give `known`. Try --resilience. "
    text += "Keep trigger = 2. It may be so."
    assert without_settings(text, study()) == "M is low in m.csv. It may be so."
    assert symbol_key(["M is low, says Mr. Smith's K-scan."]) == (
        "Symbols: M is the rate of natural deaths."
    )
    assert symbol_key(["Nothing here."]) == ""


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        (
            {},
            "80 t a year from 2021 to 2023, 20% less than the 100 t caught in 2020. "
            "Assess again in 2023.",
        ),
        (
            {"catch": 110, "years": 1},
            "110 t in 2021, 10% more than the 100 t caught in 2020. Assess again in 2021.",
        ),
        (
            {"catch": 100.2, "years": None},
            "100 t a year from 2021, about the 100 t caught in 2020.",
        ),
        (
            {"catch": 160, "years": None},
            "160 t a year from 2021, 1.6 times the 100 t caught in 2020; raise it only in steps.",
        ),
        ({"catch": 0, "years": None}, "no catch from 2021, against the 100 t caught in 2020."),
        ({"last_catch": 0, "years": None}, "80 t a year from 2021, after no catch in 2020."),
        (
            {"within_risk": False},
            "Assess again in 2023. The projection warns that this may not be safe.",
        ),
    ],
)
def test_the_advice_sentence(changes, sentence):
    said = advice_wording.advice_sentence(
        stock(chances(0.5, 0.5), advice=ADVICE.replace(**changes))
    )
    assert said.replace("\xa0", " ").endswith(sentence)
    assert said.startswith(
        "Advice: no catch" if changes.get("catch") == 0 else "Advice: catch no more than"
    )


def test_the_arithmetic_can_be_followed_by_hand():
    terms = [{"label": "last catch", "value": 100}, {"label": "step", "value": 0.8}]
    advice = ADVICE.replace(title="Steps", reason="Why.", parts=terms, outlook="Then.")
    assert advice_wording.advice_basis(advice).replace("\xa0", " ") == (
        "Basis of the advice: the rule “Steps”. Why. "
        "By hand: last catch 100 × step 0.8 = 80 t. Then."
    )
    assert "which becomes 90" in advice_wording.advice_basis(advice.replace(catch=90))


def test_a_projection_from_a_default_range_raises_no_alarm_over_a_few_years():
    def remarks(status, **changes):
        found = stock(status, advice=ADVICE.replace(within_risk=False, **changes))
        return " ".join(advice_wording.projection_remarks(found)).replace("\xa0", " ")

    assert remarks(chances(0.5, 0.5, "assumed"), p_safe=0.3) == ""
    assert remarks(chances(0.5, 0.5, "assumed", **GIVEN), p_safe=0.3) == (
        "In the projection, the chance that biomass in 2024 is within safe limits or rising "
        "is 30%. That is under the 60% that is aimed for."
    )
    held = {
        "p_both": 0.1,
        "p_fishing_first": 0.2,
        "msy_share_catch": 90,
        "msy_share_p_biomass": 0.05,
    }
    said = remarks(chances(0.5, 0.5, "assumed", biomass="overfished"), years=None, **held)
    assert (
        "no overfishing in 2021 is 20%, and of a healthy stock without overfishing in 2030, 10%"
        in said
    )
    assert said.endswith("at 0.9 MSY (90 t) the chance that it is rebuilt in 2030 is 5%.")


@pytest.mark.parametrize(
    ("status", "rests_on", "kind"),
    [
        (chances(0.5, 0.5), "index", "index"),
        (chances(0.5, 0.5, "assumed"), "index", "catches"),
        (chances(0.5, 0.5, "assumed", **ASSUMED), "prior", "range"),
        (chances(0.5, 0.5, overfishing_from="both"), "prior", "lengths"),
        ({"biomass": "overfished"}, "prior", "range"),
    ],
)
def test_the_main_caveat(status, rests_on, kind):
    found = stock(
        status, {"rests_on": rests_on, "priors": {"end": (0.1, 0.4)}, "caveats": ["Odd."]}
    )
    said = caveat_wording.main_caveat(found, study(found))
    assert said.startswith("Odd. ")
    assert caveat_wording.RESTS_ON[kind] in said


@pytest.mark.parametrize(
    ("answered", "changed", "sentence"),
    [
        (8, 0, "verdict stays the same in 8 reruns with other priors."),
        (6, 2, "verdict changes in 2 of 6 reruns with other priors. Another 2 gave no answer."),
        (0, 0, "None of the 8 reruns with other priors gave an answer."),
    ],
)
def test_reruns_are_counted(answered, changed, sentence):
    runs = [{"label": "", "priors": {}, "listed": False}] * 8
    found = Sensitivity(
        runs=runs, answered=answered, changed=changed, survives=None, listed_mean_msy=None
    )
    assert caveat_wording.rerun_count(found).endswith(sentence)


def test_doubts_and_failed_checks_are_counted():
    checks = [Check(name=n, verdict=v, figure="") for n, v in (("A", "passed"), ("B", "failed"))]
    found = stock({}, doubts=["one.", "two."], checklist=checks)
    assert (
        caveat_wording.quality_sentence(found) == "Quality checks: 1 passed, 0 doubtful, 1 failed."
    )
    said = caveat_wording.doubt_sentence(found, study(found, doubts=["three.", "four."]))
    assert said.startswith("Check the data: one. Also, two. Also, three. ")
    assert "1 more" in said
    assert caveat_wording.doubt_sentence(stock({}), study(found)) == ""


def test_the_overview_counts_what_the_first_pages_say():
    each = [chances(0.9, 0.5), chances(0.5, 0.5, "assumed"), chances(0.5, 0.1), chances(0.1, 0.1)]
    found = study(*map(stock, each), StockAssessment(name="Ling"))
    verdict, alert = list(study_pages.overview(found, None))[1:3]
    assert verdict.status == (
        "Of the 5 stocks, 1 is likely overfished, 1 is unlikely to be overfished, and for 2 the "
        "data cannot tell whether they are overfished. As for the fishing, 2 are unlikely to be "
        "fished too hard, and for 2 the data cannot tell whether they are fished too hard. No "
        "status could be found for 1 of the 5 stocks."
    )
    assert alert.text.startswith("For 1 of the 5 stocks the status rests on the catches alone")
    assert [row[1:4] for row in overview_table(found).rows[::2]] == [
        ["very likely, 90%", "cannot tell, 50%", "index"],
        ["cannot tell, 50%", "very unlikely, 10%", "index"],
        ["–", "–", "failed"],
    ]


def test_every_star_has_its_footnote():
    for status, result in (({"disagreement": "They differ."}, {}), ({}, {"caveats": ["Odd."]})):
        table = overview_table(study(stock(chances(0.5, 0.5, **status), result)))
        assert table.rows[0][3] == "index *"
        assert table.caption.endswith(STAR_NOTE)
    assert "*" not in overview_table(study(stock(chances(0.5, 0.5)))).caption


def test_a_share_of_eggs_that_rounds_to_the_target_asks_for_no_change():
    effort = Estimate(value=0.99)
    measures = Measures(target_spr=0.4, capture_now=30, effort=effort, effort_yield=1.0)
    result = Result(estimates={"spr": Estimate(value=0.398)}, measures=measures)
    assert advice_wording.advice_sentence(StockAssessment(name="Cod", results=[result])) == (
        "Advice: do not increase fishing. Fishing leaves an estimated 40% of the stock's eggs, so "
        "the target of 40% is about met."
    )


def test_no_chance_is_certain():
    assert [*map(percent, (0, 0.01, 0.5, 0.99, 1))] == ["<1%", "1%", "50%", "99%", ">99%"]


def test_what_is_missing_is_said():
    failed, bare = StockAssessment(name="Cod"), StockAssessment(name="Cod", results=[Result()])
    assert sentence_of(failed) == "This stock could not be assessed."
    assert sentence_of(bare) == "These data give no status."
    assert advice_wording.advice_sentence(bare).endswith("without yearly catches.")
    assert advice_wording.advice_sentence(failed) == advice_wording.advice_sentence(stock({})) == ""
    old = stock(chances(0.5, 0.5, "assumed", index_shortfall="It is old."))
    assert caveat_wording.main_caveat(old, study(old)).startswith("It is old. ")


def test_the_years_and_the_reference_of_the_advice():
    later = ADVICE.replace(
        first_year=2022, interim_catch=70, last_advice=64, years=None, rule="fmsy"
    )
    said = advice_wording.advice_sentence(stock({}, advice=later)).replace("\xa0", " ")
    assert "80 t in 2022, 25% more than the last advice of 64 t." in said
    assert "The catch of 2021 is taken as 70" in advice_wording.advice_basis(later)
    safe = stock({}, advice=ADVICE.replace(within_risk=True, p_safe=0.9))
    assert next(advice_wording.projection_remarks(safe)).endswith("is 90%.")


def test_a_capped_range_and_a_size_that_does_not_change_are_not_printed_as_figures():
    measures = Measures(
        target_spr=0.4,
        effort=Estimate(value=1.2, low=0.5, high=10),
        effort_yield=1.001,
        capture_now=51.2,
        capture=50.8,
        capture_yield=1.0,
    )
    assert list(advice_wording._describe_measures(measures)) == [
        "20% more fishing effort (range: 50% less to over 5 times as much; "
        "the same yield per young fish)"
    ]
