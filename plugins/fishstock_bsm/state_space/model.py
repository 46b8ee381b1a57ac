"""The data and the priors of the state-space model (Froese et al. 2017, 2023)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishstock import Floats, MethodError, Range
from fishstock.schaefer import Lognormal, SchaeferPriors

AnyEdition = Literal["2017", "2019", "2023"]

BIOMASS_Q = (0.9, 1.1)  # from 2019 on
GAMMA_RATE = 0.01  # of the priors of both precisions
INDEX_SHAPE = 2.0
CATCH_SD = 0.15  # from 2019 on
INDEX_SD_FLOOR = {"2017": 0.0, "2019": 0.15, "2023": 0.2}
RHO_SHAPES = (2.52, 3.37)  # 2019: the r-k correlation plus one is Beta with these


@dataclass(frozen=True, eq=False)
class Model:
    """The data and priors of the state-space model. Masses are tonnes, and q is index per tonne.

    Attributes:
        catch: The smoothed catch.
        index: By catch year, after effort creep; NaN where there is none.
        ranges: CMSY's ranges, before any halving of k low.
        q: The prior of q, or None where q is fixed at 1.
        alpha: The prior of the first year's median B/k.
        process_shape: The shape of the gamma prior of 1/τ².
        correlation: The correlation of log r and log k, in 2023.
        used_ranges: How many of the three depletion ranges count, from the first.
    """

    edition: AnyEdition
    years: np.ndarray
    catch: Floats
    index: Floats
    ranges: SchaeferPriors
    q_range: Range | None
    r: Lognormal
    k: Lognormal
    q: Lognormal | None
    alpha: Lognormal
    process_shape: float
    warnings: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    correlation: float = 0.0
    used_ranges: int = 3

    @property
    def depletion_ranges(self) -> list[tuple[int, Range]]:
        """Return the position of the year and the range, for each depletion range that is used."""
        ranges = self.ranges
        assert ranges.mid is not None and ranges.mid_year is not None
        mid = ranges.mid_year - int(self.years[0])
        all_three = [(0, ranges.start), (mid, ranges.mid), (len(self.years) - 1, ranges.end)]
        return all_three[: self.used_ranges]


def check_ranges(name: str, ranges: SchaeferPriors) -> None:
    """Raise a `MethodError` that starts with the stock's `name` if a range makes no prior.

    Examples:
        >>> state_space.check_ranges("BSM", schaefer.cmsy_priors(stock, "2017"))
    """
    for prior in ("r", "k", "start"):
        low, high = getattr(ranges, prior)
        if not 0 < low < high:
            raise MethodError(
                f"{name}: the model cannot make a lognormal prior of the range `{prior}` "
                f"{low:g}-{high:g}. Give a low end above zero and under the high end."
            )
    for prior in ("mid", "end"):
        if getattr(ranges, prior)[1] <= 0:
            raise MethodError(f"{name}: the range `{prior}` needs a high end above zero.")
