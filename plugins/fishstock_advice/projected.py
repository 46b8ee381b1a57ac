"""These rules project a production model forward from the status."""

import numpy as np

from fishstock import AdviceRule, Evidence, MethodError, Proposal, Settings
from fishstock_advice.ices import GUIDELINES
from fishstock_advice.rounding import round_down

HALVINGS = 14  # of the range from 0 to the cap: finer than the two digits that are advised
PERCENTILE = 0.35
TRIGGER, LIMIT = 0.5, 0.3  # B/Bmsy under which ICES lowers F, and advises no catch
OWN_CITATION = "A rule of fishstock."


def _require_msy(evidence: Evidence) -> float:
    """Return MSY in tonnes, or raise MethodError if the basis has no MSY or no draws."""
    msy = evidence.basis and evidence.basis.value("msy")
    if not msy or evidence.futures is None:
        raise MethodError(
            f"The rule needs a production model's MSY and draws, which "
            f"{evidence.status.basis or 'this stock'} does not give. Let the status rest on CMSY "
            "or BSM, or choose another rule."
        )
    return msy


def highest_within_risk(evidence: Evidence, settings: Settings) -> Proposal:
    """Return the highest constant catch, in tonnes a year, that keeps within the accepted risk."""
    options, futures = evidence.options, evidence.futures
    catch, limit = options.msy_share * _require_msy(evidence), f"{options.msy_share:g} MSY"
    assert futures is not None
    if evidence.status.is_under_bmsy and futures.last_catch > 0:
        catch, limit = min(catch, futures.last_catch), f"{limit} and the last catch"

    def acceptable(trial: float) -> bool:
        return futures.project(trial).p_aim(options.horizon) >= 1 - options.risk

    if not acceptable(catch):
        catch, high = 0.0, catch
        for _ in range(HALVINGS):
            middle = (catch + high) / 2
            catch, high = (middle, high) if acceptable(middle) else (catch, middle)
    year = evidence.first_year
    aim = f"avoids overfishing in {year}"
    if options.horizon > 1:
        last_year = year + options.horizon - 1
        aim += f" and leaves the stock healthy and not fished too hard in {last_year}"
    return Proposal(
        round_down(catch),
        f"It is the highest constant catch, within {limit}, that {aim}; "
        f"the accepted risk is {options.risk:.0%}.",
        years=None,
    )


def share_of_msy(evidence: Evidence, settings: Settings) -> Proposal:
    """Return `msy_share` × MSY, in tonnes a year."""
    msy, share = _require_msy(evidence), evidence.options.msy_share
    reason = f"It is {share:g} MSY, which supposes a healthy stock."
    return Proposal(round_down(share * msy), reason, None, {"MSY": msy, "share": share})


def at_fmsy(evidence: Evidence, settings: Settings) -> Proposal:
    """Return the median catch at F = Fmsy in the first year of the advice, in tonnes."""
    _require_msy(evidence)
    assert evidence.futures is not None
    catch = float(np.median(evidence.futures.project(None).catch[0]))
    reason = (
        f"It is the median catch in {evidence.first_year} at F = Fmsy, so overfishing is as "
        "likely as not."
    )
    return Proposal(round_down(catch), reason)


def _share_of_fmsy(b_bmsy: float) -> float:
    return min(1.0, b_bmsy / TRIGGER) if b_bmsy >= LIMIT else 0.0


def ices_msy(evidence: Evidence, settings: Settings) -> Proposal:
    """Return the 35th percentile of the catch at Fmsy × min(1, B / (0.5 Bmsy)), in tonnes.

    B is the estimate for the start of the advice year, and under 0.3 Bmsy there is no catch. An
    accepted model's own forecast is used if it has one, and otherwise its draws.
    """
    if evidence.status.evidence != "measured":
        raise MethodError(
            "The rule needs a production model fitted to a long and recent index. "
            + (evidence.status.index_shortfall or "Add an index of abundance, and run BSM.")
        )
    _require_msy(evidence)
    year, futures = evidence.first_year, evidence.futures
    if evidence.forecast:
        start = evidence.forecast.start_of(year, evidence.options.interim_catch)
        b_bmsy = start.b_bmsy
        catch = start.catch(_share_of_fmsy(b_bmsy), PERCENTILE)
    else:
        assert futures is not None
        drawn = futures.project(0).b_bmsy[0]
        biomass = drawn * futures.dynamics.bmsy_share(futures.shape) * futures.k
        at_f_msy = futures.dynamics.f_msy(1, futures.r, futures.shape) * biomass
        b_bmsy = float(np.median(drawn))
        catch = _share_of_fmsy(b_bmsy) * float(np.quantile(at_f_msy, PERCENTILE))
    expected = f"B/Bmsy is expected to be {b_bmsy:.2f} at the start of {year}"
    if b_bmsy < LIMIT:
        return Proposal(0.0, f"{expected}, and there is no catch under {LIMIT}.")
    percentile = f"It is the 35th percentile of the catch in {year}"
    if b_bmsy >= TRIGGER:
        return Proposal(catch, f"{percentile} at Fmsy.")
    lowered = f"at {_share_of_fmsy(b_bmsy):.2f} Fmsy: {expected}, which is under {TRIGGER}"
    return Proposal(catch, f"{percentile} {lowered}.")


RULES = [
    AdviceRule(
        "risk",
        "Highest catch within the risk",
        "The highest constant catch that avoids overfishing at once, and leaves the stock healthy "
        "at the horizon, with the accepted risk.",
        OWN_CITATION,
        highest_within_risk,
        uses=("status",),
    ),
    AdviceRule(
        "msy",
        "A share of MSY",
        "A fixed share of the estimated MSY.",
        OWN_CITATION,
        share_of_msy,
        uses=("status",),
    ),
    AdviceRule(
        "fmsy",
        "Catch at Fmsy",
        "Next year's median catch at F = Fmsy.",
        OWN_CITATION,
        at_fmsy,
        uses=("status",),
    ),
    AdviceRule(
        "ices-msy",
        "ICES MSY rule",
        "The 35th percentile of next year's catch at Fmsy, with less fishing at low biomass. It "
        "is for an accepted production model.",
        GUIDELINES,
        ices_msy,
        uses=("status",),
    ),
]
