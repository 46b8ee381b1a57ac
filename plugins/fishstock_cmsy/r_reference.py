"""Compare CMSY with reference_r/cmsy.R, and with the authors' scripts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fishstock import Estimate, Floats, schaefer
from fishstock.validation import Pair, RReference, Tolerance, Trial, examples, surplus
from fishstock_cmsy.edition_2023.ellipse import estimates_2023
from fishstock_cmsy.edition_2023.r_reference import references as references_2023
from fishstock_cmsy.estimates import estimates_2017, estimates_2019
from fishstock_cmsy.model import REPEATS, CmsyModel, build_model, exact_paths, run_pass

SUPPLIED_PAIRS = 1500
COUNTED_PAIRS = 15_000
LEAST_VARIANCE = 4  # a rare disagreement may not show in two passes
ROW_NUMBER_NOTE = (
    "We differ on purpose: the script picks trajectories by the row numbers of another table, and "
    "prints a last B/Bmsy of {:.3g}. The R column takes the same run's trajectories by value."
)


def _inputs(trial: Trial) -> dict[str, Any]:
    chosen = {name: getattr(trial.settings, name) for name in ("edition", "catch_cv", "process_sd")}
    return {"stock": surplus.stock_for_r(trial.stock), **chosen}


def _estimates(trial: Trial, model: CmsyModel, pairs: Floats) -> tuple[Estimate, ...]:
    if trial.settings.edition == "2017":
        return estimates_2017(pairs[:, 0], pairs[:, 1], model.priors.r)
    return estimates_2019(pairs[:, 0], pairs[:, 1])


def compare_priors(trial: Trial) -> Iterator[Pair]:
    model = build_model(trial.stock, trial.settings)
    theirs = trial.r("cmsy_model", **_inputs(trial))
    yield Pair("smoothed catch", model.catch, theirs["smoothed"])
    yield from surplus.prior_pairs(model.priors.as_dict(), theirs)


def compare_one_pass(trial: Trial) -> Iterator[Pair]:
    """Both sides simulate the same pairs, from every start, on the same random numbers."""
    model, rng = build_model(trial.stock, trial.settings), trial.rng
    r, k = (schaefer.log_uniform(rng, x, SUPPLIED_PAIRS) for x in (model.priors.r, model.priors.k))
    years, starts = len(model.catch), len(model.starts)
    first = rng.standard_normal((starts, SUPPLIED_PAIRS))
    steps = rng.standard_normal((2, years, starts, SUPPLIED_PAIRS))
    growth, error = steps[:, :-1].reshape(2, years - 1, -1)
    trajectories = np.tile(r, starts), np.tile(k, starts), model.starts.repeat(SUPPLIED_PAIRS)
    paths, viable = exact_paths(model, *trajectories, (first.ravel(), growth, error))

    normals = {"start": first.T, "step": steps.T}
    theirs = trial.r("cmsy_supplied_pass", r=r, k=k, normals=normals, **_inputs(trial))
    yield Pair("viable in a pass on the same numbers", viable.sum(), len(theirs))
    if viable.any():
        yield Pair("their B/k", paths[:, viable].T, theirs[:, 2:-1])


def compare_fast_pass(trial: Trial) -> Iterator[Pair]:
    """The compiled kernel makes its own random numbers, so only its count can be compared."""
    model, rng = build_model(trial.stock, trial.settings), trial.rng
    r, k = (schaefer.log_uniform(rng, x, COUNTED_PAIRS) for x in (model.priors.r, model.priors.k))
    ours, again = (run_pass(model, r, k, REPEATS, rng).viable_repeat > 0 for _ in range(2))
    # The trajectories on which two passes disagree number, on average, the variance of the
    # difference of their counts.
    error = np.sqrt((ours != again).sum() + LEAST_VARIANCE)
    theirs = trial.r("cmsy_count_viable", r=r, k=k, repeats=REPEATS, **_inputs(trial))
    tolerance = Tolerance(absolute=surplus.STANDARD_ERRORS * error)
    yield Pair("viable in a fast pass on the same pairs", ours.sum(), theirs, tolerance)


def compare_whole_run(trial: Trial) -> Iterator[Pair]:
    result, model = trial.run(), build_model(trial.stock, trial.settings)
    theirs = trial.r("cmsy", pairs=trial.settings.pairs, **_inputs(trial))
    yield from surplus.same_pairs_estimates(_estimates(trial, model, theirs["pairs"]), theirs)
    errors = surplus.rerun_errors(trial)
    yield from surplus.whole_run_pairs(result, theirs, errors, surplus.RESOLUTION)


def compare_authors_script(trial: Trial) -> Iterator[Pair]:
    settings = trial.settings
    result, model = trial.run(), build_model(trial.stock, settings)
    theirs = surplus.run_cmsy_script(
        trial, False, n=settings.pairs, dataUncert=settings.catch_cv, sigmaR=settings.process_sd
    )
    # A search may smooth again or halve k low, and the script keeps only what it used last.
    catch = schaefer.catch_of(trial.stock).value
    smoothed = [schaefer.smooth_catch(catch, settings.edition, width) for width in (3, 4)]
    nearest = min(smoothed, key=lambda ours: np.abs(ours - theirs["smoothed"]).max())
    yield Pair("smoothed catch", nearest, theirs["smoothed"])
    ours = model.priors.as_dict()
    if settings.edition == "2017" and np.isclose(theirs["priors"]["k"][0], ours["k"][0] / 2):
        theirs["priors"]["k"][0] *= 2
    yield from surplus.prior_pairs(ours, theirs["priors"])
    yield from surplus.same_pairs_estimates(_estimates(trial, model, theirs["pairs"]), theirs)
    note = ROW_NUMBER_NOTE.format(theirs["scripted_b_bmsy"]) if "scripted_b_bmsy" in theirs else ""
    errors = surplus.rerun_errors(trial)
    yield from surplus.whole_run_pairs(result, theirs, errors, surplus.RESOLUTION, note)


def compare_same_draws(theirs: Mapping[str, Any]) -> Iterator[Pair]:
    """Fit the 2023 edition's ellipse to R's draws. The fit loses digits, in R more than here."""
    ours = estimates_2023(*(np.ravel(theirs["chains"][name]) for name in ("r", "k")))
    for pair in surplus.same_pairs_estimates(ours, theirs):
        yield replace(pair, tolerance=Tolerance(relative=1e-6))


REFERENCES = [
    RReference(
        "cmsy",
        surplus.r_files("priors.R", "cmsy.R"),
        {
            "priors": compare_priors,
            "one pass": compare_one_pass,
            "fast pass": compare_fast_pass,
            "whole run": compare_whole_run,
        },
        examples.catch_stocks,
        {"edition": edition},
    )
    for edition in surplus.CMSY_SCRIPTS
]
REFERENCES += [
    surplus.cmsy_script_reference("cmsy", edition, compare_authors_script)
    for edition in surplus.CMSY_SCRIPTS
]
REFERENCES += references_2023("cmsy", with_index=False, same_draws=compare_same_draws)
