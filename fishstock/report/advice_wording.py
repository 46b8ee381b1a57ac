"""Write the sentences about the advice on a stock's first page, each from a whole template."""

import math
from collections.abc import Iterator

from fishstock.core.assessment import StockAssessment
from fishstock.core.assessment_records import Advice
from fishstock.core.results import Measures, Result
from fishstock.core.rounding import format_catch, format_number
from fishstock.core.status import shown_words
from fishstock.report.number_wording import percent, tonnes
from fishstock.report.status_wording import lean

LARGE_RISE = 1.5  # Above this multiple of the last catch, the advice asks for a rise in steps.
LARGEST_EFFORT = 5  # A range of effort is shown only up to this multiple of the present effort.

# By whether there is to be any catch, and by how long the advice holds.
LIMIT = {
    (True, "year"): "Advice: catch no more than {catch} in {first}, {change}.",
    (True, "years"): "Advice: catch no more than {catch} a year from {first} to {last}, {change}.",
    (True, "held"): "Advice: catch no more than {catch} a year from {first}, {change}.",
    (False, "year"): "Advice: no catch in {first}, {change}.",
    (False, "years"): "Advice: no catch from {first} to {last}, {change}.",
    (False, "held"): "Advice: no catch from {first}, {change}.",
}
CHANGE = {
    "closed": "after no catch in {year}",
    "closing": "against {before}",
    "times": "{times} times {before}; raise it only in steps",
    "same": "about {before}",
    "more": "{share} more than {before}",
    "less": "{share} less than {before}",
}
BEFORE = {"catch": "the {catch} caught in {year}", "advice": "the last advice of {catch}"}
ASSESS_AGAIN = "Assess again in {year}."
UNSAFE = "The projection warns that this may not be safe."
NO_ADVICE = "There is no advice. {reason}"
NO_CATCHES = "A catch limit cannot be worked out without yearly catches."
BY_LENGTHS = {
    ("alone", "less"): "Advice: fish less, or spare small fish.",
    ("alone", "same"): "Advice: do not increase fishing.",
    ("beside", "less"): "The fishing pressure calls for less fishing, or for sparing small fish.",
}
EGGS = {
    "met": "Fishing leaves an estimated {spr} of the stock's eggs, so the target of {target} is "
    "about met.",
    "other": "Fishing leaves an estimated {spr} of the stock's eggs, and the target is {target}.",
    "above": "The share would fall to that with {ways}.",
    "below": "Reaching it would take {ways}.",
}
WAYS = {
    "effort": "{effort} fishing effort ({yield_} yield per young fish)",
    "effort range": "{effort} fishing effort (range: {least} to {most}; {yield_} yield per "
    "young fish)",
    "size": "first capture at {size} cm instead of {now} ({yield_} yield per young fish)",
    "or": ", or ",
}
RATIO = {
    "times": "{times} times as much",
    "over": "over {times} times as much",
    "same": "the same",
    "more": "{share} more",
    "less": "{share} less",
    "no cut": "no cut",
}
BASIS = {
    "rule": "Basis of the advice: the rule “{rule}”.",
    "risk": "The accepted risk is {risk}.",
    "by hand": "By hand: {parts} = {product}.",
    "limited": "By hand: {parts} = {product}, which becomes {catch}.",
    "interim": "The catch of {year} is taken as {catch}.",
}
PROJECTED = {
    "safe": "In the projection, the chance that biomass in {year} is within safe limits or rising "
    "is {chance}.",
    "aim": "In the projection, the chance of no overfishing in {first} is {first_chance}, and of a "
    "healthy stock without overfishing in {year}, {chance}.",
    "missed": "That is under the {aim} that is aimed for.",
    "depleted": "A stock that is too small cannot yet be counted on to give MSY: at {share} MSY "
    "({catch}) the chance that it is rebuilt in {year} is {chance}.",
}


def _years_in_force(advice: Advice) -> int | None:
    """Return the years for which the advice holds. Older results omit them: "fmsy" held one."""
    return advice.years or (1 if advice.rule == "fmsy" else None)


def _describe_change(advice: Advice, year: int) -> str:
    catch, last = advice.catch, advice.last_advice or advice.last_catch
    before = BEFORE["advice" if advice.last_advice else "catch"].format(
        catch=tonnes(last), year=year
    )
    if last == 0:
        return CHANGE["closed"].format(year=year)
    ratio = catch / last
    if catch == 0:
        kind = "closing"
    elif ratio > LARGE_RISE:
        kind = "times"
    elif abs(ratio - 1) < 0.005:
        kind = "same"
    else:
        kind = "more" if ratio > 1 else "less"
    share = f"{abs(ratio - 1):.0%}"
    return CHANGE[kind].format(before=before, times=format_number(ratio, 2), share=share)


def _projection_is_relevant(stock: StockAssessment) -> bool:
    """Return False for advice of a few years whose projection rests on catches alone."""
    status = stock.status
    is_known = status.evidence != "assumed" or status.given_range or status.source == "accepted"
    return bool(is_known) or stock.advice.years is None


def _describe_ratio(ratio: float) -> str:
    if ratio > 2:
        return RATIO["times"].format(times=format_number(ratio, 2))
    if abs(ratio - 1) < 0.005:
        return RATIO["same"]
    return RATIO["more" if ratio > 1 else "less"].format(share=f"{abs(ratio - 1):.0%}")


