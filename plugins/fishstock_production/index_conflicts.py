"""Find the indices that contradict each other, from the data alone and not from the fit.

Two indices of one stock should keep a constant ratio. A pair is in conflict if, over its common
years, that ratio drifts far or the two move against each other, by more than chance allows.
"""

from collections.abc import Sequence
from itertools import combinations
from math import exp, sqrt
from typing import Any

import numpy as np

from fishstock import Check, Floats
from fishstock_production.indices import ObservedIndex

MIN_COMMON_YEARS = 5  # years
FALSE_ALARM_RATE = 0.05  # for a stock, shared among its pairs and the two tests (Bonferroni)
MIN_DRIFT = 1.5  # the factor by which the ratio must change over the common years


def _correlation(x: Floats, y: Floats) -> float:
    x, y = x - x.mean(), y - y.mean()
    size = sqrt((x * x).sum() * (y * y).sum())
    return float((x * y).sum() / size) if size > 1e-12 else 0.0


def _p_value_below(correlation: float, count: int) -> float:
    """Return the chance of so low a correlation between unrelated series, by Student's t."""
    from scipy.special import stdtr

    t = correlation * sqrt((count - 2) / max(1 - correlation**2, 1e-12))
    return float(stdtr(count - 2, t))


def compare_pairs(indices: Sequence[ObservedIndex], first_year: int) -> list[dict[str, Any]]:
    """Compare each pair with enough common years. `drift` is the trend of first / second."""
    common = []
    for one, other in combinations(indices, 2):
        at, in_one, in_other = np.intersect1d(one.positions, other.positions, return_indices=True)
        if len(at) >= MIN_COMMON_YEARS:
            common.append((one, other, at, in_one, in_other))
    pairs = []
    for one, other, at, in_one, in_other in common:
        x, y = np.log(one.value[in_one]), np.log(other.value[in_other])
        level = FALSE_ALARM_RATE / 2 / len(common)
        correlation, trend = _correlation(x, y), _correlation(at, x - y)
        drift = exp(trend * (x - y).std() / at.std() * np.ptp(at))
        drifts = 2 * _p_value_below(-abs(trend), len(at)) < level
        opposed = _p_value_below(correlation, len(at)) < level
        pairs.append(
            {
                "names": [one.name, other.name],
                "years": first_year + at[[0, -1]],
                "correlation": correlation,
                "drift": drift,
                "conflict": opposed or (drifts and max(drift, 1 / drift) > MIN_DRIFT),
            }
        )
    return pairs


def _describe_conflicts(conflicts: Sequence[dict[str, Any]]) -> str:
    worst = max(conflicts, key=lambda pair: abs(np.log(pair["drift"])))
    names, more = " and ".join(worst["names"]), len(conflicts) - 1
    if more == 0:
        return names
    return f"{names}, and 1 more pair" if more == 1 else f"{names}, and {more} more pairs"


def conflict_check(pairs: Sequence[dict[str, Any]]) -> Check:
    name, conflicts = "Agreement between the indices", [p for p in pairs if p["conflict"]]
    if conflicts:
        return Check(
            name=name, verdict="doubtful", figure=f"in conflict: {_describe_conflicts(conflicts)}"
        )
    count = "1 pair" if len(pairs) == 1 else f"{len(pairs)} pairs"
    return Check(name=name, verdict="passed", figure=f"no conflict in {count} with common years")


def conflict_caveats(pairs: Sequence[dict[str, Any]]) -> list[str]:
    if conflicts := [pair for pair in pairs if pair["conflict"]]:
        return [
            f"Some indices contradict each other ({_describe_conflicts(conflicts)}), and the fit "
            "is a compromise between them. Run it again with only those that you trust."
        ]
    return []
