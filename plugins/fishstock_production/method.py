"""The production model as a method: the fit, then its peels and the other shapes."""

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
MOST_Q = 1000  # JABBA's bound, which the integral over q leaves out
PRESSED = 0.05  # the share of draws beyond a soft limit that earns a warning


def run(stock: Stock, settings: ProductionSettings, rng: np.random.Generator) -> Result:
    result = fit_model(build_model(stock, settings), rng)
    if len(stock.all_indices) > 1:
        return result.model_copy(update={"status_rank": RANK_WITH_SEVERAL})
    return result


def fit_model(model: ProductionModel, rng: np.random.Generator) -> Result:
    """Sample a model's posterior and summarise it."""
    from fishstock_production import conflicts, estimates, residuals
    from fishstock_production.posterior import sample_model
    from fishstock_production.projection import project

    fit, priors = sample_model(model, rng), model.priors
    draws = estimates.draws_of(model, fit.draws, rng)
    fits = residuals.index_fits(draws, rng)
    pairs = conflicts.compare(model.indices, int(model.years[0]))
    checks = [fit.check(TITLE.lower()), residuals.residual_check(fits)]
    found = fit.diagnostics() | residuals.fit_statistics(model.indices, fits)
    found |= {
        "parameters": estimates.parameters_of(draws),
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
        found["projection"] = project(draws, model.settings, rng)
    ranges = priors.ranges()
    return Result(
        priors=ranges,
        prior_sources={name: "given" if name in priors.given else "default" for name in ranges},
        warnings=[*model.warnings, *_remarks(draws, fits)],
        caveats=[
            *fit.caveats(f"The {TITLE.lower()}", "the indices"),
            *conflicts.conflict_caveats(pairs),
            *model.caveats,
        ],
        estimates=estimates.estimates_of(draws),
        series=estimates.series_of(draws),
        diagnostics=found,
        checks=[*checks, conflicts.conflict_check(pairs)] if pairs else checks,
        dynamics=draws.dynamics,
        rests_on="index",
        draws=estimates.last_draws(draws),
    )


def _remarks(draws: ProductionDraws, fits: list[dict[str, Any]]) -> list[str]:
    """Where JABBA's limits and its prior of q shape the answer."""
    settings, remarks = draws.model.settings, []
    if len(draws.log_qk) > 1:
        remarks.append(
            f"As in JABBA, each of the {len(draws.log_qk)} catchabilities q has a uniform prior, "
            "and so pulls k down. Indices in the same unit can share one: see "
            "`production.q_groups`."
        )
    if large := [fit["name"] for fit in fits if fit["q"].high > MOST_Q]:
        remarks.append(
            f"The q of {', '.join(large)} may pass {MOST_Q:,}, where JABBA would cut it off. This "
            "fit does not. To compare the two, divide the index by its mean."
        )
    if not settings.process_sd and (draws.process_sd > settings.most_process_sd).mean() > PRESSED:
        remarks.append(
            f"The process error presses against its limit of {settings.most_process_sd:g}: the "
            "indices change more than the model can explain. See `production.most_process_sd`."
        )
    return remarks


def diagnose(
    stock: Stock, settings: ProductionSettings, rng: np.random.Generator, result: Result
) -> Result:
    """Add the retrospective, the hindcast and the other shapes, each with its check."""
    from fishstock_production import peels, shapes

    model, found, checks = build_model(stock, settings), {}, list(result.checks)
    if peeled := peels.peel_off(model, rng):
        found["retrospective"] = peels.retrospective(result, peeled)
        found["hindcast"] = peels.hindcast(model, [peel["predicted"] for peel in peeled])
        checks += peels.checks(found["retrospective"], found["hindcast"])
    rows = shapes.compare_shapes(stock, model, result, rng) if settings.compare_shapes else []
    if rows:
        others = shapes.dissenting(rows, settings.shape)
        checks.append(shapes.shape_check(rows, others))
        if others:
            flips = f"The verdict flips under the {' or the '.join(others)} curve."
            result = result.replace(firmness="flips", caveats=[*result.caveats, flips])
    return result.replace(diagnostics=result.diagnostics | found | {"shapes": rows}, checks=checks)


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
    diagnose=diagnose,
    quick={"draws": 100, "min_ess": 100, "max_iterations": 100},
    own_retrospective=True,
)
