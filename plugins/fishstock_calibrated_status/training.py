"""Fit the models and measure their error. An assessment never imports this.

A fit is a ridge regression with Huber's loss, by reweighted least squares. Stocks of one species
resemble each other, so they are held out together, and each case counts as 1/√(their number).
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from fishstock import Estimate, Floats
from fishstock_calibrated_status.assessed_stocks import AssessedCase
from fishstock_calibrated_status.model import (
    CATCHES,
    INDEX,
    INDEX_AND_START,
    LEVELS,
    TIERS,
    Regression,
    StatusModel,
    error_scale,
)

Folds = NDArray[np.intp]

# The held-out error hardly changes for penalties from 0.1 to 0.3.
PENALTY = {CATCHES: 0.1, INDEX: 0.2, INDEX_AND_START: 0.2}
FIT_PENALTY = 0.05  # for the few features of the Fox fit, which should count for more
HUBER_LIMIT = 0.15  # an error in √(B/Bmsy) or ln(F/Fmsy) beyond this counts linearly
REWEIGHTINGS = 12
FOLDS = 10
SHORT_YEARS = (7, 10, 14)  # the lengths at which the error on a short series is measured


def species_folds(cases: Sequence[AssessedCase], count: int = FOLDS) -> Folds:
    """Return each case's fold. Species are dealt out alphabetically."""
    return np.unique([case.species for case in cases], return_inverse=True)[1] % count


def _regress(x: Floats, y: Floats, weight: Floats, penalties: Floats) -> tuple[Floats, ...]:
    """Return the intercept and coefficients in one array, and the features' means and sds."""
    mean = np.average(x, axis=0, weights=weight)
    sd = np.sqrt(np.average((x - mean) ** 2, axis=0, weights=weight))
    sd = np.where(np.ptp(x, axis=0) > 0, sd, 1)
    z = np.column_stack([np.ones(len(x)), (x - mean) / sd])
    ridge, trust = np.diag([0, *penalties]), weight
    for _ in range(REWEIGHTINGS):
        weighted = z.T * (trust / trust.sum())
        beta = np.linalg.solve(weighted @ z + ridge, weighted @ y)
        trust = weight * HUBER_LIMIT / np.maximum(np.abs(y - z @ beta), HUBER_LIMIT)
    return beta, mean, sd


def _quantiles(errors: Floats) -> Floats:
    """Return the quantiles at rank (n + 1) p, under which a new error falls with chance p."""
    return np.quantile(errors, LEVELS, method="weibull")


@cache
def _shortened(case: AssessedCase) -> list[AssessedCase]:
    """Return the case cut to each of the short lengths at which it keeps its tier of data."""
    cut = (case.shortened(years) for years in SHORT_YEARS)
    return [
        short
        for short in cut
        if short.stock.catch.value[1:-3].any()  # type: ignore[union-attr]
        and short.predictors.tier == case.predictors.tier
    ]


def _table(cases: Sequence[AssessedCase], fishing: bool) -> tuple[Floats, Floats]:
    """Return the features, and what is to be predicted from them."""
    x = np.array([[*case.predictors.features.values()] for case in cases])
    roots = np.sqrt([case.b_bmsy for case in cases])
    if fishing:
        return np.column_stack([x, roots]), np.log([case.f_fmsy for case in cases])
    return x, roots


def _calibrated(cases: Sequence[AssessedCase], fishing: bool) -> Regression:
    """Measure the errors on held-out species, and then fit all the cases."""
    tier, names = cases[0].predictors.tier, [*cases[0].predictors.features]
    if fishing:
        names.append("root_b_bmsy")
    penalties = np.array([FIT_PENALTY if n.startswith("fit_") else PENALTY[tier] for n in names])
    short = [] if tier == INDEX_AND_START else [s for case in cases for s in _shortened(case)]
    scored = [*cases, *short]
    (x, y), folds, errors = _table(scored, fishing), species_folds(scored), np.empty(len(scored))
    is_whole = np.arange(len(scored)) < len(cases)
    counts = Counter(case.species for case in cases)
    weight = np.array([counts[case.species] ** -0.5 for case in scored])
    for fold in np.unique(folds):
        out, used = folds == fold, is_whole & (folds != fold)
        beta, mean, sd = _regress(x[used], y[used], weight[used], penalties)
        held = np.clip(x[out], x[used].min(axis=0), x[used].max(axis=0))
        errors[out] = y[out] - beta[0] - (held - mean) / sd @ beta[1:]
    uncovered = 1 - np.array([case.predictors.features.get("fit_coverage", 1) for case in scored])
    # Only with a known start did errors that follow the prediction give narrower ranges.
    level = y - errors - 1 if tier == INDEX_AND_START and not fishing else np.zeros(len(y))
    design = np.column_stack([np.ones(len(y)), uncovered, level])[is_whole]
    usual, *slopes = np.linalg.lstsq(design, np.abs(errors[is_whole]))[0]
    widening = np.round(np.array(slopes) / usual, 6) + 0.0
    errors /= error_scale(widening, uncovered, y - errors)
    beta, mean, sd = _regress(x[is_whole], y[is_whole], weight[is_whole], penalties)
    return Regression(
        names=tuple(names),
        coefficient=beta[1:],
        mean=mean,
        sd=sd,
        lowest=x[is_whole].min(axis=0),
        highest=x[is_whole].max(axis=0),
        intercept=float(beta[0]),
        errors=_quantiles(errors[is_whole]),
        short_errors=_quantiles(errors[~is_whole] if short else errors),
        widening=widening,
    )


def fit(cases: Sequence[AssessedCase]) -> dict[str, StatusModel]:
    """Return a model for each tier of data that the cases have."""
    by_tier = {tier: [case for case in cases if case.predictors.tier == tier] for tier in TIERS}
    return {
        tier: StatusModel(_calibrated(own, fishing=False), _calibrated(own, fishing=True))
        for tier, own in by_tier.items()
        if own
    }


def held_out_models(
    cases: Sequence[AssessedCase], folds: int = FOLDS
) -> dict[str, dict[str, StatusModel]]:
    """Return, for each species, the models that were made without any of its stocks."""
    placed = list(zip(cases, species_folds(cases, folds), strict=True))
    models = {f: fit([case for case, fold in placed if fold != f]) for f in {f for _, f in placed}}
    return {case.species: models[fold] for case, fold in placed}


def accuracy(estimates: Sequence[Estimate], truth: Sequence[float]) -> dict[str, float]:
    """Return the median errors, and the shares on the right side of Bmsy and in the interval."""
    value, low, high = np.array([(e.value, e.low, e.high) for e in estimates], dtype=float).T
    true = np.array(truth)
    return {
        "bias": float(np.median(value / true - 1)),
        "error": float(np.median(np.abs(value / true - 1))),
        "right_side": float(np.mean((value < 1) == (true < 1))),
        "coverage": float(np.mean((low <= true) & (true <= high))),
    }
