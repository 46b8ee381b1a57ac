"""From the methods' results to a stock's status."""

from collections.abc import Mapping, Sequence

from fishstock.core.method import Method
from fishstock.core.results import Answer, BiomassClass, Result, Status

# The least B/Bmsy of each class (Palomares et al. 2018).
BIOMASS_CLASSES: tuple[tuple[float, BiomassClass], ...] = (
    (1.0, "healthy"),
    (0.5, "overfished"),
    (0.2, "strongly overfished"),
)
COLLAPSED: BiomassClass = "collapsed"
IF_GIVEN = "if the given range holds"
GULLAND_LIMIT = 0.5  # the exploitation ratio E above which F exceeds M


def biomass_class(b_bmsy: float) -> BiomassClass:
    return next((name for least, name in BIOMASS_CLASSES if b_bmsy >= least), COLLAPSED)


def status_of(result: Result) -> Status:
    """The verdict of one result. Its basis is None if the result says nothing of status."""
    b_bmsy, f_fmsy, e = (result.value(name) for name in ("b_bmsy", "f_fmsy", "e"))
    overfishing = f_fmsy > 1 if f_fmsy is not None else None if e is None else e > GULLAND_LIMIT
    if b_bmsy is None and overfishing is None:
        return Status()
    biomass = None if b_bmsy is None else biomass_class(b_bmsy)
    return Status(basis=result.method, biomass=biomass, overfishing=overfishing)


def is_depleted(status: Status) -> bool:
    """Whether biomass is known to be under Bmsy."""
    return status.biomass not in (None, "healthy")


def decide(results: Sequence[Result], methods: Mapping[str, Method], chosen: str | None) -> Status:
    """The verdict of the user's chosen method if it has one, else of the highest in rank."""

    def rank(result: Result) -> int:
        own = result.status_rank
        return methods[result.method].status_rank if own is None else own

    eligible = [r for r in results if rank(r) > 0 or r.method == chosen]
    eligible.sort(key=lambda r: (r.method != chosen, -rank(r)))
    return next((status for status in map(status_of, eligible) if status.basis), Status())


def in_words(status: Status) -> str:
    """The class of the method's own estimates: "overfished, overfishing"."""
    fishing = {True: "overfishing", False: "no overfishing", None: None}[status.overfishing]
    return ", ".join(filter(None, (status.biomass, fishing))) or "no status"


def answer_in_words(answer: Answer | None, bad: str, good: str) -> str:
    """ "probably overfished", for instance."""
    words = {"yes": bad, "probably": f"probably {bad}", "probably not": f"probably {good}"}
    return (words | {"no": good}).get(answer or "", answer or "")


def known_in_words(status: Status) -> str:
    """What is known, in a few words for a table. Results that do not say give their class."""
    if status.evidence is None:
        return in_words(status)
    biomass = answer_in_words(status.is_overfished, "overfished", "healthy")
    fishing = answer_in_words(status.is_fished_too_hard, "overfishing", "no overfishing")
    undecided = biomass and status.is_fished_too_hard == "cannot tell"
    words = "; ".join(filter(None, (biomass, "" if undecided else fishing)))
    return f"{words}, {IF_GIVEN}" if status.given_range and words != "cannot tell" else words
