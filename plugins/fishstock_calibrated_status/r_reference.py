"""The features and the prediction, computed again in R from the shipped coefficients."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from fishstock import Priors, Stock, YearSeries, measured_index, schaefer
from fishstock.testing import example_stock
from fishstock.validation import Pair, RReference, Tolerance, Trial
from fishstock_calibrated_status.features import all_features, resilience_of
from fishstock_calibrated_status.method import METHOD
from fishstock_calibrated_status.model import CATCHES, INDEX, Regression, shipped_models

# The square root of a share that is zero but for rounding error is about 1e-8.
ROUNDING = Tolerance(relative=1e-8, absolute=1e-7)


def _for_r(fit: Regression) -> dict[str, object]:
    return vars(fit) | {"names": " ".join(fit.names)}


def compare(trial: Trial) -> Iterator[Pair]:
    catch, index = schaefer.catch_of(trial.stock), measured_index(trial.stock)
    model, resilience = (
        shipped_models()[INDEX if index else CATCHES],
        resilience_of(trial.stock.priors),
    )
    in_r = trial.r(
        "calibrated_status",
        catch=catch.value,
        index=index and {"value": index.value, "place": index.year - catch.year[0] + 1},
        resilience=resilience,
        biomass=_for_r(model.biomass),
        fishing=_for_r(model.fishing),
    )
    shape, result = all_features(catch, index, resilience), trial.run()
    b_bmsy = result.estimates["b_bmsy"]
    yield Pair("features", [shape[n] for n in model.biomass.names], in_r["features"], ROUNDING)
    yield Pair("B/Bmsy", b_bmsy.value, in_r["value"], ROUNDING)
    yield Pair("B/Bmsy, low", b_bmsy.low, in_r["low"], ROUNDING)
    yield Pair("B/Bmsy, high", b_bmsy.high, in_r["high"], ROUNDING)
    yield Pair("probability of B < Bmsy", result.value("p_below_bmsy"), in_r["below"], ROUNDING)
    yield Pair("probability of F > Fmsy", result.value("p_overfishing"), in_r["over"], ROUNDING)


def examples() -> list[Stock]:
    """A plain series with an index, and a short one with ties and years without catch."""
    patchy = YearSeries(range(2009, 2021), [0, 0, 40, 90, 90, 120, 90, 0, 0, 30, 30, 10])
    stock = example_stock()
    return [
        stock,
        replace(stock, name="Example ray", catch=patchy, index=None, priors=Priors(r=(0.02, 0.1))),
    ]


REFERENCE = RReference(
    method=METHOD.name,
    files=[Path(__file__).with_name("reference.R")],
    comparisons={"prediction": compare},
    examples=examples,
)
