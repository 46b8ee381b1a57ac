"""Write the sentences that open the overview of several stocks."""

from collections import Counter

from fishstock.core.assessment import Assessment
from fishstock.core.status import shown_words
from fishstock.report.status_wording import lean

# For each question: the sentence, and its clauses for one stock and for several.
OVERFISHED = {
    "all": "Of the {stocks} stocks, {clauses}.",
    "if": "If what was assumed is right, then of the {stocks} stocks, {clauses}.",
    "yes": ("1 is likely overfished", "{count} are likely overfished"),
    "no": ("1 is unlikely to be overfished", "{count} are unlikely to be overfished"),
    "open": (
        "for 1 the data cannot tell whether it is overfished",
        "for {count} the data cannot tell whether they are overfished",
    ),
}
OVERFISHING = {
    "all": "Of the {stocks} stocks, {clauses}.",
    "if": "If what was assumed is right, then of the {stocks} stocks, {clauses}.",
    "second": "As for the fishing, {clauses}.",
    "yes": ("1 is likely being fished too hard", "{count} are likely being fished too hard"),
    "no": ("1 is unlikely to be fished too hard", "{count} are unlikely to be fished too hard"),
    "open": (
        "for 1 the data cannot tell whether it is fished too hard",
        "for {count} the data cannot tell whether they are fished too hard",
    ),
}
LIST = "{others}, and {last}"
NO_STATUS = "No status could be found for {count} of the {stocks} stocks."
ALL, SOME = "all {stocks}", "{count} of the {stocks}"
ASSUMED = {
    "catches": "For {some} stocks the status rests on the catches alone, which "
    "say little about the size of a stock.",
    "range": "For {some} stocks the status mostly repeats a range that was "
    "assumed, and holds only if that range is right.",
}


def summary(assessment: Assessment) -> str:
    """Count the stocks by the words that their own first pages give."""
    statuses = [stock.status for stock in assessment.stocks]
    answers = [*map(shown_words, statuses)]
    sentences: list[str] = []
    conditional = any(status.is_conditional for status in statuses)
    for question, texts in enumerate((OVERFISHED, OVERFISHING)):
        counts = Counter(lean(pair[question]) for pair in answers)
        clauses = [
            texts[side][0 if counts[side] == 1 else 1].format(count=counts[side])
            for side in ("yes", "no", "open")
            if counts[side]
        ]
        if not clauses:
            continue
        *others, last = clauses
        listed = LIST.format(others=", ".join(others), last=last) if others else last
        opening = "if" if conditional else "all"
        template = texts["second" if sentences else opening]
        sentences.append(str(template).format(stocks=len(answers), clauses=listed))
    if unknown := answers.count((None, None)):
        sentences.append(NO_STATUS.format(count=unknown, stocks=len(answers)))
    return " ".join(sentences)


def assumed_sentence(assessment: Assessment) -> str:
    """Count the stocks whose status rests on catches alone, or on an assumed range."""
    counts: Counter[str] = Counter()
    for stock in assessment.stocks:
        status, basis = stock.status, stock.basis
        older_prior = not status.evidence and basis and assessment.rests_on(basis) == "prior"
        if status.assumed_range or status.given_range or older_prior:
            counts["range"] += 1
        elif status.calibrated and status.evidence == "assumed":
            counts["catches"] += 1
    stocks = len(assessment.stocks)
    return " ".join(
        ASSUMED[kind].format(some=(ALL if n == stocks else SOME).format(count=n, stocks=stocks))
        for kind, n in counts.items()
    )
