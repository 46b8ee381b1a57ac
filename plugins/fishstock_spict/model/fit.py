"""Fit the model, judge whether the fit converged, and give the uncertainty of what it estimates.

With V the inverse of L's Hessian, any log quantity φ(θ, u) has, by the delta method,

    var(φ) = φuᵀ S φu + Gᵀ V G          G = φθ + (dû/dθ)ᵀ φu
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishstock import Floats
from fishstock_spict.model import reference_points as reference
from fishstock_spict.model.data import StateKind
from fishstock_spict.model.kernel import STEP, STEPS_PER_YEAR
from fishstock_spict.model.laplace import Mode, find_mode, on_grid
from fishstock_spict.model.optimiser import minimise
from fishstock_spict.model.starting_values import starting_values
from fishstock_spict.model.terms import STATE_KINDS, Model

DIFFERENCE = 0.001  # the package's step for the Hessian of L
CONVERGED_GRADIENT = 0.001
SINGULAR_GRADIENT = 10.0  # a search that ends on such a slope has run into a singular H
Z_95 = 1.959964


class NoFit(NamedTuple):
    """Why there is no fit: no states at the start, a singular H, or no minimum of L."""

    cause: Literal["start", "singular", "unfinished", "flat"]


class LogNormals(NamedTuple):
    """The estimates of some logs, and their standard errors."""

    log: Floats
    sd: Floats

    @property
    def with_limits(self) -> Floats:
        """The values, the lower 95% limits and the upper ones, as three rows."""
        with np.errstate(over="ignore"):
            return np.exp([self.log, self.log - Z_95 * self.sd, self.log + Z_95 * self.sd])


class Linear(NamedTuple):
    """Some logs, with their derivatives by the states and by θ. Each has a row."""

    log: Floats
    by_state: Floats
    by_theta: Floats


@dataclass(frozen=True, eq=False)
class Fit:
    """A minimum of L. `covariance` is V."""

    mode: Mode
    covariance: Floats

    @property
    def model(self) -> Model:
        return self.mode.model

    def reference_points(self, stochastic: bool) -> Floats:
        """Return Bmsy, Fmsy and MSY, which may be negative."""
        return reference.reference_points(self.model.curve_logs(self.mode.theta)[0], stochastic)

    @property
    def has_reference_points(self) -> bool:
        return bool((self.reference_points(self.model.data.stochastic) > 0).all())

    @cached_property
    def parameters(self) -> dict[str, tuple[float, Floats]]:
        """The logs of the parameters, r and the reference points, with their gradients by θ."""
        model, point = self.model, self.mode.point
        named = dict(zip(model.all_names, zip(point.logs, point.slopes, strict=True), strict=True))
        points = zip(*model.log_reference_points(point.theta, model.data.stochastic), strict=True)
        return named | dict(zip(("logBmsy", "logFmsy", "logMSY"), points, strict=True))

    def of_parameters(self, logs: Floats, by_theta: Floats) -> LogNormals:
        """Return logs that depend on θ alone, with their standard errors."""
        return LogNormals(logs, np.sqrt(((by_theta @ self.covariance) * by_theta).sum(axis=-1)))

    def parameter(self, name: str) -> LogNormals:
        log, by_theta = self.parameters[name]
        return self.of_parameters(np.array(log), by_theta)

    def _locate(self, kind: StateKind, times: ArrayLike) -> tuple[np.ndarray, float, Floats]:
        """Return the states' positions, and the log that they are measured from with its slopes."""
        state, origin = STATE_KINDS[kind]
        log, by_theta = self.parameters[origin] if origin else (0.0, 0 * self.mode.theta)
        return 2 * self.model.point(times) + state, log, by_theta

    def states(self, kind: StateKind, times: ArrayLike) -> LogNormals:
        """Return B, F or a ratio of one at these times, with the standard errors."""
        mode, (at, origin, by_theta) = self.mode, self._locate(kind, times)
        logs, sd = self.of_parameters(mode.u[at] - origin, mode.state_slopes[at] - by_theta)
        return LogNormals(logs, np.sqrt(sd**2 + mode.inverse[at, 0]))

    def linear_state(self, kind: StateKind, time: float) -> Linear:
        at, origin, by_theta = self._locate(kind, time)
        return Linear(
            self.mode.u[at] - origin, 1.0 * (np.arange(len(self.mode.u)) == at), -by_theta
        )

    def linear_parameter(self, name: str) -> Linear:
        log, by_theta = self.parameters[name]
        return Linear(np.array(log), 0 * self.mode.u, by_theta)

    def joint_normal(self, parts: list[Linear]) -> tuple[Floats, Floats]:
        """Return the estimates of several logs, and their covariance matrix."""
        logs, by_state, by_theta = map(np.array, zip(*parts, strict=True))
        total = by_theta + by_state @ self.mode.state_slopes
        return logs, by_state @ self.mode.solve(by_state.T) + total @ self.covariance @ total.T

    def catches(self, years: ArrayLike) -> LogNormals:
        """Return the catch that the model predicts in each of these years."""
        mode, within = self.mode, np.arange(2 * STEPS_PER_YEAR)
        at = 2 * self.model.point(years)[:, None] + within
        taken = np.exp(mode.u[at[:, ::2]] + mode.u[at[:, 1::2]])
        shares = np.repeat(taken / taken.sum(axis=1, keepdims=True), 2, axis=1)
        by_theta = np.einsum("ya,yap->yp", shares, mode.state_slopes[at])
        logs, sd = self.of_parameters(np.log(STEP * taken.sum(axis=1)), by_theta)
        columns = at[:, np.minimum.outer(within, within)]
        blocks = mode.inverse[columns, np.abs(np.subtract.outer(within, within))]
        return LogNormals(logs, np.sqrt(sd**2 + np.einsum("ya,yab,yb->y", shares, blocks, shares)))

    def until(self, time: float, f_change: tuple[int, float] | None = None) -> "Fit | None":
        """Return the fit on a grid that runs on to a time. The estimates do not change."""
        points = max(self.model.points, int(self.model.point(time)) + 1)
        model = replace(self.model, least_points=points, f_change=f_change)
        u = on_grid(self.mode.u, points)
        if f_change:
            u[2 * f_change[0] :: 2] += f_change[1]
        mode = find_mode(model, self.mode.theta, u)
        return Fit(mode, self.covariance) if mode else None


