"""The plain sentences of a stock's first page."""

from collections.abc import Iterator

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.results import Status
from fishstock.core.rounding import format_catch, format_estimate, format_number, format_ratio
from fishstock.core.status import is_depleted
from fishstock.core.stock import GIVEN

BIOMASS = {
    "healthy": "healthy",
    "overfished": "overfished",
    "strongly overfished": "strongly overfished, outside safe biological limits",
    "collapsed": "collapsed",
}
LARGE_RISE = 1.5  # advised over last catch, from which the advice asks for steps


def percent(share: float) -> str:
    """A probability. Draws cannot show certainty, so none is claimed."""
    return ">99%" if share > 0.99 else "<1%" if share < 0.01 else f"{share:.0%}"


def tonnes(mass: float | None, digits: int = 3) -> str:
    return f"{format_catch(mass, digits)}\N{NO-BREAK SPACE}t"


def tone(stock: StockAssessment) -> str:
    """The colour of the verdict's box. One that its own method doubts is neither green nor red."""
    return "mixed" if stock.basis and not stock.basis.is_firm else _signs(stock.status)


def _signs(status: Status) -> str:
    signs = [is_depleted(status)] if status.biomass else []
    signs += [] if status.overfishing is None else [status.overfishing]
    return "none" if not signs else "bad" if all(signs) else "mixed" if any(signs) else "good"


def status_sentence(stock: StockAssessment) -> str:
    basis, status = stock.basis, stock.status
    if basis is None:
        return (
            "These data give no status." if stock.results else "This stock could not be assessed."
        )
    fishing = "was being fished too hard" if status.overfishing else "was not being fished too hard"
    if status.biomass is None:
        if basis.value("f_fmsy") is not None:
            return f"The stock {fishing}: F/Fmsy was {format_ratio(basis.value('f_fmsy'))}."
        doubt = "" if basis.is_firm else ", but that verdict is not firm"
        if basis.firmness == "flips":
            doubt = ", but the verdict flips under other reasonable choices"
        e = basis.estimates["e"]
        share = format_ratio(e.value) if e.low is None else format_estimate(e)
        return (
            f"The stock {fishing}{doubt}. The share of deaths due to fishing, E, was "
            f"{share}; the limit is 0.5."
        )
    year = stock.last_year
    state = f"{f'In {year} the' if year else 'The'} stock was {BIOMASS[status.biomass]}"
    biomass = (
        f"Its biomass was {format_ratio(basis.value('b_bmsy'))} times the level that gives the "
        "maximum sustainable yield (MSY)"
    )
    if basis.value("f_fmsy") is None:
        return f"{state}. {biomass}."
    link = "but" if _signs(status) == "mixed" else "and"
    return (
        f"{state}, {link} {fishing}. {biomass}, and fishing "
        f"pressure {format_ratio(basis.value('f_fmsy'))} times the sustainable rate."
    )


def advice_sentence(stock: StockAssessment) -> str:
    advice = stock.advice
    if not advice:
        catchless = stock.results and not stock.data.catch
        return "A catch limit cannot be worked out without yearly catches." if catchless else ""
    catch, last, first_year = advice.catch, advice.last_catch, advice.first_year
    before = f"the {tonnes(last)} caught in {first_year - 1}"
    if catch == 0:
        return f"Advice: no catch from {first_year}{f', against {before}' if last else ''}."
    when = f"in {first_year}" if advice.rule == "fmsy" else f"a year from {first_year}"
    if last == 0:
        change = f"after no catch in {first_year - 1}"
    elif catch > LARGE_RISE * last:
        change = f"{format_number(catch / last, 2)} times {before}; raise it only in steps"
    elif abs(catch / last - 1) < 0.005:
        change = f"about {before}"
    else:
        change = f"{abs(catch / last - 1):.0%} {'more' if catch > last else 'less'} than {before}"
    warning = "" if advice.within_risk else " The projection warns that this is not safe."
    return f"Advice: catch no more than {tonnes(catch, 2)} {when}, {change}.{warning}"


