"""Compare the 2023 edition of CMSY or BSM with R. The comparisons are the same for both."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from fishstock import MethodError, Result, Stock
from fishstock.schaefer import state_space
from fishstock.validation import Pair, RReference, Script, Tolerance, Trial, examples, surplus
from fishstock_cmsy import edition_2023

POINTS = 40
TABLED = Tolerance(absolute=0.02)  # in the log density: Python reads the beta factors from a table
# The script takes its k range from 5,000 random draws, which moves its estimates too.
DRAWN_K, DRAWN_PRIOR = Tolerance(relative=0.06), 0.02
NETWORK_FILE = "ffnn.bin"
SCRIPT = Script(
    "CMSY++16.R",
    ("traceEllipse <- function", "load(file = nn_file)", "jags_cmsy <- bsm(", "ucl.Fmsy.adj <-"),
    overrides=(
        "input: cdat, cinfo, stocks and nn_file, with bt4pr and nbk from the settings, and no "
        "retrospective runs",
        *surplus.SCRIPT_OVERRIDES,
    ),
)
PACKAGES = (  # those that the script loads
    "rjags", "R2jags", "foreach", "doParallel", "gplots", "mvtnorm", "snpar", "neuralnet",
    "conicfit",
)  # fmt: skip


def _stock_for_r(stock: Stock) -> dict[str, Any]:
    for_r = surplus.stock_for_r(stock)
    for_r["given"]["mid_year"] = stock.priors.mid_year  # this edition takes it without a range
    return for_r


def _prior_pairs(
    priors: edition_2023.Priors2023, theirs: Mapping[str, Any], drawn: bool = False
) -> Iterator[Pair]:
    yield Pair("MSY prior", priors.msy, theirs["msy"])
    for pair in surplus.prior_pairs(priors.ranges.as_dict(), theirs):
        yield replace(pair, tolerance=DRAWN_K) if drawn and pair.python == priors.ranges.k else pair


@dataclass(frozen=True)
class _Comparisons2023:
    """The comparisons of one method. `same_draws` compares both sides' estimates from R's draws."""

    with_index: bool
    same_draws: Callable[[Mapping[str, Any]], Iterable[Pair]]

    def _model_and_r_inputs(self, trial: Trial) -> tuple[state_space.Model, dict[str, Any]]:
        priors = edition_2023.priors_of(trial.stock, trial.settings)
        model = edition_2023.build_model(trial.stock, priors, self.with_index, _used_ranges(trial))
        return model, inputs_for_r(trial.stock, trial.settings) | {
            "with_index": self.with_index,
            "ranges": _used_ranges(trial),
        }

    def priors(self, trial: Trial) -> Iterator[Pair]:
        ours = edition_2023.priors_of(trial.stock, trial.settings)
        theirs = trial.r("priors_2023", **inputs_for_r(trial.stock, trial.settings))
        yield from _prior_pairs(ours, theirs)
        yield Pair("r-k correlation", ours.correlation, theirs["correlation"])

    def density(self, trial: Trial) -> Iterator[Pair]:
        model, inputs = self._model_and_r_inputs(trial)
        points = surplus.state_space_points(model, POINTS + 1, trial.rng)
        for point in points:  # the table is exact only where the factor is not vanishingly small
            for at, limits in model.depletion_ranges:
                point["depletion"][at] = min(trial.rng.uniform(*limits), 1.0)
        ours = np.array([state_space.log_density(model, **point) for point in points])
        theirs = trial.r("log_densities_2023", points=dict(enumerate(points)), **inputs)
        close = replace(TABLED, relative=1e-8)
        yield Pair("log density", ours[1:] - ours[0], theirs[1:] - theirs[0], close)

    def _run_pairs(
        self, result: Result, theirs: Mapping[str, Any], resolution: float = 0.0
    ) -> Iterator[Pair]:
        yield from self.same_draws(theirs)
        ess = theirs["ess"]
        errors = surplus.sampled_errors(result, ess, "median" if self.with_index else "tails")
        yield from surplus.whole_run_pairs(result, theirs, errors, resolution)

    def whole_run(self, trial: Trial) -> Iterator[Pair]:
        yield from self._run_pairs(
            trial.run(), trial.r("cmsy_2023", **self._model_and_r_inputs(trial)[1])
        )

    def authors_script(self, trial: Trial) -> Iterator[Pair]:
        """Both sides take the same network file: the one in the settings, or beside the script."""
        assert trial.script is not None
        if trial.stock.priors.k:
            raise MethodError("CMSY++ takes no k range. Leave `k` out to compare with its script.")
        network = trial.settings.network or str(trial.script.with_name(NETWORK_FILE))
        choices = {"network": network} | dict.fromkeys(("start_class", "mid_class", "end_class"))
        try:
            settings: Any = trial.method.settings(**dict(trial.settings) | choices)
        except ValidationError as error:
            reason = error.errors()[0]["msg"].removeprefix("Value error, ")
            setting = f"`{trial.method.name}.network`"
            raise MethodError(f"The script needs its network ({setting}): {reason}.") from None
        theirs = trial.r(
            "original_cmsy_2023",
            path=trial.script,
            stock=_stock_for_r(trial.stock),
            with_index=self.with_index,
            network=Path(network).expanduser().absolute(),
            from_index=settings.priors_from_index,
            ranges=_used_ranges(trial),
        )
        ours = edition_2023.priors_of(trial.stock, settings)
        yield from _prior_pairs(ours, theirs["priors"], drawn=True)
        yield from self._run_pairs(trial.run(**choices), theirs, DRAWN_PRIOR)


def _used_ranges(trial: Trial) -> int:
    return int(getattr(trial.settings, "depletion_ranges", 3))


def inputs_for_r(stock: Stock, settings: edition_2023.EditionSettings) -> dict[str, Any]:
    """Return the inputs from which R derives the priors. R takes the networks' classes from us."""
    return {
        "stock": _stock_for_r(stock),
        "classes": edition_2023.priors_of(stock, settings).classes,
        "from_index": settings.following(stock).priors_from_index,
    }


def references(
    method: str,
    with_index: bool,
    same_draws: Callable[[Mapping[str, Any]], Iterable[Pair]] = lambda _: (),
) -> list[RReference]:
    """Return the references that compare a method's 2023 edition with R.

    Args:
        method: The name of the method.
        with_index: Whether the method fits the stock's index.
        same_draws: A function that takes R's whole run, and yields pairs for the estimates that
            Python makes from R's own draws.

    Returns:
        The reference for reference_r/cmsy_2023.R, and the one for the authors' script.

    Examples:
        >>> ours, authors = plus_plus.references("bsm", with_index=True)
    """
    compare, edition = _Comparisons2023(with_index, same_draws), {"edition": "2023"}
    ours = {"priors": compare.priors, "density": compare.density, "whole run": compare.whole_run}
    files = surplus.r_files("priors.R", "cmsy_2023.R")
    return [
        RReference(method, files, ours, examples.classed_stocks, edition, ("rjags",)),
        RReference(
            method,
            surplus.r_files("original.R", "original_cmsy.R"),
            {"whole run": compare.authors_script},
            examples.classed_stocks,
            edition,
            PACKAGES,
            script=SCRIPT,
            seconds=surplus.SCRIPT_SECONDS,
        ),
    ]
