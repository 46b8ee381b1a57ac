"""What a stock's first page says of its advice."""

import math
from collections.abc import Iterator

from fishstock.core.assessment import StockAssessment
from fishstock.core.assessment_records import Advice
from fishstock.core.results import Measures, Result, Status
from fishstock.core.rounding import format_catch, format_number
from fishstock.core.status import is_depleted
from fishstock.report.number_wording import percent, tonnes

LARGE_RISE = 1.5  # advised over last catch, from which the advice asks for steps

FAR_MORE = 5  # times the present effort


def _years(advice: Advice) -> int | None:
    """Results that were saved without it have one rule for a single year."""
    return advice.years or (1 if advice.rule == "fmsy" else None)


def _change(advice: Advice, year: int) -> str:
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


def _heeds_projection(stock: StockAssessment) -> bool:
    """A projection from a default range is no ground to doubt advice for a few years."""
    status = stock.status
    return status.evidence != "assumed" or bool(status.given_range) or stock.advice.years is None


def _more_or_less(ratio: float) -> str:
    if ratio > 2:
        return f"{format_number(ratio, 2)} times as much"
    change = f"{abs(ratio - 1):.0%} {'more' if ratio > 1 else 'less'}"
    return "the same" if change.startswith("0%") else change


def _ways(measures: Measures) -> Iterator[str]:
    effort = measures.effort
    if effort and effort.value is not None and measures.effort_yield:
        spread = ""
        if effort.low is not None and effort.high is not None:
            most = "no cut" if effort.value < 1 <= effort.high else _more_or_less(effort.high)
            if effort.value <= FAR_MORE < effort.high and most != "no cut":  # it may be a cap
                most = f"over {FAR_MORE} times as much"
            spread = f"range: {_more_or_less(effort.low)} to {most}; "
        yield (
            f"{_more_or_less(effort.value)} fishing effort ({spread}"
            f"{_more_or_less(measures.effort_yield)} yield per recruit)"
        )
    size, now = (format_number(cm, 2) for cm in (measures.capture, measures.capture_now))
    if measures.capture and measures.capture_yield and size != now:
        yield (
            f"first capture at {size} cm instead of {now} "
            f"({_more_or_less(measures.capture_yield)} yield per recruit)"
        )


def _without_catches(status: Status, result: Result, measures: Measures) -> str:
    """Lengths are too weak a ground for more fishing, so a rise is shown but never advised."""
    spr, aim = result.estimates["spr"], measures.target_spr
    ways = ", or ".join(_ways(measures))
    state = f"Fishing leaves an estimated {spr.value:.0%} of the stock's eggs (SPR)"
    if (spr.value or 0) >= aim:
        room = f" It would fall to that with {ways}." * bool(ways)
        return f"Advice: do not increase fishing. {state}, and the target is {aim:.0%}.{room}"
    under_target = result.firmness == "firm" and (spr.high or 1) < aim
    clear = under_target or status.is_fished_too_hard in ("yes", "probably")
    action = "fish less, or spare small fish" if clear else "do not increase fishing"
    remedy = f"The target is {aim:.0%}" + f"; reaching it would take {ways}" * bool(ways)
    return f"Advice: {action}. {state}. {remedy}."


def advice_sentence(stock: StockAssessment) -> str:
    advice = stock.advice
    if stock.no_advice:
        return f"There is no advice. {stock.no_advice}"
    if not advice:
        for result in () if stock.data.catch else stock.results:
            if result.measures and result.value("spr") is not None:
                return _without_catches(stock.status, result, result.measures)
        catchless = stock.results and not stock.data.catch
        return "A catch limit cannot be worked out without yearly catches." if catchless else ""
    first, years = advice.first_year, _years(advice)
    last = first + (years or 1) - 1
    when = f"in {first}" if years == 1 else f"from {first}" + f" to {last}" * bool(years)
    limit = f"catch no more than {tonnes(advice.catch)}{' a year' * (years != 1)}"
    change = _change(advice, stock.last_year or first - 1)
    again = f" Assess again in {last}." * bool(years)
    unsafe = advice.within_risk is False and _heeds_projection(stock)
    warning = " The projection warns that this may not be safe." * unsafe
    return f"Advice: {limit if advice.catch else 'no catch'} {when}, {change}.{again}{warning}"


def advice_basis(advice: Advice) -> str:
    """The rule, its arithmetic, and where it leads."""
    parts = " × ".join(f"{part.label} {format_catch(part.value, 4)}" for part in advice.parts)
    product = math.prod(part.value for part in advice.parts)
    limited = (
        "" if math.isclose(product, advice.catch) else f", which becomes {tonnes(advice.catch)}"
    )
    interim = advice.interim_catch
    sentences = [
        f"Basis of the advice: the rule “{advice.title or advice.rule}”.",
        advice.reason or f"The accepted risk is {advice.risk:.0%}.",
        parts and f"By hand: {parts} = {tonnes(product)}{limited}.",
        interim is not None
        and f"The catch of {advice.first_year - 1} is taken as {tonnes(interim)}.",
        advice.outlook,
    ]
    return " ".join(sentence for sentence in sentences if sentence)


def projection_remarks(stock: StockAssessment, method: str) -> Iterator[str]:
    """What the advised catch, and the customary share of MSY, do in the projection."""
    advice = stock.advice
    if advice.within_risk is None or not _heeds_projection(stock):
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
