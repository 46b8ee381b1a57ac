"""The default rule. Each advice is one limited step from the last.

    first advice = last catch × (1.3 − chance that B < Bmsy)

A catch that follows the advice says nothing new of the stock, yet its fall would raise that
chance. So later advice follows the index where there is one, and elsewhere its cuts stop at a
floor. The numbers were chosen on the back-test and in the closed loop.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from fishstock import AdviceRule, Evidence, Proposal, Settings, YearSeries, measured_index
from fishstock_advice import ices
from fishstock_advice.rounding import tonnes

STEP_AT_NO_CHANCE = 1.3
FLOOR = 0.5  # of MSY: where cuts to an earlier advice stop
RATE_SHARE = 0.7  # of the mean harvest rate
RECENT_YEARS = 2  # of the index
REOPENING_SHARE = 0.25  # of MSY: where a closed fishery starts again
STAYS_CLOSED = 0.95  # the chance of an overfished stock from which it does not
STEPS_SHOWN = 3


@dataclass(frozen=True)
class Tier:
    """The limits of a step, and how long it holds, for one kind of evidence.

    `above_msy` is the highest step for a catch that is above MSY.
    """

    title: str
    why: str
    lowest: float
    highest: float
    above_msy: float
    years: int

    def held(self, step: float) -> float:
        return min(max(step, self.lowest), self.highest)


ASSUMED = Tier("Cautious steps", "The stock's size is only assumed", 0.55, 1.1, 0.8, years=3)
MEASURED = Tier("Steps by the index", "The stock's size is measured", 0.4, 1.2, 1.0, years=2)


def _start(evidence: Evidence, msy: float) -> tuple[str, float]:
    """The catch from which the step is taken, and its name."""
    last_advice, last = evidence.options.last_advice, float(evidence.catch.value[-1])
    if last_advice:
        return "last advice", last_advice
    if last_advice is None and last:
        return "last catch", last
    if evidence.reference_catch:
        return "mean of the last three catches", evidence.reference_catch
    return "a quarter of MSY, to reopen", REOPENING_SHARE * msy


def _outlook(catch: float, after: Callable[[float], float], unchanged: str) -> str:
    """The next few advices, and the one at which the steps stop."""
    later = [catch]
    for _ in range(100):
        later.append(after(later[-1]))
    moves = [*dict.fromkeys(map(tonnes, later))][1:]
    start = f"If later assessments start from this advice and {unchanged} stays the same, it"
    if not moves:
        return f"{start} does too."
    end = "there" if len(moves) <= STEPS_SHOWN else f"at {moves[-1]}"
    return f"{start} moves to {', then '.join(moves[:STEPS_SHOWN])}, and stops {end}."


def _by_chance(evidence: Evidence, chance: float, tier: Tier, msy: float) -> Proposal:
    name, start = _start(evidence, msy)
    step = round(tier.held(STEP_AT_NO_CHANCE - chance), 2)

    def after(catch: float, floor: float = FLOOR * msy) -> float:
        stepped = max(catch * step, min(catch, floor))
        return min(stepped, max(msy, catch * tier.above_msy))

    catch = after(start) if evidence.options.last_advice else after(start, floor=0)
    reason = (
        f"{tier.why}, so the catch is multiplied by a step of {STEP_AT_NO_CHANCE} less the chance "
        f"of an overfished stock, held between {tier.lowest} and {tier.highest}"
    )
    if catch > start * step:
        reason += f"; cuts to an earlier advice stop at {FLOOR:.0%} of MSY"
    elif catch < min(start, start * step):
        reason += f"; a catch above MSY comes down to it, by up to {1 - tier.above_msy:.0%} a time"
    elif catch < start * step:
        reason += "; no rise passes MSY"
    outlook = _outlook(catch, after, "the chance")
    return Proposal(
        catch, f"{reason}.", tier.years, {name: start, "step": step}, outlook, tier.title
    )


def _by_index(evidence: Evidence, index: YearSeries, first: Proposal) -> Proposal:
    """The first advice with where it leads, or later advice itself."""
    relative = index.value / index.value.mean()
    recent = float(relative[-RECENT_YEARS:].mean())
    rate = float((evidence.catch.value[index.year - evidence.catch.year[0]] / relative).mean())
    parts = {
        "recent index over its mean": recent,
        "mean catch per unit of that": rate,
        "share": RATE_SHARE,
        "safeguard": min(1.0, recent),
    }

    def after(catch: float) -> float:
        return catch * MEASURED.held(math.prod(parts.values()) / catch)

    if not (last := evidence.options.last_advice):
        return replace(first, outlook=_outlook(first.catch, after, "the index")) if rate else first
    reason = (
        f"{MEASURED.why} and there is an earlier advice, so the catch follows the index at "
        f"{RATE_SHARE} of the mean harvest rate, or less while the index is under its mean, within "
        f"{MEASURED.lowest} to {MEASURED.highest} times that advice."
    )
    outlook = _outlook(after(last), after, "the index")
    return Proposal(
        after(last), reason, MEASURED.years, parts, outlook, "A harvest rate by the index"
    )


def auto(evidence: Evidence, settings: Settings) -> Proposal:
    status = evidence.status
    if status.p_below_bmsy is None:
        share = ices.ShareSettings(**evidence.options.settings.get("recent-catch", {}))
        return replace(
            ices.recent_catch(evidence, share),
            title="A share of recent catch",
            reason="No method gave the chance of an overfished stock, so the advice is a fixed "
            "share of the reference catch.",
        )
    measured = status.evidence == "measured"
    tier, is_known = MEASURED if measured else ASSUMED, measured or status.given_range is not None
    if not evidence.reference_catch and is_known and status.p_below_bmsy >= STAYS_CLOSED:
        reason = "The fishery stays closed, because the stock is almost surely still overfished."
        return Proposal(0, reason, tier.years, title=tier.title)
    msy = (evidence.basis and evidence.basis.value("msy")) or float(evidence.catch.value.mean())
    proposal = _by_chance(evidence, status.p_below_bmsy, tier, msy)
    index = measured_index(evidence.stock) if measured else None
    return _by_index(evidence, index, proposal) if index else proposal


AUTO = AdviceRule(
    name="auto",
    title="Steps by the evidence",
    summary="Moves the catch by one limited step, which is set by the chance that the stock is "
    "overfished. Later advice follows the index where there is one.",
    citation="A rule of fishstock, tested on stocks of the RAM Legacy Stock Assessment Database.",
    advise=auto,
    uses=("status",),
)
