"""Compute the retrospective and the hindcast, from fits without the last years' indices.

Each such fit is called a peel. A peel keeps every catch, so its last years are forecasts under the
known catch. See Mohn (1999) and Kell, Kimoto & Kitakado (2016).
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fishstock import Check, Floats, Result
from fishstock.diagnostics import mase, mohns_rho
from fishstock_production.estimates import draws_from_points
from fishstock_production.indices import MIN_YEARS, ObservedIndex
from fishstock_production.model import ProductionModel
from fishstock_production.posterior import sample_model
from fishstock_production.residuals import predict_index

YEARLY = ("biomass", "f", "b_bmsy", "f_fmsy")
REPEATS = 10  # of the index's noise for each draw: MASE magnifies a prediction's random error
MIN_NAIVE_ERROR = 0.1  # in the adjusted MASE
GOOD_MASE, POOR_MASE = 1.0, 2.0
MIN_PREDICTIONS = 3
# Hurtado-Ferro et al. (2015) give the first range for long-lived species, the second for short.
GOOD_RHO, POOR_RHO = (-0.15, 0.20), (-0.22, 0.30)


class PeelFit(NamedTuple):
    """The medians of one peel. `predicted` has each index in the first year that was left out."""

    last_year: int
    converged: bool
    msy: float
    yearly: dict[str, Floats]
    predicted: dict[str, float]


def _fit_peel(model: ProductionModel, years: int, rng: np.random.Generator) -> PeelFit:
    peel = model.without_last_years(years)
    fit = sample_model(peel, rng, last_used=-years)  # no score looks further than a year ahead
    draws = draws_from_points(peel, fit.draws, rng)
    yearly = {name: np.median(draws.yearly[name], axis=1) for name in YEARLY}
    yearly["process"] = np.exp(np.median(draws.deviations, axis=1))
    first_blank = len(model.years) - years
    predicted = {
        index.name: predict_index(draws, index, rng, REPEATS).value[0]
        for index in (whole.subset(whole.positions == first_blank) for whole in model.indices)
        if len(index.positions) and index.q_group in draws.log_qk
    }
    msy = float(np.median(draws.msy))
    return PeelFit(model.years[first_blank - 1], fit.converged, msy, yearly, predicted)


def fit_peels(model: ProductionModel, rng: np.random.Generator) -> list[PeelFit]:
    """Fit the model without 1, 2, ... years, for as long as an index has enough years left."""
    return [
        _fit_peel(model, years, rng)
        for years in range(1, model.settings.peels + 1)
        if any(len(i.positions) >= MIN_YEARS for i in model.without_last_years(years).indices)
    ]


def summarise_peels(result: Result, peels: Sequence[PeelFit]) -> dict[str, Any]:
    """Return Mohn's rho in each peel's last year and in the year after, and the peels' status."""
    full = {name: np.array(result.series[name].value) for name in YEARLY}
    full["process"] = np.exp(result.series["process_deviation"].value)

    def rho(name: str, years_ahead: int) -> float | None:
        positions = [years_ahead - 1 - years for years in range(1, len(peels) + 1)]
        peeled = [peel.yearly[name][at] for peel, at in zip(peels, positions, strict=True)]
        return mohns_rho(peeled, full[name][positions])

    msy_rho = mohns_rho([peel.msy for peel in peels], np.full(len(peels), result.value("msy")))
    return {
        "rho": {name: rho(name, 0) for name in full} | {"msy": msy_rho},
        "forecast_rho": {name: rho(name, 1) for name in full},
        "peels": [
            {"last_year": peel.last_year, "converged": peel.converged}
            | {name: peel.yearly[name] for name in ("b_bmsy", "f_fmsy")}
            for peel in peels
        ],
    }


