"""The priors of CMSY++ (Froese et al. 2023): the user's ranges, else its default rules."""

from dataclasses import dataclass
from math import exp, hypot, log, sqrt

import numpy as np

from fishstock import MethodError, Range, Stock, YearSeries
from fishstock.schaefer import SchaeferPriors, catch_of, cmsy_priors, growth_range, smooth_catch
from fishstock.schaefer.state_space import index_of
from fishstock_cmsy.edition_2023.catch_shape import FEWEST_YEARS, CatchShape
from fishstock_cmsy.edition_2023.from_index import ranges_from_index
from fishstock_cmsy.edition_2023.settings import EditionSettings

YEARS = ("start", "mid", "end")
MSY_SD = 0.3
Z_95 = 1.96
HIGH_CATCH, HIGH_CATCH_RANGE = 1.21, (0.256, 0.721)  # a catch over MSY, and the range from there on
# The ends of a range, as lines in the ratio of catch to MSY: (intercept, slope).
RANGE_LINES = {"below": ((0.01, 0.203), (0.2, 0.431)), "above": ((0.8, -0.45), (1.02, -0.247))}


@dataclass(frozen=True)
class Priors2023:
    """The priors of the 2023 edition.

    Attributes:
        ranges: The ranges of r, k and the three depletions.
        msy: The median of the prior of MSY, in tonnes a year.
        correlation: The correlation of log r and log k.
        classes: "below", "above" or "fixed", for each default range that came from a class.
        warnings: Notes for the report's technical pages.
        caveats: Notes that stand beside the status.
    """

    ranges: SchaeferPriors
    msy: float
    correlation: float
    classes: dict[str, str]
    warnings: tuple[str, ...]
    caveats: tuple[str, ...]


def _k_and_correlation(r: Range, msy: float) -> tuple[Range, float]:
    """Return the range of k = 4 MSY / r, and the correlation of log r and log k.

    The model's sds are a range's width / 4, but its covariance uses 3.92.
    """
    sd = log(r[1] / r[0]) / (2 * Z_95)
    centre, factor = 4 * msy / sqrt(r[0] * r[1]), exp(Z_95 * hypot(sd, MSY_SD))
    correlation = -sd / hypot(sd, MSY_SD) * (2 / Z_95) ** 2
    if correlation <= -1:
        raise MethodError(
            f"The r range {r[0]:g}-{r[1]:g} is too wide for the 2023 edition, whose prior of r and "
            "k does not exist once the high end is 57 times the low. Narrow `r`."
        )
    return (centre / factor, centre * factor), correlation


def _mid_position(stock: Stock, catch: YearSeries, shape: CatchShape) -> int:
    first, last, year = int(catch.year[0]), int(catch.year[-1]), stock.priors.mid_year
    if year is None and stock.priors.mid:
        raise MethodError("The 2023 edition needs the year of the range `mid`. Set `mid_year`.")
    if year is not None and not first <= year <= last:
        raise MethodError(
            f"The mid year {year} lies outside the catch years {first}-{last}. Set `mid_year` to "
            "one of them."
        )
    return shape.default_mid if year is None else year - first


def _depletion_class(
    shape: CatchShape, settings: EditionSettings, year: str, mid: int
) -> str | None:
    if shape.ratios(mid)[year] >= HIGH_CATCH:
        return "fixed"
    given: str | None = getattr(settings, f"{year}_class")
    if given or settings.networks is None:
        return given
    below, above = shape.scores(settings.networks, year, mid)
    return "below" if below >= above else "above"


def _class_range(shape: CatchShape, year: str, side: str, mid: int) -> Range:
    if side == "fixed":
        return HIGH_CATCH_RANGE
    x = shape.ratios(mid)[year]
    if year == "end":
        x = min(x, shape.smoothed[-1] / shape.msy)
    low, high = (float(intercept + slope * x) for intercept, slope in RANGE_LINES[side])
    return low, high


def _start_warnings(stock: Stock, catch: YearSeries, shape: CatchShape) -> list[str]:
    c, first = shape.smoothed, int(catch.year[0])
    indexed = stock.index is not None and len(stock.index.between(first, first + 2))
    if stock.priors.start or indexed or first >= 2000 or c[:3].mean() >= 0.33 * c.max():
        return []
    return [
        "The first catches are low, which may mean either an unfished stock or a depleted one. "
        f"Give the range `start`, or begin in {catch.year[np.argmax(c >= 0.4 * c.max())]}."
    ]


def priors_of(stock: Stock, settings: EditionSettings) -> Priors2023:
    """Return the user's ranges, with CMSY++'s defaults for the others (Froese et al. 2023).

    The default range of k follows from k = 4 MSY / r, with MSY guessed from the highest catches.
    A default depletion range depends on the catch over that MSY, and on the class: whether the
    stock was below or above Bmsy. Without a class, it comes from the 2019 rules, with a caveat.

    Args:
        stock: A stock with catches, and with a resilience or a range of r.
        settings: The classes, or the network file that chooses them.

    Examples:
        >>> priors = edition_2023.priors_of(stock, edition_2023.EditionSettings())
    """
    catch, given, settings = catch_of(stock), stock.priors, settings.following(stock)
    r, first_year = growth_range(given), int(catch.year[0])
    shape = CatchShape(catch.value, smooth_catch(catch.value, "2019"))
    not_given = [year for year in YEARS if getattr(given, year) is None]
    if not_given and len(catch) < FEWEST_YEARS:
        raise MethodError(
            f"The 2023 edition's default ranges need {FEWEST_YEARS} years of catch, and there are "
            f"{len(catch)}. Give the ranges `start`, `mid` and `end`, or use another edition."
        )
    mid = _mid_position(stock, catch, shape)
    k, correlation = _k_and_correlation(r, shape.msy)
    classes = {
        year: side for year in not_given if (side := _depletion_class(shape, settings, year, mid))
    }
    defaults = {year: _class_range(shape, year, side, mid) for year, side in classes.items()}
    warnings, caveats = _start_warnings(stock, catch, shape), []
    warnings += [
        f"The {year} class was not used, because that range is given, or is set by a catch of "
        f"{HIGH_CATCH} times MSY or more."
        for year in YEARS
        if getattr(settings, f"{year}_class") and classes.get(year) not in RANGE_LINES
    ]
    if unclassed := [year for year in not_given if year not in classes]:
        priors_2019 = cmsy_priors(stock, "2019")
        defaults |= {year: getattr(priors_2019, year) for year in unclassed}
        if "mid" in unclassed:
            mid = (priors_2019.mid_year or first_year) - first_year
        caveats.append(
            "These are not CMSY++'s default priors: without its network file, the 2019 rules gave "
            f"these ranges: {', '.join(unclassed)}. Set `cmsy.network`, or give the ranges or "
            "their classes."
        )
    if settings.priors_from_index and stock.has("index"):
        index, _ = index_of(stock, catch, "2023")
        replaced, mid = ranges_from_index(
            shape, index.year - first_year, index.value, defaults, mid
        )
        defaults |= replaced
        if replaced:
            warnings.append(f"The index gave these ranges: {', '.join(replaced)}.")
    elif settings.priors_from_index:
        warnings.append("`priors_from_index` was not used, as the stock has no usable index.")

    start, middle, end = (getattr(given, year) or defaults[year] for year in YEARS)
    ranges = SchaeferPriors(r, given.k or k, start, first_year + mid, middle, end)
    return Priors2023(ranges, shape.msy, correlation, classes, tuple(warnings), tuple(caveats))
