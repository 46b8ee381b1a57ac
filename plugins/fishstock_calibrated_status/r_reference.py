"""Compute the features, the Fox fit and the prediction again in R, from the coefficients."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from fishstock import Index, Priors, Stock, YearSeries, measured_index, schaefer
from fishstock.testing import example_stock
from fishstock.validation import Pair, RReference, Tolerance, Trial
from fishstock_calibrated_status.fox_fit import FoxData, fox_data
from fishstock_calibrated_status.method import METHOD
from fishstock_calibrated_status.model import Regression, shipped_models
from fishstock_calibrated_status.predictors import predictors_of

# The square root of a share that is zero but for rounding error is about 1e-8.
ROUNDING = Tolerance(relative=1e-8, absolute=1e-7)


def _for_r(fit: Regression) -> dict[str, object]:
    return vars(fit) | {"names": " ".join(fit.names)}


def _fit_for_r(data: FoxData) -> dict[str, object]:
    """Return the fit's inputs, with each matrix as a vector of its columns."""
    return {name: np.ravel(array, order="F") for name, array in vars(data).items()}


def compare(trial: Trial) -> Iterator[Pair]:
    catch, index = schaefer.catch_of(trial.stock), measured_index(trial.stock)
    seen = predictors_of(trial.stock)
    model = shipped_models()[seen.tier]
    in_r = trial.r(
        "calibrated_status",
        catch=catch.value,
        index=index and {"value": index.value, "place": index.year - catch.year[0] + 1},
        fox=seen.fit and _fit_for_r(fox_data(trial.stock, catch, seen.priors)),
        resilience=seen.resilience,
        biomass=_for_r(model.biomass),
        fishing=_for_r(model.fishing),
    )
    result, ours = trial.run(), [seen.features[name] for name in model.biomass.names]
    b_bmsy = result.estimates["b_bmsy"]
    yield Pair("features", ours, in_r["features"], ROUNDING)
    yield Pair("B/Bmsy", b_bmsy.value, in_r["value"], ROUNDING)
    yield Pair("B/Bmsy, low", b_bmsy.low, in_r["low"], ROUNDING)
    yield Pair("B/Bmsy, high", b_bmsy.high, in_r["high"], ROUNDING)
    yield Pair("probability of B < Bmsy", result.value("p_below_bmsy"), in_r["below"], ROUNDING)
    yield Pair("probability of F > Fmsy", result.value("p_overfishing"), in_r["over"], ROUNDING)


def examples() -> list[Stock]:
    """Return stocks with one index, with two and the user's ranges, and with a patchy catch."""
    patchy = YearSeries(range(2009, 2021), [0, 0, 40, 90, 90, 120, 90, 0, 0, 30, 30, 10])
    stock = example_stock()
    first = stock.all_indices[0]
    late = first.between(int(first.series.year[-12]), int(first.series.year[-1])).series
    survey = Index("Survey", YearSeries(late.year, late.value**1.3), se=np.full(len(late), 0.2))
    known = replace(stock.priors, start=(0.7, 1), mid=(0.3, 0.7), mid_year=int(late.year[0]))
    return [
        stock,
        replace(stock, name="Example with two indices", indices=(first, survey), priors=known),
        replace(stock, name="Example ray", catch=patchy, index=None, priors=Priors(r=(0.02, 0.1))),
    ]


REFERENCE = RReference(
    method=METHOD.name,
    files=[Path(__file__).with_name("reference.R")],
    comparisons={"prediction": compare},
    examples=examples,
)
