"""Write the sentences on a stock's first page that give its status.

Each sentence is one whole template with named fields, so that it can be translated.
"""

from typing import Literal

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.rounding import format_ratio
from fishstock.core.status import LIKELY, UNLIKELY, Status, shown_words
from fishstock.report.number_wording import percent
from fishstock.report.older_status_wording import older_sentence

Lean = Literal["yes", "open", "no"]

# By what the claim rests on, and by which way its words lean.
OVERFISHED = {
    ("data", "yes"): "The stock was {words} overfished in {year}: the chance is {chance}.",
    (
        "data",
        "no",
    ): "The stock is {words} to have been overfished in {year}: the chance is {chance}.",
    ("data", "open"): "These data cannot tell whether the stock was overfished in {year}: the "
    "chance is {chance}.",
    ("catches", "yes"): "Judged by its catches alone, the stock was {words} overfished in {year}: "
    "the chance is {chance}.",
    ("catches", "no"): "Judged by its catches alone, the stock is {words} to have been overfished "
    "in {year}: the chance is {chance}.",
    ("catches", "open"): "Catches alone cannot tell whether the stock was overfished in {year}: "
    "the chance is {chance}.",
    (
        "range",
        "yes",
    ): "If biomass ended at {least} to {most} times the level that gives the maximum "
    "sustainable yield (MSY), as {who} assumes, the stock was {words} overfished in {year}: the "
    "chance is {chance}.",
    ("range", "no"): "If biomass ended at {least} to {most} times the level that gives the maximum "
    "sustainable yield (MSY), as {who} assumes, the stock is {words} to have been overfished in "
    "{year}: the chance is {chance}.",
    (
        "range",
        "open",
    ): "If biomass ended at {least} to {most} times the level that gives the maximum "
    "sustainable yield (MSY), as {who} assumes, these data cannot tell whether the stock was "
    "overfished in {year}: the chance is {chance}.",
}
BIOMASS = {
    "about": "Its biomass was about {value} times the level that gives the maximum sustainable "
    "yield (MSY), and may have been {low} to {high} times that level.",
    "open": "Its biomass may have been {low} to {high} times the level that gives the maximum "
    "sustainable yield (MSY).",
}
OVERFISHING = {
    ("next", "yes"): "It was {words} being fished too hard: the chance is {chance}.",
    ("next", "no"): "It is {words} to have been fished too hard: the chance is {chance}.",
    ("next", "open"): "The data cannot tell whether it was being fished too hard: the chance is "
    "{chance}.",
    ("lengths", "yes"): "Judged by the lengths of the fish, the stock was {words} being fished too "
    "hard: the chance is {chance}.",
    ("lengths", "no"): "Judged by the lengths of the fish, the stock is {words} to have been "
    "fished too hard: the chance is {chance}.",
    ("lengths", "open"): "The lengths of the fish cannot tell whether the stock was being fished "
    "too hard: the chance is {chance}.",
    ("values", "yes"): "If the given values are right, the stock was {words} being fished too "
    "hard: the chance is {chance}.",
    ("values", "no"): "If the given values are right, the stock is {words} to have been fished "
    "too hard: the chance is {chance}.",
    ("values", "open"): "If the given values are right, they cannot tell whether the stock was "
    "being fished too hard: the chance is {chance}.",
}
WITHOUT_CHANCE = {
    "yes": "The stock was {words} being fished too hard.",
    "no": "The stock is {words} to have been fished too hard.",
    "open": "These data cannot tell whether the stock was being fished too hard.",
}
UNTESTED = (
    "These data cannot tell whether the stock was overfished. The method “{method}” gives an "
    "estimate, but its error has not been tested, and the analyst has not accepted it."
)
OUTSIDE_TESTS = (
    "These data cannot tell whether the stock was overfished. The highest catch outweighs the "
    "others far more than in any stock on which the status was tested."
)
NOT_FISHED = "It was not being fished."
NO_BIOMASS = "This does not say whether the stock is already too small."
THE_STUDY, THE_METHOD, LAST_YEAR = "the study", "the method “{method}”", "the last year"


def lean(answer: str | None) -> Lean | None:
    """Return which way the words lean, or the answer that an earlier release saved."""
    if answer in (*LIKELY, "yes", "probably"):
        return "yes"
    if answer in (*UNLIKELY, "no", "probably not"):
        return "no"
    return "open" if answer else None


def tone(stock: StockAssessment) -> str:
    """Return the colour of the box. An assumed or doubted status is never green or red."""
    status = stock.status
    leans = [lean(answer) for answer in shown_words(status) if answer]
    if set(leans) <= {"open"}:
        return "none"
    doubted = status.evidence == "assumed" or status.is_conditional or has_caveat(stock)
    if doubted or len(set(leans)) > 1:
        return "mixed"
    return "bad" if leans[0] == "yes" else "good"


def has_caveat(stock: StockAssessment) -> bool:
    """Return whether the basis doubts its own result, or the length methods disagree."""
    return bool(stock.status.disagreement or (stock.basis and not stock.basis.is_firm))


def _biomass_sentences(status: Status, year: object, method: str) -> list[str]:
    side, assumed = lean(status.overfished_words), status.assumed_range
    fields = {
        "words": status.overfished_words,
        "chance": percent(status.p_below_bmsy),
        "year": year,
    }
    if assumed:
        who = THE_STUDY if status.given_range else THE_METHOD.format(method=method)
        least, most = format_ratio(assumed.low), format_ratio(assumed.high)
        return [OVERFISHED["range", side or ""].format(**fields, least=least, most=most, who=who)]
    kind = "catches" if status.calibrated and status.evidence == "assumed" else "data"
    sentences = [OVERFISHED[kind, side or ""].format(**fields)]
    if status.b_bmsy and status.range:
        ratios = {
            name: format_ratio(getattr(status.b_bmsy, name)) for name in ("value", "low", "high")
        }
        sentences.append(BIOMASS["open" if side == "open" else "about"].format(**ratios))
    return sentences


def _fishing_sentence(stock: StockAssessment) -> str:
    status = stock.status
    side, words = lean(status.overfishing_words) or "open", status.overfishing_words
    if status.p_overfishing is None:
        return WITHOUT_CHANCE[side].format(words=words)
    if status.calibrated and stock.data.catch and not stock.data.catch.value[-1]:
        return NOT_FISHED
    kind = {"lengths": "lengths", "given values": "values"}.get(
        status.overfishing_from or "", "next"
    )
    if kind == "next" and status.p_below_bmsy is None:
        return WITHOUT_CHANCE[side].format(words=words)
    return OVERFISHING[kind, side].format(words=words, chance=percent(status.p_overfishing))


def status_sentence(stock: StockAssessment, assessment: Assessment) -> str:
    """Return the status as the box on page one gives it."""
    status = stock.status
    if not status.has_words:
        return older_sentence(stock)
    if status.outside_tests:
        return f"{OUTSIDE_TESTS} {_fishing_sentence(stock)}"
    method, sentences = assessment.title_of(status.basis or ""), []
    if status.p_below_bmsy is not None:
        sentences += _biomass_sentences(status, stock.last_year or LAST_YEAR, method)
    elif status.overfished_words:
        return UNTESTED.format(method=method)
    if status.overfishing_words:
        sentences.append(_fishing_sentence(stock))
    if status.p_below_bmsy is None:
        sentences.append(NO_BIOMASS)
    return " ".join(sentences)
