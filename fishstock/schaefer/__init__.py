"""The Schaefer surplus-production model, as the catch-based methods share it.

The submodules `noise`, `state_space` and `edition_2023` are public too.
"""

from fishstock.core.dynamics import (
    LOWEST_DEPLETION,
    RECRUITMENT_LIMIT,
    recruitment_factor,
    surplus,
)
from fishstock.schaefer.lognormal import Lognormal, posterior_figure
from fishstock.schaefer.pairs import (
    log_uniform,
    pair_check,
    pair_diagnostics,
    pair_figures,
    thinned,
)
from fishstock.schaefer.priors import (
    Edition,
    SchaeferPriors,
    catch_of,
    cmsy_priors,
    default_mid_year,
    growth_range,
    listed_years,
    prior_sources,
)
from fishstock.schaefer.smoothing import smooth_catch
from fishstock.schaefer.summary import (
    ESTIMATE_NAMES,
    depletion_series,
    log_estimate,
    reference_points,
    status_draws,
    status_estimates,
    status_series,
)
from fishstock.schaefer.viability import explain_rejections, narrow, within

__all__ = [
    "ESTIMATE_NAMES",
    "LOWEST_DEPLETION",
    "RECRUITMENT_LIMIT",
    "Edition",
    "Lognormal",
    "SchaeferPriors",
    "catch_of",
    "cmsy_priors",
    "default_mid_year",
    "depletion_series",
    "explain_rejections",
    "growth_range",
    "listed_years",
    "log_estimate",
    "log_uniform",
    "narrow",
    "pair_check",
    "pair_diagnostics",
    "pair_figures",
    "posterior_figure",
    "prior_sources",
    "recruitment_factor",
    "reference_points",
    "smooth_catch",
    "status_draws",
    "status_estimates",
    "status_series",
    "surplus",
    "thinned",
    "within",
]
