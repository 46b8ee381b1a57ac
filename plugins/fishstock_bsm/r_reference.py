"""Compare BSM with the JAGS model of reference_r/bsm.R, and with the authors' scripts."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fishstock import Result
from fishstock.validation import Pair, RReference, Trial, examples, plus_plus, surplus
from fishstock_bsm.model import build_model
from fishstock_bsm.state_space import log_density

THOUSAND = 1000  # R's model takes catch and k in thousands of tonnes
POINTS = 40


def _inputs(trial: Trial) -> dict[str, Any]:
    cmsy = trial.stock.earlier.get("cmsy")
    return {
        "stock": surplus.stock_for_r(trial.stock),
        "edition": trial.settings.edition,
        "k_halved": bool(cmsy and cmsy.diagnostics.get("k_low_halved")),
    }


def _q_unit(trial: Trial) -> float:
    """Return R's q over ours. A biomass index is in the catch's unit on both sides."""
    return THOUSAND if trial.stock.index_kind == "cpue" else 1


def compare_priors(trial: Trial) -> Iterator[Pair]:
    model = build_model(trial.stock, trial.settings.edition)
    theirs = trial.r("bsm_data", **_inputs(trial))
    index = theirs["index"] * THOUSAND / _q_unit(trial)
    yield Pair("index after effort creep", model.index[~np.isnan(model.index)], index)
    for name, unit in (("r", 1), ("k", THOUSAND), ("q", 1 / _q_unit(trial)), ("alpha", 1)):
        if prior := getattr(model, name):
            log_median, sd = theirs[f"{name}_prior"]
            in_r = [unit * np.exp(log_median), sd]
            yield Pair(f"{name} prior: median, sd", [prior.median, prior.sd], in_r)


def compare_density(trial: Trial) -> Iterator[Pair]:
    """Compare the log densities less their first value, since each side has its own constant."""
    model = build_model(trial.stock, trial.settings.edition)
    points = surplus.state_space_points(model, POINTS + 1, trial.rng)
    ours = np.array([log_density(model, **point) for point in points])
    units = {"k": 1 / THOUSAND, "removed": 1 / THOUSAND, "q": _q_unit(trial)}
    rescaled = {}
    for place, point in enumerate(points):
        rescaled[place] = {name: x * units.get(name, 1) for name, x in point.items()}
        rescaled[place]["p"] = rescaled[place].pop("depletion")
    theirs = trial.r("bsm_log_densities", points=rescaled, **_inputs(trial))
    yield Pair("log density", ours[1:] - ours[0], theirs[1:] - theirs[0])


def _run_pairs(result: Result, theirs: Mapping[str, Any]) -> Iterator[Pair]:
    yield from surplus.whole_run_pairs(
        result, theirs, surplus.sampled_errors(result, theirs["ess"], "mean")
    )


def compare_whole_run(trial: Trial) -> Iterator[Pair]:
    yield from _run_pairs(trial.run(), trial.r("bsm", **_inputs(trial)))


def compare_authors_script(trial: Trial) -> Iterator[Pair]:
    result, theirs = trial.run(), surplus.run_cmsy_script(trial, True)
    if "q" in result.priors:
        yield Pair("q prior", result.priors["q"], theirs["q_range"])
    yield from _run_pairs(result, theirs)


REFERENCES = [
    RReference(
        "bsm",
        surplus.r_files("priors.R", "bsm.R"),
        {"priors": compare_priors, "density": compare_density, "whole run": compare_whole_run},
        examples.indexed_stocks,
        {"edition": edition},
        packages=("rjags",),
    )
    for edition in surplus.CMSY_SCRIPTS
]
REFERENCES += [
    surplus.cmsy_script_reference("bsm", edition, compare_authors_script)
    for edition in surplus.CMSY_SCRIPTS
]
REFERENCES += plus_plus.references("bsm", with_index=True)
