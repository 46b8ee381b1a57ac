"""The features and the prediction, computed again in R from the shipped coefficients."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from fishstock import Priors, Stock, YearSeries, schaefer
from fishstock.testing import example_stock
from fishstock.validation import Pair, RReference, Tolerance, Trial
from fishstock_calibrated_status.features import features, resilience_of
from fishstock_calibrated_status.method import METHOD
from fishstock_calibrated_status.model import COLUMNS, shipped_model

# The square root of a share that is zero but for rounding error is about 1e-8.
ROUNDING = Tolerance(relative=1e-8, absolute=1e-7)


def compare(trial: Trial) -> Iterator[Pair]:
    model, resilience = shipped_model(), resilience_of(trial.stock.priors)
    catch, result = schaefer.catch_of(trial.stock).value, trial.run()
    in_r = trial.r(
        "calibrated_status",
        catch=catch,
        resilience=resilience,
        model={
            name: getattr(model, name) for name in (*COLUMNS, "intercept", "errors", "short_errors")
        }
        | {"names": " ".join(model.names)},
    )
    shape, b_bmsy = features(catch, resilience), result.estimates["b_bmsy"]
    yield Pair("features", [shape[name] for name in model.names], in_r["features"], ROUNDING)
    yield Pair("B/Bmsy", b_bmsy.value, in_r["value"], ROUNDING)
    yield Pair("B/Bmsy, low", b_bmsy.low, in_r["low"], ROUNDING)
    yield Pair("B/Bmsy, high", b_bmsy.high, in_r["high"], ROUNDING)
    yield Pair("probability of B < Bmsy", result.value("p_below_bmsy"), in_r["below"], ROUNDING)


def examples() -> list[Stock]:
    """A plain series, and a short one with ties and years without catch."""
    patchy = YearSeries(range(2009, 2021), [0, 0, 40, 90, 90, 120, 90, 0, 0, 30, 30, 10])
    stock = example_stock()
    return [stock, replace(stock, name="Example ray", catch=patchy, priors=Priors(r=(0.02, 0.1)))]


REFERENCE = RReference(
    method=METHOD.name,
    files=[Path(__file__).with_name("reference.R")],
    comparisons={"prediction": compare},
    examples=examples,
)
