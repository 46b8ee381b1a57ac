"""The compiled density takes a `Model` as plain arrays, and its unknowns as one vector.

A state is a vector of unbounded numbers: the logs of τ, 1/√h, r, k, q, α and each P; in the 2019
edition logit(ρ + 1); and from 2019 on each ln(x/c). Where q is fixed, its place holds an idle
normal.
"""

from math import log
from typing import NamedTuple

import numpy as np

from fishstock import Floats
from fishstock.schaefer import Lognormal
from fishstock_bsm.state_space.depletion_factor import log_factor
from fishstock_bsm.state_space.model import INDEX_SD_FLOOR, Model

TAU, SIGMA, R, K, Q, ALPHA, FIRST_P = range(7)
MOST_CAUGHT = 0.9  # of the biomass
MOST_P = {"2017": 1.0, "2019": 1.0, "2023": 1.1}


class BsmDensityData(NamedTuple):
    """The arrays and numbers of a `Model`, in a form that Numba can take.

    Attributes:
        by_year: Rows of catch, log index (NaN if none), and ln(catch / 0.9).
        normals: The mean and sd of each lognormal prior, in its row of the state.
        ranges: Rows of a year's position, log low and log high; in 2023, then its `log_factor`.
        most_log_p: Where the upper soft limit begins.
        correlation: The correlation of log r and log k, unless it is fitted.
    """

    by_year: Floats
    normals: Floats
    ranges: Floats
    process_shape: float
    least_variance: float
    most_log_p: float
    correlation: float
    fits_q: bool
    fits_correlation: bool
    catch_error: bool

    @property
    def years(self) -> int:
        return self.by_year.shape[1]

    @property
    def size(self) -> int:
        catch_errors = self.years if self.catch_error else 0
        return FIRST_P + self.years + int(self.fits_correlation) + catch_errors


def density_data_of(model: Model) -> BsmDensityData:
    normals, edition = np.zeros((FIRST_P, 2)), model.edition
    priors = model.r, model.k, model.q or Lognormal(1, 1), model.alpha
    normals[R:] = [(log(prior.median), prior.sd) for prior in priors]
    with np.errstate(divide="ignore"):
        by_year = np.array([model.catch, np.log(model.index), np.log(model.catch / MOST_CAUGHT)])
        ranges = np.array([(t, *np.log(limits)) for t, limits in model.depletion_ranges])
    if edition == "2023":
        ranges = np.hstack([ranges, [log_factor(limits) for _, limits in model.depletion_ranges]])
    return BsmDensityData(
        by_year,
        normals,
        ranges,
        model.process_shape,
        least_variance=INDEX_SD_FLOOR[edition] ** 2,
        most_log_p=log(MOST_P[edition]),
        correlation=model.correlation,
        fits_q=model.q is not None,
        fits_correlation=edition == "2019",
        catch_error=edition != "2017",
    )
