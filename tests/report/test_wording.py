"""Page one's sentences, whole, for each kind of finding."""

import pytest

from fishstock import Assessment, Check, Estimate, Measures, Result, StockAssessment
from fishstock.core.assessment_records import Advice, Sensitivity
from fishstock.core.status import Status
from fishstock.report import advice_wording, status_wording, study_pages
from fishstock.report.number_wording import percent
from fishstock.report.overview_table import overview_table

LEVEL = "times the level that gives the maximum sustainable yield (MSY)"
ESTIMATES = {"b_bmsy": Estimate(value=0.4), "f_fmsy": Estimate(value=1.5)}
GIVEN = {"given_range": {"low": 0.4, "high": 1.2}}
ADVICE = Advice(
    rule="auto",
    risk=0.4,
    horizon=10,
    msy_share=0.9,
    catch=80,
    first_year=2021,
    horizon_year=2030,
    last_catch=100,
    years=3,
)


def chances(below, over, evidence="measured", **more):
    def answer(p):
        return "probably" if p > 0.7 else "probably not" if p < 0.3 else "cannot tell"

    known = {"is_overfished": answer(below), "is_fished_too_hard": answer(over)} | more
    wide = {"low": 0.2, "high": 2.5}
    return {
        "p_below_bmsy": below,
        "p_overfishing": over,
        "evidence": evidence,
        "range": wide,
    } | known


def stock(status, result=None, **more):
    basis = Result(method="m", **{"estimates": ESTIMATES} | (result or {}))
    data = {"catch": {"year": [2020], "value": [100]}}
    status = Status(basis="m", **status)
    return StockAssessment(name="Cod", status=status, results=[basis], data=data, **more)


def study(*stocks, **more):
    provenance = {"version": "0", "seed": 1}
    return Assessment(provenance=provenance, stocks=stocks, methods={"m": {"title": "M"}}, **more)


@pytest.mark.parametrize(
    ("status", "tone", "sentence"),
    [
        (
            chances(0.9, 0.8),
            "bad",
            "The stock was probably overfished in 2020: the chance is 90%. Its biomass may have "
            f"been 0.20 to 2.5 {LEVEL}. It was probably being fished too hard: the chance of "
            "overfishing is 80%.",
        ),
        (
            chances(0.1, 0.2),
            "good",
            "The stock was probably healthy in 2020: the chance that it was overfished is 10%. Its "
            f"biomass may have been 0.20 to 2.5 {LEVEL}. It was probably not being fished too "
            "hard: the chance of overfishing is 20%.",
        ),
        (
            chances(0.5, 0.52, "assumed"),
            "none",
            "Catches alone cannot tell whether the stock was overfished in 2020: the chance is "
            f"50%. Its biomass may have been 0.20 to 2.5 {LEVEL}. Whether it was being fished too "
            "hard is open: the chance is 52%.",
        ),
        (
            chances(1, 0.9, "assumed", is_overfished="yes", **GIVEN),
            "mixed",
            f"If biomass ended at 0.40 to 1.2 {LEVEL}, as the study assumes, the stock was "
            "overfished in 2020. If so, it was probably being fished too hard: the chance of "
            "overfishing is 90%.",
        ),
        (
            {"biomass": "strongly overfished", "overfishing": True},
            "bad",
            "In 2020 the stock was strongly overfished, outside safe biological limits, and was "
            f"being fished too hard. Its biomass was 0.40 {LEVEL}, and fishing pressure 1.5 times "
            "the sustainable rate.",
        ),
    ],
)
def test_the_status_sentence_and_its_colour(status, tone, sentence):
    assert status_wording.status_sentence(stock(status)) == sentence
    assert status_wording.tone(stock(status)) == tone


