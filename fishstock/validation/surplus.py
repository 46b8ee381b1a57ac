"""Comparisons that the surplus-production methods share.

In R an estimate is c(value, low, high), and a yearly series a matrix with those three rows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fishstock.core.bundled_files import bundled
from fishstock.core.errors import MethodError
from fishstock.core.results import Estimate, Result, Series
from fishstock.core.stock import Floats, Stock
from fishstock.kernels.default_priors import cmsy_priors
from fishstock.validation import examples
from fishstock.validation.declarations import Pair, RReference, Script, Tolerance, Trial

if TYPE_CHECKING:
    from fishstock.schaefer.state_space import Model

STANDARD_ERRORS = 5  # a run has some hundred stochastic values, and none should fail by chance
RERUNS = 40
# CMSY takes r from classes about 1% wide, and all reruns may fall in the same one.
RESOLUTION = 0.01
POINTS = {"r": "r", "k": "k", "msy": "MSY"}
STATUS = {"b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy"}
# Standard errors of a normal sample, in units of sd/√n: the value, then each 95% limit. The value
# is a mean with limits at ± 1.96 sd, or a median with quantiles, or follows the tails as they do.
NORMAL_ERRORS = {"mean": (1, 1.71, 1.71), "median": (1.25, 2.67, 2.67), "tails": (2.67, 2.67, 2.67)}
Z_95 = 1.96

SCRIPT_OVERRIDES = (
    "plots, output files and changes of folder are dropped, and it stops once it has its estimates",
    "no package is installed",
)
_CMSY_MARKS = ("SchaeferParallelSearch <- function", "jags.parallel(", "cinfo <-", "F.Fmsy.last <-")
_CMSY_OVERRIDES = (
    "input: cdat, cinfo and stocks, with n, dataUncert and sigmaR from the settings, and no "
    "retrospective runs",
    *SCRIPT_OVERRIDES,
)
CMSY_SCRIPTS = {
    "2017": Script(
        "CMSY_O_7q.R",
        (*_CMSY_MARKS, "ct <- ma(ct.raw)", "start.k <-", "hist.log.r <-"),
        ("ksmooth(", "e.creep / 100"),
        _CMSY_OVERRIDES,
    ),
    "2019": Script(
        "CMSY_2019_9f.R",
        (*_CMSY_MARKS, "ksmooth(", "rk.cor.beta <-", "cor.log.rk <- -0.607"),
        ("neuralnet",),
        _CMSY_OVERRIDES,
    ),
}
_CMSY_PACKAGES = ("rjags", "R2jags", "foreach", "doParallel", "gplots")
CMSY_PACKAGES = {"2017": _CMSY_PACKAGES, "2019": (*_CMSY_PACKAGES, "mvtnorm", "snpar")}
SCRIPT_SECONDS = 7200.0  # the scripts take ten minutes on a hard stock, on a fast machine


def r_files(*names: str) -> list[Path]:
    """Return the paths of the named files of reference_r, after that of their shared helpers.

    Examples:
        >>> [file.name for file in surplus.r_files("cmsy.R")]
        ['common.R', 'cmsy.R']
    """
    return [bundled("reference_r", name) for name in ("common.R", *names)]


def stock_for_r(stock: Stock) -> dict[str, Any]:
    """Return the stock's catch, index and given priors, in the form that reference_r takes.

    Examples:
        >>> len(surplus.stock_for_r(stock)["catch"])
        30
    """
    assert stock.catch is not None
    years, given = stock.catch.year, asdict(stock.priors)
    if not stock.priors.mid:
        given["mid_year"] = None
    index = dict(zip(stock.index.year, stock.index.value, strict=True)) if stock.index else {}
    return {
        "year": years,
        "catch": stock.catch.value,
        "index": [index.get(year, np.nan) for year in years],
        "index_kind": stock.index_kind,
        "effort_creep": stock.effort_creep,
        "q_years": stock.q_years,
        "given": given,
    }


def triple(estimate: Estimate | Series) -> Floats:
    """Return the value, the low limit and the high limit as the three rows of an array."""
    return np.array([estimate.value, estimate.low, estimate.high], dtype=float)


def prior_pairs(ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> Iterator[Pair]:
    """Yield a pair for each of our priors, which R must match exactly.

    Args:
        ours: Python's ranges, in the form of `Result.priors`.
        theirs: R's ranges, under the same names.

    Examples:
        >>> priors = {"r": (0.2, 0.8), "k": (900, 4000), "end": (0.2, 0.6)}
        >>> [pair.quantity for pair in surplus.prior_pairs(priors, priors)]
        ['r prior', 'k prior', 'depletion priors']
    """
    for name in ("r", "k"):
        yield Pair(f"{name} prior", ours[name], theirs[name])
    names = [name for name in ("start", "mid", "end") if name in ours]
    yield Pair("depletion priors", [ours[n] for n in names], [theirs[n] for n in names])
    if "mid" in ours:
        yield Pair("mid year", ours["mid_year"], theirs["mid_year"])


def same_pairs_estimates(ours: Sequence[Estimate], theirs: Mapping[str, Any]) -> Iterator[Pair]:
    """Yield exact pairs for r, k and MSY, which both sides estimated from the same r-k pairs.

    Args:
        ours: Python's estimates of r, k and MSY, in this order.
        theirs: R's estimates, under the names "r", "k" and "msy".

    Examples:
        >>> def compare(trial, r, k, msy, pairs):
        ...     return surplus.same_pairs_estimates([r, k, msy], trial.r("estimates", **pairs))
    """
    for estimate, (name, label) in zip(ours, POINTS.items(), strict=True):
        yield Pair(f"{label} from the same pairs", triple(estimate), theirs[name])


def run_values(result: Result) -> dict[str, Floats]:
    """Return a result's r, k, MSY and yearly status, each as its value, low and high limit.

    Examples:
        >>> result = fishstock.assess(stock, methods=["cmsy"], diagnostics=False).stocks[0].basis
        >>> "msy" in surplus.run_values(result)
        True
    """
    points = {name: triple(result.estimates[name]) for name in POINTS}
    return points | {name: triple(result.series[name]) for name in STATUS}


def rerun_errors(trial: Trial) -> dict[str, Floats]:
    """Return the Monte Carlo error of each of the `run_values`, by running Python again.

    The error is the standard error of the log of the ratio of two runs.

    Examples:
        >>> def compare(trial):
        ...     errors = surplus.rerun_errors(trial)
        ...     return surplus.whole_run_pairs(trial.run(), trial.r("my_method"), errors)
    """
    runs = [run_values(result) for result in trial.reruns(RERUNS)]
    if len(runs) < RERUNS / 2:
        raise MethodError("Most seeds give no answer, so the Monte Carlo error is unknown.")
    with np.errstate(divide="ignore", invalid="ignore"):  # F is zero in a year without catch
        logs = {name: np.log([run[name] for run in runs]) for name in runs[0]}
        return {name: np.sqrt(2) * x.std(axis=0, ddof=1) for name, x in logs.items()}


def sampled_errors(
    result: Result, ess: float, points: Literal["mean", "median", "tails"]
) -> dict[str, Floats]:
    """Return the same errors as `rerun_errors`, for a method that samples a posterior.

        error = factor × sd × sqrt(1 / R's effective draws + 1 / Python's effective draws)

    The sd of the logarithm comes from the width of the result's interval.

    Args:
        result: Python's result.
        ess: R's effective sample size.
        points: How r, k and MSY come from the draws, which sets the factor. The yearly status
            always comes from quantiles.

    Examples:
        >>> result = fishstock.assess(stock, methods=["bsm"], diagnostics=False).stocks[0].basis
        >>> errors = surplus.sampled_errors(result, ess=1000, points="median")
    """
    root = np.sqrt(1 / ess + 1 / min(result.diagnostics["ess_by_quantity"].values()))
    errors = {}
    for name, (value, low, high) in run_values(result).items():
        with np.errstate(invalid="ignore"):  # F is zero in a year without catch
            sd = np.maximum(np.log(high / value), np.log(value / low)) / Z_95
        factors = NORMAL_ERRORS[points if name in POINTS else "median"]
        errors[name] = root * np.multiply.outer(factors, sd)
    return errors


def _random_point(model: Model, spread: float, rng: np.random.Generator) -> dict[str, Any]:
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


def state_space_points(model: Model, count: int, rng: np.random.Generator) -> list[dict[str, Any]]:
    """Return `count` random sets of arguments for `state_space.log_density`.

    They lie ever further from the model's priors, so that the last ones reach every soft limit.

    Examples:
        >>> priors = edition_2023.priors_of(stock, edition_2023.EditionSettings())
        >>> model = edition_2023.build_model(stock, priors, with_index=True)
        >>> len(surplus.state_space_points(model, 40, rng))
        40
    """
    return [_random_point(model, spread, rng) for spread in np.geomspace(0.05, 1.5, count)]


def whole_run_pairs(
    result: Result,
    theirs: Mapping[str, Any],
    errors: Mapping[str, Floats],
    resolution: float = 0.0,
    status_note: str = "",
) -> Iterator[Pair]:
    """Yield pairs for r, k and MSY, and for the yearly status where R gives it.

    Args:
        result: Python's result.
        theirs: R's values, under the names of `run_values`.
        errors: The Monte Carlo errors, from `rerun_errors` or `sampled_errors`. The two sides may
            differ by `STANDARD_ERRORS` times as much.
        resolution: A further relative difference that is allowed.
        status_note: A note to print beside the rows of the status.

    Examples:
        >>> def compare(trial):
        ...     errors = surplus.rerun_errors(trial)
        ...     return surplus.whole_run_pairs(trial.run(), trial.r("my_method"), errors)
    """
    ours = run_values(result)

    def pair(label: str, name: str, part: Any, **more: Any) -> Pair:
        python, r = ours[name][part], theirs[name][part]
        # The band is even in logs, so it is narrower below R's value than above it.
        edge = np.where(python < r, -1, 1) * STANDARD_ERRORS * errors[name][part]
        return Pair(label, python, r, Tolerance(np.abs(np.expm1(edge)) + resolution), **more)

    for name, label in POINTS.items():
        yield pair(label, name, 0)
        yield pair(f"{label} limits", name, slice(1, 3))
    for name, label in STATUS.items():
        if name in theirs:
            yield pair(f"{label} by year", name, 0, x=result.series[name].x, note=status_note)
            yield pair(f"last {label} limits", name, (slice(1, 3), -1), note=status_note)


def run_cmsy_script(trial: Trial, with_index: bool, **inputs: Any) -> dict[str, Any]:
    """Run the user's copy of a CMSY script, which holds BSM too, and return its results.

    Args:
        trial: The comparison's stock, settings and script.
        with_index: Whether the script is given the index, and so runs BSM.
        **inputs: Values for the script's own settings, by name. None keeps the script's value.

    Examples:
        >>> def compare(trial):
        ...     theirs = surplus.run_cmsy_script(trial, with_index=False)
        ...     return surplus.whole_run_pairs(trial.run(), theirs, surplus.rerun_errors(trial))
    """
    stock, edition = stock_for_r(trial.stock), trial.settings.edition
    if trial.stock.priors.k:
        raise MethodError("The CMSY scripts take no k range. Leave `k` out to compare with them.")
    if trial.stock.priors.mid:  # the scripts have no default year for a given range
        stock["given"]["mid_year"] = cmsy_priors(trial.stock, edition).mid_year
    answer: dict[str, Any] = trial.r(
        "original_cmsy",
        path=trial.script,
        stock=stock,
        edition=edition,
        with_index=with_index,
        settings={name: value for name, value in inputs.items() if value is not None},
    )
    return answer


def cmsy_script_reference(
    method: str, edition: str, comparison: Callable[[Trial], Iterable[Pair]]
) -> RReference:
    """Return the reference that compares a method with the user's copy of a CMSY script.

    Args:
        method: The name of the method.
        edition: "2017" or "2019".
        comparison: A function that calls `run_cmsy_script` and yields the pairs.

    Examples:
        >>> surplus.cmsy_script_reference("cmsy", "2017", lambda trial: []).method
        'cmsy'
    """
    return RReference(
        method,
        r_files("original.R", "original_cmsy.R"),
        {"whole run": comparison},
        examples.indexed_stocks,
        {"edition": edition},
        CMSY_PACKAGES[edition],
        script=CMSY_SCRIPTS[edition],
        seconds=SCRIPT_SECONDS,
    )
