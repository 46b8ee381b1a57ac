"""The errors that resampling fish does not show: of M, of growth, and of uneven year classes."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from fishstock import Floats
from fishstock_length.growth import Growth

# As sds of logs. They are assumptions: that of M lets it be out by a factor of 1.8, either way.
M_ERROR = 0.3
LINF_ERROR = 0.05
YEAR_CLASS_SD = 0.5
OLDEST_SHARE = 0.95  # of Linf; longer fish count as one year class, as their age is unknown


def lognormal_factors(sd: float, size: int, rng: np.random.Generator) -> Floats:
    """Evenly spaced quantiles in random order, so that a few draws already have the right tails."""
    scores = [NormalDist().inv_cdf((i + 0.5) / size) for i in range(size)]
    return np.exp(sd * rng.permutation(scores))


def year_class_factors(
    midpoint: Floats, growth: Growth, sd: float, rng: np.random.Generator
) -> Floats:
    """For each class, the strength of made-up year classes at the age of its fish.

    Over a year of samples, fish between two whole ages come from two year classes.
    """
    age = growth.age_at(np.minimum(midpoint, OLDEST_SHARE * growth.linf)) - growth.t0
    age = np.maximum(age, 0) + rng.uniform()
    strength = rng.lognormal(-(sd**2) / 2, sd, int(age[-1]) + 2)
    return np.interp(age, np.arange(len(strength)), strength)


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
