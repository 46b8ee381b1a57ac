"""What a stock's first page says of its advice."""

import math
from collections.abc import Iterator

from fishstock.core.assessment import StockAssessment
from fishstock.core.findings import Advice
from fishstock.core.rounding import format_catch, format_number
from fishstock.core.status import is_depleted
from fishstock.report.wording import percent, tonnes

LARGE_RISE = 1.5  # advised over last catch, from which the advice asks for steps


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


def advice_sentence(stock: StockAssessment) -> str:
    advice = stock.advice
    if stock.no_advice:
        return f"There is no advice. {stock.no_advice}"
    if not advice:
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
