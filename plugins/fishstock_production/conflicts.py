"""Do the indices contradict each other? This looks at the data alone, not at the fit.

Two indices of one stock should keep a constant ratio. A pair is in conflict if, over its common
years, that ratio drifts far or the two move against each other, by more than chance allows.
"""

from collections.abc import Sequence
from itertools import combinations
from math import exp, sqrt
from typing import Any

import numpy as np

from fishstock import Check, Floats
from fishstock_production.indices import Observed

FEWEST_COMMON = 5  # years
FALSE_ALARMS = 0.05  # for a stock, shared among its pairs and the two tests (Bonferroni)
LEAST_DRIFT = 1.5  # the factor by which the ratio must change over the common years


def _correlation(x: Floats, y: Floats) -> float:
    x, y = x - x.mean(), y - y.mean()
    size = sqrt((x * x).sum() * (y * y).sum())
    return float((x * y).sum() / size) if size > 1e-12 else 0.0


def _chance_of_less(correlation: float, count: int) -> float:
    from scipy.special import stdtr

    t = correlation * sqrt((count - 2) / max(1 - correlation**2, 1e-12))
    return float(stdtr(count - 2, t))


def compare(indices: Sequence[Observed], first_year: int) -> list[dict[str, Any]]:
    """Each pair with enough common years. `drift` is the trend of first / second over them all."""
    common = [
        (one, other, *shared)
        for one, other in combinations(indices, 2)
        if len((shared := np.intersect1d(one.at, other.at, return_indices=True))[0])
        >= FEWEST_COMMON
    ]
    pairs = []
    for one, other, at, in_one, in_other in common:
        x, y, level = np.log(one.value[in_one]), np.log(other.value[in_other]), FALSE_ALARMS / 2
        correlation, trend = _correlation(x, y), _correlation(at, x - y)
        drift = exp(trend * (x - y).std() / at.std() * np.ptp(at))
        drifts = 2 * _chance_of_less(-abs(trend), len(at)) < level / len(common)
        opposed = _chance_of_less(correlation, len(at)) < level / len(common)
        pairs.append(
            {
                "names": [one.name, other.name],
                "years": first_year + at[[0, -1]],
                "correlation": correlation,
                "drift": drift,
                "conflict": opposed or (drifts and max(drift, 1 / drift) > LEAST_DRIFT),
            }
        )
    return pairs


def _named(conflicts: Sequence[dict[str, Any]]) -> str:
    worst = max(conflicts, key=lambda pair: abs(np.log(pair["drift"])))
    more = len(conflicts) - 1
    return " and ".join(worst["names"]) + (f", and {more} more pair{'s' * (more > 1)}" * (more > 0))


def conflict_check(pairs: Sequence[dict[str, Any]]) -> Check:
    name, conflicts = "Agreement between the indices", [p for p in pairs if p["conflict"]]
    if conflicts:
        return Check(name=name, verdict="doubtful", figure=f"in conflict: {_named(conflicts)}")
    figure = f"no conflict in {len(pairs)} pair{'s' * (len(pairs) > 1)} with common years"
    return Check(name=name, verdict="passed", figure=figure)


def conflict_caveats(pairs: Sequence[dict[str, Any]]) -> list[str]:
    if conflicts := [pair for pair in pairs if pair["conflict"]]:
        return [
            f"Some indices contradict each other ({_named(conflicts)}), and the fit is a "
            "compromise between them. Run it again with only those that you trust."
        ]
    return []
