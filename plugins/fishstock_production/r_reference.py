"""Compare the production model with reference_r/production.R, and with JABBA if installed."""

from collections.abc import Iterator
from dataclasses import astuple
from functools import partial
from typing import Any

import numpy as np

from fishstock import Floats, Stock, schaefer
from fishstock.validation import Pair, RReference, Trial, examples, surplus
from fishstock_production.density_data import SHAPE, SIGMA, START, K, R, density_data, tau_position
from fishstock_production.model import ProductionModel, build_model
from fishstock_production.priors import BetaPrior
from fishstock_production.settings import ProductionSettings

POINTS = 40


def inputs_for_r(stock: Stock, settings: ProductionSettings) -> dict[str, Any]:
    """Return the settings, and the indices that the model uses, with a row for each catch year."""
    model, chosen = build_model(stock, settings), settings.model_dump()
    names = [index.name for index in model.indices]
    kept = [at for at, index in enumerate(stock.all_indices) if index.name in names]
    values, errors = np.full((2, len(model.years), len(kept)), np.nan)
    for column, at in enumerate(kept):
        index = stock.all_indices[at].between(model.years[0], model.years[-1])
        rows = index.series.year - model.years[0]
        values[rows, column] = index.series.value
        errors[rows, column] = np.nan if index.se is None else index.se
    for name in ("q_groups", "variance_groups"):
        chosen[name] = chosen[name] and [chosen[name][at] for at in kept]
    if status := settings.status_prior:
        chosen["status_prior"] = dict(zip(("median", "sd", "year", "kind"), status, strict=True))
    with_errors = any(index.se is not None for index in stock.all_indices)
    data = surplus.stock_for_r(stock) | {"index": values, "se": errors if with_errors else None}
    return {"stock": data, "settings": chosen}


def compare_priors(trial: Trial) -> Iterator[Pair]:
    ours = build_model(trial.stock, trial.settings).priors
    theirs = trial.r("production_priors", **inputs_for_r(trial.stock, trial.settings))
    for name in ("r", "k", "start"):
        prior, in_r = getattr(ours, name), theirs[f"{name}_prior"]
        if isinstance(prior, schaefer.Lognormal):
            in_r = [np.exp(in_r[0]), in_r[1]]
        yield Pair(f"{name} prior", astuple(prior), in_r)
    yield Pair("shape m", ours.shape.median, np.exp(theirs["m_prior"][0]))


def natural_parameters(model: ProductionModel, x: Floats) -> tuple[dict[str, Any], float]:
    """Return a point as R takes it, and the terms that our log density has and R's lacks.

    Those terms are the Jacobians, and the unused normals in the positions of fixed parameters.
    """
    data, beta = density_data(model), isinstance(model.priors.start, BetaPrior)
    years, psi = data.depletions, 1 / (1 + np.exp(-x[START])) if beta else np.exp(x[START])
    taus = [tau_position(group) for group in range(model.variance_groups)]
    point: dict[str, Any] = {"r": R, "k": K, "m": SHAPE, "sigma": SIGMA, "tau": taus, "p": years}
    fixed = {SHAPE: data.shape, SIGMA: data.process_sd, tau_position(0): not taus}
    unused = [at for at, is_fixed in fixed.items() if is_fixed]
    logs = [at for at in range(years.stop) if at not in (*unused, START)]
    extra_terms = (
        x[logs].sum() + np.log(psi * (1 - psi) if beta else psi) - 0.5 * (x[unused] ** 2).sum()
    )
    errors = x[years.stop :] if data.catch_error else np.zeros(len(years))
    return {name: np.exp(x[at]) for name, at in point.items()} | {
        "psi": psi,
        "z": errors,
    }, extra_terms


def compare_density(trial: Trial) -> Iterator[Pair]:
    """Compare the log densities, each minus its first value, as each side has its own constant.

    The last points lie beyond the soft limits.
    """
    from fishstock_production.density import log_posterior
    from fishstock_production.posterior import dispersed_starts

    model = build_model(trial.stock, trial.settings)
    data, spreads = density_data(model), np.geomspace(0.05, 1.5, POINTS + 1)[:, None]
    points = dispersed_starts(data, POINTS + 1, trial.rng)
    points += spreads * trial.rng.standard_normal(points.shape)
    for_r, extra_terms = zip(*(natural_parameters(model, x) for x in points), strict=True)
    ours = np.subtract([log_posterior(data, x, np.empty(len(x))) for x in points], extra_terms)
    given = inputs_for_r(trial.stock, trial.settings)
    theirs = trial.r("production_log_densities", points=dict(enumerate(for_r)), **given)
    yield Pair("log density", ours[1:] - ours[0], theirs[1:] - theirs[0])


def compare_whole_run(function: str, trial: Trial) -> Iterator[Pair]:
    result, theirs = trial.run(), trial.r(function, **inputs_for_r(trial.stock, trial.settings))
    errors = surplus.sampled_errors(result, theirs["ess"], "median")
    yield from surplus.whole_run_pairs(result, theirs, errors)


REFERENCES = [
    RReference(
        "production",
        surplus.r_files("priors.R", "production.R"),
        {
            "priors": compare_priors,
            "density": compare_density,
            "whole run": partial(compare_whole_run, "production"),
        },
        examples.surveyed_stocks,
        packages=("rjags",),
    ),
    RReference(
        "production",
        surplus.r_files("jabba.R"),
        {"whole run": partial(compare_whole_run, "jabba")},
        examples.surveyed_stocks,
        packages=("JABBA",),
        authors_code="JABBA",
    ),
]
