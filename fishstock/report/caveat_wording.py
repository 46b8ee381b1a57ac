"""Write the sentences on a stock's first page that say how far to trust its status."""

from collections import Counter
from collections.abc import Iterator

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.assessment_records import Sensitivity
from fishstock.core.status import Status
from fishstock.report.number_wording import percent
from fishstock.report.plain_text import without_settings

SHOWN_DOUBTS = 3

ACCEPTED = {
    "tested": "The analyst accepted the result of the method “{method}”; in our tests, its "
    "95% ranges held the true value {coverage} of the time.",
    "untested": "The analyst accepted the result of the method “{method}”; we have not "
    "tested how often its 95% ranges hold the true value.",
}
RESTS_ON = {
    "index": "The status trusts the index to rise and fall in step with the stock. If fishing has "
    "grown more efficient than was allowed for, the stock is worse off than shown.",
    "range": "The status mostly repeats the range that was assumed, and is only as good as the "
    "evidence for that range.",
    "catches": "The status uses no index of how the stock has changed, so it rests on the shape of "
    "the catches.",
    "lengths": "The lengths are read as those of a steady stock, caught by gear that takes large "
    "fish as readily as middling ones.",
}
TESTED_ON = {
    "catches": "The chances allow for the errors made on fully assessed stocks, which are mostly "
    "large, temperate and managed.",
    "lengths": "The chance allows for the errors made on simulated stocks.",
}
LENGTHS_ALONE = {
    "both": "The lengths of the fish and the catches disagree about the fishing pressure, so both "
    "count equally. The lengths alone give a chance of {chance} that it is too high.",
    "apart": "The lengths of the fish do not describe the last year's fishing, so the status "
    "leaves them out. For their own time, they give a chance of {chance} that fishing was too "
    "hard.",
}
DOUBTS = "Check the data: {doubts}"
NEXT_DOUBT = " Also, "
MORE_DOUBTS = "The notes on the data and the provenance have {count} more."
DOUBT_FOR_ANALYST = "the notes on the data raise a doubt."
QUALITY = {
    "all": "Quality checks: {passed} passed, {doubtful} doubtful, {failed} failed.",
    "skipped": "Quality checks: {passed} passed, {doubtful} doubtful, {failed} failed; the reruns "
    "with other priors and fewer years were skipped.",
}
RERUNS = {
    "none": "None of the {runs} reruns with other priors gave an answer.",
    "same": "The method's own verdict stays the same in {answered} reruns with other priors.",
    "changed": "The method's own verdict changes in {changed} of {answered} reruns with other "
    "priors.",
    "unanswered": "Another {unanswered} gave no answer.",
}


def rerun_count(found: Sensitivity) -> str:
    """Say what the reruns with other priors showed. Those without an answer count too."""
    if not found.answered:
        return RERUNS["none"].format(runs=len(found.runs))
    template = RERUNS["changed" if found.changed else "same"]
    sentences = [template.format(changed=found.changed, answered=found.answered)]
    if found.unanswered:
        sentences.append(RERUNS["unanswered"].format(unanswered=found.unanswered))
    return " ".join(sentences)


def accepted_sentence(stock: StockAssessment, assessment: Assessment) -> str:
    """Say that the analyst chose the method, if that is so, and how often its ranges held."""
    status = stock.status
    if status.source != "accepted":
        return ""
    template = ACCEPTED["untested" if status.interval_coverage is None else "tested"]
    method = assessment.title_of(status.basis or "")
    return template.format(method=method, coverage=percent(status.interval_coverage))


def _assumptions(status: Status, basis_rests_on: str | None) -> Iterator[str]:
    older = not (status.has_words or status.calibrated)
    if status.assumed_range or status.given_range or (older and basis_rests_on == "prior"):
        yield RESTS_ON["range"]
    elif status.calibrated:
        yield RESTS_ON["catches" if status.evidence == "assumed" else "index"]
    elif basis_rests_on == "index" and (older or status.source):
        yield RESTS_ON["index"]
    if status.overfishing_from in ("lengths", "both"):
        yield RESTS_ON["lengths"]
    if status.calibrated:
        yield TESTED_ON["catches"]
    elif status.source == "tested":
        yield TESTED_ON["lengths"]


def main_caveat(stock: StockAssessment, assessment: Assessment) -> str:
    """Say why the status may be wrong: first the methods' caveats, then what it rests on."""
    basis, status = stock.basis, stock.status
    doubting = [basis] if basis else []
    if status.overfishing_from in ("lengths", "both") and status.source != "accepted":
        doubting += [result for result in stock.results if result.consensus]
    sentences = [status.disagreement or "", *(c for result in doubting for c in result.caveats)]
    sentences = [without_settings(text, assessment) for text in dict.fromkeys(sentences)]
    if status.lengths:
        template = LENGTHS_ALONE["both" if status.overfishing_from == "both" else "apart"]
        sentences.append(template.format(chance=percent(status.lengths.p_overfishing)))
    sentences.append(status.index_shortfall or "")
    sentences += _assumptions(status, assessment.rests_on(basis) if basis else None)
    if stock.diagnostics.sensitivity and not status.calibrated:
        sentences.append(rerun_count(stock.diagnostics.sensitivity))
    return " ".join(filter(None, sentences))


def doubt_sentence(stock: StockAssessment, assessment: Assessment) -> str:
    """Return the first few doubts about the stock's data and about the files."""
    doubts = [*stock.doubts, *assessment.doubts]
    if not doubts:
        return ""
    shown = (without_settings(d, assessment) or DOUBT_FOR_ANALYST for d in doubts[:SHOWN_DOUBTS])
    sentences = [DOUBTS.format(doubts=NEXT_DOUBT.join(shown))]
    if len(doubts) > SHOWN_DOUBTS:
        sentences.append(MORE_DOUBTS.format(count=len(doubts) - SHOWN_DOUBTS))
    return " ".join(sentences)


def quality_sentence(stock: StockAssessment) -> str:
    """Count the checklist's verdicts."""
    counts: Counter[str] = Counter(check.verdict for check in stock.checklist)
    if not counts:
        return ""
    skipped = stock.basis and stock.basis.prior_range("r") and not stock.diagnostics.sensitivity
    return QUALITY["skipped" if skipped else "all"].format_map(counts)
