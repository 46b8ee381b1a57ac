"""Mohn's rho, the mean absolute scaled error and the runs test, for any method to use."""

from math import comb, sqrt
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


def mohns_rho(peeled: ArrayLike, full: ArrayLike) -> float | None:
    """Return Mohn's rho, the mean relative change in an estimate when recent data are left out.

    A peel is a fit without the last years of data. Over the peels,

        rho = mean((peeled - full) / full)

    Args:
        peeled: Each peel's estimate for its own last year, in any unit.
        full: The estimates of the fit to all data, for the same years and in the same unit.
            A year in which this is zero or missing is left out.

    Returns:
        Rho, which is positive if the peels gave higher values. It is None if no year is left.

    Raises:
        ValueError: The two arguments differ in length.

    References:
        Mohn (1999), ICES Journal of Marine Science 56: 473-488.

    Examples:
        >>> from fishstock.diagnostics import mohns_rho
        >>> mohns_rho(peeled=[1.5, 2.0], full=[1.0, 2.0])
        0.25
    """
    peeled, full = _paired(peeled, full)
    ratios = peeled[full != 0] / full[full != 0]
    ratios = ratios[~np.isnan(ratios)]
    return fmean(ratios - 1) if len(ratios) else None


def mase(errors: ArrayLike, naive_errors: ArrayLike) -> float | None:
    """Return the mean absolute scaled error (MASE) of a model's predictions.

    The naive prediction is that the last observed value will be seen again. Then

        MASE = mean(|errors|) / mean(|naive_errors|)

    Args:
        errors: The model's predictions minus the observations. For an index, use logs.
        naive_errors: The naive predictions minus the same observations, in the same unit.

    Returns:
        MASE, which is under 1 if the model predicts better than the naive prediction does.
        It is None if the naive errors are all zero, or if there are none.

    Raises:
        ValueError: The two arguments differ in length.

    References:
        Hyndman & Koehler (2006), International Journal of Forecasting 22: 679-688.

    Examples:
        >>> from fishstock.diagnostics import mase
        >>> mase(errors=[0.1, -0.3], naive_errors=[0.4, 0.4])
        0.5
    """
    errors, naive_errors = _paired(errors, naive_errors)
    if not naive_errors.any():
        return None
    return float(np.abs(errors).mean() / np.abs(naive_errors).mean())


class RunsTest(NamedTuple):
    """The result of `runs_test`. A run is an unbroken stretch of residuals of one sign.

    Attributes:
        residuals: The number of residuals that were tested.
        runs: The number of runs among them.
        expected: The mean number of runs if their order were random.
        p: The probability of as few runs, or fewer, if their order were random.
    """

    residuals: int
    runs: int
    expected: float
    p: float


def runs_test(residuals: ArrayLike, exact: bool = True) -> RunsTest:
    """Test whether the residuals change sign less often than they would by chance.

    This is the one-sided Wald-Wolfowitz runs test. Of n residuals, let a be positive and b
    negative. In a random order, the number of runs has

        mean = 1 + 2ab / n
        variance = 2ab (2ab - n) / (n² (n - 1))

    If all residuals have the same sign, p is the chance of that with a fair coin, 2 / 2ⁿ.

    Args:
        residuals: The residuals in order of time. Zeros and missing values are left out.
        exact: If true, p is the share of all orders of these signs that have as few runs or
            fewer. If false, it comes from the normal distribution with the mean and variance
            above, as in JABBA. With fewer than three residuals, p is always exact.

    Returns:
        The counts and the p-value. A small p means that the model misses a pattern in the data.

    References:
        Wald & Wolfowitz (1940), Annals of Mathematical Statistics 11: 147-162.
        Carvalho et al. (2021), Fisheries Research 240: 105959.

    Examples:
        >>> from fishstock.diagnostics import runs_test
        >>> runs_test([0.2, 0.1, 0.3, -0.1, -0.4, -0.2])
        RunsTest(residuals=6, runs=2, expected=4.0, p=0.1)
    """
    values = np.asarray(residuals, dtype=float)
    signs = values[np.abs(values) > 0] > 0
    n, above = len(signs), int(signs.sum())
    runs, below = 1 + int((signs[1:] != signs[:-1]).sum()), n - above
    if not above or not below:
        return RunsTest(n, runs, (n + 1) / 2, min(1.0, 2 * 0.5**n))
    mixed = 2 * above * below
    expected = 1 + mixed / n
    if not exact and n > 2:
        sd = sqrt(mixed * (mixed - n) / (n**2 * (n - 1)))
        return RunsTest(n, runs, expected, NormalDist(expected, sd).cdf(runs))
    orders = sum(
        comb(first - 1, (count - 1) // 2) * comb(second - 1, count // 2 - 1)
        for count in range(2, runs + 1)
        for first, second in ((above, below), (below, above))
    )
    return RunsTest(n, runs, expected, orders / comb(n, above))


def _paired(first: ArrayLike, second: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    first, second = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    if first.shape != second.shape:
        raise ValueError(
            f"The two series have {first.size} and {second.size} values. Give one of each per year."
        )
    return first, second
