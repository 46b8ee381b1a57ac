"""Check a stock's index, and prepare it as each edition does."""

import numpy as np

from fishstock import MethodError, Stock, YearSeries
from fishstock.schaefer import listed_years
from fishstock_bsm.state_space.model import AnyEdition

FEWEST_INDEX_YEARS = {"2017": 2, "2019": 3, "2023": 3}
SOUND_INDEX_YEARS = 5


def index_of(stock: Stock, catch: YearSeries, edition: AnyEdition) -> tuple[YearSeries, list[str]]:
    """Return the index within the catch years, and warnings about it.

    From 2019 on, a CPUE index is multiplied by (1 - creep / 100) for each year since its first,
    where creep is the stock's `effort_creep` in percent a year.

    Args:
        stock: A stock with an index.
        catch: Its checked catches, in tonnes.
        edition: "2017", "2019" or "2023".

    Raises:
        MethodError: The index has too few years, or a value that has no logarithm.

    Examples:
        >>> index, doubts = state_space.index_of(stock, stock.catch, "2017")
        >>> len(index.year)
        30
    """
    name, given, warnings = stock.name, stock.index or YearSeries([], []), []
    if (np.diff(given.year) <= 0).any():
        raise MethodError(f"{name}: give the index once for each of its years, in order.")
    first, last = int(catch.year[0]), int(catch.year[-1])
    zero = (given.value == 0) & (edition == "2023")
    if zero.any():
        warnings.append(
            f"The index is zero in {listed_years(given.year[zero])}. The 2023 edition takes that "
            "as missing, which flatters the stock if it was truly that scarce."
        )
    kept = ~(np.isnan(given.value) | zero)
    known = YearSeries(given.year[kept], given.value[kept])
    index = known.between(first, last)
    if (bad := (index.value <= 0) | np.isinf(index.value)).any():
        raise MethodError(
            f"{name}: the index is zero, negative or infinite in {listed_years(index.year[bad])}. "
            "BSM takes its logarithm: correct the index or the effort, or leave those years blank."
        )
    if len(index) < FEWEST_INDEX_YEARS[edition]:
        found = f"only in {listed_years(index.year)}" if len(index) else "in none"
        raise MethodError(
            f"{name}: BSM's {edition} edition needs an index in {FEWEST_INDEX_YEARS[edition]} or "
            f"more of the years {first}-{last}, and there is one {found}. Add years of index."
        )
    if len(index) < len(known):
        outside = listed_years(np.setdiff1d(known.year, index.year))
        warnings.append(f"The index of {outside} lies outside the catch years and was left out.")
    if len(index) < SOUND_INDEX_YEARS:
        warnings.append(
            f"The index has only {len(index)} years ({listed_years(index.year)}). With under "
            f"{SOUND_INDEX_YEARS}, the result rests mostly on the priors."
        )
    small = index.value < catch.value[index.year - first]
    if stock.index_kind == "biomass" and small.any():
        warnings.append(
            f"The biomass index is smaller than the catch in {listed_years(index.year[small])}. "
            "Check that it is the whole exploited biomass, in tonnes; if not, give it as CPUE."
        )
    if stock.effort_creep and edition != "2017" and stock.index_kind == "cpue":
        if not -100 < stock.effort_creep < 100:
            raise MethodError(f"{name}: give the effort creep in percent a year, under 100.")
        efficiency = (1 - stock.effort_creep / 100) ** (index.year - index.year[0])
        index = YearSeries(index.year, index.value * efficiency)
    elif stock.effort_creep:
        warnings.append(
            f"The effort creep of {stock.effort_creep:g}% a year was not applied: the 2019 "
            "and 2023 editions apply it, and only to CPUE."
        )
    return index, warnings
