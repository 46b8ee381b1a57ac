"""The seven points on which SPiCT's guidelines accept a fit."""

from collections.abc import Callable
from math import floor, inf, log10
from typing import Literal

from fishstock import Check, Estimate, Result

Verdict = Literal["passed", "doubtful", "failed"]
Finding = tuple[Verdict, str]

TESTS = ("bias", "autocorrelation", "normality")
GOOD_P, POOR_P = 0.05, 0.01  # between them lies what the guidelines call a slight failure
# Hurtado-Ferro et al. (2015) give the first range for long-lived species, the second for short.
GOOD_RHO, POOR_RHO = (-0.15, 0.20), (-0.22, 0.30)
BMSY_SHARES = (0.1, 0.9)
HIGH_SD = 1.0  # on the log scale, so a factor of 2.7; the guidelines give no figure
MOST_ORDERS = 1
FAR_POORER = 5  # in the objective: such a minimum is 150 times less likely, and is no rival


def _verdict(passed: bool, failed: bool) -> Verdict:
    return "passed" if passed else "failed" if failed else "doubtful"


def orders_of_magnitude(estimate: Estimate) -> float:
    """Return the number of powers of ten between the limits, as the package counts them."""
    low, high = estimate.low, estimate.high
    return floor(log10(high)) - floor(log10(low)) if low and high else inf


def _convergence(result: Result) -> Finding:
    return "passed", f"the largest gradient is {result.diagnostics['gradient']:.0e}"


def _standard_errors(result: Result) -> Finding:
    unbounded = [name for name, each in result.estimates.items() if not (each.low and each.high)]
    if unbounded:
        return "failed", f"{', '.join(unbounded)} without a finite interval"
    largest = max(each["se"] for each in result.diagnostics["parameters"].values())
    return "passed", f"the largest is {largest:.2f}, on the log scale"


def _residuals(result: Result) -> Finding | None:
    if (saved := result.diagnostics.get("residuals")) is None:
        return None
    tests = [(s["p"][test], test, s["name"]) for s in saved if s["p"] for test in TESTS]
    if not tests:
        return "doubtful", "too few residuals to test"
    least, test, name = min(tests)
    failures = sum(p <= GOOD_P for p, _, _ in tests)
    figure = f"{failures} of {len(tests)} tests have p under {GOOD_P}; the least is {least:.2g}"
    figure += f", for the {test} of {name}"
    if missing := sum(series["missing"] for series in saved):
        figure += f"; {missing} residuals could not be computed"
    return _verdict(not failures and not missing, least < POOR_P), figure


def _retrospective(result: Result) -> Finding | None:
    if (saved := result.diagnostics.get("retrospective")) is None:
        return None
    peels, rho = saved["peels"], [saved["rho"][name] for name in ("b_bmsy", "f_fmsy")]
    if not peels:
        return "doubtful", "no peel gave an answer"
    good, fair = (all(low <= x <= high for x in rho) for low, high in (GOOD_RHO, POOR_RHO))
    figure = f"Mohn's rho is {rho[0]:+.2f} for B/Bmsy and {rho[1]:+.2f} for F/Fmsy"
    figure += f" over {len(peels)} peels; {GOOD_RHO[0]} to {GOOD_RHO[1]:+.2f} pass"
    if outside := sum(not peel["within_interval"] for peel in peels):
        figure += f"; {outside} ended outside the intervals"
    if saved["unanswered"]:
        figure += f"; {saved['unanswered']} more gave no answer"
    passed = good and not outside and not saved["unanswered"]
    return _verdict(passed, not fair), figure.replace("-", "−")


def _production_curve(result: Result) -> Finding:
    share, (low, high) = result.diagnostics["bmsy_k"], BMSY_SHARES
    return _verdict(low <= share <= high, True), f"Bmsy/k is {share:.2f}; {low} to {high} pass"


def _uncertainty(result: Result) -> Finding:
    b, f = (orders_of_magnitude(result.estimates[name]) for name in ("b_bmsy", "f_fmsy"))
    parameters = result.diagnostics["parameters"].items()
    sd = max(each["estimate"]["value"] for name, each in parameters if name.startswith("logsd"))
    figure = f"B/Bmsy spans {b} and F/Fmsy {f} orders of magnitude; up to {MOST_ORDERS} passes"
    wide = max(b, f) > MOST_ORDERS
    return _verdict(not wide and sd <= HIGH_SD, wide), f"{figure}; the largest sd is {sd:.2f}"


def _starting_values(result: Result) -> Finding | None:
    if (saved := result.diagnostics.get("starts")) is None:
        return None
    own, *others = saved["minima"]
    margin = min((other["objective"] - own["objective"] for other in others), default=inf)
    figure = f"{saved['converged']} of {saved['tried']} other starts converged, "
    figure += f"{own['starts']} of them to this fit"
    if margin < 0:
        figure += "; another fits better, and `spict.best_start` takes it"
    elif others:
        figure += f"; the next best has an objective {margin:.1f} higher; over {FAR_POORER} passes"
    return _verdict(own["starts"] > 0 and margin > FAR_POORER, margin < 0), figure


POINTS: dict[str, Callable[[Result], Finding | None]] = {
    "convergence": _convergence,
    "finite standard errors": _standard_errors,
    "residuals": _residuals,
    "retrospective pattern": _retrospective,
    "production curve": _production_curve,
    "uncertainty": _uncertainty,
    "starting values": _starting_values,
}


def findings(result: Result) -> dict[str, Finding | None]:
    """Return each point's verdict and figure, or None where its diagnostic was not run."""
    return {point: judge(result) for point, judge in POINTS.items()}


def _caveats(result: Result) -> list[str]:
    failed = [point for point, found in findings(result).items() if found and found[0] == "failed"]
    return [f"The fit fails SPiCT's checklist on: {', '.join(failed)}."] if failed else []


def with_checklist(result: Result, earlier: Result | None = None) -> Result:
    """Add the checks, and a caveat if any fails. They replace those of an `earlier` result."""
    checks = [
        Check(name=f"SPiCT {number}: {point}", verdict=found[0], figure=found[1])
        for number, (point, found) in enumerate(findings(result).items(), 1)
        if found
    ]
    outdated = _caveats(earlier) if earlier else []
    kept = [caveat for caveat in result.caveats if caveat not in outdated]
    return result.replace(checks=checks, caveats=[*_caveats(result), *kept])
