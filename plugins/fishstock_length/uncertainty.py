"""The errors that resampling fish does not show: of M, of growth, and of uneven year classes."""

from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from fishstock import Floats, MethodError, Stock
from fishstock_length.bootstrap import draws_or_value
from fishstock_length.inputs import required

# As sds of logs. They are assumptions: that of M lets it be out by a factor of 1.8, either way.
M_ERROR = 0.3
LINF_ERROR = 0.05
OLDEST_SHARE = 0.95  # of Linf; longer fish count as one year class, as their age is unknown
MOST_AGE = 200.0


STATED_ERRORS = ("m_error", "linf_error")  # names under `known`
_USUAL_AND_MOST = {"m": (M_ERROR, 2.0), "linf": (LINF_ERROR, 0.5)}


@cache
def _normal_scores(size: int) -> Floats:
    return np.array([NormalDist().inv_cdf((i + 0.5) / size) for i in range(size)])


def lognormal_factors(sd: float, size: int, rng: np.random.Generator) -> Floats:
    """Evenly spaced quantiles in random order, so that a few draws already have the right tails."""
    return np.exp(sd * rng.permutation(_normal_scores(size)))


def year_class_factors(
    midpoint: Floats, linf: Floats, k: Floats, sd: float, rng: np.random.Generator
) -> Floats:
    """By replicate and class, the strength of made-up year classes at the age of the class's fish.

    Over a year of samples, fish between two whole ages come from two year classes.
    """
    share = np.clip(midpoint / linf[:, None], 0, OLDEST_SHARE)
    age = np.nan_to_num(-np.log1p(-share) / k[:, None]) + rng.uniform(size=(len(k), 1))
    part, whole = np.modf(np.minimum(age, MOST_AGE))
    strength = rng.lognormal(-(sd**2) / 2, sd, (len(k), int(whole.max(initial=0)) + 2))
    younger, older = (np.take_along_axis(strength, whole.astype(int) + n, axis=1) for n in (0, 1))
    return younger + part * (older - younger)


@dataclass(frozen=True)
class Residual:
    """What is left between a method's replicates of Z / M and the truth, as a mean and sd of logs.

    `benchmarks/length_calibration.py` measures these on simulated stocks.
    """

    shift: float
    sd: float

    def factors(self, size: int, rng: np.random.Generator) -> Floats:
        return np.exp(self.shift) * lognormal_factors(self.sd, size, rng)


# By whether growth was fitted to the lengths.
CATCH_CURVE_RESIDUAL = {False: Residual(0.08, 0.07), True: Residual(0.06, 0.0)}
LBSPR_RESIDUAL = {False: Residual(-0.02, 0.0), True: Residual(-0.08, 0.0)}


def error_factors(stock: Stock, of: str, size: int, rng: np.random.Generator) -> Floats:
    """For "m" or "linf": factors with the error that the user stated, or else the usual one."""
    usual, most = _USUAL_AND_MOST[of]
    if not 0 <= (error := stock.known.get(f"{of}_error", usual)) <= most:
        raise MethodError(
            f"{of}_error is {error:g}, but it is a share: 0.1 means a standard error of 10%. Give "
            f"a value from 0 to {most:g} under `known`."
        )
    return lognormal_factors(error, size, rng)


def with_error(stock: Stock, name: str, size: int, rng: np.random.Generator) -> Floats:
    """The replicates of M or Linf; without any, its value with its error."""
    quantity = required(stock, name)
    if quantity.draws is not None:
        return draws_or_value(quantity, size)
    return quantity.value * error_factors(stock, name, size, rng)


def growth_is_fitted(stock: Stock) -> bool:
    """Whether F/M rests on growth that came from the lengths. With M/K known, K cancels out."""
    known = set(stock.known)
    return not ("linf" in known and ("growth_k" in known or known & {"m", "m_k"} == {"m_k"}))
