"""Compare SPiCT with reference_r/spict.R, and with the package spict if it is installed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import log
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import Stock, bundled, load_study
from fishstock.validation import Pair, RReference, Tolerance, Trial, surplus

if TYPE_CHECKING:
    from fishstock.schaefer import Lognormal
    from fishstock_spict.model.data import ModelData

POINTS, SPREAD = 8, 0.2  # of the parameters around their starting values, in logs
OBJECTIVE, LOGS, ESTIMATES = Tolerance(absolute=1e-4), Tolerance(absolute=0.001), Tolerance(0.005)
NO_CATCH = Tolerance(0.005, absolute=0.01)  # the package's advice of zero is under 0.01 t
TRIGGER, LIMIT, PERCENTILE = 0.5, 0.3, 0.35  # of ICES's rule


def data_for_r(data: ModelData) -> dict[str, Any]:
    def pair(prior: Lognormal) -> list[float]:
        return [log(prior.median), prior.sd]

    q_priors = {f"logq{n}": s.q_prior for n, s in enumerate(data.indices, 1) if s.q_prior}
    parts, state = ("kind", "time", "value", "sd_factor"), data.state_prior
    return {
        "series": dict(enumerate({part: getattr(s, part) for part in parts} for s in data.series)),
        "priors": {name: pair(prior) for name, prior in {**data.priors, **q_priors}.items()},
        "state_prior": state and state._asdict() | {"prior": pair(state.prior)},
        "fixed_n": data.fixed_n,
        "stochastic": data.stochastic,
    }


def compare_objective(trial: Trial) -> Iterator[Pair]:
    from fishstock_spict.inputs import model_data
    from fishstock_spict.model.laplace import find_mode
    from fishstock_spict.model.starting_values import starting_values
    from fishstock_spict.model.terms import Model

    model = Model(model_data(trial.stock, trial.settings)[0])
    theta, u = starting_values(model)
    shifts = trial.rng.normal(0, SPREAD, (POINTS, len(theta)))
    modes = [find_mode(model, theta + shift, u) for shift in shifts]
    theirs = trial.r("spict_objectives", data=data_for_r(model.data), shifts=shifts)
    yield Pair("starting values", theta, theirs["start"])
    in_r = np.where(np.isinf(theirs["objectives"]), np.nan, theirs["objectives"])
    yield Pair("objective", [mode.objective if mode else np.nan for mode in modes], in_r, OBJECTIVE)


def compare_whole_run(function: str, trial: Trial) -> Iterator[Pair]:
    from fishstock_spict.diagnostics.residuals import one_step_residuals
    from fishstock_spict.forecast import SpictForecast

    result = trial.run(best_start=False)
    assert isinstance(result.forecast, SpictForecast)
    fit, saved = result.forecast.fit, result.diagnostics["parameters"].values()
    data, state = fit.model.data, fit.model.data.state_prior
    theirs = trial.r(function, data=data_for_r(data), advice_year=data.end_year)
    # The package's second count of such a prior adds a constant.
    if not (state and state.kind == "f_fmsy"):
        yield Pair("objective at the fit", fit.mode.objective, theirs["objective"], OBJECTIVE)
    yield Pair("log parameters", fit.mode.theta, theirs["theta"], LOGS)
    yield Pair("their standard errors", [each["se"] for each in saved], theirs["se"], ESTIMATES)
    for name, (value, *limits) in theirs["estimates"].items():
        ours = result.estimates[name]
        yield Pair(name, ours.value, value, ESTIMATES)
        yield Pair(f"{name} interval", np.array([ours.low, ours.high]), limits, ESTIMATES)
    year = result.forecast.start_of(data.end_year, None)
    f_fmsy = min(1, year.b_bmsy / TRIGGER) if year.b_bmsy >= LIMIT else 0
    yield Pair("ICES's advice", year.catch(f_fmsy, PERCENTILE), theirs["advice"], NO_CATCH)
    if "residuals" in theirs:
        residuals = np.concatenate([value for _, value in one_step_residuals(fit)])
        in_r = theirs["residuals"]
        yield Pair("one-step-ahead residuals", residuals, in_r[~np.isnan(in_r)], LOGS)


def example_stocks() -> list[Stock]:
    """Return the albacore with effort and its ranges, and the hake with a fixed shape."""
    albacore, hake = load_study(bundled("reports", "polacheck", "study.toml")).stocks
    return [
        replace(albacore, settings={"spict": {"effort": albacore.all_indices[0].name}}),
        replace(hake, settings={"spict": {"n": 2, "index_timing": 0.8}}),
    ]


REFERENCES = [
    RReference(
        "spict", surplus.r_files("spict.R"), {"objective": compare_objective}, example_stocks
    ),
    RReference(
        "spict",
        surplus.r_files("spict.R"),
        {"whole run": partial(compare_whole_run, "spict_fit")},
        lambda: example_stocks()[1:],  # plain R takes a quarter of a minute for each
    ),
    RReference(
        "spict",
        surplus.r_files("spict.R", "spict_package.R"),
        {"whole run": partial(compare_whole_run, "spict_package_fit")},
        example_stocks,
        packages=("spict",),
        authors_code="spict",
    ),
]
