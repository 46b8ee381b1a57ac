"""Derive the reference points and the yearly status from r, k and the depletion P = B/k."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishstock.core.dynamics import recruitment_factor
from fishstock.core.results import INTERVAL, Estimate, Series
from fishstock.core.stock import Floats, YearSeries

ESTIMATE_NAMES = ("r", "k", "msy", "b_msy", "f_msy", "biomass", "b_bmsy", "f_fmsy")


def log_estimate(draws: Floats, sds: float, unit: str = "") -> Estimate:
    """Return the geometric mean of the draws, with the limits exp(mean log ± `sds` × sd log).

    Args:
        draws: Positive values.
        sds: The half-width of the interval in standard deviations; 1.96 gives 95%.
        unit: The unit of the draws, as it is printed.

    Examples:
        >>> round(schaefer.log_estimate(np.array([10.0, 1000.0]), sds=2, unit="t").value)
        100
    """
    logs = np.log(draws)
    value, low, high = np.exp(logs.mean() + np.array([0, -sds, sds]) * logs.std(ddof=1))
    return Estimate(value=value, low=low, high=high, unit=unit)


def depletion_series(years: NDArray[np.int64], paths: NDArray[Any]) -> Series:
    """Return the yearly median and 95% interval of simulated trajectories.

    Args:
        years: The calendar years.
        paths: B/k or any other quantity, with a row for each year and a column for each trajectory.

    Examples:
        >>> paths = np.array([[0.8, 0.9, 1.0], [0.25, 0.5, 0.75]])
        >>> schaefer.depletion_series(np.array([2019, 2020]), paths).value
        [0.9, 0.5]
    """
    from fishstock.kernels.quantiles import row_quantiles

    value, low, high = row_quantiles(paths, (0.5, *INTERVAL))
    return Series(x=years, value=value, low=low, high=high)


def reference_points(r: Estimate, k: Estimate, msy: Estimate) -> dict[str, Estimate]:
    """Return r, k and MSY with their units, and with Bmsy = k/2 and Fmsy = r/2.

    Args:
        r: The intrinsic growth rate, per year.
        k: The unfished biomass, in tonnes.
        msy: The maximum sustainable yield, in tonnes a year.

    Examples:
        >>> r, k, msy = (fishstock.Estimate(value=x) for x in (0.4, 1000, 100))
        >>> schaefer.reference_points(r, k, msy)["b_msy"].value
        500.0
    """
    return {
        "r": r.scaled(1, "/yr"),
        "k": k.scaled(1, "t"),
        "msy": msy.scaled(1, "t"),
        "b_msy": k.scaled(0.5, "t"),
        "f_msy": r.scaled(0.5, "/yr"),
    }


def status_series(
    catch: YearSeries, depletion: Series, r: float, k: float, reduced_recruitment: bool = True
) -> dict[str, Series]:
    """Return the yearly series "depletion", "b_bmsy", "biomass", "f" and "f_fmsy".

        B/Bmsy = 2 P,    B = P k,    F = C/B,    F/Fmsy = F / (g r/2)

    Args:
        catch: The catch C, in tonnes.
        depletion: P = B/k in the same years, with its interval.
        r: The intrinsic growth rate, per year.
        k: The unfished biomass, in tonnes.
        reduced_recruitment: If true, g is the `recruitment_factor` of the median P. If not, g is 1.

    Examples:
        >>> catch = fishstock.YearSeries([2019, 2020], [100, 50])
        >>> depletion = schaefer.depletion_series(catch.year, np.array([[0.5], [0.4]]))
        >>> series = schaefer.status_series(catch, depletion, r=0.4, k=1000)
        >>> series["biomass"].value
        [500.0, 400.0]
    """
    p = np.array([depletion.value, depletion.low, depletion.high], dtype=float)
    f = catch.value / (k * p[[0, 2, 1]])  # the highest biomass gives the lowest F
    f_msy = r / 2 * (recruitment_factor(p[0]) if reduced_recruitment else 1.0)
    rows = {"depletion": p, "b_bmsy": 2 * p, "biomass": k * p, "f": f, "f_fmsy": f / f_msy}
    return {
        name: Series(x=catch.year, value=value, low=low, high=high)
        for name, (value, low, high) in rows.items()
    }


def status_estimates(series: Mapping[str, Series]) -> dict[str, Estimate]:
    """Return the last year's biomass in tonnes, B/Bmsy and F/Fmsy, from `status_series`.

    Examples:
        >>> catch = fishstock.YearSeries([2019, 2020], [100, 50])
        >>> depletion = schaefer.depletion_series(catch.year, np.array([[0.5], [0.4]]))
        >>> series = schaefer.status_series(catch, depletion, r=0.4, k=1000)
        >>> schaefer.status_estimates(series)["b_bmsy"].value
        0.8
    """
    return {
        "biomass": series["biomass"].last("t"),
        "b_bmsy": series["b_bmsy"].last(),
        "f_fmsy": series["f_fmsy"].last(),
    }


def status_draws(
    series: Mapping[str, Series], r: Floats, k: Floats, depletion: NDArray[Any], process_sd: float
) -> dict[str, Floats]:
    """Return the last year's draws for the projections and the Kobe plot, as `Result.draws`.

    F/Fmsy follows `status_series`: it varies with P alone, so its quantiles are the reported ones.

    Args:
        series: What `status_series` returned.
        r: Each draw's growth rate, per year.
        k: Its unfished biomass, in tonnes.
        depletion: Its B/k in the last year.
        process_sd: The sd of the process error, in logs.

    Examples:
        >>> catch = fishstock.YearSeries([2019, 2020], [100, 50])
        >>> depletion = schaefer.depletion_series(catch.year, np.array([[0.5], [0.4]]))
        >>> series = schaefer.status_series(catch, depletion, r=0.4, k=1000)
        >>> r, k, last = np.array([[0.3, 0.5], [1200, 800], [0.3, 0.5]])
        >>> draws = schaefer.status_draws(series, r, k, last, process_sd=0.1)
        >>> draws["b_bmsy"].tolist()
        [0.6, 1.0]
    """
    p = depletion.astype(float)
    f_fmsy = series["f_fmsy"].value[-1] * series["depletion"].value[-1] / p
    return {
        "r": r,
        "k": k,
        "depletion": p,
        "b_bmsy": 2 * p,
        "f_fmsy": f_fmsy,
        "process_sd": np.full(len(p), process_sd),
    }