@pytest.mark.parametrize(
    ("status", "tone", "start"),
    [
        (chances(0.9, 0.9, "assumed"), "mixed", "Judged by its catches alone, the stock was prob"),
        (chances(0.5, 0.9), "none", "These data cannot tell whether the stock was overfished"),
        (chances(0.9, 0.1), "mixed", "The stock was probably overfished"),
        (chances(0.1, 0.5), "mixed", "The stock was probably healthy"),
        (
            {"biomass": "healthy", "overfishing": True},
            "mixed",
            "In 2020 the stock was healthy, but was being",
        ),
        (
            {"biomass": "healthy", "overfishing": False},
            "good",
            "In 2020 the stock was healthy, and was not",
        ),
        (
            {"biomass": "healthy", "evidence": "assumed", "is_overfished": "cannot tell"},
            "none",
            "These data cannot tell",
        ),
    ],
)
def test_only_a_firm_measurement_is_green_or_red(status, tone, start):
    assert status_wording.status_sentence(stock(status)).startswith(start)
    assert status_wording.tone(stock(status)) == tone
    assert status_wording.tone(stock(status, {"caveats": ["Odd."]})) in ("mixed", "none")


@pytest.mark.parametrize(
    ("answer", "firmness", "sentence"),
    [
        (
            "probably",
            "firm",
            "The stock was probably being fished too hard. The share of deaths due to fishing, E, "
            "was 0.62 (0.55–0.70); the limit is 0.5.",
        ),
        (
            "cannot tell",
            "flips",
            "These data cannot tell whether the stock was being fished too hard. The share of "
            "deaths due to fishing, E, was 0.62 (0.55–0.70), above the limit of 0.5, but the "
            "verdict flips under other reasonable choices.",
        ),
    ],
)
def test_the_sentence_on_e(answer, firmness, sentence):
    status = {"overfishing": True, "evidence": "measured", "is_fished_too_hard": answer}
    result = {"estimates": {"e": Estimate(value=0.62, low=0.55, high=0.7)}, "firmness": firmness}
    assert status_wording.status_sentence(stock(status, result)) == sentence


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
        return " ".join(advice_wording.projection_remarks(found, "M")).replace("\xa0", " ")

    assert remarks(chances(0.5, 0.5, "assumed"), p_safe=0.3) == ""
    assert remarks(chances(0.5, 0.5, "assumed", **GIVEN), p_safe=0.3) == (
        "If M's assumptions hold, the chance that biomass in 2024 is within safe limits or rising "
        "is 30%, under the 60% that is aimed for."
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
    ("status", "rests_on", "words"),
    [
        (chances(0.5, 0.5), "index", "The status trusts the index"),
        (chances(0.5, 0.5, "assumed"), "index", "nothing here measures the stock. M was told"),
        (
            chances(0.5, 0.5, "assumed"),
            "prior",
            "0.2 to 0.8 times Bmsy, and it returned 0.40. That range is a default",
        ),
        (chances(0.5, 0.5, "assumed", **GIVEN), "prior", "only as good as the evidence"),
        (chances(0.5, 0.5, calibrated=True), "index", "large, temperate and managed"),
    ],
)
def test_the_main_caveat(status, rests_on, words):
    found = stock(
        status, {"rests_on": rests_on, "priors": {"end": (0.1, 0.4)}, "caveats": ["Odd."]}
    )
    said = status_wording.main_caveat(found, study(found))
    assert said.startswith("Odd. ")
    assert words in said


@pytest.mark.parametrize(
    ("answered", "changed", "sentence"),
    [
        (8, 0, "verdict stays the same in 8 reruns with other priors."),
        (6, 2, "verdict changes in 2 of 6 reruns with other priors; 2 more gave no answer."),
        (0, 0, "None of the 8 reruns with other priors gave an answer."),
    ],
)
def test_reruns_are_counted(answered, changed, sentence):
    runs = [{"label": "", "priors": {}, "listed": False}] * 8
    found = Sensitivity(
        runs=runs, answered=answered, changed=changed, survives=None, listed_mean_msy=None
    )
    assert status_wording.rerun_count(found).endswith(sentence)