def covariance_at(mode: Mode) -> Floats | None:
    """Return V from differences of the gradient, or None if L does not curve up every way."""
    rows = []
    for step in DIFFERENCE * np.eye(len(mode.theta)):
        above, below = mode.moved_to(mode.theta + step), mode.moved_to(mode.theta - step)
        if above is None or below is None:
            return None
        rows.append((above.gradient - below.gradient) / (2 * DIFFERENCE))
    hessian = (np.array(rows) + np.transpose(rows)) / 2
    if not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian)[0] <= 0:
        return None
    return np.linalg.inv(hessian).astype(float)


def fit_model(model: Model, start: tuple[Floats, Floats] | None = None) -> Fit | NoFit:
    """Minimise L from a start, which is θ and the states. The default is the package's."""
    with np.errstate(all="ignore"):
        mode = find_mode(model, *(start or starting_values(model)))
        if mode is None:
            return NoFit("start")
        mode = minimise(mode)
        if not (steepest := np.abs(mode.gradient).max()) < SINGULAR_GRADIENT:
            return NoFit("singular")
        covariance = covariance_at(mode)
        if covariance is None:
            return NoFit("flat" if steepest < CONVERGED_GRADIENT else "unfinished")
        # One Newton step with the true Hessian takes θ far closer to the minimum.
        closer = mode.moved_to(mode.theta - covariance @ mode.gradient)
        if closer and np.abs(closer.theta - mode.theta).max() < 10 * DIFFERENCE:
            mode = min(mode, closer, key=lambda each: np.abs(each.gradient).max())
        if not np.abs(mode.gradient).max() < CONVERGED_GRADIENT:
            return NoFit("unfinished")
        return Fit(mode, covariance)
