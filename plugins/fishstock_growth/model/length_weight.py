"""Fit the length-weight relation W = a L^b on the log scale."""

import math
from dataclasses import dataclass

import numpy as np

from fishstock import Floats, MethodError, Range
from fishstock_length.regression import FEWEST_POINTS, RegressionLine, fit_line

ISOMETRIC = 3.0  # the exponent of a fish that keeps its shape


@dataclass(frozen=True)
class LengthWeightFit:
    """The fitted relation. `line` is ln W on ln L; `p_isometry` is the two-sided p of b = 3."""

    a: float
    b: float
    b_interval: Range
    p_isometry: float
    line: RegressionLine


def usable_fish(length: Floats, weight: Floats) -> tuple[Floats, Floats]:
    keep = (length > 0) & (weight > 0)
    return length[keep], weight[keep]


def fit_length_weight(length: Floats, weight: Floats) -> LengthWeightFit:
    """Fit the fish whose length (cm) and weight (g) are positive. a has no bias correction."""
    from scipy.special import stdtr

    length, weight = usable_fish(length, weight)
    if len(length) < FEWEST_POINTS or np.ptp(length) == 0:
        raise MethodError(
            f"{len(length)} fish have both a length and a weight; the fit takes {FEWEST_POINTS} or "
            "more, of different lengths. Weigh more fish, or give a and b under `known`."
        )
    line = fit_line(np.log(length), np.log(weight))
    t = abs(line.slope - ISOMETRIC) / max(line.slope_se, 1e-12)  # made-up weights fit exactly
    return LengthWeightFit(
        a=math.exp(line.intercept),
        b=line.slope,
        b_interval=line.interval(line.slope, line.slope_se),
        p_isometry=2 * float(stdtr(line.points - 2, -t)),
        line=line,
    )
