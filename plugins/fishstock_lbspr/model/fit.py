"""Fit LBSPR to one year's lengths, find its standard errors, and smooth over the years."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from fishstock import Floats
from fishstock_lbspr import kernel
from fishstock_lbspr.model.population import (
    ROUNDING,
    Fishery,
    PerRecruitPopulation,
    Species,
    class_grids,
    count_classes_below,
)

TOLERANCE, STEP = 1e-12, 1e-3  # of the search, and of the differences
START_SPREAD, START_F_M = 0.2, 0.5
MORE_STARTS = 10
NO_FISHING = 1e-4  # an F/M under this lies on the edge, where the objective is flat
STEP_VARIANCE, FIRST_VARIANCE = 0.1, 100.0  # of the smoother, whose observations have variance 1
_STEPS = STEP * np.eye(3)
_DIFFERENCES = [
    (i, j, _STEPS[i] + _STEPS[j], _STEPS[i] - _STEPS[j])
    for i, j in combinations_with_replacement(range(3), 2)
]


def theta_of(fishery: Fishery, linf: float) -> Floats:
    return np.log([fishery.sl50 / linf, (fishery.sl95 - fishery.sl50) / linf, fishery.f_m])


def fishery_of(theta: Floats, linf: float) -> Fishery:
    half, spread, f_m = np.exp(theta).tolist()
    return Fishery(half * linf, (half + spread) * linf, f_m)


@dataclass(frozen=True, eq=False)
class LbsprFit:
    """The best fit. `covariance` is that of θ, or None where the Hessian gives none."""

    fishery: Fishery
    objective: float
    covariance: Floats | None


@dataclass(frozen=True, eq=False)
class LbsprLikelihood:
    classes: kernel.ClassGrid
    count: Floats
    penalised: bool

    def __call__(self, theta: Floats) -> float:
        return float(kernel.objective(theta, self.classes, self.count, self.penalised))

    def start(self, sl50: float | None = None) -> Floats:
        """Return θ to start a search from. By default, selection starts at the fullest class."""
        sl50 = max(sl50 or self.classes.midpoint[self.count.argmax()], ROUNDING)
        return theta_of(Fishery(sl50, (1 + START_SPREAD) * sl50, START_F_M), self.classes.linf)

    def _covariance(self, theta: Floats) -> Floats | None:
        hessian, twice = np.empty((3, 3)), 2 * self(theta)
        for i, j, along, across in _DIFFERENCES:
            curve = self(theta + along) + self(theta - along)
            curve -= twice if i == j else self(theta + across) + self(theta - across)
            hessian[i, j] = hessian[j, i] = curve / (2 * STEP) ** 2
        if not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian)[0] <= ROUNDING:
            return None
        return np.linalg.inv(hessian).astype(float)

    def _fit_from(self, start: Floats) -> LbsprFit:
        theta, value = kernel.minimise(start, self.classes, self.count, self.penalised, TOLERANCE)
        fishery = fishery_of(theta, self.classes.linf)
        covariance = self._covariance(theta) if fishery.f_m > NO_FISHING else None
        return LbsprFit(fishery, value, covariance)

    def fit(self) -> LbsprFit:
        """Return the best fit. Other starts are tried for as long as the Hessian is unusable."""
        best, midpoint = self._fit_from(self.start()), self.classes.midpoint
        first, fullest = midpoint[self.count > 0][0], midpoint[self.count.argmax()]
        for sl50 in first + (fullest - first) * np.linspace(0, 0.95, MORE_STARTS):
            if best.covariance is not None or best.fishery.f_m <= NO_FISHING:
                break
            best = min(best, self._fit_from(self.start(sl50)), key=lambda fit: fit.objective)
        return best


def likelihood(species: Species, edges: Floats, count: Floats, penalised: bool) -> LbsprLikelihood:
    """Build the likelihood as the R package does.

    It has empty classes from length 0, half a class of lag, and no M in the first class.
    """
    added, width = count_classes_below(edges), edges[1] - edges[0]
    (classes,) = class_grids([species], np.append(width * np.arange(added), edges), lag=0.5)
    classes.mu[0] = 0
    return LbsprLikelihood(classes, np.append(np.zeros(added), count), penalised)


def standard_errors(fit: LbsprFit, stock: PerRecruitPopulation, corrected: bool = True) -> Floats:
    """Return the errors of SL50, SL95, F/M and SPR by the delta method, or NaN without any.

    Uncorrected, they are the R package's: it counts each covariance once, and takes the slope of
    SPR at the wrong SL95.
    """
    if fit.covariance is None:
        return np.full(4, np.nan)
    (sl50, sl95, f_m), linf, v = fit.fishery, stock.species.linf, fit.covariance
    theta = theta_of(fit.fishery, linf)

    def slope(axis: int, altered: Callable[[Fishery], Fishery] = lambda same: same) -> float:
        ends = theta + _STEPS[axis], theta - _STEPS[axis]
        above, below = (stock.spr(altered(fishery_of(end, linf))) for end in ends)
        return (above - below) / (2 * STEP)

    if corrected:
        of_spr = [slope(0), slope(1), slope(2)]
    else:
        v = (v + np.diag(np.diag(v))) / 2
        of_spr = [
            slope(0, lambda at: at._replace(sl95=sl95)),
            slope(1, lambda at: at._replace(sl95=at.sl95 - sl50 + stock.species.lm50)),
            slope(2),
        ]
    g = np.array([[sl50, 0, 0], [sl50, sl95 - sl50, 0], [0, 0, f_m], of_spr])
    return np.sqrt(((g @ v) * g).sum(axis=1))


def smooth_years(values: Floats) -> Floats:
    """Return the x that minimises x₁² / 100 + Σ (y − x)² + Σ (Δx)² / 0.1: a Kalman smoother."""
    steps = np.diff(np.eye(len(values)), axis=0)
    system = np.eye(len(values)) + steps.T @ steps / STEP_VARIANCE
    system[0, 0] += 1 / FIRST_VARIANCE
    return np.linalg.solve(system, values).astype(float)
