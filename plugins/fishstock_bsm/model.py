"""Build BSM's model for a stock. The priors of 2017 and 2019 are here (Froese et al. 2017)."""

from dataclasses import replace

import numpy as np

from fishstock import MethodError, Range, Stock, YearSeries, schaefer
from fishstock.schaefer import Lognormal, edition_2023
from fishstock_bsm.settings import BsmSettings
from fishstock_bsm.state_space import BIOMASS_Q, Model, check_ranges, index_of

Q_YEARS_FAST, Q_YEARS_SLOW = 6, 11  # for a mean r of 0.5 or more, and under it


def model_of(stock: Stock, settings: BsmSettings) -> Model:
    """Return the model of the edition that the settings choose."""
    if settings.edition != "2023":
        return build_model(stock, settings.edition)
    priors = edition_2023.priors_of(stock, settings)
    return edition_2023.build_model(stock, priors, True, settings.depletion_ranges)


def build_model(stock: Stock, edition: schaefer.Edition) -> Model:
    """Check the stock's index, and return the model of the 2017 or 2019 edition."""
    catch, ranges = schaefer.catch_of(stock), schaefer.cmsy_priors(stock, edition)
    check_ranges(stock.name, ranges)
    smoothed = YearSeries(catch.year, schaefer.smooth_catch(catch.value, edition))
    index, warnings = index_of(stock, catch, edition)
    by_year = np.full(len(catch), np.nan)
    by_year[index.year - catch.year[0]] = index.value

    q_range: Range | None
    if stock.index_kind == "biomass":
        q_range = BIOMASS_Q if edition == "2019" else None
    else:
        q_years = stock.q_years or _default_q_years(smoothed, index, ranges.r, edition, warnings)
        q_range = _q_range(stock.name, smoothed, index, q_years, ranges)

    if edition == "2017":
        low, high = ranges.k
        if _k_low_halved(stock, warnings):
            low /= 2
        k = Lognormal.above(low, low + 0.2 * (high - low), 4)
    else:
        k = Lognormal.spanning(ranges.k, 4)
    return Model(
        edition=edition,
        years=catch.year,
        catch=smoothed.value,
        index=by_year,
        ranges=ranges,
        q_range=q_range,
        r=Lognormal.spanning(ranges.r, 4),
        k=k,
        q=Lognormal.spanning(q_range, 8 if edition == "2017" else 4) if q_range else None,
        alpha=Lognormal.above(ranges.start[0], sum(ranges.start) / 2, 4 if q_range else 5),
        process_shape=4.0 if q_range else 2.0,
        warnings=tuple(warnings),
    )


def without_index_from(stock: Stock, year: int) -> Stock:
    """Return the stock with all its catches, but with no index from `year` on."""
    assert stock.index is not None
    index = stock.index.between(int(stock.index.year[0]), year - 1)
    q_years = stock.q_years and (stock.q_years[0], min(stock.q_years[1], year - 1))
    usable = q_years is not None and len(index.between(*q_years)) > 0
    return replace(stock, index=index, q_years=q_years if usable else None)


def _default_q_years(
    catch: YearSeries, index: YearSeries, r: Range, edition: schaefer.Edition, warnings: list[str]
) -> tuple[int, int]:
    span = Q_YEARS_SLOW if sum(r) / 2 < 0.5 else Q_YEARS_FAST
    last_catch, last = int(catch.year[-1]), int(index.year[-1])
    if edition == "2017" and last > last_catch - span:
        last = last_catch
    elif edition == "2017":
        warnings.append(
            f"The last {last_catch - last} years have no index, so the prior of q comes from the "
            f"{span} years up to {last}. Set `q_years` to choose others."
        )
    return last - span + 1, last


def _q_range(
    name: str,
    catch: YearSeries,
    index: YearSeries,
    years: tuple[int, int],
    ranges: schaefer.SchaeferPriors,
) -> Range:
    """Return the range of q. Index per catch is q/F, and F is guessed from r and the end range."""
    indexed, caught = index.between(*years).value, catch.between(*years).value
    if not len(indexed) or not caught.any():
        raise MethodError(
            f"{name}: the q years {years[0]}-{years[1]} have no "
            f"{'catch' if len(indexed) else 'index'}. Set `q_years` to years with both a catch "
            f"and an index; the index covers {schaefer.listed_years(index.year)}."
        )
    ratio = float(indexed.mean() / caught.mean()) * (0.5 if sum(ranges.end) / 2 >= 0.5 else 1)
    return ratio * 0.5 * float(np.sqrt(ranges.r[0] * ranges.r[1])), ratio * ranges.r[1]


def _k_low_halved(stock: Stock, warnings: list[str]) -> bool:
    """Return whether CMSY's 2017 search halved the low end of k, as viable pairs lay against it."""
    cmsy = stock.earlier.get("cmsy")
    if cmsy is not None and cmsy.settings.get("edition", "2017") != "2017":
        warnings.append(
            "CMSY ran in another edition, so the 2017 step that may halve the low end of k was "
            "not applied. Give `cmsy.edition` and `bsm.edition` the same value."
        )
        return False
    halved = cmsy is not None and bool(cmsy.diagnostics.get("k_low_halved"))
    if halved:
        warnings.append("The low end of the k range was halved, as in CMSY's search.")
    return halved
