"""Learn from the warm-up draws a map to coordinates in which the posterior is easy to sample.

Those coordinates are called white: in them the posterior is close to a standard normal. Each
parameter is regressed on the earlier ones, which has the effect of a dense mass matrix. Given its
parameters, a state-space model is a Markov chain. So a state is regressed only on the five leading
parameters and on its parents. That costs time in proportion to the years, and needs far fewer
draws.

Large products avoid BLAS, because its last digits, and so the chains, may vary with its threads.
"""

from typing import NamedTuple

import numpy as np

from fishstock.core.stock import Floats
from fishstock.sampling.posterior import LEADING, Layout

FIRST_PARENT, SECOND_PARENT, INTERCEPT, SD = range(-4, 0)  # the last columns of a map's weights
FIRST_SD = 0.1
SHRINKAGE = 0.2  # in draws: keeps a regression on few or stuck draws solvable
LEAST_VARIANCE = 1e-6
FEWEST_IN_MODE = 100  # draws, to learn a map for one side of the boundary


class WhiteningMap(NamedTuple):
    """A one-to-one map from white coordinates to a point.

    Attributes:
        parents: The two earlier coordinates of each row.
        weights: For each row, the coefficients of the parameters and of the parents, then the
            intercept and the residual sd.
        spread: The log of the factor on the residual sd of the states in the funnel: its
            coefficient of each parameter, then its intercept.
        funnel: The first of those states, and the one after the last.
        log_volume: The sum of the logs of the residual sds.
    """

    parents: np.ndarray
    weights: Floats
    spread: Floats
    funnel: tuple[int, int]
    log_volume: float


class WhiteningMaps(NamedTuple):
    """The map for the trajectories, and a map for each of two modes.

    Where a noisy index can be read as either process or observation error, a posterior has two
    modes, and few trajectories cross between them. So a chain also tries to jump: it keeps its
    white coordinates, and takes the other mode's map.

    Attributes:
        overall: The map that was fitted to all the draws.
        under: The map of the draws whose coordinate 0 is under the boundary.
        over: The map of the other draws.
        boundary: The value of coordinate 0 between the modes. If it is infinite, no chain jumps.
    """

    overall: WhiteningMap
    under: WhiteningMap
    over: WhiteningMap
    boundary: float


class WhiteningRegressions:
    """The regressions from which a whitening map is made.

    `positions` has a row of predictors for each coordinate, and `used` says which of them count.
    """

    def __init__(self, layout: Layout, size: int) -> None:
        layout.check(size)
        self.layout, count, row = layout, layout.parameters, np.arange(size)[:, None]
        self.positions = np.zeros((size, count + 2), dtype=np.int64)
        self.positions[:, :count] = range(count)
        self.used = np.zeros(self.positions.shape, dtype=bool)
        self.used[:, :count] = self.positions[:, :count] < np.where(row < count, row, LEADING)
        for state, parents in layout.parents.items():
            for column, parent in enumerate(sorted(set(parents)), count):
                self.positions[state, column], self.used[state, column] = parent, parent >= LEADING

    def _make_map(self, weights: Floats, spread: Floats) -> WhiteningMap:
        parents, funnel = self.positions[:, -2:].astype(np.uint32), self.layout.funnel
        ends = (funnel.start, funnel.stop) if funnel else (0, 0)
        return WhiteningMap(parents, weights, spread, ends, np.log(weights[:, SD]).sum())

    def initial_map(self) -> WhiteningMap:
        """Return the map to use before there are draws. Its coordinates are independent."""
        weights = np.zeros((len(self.positions), self.layout.parameters + 4))
        weights[:, SD] = FIRST_SD
        return self._make_map(weights, np.zeros(self.layout.parameters + 1))

    def fit_map(self, draws: Floats) -> WhiteningMap:
        """Fit the regressions to the draws, which have one row each."""
        positions, used, layout = self.positions, self.used, self.layout
        mean = draws.mean(axis=0)
        centred = draws - mean
        covariance = np.einsum("di,dj->ij", centred, centred) / len(draws)
        covariance += np.diag(covariance.diagonal() * SHRINKAGE / len(draws) + LEAST_VARIANCE)
        among_predictors = covariance[positions[:, :, None], positions[:, None, :]]
        among_predictors = np.where(
            used[:, :, None] & used[:, None, :], among_predictors, np.eye(used.shape[1])
        )
        with_coordinate = np.take_along_axis(covariance, positions, axis=1) * used
        slopes = np.linalg.solve(among_predictors, with_coordinate[:, :, None])[:, :, 0]
        intercept = mean - (slopes * mean[positions]).sum(axis=1)
        sd = np.sqrt(covariance.diagonal() - (slopes * with_coordinate).sum(axis=1))

        spread = np.zeros(layout.parameters + 1)
        if layout.funnel and layout.log_sds:
            rows, sd_positions = (
                slice(layout.funnel.start, layout.funnel.stop),
                list(layout.log_sds),
            )
            expected = np.einsum("dj,ij->di", centred[:, :LEADING], slopes[rows, :LEADING])
            for column in (-2, -1):
                expected += centred[:, positions[rows, column]] * slopes[rows, column]
            residuals = (centred[:, rows] - expected) / sd[rows]
            log_sd = 0.5 * np.log((residuals**2).mean(axis=1) + LEAST_VARIANCE)
            with_sds = np.einsum("di,d->i", centred[:, sd_positions], log_sd) / len(draws)
            spread[sd_positions] = np.linalg.solve(
                covariance[np.ix_(sd_positions, sd_positions)], with_sds
            ).clip(0, 1)
            spread[-1] = max(log_sd.mean(), -1.0) - spread[sd_positions] @ mean[sd_positions]
        return self._make_map(np.column_stack([slopes, intercept, sd]), spread)

    def fit_maps(self, draws: Floats, earlier: WhiteningMaps) -> WhiteningMaps:
        """Fit a map to all the draws, and one to each of two clusters that 2-means finds.

        If the draws hardly cross the earlier boundary, one mode is rare, and the earlier maps of
        the two modes are kept.
        """
        overall, first = self.fit_map(draws), draws[:, 0]
        if not self.layout.low_mode:
            return without_jumps(overall)
        boundary = earlier.boundary if np.isfinite(earlier.boundary) else first.mean()
        for _ in range(10):
            under = first < boundary
            if min(under.sum(), (~under).sum()) < FEWEST_IN_MODE:
                return earlier._replace(overall=overall)
            boundary = (first[under].mean() + first[~under].mean()) / 2
        return WhiteningMaps(
            overall, self.fit_map(draws[under]), self.fit_map(draws[~under]), boundary
        )


def without_jumps(whitening: WhiteningMap) -> WhiteningMaps:
    return WhiteningMaps(whitening, whitening, whitening, np.inf)


def with_first_coordinate(whitening: WhiteningMap, centre: float, sd: float) -> WhiteningMap:
    """Return the map with another centre and scale for coordinate 0."""
    weights = whitening.weights.copy()
    weights[0, [INTERCEPT, SD]] = centre, sd
    return whitening._replace(weights=weights, log_volume=np.log(weights[:, SD]).sum())
