"""Draw the errors that resampling fish does not show: of M, of growth and of year classes."""

from dataclasses import dataclass
from functools import cache
from statistics import NormalDist
from typing import Literal

import numpy as np

from fishstock import Floats, MethodError, Stock
from fishstock_length.bootstrap import draws_or_value
from fishstock_length.inputs import required_quantity

# These sds of logs are assumptions. The one for M lets it be out by a factor of 1.8, either way.
M_ERROR = 0.3
LINF_ERROR = 0.05
OLDEST_SHARE = 0.95  # of Linf; longer fish count as one year class, as their age is unknown
MOST_AGE = 200.0
STATED_ERRORS = ("m_error", "linf_error")  # names under `known`
_DEFAULT_AND_LARGEST_ERROR = {"m": (M_ERROR, 2.0), "linf": (LINF_ERROR, 0.5)}


@cache
def _normal_scores(size: int) -> Floats:
    return np.array([NormalDist().inv_cdf((i + 0.5) / size) for i in range(size)])


def lognormal_factors(sd: float, size: int, rng: np.random.Generator) -> Floats:
    """Return even quantiles in random order, so that even a few draws have the right tails."""
    return np.exp(sd * rng.permutation(_normal_scores(size)))


def year_class_factors(
    midpoint: Floats, linf: Floats, k: Floats, sd: float, rng: np.random.Generator
) -> Floats:
    """Return, by replicate and class, the strength of random year classes at that class's age.

    Over a year of samples, the fish between two whole ages come from two year classes.
    """
    share = np.clip(midpoint / linf[:, None], 0, OLDEST_SHARE)
    age = np.nan_to_num(-np.log1p(-share) / k[:, None]) + rng.uniform(size=(len(k), 1))
    part, whole = np.modf(np.minimum(age, MOST_AGE))
    strength = rng.lognormal(-(sd**2) / 2, sd, (len(k), int(whole.max(initial=0)) + 2))
    younger, older = (np.take_along_axis(strength, whole.astype(int) + n, axis=1) for n in (0, 1))
    return younger + part * (older - younger)


@dataclass(frozen=True)
class ResidualError:
    """The error of Z/M that a method's replicates leave out, as the mean and sd of its log.

    `benchmarks/length_calibration.py` measures these on simulated stocks.
    """

    shift: float
    sd: float

    def factors(self, size: int, rng: np.random.Generator) -> Floats:
        return np.exp(self.shift) * lognormal_factors(self.sd, size, rng)


CATCH_CURVE_RESIDUAL = {"known": ResidualError(0.08, 0.07), "fitted": ResidualError(0.06, 0.0)}
LBSPR_RESIDUAL = {"known": ResidualError(-0.02, 0.0), "fitted": ResidualError(-0.08, 0.0)}


def error_factors(stock: Stock, of: str, size: int, rng: np.random.Generator) -> Floats:
    """Return random factors for "m" or "linf", with the user's stated error or the default."""
    usual, most = _DEFAULT_AND_LARGEST_ERROR[of]
    if not 0 <= (error := stock.known.get(f"{of}_error", usual)) <= most:
        raise MethodError(
            f"{of}_error is {error:g}, but it is a share: 0.1 means a standard error of 10%. Give "
            f"a value from 0 to {most:g} under `known`."
        )
    return lognormal_factors(error, size, rng)


def draws_with_error(stock: Stock, name: str, size: int, rng: np.random.Generator) -> Floats:
    """Return the replicates of M or Linf. If it has none, draw them about its value."""
    quantity = required_quantity(stock, name)
    if quantity.draws is not None:
        return draws_or_value(quantity, size)
    return quantity.value * error_factors(stock, name, size, rng)


def growth_source(stock: Stock) -> Literal["known", "fitted"]:
    """Return whether F/M rests on known or fitted growth. With M/K known, K cancels out."""
    known = stock.known
    k_cancels = "m_k" in known and "m" not in known
    return "known" if "linf" in known and ("growth_k" in known or k_cancels) else "fitted"
