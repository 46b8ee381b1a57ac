"""Turn a fit into estimates, series and draws."""

from typing import Any

import numpy as np

from fishstock import Dynamics, Estimate, Floats, Series
from fishstock_spict.model.data import StateKind
from fishstock_spict.model.fit import Fit, LogNormals
from fishstock_spict.model.kernel import STEP
from fishstock_spict.model.reference_points import NAMES, log_bmsy_share

DRAWS = 4000
# A parameter that the data say nothing of has draws that would overflow in the projections.
LARGEST_ERROR, SHAPE_LIMITS, LARGEST_PROCESS_SD = 15, (0.01, 10), 2
KINDS: tuple[StateKind, ...] = ("depletion", "b_bmsy", "biomass", "f", "f_fmsy")
UNITS = {"b_msy": "t", "f_msy": "/yr", "msy": "t"}
YEAR_END = 1 - STEP
DRAWN_STEP = 0.25  # years between the points of the section's figures
WIDEST_DRAWN_PRIOR = 5  # in log sds: a wider prior is one that was turned off


def as_estimate(logs: LogNormals, unit: str = "") -> Estimate:
    value, low, high = logs.with_limits.ravel()
    return Estimate(value=value, low=low, high=high, unit=unit)


def _as_series(x: Floats, logs: LogNormals) -> Series:
    value, low, high = logs.with_limits
    return Series(x=x, value=value, low=low, high=high)


def reference_estimates(fit: Fit, stochastic: bool) -> dict[str, Estimate]:
    """Return Bmsy, Fmsy and MSY. One that is negative has no value."""
    logs, sds = fit.of_parameters(*fit.model.log_reference_points(fit.mode.theta, stochastic))
    return {
        name: as_estimate(LogNormals(log, sd), UNITS[name])
        for name, log, sd in zip(NAMES, logs, sds, strict=True)
    }


def main_estimates(fit: Fit) -> dict[str, Estimate]:
    """Return the estimates with their 95% intervals. The states are those at the status time."""
    data = fit.model.data
    estimates = {
        "r": as_estimate(fit.parameter("logr"), "/yr"),
        "k": as_estimate(fit.parameter("logK"), "t"),
        **reference_estimates(fit, data.stochastic),
        "biomass": as_estimate(fit.states("biomass", data.status_time), "t"),
        "b_bmsy": as_estimate(fit.states("b_bmsy", data.status_time)),
        "f_fmsy": as_estimate(fit.states("f_fmsy", data.status_time)),
    }
    if len(data.indices) == 1:
        estimates["q"] = as_estimate(fit.parameter("logq1"))
    return estimates


def yearly_series(fit: Fit, years: np.ndarray) -> dict[str, Series]:
    """Return the states at each year's last point. They are undefined before the first data."""
    times, first = years + YEAR_END, fit.model.data.first_time
    series: dict[str, Series] = {}
    for kind in KINDS:
        logs, sds = fit.states(kind, np.maximum(times, first))
        series[kind] = _as_series(years, LogNormals(np.where(times < first, np.nan, logs), sds))
    return series


def dynamics(fit: Fit) -> Dynamics:
    return Dynamics(shape=np.exp(fit.parameters["logn"][0]), reduced_recruitment=False)


def draws(fit: Fit, last_year: int, rng: np.random.Generator) -> dict[str, Floats]:
    """Draw from the joint normal of the logs that the intervals rest on.

    The projections start at the beginning of the last catch year, and derive Bmsy and Fmsy from r,
    k and the shape. So r and k are those of the curve that has the fit's own reference points.
    """
    status_time = fit.model.data.status_time
    mean, covariance = fit.joint_normal(
        [
            *map(fit.linear_parameter, ("logBmsy", "logFmsy", "logn", "logsdb")),
            fit.linear_state("biomass", last_year),
            fit.linear_state("b_bmsy", status_time),
            fit.linear_state("f_fmsy", status_time),
        ]
    )
    # The errors are uncorrelated exactly, and each is used with both signs. So the draws have the
    # fit's own medians and covariance.
    normals = np.linalg.qr(rng.standard_normal((DRAWS // 2, len(mean))))[0] * np.sqrt(DRAWS // 2)
    variances, axes = np.linalg.eigh(covariance)
    errors = normals * np.sqrt(variances.clip(0)) @ axes.T
    logs = mean + np.vstack([errors, -errors]).clip(-LARGEST_ERROR, LARGEST_ERROR)
    b_msy, f_msy, n, sd, biomass, b_bmsy, f_fmsy = np.exp(logs.T)
    n, sd = n.clip(*SHAPE_LIMITS), np.minimum(sd, LARGEST_PROCESS_SD)
    k = b_msy / dynamics(fit).bmsy_share(n)
    drawn = {"r": n * f_msy, "k": k, "depletion": biomass / k, "process_sd": sd}
    drawn |= {"b_bmsy": b_bmsy, "f_fmsy": f_fmsy}
    return drawn if fit.model.data.fixed_n else drawn | {"shape": n}


def _priors_beside_estimates(fit: Fit, rng: np.random.Generator) -> dict[str, Any]:
    data = fit.model.data
    estimated = {
        "r": ("logr", fit.parameter("logr")),
        "k": ("logK", fit.parameter("logK")),
        "start": ("logbkfrac", fit.states("depletion", data.first_time)),
        "Shape n": ("logn", fit.parameter("logn")),
    }
    return {
        label: prior.beside(rng.lognormal(*logs, DRAWS))
        for label, (name, logs) in estimated.items()
        if (prior := data.priors.get(name)) and prior.sd < WIDEST_DRAWN_PRIOR and logs.sd > 0
    }


def details(fit: Fit, rng: np.random.Generator) -> dict[str, Any]:
    """Return what the report's section shows of the fit, for `Result.diagnostics`."""
    data, parameters = fit.model.data, {name: fit.parameter(name) for name in fit.model.names}
    times = np.append(np.arange(data.first_time, data.status_time, DRAWN_STEP), data.status_time)
    return {
        "converged": True,
        "objective": fit.mode.objective,
        "gradient": np.abs(fit.mode.gradient).max(),
        "status_time": data.status_time,
        "parameters": {
            name: {"log": float(logs.log), "se": float(logs.sd), "estimate": as_estimate(logs)}
            for name, logs in parameters.items()
        },
        "bmsy_k": np.exp(log_bmsy_share(fit.parameters["logn"][0])),
        "deterministic": reference_estimates(fit, False),
        "stochastic": reference_estimates(fit, True),
        "paths": {
            kind: _as_series(times, fit.states(kind, times)) for kind in ("b_bmsy", "f_fmsy")
        },
        "observations": [
            {"name": each.name, "kind": each.kind, "time": each.time, "value": each.value}
            for each in data.series
        ],
        "fitted_catch": _as_series(data.catch.time, fit.catches(data.catch.time)),
        "posteriors": _priors_beside_estimates(fit, rng),
    }
