"""The Schaefer surplus-production model, as the catch-based methods share it.

The submodules `noise`, `state_space` and `edition_2023` are public too.
"""

from fishstock.core.dynamics import (
    LOWEST_DEPLETION,
    RECRUITMENT_LIMIT,
    recruitment_factor,
    surplus,
)
from fishstock.kernels.default_priors import (
    Edition,
    SchaeferPriors,
    catch_of,
    cmsy_priors,
    default_mid_year,
    growth_range,
    listed_years,
    prior_sources,
)
from fishstock.kernels.depletion_limits import explain_rejections, narrow, within
from fishstock.kernels.lognormal_prior import Lognormal, posterior_figure
from fishstock.kernels.r_k_pairs import (
    log_uniform,
    pair_check,
    pair_diagnostics,
    pair_figures,
    thinned,
)
from fishstock.kernels.reference_points import (
    ESTIMATE_NAMES,
    depletion_series,
    log_estimate,
    reference_points,
    status_draws,
    status_estimates,
    status_series,
)
from fishstock.kernels.smoothed_catch import smooth_catch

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
