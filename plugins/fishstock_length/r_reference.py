"""The parts that the length methods' comparisons with R share."""

import datetime as dt
from collections.abc import Callable, Iterator

import numpy as np

from fishstock import Floats, LengthTable, Stock, bundled
from fishstock.validation import Pair, RReference, Tolerance, Trial, examples

LENGTH_LABEL = "Length (cm)"
Comparison = Callable[[Trial], Iterator[Pair]]
OPTIMUM_TOLERANCE = Tolerance(1e-3, 1e-4)  # for values that an optimiser finds


def quantity_inputs(trial: Trial, **names: str) -> dict[str, float]:
    """Return those of the named quantities that the stock has, under their R names."""
    found = {r_name: trial.stock.quantity(name) for r_name, name in names.items()}
    return {r_name: quantity.value for r_name, quantity in found.items() if quantity}


def growth_inputs(trial: Trial) -> dict[str, float]:
    return quantity_inputs(trial, linf="linf", k="growth_k")


def pooled_inputs(trial: Trial) -> dict[str, Floats]:
    table = trial.stock.lengths
    assert table is not None
    columns = sorted({sample - 1 for sample in trial.settings.samples}) or slice(None)
    return {"mid": table.midpoint, "count": table.count[:, columns].sum(axis=1)}


def plain_reference(method: str, comparison: Comparison) -> RReference:
    """Return the comparison of a growth or mortality method with the code in reference_r."""
    files = [bundled("reference_r", name) for name in ("growth.R", "mortality.R", "gulland.R")]
    return RReference(method, files, {"all steps": comparison}, examples.length_stocks)


def tropfishr_reference(method: str, comparison: Comparison) -> RReference:
    """Return the comparison of a growth or mortality method with the R package TropFishR."""
    return RReference(
        method,
        [bundled("reference_r", "tropfishr.R")],
        {"all steps": comparison},
        examples.length_stocks,
        packages=("TropFishR",),
        authors_code="TropFishR",
    )


def steady_stocks() -> list[Stock]:
    """Return a made-up steady stock with F/M = 1.5, sampled in two years."""
    edges, linf, m_k = np.arange(6.0, 58, 3), 60.0, 1.5
    midpoint = edges[1:] - 1.5
    retained = 1 / (1 + 19 ** -((midpoint - 21) / 7))
    zeta = m_k * (1 + 1.5 * retained)
    alive = np.cumprod([1, *((linf - edges[1:]) / (linf - edges[:-1])) ** zeta])
    share = retained * -np.diff(alive) / zeta
    count = np.random.default_rng(0).multinomial(3000, share / share.sum(), 2).T
    table = LengthTable(midpoint, (dt.date(2019, 7, 1), dt.date(2020, 7, 1)), count)
    known = {"linf": linf, "growth_k": 0.4, "m": 0.6, "lm50": 32.0, "lm95": 37.0}
    return [Stock("Made-up emperor", lengths=table, known=known)]
