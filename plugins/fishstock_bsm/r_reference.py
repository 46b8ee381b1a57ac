"""BSM beside JAGS: reference_r/bsm.R, and the authors' two scripts."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fishstock import Floats, Result
from fishstock.validation import Pair, RReference, Trial, examples, surplus
from fishstock_bsm.model import Model, build_model

THOUSAND = 1000  # R's model takes catch and k in thousands of tonnes
POINTS = 40
# Standard errors of a normal sample, in units of sd/√n: the value, then each 95% limit.
MOMENT_ERRORS = np.array([1, 1.71, 1.71])  # mean ± 1.96 sd
QUANTILE_ERRORS = np.array([1.25, 2.67, 2.67])
Z_95 = 1.96


def _inputs(trial: Trial) -> dict[str, Any]:
    cmsy = trial.stock.earlier.get("cmsy")
    return {
        "stock": surplus.stock_for_r(trial.stock),
        "edition": trial.settings.edition,
        "k_halved": bool(cmsy and cmsy.diagnostics["k_low_halved"]),
    }


def _q_unit(trial: Trial) -> float:
    """R's q over ours. A biomass index is in the catch's unit on both sides."""
    return THOUSAND if trial.stock.index_kind == "cpue" else 1


def priors(trial: Trial) -> Iterator[Pair]:
    model = build_model(trial.stock, trial.settings.edition)
    theirs = trial.r("bsm_data", **_inputs(trial))
    index = theirs["index"] * THOUSAND / _q_unit(trial)
    yield Pair("index after effort creep", model.index[~np.isnan(model.index)], index)
    for name, unit in (("r", 1), ("k", THOUSAND), ("q", 1 / _q_unit(trial)), ("alpha", 1)):
        if prior := getattr(model, name):
            log_median, sd = theirs[f"{name}_prior"]
            in_r = [unit * np.exp(log_median), sd]
            yield Pair(f"{name} prior: median, sd", [prior.median, prior.sd], in_r)


def _point(model: Model, spread: float, rng: np.random.Generator) -> dict[str, Any]:
    """Parameters around the priors. A wide spread reaches every soft limit."""

    def around(centre: Any, sd: float = spread) -> Any:
        return centre * np.exp(sd * rng.standard_normal(np.shape(centre)))

    return {
        "r": around(model.r.median),
        "k": around(max(model.k.median, 4 * model.catch.max())),
        "q": around(model.q.median if model.q else 1.0),
        "alpha": around(model.alpha.median),
        "process_precision": around(100.0),
        "index_precision": around(100.0),
        "depletion": around(np.linspace(model.alpha.median, 0.2, len(model.years))),
        "rho": rng.uniform(-0.9, -0.1),
        "removed": around(model.catch, 0.15),
    }


def density(trial: Trial) -> Iterator[Pair]:
    """The density that we sample, less its value at the first point: each side has a constant."""
    from fishstock_bsm.density import log_density

    model = build_model(trial.stock, trial.settings.edition)
    points = [_point(model, spread, trial.rng) for spread in np.geomspace(0.05, 1.5, POINTS + 1)]
    ours = np.array([log_density(model, **point) for point in points])
    units = {"k": 1 / THOUSAND, "removed": 1 / THOUSAND, "q": _q_unit(trial)}
    rescaled = {
        place: {
            "p" if name == "depletion" else name: x * units.get(name, 1) for name, x in at.items()
        }
        for place, at in enumerate(points)
    }
    theirs = trial.r("bsm_log_densities", points=rescaled, **_inputs(trial))
    yield Pair("log density", ours[1:] - ours[0], theirs[1:] - theirs[0])


def _errors(result: Result, ess: float) -> dict[str, Floats]:
    """Standard errors in logs, from the posterior's width and both sides' effective draws."""
    root = np.sqrt(1 / ess + 1 / min(result.diagnostics["ess_by_quantity"].values()))
    errors = {}
    for name, (value, low, high) in surplus.run_values(result).items():
        with np.errstate(invalid="ignore"):  # F is zero in a year without catch
            sd = np.maximum(np.log(high / value), np.log(value / low)) / Z_95
        factors = MOMENT_ERRORS if name in surplus.POINTS else QUANTILE_ERRORS
        errors[name] = root * np.multiply.outer(factors, sd)
    return errors


def _run_pairs(result: Result, theirs: Mapping[str, Any]) -> Iterator[Pair]:
    yield from surplus.whole_run_pairs(result, theirs, _errors(result, theirs["ess"]))


def whole_run(trial: Trial) -> Iterator[Pair]:
    yield from _run_pairs(trial.run(), trial.r("bsm", **_inputs(trial)))


def original(trial: Trial) -> Iterator[Pair]:
    result, theirs = trial.run(), surplus.run_cmsy_script(trial, True)
    if "q" in result.priors:
        yield Pair("q prior", result.priors["q"], theirs["q_range"])
    yield from _run_pairs(result, theirs)


REFERENCES = [
    RReference(
        "bsm",
        surplus.r_files("priors.R", "bsm.R"),
        {"priors": priors, "density": density, "whole run": whole_run},
        examples.indexed_stocks,
        {"edition": edition},
        packages=("rjags",),
    )
    for edition in surplus.CMSY_SCRIPTS
] + [surplus.cmsy_script_reference("bsm", edition, original) for edition in surplus.CMSY_SCRIPTS]
