"""This package is the sampler that every Bayesian method shares.

A method supplies a log density and starting points. Numba is not imported until the first call of
`sample`, so a method's settings can import this package without delay.
"""

from fishstock.sampling.chains import sample
from fishstock.sampling.fit import ROUGH, Fit, Plan, SamplerSettings
from fishstock.sampling.posterior import Layout, Posterior
from fishstock.sampling.rhat_and_ess import bulk_ess, rhat
from fishstock.sampling.trace_plot import trace_figure

__all__ = [
    "ROUGH",
    "Fit",
    "Layout",
    "Plan",
    "Posterior",
    "SamplerSettings",
    "bulk_ess",
    "rhat",
    "sample",
    "trace_figure",
]