def test_doubts_and_failed_checks_are_named():
    checks = [Check(name=n, verdict=v, figure="") for n, v in (("A", "passed"), ("B", "failed"))]
    found = stock({}, doubts=["one.", "two."], checklist=checks)
    assert (
        status_wording.quality_sentence(found)
        == "Quality checks: 1 passed, 0 doubtful, 1 failed (B)."
    )
    said = status_wording.doubt_sentence(found, study(found, doubts=["three.", "four."]))
    assert said.startswith("Check the data: one. Also, two. Also, three. ")
    assert "1 more" in said
    assert status_wording.doubt_sentence(stock({}), study(found)) == ""


def test_the_overview_counts_what_the_first_pages_say():
    each = [chances(0.9, 0.5), chances(0.5, 0.5, "assumed"), chances(0.5, 0.1), chances(0.1, 0.1)]
    found = study(*map(stock, each), StockAssessment(name="Ling"))
    verdict, alert = list(study_pages.overview(found, None))[1:3]
    assert verdict.status == (
        "This report covers 5 stocks. By biomass: 1 probably overfished; 1 probably healthy; for 2 "
        "the data cannot tell. By fishing: 2 probably not fished too hard; for 2 the data cannot "
        "tell. No status could be found for 1."
    )
    assert alert.text.startswith("For 1 of the 5 stocks the status is assumed")
    rows = overview_table(found).rows
    assert rows[1][1:5] == ["cannot tell", "assumed", "M", "50%"]
    assert [row[1] for row in rows[::2]] == [
        "probably overfished", "cannot tell; probably no overfishing", "failed",
    ]  # fmt: skip


def test_no_chance_is_certain():
    assert [*map(percent, (0, 0.01, 0.5, 0.99, 1))] == ["<1%", "1%", "50%", "99%", ">99%"]


@pytest.mark.parametrize(
    ("status", "result", "sentence"),
    [
        (
            {"evidence": "measured", "is_fished_too_hard": "cannot tell"},
            {"estimates": {"e": Estimate(value=0.4)}, "firmness": "doubtful"},
            "E, was 0.40, within the limit of 0.5, but that verdict is not firm.",
        ),
        (
            {"evidence": "assumed", "is_fished_too_hard": "no"},
            {"estimates": {"f_fmsy": Estimate(value=0.7)}},
            "If the given values are right, the stock was not being fished too hard. F/Fmsy was "
            "0.70; the limit is 1.",
        ),
    ],
)
def test_a_verdict_on_fishing_alone(status, result, sentence):
    found = stock(status | {"overfishing": False}, result)
    assert status_wording.status_sentence(found).endswith(sentence)


def test_what_is_missing_is_said():
    failed, bare = StockAssessment(name="Cod"), StockAssessment(name="Cod", results=[Result()])
    assert status_wording.status_sentence(failed) == "This stock could not be assessed."
    assert status_wording.status_sentence(bare) == "These data give no status."
    assert advice_wording.advice_sentence(bare).endswith("without yearly catches.")
    assert advice_wording.advice_sentence(failed) == advice_wording.advice_sentence(stock({})) == ""
    old = stock(chances(0.5, 0.5, "assumed", index_shortfall="It is old."))
    assert status_wording.main_caveat(old, study(old)) == "It is old."


def test_the_years_and_the_reference_of_the_advice():
    later = ADVICE.replace(
        first_year=2022, interim_catch=70, last_advice=64, years=None, rule="fmsy"
    )
    said = advice_wording.advice_sentence(stock({}, advice=later)).replace("\xa0", " ")
    assert "80 t in 2022, 25% more than the last advice of 64 t." in said
    assert "The catch of 2021 is taken as 70" in advice_wording.advice_basis(later)
    safe = stock({}, advice=ADVICE.replace(within_risk=True, p_safe=0.9))
    assert next(advice_wording.projection_remarks(safe, "M")).endswith("is 90%.")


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
        "the same yield per recruit)"
    ]
