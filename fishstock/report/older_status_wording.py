"""Word the status of results that an earlier release saved, as that release worded it."""

from fishstock.core.assessment import StockAssessment
from fishstock.core.results import Answer, Result
from fishstock.core.rounding import format_ratio, format_ratio_estimate
from fishstock.core.status import Span, Status, older_answers
from fishstock.report.number_wording import percent

LEVEL = "times the level that gives the maximum sustainable yield (MSY)"
BAD: tuple[Answer, ...] = ("yes", "probably")


def _in_words(answer: Answer | None, bad: str, good: str) -> str:
    words = {"yes": bad, "probably": f"probably {bad}", "probably not": f"probably {good}"}
    return (words | {"no": good}).get(answer or "", answer or "")


def _format_span(span: Span) -> str:
    return f"{format_ratio(span.low)} to {format_ratio(span.high)}"


def _fishing_clause(answer: Answer | None) -> str:
    return f"was {_in_words(answer, 'being', 'not being')} fished too hard"


def _status_from_chance(status: Status, year: int | None) -> str:
    when = f" in {year}" if year else ""
    of_what = " that it was overfished" if status.is_overfished == "probably not" else ""
    chance = f"the chance{of_what} is {percent(status.p_below_bmsy)}"
    given = status.given_range
    state = _in_words(status.is_overfished, "overfished", "healthy")
    if status.is_overfished == "cannot tell":
        data = "these data" if given or status.evidence == "measured" else "catches alone"
        finding = f"{data} cannot tell whether the stock was overfished{when}: {chance}"
    else:
        finding = f"the stock was {state}{when}"
        if status.evidence == "assumed" and not given:
            finding = f"judged by its catches alone, {finding}"
        if status.is_overfished not in ("yes", "no"):
            finding += f": {chance}"
    if given:
        sentences = [
            f"If biomass ended at {_format_span(given)} {LEVEL}, as the study assumes, {finding}."
        ]
    else:
        sentences = [f"{finding[0].upper()}{finding[1:]}."]
        if status.range:
            sentences.append(f"Its biomass may have been {_format_span(status.range)} {LEVEL}.")
    if status.is_fished_too_hard == "no":
        sentences.append("It was not being fished.")
    elif status.p_overfishing is not None:
        over = percent(status.p_overfishing)
        if status.is_fished_too_hard == "cannot tell":
            sentences.append(f"Whether it was being fished too hard is open: the chance is {over}.")
        else:
            fishing = _fishing_clause(status.is_fished_too_hard)
            sentences.append(
                f"{'If so, it' if given else 'It'} {fishing}: the chance of overfishing is {over}."
            )
    return " ".join(sentences)


def _status_from_fishing(status: Status, basis: Result) -> str:
    """Describe a status that has no biomass, such as one from length samples."""
    answer = older_answers(status)[1]
    doubt = "" if basis.is_firm else ", but that verdict is not firm"
    if status.disagreement:
        doubt = ", but the other methods do not bear that out"
    if basis.firmness == "flips":
        doubt = ", but the verdict flips under other reasonable choices"
    if basis.value("f_fmsy") is not None:
        figure, limit = f"F/Fmsy was {format_ratio(basis.value('f_fmsy'))}", "1"
    else:
        share = format_ratio_estimate(basis.estimates["e"])
        figure, limit = f"The share of deaths due to fishing, E, was {share}", "0.5"
    if answer == "cannot tell":
        return (
            f"These data cannot tell whether the stock was being fished too hard. {figure}, "
            f"{'above' if status.overfishing else 'within'} the limit of {limit}{doubt}."
        )
    start = "If the given values are right, the" if status.evidence == "assumed" else "The"
    if status.p_overfishing is not None:
        doubt += f": the chance of overfishing is {percent(status.p_overfishing)}"
    return f"{start} stock {_fishing_clause(answer)}{doubt}. {figure}; the limit is {limit}."


def _status_from_class(status: Status, basis: Result, year: int | None) -> str:
    """Describe a status that has no chance, as the method or an older release gave none."""
    answer, fishing = older_answers(status)
    figures = f"biomass was {format_ratio(basis.value('b_bmsy'))} {LEVEL}"
    if basis.value("f_fmsy") is not None:
        rate = format_ratio(basis.value("f_fmsy"))
        figures += f", and fishing pressure {rate} times the sustainable rate"
    if answer == "cannot tell":
        return (
            f"These data cannot tell whether the stock was overfished. By one estimate, {figures}."
        )
    limits = ", outside safe biological limits" if status.biomass == "strongly overfished" else ""
    likely = "" if status.evidence is None else "probably "
    state = f"{f'In {year} the' if year else 'The'} stock was {likely}{status.biomass}{limits}"
    if fishing:
        conjunction = "and" if (answer in BAD) == (fishing in BAD) else "but"
        state += f", {conjunction} {_fishing_clause(fishing)}"
    return f"{state}. Its {figures}."


def older_sentence(stock: StockAssessment) -> str:
    basis, status = stock.basis, stock.status
    if status.p_below_bmsy is not None:
        return _status_from_chance(status, stock.last_year)
    if basis is None:
        return (
            "These data give no status." if stock.results else "This stock could not be assessed."
        )
    if status.biomass is None:
        return _status_from_fishing(status, basis)
    return _status_from_class(status, basis, stock.last_year)
