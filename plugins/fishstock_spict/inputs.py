"""Check a stock's data, and turn them and the settings into what the model takes."""

from dataclasses import dataclass, field, replace

import numpy as np

from fishstock import Floats, Index, MethodError, Stock, YearSeries, schaefer
from fishstock.schaefer import Lognormal
from fishstock_spict.model.data import ModelData, Observations, StatePrior
from fishstock_spict.priors import build_priors, prior_ranges, prior_warnings
from fishstock_spict.settings import SpictSettings

MAX_INDICES = 30
FEWEST_IN_AN_INDEX, FEWEST_VALUES = 3, 5
MOST_YEARS_OUTSIDE = 50  # an index further from the catches than this has a mistyped year
NO_EFFORT = "none"


@dataclass
class Remarks:
    """What the user must be told of how the data were taken."""

    warnings: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)


def has_enough_values(data: ModelData) -> bool:
    counts = [len(series.value) for series in data.series]
    return min(counts[0], sum(counts[1:])) >= FEWEST_VALUES


def _catch_series(catch: YearSeries, settings: SpictSettings, remarks: Remarks) -> Observations:
    factors, zero = settings.catch_sd_factors, catch.value == 0
    if len(factors) not in (1, len(catch)):
        raise MethodError(
            f"`spict.catch_sd_factors` has {len(factors)} values for {len(catch)} years of catch. "
            "Give one value, or one for each year."
        )
    if (infinite := np.isinf(catch.value)).any():
        years = schaefer.listed_years(catch.year[infinite])
        raise MethodError(f"The catch is infinite in {years}. Correct it.")
    if zero.any():
        named = f"The catch is zero in {schaefer.listed_years(catch.year[zero])}."
        if (~zero).sum() < FEWEST_VALUES:
            raise MethodError(f"{named} SPiCT needs {FEWEST_VALUES} or more years with a catch.")
        remarks.caveats.append(
            f"{named} SPiCT takes a zero as unknown, not as a closure. If there was no fishing, "
            "give a small catch."
        )
    whole = Observations(
        "Catch", "catch", catch.year.astype(float), catch.value, np.full(len(catch), factors)
    )
    return whole.subset(~zero)


def _check_index(index: Index, catch: YearSeries) -> None:
    year = index.series.year
    for what, values in (("standard errors", index.se), ("timings", index.timing)):
        if values is not None and np.shape(values) != year.shape:
            raise MethodError(
                f"The index {index.name!r} has {len(year)} values and {np.size(values)} {what}. "
                "Give one for each value."
            )
    if (np.diff(year) <= 0).any():
        raise MethodError(f"Give the index {index.name!r} once for each of its years, in order.")
    timing = np.zeros(len(year)) if index.timing is None else np.asarray(index.timing)
    distance = np.maximum(catch.year[0] - year, year - catch.year[-1])
    outside_year, far = (timing < 0) | (timing >= 1), distance > MOST_YEARS_OUTSIDE
    faults = {
        "is infinite in {}. Correct it, or leave it blank": np.isinf(index.series.value),
        "has a timing outside the year in {}. Give a share from 0 to under 1": outside_year,
        "has a value in {}, far from the years of the catch. Correct the year": far,
    }
    for fault, wrong in faults.items():
        if wrong.any():
            years = schaefer.listed_years(year[wrong])
            raise MethodError(f"The index {index.name!r} {fault.format(years)}.")


def _whole_index(index: Index, catch: YearSeries) -> Index:
    """Check the index, and return it with its values from before and after the catches."""
    _check_index(index, catch)
    if index.outside is None:
        return index
    _check_index(index.outside, catch)
    parts = index, index.outside
    order = np.argsort(year := np.concatenate([part.series.year for part in parts]))

    def joined(*given: Floats | None) -> Floats:
        pairs = zip(parts, given, strict=True)
        filled = [np.full(len(part.series), np.nan) if x is None else x for part, x in pairs]
        return np.concatenate(filled)[order]

    whole = replace(
        index,
        series=YearSeries(year[order], joined(*(part.series.value for part in parts))),
        se=joined(*(part.se for part in parts)),
        timing=joined(*(part.timing for part in parts)),
        outside=None,
    )
    _check_index(whole, catch)  # a year may stand in both parts
    return whole


def _sd_factors(index: Index, used: np.ndarray, how: str, remarks: Remarks) -> Floats:
    """Return the sd factors of the values that are used, from their standard errors."""
    if index.se is None or how == "ignore":
        return np.ones(used.sum())
    se, years = np.asarray(index.se, dtype=float)[used], index.series.year[used]
    if (wrong := (se <= 0) | np.isinf(se)).any():
        raise MethodError(
            f"The standard error of the index {index.name!r} is zero, negative or infinite in "
            f"{schaefer.listed_years(years[wrong])}. Correct it, or set `spict.index_se` to ignore."
        )
    if (blank := np.isnan(se)).all():
        return np.ones(len(se))
    if blank.any():
        remarks.warnings.append(
            f"The index {index.name!r} has no standard error in "
            f"{schaefer.listed_years(years[blank])}. SPiCT took the mean of the others."
        )
    se = np.where(blank, np.nanmean(se), se)
    return se / se.mean() if how == "relative" else se


def _effort_name(indices: tuple[Index, ...], chosen: str | None) -> str | None:
    """Return the name of the index to fit as effort. The model takes one at most."""
    if chosen is None:
        from_effort = [index.name for index in indices if index.from_effort]
        return from_effort[0] if len(from_effort) == 1 else None
    names = {index.name.casefold(): index.name for index in indices}
    if chosen.casefold() not in (*names, NO_EFFORT):
        raise MethodError(
            f"`spict.effort` is {chosen!r}, but no index has that name. Choose from: "
            f"{', '.join(names.values())}, or {NO_EFFORT}."
        )
    return names.get(chosen.casefold())


