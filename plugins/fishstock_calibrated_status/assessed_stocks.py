"""Fully assessed stocks, cut off in earlier years. An assessment never imports this."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fishstock import Priors, Stock, YearSeries, measured_index, schaefer
from fishstock_calibrated_status.features import all_features, resilience_of
from fishstock_calibrated_status.model import FAMILIAR_YEARS, INDEX

TRAINING_CUTS = range(1, 32, 2)  # years before a stock's last row
TRAINING_INDEX_YEARS = (10, 20, 30)  # in turn, so that the model meets indices of every length


@dataclass(frozen=True, eq=False)
class AssessedCase:
    """A stock, and what its full assessment found for the last year.

    `safe_catch` is the next year's catch over the next year's F/Fmsy.
    """

    stock: Stock
    species: str
    b_bmsy: float
    f_fmsy: float = np.nan
    safe_catch: float = np.nan
    _features: dict[tuple[str, int | None], dict[str, float]] = field(
        default_factory=dict, init=False
    )

    @cached_property
    def index(self) -> YearSeries | None:
        return measured_index(self.stock)

    def features(self, tier: str, years: int | None = None) -> dict[str, float]:
        """Of all years, or of the last `years` and as many more as it takes to include a catch."""
        if (tier, years) not in self._features:
            catch = schaefer.catch_of(self.stock)
            idle, last = int(np.argmax(catch.value[::-1] > 0)), int(catch.year[-1])
            span = last + 1 - max(years or len(catch), idle + 1), last
            index = self.index.between(*span) if self.index and tier == INDEX else None
            resilience = resilience_of(self.stock.priors)
            self._features[tier, years] = all_features(catch.between(*span), index, resilience)
        return self._features[tier, years]


def cut_cases(
    folder: Path, cuts: Iterable[int], fewest_years: int, index_years: tuple[int, ...]
) -> Iterator[AssessedCase]:
    """From the folder's v4_series.csv and v4_stocks.csv, each with its `simulated_index`."""
    about = pd.read_csv(folder / "v4_stocks.csv").set_index("stock")
    for name, rows in pd.read_csv(folder / "v4_series.csv").groupby("stock"):
        for turn, cut in enumerate(cuts):
            past = rows.iloc[:-cut]
            if len(past) < fewest_years:
                continue
            now, then = past.iloc[-1], rows.iloc[-cut]
            needed = (now.catch, now.assessed_b_bmsy, now.assessed_f_fmsy, then.assessed_f_fmsy)
            if not all(value > 0 for value in (*needed, then.catch)):
                continue
            recent = past.iloc[-index_years[turn % len(index_years)] :]
            seen = recent[recent.simulated_index > 0]
            stock = Stock(
                f"{name} {now.year}",
                YearSeries(past.year, past.catch),
                YearSeries(seen.year, seen.simulated_index) or None,
                priors=Priors(about.resilience[name].lower()),
            )
            truth = now.assessed_b_bmsy, now.assessed_f_fmsy, then.catch / then.assessed_f_fmsy
            yield AssessedCase(stock, about.scientific_name[name], *truth)


def training_cases(folder: Path) -> list[AssessedCase]:
    return list(cut_cases(folder, TRAINING_CUTS, FAMILIAR_YEARS, TRAINING_INDEX_YEARS))
