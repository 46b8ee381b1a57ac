"""The extended Kalman filter of the Fox model. `fox_fit.py` gives the equations."""

import numpy as np

from fishstock import Floats
from fishstock.schaefer.noise import kernel

MOST_HARVEST = 1.0  # catch / biomass; a higher one counts as evidence of a larger stock
HARVEST_VARIANCE = 0.01  # of the log of that limit
UNKNOWN_Q_VARIANCE = 25.0  # of the log of a catchability, before its index has a value
Q_DRIFT_VARIANCE = 0.04**2  # a year: catchability changes, as it does for catch rates


@kernel
def observe(state: Floats, covariance: Floats, q: int, error: float, variance: float) -> float:
    """Update the state with one value of state[0] + state[q], or of state[0] if q is 0.

    Return the variance that the error was expected to have.
    """
    size = len(state)
    shared = covariance[0].copy()
    if q:
        shared += covariance[q]
    total = shared[0] + (shared[q] if q else 0.0) + variance
    for i in range(size):
        state[i] += shared[i] * error / total
        for j in range(size):
            covariance[i, j] -= shared[i] * shared[j] / total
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
        point: Fmsy, k, the sd of the process error, and the sd of the indices' error.
        catch: In the unit of k.
        values: A row a year, and NaN for no value. Column 0 has the priors of ln(B/k), and must
            have one for the first year. The other columns have the logs of the indices.
        variances: The known variance of each of those values.
        states: It gets a row a year: ln(B/k), and the log of each index's catchability.
        covariances: It gets the covariance of each of those rows.
    """
    f_msy, k, process_sd, index_sd = point
    years, size = values.shape
    state, covariance = np.zeros(size), np.eye(size) * UNKNOWN_Q_VARIANCE
    state[0], covariance[0, 0] = values[0, 0], variances[0, 0]
    log_likelihood = 0.0
    for year in range(years):
        for q in range(1 if year == 0 else 0, size):
            if not np.isnan(values[year, q]):
                error = values[year, q] - state[0] - (state[q] if q else 0.0)
                variance = variances[year, q] + (index_sd**2 if q else 0.0)
                total = observe(state, covariance, q, error, variance)
                log_likelihood -= (np.log(total) + error**2 / total) / 2
        harvest = catch[year] / k * np.exp(-state[0])
        if harvest > MOST_HARVEST:
            error, harvest = np.log(harvest / MOST_HARVEST), MOST_HARVEST
            log_likelihood -= error**2 / observe(state, covariance, 0, error, HARVEST_VARIANCE) / 2
        states[year], covariances[year] = state, covariance
        state[0] = (1 - f_msy) * state[0] - harvest
        slope = 1 - f_msy + harvest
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
