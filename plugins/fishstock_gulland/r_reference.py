"""Compare Gulland's MSY with reference_r/gulland.R."""

from collections.abc import Iterator

from fishstock import bundled
from fishstock.validation import Pair, RReference, Trial, examples

LABELS = {"u": "U", "annual_stock": "annual stock", "biomass": "biomass", "msy": "MSY"}


def compare_estimates(trial: Trial) -> Iterator[Pair]:
    stock, ours = trial.stock, trial.run()
    inputs = ["z", "m", "f"]
    if ours.estimates["biomass"].source:
        inputs.append("biomass")
    given = {name: quantity.value for name in inputs if (quantity := stock.quantity(name))}
    if stock.annual_catch:
        given["catch"] = stock.annual_catch
    theirs = trial.r("gulland", **given)
    for name, label in LABELS.items():
        yield Pair(label, ours.value(name), theirs[name])


REFERENCES = [
    RReference(
        "gulland",
        [bundled("reference_r", "gulland.R")],
        {"all steps": compare_estimates},
        examples.length_stocks,
    )
]
