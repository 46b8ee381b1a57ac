"""Evidence made by hand."""

import numpy as np

from fishstock import Estimate, Evidence, Registry, Result, Stock, YearSeries
from fishstock.core.projection import Projector
from fishstock.core.status import Status
from fishstock.core.study import AdviceOptions

RULES = Registry().rules


def evidence(catches=(100, 100, 100), msy=1000, futures=None, status=None, **options):
    basis = Result(estimates={"msy": Estimate(value=msy)})
    catch = YearSeries(range(2021 - len(catches), 2021), catches)
    stock = Stock("Cod", catch, earlier={"model": basis})
    return Evidence(stock, Status(basis="model", **status or {}), AdviceOptions(**options), futures)


def uncertain(depletion, last_catch):
    """A stock whose MSY is 100 t."""
    rng = np.random.default_rng(1)
    r, p = rng.lognormal(np.log(0.4), 0.15, 1000), rng.lognormal(np.log(depletion), 0.15, 1000)
    return Projector(r, 400 / r, p, last_catch, rng.lognormal(0, 0.05, (16, 1000)))


def advise(rule, given, **settings):
    return RULES[rule].advise(given, RULES[rule].settings(**settings))