def _prediction_errors(
    index: ObservedIndex, start: int, predicted: Mapping[int, float]
) -> tuple[Floats, Floats]:
    """Return the absolute errors, in logs, of the model and the naive prediction after `start`."""
    recent = index.subset(index.positions >= start)
    logs = np.log(recent.value)
    scored = [at for at in range(1, len(logs)) if recent.positions[at] in predicted]
    if (recent.positions > start).sum() < 2:
        scored = []
    errors = [np.log(predicted[recent.positions[at]]) - logs[at] for at in scored]
    return np.abs(errors), np.abs([logs[at] - logs[at - 1] for at in scored])


def _scores(errors: Floats, naive: Floats, joint: bool = False) -> dict[str, Any]:
    """The adjusted MASE raises each small naive error, but the joint one raises only their mean."""
    if not len(errors):
        return {"count": 0, "mase": None, "adjusted": None}
    raised = np.maximum(naive.mean() if joint else naive, MIN_NAIVE_ERROR)
    adjusted = errors.mean() / raised.mean()
    return {"count": len(errors), "mase": mase(errors, naive), "adjusted": adjusted}


def score_hindcast(
    model: ProductionModel, predictions: Sequence[Mapping[str, float]]
) -> dict[str, Any]:
    """Return MASE for each index and for all. `predictions` has each peel's, by index name."""
    n, scores, pooled = len(model.years), {}, []
    first_blank = n - len(predictions)
    for index in model.indices:
        predicted = {
            n - years: by_name[index.name]
            for years, by_name in enumerate(predictions, 1)
            if index.name in by_name
        }
        errors, naive = _prediction_errors(index, first_blank - 1, predicted)
        pooled.append((errors, naive))
        shown = {"years": model.years[list(predicted)], "predicted": list(predicted.values())}
        scores[index.name] = _scores(errors, naive) | shown
    errors, naive = (np.concatenate(part) for part in zip(*pooled, strict=True))
    left_out = sum(int((index.positions >= first_blank).sum()) for index in model.indices)
    return {"indices": scores, "joint": _scores(errors, naive, joint=True), "left_out": left_out}


def _check(name: str, figure: str, passed: bool, failed: bool, doubts: Sequence[str]) -> Check:
    """Build a check. A doubt about the figure itself makes it doubtful, whatever the figure is."""
    name = f"{name}, production model"
    if doubts:
        return Check(name=name, verdict="doubtful", figure=f"{figure}, but {doubts[0]}")
    verdict: Any = "passed" if passed else "failed" if failed else "doubtful"
    return Check(name=name, verdict=verdict, figure=figure)


def peel_checks(retrospective: dict[str, Any], hindcast: dict[str, Any]) -> Iterator[Check]:
    """Yield the check of the retrospective, and then that of the hindcast."""
    rho, peels = retrospective["rho"]["b_bmsy"], retrospective["peels"]
    unconverged = sum(not peel["converged"] for peel in peels)
    doubts = [f"{unconverged} of the fits did not converge"] if unconverged else []
    figure = f"Mohn's rho of B/Bmsy is {rho:+.2f} over {len(peels)} peels"
    figure = f"{figure}; {GOOD_RHO[0]} to {GOOD_RHO[1]:+.2f} pass".replace("-", "−")
    good, fair = (low <= rho <= high for low, high in (GOOD_RHO, POOR_RHO))
    rho_doubts = doubts if hindcast["left_out"] else [*doubts, "no index was left out"]
    yield _check("Retrospective pattern", figure, good, not fair, rho_doubts)

    score, count = hindcast["joint"]["mase"], hindcast["joint"]["count"]
    if score is None:
        yield _check("Hindcast", "too few recent index years to predict", False, False, [])
        return
    predictions = "1 prediction" if count == 1 else f"{count} predictions"
    figure = f"MASE is {score:.2f} over {predictions}; under 1 passes"
    if count < MIN_PREDICTIONS:
        doubts.append("these are too few to judge")
    yield _check("Hindcast", figure, score < GOOD_MASE, score > POOR_MASE, doubts)
