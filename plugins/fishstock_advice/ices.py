"""These are ICES's rules for stocks without an accepted model.

rfb:  A r f b m        chr:  I H b m        rb:  A r b m

A is the reference catch and I the last index. r is the trend of the index, f a sign of fishing
pressure from lengths, b the biomass safeguard, H a target harvest rate, and m a precautionary
multiplier. The source is given in `GUIDELINES`.
"""

import math
from dataclasses import replace

import numpy as np
from pydantic import Field

from fishstock import AdviceRule, Evidence, MethodError, Proposal, Settings, YearSeries

GUIDELINES = (
    "ICES technical guidance for harvest control rules and stock assessments for stocks in "
    "categories 2 and 3, as the R packages cat3advice and spict apply it."
)
TRIGGER_FACTOR = 1.4  # times the lowest index
CAP = (0.7, 1.2)  # times A, when b = 1
TREND_YEARS = 5
POOLED_YEARS = 5  # of lengths, for Lc
LONGEST_GAP = 2  # years from the last index or length sample to the last catch
RFB_MULTIPLIERS = ((0.2, 0.95), (0.32, 0.90))  # m, for a K under each limit
CHR_RB_MULTIPLIER = 0.5


class RbSettings(Settings):
    trigger: float | None = Field(
        None, gt=0, description="The index under which b falls; by default 1.4 times its lowest."
    )


class RfbSettings(RbSettings):
    lc: float | None = Field(
        None, gt=0, description="Length at first capture (cm); by default from the last five years."
    )


class ChrSettings(RfbSettings):
    harvest_rate: float | None = Field(
        None, gt=0, description="The target catch / index; by default from the years with f ≥ 1."
    )


class RecentCatchSettings(Settings):
    share: float = Field(0.8, gt=0, le=2, description="The share of the reference catch.")


def _checked_index(evidence: Evidence) -> YearSeries:
    """Return the index. Its last five years must have no gap, as ICES advises not to fill gaps."""
    index, last = evidence.stock.index, evidence.catch.year[-1]
    if index is None or not evidence.stock.has("index"):
        raise MethodError("The rule needs an index of abundance. Add CPUE or a survey.")
    index = YearSeries(*(part[~np.isnan(index.value)] for part in (index.year, index.value)))
    if len(index) < TREND_YEARS or index.year[-1] - index.year[-TREND_YEARS] >= TREND_YEARS:
        raise MethodError("The rule needs the index in each of its last five years. Add them.")
    if last - index.year[-1] > LONGEST_GAP:
        raise MethodError(f"The rule needs a recent index; this one ends in {index.year[-1]}.")
    if (index.value <= 0).any():
        raise MethodError("The rule needs an index above zero. Leave years without one blank.")
    return index


def _growth_parameter(evidence: Evidence, name: str) -> float:
    found = evidence.stock.quantity(name)
    if found is None:
        raise MethodError(f"The rule needs the stock's growth. Give `{name}` under `known`.")
    return found.value


def _trend(index: YearSeries) -> float:
    """Return r: the mean of the last two index values over the mean of the three before."""
    return float(index.value[-2:].mean() / index.value[-TREND_YEARS:-2].mean())


def _length_indicators(evidence: Evidence, lc: float | None) -> tuple[float, dict[int, float]]:
    """Return Lc (cm), and f by year: the mean length from Lc up, over that expected at F = M."""
    table = evidence.stock.lengths
    if table is None or not evidence.stock.has("lengths") or not all(table.date):
        raise MethodError("The rule needs length samples from the catch, each with its date.")
    sampled = np.array([date.year for date in table.date if date])
    years = np.unique(sampled)
    count = np.array([table.count[:, sampled == year].sum(axis=1) for year in years])
    if lc is None:
        pooled = count[-POOLED_YEARS:].sum(axis=0)
        lc = float(table.midpoint[np.argmax(pooled >= pooled.max() / 2)])
    caught = np.where(table.midpoint >= lc, count, 0)
    length_at_f_m = 0.75 * lc + 0.25 * _growth_parameter(evidence, "linf")
    return lc, {
        int(year): float(np.average(table.midpoint, weights=fish)) / length_at_f_m
        for year, fish in zip(years, caught, strict=True)
        if fish.any()
    }


def _apply_safeguard(
    proposal: Proposal, multiplier: float, evidence: Evidence, settings: RbSettings
) -> Proposal:
    """Multiply the proposal's parts by b and m. If b is 1, keep the catch within the cap."""
    index = _checked_index(evidence)
    trigger = settings.trigger or TRIGGER_FACTOR * float(index.value.min())
    safeguard, reason = float(min(1, index.value[-1] / trigger)), proposal.reason
    parts = {**proposal.parts, "biomass safeguard b": safeguard, "multiplier m": multiplier}
    catch = uncapped = math.prod(parts.values())
    if safeguard == 1:
        catch = float(np.clip(uncapped, *np.multiply(CAP, evidence.reference_catch)))
    if catch != uncapped:
        reason += " It is held within 70% to 120% of the reference catch."
    fixed = {**proposal.fixed, "trigger": trigger}
    kept = ", ".join(f"{name} = {value:.4g}" for name, value in fixed.items())
    outlook = f"For later advice, keep these settings of the rule: {kept}."
    return replace(proposal, catch=catch, reason=reason, parts=parts, fixed=fixed, outlook=outlook)


