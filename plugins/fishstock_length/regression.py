"""Fit a straight line by unweighted least squares."""

import math
from dataclasses import dataclass

import numpy as np

from fishstock import Floats, Range

FEWEST_POINTS = 3  # two fix a line, and leave nothing to judge it by


@dataclass(frozen=True)
class RegressionLine:
    """The line y = intercept + slope x. `sigma` is the residual sd, with divisor n − 2."""

    intercept: float
    slope: float
    slope_se: float
    intercept_se: float
    sigma: float
    r2: float
    points: int

    def interval(self, value: float, se: float) -> Range:
        """Return the 95% interval of a coefficient, from Student's t."""
        from scipy.special import stdtrit

        half = float(stdtrit(self.points - 2, 0.975)) * se
        return value - half, value + half


def fit_line(x: Floats, y: Floats) -> RegressionLine:
    """Fit y on x, which needs two distinct values. Two points give NaN standard errors."""
    n = len(x)
    x_mean, y_mean = float(x.sum()) / n, float(y.sum()) / n
    dx, dy = x - x_mean, y - y_mean
    sxx, syy = float(dx @ dx), float(dy @ dy)
    slope = float(dx @ dy) / sxx
    residual = float(np.square(dy - slope * dx).sum())
    sigma = math.sqrt(residual / (n - 2)) if n > 2 else math.nan
    return RegressionLine(
        intercept=y_mean - slope * x_mean,
        slope=slope,
        slope_se=sigma / math.sqrt(sxx),
        intercept_se=sigma * math.sqrt(1 / n + x_mean**2 / sxx),
        sigma=sigma,
        r2=1 - residual / syy if syy else math.nan,
        points=n,
    )
