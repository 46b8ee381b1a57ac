"""The checklist's lines on the residuals of the index and on the hindcast."""

from typing import Any

from fishstock import Check
from fishstock.diagnostics import RunsTest

GOOD_P, POOR_P = 0.05, 0.01
FEWEST_FOR_RUNS = 8  # with fewer residuals, hardly any order is rare enough to fail
GOOD_MASE, POOR_MASE = 1.0, 2.0
FEWEST_PREDICTIONS = 3


def describe_runs(test: RunsTest) -> str:
    if test.p < 0.001:
        p = "p < 0.001"
    elif test.p < 0.1:
        p = f"p = {test.p:.3f}"
    else:
        p = f"p = {test.p:.2f}"
    runs = "1 run" if test.runs == 1 else f"{test.runs} runs"
    return f"{runs} of one sign where {test.expected:.0f} are expected, {p}"


def residual_check(test: RunsTest) -> Check:
    name = "Residuals of the index, BSM"
    if test.residuals < FEWEST_FOR_RUNS:
        figure = f"{test.residuals} years are too few for the runs test"
        return Check(name=name, verdict="doubtful", figure=figure)
    figure = f"{describe_runs(test)}; {GOOD_P} or more passes"
    if test.p >= GOOD_P:
        return Check(name=name, verdict="passed", figure=figure)
    return Check(name=name, verdict="failed" if test.p < POOR_P else "doubtful", figure=figure)


def hindcast_check(hindcast: dict[str, Any]) -> Check:
    name, score, count = (
        "Hindcast of the index, BSM",
        hindcast["mase"],
        len(hindcast["predictions"]),
    )
    if score is None:
        why = "the index is constant" if count else "too few index years to leave one out"
        return Check(name=name, verdict="doubtful", figure=why)
    years = "1 year" if count == 1 else f"{count} years"
    figure = f"MASE is {score:.2f} over {years}; under 1 passes"
    failed = sum(not prediction["converged"] for prediction in hindcast["predictions"])
    if failed or count < FEWEST_PREDICTIONS:
        why = f"{failed} of the fits did not converge" if failed else "these are too few to judge"
        return Check(name=name, verdict="doubtful", figure=f"{figure}, but {why}")
    if score < GOOD_MASE:
        return Check(name=name, verdict="passed", figure=figure)
    return Check(name=name, verdict="failed" if score > POOR_MASE else "doubtful", figure=figure)
