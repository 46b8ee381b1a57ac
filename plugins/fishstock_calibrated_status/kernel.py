"""The extended Kalman filter of the Fox model. `fox_fit.py` gives the equations."""

import numpy as np

from fishstock import Floats
from fishstock.schaefer.noise import inlined, kernel

MOST_HARVEST = 1.0  # catch / biomass; a higher one counts as evidence of a larger stock
HARVEST_VARIANCE = 0.01  # of the log of that limit
MOST_SD = 2.0  # of ln(B/k), which could grow without limit over years that have no index
UNKNOWN_Q_VARIANCE = 25.0  # of the log of a catchability, before its index has a value
Q_DRIFT_VARIANCE = 0.04**2  # a year: catchability changes, as it does for catch rates


@inlined
def observe(state: Floats, covariance: Floats, q: int, error: float, variance: float) -> float:
    """Update the state with one value of state[0] + state[q], or of state[0] if q is 0.

    `covariance` has one spare row at its end. Return the variance that the error should have.
    """
    size = len(state)
    for i in range(size):
        covariance[size, i] = covariance[0, i] + (covariance[q, i] if q else 0.0)
    total = covariance[size, 0] + (covariance[size, q] if q else 0.0) + variance
    for i in range(size):
        state[i] += covariance[size, i] * error / total
        for j in range(i + 1):  # any rounding that broke the symmetry would grow year by year
            covariance[i, j] -= covariance[size, i] * covariance[size, j] / total
            covariance[j, i] = covariance[i, j]
    return total


@kernel
def run_filter(
    point: Floats,
    catch: Floats,
    values: Floats,
    variances: Floats,
    states: Floats,
    covariances: Floats,
) -> float:
    """Return the log likelihood of one point, and write each year's filtered state.

    Args:
        point: Fmsy, k, the sds of the process error and of the indices' error, and the mean and
            the sd of the first year's ln(B/k).
        catch: In the unit of k.
        values: A row a year, and NaN for no value. Column 0 has any prior of ln(B/k) in a later
            year. The other columns have the logs of the indices.
        variances: The known variance of each of those values.
        states: It gets a row a year: ln(B/k), and the log of each index's catchability.
        covariances: It gets the covariance of each of those rows.
    """
    f_msy, k, process_sd, index_sd, start, start_sd = point
    years, size = values.shape
    state, covariance = np.zeros(size), np.eye(size + 1, size) * UNKNOWN_Q_VARIANCE
    state[0], covariance[0, 0] = start, start_sd**2
    log_likelihood = 0.0
    for year in range(years):
        for q in range(size):
            if not np.isnan(values[year, q]):
                error = values[year, q] - state[0] - (state[q] if q else 0.0)
                variance = variances[year, q] + (index_sd**2 if q else 0.0)
                total = observe(state, covariance, q, error, variance)
                log_likelihood -= (np.log(total) + error**2 / total) / 2
        harvest = catch[year] / k * np.exp(-state[0])
        if harvest > MOST_HARVEST:
            error, harvest = np.log(harvest / MOST_HARVEST), MOST_HARVEST
            log_likelihood -= error**2 / observe(state, covariance, 0, error, HARVEST_VARIANCE) / 2
        for i in range(size):
            states[year, i] = state[i]
            for j in range(size):
                covariances[year, i, j] = covariance[i, j]
        state[0] = (1 - f_msy) * state[0] - harvest
        slope = min(1 - f_msy + harvest, MOST_SD / np.sqrt(covariance[0, 0]))
        covariance[0, 0] = slope**2 * covariance[0, 0] + process_sd**2
        for q in range(1, size):
            covariance[0, q] *= slope
            covariance[q, 0] *= slope
            covariance[q, q] += Q_DRIFT_VARIANCE
    return log_likelihood


@kernel
def filter_grid(points: Floats, catch: Floats, values: Floats, variances: Floats) -> Floats:
    """Return three rows: each point's log likelihood, and its last ln(B/k) and that's variance."""
    years, size = values.shape
    states, covariances = np.empty((years, size)), np.empty((years, size, size))
    found = np.empty((3, len(points)))
    for i in range(len(points)):
        found[0, i] = run_filter(points[i], catch, values, variances, states, covariances)
        found[1, i], found[2, i] = states[-1, 0], covariances[-1, 0, 0]
    return found
