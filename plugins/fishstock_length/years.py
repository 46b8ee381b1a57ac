"""Pool a stock's length samples into years."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from fishstock import Floats, LengthTable, Series
from fishstock_length.inputs import chosen_samples
from fishstock_length.settings import YearSettings

DAYS_IN_YEAR = 365


@dataclass(frozen=True, eq=False)
class SampleYear:
    """One year's samples. `number` is the year of most of them, or None without dates."""

    number: int | None
    samples: list[int]
    catch: Floats

    @property
    def name(self) -> str:
        return "The sample" if self.number is None else str(self.number)


def group_by_year(table: LengthTable, settings: YearSettings, method: str) -> list[SampleYear]:
    """Group the samples into calendar years, unless all fall within twelve months.

    A first or last year with under half the months of the fullest is joined to its neighbour, since
    a season alone is not the catch of a year.
    """
    samples = [s for s in chosen_samples(table, settings, method) if table.count[:, s].any()]
    dates = {s: date for s in samples if (date := table.date[s])}
    groups = [samples]
    dated = len(dates) == len(samples)
    if (
        dated
        and settings.by_year
        and np.ptp([d.toordinal() for d in dates.values()]) >= DAYS_IN_YEAR
    ):
        in_order = sorted(samples, key=dates.__getitem__)
        groups = [list(group) for _, group in groupby(in_order, lambda s: dates[s].year)]
        months = [len({dates[s].month for s in group}) for group in groups]
        for end in (0, -1):
            if len(groups) > 1 and 2 * months[end] < max(months):
                part = groups.pop(end)
                groups[end] = sorted(groups[end] + part, key=dates.__getitem__)

    def number(group: list[int]) -> int | None:
        return sorted(dates[s].year for s in group)[len(group) // 2] if dated else None

    return [SampleYear(number(group), group, table.count[:, group].sum(axis=1)) for group in groups]


def yearly_series(years: list[SampleYear], values: object, limits: Floats | None = None) -> Series:
    """Return a series by year. `limits` has a row for each year. An undated year is 0."""
    low, high = (None, None) if limits is None else np.transpose(limits)
    return Series(x=[year.number or 0 for year in years], value=values, low=low, high=high)
