"""The priors of CMSY and BSM are the user's ranges, or else each edition's default rules.

In the rules, `c` is the smoothed catch in tonnes, and a depletion is B/k.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from fishstock.core.errors import MethodError, suggest
from fishstock.core.stock import GIVEN, Floats, Priors, Range, Stock, YearSeries
from fishstock.kernels.smoothed_catch import Edition, smooth_catch

R_BY_RESILIENCE: dict[str, Range] = {
    "high": (0.6, 1.5),
    "medium": (0.2, 0.8),
    "low": (0.05, 0.5),
    "very low": (0.015, 0.1),
}
EDGE_YEARS = 3  # the default rules look for the lowest and highest catch this far from the ends
FEWEST_YEARS = 2 * EDGE_YEARS + 1
MOST_YEARS = 500
HIGHEST = {"r": 10.0, "k": 1e15, "start": 2.0, "mid": 2.0, "end": 2.0}


@dataclass(frozen=True)
class SchaeferPriors:
    """The prior ranges of one run, each as (low, high).

    Attributes:
        r: The intrinsic growth rate, per year.
        k: The unfished biomass, in tonnes.
        start: B/k in the first year.
        mid_year: The year that `mid` describes.
        mid: B/k in that year, if the run has such a range.
        end: B/k at the end of the series.
    """

    r: Range
    k: Range
    start: Range
    mid_year: int | None
    mid: Range | None
    end: Range

    def as_dict(self) -> dict[str, Any]:
        """Return the ranges that are set, in the form of `Result.priors`."""
        return {name: value for name, value in asdict(self).items() if value is not None}


def prior_sources(given: Priors, used: SchaeferPriors) -> dict[str, str]:
    """Return "given" or "default" for each prior, in the form of `Result.prior_sources`.

    Args:
        given: The user's priors.
        used: The ranges that the run used.

    Examples:
        >>> schaefer.prior_sources(stock.priors, schaefer.cmsy_priors(stock, "2017"))["end"]
        'given'
    """
    if not given.mid and given.mid_year != used.mid_year:
        given = replace(given, mid_year=None)
    return {name: "default" if getattr(given, name) is None else GIVEN for name in used.as_dict()}


def listed_years(years: np.ndarray) -> str:
    """Return ascending years as text for a message, such as "1990-1993, 1997".

    Examples:
        >>> schaefer.listed_years(np.array([2001, 2002, 2003, 2007]))
        '2001-2003, 2007'
    """
    runs = np.split(years, np.flatnonzero(np.diff(years) != 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)


def catch_of(stock: Stock) -> YearSeries:
    """Return the stock's yearly catches, in tonnes, after checking them and the user's ranges.

    Raises:
        MethodError: The catches or the ranges do not suit a surplus-production model.

    Examples:
        >>> len(schaefer.catch_of(stock).value)
        30
    """
    catch = stock.catch
    if catch is None or len(catch) < FEWEST_YEARS:
        raise MethodError(
            f"The catch series is too short: it has {len(catch or ())} years, and at least "
            f"{FEWEST_YEARS} are needed. Add earlier years, or widen `years`."
        )
    if len(catch) > MOST_YEARS:
        raise MethodError(f"The limit is {MOST_YEARS} years of catch. Narrow `years`.")
    if (np.diff(catch.year) != 1).any() or not (catch.value >= 0).all():
        raise MethodError("Give one catch of zero or more for every year, in order.")
    if not catch.value.any():
        raise MethodError("Every catch is zero. Give years in which the stock was fished.")
    if not catch.value[1:-EDGE_YEARS].any():
        raise MethodError(
            "The catch is zero in all but the first and last years. Check the catches, or wait "
            f"until the fishery has {FEWEST_YEARS} years."
        )
    first, last, mid_year = catch.year[0], catch.year[-1], stock.priors.mid_year
    if stock.priors.mid and mid_year is not None and not first <= mid_year <= last:
        raise MethodError(
            f"The mid year {mid_year} lies outside the catch years {first}-{last}. "
            "Set `mid_year` to one of them."
        )
    for name, most in HIGHEST.items():
        limits = getattr(stock.priors, name)
        if limits is not None and not 0 <= limits[0] <= limits[1] <= most:
            raise MethodError(
                f"The range `{name}` cannot be {limits[0]:g}-{limits[1]:g}. Give the low end "
                f"first, and keep both between 0 and {most:g}."
            )
        if limits is not None and name in ("r", "k") and not 0 < limits[0] < limits[1]:
            raise MethodError(f"The range `{name}` needs two different ends, both above zero.")
    return catch


def growth_range(given: Priors, by_resilience: Mapping[str, Range] = R_BY_RESILIENCE) -> Range:
    """Return the range of r, per year: the user's own, or else that of the resilience class.

    Args:
        given: The user's priors.
        by_resilience: The range of r for each class. The default is CMSY's table.

    Raises:
        MethodError: The user gave neither. The range of r is never assumed.

    Examples:
        >>> schaefer.growth_range(fishstock.Priors(resilience="low"))
        (0.05, 0.5)
    """
    if given.r is not None:
        return given.r
    if given.resilience is None:
        raise MethodError(
            "It has neither a resilience nor an r range. Give --resilience (high, medium, low or "
            "'very low'; FishBase lists it by species), or `resilience` or `r` in the study file "
            "or the stocks table."
        )
    if given.resilience not in by_resilience:
        hint = suggest(given.resilience, by_resilience)
        raise MethodError(f"The resilience {given.resilience!r} is unknown. {hint}")
    return by_resilience[given.resilience]


def cmsy_priors(stock: Stock, edition: Edition) -> SchaeferPriors:
    """Return the user's ranges, with CMSY's default for each one that is missing.

    The default depletion ranges follow the shape of the smoothed catch c. The default range of k
    is a multiple of max(c) / r, and is higher for a stock that ends less depleted.

    Args:
        stock: A stock with catches, and with a resilience or a range of r.
        edition: The edition of CMSY whose rules apply.

    References:
        Froese et al. (2017), Fish and Fisheries 18: 506-526.

    Examples:
        >>> schaefer.cmsy_priors(stock, "2017").r
        (0.2, 0.8)
    """
    catch, given = catch_of(stock), stock.priors
    r = growth_range(given)
    c = smooth_catch(catch.value, edition)
    start = given.start or _default_start(c, int(catch.year[0]), edition)
    default_year, default_mid = _default_mid(c, int(catch.year[0]), start, edition)
    mid = given.mid or default_mid
    # A year without a range says nothing about the stock.
    mid_year = given.mid_year if given.mid and given.mid_year else default_year
    end = given.end or _default_end(c, float(catch.value[-1]), mid, edition)
    k = given.k or _default_k(float(c.max()), r, end, edition)
    return SchaeferPriors(r, k, start, mid_year, mid, end)


def default_mid_year(catch: YearSeries) -> int:
    """Return the year of a mid range that was given without one, by CMSY's rule of 2017.

    Examples:
        >>> schaefer.default_mid_year(stock.catch)
        2009
    """
    return _default_mid(smooth_catch(catch.value, "2017"), int(catch.year[0]), (0, 1), "2017")[0]


def _default_start(c: Floats, first_year: int, edition: Edition) -> Range:
    if edition == "2017":
        return (0.5, 0.9) if first_year < 1960 else (0.2, 0.6)
    share = c[0] / c[EDGE_YEARS:-EDGE_YEARS].max()
    for limit, low in ((0.1, 0.9), (0.25, 0.8), (0.33, 0.6)):
        if share < limit:
            return (low, 1.0)
    return (0.4, 0.8) if share < 0.66 or first_year <= 1960 else (0.2, 0.6)


def _default_mid(c: Floats, first_year: int, start: Range, edition: Edition) -> tuple[int, Range]:
    last = len(c) - 1
    if c.min() / c.max() > 0.6:
        return first_year + last // 2, start
    inner = c[EDGE_YEARS:-EDGE_YEARS]
    lowest, highest = EDGE_YEARS + int(inner.argmin()), EDGE_YEARS + int(inner.argmax())
    contrast = c[lowest] / c[highest]
    mid = max(lowest, highest) - 1
    early_and_full = start[0] >= 0.5 and mid < last - mid
    if lowest > highest:
        depletion = (0.2, 0.6) if early_and_full and contrast > 0.3 else (0.01, 0.4)
    elif early_and_full or (highest > lowest and (1 - contrast) / (highest - lowest) > 0.04):
        depletion = (0.5, 0.9)
    elif edition == "2019" and mid >= 5 and c[mid - 5] < 0.33 * c[highest]:
        depletion = (0.4, 0.8)
    else:
        depletion = (0.2, 0.6)
    return first_year + mid, depletion


def _default_end(c: Floats, last_catch: float, mid: Range, edition: Edition) -> Range:
    share = last_catch / c.max()
    if c[-1] / c.max() > 0.8:
        end = (0.4, 0.8)
    elif share < 0.5:
        end = (0.01, 0.4)
    else:
        end = (0.2, 0.6)
    if edition == "2019" and end[0] > mid[0]:
        end = mid
    if end[1] == 0.4:
        for limit, high in ((0.05, 0.1), (0.15, 0.2), (0.35, 0.3)):
            if share < limit:
                return (end[0], high)
    return end


def _default_k(max_catch: float, r: Range, end: Range, edition: Edition) -> Range:
    depleted = sum(end) / 2 <= 0.5
    if edition == "2017":
        low, high = (1, 4) if depleted else (2, 12)
        return (low * max_catch / r[1], high * max_catch / r[0])
    mean_r = sum(r) / 2
    return (2 * max_catch / mean_r, (6 if depleted else 10) * max_catch / mean_r)
