"""Read fully assessed stocks, and cut them off in earlier years, to train and test the model."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fishstock import Priors, Range, Stock, YearSeries, measured_index, schaefer
from fishstock_calibrated_status.model import FAMILIAR_YEARS
from fishstock_calibrated_status.predictors import Predictors, predictors_of

TRAINING_CUTS = range(1, 32, 2)  # years before a stock's last row
ALL_YEARS = 1000
TRAINING_INDEX_YEARS = (10, ALL_YEARS, 20, ALL_YEARS, 30)


@dataclass(frozen=True, eq=False)
class AssessedCase:
    """A stock, and what its full assessment found for the last year.

    Attributes:
        stock: It has catches and a resilience, and no index.
        safe_catch: The next year's catch over the next year's F/Fmsy.
        good_index, poor_index: Both are made from the assessed biomass. The poor one behaves as
            catch rates do.
        start: The range of B/k that an analyst might give for the first year.
    """

    stock: Stock
    species: str
    b_bmsy: float
    f_fmsy: float = np.nan
    safe_catch: float = np.nan
    good_index: YearSeries | None = None
    poor_index: YearSeries | None = None
    start: Range | None = None

    @cached_property
    def predictors(self) -> Predictors:
        return predictors_of(self.stock)

    def with_index(self, years: int, poor: bool = False, start: bool = False) -> "AssessedCase":
        """Return the case with the last `years` of an index, and perhaps its start range."""
        last = int(schaefer.catch_of(self.stock).year[-1])
        whole = self.poor_index if poor else self.good_index
        index = whole and (whole.between(last + 1 - years, last) or None)
        priors = replace(self.stock.priors, start=self.start if start else None)
        return replace(self, stock=replace(self.stock, index=index, priors=priors))

    def shortened(self, years: int) -> "AssessedCase":
        """Return the case as if its record had only the last `years`, and so no known start."""
        catch, index = schaefer.catch_of(self.stock), self.stock.index
        span = int(catch.year[-1]) + 1 - years, int(catch.year[-1])
        stock = replace(
            self.stock,
            catch=catch.between(*span),
            index=index and index.between(*span),
            priors=replace(self.stock.priors, start=None),
        )
        return replace(self, stock=stock)


def _series(rows: pd.DataFrame, column: str) -> YearSeries:
    seen = rows[rows[column] > 0]
    return YearSeries(seen.year, seen[column])


def cut_cases(folder: Path, cuts: Iterable[int], fewest_years: int) -> Iterator[AssessedCase]:
    """Yield each stock of the folder's v4_*.csv, cut off so many years before its last row."""
    about = pd.read_csv(folder / "v4_stocks.csv").set_index("stock")
    starts = {name: (low, high) for name, low, high in pd.read_csv(folder / "v4_start.csv").values}
    series = pd.read_csv(folder / "v4_series.csv")
    series = series.merge(pd.read_csv(folder / "v4_poor_index.csv"), how="left")
    for name, rows in series.groupby("stock"):
        for cut in cuts:
            past = rows.iloc[:-cut]
            if len(past) < fewest_years:
                continue
            now, then = past.iloc[-1], rows.iloc[-cut]
            needed = (now.catch, now.assessed_b_bmsy, now.assessed_f_fmsy, then.assessed_f_fmsy)
            if not all(value > 0 for value in (*needed, then.catch)):
                continue
            priors = Priors(about.resilience[name].lower())
            yield AssessedCase(
                Stock(f"{name} {now.year}", YearSeries(past.year, past.catch), priors=priors),
                about.scientific_name[name],
                now.assessed_b_bmsy,
                now.assessed_f_fmsy,
                then.catch / then.assessed_f_fmsy,
                _series(past, "simulated_index"),
                _series(past, "poor_index"),
                starts.get(name),
            )


def training_cases(folder: Path) -> list[AssessedCase]:
    """Return each case with catches alone, with an index, and with its start range too.

    The length and the kind of the index go in turn, as a user does not know which kind they hold.
    """
    cases = []
    for turn, case in enumerate(cut_cases(folder, TRAINING_CUTS, FAMILIAR_YEARS)):
        years, poor = TRAINING_INDEX_YEARS[turn % len(TRAINING_INDEX_YEARS)], turn % 2 == 1
        indexed = [case.with_index(years, poor)]
        if case.start:
            indexed.append(case.with_index(years, not poor, start=True))
        cases += [case, *(each for each in indexed if measured_index(each.stock))]
    return cases
