"""Write the sentences on a stock's first page about its status, and how far to trust it."""

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.assessment_records import Sensitivity
from fishstock.core.results import Answer, Result, Span, Status
from fishstock.core.rounding import format_ratio, format_ratio_estimate
from fishstock.core.status import answer_in_words, is_depleted
from fishstock.report.number_wording import percent

LEVEL = "times the level that gives the maximum sustainable yield (MSY)"
BAD: tuple[Answer, ...] = ("yes", "probably")
SHOWN_DOUBTS = 3


def answers(status: Status) -> tuple[Answer | None, Answer | None]:
    """Return whether it is overfished and whether fished too hard. Older results have a class."""
    if status.evidence is not None:
        return status.is_overfished, status.is_fished_too_hard
    return (
        status.biomass and ("yes" if is_depleted(status) else "no"),
        None if status.overfishing is None else "yes" if status.overfishing else "no",
    )


def tone(stock: StockAssessment) -> str:
    """Return the colour of the verdict's box. Only a firm measurement is green or red."""
    given_answers = [answer for answer in answers(stock.status) if answer]
    if not given_answers or given_answers[0] == "cannot tell":
        return "none"
    doubted = stock.status.evidence == "assumed" or (stock.basis and not stock.basis.is_firm)
    bad = {answer in BAD for answer in given_answers}
    if doubted or len(bad) > 1 or "cannot tell" in given_answers:
        return "mixed"
    return "bad" if True in bad else "good"


def _format_span(span: Span) -> str:
    return f"{format_ratio(span.low)} to {format_ratio(span.high)}"


def _fishing_clause(answer: Answer | None) -> str:
    return f"was {answer_in_words(answer, 'being', 'not being')} fished too hard"


def _status_from_chance(status: Status, year: int | None) -> str:
    when = f" in {year}" if year else ""
    of_what = " that it was overfished" if status.is_overfished == "probably not" else ""
    chance = f"the chance{of_what} is {percent(status.p_below_bmsy)}"
    given = status.given_range
    state = answer_in_words(status.is_overfished, "overfished", "healthy")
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
    answer = answers(status)[1]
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
    answer, fishing = answers(status)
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


def status_sentence(stock: StockAssessment) -> str:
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


def rerun_count(found: Sensitivity) -> str:
    """Say what the reruns with other priors showed. Those without an answer count too."""
    if not found.answered:
        return f"None of the {len(found.runs)} reruns with other priors gave an answer."
    outcome = f"changes in {found.changed} of" if found.changed else "stays the same in"
    rest = f"; {found.unanswered} more gave no answer" if found.unanswered else ""
    return f"The method's own verdict {outcome} {found.answered} reruns with other priors{rest}."


def _assumption_caveat(stock: StockAssessment, basis: Result, title: str) -> str:
    end, at_end = basis.prior_b_bmsy("end"), basis.at_end_prior
    prior_sentence = ""
    if end is not None and at_end is not None:
        prior_sentence = (
            f"{title} was told that the stock ended at {end[0]:.3g} to {end[1]:.3g} times Bmsy, "
            f"and it returned {format_ratio(at_end.value)}. "
        )
    if stock.status.given_range or basis.prior_sources.get("end") == "given":
        return (
            f"This status is assumed: it mostly repeats the end prior. {prior_sentence}The status "
            "and the advice are only as good as the evidence for that range."
        )
    opening = "This status is assumed, as nothing here measures the stock."
    if not prior_sentence:
        return opening
    return (
        f"{opening} {prior_sentence}That range is a default, taken by rule from the last "
        "catches, so the figures and tables below show an assumption, not a finding."
    )


def main_caveat(stock: StockAssessment, assessment: Assessment) -> str:
    """Say why the status may be wrong: first the method's caveats, then what it rests on."""
    basis, status = stock.basis, stock.status
    own = basis.caveats if basis else ()
    sentences = [status.disagreement or "", *own, status.index_shortfall or ""]
    rests_on = basis and assessment.rests_on(basis)
    if basis and rests_on == "index" and status.evidence != "assumed":
        sentences.append(
            "The status trusts the index to rise and fall in step with the stock. If fishing has "
            "grown more efficient than was allowed for, the stock is worse off than shown."
        )
    elif basis and (rests_on or status.calibrated):
        sentences.append(_assumption_caveat(stock, basis, assessment.title_of(basis.method)))
    if status.calibrated:
        sentences.append(
            "The chances come from fully assessed stocks with similar data, which are mostly "
            "large, temperate and managed."
        )
    elif stock.diagnostics.sensitivity:
        sentences.append(rerun_count(stock.diagnostics.sensitivity))
    return " ".join(filter(None, sentences))


def doubt_sentence(stock: StockAssessment, assessment: Assessment) -> str:
    """Return the first few doubts about the stock's data and about the files."""
    doubts = [*stock.doubts, *assessment.doubts]
    if not doubts:
        return ""
    more = len(doubts) - SHOWN_DOUBTS
    rest = f" The notes on the data and the provenance have {more} more." if more > 0 else ""
    return f"Check the data: {' Also, '.join(doubts[:SHOWN_DOUBTS])}{rest}"


def quality_sentence(stock: StockAssessment) -> str:
    """Return a short summary of the checklist."""
    if not stock.checklist:
        return ""
    names = {
        verdict: [check.name for check in stock.checklist if check.verdict == verdict]
        for verdict in ("passed", "doubtful", "failed")
    }
    counts = ", ".join(f"{len(found)} {verdict}" for verdict, found in names.items())
    failed = f" ({'; '.join(names['failed'])})" if names["failed"] else ""
    found = stock.diagnostics.sensitivity
    reruns = f" {rerun_count(found)}" if found and stock.status.calibrated else ""
    if not found and stock.basis and stock.basis.prior_range("r"):
        reruns = " The reruns with other priors and fewer years were skipped."
    return f"Quality checks: {counts}{failed}.{reruns}"
