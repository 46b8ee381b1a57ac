"""Results that earlier releases saved keep the sentences that those gave."""

import pytest

from fishstock import Estimate
from fishstock.report import status_wording
from fishstock.report.older_status_wording import older_sentence
from tests.report.made_up_results import GIVEN, LEVEL, older_chances, stock


@pytest.mark.parametrize(
    ("status", "tone", "sentence"),
    [
        (
            older_chances(0.9, 0.8),
            "bad",
            "The stock was probably overfished in 2020: the chance is 90%. Its biomass may have "
            f"been 0.20 to 2.5 {LEVEL}. It was probably being fished too hard: the chance of "
            "overfishing is 80%.",
        ),
        (
            older_chances(0.1, 0.2),
            "good",
            "The stock was probably healthy in 2020: the chance that it was overfished is 10%. Its "
            f"biomass may have been 0.20 to 2.5 {LEVEL}. It was probably not being fished too "
            "hard: the chance of overfishing is 20%.",
        ),
        (
            older_chances(0.5, 0.52, "assumed"),
            "none",
            "Catches alone cannot tell whether the stock was overfished in 2020: the chance is "
            f"50%. Its biomass may have been 0.20 to 2.5 {LEVEL}. Whether it was being fished too "
            "hard is open: the chance is 52%.",
        ),
        (
            older_chances(1, 0.9, "assumed", is_overfished="yes", **GIVEN),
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
    assert older_sentence(stock(status)) == sentence
    assert status_wording.tone(stock(status)) == tone


@pytest.mark.parametrize(
    ("status", "tone", "start"),
    [
        (
            older_chances(0.9, 0.9, "assumed"),
            "mixed",
            "Judged by its catches alone, the stock was prob",
        ),
        (
            older_chances(0.5, 0.9),
            "mixed",
            "These data cannot tell whether the stock was overfished",
        ),
        (older_chances(0.9, 0.1), "mixed", "The stock was probably overfished"),
        (older_chances(0.1, 0.5), "mixed", "The stock was probably healthy"),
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
    assert older_sentence(stock(status)).startswith(start)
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
    assert older_sentence(stock(status, result)) == sentence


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
    assert older_sentence(found).endswith(sentence)
