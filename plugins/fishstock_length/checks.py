"""Build the lines of a method's checklist."""

from typing import Literal

from fishstock import Check, format_number

GOOD_AGREEMENT, POOR_AGREEMENT = 1.25, 2.0  # the higher of two estimates over the lower


def make_check(name: str, figure: str, *, passed: bool, failed: bool = False) -> Check:
    verdict: Literal["passed", "doubtful", "failed"]
    verdict = "failed" if failed else "passed" if passed else "doubtful"
    return Check(name=name, verdict=verdict, figure=figure)


def agreement_check(name: str, second: float, used: float) -> Check:
    """Check how near a second estimate is to the value that the assessment uses."""
    ratio = max(second / used, used / second)
    figure = f"{format_number(second)} against the {format_number(used)} used; within 25% passes"
    return make_check(name, figure, passed=ratio <= GOOD_AGREEMENT, failed=ratio > POOR_AGREEMENT)
