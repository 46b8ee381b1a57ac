"""The default rule, `auto`, moves the advised catch by one limited step at a time.

A catch that follows the advice says nothing new about the stock, but its fall would raise the
estimated chance that the stock is overfished. So later advice follows the index if there is one,
and otherwise its cuts stop at a floor. The numbers were chosen on the back-test and in the closed
loop.
"""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace

from fishstock import AdviceRule, Evidence, Proposal, Settings, YearSeries, measured_index
from fishstock_advice import ices
from fishstock_advice.rounding import format_tonnes

STEP_AT_NO_CHANCE = 1.3
FLOOR_SHARE = 0.5  # of MSY: where cuts to an earlier advice stop
RATE_SHARE = 0.7  # of the mean harvest rate
RECENT_YEARS = 2  # of the index
REOPENING_SHARE = 0.25  # of MSY: where a closed fishery starts again
STAYS_CLOSED = 0.95  # it stays closed from this chance of an overfished stock
STEPS_SHOWN = 3
MEDIAN_YEARS = 3  # of the last catches, so that one wrong catch cannot set the advice


@dataclass(frozen=True)
class StepLimits:
    """The limits of a step, and how long it holds, for one kind of evidence.

    `above_msy` is the highest step for a catch that is above MSY.
    """

    title: str
    why: str
    lowest: float
    highest: float
    above_msy: float
    years: int

    def clip(self, step: float) -> float:
        return min(max(step, self.lowest), self.highest)


ASSUMED = StepLimits("Cautious steps", "The status rests on no index", 0.55, 1.1, 0.8, years=3)
MEASURED = StepLimits("Steps by the index", "An index follows the stock", 0.4, 1.2, 1.0, years=2)


def _starting_catch(evidence: Evidence, msy: float) -> tuple[str, float]:
    """Return the name and the size of the catch from which the step is taken."""
    last_advice, last = evidence.options.last_advice, float(evidence.catch.value[-1])
    if last_advice:
        return "last advice", last_advice
    if last_advice is None and last:
        return "last catch", last
    if evidence.reference_catch:
        return "mean of the last three catches", evidence.reference_catch
    return "a quarter of MSY, to reopen", REOPENING_SHARE * msy


def _outlook(catch: float, next_advice: Callable[[float], float], unchanged: str) -> str:
    """Return a sentence on the next few advised catches, and the one at which the steps stop."""
    later = [catch]
    for _ in range(100):
        later.append(next_advice(later[-1]))
    moves = [*dict.fromkeys(map(format_tonnes, later))][1:]
    start = f"If later assessments start from this advice and {unchanged} stays the same, it"
    if not moves:
        return f"{start} does too."
    end = "there" if len(moves) <= STEPS_SHOWN else f"at {moves[-1]}"
    return f"{start} moves to {', then '.join(moves[:STEPS_SHOWN])}, and stops {end}."


def _advice_by_chance(
    evidence: Evidence, chance: float, limits: StepLimits, msy: float
) -> Proposal:
    """Return the catch after one step, which is set by the chance of an overfished stock."""
    name, start = _starting_catch(evidence, msy)
    step = round(limits.clip(STEP_AT_NO_CHANCE - chance), 2)

    def next_advice(catch: float, floor: float = FLOOR_SHARE * msy) -> float:
        stepped = max(catch * step, min(catch, floor))
        return min(stepped, max(msy, catch * limits.above_msy))

    catch = next_advice(start) if evidence.options.last_advice else next_advice(start, floor=0)
    reason = (
        f"{limits.why}, so the catch is multiplied by a step of {STEP_AT_NO_CHANCE} less the "
        f"chance of an overfished stock, held between {limits.lowest} and {limits.highest}"
    )
    if catch > start * step:
        reason += f"; cuts to an earlier advice stop at {FLOOR_SHARE:.0%} of MSY"
    elif catch < min(start, start * step):
        cut = 1 - limits.above_msy
        reason += f"; a catch above MSY comes down by at least {cut:.0%}, or to MSY"
    elif catch < start * step:
        reason += "; no rise passes MSY"
    outlook = _outlook(catch, next_advice, "the chance")
    return Proposal(
        catch, f"{reason}.", limits.years, {name: start, "step": step}, outlook, limits.title
    )


