"""Check a stock's indices, and give each its known variances and its groups."""

from dataclasses import dataclass, replace

import numpy as np

from fishstock import Floats, Index, MethodError, Stock, YearSeries, schaefer
from fishstock_production.settings import ProductionSettings

MAX_INDICES = 30
MIN_YEARS = 3
FIXED_SD, MIN_VARIANCE = 0.001, 1e-10
MISSING_SE = 0.09  # JABBA's: it squares 0.3 once too often
MAX_SE = 5.0


@dataclass(frozen=True, eq=False)
class ObservedIndex:
    """One index within the catch years.

    Attributes:
        positions: The position of each value's year among the catch years.
        known_variance: SE² + f², for each value.
        q_group: Indices with the same number share a q. The numbers start at 0.
        variance_group: Indices with the same number share a τ. The numbers start at 0.
    """

    name: str
    positions: np.ndarray
    value: Floats
    known_variance: Floats
    q_group: int
    variance_group: int

    def subset(self, kept: np.ndarray) -> "ObservedIndex":
        parts = self.positions[kept], self.value[kept], self.known_variance[kept]
        return ObservedIndex(self.name, *parts, self.q_group, self.variance_group)


@dataclass(frozen=True)
class UsableIndices:
    """The usable indices, and what the user must be told of them and of the others."""

    indices: tuple[ObservedIndex, ...]
    warnings: tuple[str, ...]
    caveats: tuple[str, ...]


def usable_indices(stock: Stock, catch: YearSeries, settings: ProductionSettings) -> UsableIndices:
    """Return the indices that the model can use, or raise MethodError if there are none."""
    given, first, last = stock.all_indices, int(catch.year[0]), int(catch.year[-1])
    names = [index.name for index in given]
    if len(given) > MAX_INDICES:
        raise MethodError(f"There are {len(given)} indices. Keep the best {MAX_INDICES} or fewer.")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise MethodError(f"Two indices are named {repeated[0]!r}. Give each its own name.")
    groups = [
        _group_numbers(setting, settings, names) for setting in ("q_groups", "variance_groups")
    ]
    with_errors = any(index.se is not None for index in given)
    if not (with_errors or settings.estimate_index_sd or settings.fixed_index_sd):
        raise MethodError(
            "With no standard errors and none estimated, the indices would count as exact. Set "
            "`production.fixed_index_sd`, for example to 0.2."
        )
    fixed = FIXED_SD if settings.fixed_index_sd is None else settings.fixed_index_sd
    usable, warnings, short = [], [], []
    for whole, q_group, variance_group in zip(map(_drop_blank_years, given), *groups, strict=True):
        index = whole.between(first, last)
        years = index.series.year
        if len(outside := np.setdiff1d(whole.series.year, years)):
            warnings.append(
                f"The index {index.name!r} of {schaefer.listed_years(outside)} lies outside the "
                "catch years and was left out."
            )
        if len(years) < MIN_YEARS:
            short.append(f"{index.name!r} has {len(years)}")
            continue
        _check_values(index)
        se = np.full(len(years), np.nan if with_errors else 0) if index.se is None else index.se
        if np.isnan(se).any():
            warnings.append(
                f"The index {index.name!r} has no standard error in "
                f"{schaefer.listed_years(years[np.isnan(se)])}. As in JABBA it is taken as "
                f"{MISSING_SE}, which may give those years too much weight: fill it in."
            )
        variance = np.nan_to_num(se, nan=MISSING_SE) ** 2 + max(fixed**2, MIN_VARIANCE)
        if not (settings.estimate_index_sd or settings.fixed_index_sd or se.all()):
            raise MethodError(
                f"The index {index.name!r} has a standard error of 0, and so would count as exact. "
                "Correct it, or set `production.fixed_index_sd`."
            )
        values = years - first, index.series.value, variance
        usable.append(ObservedIndex(index.name, *values, q_group, variance_group))
    requirement = f"An index needs {MIN_YEARS} or more of the years {first}-{last}"
    if short:
        requirement += f", and {', '.join(short)}"
    if not usable:
        raise MethodError(f"{requirement}. Add years of index.")
    caveat = f"{requirement}. The production model ran without that: add years, or remove it."
    return UsableIndices(_renumber_groups(usable), tuple(warnings), (caveat,) if short else ())


def _renumber_groups(indices: list[ObservedIndex]) -> tuple[ObservedIndex, ...]:
    """Number the groups from 0, without gaps."""
    q_groups = sorted({index.q_group for index in indices})
    variance_groups = sorted({index.variance_group for index in indices})
    return tuple(
        replace(
            index,
            q_group=q_groups.index(index.q_group),
            variance_group=variance_groups.index(index.variance_group),
        )
        for index in indices
    )


def _group_numbers(setting: str, settings: ProductionSettings, names: list[str]) -> tuple[int, ...]:
    groups: tuple[int, ...] | None = getattr(settings, setting)
    if groups is not None and len(groups) != len(names):
        raise MethodError(
            f"`production.{setting}` has {len(groups)} numbers for {len(names)} indices. Give one "
            f"for each, in this order: {', '.join(names)}."
        )
    return groups or tuple(range(len(names)))


def _drop_blank_years(index: Index) -> Index:
    """Check an index's years and standard errors, and return it without its blank years."""
    year, value = index.series.year, index.series.value
    if index.se is not None and np.shape(index.se) != year.shape:
        raise MethodError(
            f"The index {index.name!r} has {len(year)} values and {np.size(index.se)} standard "
            "errors. Give one for each value."
        )
    if (np.diff(year) <= 0).any():
        raise MethodError(f"Give the index {index.name!r} once for each of its years, in order.")
    known = ~np.isnan(value)
    se = None if index.se is None else np.asarray(index.se, dtype=float)[known]
    return replace(index, series=YearSeries(year[known], value[known]), se=se)


def _check_values(index: Index) -> None:
    year, value = index.series.year, index.series.value
    if (bad := (value <= 0) | np.isinf(value)).any():
        raise MethodError(
            f"The index {index.name!r} is zero, negative or infinite in "
            f"{schaefer.listed_years(year[bad])}. The production model takes its logarithm: "
            "correct it, or leave those years blank."
        )
    if index.se is not None and (bad := (index.se < 0) | (index.se > MAX_SE)).any():
        raise MethodError(
            f"The standard error of the index {index.name!r} is negative or over {MAX_SE:g} in "
            f"{schaefer.listed_years(year[bad])}. Give the sd of the index's logarithm, which is "
            "about its CV: 0.2 for 20%."
        )
