"""Compare Catch-MSY with reference_r/catch_msy.R, and with the script of Martell and Froese."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fishstock import schaefer
from fishstock.validation import Pair, RReference, Script, Trial, examples, surplus
from fishstock_catch_msy.estimates import estimate_r_k_msy, narrowed_bounds
from fishstock_catch_msy.model import build_model, exact_paths

SUPPLIED_PAIRS = 5000
SCRIPT = Script(
    "the Catch-MSY script of Martell and Froese",
    (".schaefer <- function", "sraMSY <- function", "cdat <-", "max_k1a", "mean_ln_msy"),
    overrides=(
        "input: cdat, stock_id, n and sigR, the ranges that you gave, and the seed",
        *surplus.SCRIPT_OVERRIDES,
    ),
)


def compare_priors(trial: Trial) -> Iterator[Pair]:
    theirs = trial.r("catch_msy_priors", stock=surplus.stock_for_r(trial.stock))
    ours = build_model(trial.stock, trial.settings).priors
    yield from surplus.prior_pairs(ours.as_dict(), theirs)


def compare_one_pass(trial: Trial) -> Iterator[Pair]:
    """Both sides test the same pairs, from every start, on the same random numbers."""
    model, rng = build_model(trial.stock, trial.settings), trial.rng
    r, k = (schaefer.log_uniform(rng, x, SUPPLIED_PAIRS) for x in (model.priors.r, model.priors.k))
    normals = rng.standard_normal((len(model.starts), len(model.catch) + 1, SUPPLIED_PAIRS))
    by_start = [
        exact_paths(model, r, k, start, z)[1]
        for start, z in zip(model.starts, normals, strict=True)
    ]
    viable = np.any(by_start, axis=0)
    theirs = trial.r(
        "catch_msy_viable",
        stock=surplus.stock_for_r(trial.stock),
        r=r,
        k=k,
        process_sd=model.process_sd,
        normals=normals.transpose(2, 0, 1),
    )
    yield Pair("viable in a pass on the same numbers", viable.sum(), theirs.sum())
    yield Pair("which pairs they are", viable, theirs)


def _run_pairs(trial: Trial, theirs: Mapping[str, Any]) -> Iterator[Pair]:
    result, first, second = trial.run(), theirs["first"], theirs["second"]
    bounds = narrowed_bounds(first["r"], first["k"], result.priors["r"][0])
    yield Pair("new bounds from the same pairs", np.ravel(bounds), theirs["bounds"])
    yield from surplus.same_pairs_estimates(estimate_r_k_msy(second["r"], second["k"]), theirs)
    yield from surplus.whole_run_pairs(result, theirs, surplus.rerun_errors(trial))


def compare_whole_run(trial: Trial) -> Iterator[Pair]:
    stock = surplus.stock_for_r(trial.stock)
    yield from _run_pairs(trial, trial.r("catch_msy", stock=stock, **dict(trial.settings)))


def compare_authors_script(trial: Trial) -> Iterator[Pair]:
    ours, stock = build_model(trial.stock, trial.settings).priors, surplus.stock_for_r(trial.stock)
    stock["given"]["mid_year"] = ours.mid_year
    theirs = trial.r("original_catch_msy", path=trial.script, stock=stock, **dict(trial.settings))
    yield from surplus.prior_pairs(ours.as_dict(), theirs["priors"])
    yield from _run_pairs(trial, theirs)


REFERENCES = [
    RReference(
        "catch-msy",
        surplus.r_files("priors.R", "catch_msy.R"),
        {"priors": compare_priors, "one pass": compare_one_pass, "whole run": compare_whole_run},
        examples.catch_stocks,
    ),
    RReference(
        "catch-msy",
        surplus.r_files("original.R", "original_catch_msy.R"),
        {"whole run": compare_authors_script},
        examples.indexed_stocks,
        script=SCRIPT,
        seconds=surplus.SCRIPT_SECONDS,
    ),
]
