"""Estimate Linf and Z/K from the mean lengths above a series of cut-offs."""

from dataclasses import dataclass

import numpy as np

from fishstock import Floats, MethodError
from fishstock_length.length_classes import ClassRange, class_slice
from fishstock_length.mean_length import cutoffs_and_means, sum_from_above
from fishstock_length.regression import FEWEST_POINTS, RegressionLine, fit_line

FEWEST_ABOVE = 5  # fish above a cut-off, for the automatic range to trust their mean


@dataclass(frozen=True)
class WetherallFit:
    linf: float
    z_k: float
    classes: ClassRange
    line: RegressionLine


def fully_caught_range(catch: Floats) -> ClassRange:
    """Return the classes after the fullest, up to the last with enough fish in and above it."""
    return min(int(catch.argmax()) + 2, len(catch)), int(
        (sum_from_above(catch) >= FEWEST_ABOVE).sum()
    )


def powell_wetherall(
    midpoint: Floats, catch: Floats, classes: ClassRange | None = None
) -> WetherallFit:
    """Fit Lmean − L′ = α + β L′, so that Linf = −α/β and Z/K = −(1 + β)/β.

    `midpoint` is in cm and `catch` in fish. The source is Wetherall et al. (1987).
    """
    setting = "powell-wetherall.classes"
    cutoff, mean = cutoffs_and_means(midpoint, catch)
    first, last = classes or fully_caught_range(catch)
    chosen = class_slice(classes, len(catch), setting) if classes else slice(first - 1, last)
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
    return WetherallFit(linf, z_k, (first, last), line)
