"""The draws of B/Bmsy and F/Fmsy: where they come from, and how they are narrowed and joined."""

from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from fishstock.core.results import INTERVAL, Estimate, Result
from fishstock.core.status import Span
from fishstock.core.stock import Floats

FEWEST_DRAWS = 100  # inside a given range, for their shape to be trusted
EVEN_LEVELS = (np.arange(1000) + 0.5) / 1000


@dataclass(frozen=True, eq=False)
class StatusDraws:
    """Equally likely values of the last year. If `paired`, the two arrays go draw by draw."""

    b_bmsy: Floats | None = None
    f_fmsy: Floats | None = None
    paired: bool = False


def _lognormal(estimate: Estimate) -> Floats | None:
    """Return draws with the estimate's median and the width of its interval, if it has one."""
    value, low, high = estimate.value, estimate.low, estimate.high
    if value is None:
        return None
    if not (low and high and min(value, low) > 0):
        return np.array([value])
    sd = np.log(high / low) / (2 * NormalDist().inv_cdf(INTERVAL[1]))
    return value * np.exp(sd * np.array([*map(NormalDist().inv_cdf, EVEN_LEVELS)]))


def _draws_of(result: Result, name: str) -> Floats | None:
    """Return the result's finite draws of a ratio, centred on its estimate if it has one."""
    estimate = result.estimates.get(name, Estimate(value=None))
    drawn = np.asarray(result.draws.get(name, ()), dtype=float)
    if not (drawn := drawn[np.isfinite(drawn)]).size:
        return _lognormal(estimate)
    if estimate.value and (median := np.median(drawn)) > 0:
        drawn = drawn * (estimate.value / median)
    return np.maximum(drawn, 0)


def fishing_ratio(result: Result) -> str:
    """Return the name under which a result has F/Fmsy. Length methods have F/M in its place."""
    return "f_fmsy" if "f_fmsy" in result.draws | result.estimates else "f_m"


def own_draws(result: Result) -> StatusDraws:
    """Return a result's own draws. A ratio without an interval has a single one."""
    b_bmsy, f_fmsy = _draws_of(result, "b_bmsy"), _draws_of(result, fishing_ratio(result))
    if f_fmsy is None and (e := result.value("e")) is not None and e < 1:
        f_fmsy = np.array([max(e, 0) / (1 - e)])
    drawn = {"b_bmsy", "f_fmsy"} <= set(result.draws)
    return StatusDraws(b_bmsy, f_fmsy, drawn and np.size(b_bmsy) == np.size(f_fmsy))  # type: ignore[arg-type]


def within(draws: StatusDraws, given: Span) -> StatusDraws:
    """Keep the draws whose B/Bmsy lies in the given range.

    If few do, the nearest are spread evenly over it, each with the F that takes the same catch.
    """
    b_bmsy, f_fmsy = draws.b_bmsy, draws.f_fmsy if draws.paired else None
    assert b_bmsy is not None
    distance = np.abs(b_bmsy - np.clip(b_bmsy, given.low, given.high))
    kept = np.flatnonzero(distance == 0)
    moved = b_bmsy[kept]
    if len(kept) < FEWEST_DRAWS:
        nearest = np.argsort(distance, kind="stable")[: max(FEWEST_DRAWS, len(b_bmsy) // 20)]
        kept = nearest[np.argsort(b_bmsy[nearest], kind="stable")]
        moved = given.low + (given.high - given.low) * (np.arange(len(kept)) + 0.5) / len(kept)
    if f_fmsy is None:
        return StatusDraws(moved)
    return StatusDraws(moved, f_fmsy[kept] * b_bmsy[kept] / moved, paired=True)


def with_fishing(draws: StatusDraws, *sources: Floats) -> StatusDraws:
    """Take F/Fmsy from these sources in equal shares. Each draw keeps its rank in F/Fmsy."""
    pooled = np.concatenate([np.quantile(source, EVEN_LEVELS) for source in sources])
    if not draws.paired or draws.f_fmsy is None:
        return replace(draws, f_fmsy=pooled)
    levels = (draws.f_fmsy.argsort(kind="stable").argsort() + 0.5) / len(draws.f_fmsy)
    return replace(draws, f_fmsy=np.quantile(pooled, levels))


def chance(claim_holds: np.ndarray) -> float:
    """Return the share of the draws, to the percent. Only a single value shows certainty."""
    if claim_holds.size == 1:
        return float(claim_holds[0])
    return min(max(round(float(claim_holds.mean()), 2), 0.01), 0.99)


def summary(draws: Floats) -> Estimate:
    return Estimate.from_draws(draws) if np.ptp(draws) else Estimate(value=draws[0])
