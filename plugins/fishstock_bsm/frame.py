"""Learn, from warm-up draws, the coordinates in which the posterior is near a unit normal.

Given τ, σ, r, k and q, the model is a Markov chain in P. So a regression of each year on those
five and on the year before captures the r-k ridge and the ties between years, as a dense mass
matrix would, at a cost in proportion to the years and from far fewer draws.

Large products avoid BLAS, whose last digits, and so the chains, may vary with its threads.
"""

import numpy as np

from fishstock import Floats
from fishstock_bsm.density import FIRST_P, SIGMA, TAU, Target
from fishstock_bsm.kernel import SHARED, Frame

FIRST_SD = 0.1
SHRINKAGE = 0.2  # in draws: keeps a regression on few or stuck draws solvable
LEAST_VARIANCE = 1e-6
INTERCEPT, SD = SHARED + 2, SHARED + 3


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
    return Frame(_parents(_regressors(target)[0]), weights, np.zeros(3))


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
    frame = Frame(_parents(positions), np.column_stack([slopes, intercept, sd]), np.zeros(3))

    residuals = whiten(target, frame, draws)[:, FIRST_P : FIRST_P + target.years]
    log_sd = 0.5 * np.log((residuals**2).mean(axis=1) + LEAST_VARIANCE)
    errors = [TAU, SIGMA]
    with_errors = np.einsum("di,d->i", centred[:, errors], log_sd) / len(draws)
    by_errors = np.linalg.solve(covariance[np.ix_(errors, errors)], with_errors).clip(0, 1)
    offset = max(log_sd.mean(), -1.0) - by_errors @ mean[errors]
    return frame._replace(spread=np.append(by_errors, offset))


def whiten(target: Target, frame: Frame, points: Floats) -> Floats:
    """The white coordinates of open ones, one point a row."""
    w = frame.weights
    white = points - np.einsum("dj,ij->di", points[:, :SHARED], w[:, :SHARED]) - w[:, INTERCEPT]
    for parent in range(2):
        white -= points[:, frame.parents[:, parent]] * w[:, SHARED + parent]
    factor = np.exp((points[:, [TAU, SIGMA]] * frame.spread[:2]).sum(axis=1) + frame.spread[2])
    white[:, FIRST_P : FIRST_P + target.years] /= factor[:, None]
    return np.ascontiguousarray(white / w[:, SD])
