"""BSM samples its model's posterior, and gives the estimates, the status and their checks."""

import numpy as np

from fishstock import Estimate, Method, MethodError, Result, Series, Stock, schaefer
from fishstock.diagnostics import runs_test
from fishstock_bsm import estimates, state_space
from fishstock_bsm.checks import hindcast_check, residual_check
from fishstock_bsm.hindcast import hindcast
from fishstock_bsm.model import model_of
from fishstock_bsm.settings import BsmSettings
from fishstock_bsm.state_space import Model

FEWEST_KEPT, FEW_KEPT = 0.05, 0.9  # shares of the draws that pass the 2017 limits on r

UNUSED_PRIORS = {1: ("mid_year", "mid", "end"), 2: ("end",), 3: ()}  # by `depletion_ranges`


def run(stock: Stock, settings: BsmSettings, rng: np.random.Generator) -> Result:
    """Estimate r, k, MSY and the stock's status from its catches and an index of abundance.

    With P = B/k, the catch x in tonnes and the index I, the model is

        P[t+1] ~ lognormal(P[t] + g r P[t] (1 - P[t]) - x[t]/k, τ),    g = min(1, 4 P[t])
        I[t] ~ lognormal(q k P[t], σ)

    The growth rate r is per year, the unfished biomass k is in tonnes, and the catchability q is
    index per tonne. τ and σ are the sds of the process and observation errors, in logs.

    Args:
        stock: A stock with catches and an index, and with a resilience or a range of r.
        settings: The edition, and how long to sample.
        rng: The source of all random numbers.

    Returns:
        r, k, q, MSY, the yearly status, and the checks of convergence and of the residuals.

    Raises:
        MethodError: The catches, index or priors are unusable, or the index puts r out of range.

    References:
        Froese et al. (2017), Fish and Fisheries 18: 506-526.
    """
    return fit_model(stock, model_of(stock, settings), settings, rng)


def fit_model(
    stock: Stock, model: Model, settings: BsmSettings, rng: np.random.Generator
) -> Result:
    """Sample a model's posterior and summarise it. The stock gives the reported catches."""
    fit, draws = state_space.fit("bsm", model, settings.plan, rng)
    kept = estimates.kept_draws(model, draws.r)
    caveats = fit.caveats("BSM", "the index") + _r_caveats(stock.name, draws.r, kept)
    parameters = estimates.parameter_estimates(model, draws, kept)
    series, last_draws = estimates.status(model, schaefer.catch_of(stock), draws, parameters)

    fitted = schaefer.depletion_series(model.years, draws.fitted_index)
    indexed = ~np.isnan(model.index)
    residuals = np.log(model.index / fitted.value)[indexed]
    runs = runs_test(residuals)
    priors = model.ranges.as_dict() | ({"q": model.q_range} if model.q_range else {})
    for name in UNUSED_PRIORS[model.used_ranges]:
        del priors[name]
    sources = schaefer.prior_sources(stock.priors, model.ranges)
    return Result(
        priors=priors,
        prior_sources={name: sources.get(name, "default") for name in priors},
        warnings=[*model.warnings, *settings.unused("bsm")],
        caveats=[*caveats, *model.caveats],
        estimates=parameters | schaefer.status_estimates(series),
        series=series
        | {
            "smoothed_catch": Series(x=model.years, value=model.catch),
            "index": Series(x=model.years[indexed], value=model.index[indexed]),
            "fitted_index": fitted,
            "residuals": Series(x=model.years[indexed], value=residuals),
        },
        diagnostics=fit.diagnostics()
        | {
            "ess": min(fit.ess["r"], fit.ess["k"]),
            "rhat": max(fit.rhat["r"], fit.rhat["k"]),
            "index_kind": stock.index_kind,
            "process_sd": Estimate.from_draws(draws.process_sd),
            "index_sd": Estimate.from_draws(draws.index_sd),
            "runs_test": runs._asdict(),
            "posteriors": draws.beside_priors("r", "k", "q"),
        },
        rests_on="index",
        checks=[fit.check("BSM"), residual_check(runs)],
        draws=last_draws,
    )


def _r_caveats(name: str, r: np.ndarray, kept: np.ndarray) -> list[str]:
    if kept.mean() < FEWEST_KEPT:
        raise MethodError(
            f"{name}: the index puts r near {np.median(r):.2g}, far outside its prior range. "
            "Check the index and its unit, or widen `r`."
        )
    if kept.mean() < FEW_KEPT:
        return [
            f"The index is at odds with the r range: {1 - kept.mean():.0%} of BSM's draws fell "
            "far outside it, and were left out of r, k and MSY."
        ]
    return []


def diagnose(
    stock: Stock, settings: BsmSettings, rng: np.random.Generator, result: Result
) -> Result:
    """Add the hindcast and its line of the checklist."""
    if not settings.hindcast_years:
        return result
    predicted = hindcast(stock, settings, rng)
    return result.replace(
        diagnostics=result.diagnostics | {"hindcast": predicted},
        checks=[*result.checks, hindcast_check(predicted)],
    )


BSM = Method(
    name="bsm",
    title="BSM",
    summary="Fits a Schaefer model with process and observation errors to the catches and an "
    "index of abundance, under the same priors as CMSY, and checks that its chains converged.",
    citation="Froese, R., Demirel, N., Coro, G., Kleisner, K. M. & Winker, H. (2017). Estimating "
    "fisheries reference points from catch and resilience. Fish and Fisheries 18, 506–526.",
    run=run,
    settings=BsmSettings,
    needs=("catch", "index"),
    uses=("cmsy",),
    status_rank=30,
    interval_coverage=0.27,
    quick={"draws": 100, "min_ess": 100, "max_iterations": 100},
    diagnose=diagnose,
)
