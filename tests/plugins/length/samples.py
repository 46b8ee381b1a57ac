"""The knifefish, a made-up steady stock, and a short way to assess either."""

import datetime as dt
from dataclasses import replace

import numpy as np

import fishstock
from fishstock import LengthTable, Stock

PAPER = {"linf": 82.95, "growth_k": 0.39, "z": 1.03, "m": 0.635}
QUICK = {"elefan": {"replicates": 30, "k_steps": 40}, "catch-curve": {"replicates": 30}}
QUICK |= {"lbspr": {"replicates": 20}, "lbb": {"draws": 250, "min_ess": 100}}


def study(name):
    return fishstock.bundled("reports", "knifefish", f"{name}.toml")


def knifefish(**changes):
    return replace(fishstock.load_study(study("raw")).stocks[0], **changes)


def steady_table(linf=50.0, k=0.4, z=1.0):
    """The exact catch of a stock with constant recruitment, fully caught from 10 cm."""
    edges = np.arange(10.0, linf + 1)
    count = -1e5 * np.diff((1 - edges / linf) ** (z / k))
    return LengthTable(edges[1:] - 0.5, (dt.date(2020, 6, 15),), count[:, None])


def assessed(stock=None, settings=None, seed=1, methods=(), **fields):
    merged = {
        name: QUICK.get(name, {}) | (settings or {}).get(name, {})
        for name in {*QUICK, *(settings or {})}
    }
    stock = stock or Stock("Made-up", **fields)
    found = fishstock.assess(stock, settings=merged, seed=seed, methods=methods, jobs=1).stocks[0]
    assert not [failure for failure in found.failures if failure.crashed]
    return found


def reasons(found):
    return {failure.method: failure.reason for failure in found.failures}


def warned(found, method):
    return " ".join(found.result(method).warnings)
