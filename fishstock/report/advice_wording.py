"""Write the sentences about the advice on a stock's first page."""

import math
from collections.abc import Iterator

from fishstock.core.assessment import StockAssessment
from fishstock.core.assessment_records import Advice
from fishstock.core.results import Measures, Result, Status
from fishstock.core.rounding import format_catch, format_number
from fishstock.core.status import is_depleted
from fishstock.report.number_wording import percent, tonnes

LARGE_RISE = 1.5  # Above this multiple of the last catch, the advice asks for a rise in steps.
LARGEST_EFFORT_SHOWN = (
    5  # A range of effort is shown only up to this multiple of the present effort.
)


def _years_in_force(advice: Advice) -> int | None:
    """Return the years for which the advice holds. Older results omit them: "fmsy" held one."""
    return advice.years or (1 if advice.rule == "fmsy" else None)


def _describe_change(advice: Advice, year: int) -> str:
    catch, last = advice.catch, advice.last_catch
    before = f"the {tonnes(last)} caught in {year}"
    if advice.last_advice:
        last, before = advice.last_advice, f"the last advice of {tonnes(advice.last_advice)}"
    if last == 0:
        return f"after no catch in {year}"
    if catch == 0:
        return f"against {before}"
    if catch > LARGE_RISE * last:
        return f"{format_number(catch / last, 2)} times {before}; raise it only in steps"
    if abs(catch / last - 1) < 0.005:
        return f"about {before}"
    return f"{abs(catch / last - 1):.0%} {'more' if catch > last else 'less'} than {before}"


def _projection_is_relevant(stock: StockAssessment) -> bool:
    """Return False for advice of a few years whose projection rests on a default range."""
    status = stock.status
    return status.evidence != "assumed" or bool(status.given_range) or stock.advice.years is None


def _describe_ratio(ratio: float) -> str:
    if ratio > 2:
        return f"{format_number(ratio, 2)} times as much"
    change = f"{abs(ratio - 1):.0%} {'more' if ratio > 1 else 'less'}"
    return "the same" if change.startswith("0%") else change


def _describe_measures(measures: Measures) -> Iterator[str]:
    """Yield each change of effort or of size at first capture that would reach the target SPR."""
    effort = measures.effort
    if effort and effort.value is not None and measures.effort_yield:
        spread = ""
        if effort.low is not None and effort.high is not None:
            most = "no cut" if effort.value < 1 <= effort.high else _describe_ratio(effort.high)
            if (
                effort.value <= LARGEST_EFFORT_SHOWN < effort.high and most != "no cut"
            ):  # it may be a cap
                most = f"over {LARGEST_EFFORT_SHOWN} times as much"
            spread = f"range: {_describe_ratio(effort.low)} to {most}; "
        yield (
            f"{_describe_ratio(effort.value)} fishing effort ({spread}"
            f"{_describe_ratio(measures.effort_yield)} yield per recruit)"
        )
    size, now = (format_number(cm, 2) for cm in (measures.capture, measures.capture_now))
    if measures.capture and measures.capture_yield and size != now:
        yield (
            f"first capture at {size} cm instead of {now} "
            f"({_describe_ratio(measures.capture_yield)} yield per recruit)"
        )


def _advice_from_lengths(status: Status, result: Result, measures: Measures) -> str:
    """Return advice from lengths. They are weak evidence, so more fishing is never advised."""
    spr, target = result.estimates["spr"], measures.target_spr
    ways = ", or ".join(_describe_measures(measures))
    state = f"Fishing leaves an estimated {spr.value:.0%} of the stock's eggs (SPR)"
    if (spr.value or 0) >= target:
        room = f" It would fall to that with {ways}." if ways else ""
        return f"Advice: do not increase fishing. {state}, and the target is {target:.0%}.{room}"
    under_target = result.firmness == "firm" and (spr.high or 1) < target
    clear = under_target or status.is_fished_too_hard in ("yes", "probably")
    action = "fish less, or spare small fish" if clear else "do not increase fishing"
    remedy = f"The target is {target:.0%}"
    if ways:
        remedy += f"; reaching it would take {ways}"
    return f"Advice: {action}. {state}. {remedy}."


def advice_sentence(stock: StockAssessment) -> str:
    """Return the advice in words, or the reason why there is none."""
    advice = stock.advice
    if stock.no_advice:
        return f"There is no advice. {stock.no_advice}"
    if not advice:
        if stock.data.catch or not stock.results:
            return ""
        for result in stock.results:
            if result.measures and result.value("spr") is not None:
                return _advice_from_lengths(stock.status, result, result.measures)
        return "A catch limit cannot be worked out without yearly catches."
    first, years = advice.first_year, _years_in_force(advice)
    last = first + (years or 1) - 1
    limit = f"catch no more than {tonnes(advice.catch)}"
    if years == 1:
        when = f"in {first}"
    else:
        limit += " a year"
        when = f"from {first} to {last}" if years else f"from {first}"
    change = _describe_change(advice, stock.last_year or first - 1)
    again = f" Assess again in {last}." if years else ""
    unsafe = advice.within_risk is False and _projection_is_relevant(stock)
    warning = " The projection warns that this may not be safe." if unsafe else ""
    return f"Advice: {limit if advice.catch else 'no catch'} {when}, {change}.{again}{warning}"


def advice_basis(advice: Advice) -> str:
    """Return the sentences that give the rule, its arithmetic and its outlook."""
    parts = " × ".join(f"{part.label} {format_catch(part.value, 4)}" for part in advice.parts)
    product = math.prod(part.value for part in advice.parts)
    interim = advice.interim_catch
    sentences = [
        f"Basis of the advice: the rule “{advice.title or advice.rule}”.",
        advice.reason or f"The accepted risk is {advice.risk:.0%}.",
    ]
    if parts:
        by_hand = f"By hand: {parts} = {tonnes(product)}"
        if not math.isclose(product, advice.catch):
            by_hand += f", which becomes {tonnes(advice.catch)}"
        sentences.append(f"{by_hand}.")
    if interim is not None:
        sentences.append(f"The catch of {advice.first_year - 1} is taken as {tonnes(interim)}.")
    if advice.outlook:
        sentences.append(advice.outlook)
    return " ".join(sentences)


def projection_remarks(stock: StockAssessment, method: str) -> Iterator[str]:
    """Yield the projected outcome of the advised catch, and of the customary share of MSY."""
    advice = stock.advice
    if advice.within_risk is None or not _projection_is_relevant(stock):
        return
    start, year = f"If {method}'s assumptions hold", advice.horizon_year
    missed = "" if advice.within_risk else f", under the {1 - advice.risk:.0%} that is aimed for"
    if advice.p_safe is not None:
        yield (
            f"{start}, the chance that biomass in {advice.first_year + (advice.years or 1)} is "
            f"within safe limits or rising is {percent(advice.p_safe)}{missed}."
        )
        return
    yield (
        f"{start}, the chance of no overfishing in {advice.first_year} is "
        f"{percent(advice.p_fishing_first)}, and of a healthy stock without overfishing in {year}, "
        f"{percent(advice.p_both)}{missed}."
    )
    if is_depleted(stock.status):
        yield (
            f"The stock is then depleted, so it cannot yet be counted on to give MSY: at "
            f"{advice.msy_share:g} MSY ({tonnes(advice.msy_share_catch, 2)}) the chance that it is "
            f"rebuilt in {year} is {percent(advice.msy_share_p_biomass)}."
        )
