"""Learn, from warm-up draws, the coordinates in which the posterior is near a unit normal.

Given τ, σ, r, k and q, the model is a Markov chain in P. So a regression of each year on those
five and on the year before captures the r-k ridge and the ties between years, as a dense mass
matrix would, at a cost in proportion to the years and from far fewer draws.

Large products avoid BLAS, whose last digits, and so the chains, may vary with its threads.
"""

import numpy as np

from fishstock import Floats
from fishstock_bsm.coordinates import INTERCEPT, SD, SHARED, Frame
from fishstock_bsm.density import FIRST_P, SIGMA, TAU, Target
from fishstock_bsm.kernel import Atlas

FIRST_SD = 0.1
SHRINKAGE = 0.2  # in draws: keeps a regression on few or stuck draws solvable
LEAST_VARIANCE = 1e-6
FEWEST_IN_MODE = 100  # draws, to learn a frame for one side of the cut in τ


def _regressors(target: Target) -> tuple[np.ndarray, np.ndarray]:
    """For each coordinate, the positions of the shared ones and two parents, and which count."""
    n, row = target.years, np.arange(target.size)
    positions = np.zeros((target.size, SHARED + 2), dtype=np.int64)
    positions[:, :SHARED] = range(SHARED)
    used = np.zeros(positions.shape, dtype=bool)
    used[:, :SHARED] = positions[:, :SHARED] < row[:, None]
    depletion = row[FIRST_P : FIRST_P + n]
    positions[depletion, SHARED], used[depletion, SHARED] = depletion - 1, True
    if target.edition_2019:  # a catch error lies between its year's P and the next
        errors = depletion[:-1] + n + 1
        positions[errors, SHARED], positions[errors, SHARED + 1] = depletion[:-1], depletion[1:]
        used[errors, SHARED:] = True
    return positions, used


def _parents(positions: np.ndarray) -> np.ndarray:
    return positions[:, SHARED:].astype(np.uint32)


def first_frame(target: Target) -> Frame:
    """Before any draws: independent coordinates."""
    weights = np.zeros((target.size, SD + 1))
    weights[:, SD] = FIRST_SD
    return Frame(_parents(_regressors(target)[0]), weights, np.zeros(3), 0.0)


def learn_frame(target: Target, draws: Floats) -> Frame:
    """Fit the regressions to draws of the open coordinates, one a row."""
    positions, used = _regressors(target)
    mean = draws.mean(axis=0)
    centred = draws - mean
    covariance = np.einsum("di,dj->ij", centred, centred) / len(draws)
    ridge = covariance.diagonal() * SHRINKAGE / len(draws) + LEAST_VARIANCE
    covariance += np.diag(ridge)
    among = covariance[positions[:, :, None], positions[:, None, :]]
    among = np.where(used[:, :, None] & used[:, None, :], among, np.eye(SHARED + 2))
    with_own = np.take_along_axis(covariance, positions, axis=1) * used
    slopes = np.linalg.solve(among, with_own[:, :, None])[:, :, 0]
    intercept = mean - (slopes * mean[positions]).sum(axis=1)
    sd = np.sqrt(covariance.diagonal() - (slopes * with_own).sum(axis=1))

    years = slice(FIRST_P, FIRST_P + target.years)
    expected = np.einsum("dj,ij->di", centred[:, :SHARED], slopes[years, :SHARED])
    expected += centred[:, positions[years, SHARED]] * slopes[years, SHARED]
    residuals = (centred[:, years] - expected) / sd[years]
    log_sd = 0.5 * np.log((residuals**2).mean(axis=1) + LEAST_VARIANCE)
    errors = [TAU, SIGMA]
    with_errors = np.einsum("di,d->i", centred[:, errors], log_sd) / len(draws)
    by_errors = np.linalg.solve(covariance[np.ix_(errors, errors)], with_errors).clip(0, 1)
    offset = max(log_sd.mean(), -1.0) - by_errors @ mean[errors]
    weights = np.column_stack([slopes, intercept, sd])
    return Frame(_parents(positions), weights, np.append(by_errors, offset), np.log(sd).sum())


def without_jumps(frame: Frame) -> Atlas:
    return Atlas(frame, frame, frame, np.inf)


def with_tau(frame: Frame, median: float, sd: float) -> Frame:
    """The frame with another centre and scale for log τ."""
    weights = frame.weights.copy()
    weights[TAU, [INTERCEPT, SD]] = np.log(median), sd
    return frame._replace(weights=weights, log_volume=np.log(weights[:, SD]).sum())


def learn_atlas(target: Target, draws: Floats, earlier: Atlas) -> Atlas:
    """A frame for all the draws, and one for each of two clusters in τ, found by 2-means.

    Where the draws hardly cross the earlier cut, a mode is rare, and the earlier jumps are kept.
    """
    whole, log_tau = learn_frame(target, draws), draws[:, TAU]
    cut = earlier.cut if np.isfinite(earlier.cut) else log_tau.mean()
    for _ in range(10):
        under = log_tau < cut
        if min(under.sum(), (~under).sum()) < FEWEST_IN_MODE:
            return earlier._replace(whole=whole)
        cut = (log_tau[under].mean() + log_tau[~under].mean()) / 2
    return Atlas(whole, learn_frame(target, draws[under]), learn_frame(target, draws[~under]), cut)
