"""The default rule: one limited step from the last catch, by the chance of an overfished stock.

    advice = starting catch × (1.3 − chance that B < Bmsy)

The step is held within limits, which are wider where an index measures the stock. The numbers
were chosen on the back-test and in the closed loop; see docs/advice-tests.md.
"""

from dataclasses import dataclass, replace

from fishstock import AdviceRule, Evidence, Proposal, Settings
from fishstock_advice import ices
from fishstock_advice.rounding import tonnes

STEP_AT_NO_CHANCE = 1.3
REOPENING_SHARE = 0.25  # of MSY: where a closed fishery starts again
STAYS_CLOSED = 0.95  # the chance of an overfished stock from which it does not
STEPS_SHOWN = 3
TOWARDS_MSY = 0.8  # the largest cut that a catch above MSY brings by itself


@dataclass(frozen=True)
class Tier:
    """The steps for one kind of evidence.

    Attributes:
        floor: The share of MSY at which cuts to an earlier advice stop. A catch that follows the
            advice says nothing new of the stock, yet its fall would be read as a decline.
    """

    title: str
    lowest: float
    highest: float
    years: int
    floor: float


ASSUMED = Tier("Cautious steps", lowest=0.55, highest=1.1, years=3, floor=0.5)
MEASURED = Tier("Steps by the index", lowest=0.4, highest=1.2, years=2, floor=0.0)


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


@dataclass(frozen=True)
class _Steps:
    """A step, and the catches at which steps stop."""

    step: float
    floor: float
    ceiling: float

    def after(self, start: float) -> float:
        """A cut stops at the floor. A catch over the ceiling falls to it, by a step at a time."""
        stepped = max(start * self.step, min(start, self.floor))
        return min(stepped, max(self.ceiling, start * min(self.step, TOWARDS_MSY)))

    def outlook(self, catch: float) -> str:
        later = [catch]
        for _ in range(STEPS_SHOWN):
            later.append(self.after(later[-1]))
        moves = [*dict.fromkeys(map(tonnes, later))][1:]
        start = "If later assessments start from this advice and find the same chance, it"
        if not moves:
            return f"{start} stays the same."
        limit = tonnes(self.ceiling if self.step >= 1 else self.floor)
        end = "there" if limit == moves[-1] else f"at {limit}"
        stops = f", and stops {end}" if self.step >= 1 or self.floor else ""
        return f"{start} moves to {', then '.join(moves)}{stops}."


def steps(evidence: Evidence, chance: float) -> Proposal:
    status, options = evidence.status, evidence.options
    measured = status.evidence == "measured"
    tier = MEASURED if measured else ASSUMED
    msy = (evidence.basis and evidence.basis.value("msy")) or float(evidence.catch.value.mean())
    is_known = measured or status.given_range is not None
    if not evidence.reference_catch and is_known and chance >= STAYS_CLOSED:
        reason = "The fishery stays closed, because the stock is almost surely still overfished."
        return Proposal(0, reason, tier.years, title=tier.title)

    name, start = _start(evidence, msy)
    step = round(min(max(STEP_AT_NO_CHANCE - chance, tier.lowest), tier.highest), 2)
    later = _Steps(step, tier.floor * msy, msy)
    catch = (later if options.last_advice else replace(later, floor=0)).after(start)
    why = "The stock's size is measured" if measured else "The stock's size is only assumed"
    reason = (
        f"{why}, so the catch is multiplied by a step of {STEP_AT_NO_CHANCE} less the chance of an "
        f"overfished stock, held between {tier.lowest} and {tier.highest}"
    )
    if catch > start * step:
        reason += f"; cuts to an earlier advice stop at {tier.floor:.0%} of MSY"
    elif catch < start * step:
        reason += f"; a catch above MSY comes down to it, by up to {1 - TOWARDS_MSY:.0%} a time"
    parts = {name: start, "step": step}
    return Proposal(catch, f"{reason}.", tier.years, parts, later.outlook(catch), tier.title)


def auto(evidence: Evidence, settings: Settings) -> Proposal:
    if evidence.status.p_below_bmsy is not None:
        return steps(evidence, evidence.status.p_below_bmsy)
    share = ices.ShareSettings(**evidence.options.settings.get("recent-catch", {}))
    return replace(
        ices.recent_catch(evidence, share),
        title="A share of recent catch",
        reason="No method gave the chance of an overfished stock, so the advice is a fixed share "
        "of the reference catch.",
    )


AUTO = AdviceRule(
    name="auto",
    title="Steps by the evidence",
    summary="Moves the catch by one limited step, which is set by the chance that the stock is "
    "overfished. The steps are smaller where that chance rests on assumptions alone.",
    citation="A rule of fishstock, tested on stocks of the RAM Legacy Stock Assessment Database.",
    advise=auto,
)
