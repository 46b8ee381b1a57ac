"""Compare each rule with reference_r/advice.R, on the same evidence and the same draws."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fishstock import Evidence, LengthTable, MethodError, Stock, bundled, measured_index
from fishstock.validation import Pair, RReference, Trial, examples
from fishstock_advice import auto, ices, projected


def _lengths_for_r(stock: Stock) -> dict[str, Any] | None:
    if stock.lengths is None:
        return None
    growth = {name: q.value for name in ("linf", "growth_k") if (q := stock.quantity(name))}
    year = np.array([date.year if date else 0 for date in stock.lengths.date])
    return {"midpoint": stock.lengths.midpoint, "year": year, "count": stock.lengths.count} | growth


def _futures_for_r(evidence: Evidence) -> dict[str, Any] | None:
    if (futures := evidence.futures) is None:
        return None
    dynamics, known = futures.dynamics, (futures.last_catch, futures.interim_catch)
    return {name: getattr(futures, name) for name in ("r", "k", "depletion", "noise")} | {
        "known_catches": np.array([catch for catch in known if catch is not None]),
        "shape": dynamics.shape if futures.shape is None else futures.shape,
        "recruitment_limit": dynamics.recruitment_limit if dynamics.reduced_recruitment else 1e-9,
        "noisy_growth": dynamics.noise == "growth",
    }


def compare_advice(trial: Trial) -> Iterator[Pair]:
    evidence, ours = trial.evidence, trial.run().value("catch")
    assert evidence is not None
    if evidence.forecast and trial.method.name == "ices-msy":
        raise MethodError(
            f"It takes the forecast of {evidence.status.basis}. Validate that method instead."
        )
    catch, index = evidence.catch, evidence.stock.index
    status, options = evidence.status, evidence.options
    theirs = trial.r(
        f"advise_{trial.method.name.replace('-', '_')}",
        past={"year": catch.year, "catch": catch.value, "last_advice": options.last_advice},
        index=index and {"year": index.year, "value": index.value},
        measured=(measured := measured_index(evidence.stock)) and vars(measured),
        lengths=_lengths_for_r(evidence.stock),
        status={
            "chance": status.p_below_bmsy,
            "measured": status.evidence == "measured",
            "given": status.given_range is not None,
            "depleted": status.is_under_bmsy,
            "outside": status.outside_tests,
            "no_rise": auto.forbids_a_rise(evidence),
        },
        msy=evidence.basis and evidence.basis.value("msy"),
        options=options.model_dump(include={"risk", "horizon", "msy_share"}),
        futures=_futures_for_r(evidence),
        **dict(trial.settings),
    )
    yield Pair("advised catch", ours, theirs)


def _stocks_with_lengths() -> list[Stock]:
    """Return the made-up snapper, with five years of lengths that shrink as its fishing grows."""
    (stock,) = examples.indexed_stocks()
    midpoint, years = np.arange(11.0, 60, 2), range(2016, 2021)
    caught = 1 / (1 + np.exp(22 - midpoint))
    count = np.array([900 * caught * (1 - midpoint / 60) ** z for z in np.linspace(1, 4, 5)]).T
    lengths = LengthTable(midpoint, tuple(dt.date(year, 7, 1) for year in years), count.round())
    known = {"linf": 60.0, "growth_k": 0.25, "z": 0.8, "f": 0.4, "m": 0.4}
    return [replace(stock, lengths=lengths, known=known, advice={"interim_catch": 1500})]


def _stocks_for_auto() -> list[Stock]:
    """Return a measured and an assumed stock, each without and with an earlier advice."""
    measured, assumed = examples.catch_stocks()[:2]
    later = (
        replace(stock, name=f"{stock.name}, later", advice={"last_advice": advice})
        for stock, advice in ((measured, 900), (assumed, 6000))
    )
    return [measured, assumed, *later]


REFERENCES = [
    RReference(
        rule.name,
        [bundled("reference_r", "advice.R")],
        {"advice": compare_advice},
        examples=_stocks_for_auto if rule is auto.AUTO else _stocks_with_lengths,
        kind="rule",
    )
    for rule in (auto.AUTO, *projected.RULES, *ices.RULES)
]
