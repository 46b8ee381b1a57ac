"""A made-up stock with a known biomass history, and its index."""

from dataclasses import replace

import numpy as np

from fishstock import YearSeries
from fishstock_bsm.method import BSM
from fishstock_bsm.settings import BsmSettings
from tests import made_up

R, K, Q = 0.5, 10_000.0, 0.002


def biomass(catch):
    history = [0.8 * K]
    for caught in catch.value[:-1]:
        history.append(history[-1] * (1 + R * (1 - history[-1] / K)) - caught)
    return np.array(history)


def indexed(kind="cpue", noise=0.1, **changes):
    stock = made_up.stock()
    errors = np.random.default_rng(7).lognormal(0, noise, len(stock.catch))
    values = biomass(stock.catch) * errors * (Q if kind == "cpue" else 1)
    fields = {"index": YearSeries(stock.catch.year, values), "index_kind": kind}
    return replace(stock, **fields | changes)


def fit(stock, seed=1, **settings):
    return BSM.run(stock, BsmSettings(**settings), np.random.default_rng(seed))
