"""Learn, from warm-up draws, the coordinates in which the posterior is near a unit normal.

Each parameter is regressed on the earlier ones, which is a dense mass matrix. Given its parameters,
a state-space model is a Markov chain. So a state is regressed only on the five leading parameters
and on its parents, at a cost in proportion to the years and from far fewer draws.

Large products avoid BLAS, whose last digits, and so the chains, may vary with its threads.
"""

from typing import NamedTuple

import numpy as np

from fishstock.core.stock import Floats
from fishstock.sampling.posterior import LEADING, Layout

NEAR, FAR, INTERCEPT, SD = range(-4, 0)  # the last columns of a frame's weights
FIRST_SD = 0.1
SHRINKAGE = 0.2  # in draws: keeps a regression on few or stuck draws solvable
LEAST_VARIANCE = 1e-6
FEWEST_IN_MODE = 100  # draws, to learn a frame for one side of the cut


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


class Atlas(NamedTuple):
    """The frame of the trajectories, and those of the draws with coordinate 0 under and over `cut`.

    Where a noisy index can be read as either process or observation error, a posterior has two
    modes, and few trajectories cross between them. A jump keeps the white coordinates and swaps
    `under` for `over`. With an infinite `cut` there are no jumps.
    """

    whole: WhiteningMap
    under: WhiteningMap
    over: WhiteningMap
    cut: float


class Regressions:
    """On what each coordinate is regressed: `positions` has a row for each, and `used` a mask."""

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

    def _frame(self, weights: Floats, spread: Floats) -> WhiteningMap:
        parents, funnel = self.positions[:, -2:].astype(np.uint32), self.layout.funnel
        ends = (funnel.start, funnel.stop) if funnel else (0, 0)
        return WhiteningMap(parents, weights, spread, ends, np.log(weights[:, SD]).sum())

    def first_frame(self) -> WhiteningMap:
        """Before any draws: independent coordinates."""
        weights = np.zeros((len(self.positions), self.layout.parameters + 4))
        weights[:, SD] = FIRST_SD
        return self._frame(weights, np.zeros(self.layout.parameters + 1))

    def frame(self, draws: Floats) -> WhiteningMap:
        """Fit the regressions to draws, one a row."""
        positions, used, layout = self.positions, self.used, self.layout
        mean = draws.mean(axis=0)
        centred = draws - mean
        covariance = np.einsum("di,dj->ij", centred, centred) / len(draws)
        covariance += np.diag(covariance.diagonal() * SHRINKAGE / len(draws) + LEAST_VARIANCE)
        among = covariance[positions[:, :, None], positions[:, None, :]]
        among = np.where(used[:, :, None] & used[:, None, :], among, np.eye(used.shape[1]))
        with_own = np.take_along_axis(covariance, positions, axis=1) * used
        slopes = np.linalg.solve(among, with_own[:, :, None])[:, :, 0]
        intercept = mean - (slopes * mean[positions]).sum(axis=1)
        sd = np.sqrt(covariance.diagonal() - (slopes * with_own).sum(axis=1))

        spread = np.zeros(layout.parameters + 1)
        if layout.funnel and layout.log_sds:
            rows, by = slice(layout.funnel.start, layout.funnel.stop), list(layout.log_sds)
            expected = np.einsum("dj,ij->di", centred[:, :LEADING], slopes[rows, :LEADING])
            for column in (-2, -1):
                expected += centred[:, positions[rows, column]] * slopes[rows, column]
            residuals = (centred[:, rows] - expected) / sd[rows]
            log_sd = 0.5 * np.log((residuals**2).mean(axis=1) + LEAST_VARIANCE)
            with_sds = np.einsum("di,d->i", centred[:, by], log_sd) / len(draws)
            spread[by] = np.linalg.solve(covariance[np.ix_(by, by)], with_sds).clip(0, 1)
            spread[-1] = max(log_sd.mean(), -1.0) - spread[by] @ mean[by]
        return self._frame(np.column_stack([slopes, intercept, sd]), spread)

    def atlas(self, draws: Floats, earlier: Atlas) -> Atlas:
        """A frame for all the draws, and one for each of two clusters, found by 2-means.

        Where the draws hardly cross the earlier cut, a mode is rare, and the earlier jumps stay.
        """
        whole, first = self.frame(draws), draws[:, 0]
        if not self.layout.low_mode:
            return without_jumps(whole)
        cut = earlier.cut if np.isfinite(earlier.cut) else first.mean()
        for _ in range(10):
            under = first < cut
            if min(under.sum(), (~under).sum()) < FEWEST_IN_MODE:
                return earlier._replace(whole=whole)
            cut = (first[under].mean() + first[~under].mean()) / 2
        return Atlas(whole, self.frame(draws[under]), self.frame(draws[~under]), cut)


def without_jumps(frame: WhiteningMap) -> Atlas:
    return Atlas(frame, frame, frame, np.inf)


def with_first(frame: WhiteningMap, centre: float, sd: float) -> WhiteningMap:
    """The frame with another centre and scale for coordinate 0."""
    weights = frame.weights.copy()
    weights[0, [INTERCEPT, SD]] = centre, sd
    return frame._replace(weights=weights, log_volume=np.log(weights[:, SD]).sum())
