"""The Schaefer surplus-production model, as the catch-based methods share it."""

from fishstock.schaefer.dynamics import (
    LOWEST_DEPLETION,
    RECRUITMENT_LIMIT,
    recruitment_factor,
    surplus,
)
from fishstock.schaefer.priors import (
    Edition,
    SchaeferPriors,
    catch_of,
    cmsy_priors,
    growth_range,
    prior_sources,
)
from fishstock.schaefer.smoothing import smooth_catch
from fishstock.schaefer.summary import (
    ESTIMATE_NAMES,
    depletion_series,
    log_estimate,
    reference_points,
    status_estimates,
    status_series,
)

__all__ = [
    "ESTIMATE_NAMES",
    "LOWEST_DEPLETION",
    "RECRUITMENT_LIMIT",
    "Edition",
    "SchaeferPriors",
    "catch_of",
    "cmsy_priors",
    "depletion_series",
    "growth_range",
    "log_estimate",
    "prior_sources",
    "recruitment_factor",
    "reference_points",
    "smooth_catch",
    "status_estimates",
    "status_series",
    "surplus",
]
