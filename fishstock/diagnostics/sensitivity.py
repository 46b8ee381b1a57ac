"""Does the verdict survive other priors?"""

from collections.abc import Callable
from dataclasses import asdict, replace
from statistics import fmean
from typing import Any

from fishstock.core.assessment_records import Sensitivity, SensitivityRun
from fishstock.core.results import Failure, Result, Status
from fishstock.core.status import is_depleted, status_of
from fishstock.core.stock import Priors, Range, Stock
from fishstock.schaefer import LOWEST_DEPLETION

R_FACTOR = 4 / 3
DEPLETION_PRIORS = ("start", "mid", "end")
SHOWN = ("msy", "b_bmsy", "f_fmsy")


def _shifted(name: str, limits: Range) -> tuple[Range, Range]:
    """The range moved down and up: r by a factor, depletion by half the range's width."""
    low, high = limits
    if name == "r":
        return (low / R_FACTOR, high / R_FACTOR), (low * R_FACTOR, high * R_FACTOR)
    half = (high - low) / 2
    floor, ceiling = min(low, LOWEST_DEPLETION), max(high, 1.0)
    return (max(floor, low - half), high - half), (low + half, min(ceiling, high + half))


def scenarios(stock: Stock, base: Result) -> list[tuple[str, dict[str, Any], bool, Priors]]:
    """Each scenario's label, its changed ranges, whether the user listed it, and its priors.

    The other depletion ranges stay as in the base run, so that one thing changes at a time. A
    default k range follows r and the end range, by its rule.
    """
    used = {name: tuple(base.priors[name]) for name in DEPLETION_PRIORS if name in base.priors}
    held: dict[str, Any] = {**used, "mid_year": base.priors.get("mid_year")}
    changes: list[tuple[str, dict[str, Any], bool]] = []
    for name in ("r", *used):
        for way, limits in zip(("lower", "higher"), _shifted(name, base.priors[name]), strict=True):
            changes.append((f"{name} {way}", {name: limits}, False))
    for label, priors in stock.scenarios.items():
        given = {name: value for name, value in asdict(priors).items() if value is not None}
        changes.append((label, given, True))
    return [
        (label, change, listed, replace(stock.priors, **_with(held, change)))
        for label, change, listed in changes
    ]


def _with(held: dict[str, Any], change: dict[str, Any]) -> dict[str, Any]:
    """A scenario that names a resilience means that class's r range, not the base run's."""
    return held | ({"r": None} if "resilience" in change else {}) | change


def _varied(change: dict[str, Any]) -> tuple[str, ...]:
    return tuple("r" if name == "resilience" else name for name in change)


def quadrant(status: Status) -> tuple[bool, bool | None]:
    """The verdict that should survive: the side of Bmsy, and whether there is overfishing."""
    return is_depleted(status), status.overfishing


def sensitivity(
    stock: Stock, base: Result, rerun: Callable[[Stock], Result | Failure]
) -> Sensitivity:
    """Rerun the method under each scenario, with the same seed."""
    runs, listed_msy = [], []
    for label, change, listed, priors in scenarios(stock, base):
        run = SensitivityRun(label=label, priors=change, listed=listed)
        outcome = rerun(replace(stock, priors=priors, varied_priors=_varied(change)))
        if isinstance(outcome, Failure):
            run = run.replace(failure=outcome.reason)
        else:
            status = status_of(outcome)
            run = run.replace(
                estimates={n: outcome.estimates[n] for n in SHOWN if n in outcome.estimates},
                status=status,
                caveats=outcome.caveats,
                same_verdict=quadrant(status) == quadrant(status_of(base)),
            )
            if listed and (msy := outcome.value("msy")):
                listed_msy.append(msy)
        runs.append(run)
    verdicts = [run.same_verdict for run in runs if run.same_verdict is not None]
    return Sensitivity(
        runs=runs,
        answered=len(verdicts),
        changed=verdicts.count(False),
        survives=False if False in verdicts else len(verdicts) == len(runs) or None,
        listed_mean_msy=fmean(listed_msy) if len(listed_msy) > 1 else None,
    )
