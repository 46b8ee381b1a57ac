"""The package's default starting values."""

import numpy as np

from fishstock import Floats
from fishstock_spict.model.data import ModelData
from fishstock_spict.model.terms import USUAL_SD, Model

K_PER_CATCH, SHAPE = 4, 2
FIRST_DEPLETION, F_PER_R = 0.5, 0.2
LEAST_R_SQUARED = 0.3


def guess_msy(data: ModelData) -> float:
    """Return the MSY of the line I = α + β C/I through the first index, or else the mean catch."""
    mean = float(data.catch.value.mean())
    if not data.indices:
        return mean
    first = data.indices[0]
    _, of_catch, of_index = np.intersect1d(data.catch.time, first.time.round(), return_indices=True)
    index = first.value[of_index]
    effort = data.catch.value[of_catch] / index
    if len(index) < 2 or not np.ptp(index) or not np.ptp(effort):
        return mean
    (effort_variance, covariance), (_, index_variance) = np.cov(effort, index)
    if covariance >= 0 or covariance**2 < LEAST_R_SQUARED * effort_variance * index_variance:
        return mean
    slope = covariance / effort_variance
    return float(-((index.mean() - slope * effort.mean()) ** 2) / (4 * slope))


def starting_values(model: Model) -> tuple[Floats, Floats]:
    """Return θ, and the states of one point, which stand for those of all."""
    data = model.data
    m, k, n = guess_msy(data), K_PER_CATCH * data.catch.value.max(), data.fixed_n or SHAPE
    r = m / k * (np.e if n == 1 else n ** (n / (n - 1)))
    values = {"logm": m, "logK": k, "logn": n}
    for number, _ in enumerate(data.indices, 1):
        values[f"logq{number}"] = data.indices[0].value.max() / k
    if data.effort:
        values["logqf"] = r / data.effort.value.max()
    theta = np.log([values.get(name, USUAL_SD) for name in model.names])
    return theta, np.log([F_PER_R * r, FIRST_DEPLETION * k])
