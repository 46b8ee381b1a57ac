"""The mean length above a cut-off, and Beverton and Holt's estimate of Z from it."""

import numpy as np

from fishstock import Floats, MethodError
from fishstock_length.growth import Growth
from fishstock_length.length_classes import class_edges


def sum_from_above(values: Floats) -> Floats:
    return np.cumsum(values[::-1])[::-1]


def cutoffs_and_means(midpoint: Floats, catch: Floats) -> tuple[Floats, Floats]:
    """Return each class's lower limit L′, and the mean length from L′ up (NaN without fish)."""
    left = sum_from_above(catch)
    return class_edges(midpoint)[:-1], sum_from_above(catch * midpoint) / np.where(
        left, left, np.nan
    )


def beverton_holt_z(midpoint: Floats, catch: Floats, growth: Growth, first_class: int) -> float:
    """Return Z = K (Linf − Lmean) / (Lmean − L′), per year.

    L′ is the lower limit of `first_class`, the first fully caught class, counted from 1.
    """
    cutoff, mean = (values[first_class - 1] for values in cutoffs_and_means(midpoint, catch))
    if not mean < growth.linf:
        raise MethodError(
            f"The fish from class {first_class} up have no mean length under Linf "
            f"({growth.linf:.4g} cm), so they give no Z. Check linf, or start from a lower class."
        )
    return float(growth.k * (growth.linf - mean) / (mean - cutoff))