def rfb(evidence: Evidence, settings: RfbSettings) -> Proposal:
    """Return A r f b m, in tonnes, for two years. The rule is for fish with K under 0.32."""
    index = _checked_index(evidence)
    lc, f_by_year = _length_indicators(evidence, settings.lc)
    if evidence.catch.year[-1] - max(f_by_year, default=0) > LONGEST_GAP:
        raise MethodError("The rule needs recent length samples, with fish of Lc and longer.")
    growth_k = _growth_parameter(evidence, "growth_k")
    multiplier = next((m for limit, m in RFB_MULTIPLIERS if growth_k < limit), None)
    if multiplier is None:
        raise MethodError(f"The rule is for a K under 0.32, and K is {growth_k:.2f}. Use ices-chr.")
    parts = {
        "reference catch": evidence.reference_catch,
        "index trend r": _trend(index),
        "length sign f": f_by_year[max(f_by_year)],
    }
    reason = "The reference catch follows the trend of the index and the mean length of the fish."
    return _apply_safeguard(
        Proposal(0, reason, 2, parts, fixed={"lc": lc}), multiplier, evidence, settings
    )


def _target_rate(evidence: Evidence, index: YearSeries, lc: float | None) -> float:
    """Return H: the mean of catch / index in the years with f ≥ 1."""
    catches = dict(zip(evidence.catch.year, evidence.catch.value, strict=True))
    _, f_by_year = _length_indicators(evidence, lc)
    rates = [
        catches[year] / value
        for year, value in zip(index.year, index.value, strict=True)
        if year in catches and f_by_year.get(int(year), 0) >= 1
    ]
    if not any(rates):
        raise MethodError(
            "The rule needs a year with catch and index in which the mean length shows no "
            "overfishing (f ≥ 1), and there is none. Set `harvest_rate`, or choose another rule."
        )
    return float(np.mean(rates))


def constant_harvest_rate(evidence: Evidence, settings: ChrSettings) -> Proposal:
    """Return I H b m, in tonnes, for one year."""
    index = _checked_index(evidence)
    rate = settings.harvest_rate or _target_rate(evidence, index, settings.lc)
    parts = {"last index": float(index.value[-1]), "target harvest rate H": rate}
    reason = "The last index is fished at half the rate of the years without overfishing."
    proposal = Proposal(0, reason, 1, parts, fixed={"harvest_rate": rate})
    return _apply_safeguard(proposal, CHR_RB_MULTIPLIER, evidence, settings)


def rb(evidence: Evidence, settings: RbSettings) -> Proposal:
    """Return A r b m, in tonnes, for two years."""
    parts = {
        "reference catch": evidence.reference_catch,
        "index trend r": _trend(_checked_index(evidence)),
    }
    reason = "Half the reference catch follows the trend of the index; each use cuts it again."
    return _apply_safeguard(Proposal(0, reason, 2, parts), CHR_RB_MULTIPLIER, evidence, settings)


def recent_catch(evidence: Evidence, settings: RecentCatchSettings) -> Proposal:
    """Return a fixed share of the reference catch, in tonnes, for three years."""
    parts = {"reference catch": evidence.reference_catch, "share": settings.share}
    reason = "It is a fixed share of the reference catch, whatever the state of the stock."
    return Proposal(math.prod(parts.values()), reason, 3, parts)


RULES = [
    AdviceRule(
        "ices-rfb",
        "ICES rfb rule",
        "Moves the catch with the index and the mean length. It is for slower-growing fish.",
        GUIDELINES,
        rfb,
        RfbSettings,
        uses=(),
    ),
    AdviceRule(
        "ices-chr",
        "ICES constant harvest rate",
        "Takes a fixed share of the index, set from years in which the lengths show no "
        "overfishing. It is for fish of medium growth.",
        GUIDELINES,
        constant_harvest_rate,
        ChrSettings,
        uses=(),
    ),
    AdviceRule(
        "ices-rb",
        "ICES rb rule",
        "Moves the catch with the index alone. It is a last resort, as it keeps cutting.",
        GUIDELINES,
        rb,
        RbSettings,
        uses=(),
    ),
    AdviceRule(
        "recent-catch",
        "A share of recent catch",
        "A fixed share of the last advice, or of the mean of the last three catches.",
        "After ICES's precautionary buffer for stocks with catches alone.",
        recent_catch,
        RecentCatchSettings,
        uses=(),
    ),
]
