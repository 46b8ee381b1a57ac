"""The saved status of a stock, and the classes of a method's own estimates."""

from typing import Literal

from pydantic import Field

from fishstock.core.records import Record
from fishstock.core.results import Answer, Chance, Estimate, Result, Series

BiomassClass = Literal["healthy", "overfished", "strongly overfished", "collapsed"]
Words = Literal["very likely", "likely", "cannot tell", "unlikely", "very unlikely"]
LIKELY: tuple[Words, ...] = ("very likely", "likely")
UNLIKELY: tuple[Words, ...] = ("unlikely", "very unlikely")

# The least B/Bmsy of each class (Palomares et al. 2018).
BIOMASS_CLASSES: tuple[tuple[float, BiomassClass], ...] = (
    (1.0, "healthy"),
    (0.5, "overfished"),
    (0.2, "strongly overfished"),
)
ACCEPT = "accept"  # stands for the method in the `Failure` of an acceptance
GULLAND_LIMIT = 0.5  # the exploitation ratio E above which F exceeds M


class Span(Record):
    low: float
    high: float


class LengthFinding(Record):
    """What the lengths alone show, for a stock whose status also rests on its catches."""

    year: int | None
    p_overfishing: Chance


class Status(Record):
    """What is claimed of the stock's last year. A field is None where nothing can be said.

    The chances, the words, the two ratios and their series all come from one set of draws.

    Attributes:
        source: Whether those draws are "tested" on assessed or simulated stocks, hold only if what
            the user has "given" is right, or are those of a method that the analyst "accepted".
        b_bmsy: The median of B/Bmsy and its 95% range, which `range` repeats.
        f_fmsy: The same for F/Fmsy. Lengths take the rate of natural deaths, M, as Fmsy.
        e: The share of deaths due to fishing, where `f_fmsy` is F/M.
        p_below_bmsy: The chance that B < Bmsy, and `overfished_words` the words for it.
        p_overfishing: The chance that F > Fmsy, and `overfishing_words` the words for it.
        series: The two ratios by year, where an index or an accepted method follows them.
        overfishing_from: The kind of data that gives F/Fmsy, or "both" if they disagree.
        lengths: What the lengths show, if they disagree with the catches or are of other years.
        assumed_range: The range of B/Bmsy that the status takes as true.
        given_range: The same, if it is the user's own.
        interval_coverage: How often the accepted method's 95% intervals held in our tests.
        basis: The method that gives MSY and the model for the projections.
        biomass: The class of the basis's own B/Bmsy, which may differ from the status.
        overfishing: Whether the basis's own estimates put F above Fmsy.
        evidence: "measured" with a usable index or with lengths alone, and otherwise "assumed".
        calibrated: Whether the draws were tested on fully assessed stocks.
        is_overfished: The chance on an older scale, on which "probably" starts at 75%.
        is_fished_too_hard: The same for overfishing.
        disagreement: How the length methods disagree.
        index_shortfall: Why the stock's index is not used.
        outside_tests: Whether the catches lie so far outside those of the tested stocks that
            nothing is claimed from them.
    """

    basis: str | None = None
    biomass: BiomassClass | None = None
    overfishing: bool | None = None
    evidence: Literal["assumed", "measured"] | None = None
    p_below_bmsy: Chance | None = None
    p_overfishing: Chance | None = None
    range: Span | None = None
    calibrated: bool = False
    given_range: Span | None = None
    is_overfished: Answer | None = None
    is_fished_too_hard: Answer | None = None
    index_shortfall: str | None = None
    disagreement: str | None = None
    source: Literal["tested", "given", "accepted"] | None = None
    b_bmsy: Estimate | None = None
    f_fmsy: Estimate | None = None
    e: Estimate | None = None
    overfished_words: Words | None = None
    overfishing_words: Words | None = None
    series: dict[str, Series] = Field(default_factory=dict)
    overfishing_from: Literal["catches", "lengths", "both", "given values"] | None = None
    lengths: LengthFinding | None = None
    assumed_range: Span | None = None
    interval_coverage: Chance | None = None
    outside_tests: bool = False

    @property
    def has_words(self) -> bool:
        """False if there is no status, and for results that an earlier release saved."""
        return bool(self.overfished_words or self.overfishing_words)

    @property
    def is_conditional(self) -> bool:
        """Whether page one says "If", because a range or a value was taken as true."""
        return (
            bool(self.assumed_range or self.given_range) or self.overfishing_from == "given values"
        )

    @property
    def is_under_bmsy(self) -> bool:
        """Whether the median of B/Bmsy, or else the basis's own estimate, is under 1."""
        if self.b_bmsy and self.b_bmsy.value is not None:
            return self.b_bmsy.value < 1
        return self.biomass not in (None, "healthy")


def classify(b_bmsy: float | None, f_fmsy: float | None, e: float | None) -> Status:
    """Return the class of the biomass, and whether there is overfishing, from point estimates."""
    biomass: BiomassClass | None = None
    if b_bmsy is not None:
        biomass = next((name for least, name in BIOMASS_CLASSES if b_bmsy >= least), "collapsed")
    if f_fmsy is not None:
        return Status(biomass=biomass, overfishing=f_fmsy > 1)
    return Status(biomass=biomass, overfishing=None if e is None else e > GULLAND_LIMIT)


def own_status(result: Result) -> Status:
    """Return the class of a result's own estimates. Its basis is None if it has none of them."""
    found = classify(*(result.value(name) for name in ("b_bmsy", "f_fmsy", "e")))
    if found.biomass is None and found.overfishing is None:
        return found
    return found.replace(basis=result.method)


def class_in_words(status: Status) -> str:
    """Return the class of a method's own estimates, such as "overfished, overfishing"."""
    fishing = {True: "overfishing", False: "no overfishing", None: None}[status.overfishing]
    return ", ".join(filter(None, (status.biomass, fishing))) or "no status"


def older_answers(status: Status) -> tuple[Answer | None, Answer | None]:
    """Return whether it is overfished and fished too hard, for results without words."""
    if status.evidence is not None:
        return status.is_overfished, status.is_fished_too_hard
    overfished: Answer = "yes" if status.is_under_bmsy else "no"
    too_hard: Answer = "yes" if status.overfishing else "no"
    return status.biomass and overfished, None if status.overfishing is None else too_hard


def shown_words(status: Status) -> tuple[str | None, str | None]:
    """Return the answers to "overfished?" and "fished too hard?", whichever release saved them."""
    if status.has_words:
        return status.overfished_words, status.overfishing_words
    return older_answers(status)