def advice_basis(stock: StockAssessment, method: str) -> str:
    advice = stock.advice
    share, year = f"{advice.msy_share:g} MSY", advice.horizon_year
    cap = f"{share} and the last catch" if is_depleted(stock.status) else share
    rule = {
        "risk": f"the highest constant catch, within {cap}, that avoids overfishing in "
        f"{advice.first_year} and leaves the stock healthy and not fished too hard in {year}",
        "msy": share,
        "fmsy": f"the catch in {advice.first_year} at F = Fmsy",
    }[advice.rule]
    return (
        f"Basis of the advice: {method}, projected forward. The rule is {rule}; the accepted risk "
        f"is {advice.risk:.0%}. At the advised catch, the chance of a healthy stock without "
        f"overfishing in {year} is {percent(advice.p_both)}."
    )


def projection_warnings(stock: StockAssessment) -> Iterator[str]:
    """Where the advised catch, or the customary share of MSY, is not safe."""
    advice = stock.advice
    if not advice:
        return
    year = advice.horizon_year
    if not advice.within_risk:
        subject = "Even with no catch" if advice.catch == 0 else "At the advised catch"
        yield (
            f"{subject} the projection misses the accepted risk: the chance of no overfishing in "
            f"{advice.first_year} is {percent(advice.p_fishing_first)}, and of a healthy "
            f"stock without overfishing in {year}, {percent(advice.p_both)}."
        )
    if is_depleted(stock.status):
        yield (
            f"The stock is depleted, so it cannot yet be counted on to give MSY: at "
            f"{advice.msy_share:g} MSY ({tonnes(advice.msy_share_catch, 2)}) the chance that "
            f"it is rebuilt in {year} is {percent(advice.msy_share_p_biomass)}."
        )


def main_caveat(stock: StockAssessment, assessment: Assessment) -> str:
    """Why the status may be wrong: first what the method itself says, then what the priors do."""
    basis = stock.basis
    if basis is None:
        return ""
    sentences = list(basis.caveats)
    if assessment.rests_on(basis) == "prior" and (end := basis.prior_b_bmsy("end")):
        low, high = (f"{limit:.3g}" for limit in end)
        told = (
            f"{assessment.title_of(basis.method)} was told that the stock ended at {low} to {high} "
            f"times Bmsy, and it returned {format_ratio(basis.value('b_bmsy'))}."
        )
        if basis.prior_sources.get("end") == GIVEN:
            sentences.append(
                f"With catches alone, the status mostly repeats the end prior. {told} The status "
                "and the advice are only as good as the evidence for that range."
            )
        else:
            sentences.append(
                f"This status is an assumption, not a finding. {told} That range is a default, "
                "taken by rule from the last catches, and catches alone cannot test it. Give an "
                "end range from local knowledge, or an index of abundance, before acting on it."
            )
    elif assessment.rests_on(basis) == "index":
        sentences.append(
            "The status trusts the index to rise and fall in step with the stock. If fishing has "
            "grown more efficient than was allowed for, the stock is worse off than shown."
        )
    found = stock.diagnostics.sensitivity
    if found and found.answered:
        outcome = f"changes in {found.changed} of" if found.changed else "holds in all"
        sentences.append(f"The verdict {outcome} {found.answered} reruns with other priors.")
    return " ".join(sentences)


def quality_sentence(stock: StockAssessment, assessment: Assessment) -> str:
    """The checklist in brief, and a pointer to any doubts about the data."""
    names = {
        verdict: [check.name for check in stock.checklist if check.verdict == verdict]
        for verdict in ("passed", "doubtful", "failed")
    }
    sentences = []
    if stock.checklist:
        counts = ", ".join(f"{len(found)} {verdict}" for verdict, found in names.items())
        failed = f" ({'; '.join(names['failed'])})" if names["failed"] else ""
        sentences.append(f"Quality checks: {counts}{failed}.")
    if stock.doubts:
        sentences.append("Some of the data look doubtful: see the notes on the data.")
    if assessment.doubts:
        sentences.append("An input file looks doubtful: see the notes under Provenance.")
    return " ".join(sentences)
