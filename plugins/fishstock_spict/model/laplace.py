"""The Laplace approximation L of the marginal objective, and its exact gradient.

With û the states that minimise J, H the Hessian of J there, S = H⁻¹ and a = tr(S ∂H/∂u)/2,

    L     = J(θ, û) + ln det(H)/2 - (number of states) ln(2π)/2
    dû/dθ = -S ∂²J/∂u∂θ
    dL/dθ = ∂J/∂θ + tr(S ∂H/∂θ)/2 + aᵀ dû/dθ
"""

from dataclasses import dataclass
from functools import cached_property
from math import exp, isfinite

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from fishstock import Floats
from fishstock_spict.model import kernel
from fishstock_spict.model.terms import Model

PROCESS = ("logr", "logK", "logn", "logsdb", "logsdf")
LARGEST_LOG = 200  # beyond it the exponentials overflow
NEWTON_STEPS, HALVINGS = 200, 30
STATE_TOLERANCE = 1e-9
SMALL_STEP = 1e-4  # rounding hides what such a step gains, so it is taken untested
LONGEST_STEP = 3.0
LONGEST_PREDICTION = 1.0  # the states follow θ linearly only so far
CURVATURES = (1.0, 0.9, 0.5, 0.0)


def _solve(factor: Floats, right: Floats) -> Floats:
    return dpbtrs(factor.T, right, lower=1)[0]


@dataclass(frozen=True, eq=False)
class Point:
    """A value of θ, in the form that the kernels take."""

    model: Model
    theta: Floats
    logs: Floats
    slopes: Floats
    process: Floats
    observed: Floats
    log_sd: Floats

    @classmethod
    def at(cls, model: Model, theta: Floats) -> "Point":
        (logs, slopes), terms = model.logs(theta), model.terms
        process = logs[[model.place[name] for name in PROCESS]]
        process[kernel.BEND] = np.expm1(process[kernel.BEND])
        observed, log_sd = terms.observed + terms.shift @ logs, terms.log_factor + terms.sd @ logs
        return cls(model, theta, logs, slopes, process, observed, log_sd)

    def joint(self, u: Floats, curvature: float = 1.0) -> tuple[float, Floats, Floats]:
        """Return J without the priors of the parameters, with its gradient and Hessian in u."""
        model = self.model
        gradient, band = np.empty(len(u)), np.empty((len(u), model.reach.max() + 1))
        terms = model.terms.spans, self.observed, self.log_sd
        value = kernel.joint(u, self.process, model.f_changes, *terms, curvature, gradient, band)
        return value, gradient, band


@dataclass(frozen=True, eq=False)
class Mode:
    """The states û at one value of θ. `joint` is J, and `factor` the Cholesky factor of H."""

    point: Point
    u: Floats
    joint: float
    factor: Floats

    @property
    def model(self) -> Model:
        return self.point.model

    @property
    def theta(self) -> Floats:
        return self.point.theta

    @cached_property
    def objective(self) -> float:
        """L."""
        half_log_det = float(np.log(self.factor[:, 0]).sum())
        return self.joint + half_log_det - len(self.u) * kernel.HALF_LOG_2PI

    def solve(self, right: Floats) -> Floats:
        """Return S times a vector or a matrix."""
        return _solve(self.factor, right)

    @cached_property
    def inverse(self) -> Floats:
        """The band of S."""
        return kernel.inverse_band(self.factor, self.model.reach)

    def _differentiate(
        self, of_process: Floats, of_observed: Floats, of_log_sd: Floats
    ) -> tuple[Floats, Floats]:
        """Return dL/dx and ∂²J/∂u∂x, given the Jacobians by x of what the kernels take."""
        point, model, s = self.point, self.model, self.inverse
        direct, a, cross = kernel.process_derivatives(self.u, point.process, model.f_changes, s)
        direct, cross = direct @ of_process, cross @ of_process
        terms = model.terms.spans, point.observed, point.log_sd
        kernel.add_term_derivatives(self.u, *terms, s, of_observed, of_log_sd, direct, a, cross)
        return direct - self.solve(a) @ cross, cross

    @cached_property
    def _by_theta(self) -> tuple[Floats, Floats]:
        point, model, slopes = self.point, self.model, self.point.slopes
        of_process = slopes[[model.place[name] for name in PROCESS]]
        of_process[kernel.BEND] *= exp(point.logs[model.place["logn"]])
        gradient, cross = self._differentiate(
            of_process, model.terms.shift @ slopes, model.terms.sd @ slopes
        )
        return gradient + model.prior_objective(point.logs)[1] @ slopes, cross

    @property
    def gradient(self) -> Floats:
        """dL/dθ."""
        return self._by_theta[0]

    @cached_property
    def state_slopes(self) -> Floats:
        """dû/dθ, with a row for each state."""
        return -self.solve(self._by_theta[1])

    def slope_by_last_term(self) -> float:
        """Return the derivative of L by the log of the last term's observation."""
        chosen = np.zeros((len(self.point.observed), 1))
        chosen[-1] = 1
        return float(self._differentiate(np.zeros((len(PROCESS), 1)), chosen, 0 * chosen)[0][0])

    def moved_to(self, theta: Floats) -> "Mode | None":
        """Return the mode at another θ. The search starts where this mode predicts it."""
        change = -self.solve(self._by_theta[1] @ (theta - self.theta))
        change *= LONGEST_PREDICTION / max(LONGEST_PREDICTION, np.abs(change).max())
        return find_mode(self.model, theta, self.u + change)


def on_grid(u: Floats, points: int) -> Floats:
    """Return a copy of the states, cut to so many points or lengthened with the last one."""
    return np.concatenate([u[: 2 * points], np.tile(u[-2:], max(0, points - len(u) // 2))])


def _factorise(point: Point, u: Floats, band: Floats) -> tuple[Floats | None, bool]:
    """Return the factor of H, or else of the nearest damped H, and whether it is the exact one."""
    for curvature in CURVATURES:
        damped = band if curvature == 1 else point.joint(u, curvature)[2]
        factor, fault = dpbtrf(damped.T, lower=1, overwrite_ab=1)
        if not fault:
            return factor.T, curvature == 1
    return None, False


def find_mode(model: Model, theta: Floats, u: Floats) -> Mode | None:
    """Minimise J by Newton's method from the states `u`. Return None if no minimum is found."""
    if not np.abs(theta).max() < LARGEST_LOG:
        return None
    point, u = Point.at(model, theta), on_grid(u, model.points)
    value, gradient, band = point.joint(u)
    for _ in range(NEWTON_STEPS):
        factor, exact = _factorise(point, u, band) if isfinite(value) else (None, False)
        if factor is None:
            return None
        step = _solve(factor, gradient)
        size = float(np.abs(step).max())
        if not size >= STATE_TOLERANCE:
            joint = value + model.prior_objective(point.logs)[0]
            return Mode(point, u, joint, factor) if exact and isfinite(size) else None
        step *= min(1, LONGEST_STEP / size)
        for _ in range(HALVINGS):
            tried, gradient, band = point.joint(u - step)
            if tried <= value or size < SMALL_STEP:
                break
            step /= 2
        else:
            return None
        u, value = u - step, tried
    return None
