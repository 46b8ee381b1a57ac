"""Run the advice rules on one stock, and test the chosen one's catch in the projection."""

import math
from collections.abc import Mapping
from numbers import Real

from fishstock.core.advice_rule import AdviceRule, Evidence, Proposal
from fishstock.core.assessment import StockAssessment
from fishstock.core.assessment_records import Advice, AdviceFactor, RuleOutcome
from fishstock.core.issue import Issue
from fishstock.core.projection import Projector
from fishstock.core.results import Failure

MOST_TIMES_MSY = 2  # a catch above this is advised only with a doubt


def proposal_fault(proposal: object) -> str | None:
    """Return what is wrong with the value that a rule returned, or None if it can be used."""
    if not isinstance(proposal, Proposal):
        return f"it returned a {type(proposal).__name__}, not a Proposal"
    if not (isinstance(proposal.catch, Real) and 0 <= proposal.catch < math.inf):
        return f"its catch is {proposal.catch!r}, not a finite number of tonnes from 0 up"
    if not (proposal.years is None or (isinstance(proposal.years, int) and proposal.years > 0)):
        return f"`years` is {proposal.years!r}, not a whole number from 1 up"
    if not all(isinstance(t, str) for t in (proposal.reason, proposal.outlook, proposal.title)):
        return "`reason`, `outlook` and `title` must be text"
    if not isinstance(proposal.parts, Mapping) or not all(
        isinstance(label, str) and isinstance(value, Real) and math.isfinite(value)
        for label, value in proposal.parts.items()
    ):
        return "`parts` must be finite numbers by name"
    return None


def propose(rule: AdviceRule, evidence: Evidence, origin: object) -> Proposal | Failure:
    """Run a rule. An error becomes a `Failure`, so that the other rules still run."""
    try:
        settings = rule.settings(**evidence.options.settings.get(rule.name, {}))
        proposal = rule.advise(evidence, settings)
        if fault := proposal_fault(proposal):
            raise TypeError(fault)
    except (Exception, SystemExit) as error:
        return Failure.from_error(f"rule {rule.name}", error, origin)
    return proposal


def outcome_of(rule: AdviceRule, proposal: Proposal | Failure) -> RuleOutcome:
    """Return a row of the table that sets the rules side by side."""
    if isinstance(proposal, Failure):
        return RuleOutcome(rule=rule.name, title=rule.title, failure=proposal.reason)
    title = proposal.title or rule.title
    return RuleOutcome(rule=rule.name, title=title, catch=proposal.catch, years=proposal.years)


def advice_from(rule: AdviceRule, proposal: Proposal, evidence: Evidence) -> Advice:
    options = evidence.options
    advice = Advice(
        rule=rule.name,
        risk=options.risk,
        horizon=options.horizon,
        msy_share=options.msy_share,
        catch=proposal.catch,
        first_year=evidence.first_year,
        horizon_year=evidence.first_year + options.horizon - 1,
        last_catch=evidence.catch.value[-1],
        interim_catch=evidence.interim_catch,
        last_advice=options.last_advice,
        title=proposal.title or rule.title,
        reason=proposal.reason,
        parts=[AdviceFactor(label=label, value=value) for label, value in proposal.parts.items()],
        years=proposal.years,
        outlook=proposal.outlook,
    )
    msy = evidence.basis and evidence.basis.value("msy")
    return _with_chances(advice, evidence.futures, msy) if evidence.futures and msy else advice


def _with_chances(advice: Advice, futures: Projector, msy: float) -> Advice:
    """Project the advised catch over the years that it holds for, and add the chances."""
    cap, at = advice.msy_share * msy, advice.horizon - 1
    outcome = futures.project(advice.catch)
    safe = None if advice.years is None else outcome.p_safe_after(advice.years)
    return advice.replace(
        within_risk=(outcome.p_aim(advice.horizon) if safe is None else safe) >= 1 - advice.risk,
        p_safe=safe,
        p_both=outcome.p_both[at],
        p_fishing_first=outcome.fishing_ok[0].mean(),
        msy_share_catch=cap,
        msy_share_p_biomass=futures.project(cap).biomass_ok[at].mean(),
    )


def doubt_high_advice(stock: StockAssessment) -> StockAssessment:
    """Add a doubt if the advice is far above MSY. It goes first, so that page one shows it."""
    msy = stock.basis and stock.basis.value("msy")
    if not (stock.advice and msy and stock.advice.catch > MOST_TIMES_MSY * msy):
        return stock
    doubt = Issue(
        "doubt",
        f"the advised catch is {stock.advice.catch / msy:,.1f} times MSY, which no stock can give "
        "for long. Check the recent catches, and any last advice, before you use it.",
    )
    return stock.replace(notes=[doubt, *stock.notes], doubts=[doubt.message, *stock.doubts])
