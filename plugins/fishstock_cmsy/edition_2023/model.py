"""Build CMSY++'s model, with an index or without, and summarise its draws."""

import numpy as np

from fishstock import Estimate, MethodError, Range, Stock, YearSeries
from fishstock.schaefer import Lognormal, catch_of, reference_points, smooth_catch
from fishstock.schaefer.state_space import BIOMASS_Q, Draws, Model, check_ranges, index_of
from fishstock_cmsy.edition_2023.priors import YEARS, Z_95, Priors2023

CATCH_ONLY_Q = (0.99, 1.01)
PROCESS_SHAPE = 4.0


def has_beta_prior(low: float, high: float) -> bool:
    """Return whether a beta distribution has the range's middle as mean and width / 3.92 as sd."""
    mean, sd = (low + high) / 2, (high - low) / (2 * Z_95)
    return low < high and sd**2 < mean * (1 - mean)


def build_model(stock: Stock, priors: Priors2023, with_index: bool, used_ranges: int = 3) -> Model:
    """Return the state-space model of CMSY++ for a stock.

    Args:
        stock: A stock with catches.
        priors: What `priors_of` returned for it.
        with_index: Whether to fit the stock's index, as BSM does. If not, the model is given one
            made-up biomass in the first year, which comes from the priors.
        used_ranges: How many of the start, mid and end ranges count, in this order.

    Raises:
        MethodError: A range makes no prior, or the index is unusable.

    Examples:
        >>> priors = edition_2023.priors_of(stock, edition_2023.EditionSettings())
        >>> model = edition_2023.build_model(stock, priors, with_index=True)
    """
    catch, ranges = catch_of(stock), priors.ranges
    check_ranges(stock.name, ranges)
    for year in YEARS:
        low, high = getattr(ranges, year)
        if not has_beta_prior(low, high):
            raise MethodError(
                f"The 2023 edition can make no beta prior of the range `{year}` {low:g}-{high:g}. "
                "Give two different ends, with their middle clearly under 1."
            )
    q_range: Range
    if with_index:
        index, warnings = index_of(stock, catch, "2023")
        highest = float(np.sort(index.value)[-3:].mean())
        q_range = highest / ranges.k[1], 4 * highest / ranges.k[0]
        q_range = BIOMASS_Q if stock.index_kind == "biomass" else q_range
    else:
        first_biomass = np.dot(ranges.k, ranges.start) / 2
        index, warnings, q_range = YearSeries(catch.year[:1], [first_biomass]), [], CATCH_ONLY_Q
    by_year = np.full(len(catch), np.nan)
    by_year[index.year - catch.year[0]] = index.value
    return Model(
        edition="2023",
        years=catch.year,
        catch=smooth_catch(catch.value, "2019"),
        index=by_year,
        ranges=ranges,
        q_range=q_range,
        r=Lognormal.spanning(ranges.r, 4),
        k=Lognormal.spanning(ranges.k, 4),
        q=Lognormal.spanning(q_range, 4),
        alpha=Lognormal.above(ranges.start[0], sum(ranges.start) / 2, 4),
        process_shape=PROCESS_SHAPE,
        warnings=(*priors.warnings, *warnings),
        caveats=priors.caveats,
        correlation=priors.correlation,
        used_ranges=used_ranges,
    )


def estimates_of(draws: Draws) -> dict[str, Estimate]:
    """Return r, k, MSY = r k / 4, Bmsy and Fmsy, as medians of the draws with 95% intervals.

    Examples:
        >>> priors = edition_2023.priors_of(stock, edition_2023.EditionSettings())
        >>> model = edition_2023.build_model(stock, priors, with_index=True)
        >>> _, draws = state_space.fit("mine", model, sampling.ROUGH, rng)
        >>> edition_2023.estimates_of(draws)["msy"].unit
        't'
    """
    r, k = draws.r, draws.k
    return reference_points(*map(Estimate.from_draws, (r, k, r * k / 4)))
