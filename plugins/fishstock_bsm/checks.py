"""Do the residuals look random?"""

from math import comb
from typing import Any

from fishstock import Check, Floats

GOOD_P, POOR_P = 0.05, 0.01
FEWEST_FOR_RUNS = 8  # with fewer residuals, hardly any order is rare enough to fail


def runs_test(residuals: Floats) -> dict[str, Any]:
    """The exact Wald-Wolfowitz test of the residuals' signs, against too few runs.

    `p` is the share of all orders of these signs that have as few runs or fewer. Where the signs
    are all alike there is only one order, and `p` is the chance of that with a fair coin.
    """
    signs = residuals[residuals != 0] > 0
    n, above = len(signs), int(signs.sum())
    runs, below = 1 + int((signs[1:] != signs[:-1]).sum()), n - above
    if not above or not below:
        return {"residuals": n, "runs": runs, "expected": (n + 1) / 2, "p": min(1, 2 * 0.5**n)}
    orders = sum(
        comb(first - 1, (count - 1) // 2) * comb(second - 1, count // 2 - 1)
        for count in range(2, runs + 1)
        for first, second in ((above, below), (below, above))
    )
    expected = 1 + 2 * above * below / n
    return {"residuals": n, "runs": runs, "expected": expected, "p": orders / comb(n, above)}


def describe_runs(test: dict[str, Any]) -> str:
    p = "p < 0.001" if test["p"] < 0.001 else f"p = {test['p']:.{3 if test['p'] < 0.1 else 2}f}"
    runs = f"{test['runs']} run{'s' if test['runs'] > 1 else ''}"
    return f"{runs} of one sign where {test['expected']:.0f} are expected, {p}"


def residual_check(test: dict[str, Any]) -> Check:
    name, p = "Residuals of the index, BSM", test["p"]
    if test["residuals"] < FEWEST_FOR_RUNS:
        figure = f"{test['residuals']} years are too few for the runs test"
        return Check(name=name, verdict="doubtful", figure=figure)
    return Check(
        name=name,
        verdict="passed" if p >= GOOD_P else "failed" if p < POOR_P else "doubtful",
        figure=f"{describe_runs(test)}; {GOOD_P} or more passes",
    )
