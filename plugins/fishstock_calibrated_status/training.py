"""Fit the models and measure their error. An assessment never imports this.

A fit is a ridge regression with Huber's loss, by reweighted least squares. Stocks of one species
resemble each other, so they are held out together, and each case counts as 1/√(their number).
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fishstock import Estimate, Floats
from fishstock_calibrated_status.assessed_stocks import AssessedCase
from fishstock_calibrated_status.model import CATCHES, LEVELS, TIERS, Regression, StatusModel

Folds = NDArray[np.intp]

PENALTY = 0.1  # the held-out error hardly changes from 0.03 to 0.3
HUBER_LIMIT = 0.15  # an error in √(B/Bmsy) or ln(F/Fmsy) beyond this counts linearly
REWEIGHTINGS = 12
FOLDS = 10
SHORT_YEARS = (7, 10, 14)  # the lengths at which the error on a short series is measured


def species_folds(cases: Sequence[AssessedCase], count: int = FOLDS) -> Folds:
    """Each case's fold. Species are dealt out alphabetically."""
    return np.unique([case.species for case in cases], return_inverse=True)[1] % count


def _regress(x: Floats, y: Floats, weight: Floats) -> tuple[Floats, ...]:
    """The intercept and coefficients in one array, and the features' means and sds."""
    mean = np.average(x, axis=0, weights=weight)
    sd = np.sqrt(np.average((x - mean) ** 2, axis=0, weights=weight))
    sd = np.where(np.ptp(x, axis=0) > 0, sd, 1)
    z = np.column_stack([np.ones(len(x)), (x - mean) / sd])
    ridge, trust = np.diag([0] + [PENALTY] * x.shape[1]), weight
    for _ in range(REWEIGHTINGS):
        weighted = z.T * (trust / trust.sum())
        beta = np.linalg.solve(weighted @ z + ridge, weighted @ y)
        trust = weight * HUBER_LIMIT / np.maximum(np.abs(y - z @ beta), HUBER_LIMIT)
    return beta, mean, sd


def _quantiles(errors: Floats) -> Floats:
    """The quantile at rank (n + 1) p is the one that a new error falls under with chance p."""
    return np.quantile(errors, LEVELS, method="weibull")


def _calibrated(
    cases: Sequence[AssessedCase], names: Sequence[str], shown: Floats, y: Floats
) -> Regression:
    """`shown` stacks the features of the whole series, and then those of the shortened ones."""
    x, folds, errors = shown[0], species_folds(cases), np.empty(shown.shape[:-1])
    counts = Counter(case.species for case in cases)
    weight = np.array([counts[case.species] ** -0.5 for case in cases])
    for fold in np.unique(folds):
        out = folds == fold
        beta, mean, sd = _regress(x[~out], y[~out], weight[~out])
        held = np.clip(shown[:, out], x[~out].min(axis=0), x[~out].max(axis=0))
        errors[:, out] = y[out] - beta[0] - (held - mean) / sd @ beta[1:]
    beta, mean, sd = _regress(x, y, weight)
    return Regression(
        names=tuple(names),
        coefficient=beta[1:],
        mean=mean,
        sd=sd,
        lowest=x.min(axis=0),
        highest=x.max(axis=0),
        intercept=float(beta[0]),
        errors=_quantiles(errors[0]),
        short_errors=_quantiles(errors[1:]),
    )


def usable(cases: Sequence[AssessedCase], tier: str) -> list[AssessedCase]:
    return [case for case in cases if tier == CATCHES or case.index]


def fit(cases: Sequence[AssessedCase]) -> dict[str, StatusModel]:
    """For each tier of data: calibrate the errors on held-out species, then fit all the cases."""
    models = {}
    for tier in TIERS:
        own = usable(cases, tier)
        names = [*own[0].features(tier)]
        shown = np.array(
            [[[*c.features(tier, years).values()] for c in own] for years in (None, *SHORT_YEARS)]
        )
        roots = np.sqrt([case.b_bmsy for case in own])
        with_biomass = np.dstack([shown, np.broadcast_to(roots, shown.shape[:2])])
        models[tier] = StatusModel(
            _calibrated(own, names, shown, roots),
            _calibrated(
                own, [*names, "root_b_bmsy"], with_biomass, np.log([c.f_fmsy for c in own])
            ),
        )
    return models


def held_out_models(
    cases: Sequence[AssessedCase], folds: int = FOLDS
) -> dict[str, dict[str, StatusModel]]:
    """For each species, the models that were fitted and calibrated without any of its stocks."""
    placed = list(zip(cases, species_folds(cases, folds), strict=True))
    models = {f: fit([case for case, fold in placed if fold != f]) for f in {f for _, f in placed}}
    return {case.species: models[fold] for case, fold in placed}


def accuracy(estimates: Sequence[Estimate], truth: Sequence[float]) -> dict[str, float]:
    """Median relative errors, and the shares on the right side of Bmsy and inside the interval."""
    value, low, high = np.array([(e.value, e.low, e.high) for e in estimates], dtype=float).T
    true = np.array(truth)
    return {
        "bias": float(np.median(value / true - 1)),
        "error": float(np.median(np.abs(value / true - 1))),
        "right_side": float(np.mean((value < 1) == (true < 1))),
        "coverage": float(np.mean((low <= true) & (true <= high))),
    }
