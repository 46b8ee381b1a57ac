"""Declare the method `spict`: the fit, and then its residuals, retrospective and other starts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from fishstock import Floats, Method, Result, Stock
from fishstock_spict.settings import SpictSettings

if TYPE_CHECKING:
    from fishstock_spict.model.data import ModelData
    from fishstock_spict.model.fit import Fit

STATUS_RANK = 1  # under every other method's
HIGH_START = 1.5  # a first B/k above this causes a warning
UNSTABLE_R = 2.0  # above it, a stock that grows in yearly steps swings about k
UNSTABLE_SHARE = 0.1  # the share of such draws that causes a warning


def _accepted_fit(data: ModelData, settings: SpictSettings, rng: np.random.Generator) -> Fit:
    """Return a fit that converged and has reference points, or raise MethodError."""
    from fishstock_spict import failures
    from fishstock_spict.diagnostics.other_starts import fit_other_starts
    from fishstock_spict.model.fit import Fit, NoFit, fit_model
    from fishstock_spict.model.terms import Model

    model = Model(data)
    fit = fit_model(model)
    if settings.best_start:
        fits = [fit] if isinstance(fit, Fit) else []
        fits += fit_other_starts(model, settings.starts, rng)
        fit = min(fits, key=lambda each: each.mode.objective) if fits else fit
    if isinstance(fit, NoFit):
        raise failures.no_fit_error(fit, data, settings.best_start)
    if not fit.has_reference_points:
        raise failures.negative_points_error(fit)
    return fit


def _fit_warnings(fit: Fit, n: float, r: Floats) -> Iterator[str]:
    data = fit.model.data
    if (start := np.exp(fit.states("depletion", data.first_time).log)) > HIGH_START:
        yield (
            f"The fit starts the stock at {start:.1f} times its unfished biomass. If that is not "
            "plausible, give a range `start` for the first year's B/k."
        )
    if n < 1 and data.stochastic:
        yield (
            f"The shape n is {n:.2f}. The stochastic reference points were derived for n above 1, "
            "and are used here as the package uses them. Compare the deterministic ones."
        )
    if (share := (r > UNSTABLE_R).mean()) > UNSTABLE_SHARE:
        yield (
            f"In {share:.0%} of the draws r is above {UNSTABLE_R:g}. The catch options step a year "
            "at a time, and make such a stock swing more than SPiCT would. The rule ices-msy does "
            "not use them."
        )


def run(stock: Stock, settings: SpictSettings, rng: np.random.Generator) -> Result:
    """Fit SPiCT, a surplus-production model in continuous time, to catches and indices or effort.

    With the biomass B, the fishing mortality F, the shape n and Brownian motions W and V,

        dB      = (r / (n - 1) × (1 - (B/k)^(n - 1)) - F) B dt + σb B dW
        d ln F  = σf dV
        C       ~ lognormal(∫ F B dt, σc)       over the catch's year
        I[i]    ~ lognormal(q[i] B, σi[i])      at the index's time
        E       ~ lognormal(∫ F dt / qf, σe)    over the effort's year

    B and F are integrated out by the Laplace approximation, on a grid of 16 steps a year.

    Args:
        stock: It needs yearly catches in tonnes, and one or more indices in any unit.
        settings: The timing of the indices, the shape and the priors.
        rng: The source of the draws. The estimates do not depend on it, unless `best_start` is set.

    Returns:
        Estimates and 95% intervals of r and Fmsy (per year), of k, MSY, Bmsy and biomass (tonnes),
        and of B/Bmsy and F/Fmsy at the time of the last data, with the series at each year's end.

    References:
        Pedersen & Berg (2017), Fish and Fisheries 18: 226-243.
    """
    from fishstock_spict import estimates
    from fishstock_spict.diagnostics.checklist import with_checklist
    from fishstock_spict.forecast import SpictForecast, extended
    from fishstock_spict.inputs import model_data
    from fishstock_spict.priors import prior_ranges

    data, remarks = model_data(stock, settings)
    assert stock.catch is not None
    last_year, ranges = int(stock.catch.year[-1]), prior_ranges(data.priors)
    fit = extended(_accepted_fit(data, settings, rng), last_year + 1)
    draws, dynamics = estimates.draws(fit, last_year, rng), estimates.dynamics(fit)
    result = Result(
        priors=ranges,
        prior_sources=dict.fromkeys(ranges, "given"),
        warnings=[*remarks.warnings, *_fit_warnings(fit, dynamics.shape, draws["r"])],
        caveats=remarks.caveats,
        estimates=estimates.main_estimates(fit),
        series=estimates.yearly_series(fit, stock.catch.year),
        diagnostics=estimates.details(fit, rng),
        dynamics=dynamics,
        rests_on="index",
        draws=draws,
        forecast=SpictForecast(fit, last_year, settings.intermediate_year),
    )
    return with_checklist(result)


def diagnose(
    stock: Stock, settings: SpictSettings, rng: np.random.Generator, result: Result
) -> Result:
    """Add the residuals, the retrospective and other starts, and complete the checklist."""
    from fishstock_spict.diagnostics import other_starts, residuals, retrospective
    from fishstock_spict.diagnostics.checklist import with_checklist
    from fishstock_spict.forecast import SpictForecast

    assert isinstance(result.forecast, SpictForecast)
    fit, found = result.forecast.fit, dict(result.diagnostics)
    found["residuals"] = residuals.tested_residuals(fit)
    if settings.peels:
        found["retrospective"] = retrospective.retrospective(
            fit, settings.peels, from_estimates=settings.best_start
        )
    if settings.starts:
        others = other_starts.fit_other_starts(fit.model, settings.starts, rng)
        found["starts"] = other_starts.compare_starts(fit, others, settings.starts)
    return with_checklist(result.replace(diagnostics=found), earlier=result)


def _runs_only_when_named(stock: Stock) -> bool:
    return True


SPICT = Method(
    name="spict",
    title="SPiCT",
    summary="Fits a production model in continuous time to the catches and to indices or effort, "
    "with errors in all of them. ICES accepts it for advice. It runs when it is named or accepted.",
    citation="Pedersen, M. W. & Berg, C. W. (2017). A stochastic surplus production model in "
    "continuous time. Fish and Fisheries 18, 226–243.",
    run=run,
    settings=SpictSettings,
    needs=("catch", "index"),
    status_rank=STATUS_RANK,
    diagnose=diagnose,
    interval_coverage=0.67,
    own_retrospective=True,
    needless=_runs_only_when_named,
    real_data_settings=(
        "index_timing",
        "effort",
        "catch_sd_factors",
        "q_prior",
        "status_prior",
        "intermediate_year",
    ),
)
