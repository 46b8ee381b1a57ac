"""What the mean length above a cut-off says: Powell-Wetherall's plot, and Beverton and Holt's Z."""

from dataclasses import dataclass

import numpy as np

from fishstock import Floats, MethodError
from fishstock_length.classes import ClassRange, as_slice, class_edges
from fishstock_length.growth import Growth
from fishstock_length.regression import FEWEST_POINTS, Line, fit_line

FEWEST_ABOVE = 5  # fish above a cut-off, for the automatic range to trust their mean


@dataclass(frozen=True)
class Wetherall:
    linf: float
    z_k: float
    classes: ClassRange
    line: Line


def _from_above(values: Floats) -> Floats:
    return np.cumsum(values[::-1])[::-1]


def cutoffs_and_means(midpoint: Floats, catch: Floats) -> tuple[Floats, Floats]:
    """L′, each class's lower limit, and the mean length from there up (NaN with no fish left)."""
    left = _from_above(catch)
    return class_edges(midpoint)[:-1], _from_above(catch * midpoint) / np.where(left, left, np.nan)


def fully_caught(catch: Floats) -> ClassRange:
    """From the class after the fullest, to the last with enough fish in and above it."""
    return min(int(catch.argmax()) + 2, len(catch)), int((_from_above(catch) >= FEWEST_ABOVE).sum())


def powell_wetherall(
    midpoint: Floats, catch: Floats, classes: ClassRange | None = None
) -> Wetherall:
    """Lmean − L′ = α + β L′, so Linf = −α/β and Z/K = −(1 + β)/β (Wetherall et al. 1987)."""
    setting = "powell-wetherall.classes"
    cutoff, mean = cutoffs_and_means(midpoint, catch)
    first, last = classes or fully_caught(catch)
    chosen = as_slice(classes, len(catch), setting) if classes else slice(first - 1, last)
    x, y = cutoff[chosen], (mean - cutoff)[chosen]
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    if len(x) < FEWEST_POINTS:
        raise MethodError(
            f"The Powell-Wetherall plot has fewer than {FEWEST_POINTS} points. Set {setting} to a "
            "wider range."
        )
    line = fit_line(x, y)
    if not -1 < line.slope < 0:
        raise MethodError(
            f"The Powell-Wetherall line over classes {first}–{last} has the slope {line.slope:.2g},"
            f" outside (−1, 0), so it gives no estimate. Try another range in {setting}."
        )
    linf, z_k = -line.intercept / line.slope, -(1 + line.slope) / line.slope
    return Wetherall(linf, z_k, (first, last), line)


def beverton_holt_z(midpoint: Floats, catch: Floats, growth: Growth, first_class: int) -> float:
    """Z = K (Linf − Lmean) / (Lmean − L′), from the first fully caught class (counted from 1)."""
    cutoff, mean = (values[first_class - 1] for values in cutoffs_and_means(midpoint, catch))
    if not mean < growth.linf:
        raise MethodError(
            f"The fish from class {first_class} up have no mean length under Linf "
            f"({growth.linf:.4g} cm), so they give no Z. Check linf, or start from a lower class."
        )
    return float(growth.k * (growth.linf - mean) / (mean - cutoff))
