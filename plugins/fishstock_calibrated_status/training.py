"""Fit the model and measure its error. An assessment never imports this.

The fit is a ridge regression with Huber's loss, by reweighted least squares. Stocks of one species
resemble each other, so they are held out together, and each counts as 1/√(their number).
"""

import csv
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fishstock import Estimate, Floats, Priors, Stock, YearSeries, schaefer
from fishstock_calibrated_status.features import features, resilience_of
from fishstock_calibrated_status.model import LEVELS, Model

Folds = NDArray[np.intp]

PENALTIES = (0.01, 0.03, 0.1, 0.3, 1.0)
HUBER_LIMIT = 0.15  # an error in √(B/Bmsy) beyond this counts linearly
REWEIGHTINGS = 12
INNER_FOLDS = 10
SHORT_YEARS = (7, 10, 14)  # the lengths at which the error on a short series is measured


@dataclass(frozen=True)
class Case:
    """A stock, and its last year's B/Bmsy in a full assessment."""

    stock: Stock
    species: str
    b_bmsy: float

    def last_features(self, years: int) -> dict[str, float]:
        """Those of the last years alone, or of as many more as it takes to include a catch."""
        catch = schaefer.catch_of(self.stock).value
        idle = int(np.argmax(catch[::-1] > 0))
        return features(catch[-max(years, idle + 1) :], resilience_of(self.stock.priors))

    @cached_property
    def features(self) -> dict[str, float]:
        return self.last_features(len(self.stock.catch or ()))

    @cached_property
    def shortened(self) -> Floats:
        """A row of features for each of `SHORT_YEARS`."""
        return np.array([list(self.last_features(years).values()) for years in SHORT_YEARS])


def read_cases(path: Path) -> list[Case]:
    """From the columns stock, scientific_name, resilience, year, catch and assessed_b_bmsy."""
    by_stock = defaultdict(list)
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            by_stock[row["stock"]].append(row)
    cases = []
    for name, rows in sorted(by_stock.items()):
        rows.sort(key=lambda row: int(row["year"]))
        catch = YearSeries([int(r["year"]) for r in rows], [float(r["catch"]) for r in rows])
        last = rows[-1]
        stock = Stock(name, catch, priors=Priors(last["resilience"].lower()))  # type: ignore[arg-type]
        cases.append(Case(stock, last["scientific_name"], float(last["assessed_b_bmsy"])))
    return cases


def species_folds(cases: Sequence[Case], count: int | None = None) -> Folds:
    """Each case's fold. Species are dealt out alphabetically; by default each has its own."""
    _, species = np.unique([case.species for case in cases], return_inverse=True)
    return species % (count or len(cases))


def _regress(x: Floats, y: Floats, weight: Floats, penalty: float) -> tuple[Floats, ...]:
    """The intercept and coefficients in one array, and the features' means and sds."""
    mean = np.average(x, axis=0, weights=weight)
    sd = np.sqrt(np.average((x - mean) ** 2, axis=0, weights=weight))
    sd = np.where(np.ptp(x, axis=0) > 0, sd, 1)
    z = np.column_stack([np.ones(len(x)), (x - mean) / sd])
    ridge, trust = np.diag([0] + [penalty] * x.shape[1]), weight
    for _ in range(REWEIGHTINGS):
        weighted = z.T * (trust / trust.sum())
        beta = np.linalg.solve(weighted @ z + ridge, weighted @ y)
        trust = weight * HUBER_LIMIT / np.maximum(np.abs(y - z @ beta), HUBER_LIMIT)
    return beta, mean, sd


def _held_out_errors(
    x: Floats, y: Floats, weight: Floats, folds: Folds, penalty: float, shown: Floats
) -> Floats:
    """Each case's error when predicted from `shown`, which may stack several versions of `x`."""
    errors = np.empty(shown.shape[:-1])
    for fold in np.unique(folds):
        out = folds == fold
        beta, mean, sd = _regress(x[~out], y[~out], weight[~out], penalty)
        held = np.clip(shown[..., out, :], x[~out].min(axis=0), x[~out].max(axis=0))
        errors[..., out] = y[out] - beta[0] - (held - mean) / sd @ beta[1:]
    return errors


def _quantiles(errors: Floats) -> Floats:
    """The quantile at rank (n + 1) p is the one that a new error falls under with chance p."""
    return np.quantile(errors, LEVELS, method="weibull")


def fit(cases: Sequence[Case]) -> Model:
    """Choose the penalty and calibrate the error on held-out species, then fit all the cases."""
    x = np.array([list(case.features.values()) for case in cases])
    shortened = np.stack([case.shortened for case in cases], axis=1)
    y = np.sqrt([case.b_bmsy for case in cases])
    stocks = Counter(case.species for case in cases)
    weight = np.array([stocks[case.species] ** -0.5 for case in cases])
    held_out = partial(_held_out_errors, x, y, weight, species_folds(cases, INNER_FOLDS))
    errors = {penalty: held_out(penalty, np.stack([x, *shortened])) for penalty in PENALTIES}
    penalty = min(PENALTIES, key=lambda penalty: weight @ np.abs(errors[penalty][0]))
    beta, mean, sd = _regress(x, y, weight, penalty)
    return Model(
        names=tuple(cases[0].features),
        coefficient=beta[1:],
        mean=mean,
        sd=sd,
        lowest=x.min(axis=0),
        highest=x.max(axis=0),
        intercept=float(beta[0]),
        errors=_quantiles(errors[penalty][0]),
        short_errors=_quantiles(errors[penalty][1:]),
        penalty=penalty,
    )


def held_out_models(cases: Sequence[Case], folds: int | None = None) -> list[Model]:
    """For each case, a model fitted, tuned and calibrated without any stock of its species."""
    places = species_folds(cases, folds)
    models = {
        fold: fit([case for case, place in zip(cases, places, strict=True) if place != fold])
        for fold in np.unique(places)
    }
    return [models[place] for place in places]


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
