"""Declare the method `production`: the fit, its retrospective and hindcast, and other shapes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import Method, Result, Stock, schaefer
from fishstock_production.model import ProductionModel, build_model
from fishstock_production.settings import ProductionSettings

if TYPE_CHECKING:
    from fishstock_production.estimates import ProductionDraws

TITLE = "Production model"
RANK_WITH_ONE_INDEX, RANK_WITH_SEVERAL = 1, 40  # under every other method's, and over BSM's
MAX_Q = 1000  # JABBA's bound, which the integral over q leaves out
SHARE_BEYOND_LIMIT = 0.05  # the share of draws beyond a soft limit that causes a warning


def run(stock: Stock, settings: ProductionSettings, rng: np.random.Generator) -> Result:
    """Fit JABBA's state-space production model to a stock's catches and indices.

    With P = biomass / k, the catch x, the shape m and the index I,

        S(P)   = r / (m - 1) × P × (1 - P^(m - 1))
        P[t]   ~ lognormal(P[t-1] + S(P[t-1]) - x[t-1] / k, σ)
        I[t,i] ~ lognormal(q[i] k P[t], sqrt(SE[t,i]² + f² + τ[i]²))

    σ is the process error. SE, f and τ are the given, fixed and estimated errors of an index.

    Args:
        stock: It needs yearly catches in tonnes, and one or more indices in any unit.
        settings: The shape, the priors, the errors, and how long to sample.
        rng: The source of all random numbers.

    Returns:
        Medians and 95% intervals of r and Fmsy (per year), of k, MSY, Bmsy and biomass (tonnes),
        and of B/Bmsy and F/Fmsy, with the yearly series and the checks of the fit.

    References:
        Winker, Carvalho & Kapur (2018), Fisheries Research 204: 275-288.
    """
    result = fit_model(build_model(stock, settings), rng)
    if len(stock.all_indices) > 1:
        return result.model_copy(update={"status_rank": RANK_WITH_SEVERAL})
    return result


def fit_model(model: ProductionModel, rng: np.random.Generator) -> Result:
    """Sample a model's posterior and summarise it."""
    from fishstock_production import estimates, index_conflicts, residuals
    from fishstock_production.posterior import sample_model
    from fishstock_production.projection import project

    fit, priors = sample_model(model, rng), model.priors
    draws = estimates.draws_from_points(model, fit.draws, rng)
    fits = residuals.index_fits(draws, rng)
    pairs = index_conflicts.compare_pairs(model.indices, int(model.years[0]))
    checks = [fit.check(TITLE.lower()), residuals.residual_check(fits)]
    diagnostics = fit.diagnostics() | residuals.fit_statistics(model.indices, fits)
    diagnostics |= {
        "parameters": estimates.parameter_estimates(draws),
        "indices": fits,
        "index_pairs": pairs,
        "traces": fit.traces(),
        "posteriors": {
            name: prior.beside(getattr(draws, name))
            for name in ("r", "k", "start", "shape")
            if isinstance(prior := getattr(priors, name), schaefer.Lognormal) and prior.sd
        },
    }
    if model.settings.projection != "none":
        diagnostics["projection"] = project(draws, model.settings, rng)
    ranges = priors.ranges()
    return Result(
        priors=ranges,
        prior_sources={name: "given" if name in priors.given else "default" for name in ranges},
        warnings=[*model.warnings, *_jabba_warnings(draws, fits)],
        caveats=[
            *fit.caveats(f"The {TITLE.lower()}", "the indices"),
            *index_conflicts.conflict_caveats(pairs),
            *model.caveats,
        ],
        estimates=estimates.main_estimates(draws),
        series=estimates.yearly_series(draws),
        diagnostics=diagnostics,
        checks=[*checks, index_conflicts.conflict_check(pairs)] if pairs else checks,
        dynamics=draws.dynamics,
        rests_on="index",
        draws=estimates.last_year_draws(draws),
    )


def _jabba_warnings(draws: ProductionDraws, fits: list[dict[str, Any]]) -> list[str]:
    """Return a warning wherever JABBA's limits or its prior of q affect the answer."""
    settings, warnings = draws.model.settings, []
    if len(draws.log_qk) > 1:
        warnings.append(
            f"As in JABBA, each of the {len(draws.log_qk)} catchabilities q has a uniform prior, "
            "and so pulls k down. Indices in the same unit can share one: see "
            "`production.q_groups`."
        )
    if large := [fit["name"] for fit in fits if fit["q"].high > MAX_Q]:
        warnings.append(
            f"The q of {', '.join(large)} may pass {MAX_Q:,}, where JABBA would cut it off. This "
            "fit does not. To compare the two, divide the index by its mean."
        )
    if (
        not settings.process_sd
        and (draws.process_sd > settings.most_process_sd).mean() > SHARE_BEYOND_LIMIT
    ):
        warnings.append(
            f"The process error presses against its limit of {settings.most_process_sd:g}: the "
            "indices change more than the model can explain. See `production.most_process_sd`."
        )
    return warnings


def diagnose(
    stock: Stock, settings: ProductionSettings, rng: np.random.Generator, result: Result
) -> Result:
    """Add the retrospective, the hindcast and the other shapes, each with its check."""
    from fishstock_production import retrospective, shape_comparison

    model = build_model(stock, settings)
    diagnostics, checks = dict(result.diagnostics), list(result.checks)
    if peels := retrospective.fit_peels(model, rng):
        summary = retrospective.summarise_peels(result, peels)
        hindcast = retrospective.score_hindcast(model, [peel.predicted for peel in peels])
        diagnostics |= {"retrospective": summary, "hindcast": hindcast}
        checks += retrospective.peel_checks(summary, hindcast)
    diagnostics["shapes"] = []
    if settings.compare_shapes:
        rows = diagnostics["shapes"] = shape_comparison.compare_shapes(stock, model, result, rng)
        others = shape_comparison.shapes_with_other_verdict(rows, settings.shape)
        checks.append(shape_comparison.shape_check(rows, others))
        if others:
            flips = f"The verdict flips under the {' or the '.join(others)} curve."
            result = result.replace(firmness="flips", caveats=[*result.caveats, flips])
    return result.replace(diagnostics=diagnostics, checks=checks)


PRODUCTION = Method(
    name="production",
    title=TITLE,
    summary="Fits JABBA's model to the catches and one or more indices of abundance, with a "
    "Schaefer, Fox or Pella-Tomlinson curve. It assumes nothing about today's depletion.",
    citation="Winker, H., Carvalho, F. & Kapur, M. (2018). JABBA: Just Another Bayesian Biomass "
    "Assessment. Fisheries Research 204, 275–288.",
    run=run,
    settings=ProductionSettings,
    needs=("catch", "index"),
    status_rank=RANK_WITH_ONE_INDEX,
    interval_coverage=0.54,
    diagnose=diagnose,
    quick={"draws": 100, "min_ess": 100, "max_iterations": 100},
    own_retrospective=True,
)
