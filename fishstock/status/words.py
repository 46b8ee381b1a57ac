"""The one scale of words for a chance."""

from fishstock.core.results import Answer, Consensus
from fishstock.core.status import Words

VERY_LIKELY, LIKELY = 90, 60  # the least chance, in percent, for each
PROBABLY = 0.75  # of the older scale, which released programs read


def words_for(chance: float) -> Words:
    """Return the words for a chance, judged at the whole percent that is printed."""
    percent = round(100 * chance)
    if percent >= LIKELY:
        return "very likely" if percent >= VERY_LIKELY else "likely"
    if percent <= 100 - LIKELY:
        return "very unlikely" if percent <= 100 - VERY_LIKELY else "unlikely"
    return "cannot tell"


def words_of(consensus: Consensus) -> Words:
    """Return the words for a plugin's joint verdict: by its chance, or else by its answer."""
    if consensus.chance is not None:
        return words_for(consensus.chance)
    by_answer = {"yes": 1, "probably": PROBABLY, "probably not": 1 - PROBABLY, "no": 0}
    return words_for(by_answer.get(consensus.answer, 0.5))


def older_answer(chance: float) -> Answer:
    if chance in (0, 1):
        return "yes" if chance else "no"
    if chance >= PROBABLY:
        return "probably"
    return "probably not" if chance <= 1 - PROBABLY else "cannot tell"
