"""Fit the model from random starting values, since L can have several minima."""

from math import exp, log
from typing import Any

import numpy as np

from fishstock_spict.model.fit import Fit, fit_model
from fishstock_spict.model.starting_values import starting_values
from fishstock_spict.model.terms import Model

SPREAD = log(10)  # each parameter starts within a factor of ten of its usual start
SAME = 0.01  # the largest difference in θ between two fits at one minimum


def fit_other_starts(model: Model, count: int, rng: np.random.Generator) -> list[Fit]:
    """Return the fits that converged."""
    theta, u = starting_values(model)
    starts = theta + rng.uniform(-SPREAD, SPREAD, (count, len(theta)))
    return [fit for start in starts if isinstance(fit := fit_model(model, (start, u)), Fit)]


def _is_same(first: Fit, second: Fit) -> bool:
    return bool(np.abs(first.mode.theta - second.mode.theta).max() < SAME)


def _minimum(fit: Fit, others: list[Fit]) -> dict[str, Any]:
    time = fit.model.data.status_time
    return {
        "starts": sum(_is_same(fit, other) for other in others),
        "objective": fit.mode.objective,
        "msy": exp(fit.parameters["logMSY"][0]),
        "b_bmsy": exp(fit.states("b_bmsy", time).log),
        "f_fmsy": exp(fit.states("f_fmsy", time).log),
    }


def compare_starts(fit: Fit, others: list[Fit], tried: int) -> dict[str, Any]:
    """Return the counts, and each minimum that was found. The fit's own comes first."""
    distinct = [fit]
    for other in sorted(others, key=lambda each: each.mode.objective):
        if not any(_is_same(other, known) for known in distinct):
            distinct.append(other)
    minima = [_minimum(each, others) for each in distinct]
    return {"tried": tried, "converged": len(others), "minima": minima}
