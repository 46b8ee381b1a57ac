"""A made-up stock with a known history under any shape, and indices of it."""

from dataclasses import replace

import numpy as np

from fishstock import Dynamics, Index, Priors, Stock, YearSeries
from fishstock_production.method import PRODUCTION
from fishstock_production.settings import ProductionSettings

R, K = 0.4, 10_000.0
YEARS = np.arange(1990, 2020)
SHORT = {"draws": 100, "max_iterations": 100}


def history(m=2.0):
    """Catch and biomass, under an F that rises to 1.8 Fmsy and falls again."""
    f = R / m * np.interp(range(len(YEARS)), [0, 15, 29], [0.2, 1.8, 0.6])
    curve, p = Dynamics(shape=m, reduced_recruitment=False), [0.9]
    for rate in f[:-1]:
        p.append(p[-1] * (1 - rate) + curve.surplus(p[-1], R))
    return f * K * np.array(p), K * np.array(p)


def index(name, q=0.002, years=slice(None), m=2.0, trend=0.0, se=None):
    noise = 0.14 * np.sin(2.3 * YEARS + sum(name.encode()))  # it has no trend, even by chance
    values = q * history(m)[1] * np.exp(noise + trend * np.arange(len(YEARS)))
    errors = None if se is None else np.full(len(YEARS), se)[years]
    return Index(name, YearSeries(YEARS[years], values[years]), se=errors)


def stock(*indices, m=2.0, **changes):
    indices = indices or (index("Trawl", m=m), index("Survey", 0.3, slice(10, None, 2), m))
    catch = YearSeries(YEARS, history(m)[0])
    found = Stock("Tuna", catch, indices[0].series, priors=Priors("medium"), indices=indices)
    return replace(found, **changes)


def fit(stock, **settings):
    return PRODUCTION.run(stock, ProductionSettings(**settings), np.random.default_rng(1))
