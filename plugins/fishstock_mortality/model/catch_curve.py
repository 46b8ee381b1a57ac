"""The length-converted catch curve and its selection ogive (Pauly 1983, 1984)."""

import math
from dataclasses import dataclass

import numpy as np

from fishstock import Floats, MethodError, Range
from fishstock_length.growth import Growth
from fishstock_length.length_classes import ClassRange, class_edges, class_slice
from fishstock_length.regression import FEWEST_POINTS, RegressionLine, fit_line

NEAR_LINF = 0.95  # above this share of Linf, a length says little about age
MIN_COUNT = 5
SETTING = "catch-curve.classes"


@dataclass(frozen=True, eq=False)
class CurvePoints:
    """The age of each class and its y = ln(C / dt), which is NaN where it gives no point.

    `candidate` marks the points that the automatic range may take.
    """

    catch: Floats
    age: Floats
    y: Floats
    candidate: np.ndarray

    @property
    def peak(self) -> int:
        """The candidate class with the largest y, counted from 1."""
        return int(np.where(self.candidate, self.y, -np.inf).argmax()) + 1


@dataclass(frozen=True, eq=False)
class CatchCurve:
    """The line fitted to the classes `used`, which count from 1."""

    points: CurvePoints
    classes: ClassRange
    used: np.ndarray
    line: RegressionLine

    @property
    def z(self) -> float:
        return -self.line.slope

    @property
    def z_interval(self) -> Range:
        return self.line.interval(self.z, self.line.slope_se)


@dataclass(frozen=True, eq=False)
class SelectionOgive:
    """The curve ln(1/S − 1) = T1 − T2 t. `observed` is S in each class before the line."""

    observed: Floats
    used: np.ndarray
    t1: float
    t2: float

    def age_at(self, retained: float) -> float:
        return (self.t1 + math.log(retained / (1 - retained))) / self.t2


def curve_points(midpoint: Floats, catch: Floats, growth: Growth) -> CurvePoints:
    """Return each class's point. A class has none if it is empty, reaches Linf or is the last."""
    edges = class_edges(midpoint)
    y = np.log(np.where(catch > 0, catch, np.nan) / np.diff(growth.age_at(edges)))
    y[-1] = np.nan
    candidate = np.isfinite(y) & (edges[1:] <= NEAR_LINF * growth.linf)
    return CurvePoints(catch, growth.age_at(midpoint), y, candidate)


def automatic_range(points: CurvePoints, min_count: float = MIN_COUNT) -> ClassRange:
    """Return the classes from just past the peak, for as long as they hold `min_count` fish."""
    peak = last = points.peak
    while last < len(points.y) and points.candidate[last] and points.catch[last] >= min_count:
        last += 1
    if last - peak + 1 < FEWEST_POINTS:
        raise MethodError(
            f"From its peak on, the catch curve has fewer than {FEWEST_POINTS} points with "
            f"{min_count:g} fish or more and a length under {NEAR_LINF:.0%} of Linf. Choose the "
            f"range in {SETTING}, lower catch-curve.min_count, or check linf."
        )
    return (peak + 1 if last - peak >= FEWEST_POINTS else peak), last


def fit_curve(points: CurvePoints, classes: ClassRange) -> CatchCurve:
    """Fit ln(C / dt) = c − Z t to the points within the range, with t in years."""
    chosen = class_slice(classes, len(points.y), SETTING)
    used = chosen.start + np.flatnonzero(np.isfinite(points.y[chosen]))
    if len(used) < FEWEST_POINTS:
        raise MethodError(
            f"Classes {classes[0]}–{classes[1]} give fewer than {FEWEST_POINTS} points: a class "
            f"gives none if it is empty, reaches Linf or is the last. Widen {SETTING}."
        )
    line = fit_line(points.age[used], points.y[used])
    if line.slope >= 0:
        raise MethodError(
            f"The catch curve does not fall over classes {classes[0]}–{classes[1]}, so it gives no "
            f"Z. Set {SETTING} to the classes to the right of its peak."
        )
    return CatchCurve(points, classes, used + 1, line)


def selection_ogive(curve: CatchCurve) -> SelectionOgive | None:
    """Fit the share retained, which is the catch over what the line expects, or return None."""
    before = slice(curve.classes[0] - 1)
    age, line = curve.points.age[before], curve.line
    observed = np.nan_to_num(np.exp(curve.points.y[before] - line.intercept - line.slope * age))
    used = np.flatnonzero((observed > 0) & (observed < 1))
    if len(used) < 2:
        return None
    logit = fit_line(age[used], np.log(1 / observed[used] - 1))
    return (
        SelectionOgive(observed, used + 1, logit.intercept, -logit.slope)
        if logit.slope < 0
        else None
    )