def _advice_by_index(
    evidence: Evidence, index: YearSeries, first: Proposal, limits: StepLimits
) -> Proposal:
    """Return the advised catch for a stock that has an index.

    Without an earlier advice this is `first`, and only its outlook follows the index.
    """
    relative = index.value / index.value.mean()
    recent = float(relative[-RECENT_YEARS:].mean())
    rate = float((evidence.catch.value[index.year - evidence.catch.year[0]] / relative).mean())
    parts = {
        "recent index over its mean": recent,
        "mean catch per unit of that": rate,
        "share": RATE_SHARE,
        "safeguard": min(1.0, recent),
    }

    def next_advice(catch: float) -> float:
        return catch * limits.clip(math.prod(parts.values()) / catch)

    if not (last := evidence.options.last_advice):
        if not rate:
            return first
        return replace(first, outlook=_outlook(first.catch, next_advice, "the index"))
    reason = (
        f"{MEASURED.why} and there is an earlier advice, so the catch follows the index at "
        f"{RATE_SHARE} of the mean harvest rate, or less while the index is under its mean, within "
        f"{limits.lowest} to {limits.highest} times that advice."
    )
    outlook = _outlook(next_advice(last), next_advice, "the index")
    return Proposal(
        next_advice(last), reason, MEASURED.years, parts, outlook, "A harvest rate by the index"
    )


def _advice_without_chance(evidence: Evidence) -> Proposal:
    """Return a fixed share of the recent catch."""
    settings = ices.RecentCatchSettings(**evidence.options.settings.get("recent-catch", {}))
    proposal = replace(
        ices.recent_catch(evidence, settings),
        title="A share of recent catch",
        reason="No method gave the chance of an overfished stock, so the advice is a fixed "
        "share of the reference catch.",
    )
    if not evidence.status.outside_tests or evidence.options.last_advice is not None:
        return proposal
    median = float(statistics.median(evidence.catch.value[-MEDIAN_YEARS:]))
    return replace(
        proposal,
        catch=median * settings.share,
        parts={"median of the last three catches": median, "share": settings.share},
        reason="The status is not known and a catch may be wrong, so the advice is a fixed share "
        "of the median recent catch.",
    )


def forbids_a_rise(evidence: Evidence) -> bool:
    """Return whether lengths or given values make overfishing likely, which the step cannot see."""
    status = evidence.status
    is_likely = status.overfishing_words in ("likely", "very likely")
    return is_likely and status.overfishing_from in ("lengths", "given values")


def advise(evidence: Evidence, settings: Settings) -> Proposal:
    """Return the catch of the default rule, in tonnes a year.

        first advice = last catch × (1.3 − chance that B < Bmsy)

    If there is an index and an earlier advice, and with I as the index divided by its mean,

        later advice = recent I × mean(catch / I) × 0.7 × min(1, recent I)

    Each step is kept within limits, which are wider if an index follows the stock.

    Args:
        evidence: The stock, its status, and the last advice (tonnes) if there is one.
        settings: The rule has no settings.

    Returns:
        The catch, with its reason, its factors and where later advice would lead.
    """
    status = evidence.status
    if status.p_below_bmsy is None:
        return _advice_without_chance(evidence)
    measured = status.evidence == "measured"
    limits = MEASURED if measured else ASSUMED
    if forbids_a_rise(evidence):
        limits = replace(limits, highest=1.0)
    is_known = measured or status.given_range is not None
    if not evidence.reference_catch and is_known and status.p_below_bmsy >= STAYS_CLOSED:
        reason = "The fishery stays closed, because the stock is almost surely still overfished."
        return Proposal(0, reason, limits.years, title=limits.title)
    msy = (evidence.basis and evidence.basis.value("msy")) or float(evidence.catch.value.mean())
    proposal = _advice_by_chance(evidence, status.p_below_bmsy, limits, msy)
    index = measured_index(evidence.stock) if measured else None
    return _advice_by_index(evidence, index, proposal, limits) if index else proposal


AUTO = AdviceRule(
    name="auto",
    title="Steps by the evidence",
    summary="Moves the catch by one limited step, which is set by the chance that the stock is "
    "overfished. Later advice follows the index where there is one.",
    citation="A rule of fishstock, tested on stocks of the RAM Legacy Stock Assessment Database.",
    advise=advise,
    uses=("status",),
)
