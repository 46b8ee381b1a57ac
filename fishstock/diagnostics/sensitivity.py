"""A sensitivity analysis shows whether the verdict stays the same under other priors."""

from collections.abc import Callable
from dataclasses import asdict, replace
from statistics import fmean
from typing import Any

from fishstock.core.assessment_records import Sensitivity, SensitivityRun
from fishstock.core.results import Failure, Result
from fishstock.core.status import Status, own_status
from fishstock.core.stock import Priors, Range, Stock
from fishstock.schaefer import LOWEST_DEPLETION

R_FACTOR = 4 / 3
DEPLETION_PRIORS = ("start", "mid", "end")
SAVED_ESTIMATES = ("msy", "b_bmsy", "f_fmsy")


def _shifted_ranges(name: str, limits: Range) -> tuple[Range, Range]:
    """Return the range moved down and up: r by a factor, depletion by half the range's width."""
    low, high = limits
    if name == "r":
        return (low / R_FACTOR, high / R_FACTOR), (low * R_FACTOR, high * R_FACTOR)
    half = (high - low) / 2
    floor, ceiling = min(low, LOWEST_DEPLETION), max(high, 1.0)
    return (max(floor, low - half), high - half), (low + half, min(ceiling, high + half))


def scenarios(stock: Stock, base: Result) -> list[tuple[str, dict[str, Any], bool, Priors]]:
    """Return each scenario's label, changed ranges, whether the user listed it, and priors.

    The other depletion ranges stay as in the base run, so that one thing changes at a time. A
    default k range follows r and the end range, by its rule.
    """
    used = {name: tuple(base.priors[name]) for name in DEPLETION_PRIORS if name in base.priors}
    base_ranges: dict[str, Any] = {**used, "mid_year": base.priors.get("mid_year")}
    changes: list[tuple[str, dict[str, Any], bool]] = []
    for name in ("r", *used):
        for direction, limits in zip(
            ("lower", "higher"), _shifted_ranges(name, base.priors[name]), strict=True
        ):
            changes.append((f"{name} {direction}", {name: limits}, False))
    for label, priors in stock.scenarios.items():
        given = {name: value for name, value in asdict(priors).items() if value is not None}
        changes.append((label, given, True))
    return [
        (label, change, listed, replace(stock.priors, **_apply_change(base_ranges, change)))
        for label, change, listed in changes
    ]


def _apply_change(base_ranges: dict[str, Any], change: dict[str, Any]) -> dict[str, Any]:
    """Apply a scenario's change. A resilience in it replaces the base run's r range too."""
    if "resilience" in change:
        return base_ranges | {"r": None} | change
    return base_ranges | change


def _varied_names(change: dict[str, Any]) -> tuple[str, ...]:
    return tuple("r" if name == "resilience" else name for name in change)


def quadrant(status: Status) -> tuple[bool, bool | None]:
    """Return whether the stock is under Bmsy, and whether there is overfishing."""
    return status.is_under_bmsy, status.overfishing


def sensitivity(
    stock: Stock, base: Result, rerun: Callable[[Stock], Result | Failure]
) -> Sensitivity:
    """Rerun the method under each scenario, with the same seed."""
    runs, listed_msy = [], []
    for label, change, listed, priors in scenarios(stock, base):
        run = SensitivityRun(label=label, priors=change, listed=listed)
        outcome = rerun(replace(stock, priors=priors, varied_priors=_varied_names(change)))
        if isinstance(outcome, Failure):
            run = run.replace(failure=outcome.reason)
        else:
            status = own_status(outcome)
            run = run.replace(
                estimates={
                    n: outcome.estimates[n] for n in SAVED_ESTIMATES if n in outcome.estimates
                },
                status=status,
                caveats=outcome.caveats,
                same_verdict=quadrant(status) == quadrant(own_status(base)),
            )
            if listed and (msy := outcome.value("msy")):
                listed_msy.append(msy)
        runs.append(run)
    verdicts = [run.same_verdict for run in runs if run.same_verdict is not None]
    survives: bool | None = all(verdicts)
    if survives and len(verdicts) < len(runs):
        survives = None  # a rerun without an answer might have changed the verdict
    return Sensitivity(
        runs=runs,
        answered=len(verdicts),
        changed=verdicts.count(False),
        survives=survives,
        listed_mean_msy=fmean(listed_msy) if len(listed_msy) > 1 else None,
    )