def _index_series(
    index: Index, share: float, catch: YearSeries | None, settings: SpictSettings, remarks: Remarks
) -> Observations:
    """Return an index's usable values. With `catch`, return the effort that they came from."""
    year, value = index.series.year, index.series.value
    if (zero := value <= 0).any():
        remarks.caveats.append(
            f"The index {index.name!r} is zero or negative in {schaefer.listed_years(year[zero])}. "
            "SPiCT left that out, which overstates the stock if it was truly scarce."
        )
    if catch is None:
        timing = share if index.timing is None else np.nan_to_num(index.timing, nan=share)
        time = year + timing
    else:
        caught = dict(zip(catch.year, catch.value, strict=True))
        time, value = year * 1.0, [caught.get(y, 0) for y in year] / np.where(zero, np.nan, value)
    used = value > 0
    factors = _sd_factors(index, used, settings.index_se, remarks)
    parts = time[used].astype(float), value[used], factors
    return Observations(index.name, "index" if catch is None else "effort", *parts)


def _abundance_series(
    stock: Stock, catch: YearSeries, settings: SpictSettings, remarks: Remarks
) -> list[Observations]:
    """Return the indices that have enough values, and then the effort."""
    given, timings = stock.all_indices, settings.index_timing
    names = [index.name for index in given]
    if len(given) > MAX_INDICES:
        raise MethodError(f"There are {len(given)} indices. Keep the best {MAX_INDICES} or fewer.")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise MethodError(f"Two indices are named {repeated[0]!r}. Give each its own name.")
    if len(timings) not in (1, len(given)):
        raise MethodError(
            f"`spict.index_timing` has {len(timings)} values for {len(given)} indices. Give one "
            f"value, or one for each in this order: {', '.join(names)}."
        )
    effort, series = _effort_name(given, settings.effort), []
    for index, share in zip(given, np.full(len(given), timings), strict=True):
        behind = catch if index.name == effort else None
        series.append(_index_series(_whole_index(index, catch), share, behind, settings, remarks))
    usable = [each for each in series if len(each.value) >= FEWEST_IN_AN_INDEX]
    counts = {each.name: f"{each.name!r} has {len(each.value)}" for each in series}
    if sum(len(each.value) for each in usable) < FEWEST_VALUES:
        raise MethodError(
            f"SPiCT needs {FEWEST_VALUES} or more index values above zero, with "
            f"{FEWEST_IN_AN_INDEX} or more in each index, and {', '.join(counts.values())}. Add "
            "years of index."
        )
    if short := [counts[each.name] for each in series if each not in usable]:
        remarks.caveats.append(
            f"An index needs {FEWEST_IN_AN_INDEX} or more values, and {', '.join(short)}. SPiCT "
            "ran without that: add years, or remove it."
        )
    return sorted(usable, key=lambda each: each.kind == "effort")


def _with_placed_priors(data: ModelData, stock: Stock, settings: SpictSettings) -> ModelData:
    """Add the priors that belong to one index, or to one time."""
    if settings.q_prior:
        median, sd, number = settings.q_prior
        given = dict(enumerate((index.name for index in stock.all_indices), 1))
        fitted = [series.name for series in data.indices]
        if given.get(number) not in fitted:
            choices = ", ".join(f"{at} for {name}" for at, name in given.items() if name in fitted)
            raise MethodError(
                f"`spict.q_prior` is for index {number}, which is not fitted as an index. "
                + (f"Give {choices}." if choices else "Remove the setting.")
            )
        series, at = list(data.series), fitted.index(given[number]) + 1
        series[at] = replace(series[at], q_prior=Lognormal(median, sd))
        data = replace(data, series=tuple(series))
    if settings.status_prior:
        median, sd, time, kind = settings.status_prior
        if not data.first_time <= time <= data.end_year:
            raise MethodError(
                f"`spict.status_prior` is for {time:g}. Choose a time from {data.first_time:g} to "
                f"{data.end_year}."
            )
        data = replace(data, state_prior=StatePrior(kind, time, Lognormal(median, sd)))
    return data


def model_data(stock: Stock, settings: SpictSettings) -> tuple[ModelData, Remarks]:
    """Return the model's data, or raise MethodError if the stock or the settings do not suit it."""
    catch, remarks = schaefer.catch_of(stock), Remarks([*prior_warnings(stock, settings)])
    series = (
        _catch_series(catch, settings, remarks),
        *_abundance_series(stock, catch, settings, remarks),
    )
    priors = build_priors(stock, settings)
    if (highest := prior_ranges(priors).get("k", (0, np.inf))[1]) < catch.value.max():
        raise MethodError(
            f"The prior of k ends at {highest:,.0f} t, under the highest catch, "
            f"{catch.value.max():,.0f} t. Give k in tonnes: check `k` and `spict.k_prior`."
        )
    if stock.effort_creep:
        remarks.warnings.append(
            f"SPiCT does not apply the effort creep of {stock.effort_creep:g}% a year. Correct the "
            "index or the effort itself for it."
        )
    if any(index.kind == "biomass" for index in stock.all_indices) and not settings.q_prior:
        remarks.warnings.append(
            "SPiCT takes a biomass index as relative. If it is the stock's whole weight, set "
            "`spict.q_prior` with a median of 1."
        )
    stochastic = settings.reference_points == "stochastic"
    data = ModelData(series, priors, fixed_n=settings.n, stochastic=stochastic)
    if int(data.status_time) != catch.year[-1]:
        remarks.caveats.append(
            f"SPiCT's status is that of {int(data.status_time)}, the year of its last data, and "
            f"not of {catch.year[-1]}."
        )
    return _with_placed_priors(data, stock, settings), remarks
