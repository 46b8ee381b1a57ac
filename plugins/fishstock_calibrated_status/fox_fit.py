"""Fit a state-space Fox model to the catches and all the indices, with wide priors.

With x = ln(B/k), and a catchability q for each index that drifts from year to year:

    x[t + 1] = (1 − Fmsy) x[t] − catch[t] / B[t] + process error
    ln I[t]  = ln q[t] + x[t] + index error

So Bmsy = k/e and MSY = Fmsy k/e (Fox 1970). A Kalman filter sums over x and the catchabilities. A
grid sums over Fmsy, MSY, the start and the sds of the two errors. The fit draws no random numbers,
and has no sampler that could fail to converge.
"""

from dataclasses import dataclass
from math import erfc, log

import numpy as np

from fishstock import Floats, Index, Priors, Stock, YearSeries, measured_index
from fishstock_calibrated_status.features import FLOOR
from fishstock_calibrated_status.priors import depletion_prior, f_msy_prior, spanning, start_priors

F_MSY_SDS = np.linspace(-2.4, 2.4, 7)  # the grid, in sds of the prior
MSY_SDS = np.linspace(-3, 3, 41)
USUAL_MSY, MSY_SD = 0.6, 1.0  # as a share of the highest catch, and the sd of its log
PROCESS_SDS, INDEX_SDS = (0.1, 0.2), (0.1, 0.2, 0.4)
MOST_F_MSY = 1.0
MOST_INDICES = 20  # more are first joined into one, as the work grows with their number cubed


@dataclass(frozen=True, eq=False)
class FoxData:
    """The data and the priors, as `kernel.run_filter` takes them.

    Masses are shares of the highest catch, and the years start with the first catch.
    """

    year: np.ndarray
    catch: Floats
    values: Floats
    variances: Floats
    points: Floats
    log_prior: Floats


@dataclass(frozen=True, eq=False)
class FoxFit:
    """The posterior's summary as `features`, and the yearly ratios at its most probable point."""

    features: dict[str, float]
    b_bmsy: YearSeries
    f_fmsy: YearSeries


def _index_columns(stock: Stock, year: np.ndarray) -> list[tuple[Floats, Floats]]:
    """Return each index's logs by year, corrected for effort creep, and their known variances."""
    indices, creep = stock.all_indices, np.log1p(-stock.effort_creep / 100)
    if len(indices) > MOST_INDICES and (joined := measured_index(stock)):
        indices, creep = (Index("Joined", joined),), 0
    columns = []
    for whole in indices:
        index = whole.between(year[0], year[-1])
        usable = (index.series.value > 0) & np.isfinite(index.series.value)
        if usable.any():
            at = index.series.year[usable] - year[0]
            logs, variances = np.full(len(year), np.nan), np.zeros(len(year))
            logs[at] = np.log(index.series.value[usable])
            if index.kind == "cpue":
                logs[at] += creep * at
            if index.se is not None:
                variances[at] = np.nan_to_num(index.se[usable]) ** 2
            columns.append((logs - logs[at].mean(), variances))
    return columns


def fox_data(stock: Stock, catch: YearSeries, priors: Priors) -> FoxData:
    first = min(int(np.argmax(catch.value > 0)), len(catch) - 1)
    if (index := measured_index(stock)) is not None:
        first = min(first, int(index.year[0] - catch.year[0]))
    year, highest = catch.year[first:], catch.value.max()
    depletion = np.full((2, len(year)), np.nan)
    if priors.mid and priors.mid_year and year[0] < priors.mid_year <= year[-1]:
        depletion[:, priors.mid_year - year[0]] = depletion_prior(priors.mid)
    columns = [(depletion[0], depletion[1] ** 2), *_index_columns(stock, year)]
    starts = np.array(start_priors(priors))
    grid = np.meshgrid(F_MSY_SDS, MSY_SDS, PROCESS_SDS, INDEX_SDS, range(len(starts)))
    f_sds, msy_sds, process_sd, index_sd, start = (axis.ravel() for axis in grid)
    rate = f_msy_prior(priors)
    f_msy = np.minimum(np.exp(rate.mean + rate.sd * f_sds), MOST_F_MSY)
    k = np.e * USUAL_MSY * np.exp(MSY_SD * msy_sds) / f_msy
    log_prior = -(f_sds**2 + msy_sds**2) / 2
    if priors.k:
        size = spanning(priors.k)
        log_prior -= ((np.log(k * highest) - size.mean) / size.sd) ** 2 / 2
    return FoxData(
        year,
        catch.value[first:] / highest,
        np.column_stack([logs for logs, _ in columns]),
        np.column_stack([variances for _, variances in columns]),
        np.column_stack([f_msy, k, process_sd, index_sd, starts[start]]),
        log_prior,
    )


def _smoothed_depletion(data: FoxData, point: Floats) -> Floats:
    """Return each year's B/k given all the data, by Rauch, Tung and Striebel's smoother."""
    from fishstock_calibrated_status import kernel

    years, size = data.values.shape
    states, covariances = np.empty((years, size)), np.empty((years, size, size))
    kernel.run_filter(point, data.catch, data.values, data.variances, states, covariances)
    f_msy, k, process_sd = point[:3]
    noise = np.diag([process_sd**2] + [kernel.Q_DRIFT_VARIANCE] * (size - 1))
    for year in reversed(range(years - 1)):
        state, covariance = states[year], covariances[year]
        harvest = min(data.catch[year] / k * np.exp(-state[0]), kernel.MOST_HARVEST)
        slope = min(1 - f_msy + harvest, kernel.MOST_SD / np.sqrt(covariance[0, 0]))
        slopes = np.diag([slope] + [1.0] * (size - 1))
        surprise = states[year + 1] - np.append((1 - f_msy) * state[0] - harvest, state[1:])
        expected = slopes @ covariance @ slopes + noise
        states[year] += covariance @ slopes @ np.linalg.solve(expected, surprise)
    return np.exp(states[:, 0])


def fit_fox(data: FoxData) -> FoxFit:
    """Fit the model, and summarise its last year for the regression."""
    from fishstock_calibrated_status import kernel

    log_likelihood, x, variance = kernel.filter_grid(
        data.points, data.catch, data.values, data.variances
    )
    log_weight = log_likelihood + data.log_prior
    weight = np.exp(log_weight - log_weight.max())
    weight /= weight.sum()
    log_b, log_msy = x + 1, np.log(data.points[:, 0] * data.points[:, 1]) - 1
    mean = weight @ log_b
    first_indexed = int(np.argmax(~np.isnan(data.values[:, 1:]).all(axis=1)))
    coverage = data.catch[first_indexed:].sum() / data.catch.sum()
    features = {
        "fit_root_b": np.exp(mean / 2),
        "fit_root_b_by_coverage": (np.exp(mean / 2) - 1) * coverage,
        "fit_sd": np.sqrt(weight @ (variance + (log_b - mean) ** 2)),
        "fit_log_f": log(data.catch[-1] + FLOOR) - weight @ log_msy - mean,
        "fit_log_msy": weight @ log_msy,
        "fit_p_below": weight @ [erfc(z) / 2 for z in log_b / np.sqrt(2 * variance)],
        "fit_coverage": coverage,
    }
    best = int(weight.argmax())
    b_bmsy = np.e * _smoothed_depletion(data, data.points[best])
    return FoxFit(
        {name: float(value) for name, value in features.items()},
        YearSeries(data.year, b_bmsy),
        YearSeries(data.year, data.catch / np.exp(log_msy[best]) / b_bmsy),
    )
