"""The retrospective and the hindcast, from fits without the last years' indices.

Mohn (1999); Kell, Kimoto & Kitakado (2016). A peel keeps every catch, so its last years are
forecasts under the known catch.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from fishstock import Check, Floats, Result
from fishstock_production.estimates import draws_of
from fishstock_production.indices import FEWEST_YEARS, Observed
from fishstock_production.model import ProductionModel
from fishstock_production.posterior import sample_model
from fishstock_production.residuals import predicted

YEARLY = ("biomass", "f", "b_bmsy", "f_fmsy")
REPEATS = 10  # of the index's noise for each draw: MASE magnifies a prediction's random error
LEAST_NAIVE_ERROR = 0.1  # in the adjusted MASE
GOOD_MASE, POOR_MASE = 1.0, 2.0
FEWEST_PREDICTIONS = 3
# Hurtado-Ferro et al. (2015) give the first range for long-lived species, the second for short.
GOOD_RHO, POOR_RHO = (-0.15, 0.20), (-0.22, 0.30)


def _peel(model: ProductionModel, years: int, rng: np.random.Generator) -> dict[str, Any]:
    peeled = model.peeled(years)
    fit = sample_model(peeled, rng, last_used=-years)  # no score looks further than a year ahead
    draws, first_blank = draws_of(peeled, fit.draws, rng), len(model.years) - years
    medians = {name: np.median(draws.yearly[name], axis=1) for name in YEARLY}
    blank = [index.only(index.at == first_blank) for index in model.indices]
    return {
        "last_year": model.years[first_blank - 1],
        "converged": fit.converged,
        "msy": np.median(draws.msy),
        "medians": medians | {"process": np.exp(np.median(draws.deviations, axis=1))},
        "predicted": {
            index.name: predicted(draws, index, rng, REPEATS).value[0]
            for index in blank
            if len(index.at) and index.q_group in draws.log_qk
        },
    }


def peel_off(model: ProductionModel, rng: np.random.Generator) -> list[dict[str, Any]]:
    """The peels 1, 2, ..., for as long as an index is left with enough years."""
    return [
        _peel(model, years, rng)
        for years in range(1, model.settings.peels + 1)
        if max(len(index.at) for index in model.peeled(years).indices) >= FEWEST_YEARS
    ]


def retrospective(result: Result, peels: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """Mohn's rho in each peel's last year, and in the year after. A year with no F is left out."""
    full = {name: np.array(result.series[name].value) for name in YEARLY}
    full["process"] = np.exp(result.series["process_deviation"].value)

    def rho(name: str, ahead: int) -> float | None:
        places = [(peel, ahead - 1 - years) for years, peel in enumerate(peels, 1)]
        ratios = [p["medians"][name][at] / full[name][at] for p, at in places if full[name][at]]
        return float(np.mean(ratios)) - 1 if ratios else None

    msy = np.mean([peel["msy"] / result.estimates["msy"].value for peel in peels]) - 1
    return {
        "rho": {name: rho(name, 0) for name in full} | {"msy": msy},
        "forecast_rho": {name: rho(name, 1) for name in full},
        "peels": [
            {key: peel[key] for key in ("last_year", "converged")}
            | {name: peel["medians"][name] for name in ("b_bmsy", "f_fmsy")}
            for peel in peels
        ],
    }


def _errors(index: Observed, start: int, guesses: Mapping[int, float]) -> tuple[Floats, Floats]:
    """The absolute prediction errors after the year at `start`, and the naive ones beside them."""
    recent = index.only(index.at >= start)
    logs = np.log(recent.value)
    made = [place for place in range(1, len(logs)) if recent.at[place] in guesses]
    if (recent.at > start).sum() < 2:
        made = []
    errors = [np.log(guesses[recent.at[place]]) - logs[place] for place in made]
    return np.abs(errors), np.abs([logs[place] - logs[place - 1] for place in made])


def _score(errors: Floats, naive: Floats, raised: Floats) -> dict[str, Any]:
    if not len(errors):
        return {"count": 0, "mase": None, "adjusted": None}
    mase = errors.mean() / naive.mean() if naive.any() else None
    adjusted = errors.mean() / np.maximum(raised, LEAST_NAIVE_ERROR).mean()
    return {"count": len(errors), "mase": mase, "adjusted": adjusted}


def hindcast(model: ProductionModel, predictions: Sequence[Mapping[str, float]]) -> dict[str, Any]:
    """MASE for each index and for all, from each peel's predictions by index name."""
    n, scores, pooled = len(model.years), {}, []
    for index in model.indices:
        guesses = {n - p: by[index.name] for p, by in enumerate(predictions, 1) if index.name in by}
        errors, naive = _errors(index, n - len(predictions) - 1, guesses)
        pooled.append((errors, naive))
        made = {"years": model.years[list(guesses)], "predicted": list(guesses.values())}
        scores[index.name] = _score(errors, naive, naive) | made
    errors, naive = (np.concatenate(part) for part in zip(*pooled, strict=True))
    joint = _score(errors, naive, naive.sum(keepdims=True) / max(len(naive), 1))
    left_out = sum(int((index.at >= n - len(predictions)).sum()) for index in model.indices)
    return {"indices": scores, "joint": joint, "left_out": left_out}


def _check(name: str, figure: str, passed: bool, failed: bool, doubt: str) -> Check:
    """A `doubt` about the figure itself makes the line doubtful, whatever the figure is."""
    name = f"{name}, production model"
    if doubt:
        return Check(name=name, verdict="doubtful", figure=f"{figure}, but {doubt}")
    verdict: Any = "passed" if passed else "failed" if failed else "doubtful"
    return Check(name=name, verdict=verdict, figure=figure)


def checks(past: dict[str, Any], predictions: dict[str, Any]) -> Iterator[Check]:
    """Of the retrospective and of the hindcast."""
    rho, count = past["rho"]["b_bmsy"], predictions["joint"]["count"]
    unsure = sum(not peel["converged"] for peel in past["peels"])
    doubt = f"{unsure} of the fits did not converge" * bool(unsure)
    figure = f"Mohn's rho of B/Bmsy is {rho:+.2f} over {len(past['peels'])} peels"
    figure = f"{figure}; {GOOD_RHO[0]} to {GOOD_RHO[1]:+.2f} pass".replace("-", "−")
    good, fair = (low <= rho <= high for low, high in (GOOD_RHO, POOR_RHO))
    blind = "no index was left out" * (not predictions["left_out"])
    yield _check("Retrospective pattern", figure, good, not fair, doubt or blind)
    if (mase := predictions["joint"]["mase"]) is None:
        yield _check("Hindcast", "too few recent index years to predict", False, False, "")
        return
    figure = f"MASE is {mase:.2f} over {count} prediction{'s' * (count > 1)}; under 1 passes"
    few = "these are too few to judge" * (count < FEWEST_PREDICTIONS)
    yield _check("Hindcast", figure, mase < GOOD_MASE, mase > POOR_MASE, doubt or few)