def _describe_measures(measures: Measures) -> Iterator[str]:
    """Yield each change of effort or of size at first capture that would reach the target SPR."""
    effort = measures.effort
    if effort and effort.value is not None and measures.effort_yield:
        fields = {
            "effort": _describe_ratio(effort.value),
            "yield_": _describe_ratio(measures.effort_yield),
        }
        if effort.low is None or effort.high is None:
            yield WAYS["effort"].format(**fields)
        else:
            most = _describe_ratio(effort.high)
            if effort.value < 1 <= effort.high:
                most = RATIO["no cut"]
            elif effort.value <= LARGEST_EFFORT < effort.high:
                most = RATIO["over"].format(times=LARGEST_EFFORT)
            yield WAYS["effort range"].format(
                **fields, least=_describe_ratio(effort.low), most=most
            )
    size, now = (format_number(cm, 2) for cm in (measures.capture, measures.capture_now))
    if measures.capture and measures.capture_yield and size != now:
        yield WAYS["size"].format(
            size=size, now=now, yield_=_describe_ratio(measures.capture_yield)
        )


def _egg_sentences(result: Result, measures: Measures) -> Iterator[str]:
    spr, target = result.value("spr") or 0, measures.target_spr
    shares = {"spr": f"{spr:.0%}", "target": f"{target:.0%}"}
    if shares["spr"] == shares["target"]:
        yield EGGS["met"].format(**shares)
        return
    yield EGGS["other"].format(**shares)
    if ways := WAYS["or"].join(_describe_measures(measures)):
        yield EGGS["above" if spr > target else "below"].format(ways=ways)


def _advice_from_lengths(stock: StockAssessment) -> list[str]:
    """Return advice from lengths. They are weak evidence, so more fishing is never advised."""
    status = stock.status
    result = next((r for r in stock.results if r.measures and r.value("spr") is not None), None)
    too_hard = lean(shown_words(status)[1]) == "yes"
    eggs = [*_egg_sentences(result, result.measures)] if result and result.measures else []
    if stock.advice:
        from_lengths = too_hard and status.overfishing_from in ("lengths", "given values")
        return [BY_LENGTHS["beside", "less"], *eggs] if from_lengths else []
    if not eggs and status.overfishing_from != "lengths":
        return [NO_CATCHES] if stock.results and not stock.data.catch else []
    if result and result.measures and result.firmness == "firm":
        too_hard |= (result.estimates["spr"].high or 1) < result.measures.target_spr
    return [BY_LENGTHS["alone", "less" if too_hard else "same"], *(eggs or [NO_CATCHES])]


def _catch_sentences(stock: StockAssessment) -> Iterator[str]:
    advice = stock.advice
    first, years = advice.first_year, _years_in_force(advice)
    last = first + (years or 1) - 1
    span = {None: "held", 1: "year"}.get(years, "years")
    change = _describe_change(advice, stock.last_year or first - 1)
    template = LIMIT[advice.catch > 0, span]
    yield template.format(catch=tonnes(advice.catch), first=first, last=last, change=change)
    if years:
        yield ASSESS_AGAIN.format(year=last)
    if advice.within_risk is False and _projection_is_relevant(stock):
        yield UNSAFE


def advice_sentences(stock: StockAssessment) -> list[str]:
    """Return the advice, with its main sentence first, or the reason why there is none."""
    if stock.no_advice:
        return [NO_ADVICE.format(reason=stock.no_advice)]
    return [*(_catch_sentences(stock) if stock.advice else ()), *_advice_from_lengths(stock)]


def advice_sentence(stock: StockAssessment) -> str:
    return " ".join(advice_sentences(stock))


def advice_basis(advice: Advice) -> str:
    """Return the sentences that give the rule, its arithmetic and its outlook."""
    sentences = [
        BASIS["rule"].format(rule=advice.title or advice.rule),
        advice.reason or BASIS["risk"].format(risk=f"{advice.risk:.0%}"),
    ]
    if advice.parts:
        parts = " × ".join(f"{part.label} {format_catch(part.value, 4)}" for part in advice.parts)
        product = math.prod(part.value for part in advice.parts)
        template = BASIS["by hand" if math.isclose(product, advice.catch) else "limited"]
        sentences.append(
            template.format(parts=parts, product=tonnes(product), catch=tonnes(advice.catch))
        )
    if (interim := advice.interim_catch) is not None:
        sentences.append(BASIS["interim"].format(year=advice.first_year - 1, catch=tonnes(interim)))
    return " ".join(filter(None, [*sentences, advice.outlook]))


def projection_remarks(stock: StockAssessment) -> Iterator[str]:
    """Yield the projected outcome of the advised catch, and of the customary share of MSY."""
    advice = stock.advice
    if advice.within_risk is None or not _projection_is_relevant(stock):
        return
    if advice.p_safe is not None:
        year = advice.first_year + (advice.years or 1)
        yield PROJECTED["safe"].format(year=year, chance=percent(advice.p_safe))
    else:
        yield PROJECTED["aim"].format(
            first=advice.first_year,
            first_chance=percent(advice.p_fishing_first),
            year=advice.horizon_year,
            chance=percent(advice.p_both),
        )
    if not advice.within_risk:
        yield PROJECTED["missed"].format(aim=f"{1 - advice.risk:.0%}")
    if advice.p_safe is None and stock.status.is_under_bmsy:
        yield PROJECTED["depleted"].format(
            share=f"{advice.msy_share:g}",
            catch=tonnes(advice.msy_share_catch, 2),
            year=advice.horizon_year,
            chance=percent(advice.msy_share_p_biomass),
        )
