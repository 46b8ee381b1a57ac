"""Fit the same data and priors with Schaefer's, Fox's, and Pella and Tomlinson's curves."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fishstock import Check, Result, Stock
from fishstock_production.estimates import draws_from_points, main_estimates, parameter_estimates
from fishstock_production.model import ProductionModel
from fishstock_production.posterior import sample_model
from fishstock_production.priors import build_priors
from fishstock_production.residuals import fit_statistics, index_fits
from fishstock_production.settings import SHAPES


def _refit(
    stock: Stock, model: ProductionModel, shape: str, rng: np.random.Generator
) -> dict[str, Any]:
    settings = model.settings.model_copy(update={"shape": shape})
    model = replace(model, settings=settings, priors=build_priors(stock, model.catch, settings))
    fit = sample_model(model, rng, rerun=True)
    draws = draws_from_points(model, fit.draws, rng)
    return {
        "estimates": main_estimates(draws),
        "bmsy_k": parameter_estimates(draws)["bmsy_k"].value,
        "rmse": fit_statistics(model.indices, index_fits(draws, rng))["rmse"],
        "converged": fit.converged,
    }


def compare_shapes(
    stock: Stock, model: ProductionModel, result: Result, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """Return a row for each shape. The result's own shape is not fitted again."""
    chosen, diagnostics = model.settings.shape, result.diagnostics
    own = {"estimates": result.estimates, "bmsy_k": diagnostics["parameters"]["bmsy_k"]["value"]}
    own |= {"rmse": diagnostics["rmse"], "converged": diagnostics["converged"]}
    return [
        {"shape": shape} | (own if shape == chosen else _refit(stock, model, shape, rng))
        for shape in ("schaefer", "fox", chosen if chosen.startswith("pella") else "pella")
    ]


def shapes_with_other_verdict(rows: Sequence[dict[str, Any]], chosen: str) -> list[str]:
    """Return the names of the shapes that put the stock in another quadrant of the Kobe plot."""
    quadrants = {
        row["shape"]: (row["estimates"]["b_bmsy"].value >= 1, row["estimates"]["f_fmsy"].value > 1)
        for row in rows
    }
    return [SHAPES[shape] for shape, quadrant in quadrants.items() if quadrant != quadrants[chosen]]


def shape_check(rows: Sequence[dict[str, Any]], others: Sequence[str]) -> Check:
    name = "Shape of the curve, production model"
    if others:
        figure = f"the verdict changes under {' and '.join(others)}"
        return Check(name=name, verdict="doubtful", figure=figure)
    if not all(row["converged"] for row in rows):
        return Check(name=name, verdict="doubtful", figure="not every shape's fit converged")
    return Check(name=name, verdict="passed", figure="the three shapes give the same verdict")
