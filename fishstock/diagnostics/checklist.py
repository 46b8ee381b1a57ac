"""Build the quality checklist from the host's own checks and those of the methods."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

from fishstock.core.assessment_records import Diagnostics, Retrospective, Sensitivity
from fishstock.core.results import Check, Failure, Result
from fishstock.core.rounding import format_number
from fishstock.core.stock import YearSeries

GOOD_YEARS, POOR_YEARS = 20, 10
GOOD_CONTRAST, POOR_CONTRAST = 0.5, 0.75  # the lowest catch as a share of the highest
EDGE = 0.05  # of a prior's width: in logs for r and k
# Hurtado-Ferro et al. (2015) give the first range for long-lived species, the second for short.
GOOD_RHO, POOR_RHO = (-0.15, 0.20), (-0.22, 0.30)
GOOD_AGREEMENT, POOR_AGREEMENT = 1.25, 2.0  # the highest MSY over the lowest


def _verdict(passed: bool, failed: bool) -> Literal["passed", "doubtful", "failed"]:
    return "passed" if passed else "failed" if failed else "doubtful"


def series_checks(catch: YearSeries) -> Iterator[Check]:
    """Check that the catch series is long enough, and that it rises and falls."""
    years, highest = len(catch), catch.value.max()
    yield Check(
        name="Length of the series",
        verdict=_verdict(years >= GOOD_YEARS, years < POOR_YEARS),
        figure=f"{years} years of catch; {GOOD_YEARS} or more pass",
    )
    contrast, peak = float(catch.value.min() / highest), int(catch.value.argmax())
    still_rising = peak >= years - 2
    figure = f"the lowest is {contrast:.0%} of the highest"
    if still_rising:
        figure += f"; the highest came in {catch.year[peak]}, so the limit is untested"
    yield Check(
        name="Contrast in the catches",
        verdict=_verdict(contrast <= GOOD_CONTRAST and not still_rising, contrast > POOR_CONTRAST),
        figure=figure,
    )


def _describe_place(place: float) -> str:
    if place < 0:
        return "below"
    return "above" if place > 1 else f"at {place:.0%} of"


def edge_check(basis: Result) -> Check:
    """Check that r, k and the last depletion are not at the edges of their prior ranges."""
    places: dict[str, float] = {}  # 0 at the low end of the range, and 1 at the high end
    for name in ("r", "k"):
        if (value := basis.value(name)) and (limits := basis.prior_range(name)):
            low, high = limits
            places[name] = math.log(value / low) / math.log(high / low)
    b_bmsy = basis.at_end_prior and basis.at_end_prior.value
    if b_bmsy and (end := basis.prior_b_bmsy("end")):
        places["last B/k"] = (b_bmsy - end[0]) / (end[1] - end[0])
    words = (f"{name} {_describe_place(at)} its range" for name, at in places.items())
    margin = min((min(at, 1 - at) for at in places.values()), default=0.5)
    return Check(
        name="Estimates clear of the priors' edges",
        verdict=_verdict(margin >= EDGE, margin < -EDGE),
        figure=", ".join(words),
    )


def sensitivity_check(reruns: Sensitivity) -> Check:
    changed, answered, unanswered = reruns.changed, reruns.answered, reruns.unanswered
    figure = f"the quadrant changes in {changed} of {answered} reruns"
    if unanswered:
        figure += f"; {unanswered} more gave no answer"
    verdict = _verdict(unanswered == changed == 0, changed > answered / 2)
    return Check(name="Sensitivity to the priors", verdict=verdict, figure=figure)


def retrospective_check(retrospective: Retrospective) -> Check:
    name, rho = "Retrospective pattern", retrospective.rho["b_bmsy"]
    if rho is None:
        return Check(name=name, verdict="doubtful", figure="no peel gave an answer")
    answered = len(retrospective.answered)
    unanswered = len(retrospective.peels) - answered
    figure = f"Mohn's rho of B/Bmsy is {rho:+.2f} over {answered} peels; -0.15 to +0.20 pass"
    if unanswered:
        figure += f"; {unanswered} more gave no answer"
    passed = GOOD_RHO[0] <= rho <= GOOD_RHO[1] and not unanswered
    failed = not POOR_RHO[0] <= rho <= POOR_RHO[1]
    return Check(name=name, verdict=_verdict(passed, failed), figure=figure.replace("-", "−"))


def agreement_check(results: Sequence[Result]) -> Check | None:
    """Compare the methods that estimate both MSY and B/Bmsy, if there are two or more."""
    pairs = ((result.value("msy"), result.value("b_bmsy")) for result in results)
    both = [(msy, b_bmsy) for msy, b_bmsy in pairs if msy and b_bmsy]
    if len(both) < 2:
        return None
    msy, b_bmsy = zip(*both, strict=True)
    ratio, same_side = max(msy) / min(msy), (min(b_bmsy) >= 1) == (max(b_bmsy) >= 1)
    return Check(
        name="Agreement between methods",
        verdict=_verdict(
            ratio <= GOOD_AGREEMENT and same_side,
            ratio > POOR_AGREEMENT or (ratio > GOOD_AGREEMENT and not same_side),
        ),
        figure=f"MSY differs by up to {ratio - 1:.0%}; B/Bmsy is {format_number(min(b_bmsy), 2)} "
        f"to {format_number(max(b_bmsy), 2)}",
    )


def failure_check(failures: Sequence[Failure]) -> Check:
    """Name the methods that gave no answer, because they have no checks of their own."""
    names = ", ".join(failure.method for failure in failures)
    return Check(name="An answer from each method", verdict="doubtful", figure=f"none from {names}")


def checklist(
    catch: YearSeries | None,
    results: Sequence[Result],
    failures: Sequence[Failure],
    basis: Result | None,
    diagnostics: Diagnostics,
) -> list[Check]:
    """Return every line of a stock's checklist. `basis` is the result that gives the status."""
    lines: list[Check | None] = []
    if catch is not None and basis is not None and "r" in basis.priors:
        lines += [*series_checks(catch), edge_check(basis)]
    lines += [check for result in results for check in result.checks]
    if diagnostics.sensitivity:
        lines.append(sensitivity_check(diagnostics.sensitivity))
    if diagnostics.retrospective:
        lines.append(retrospective_check(diagnostics.retrospective))
    lines.append(agreement_check(results))
    if basis is not None and failures:
        lines.append(failure_check(failures))
    return [line for line in lines if line is not None]
