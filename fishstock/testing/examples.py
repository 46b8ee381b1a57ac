"""A made-up stock with every kind of data, and thin versions of a stock."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishstock.stock import LengthTable, Priors, Stock, WeighedFish, YearSeries

R, K, Q = 0.5, 10_000.0, 0.001
LINF, GROWTH_K, M, F, L50 = 60.0, 0.5, 0.8, 0.7, 18.0
CONDITION = 0.01  # g per cm³
# What the example was made with, for a method that needs a quantity.
TRUE_VALUES = {
    "linf": LINF,
    "growth_k": GROWTH_K,
    "t0": 0.0,
    "m": M,
    "f": F,
    "z": M + F,
    "e": F / (M + F),
    "l50": L50,
    "winf": CONDITION * LINF**3,
}


def example_stock() -> Stock:
    """A simulated stock with 30 years of catch and CPUE, a year of lengths, and weighed fish.

    It follows a Schaefer model with r = 0.5 and k = 10,000 t. Its fish grow to L∞ = 60 cm with
    K = 0.5, and die at M = 0.8 and F = 0.7.
    """
    rng = np.random.default_rng(0)
    years = np.arange(1991, 2021)
    pressure = np.interp(years, (1991, 2010, 2020), (0.05, 0.36, 0.22))
    biomass = [0.85 * K]
    for f in pressure[:-1]:
        biomass.append(biomass[-1] * (1 + R * (1 - biomass[-1] / K) - f))
    catch = np.round(pressure * biomass * rng.lognormal(0, 0.05, len(years)))
    length = rng.uniform(12, 55, 80)
    return Stock(
        "Example bream",
        catch=YearSeries(years, catch),
        index=YearSeries(years, Q * np.array(biomass) * rng.lognormal(0, 0.1, len(years))),
        lengths=_lengths(rng),
        weights=WeighedFish(length, CONDITION * length**3 * rng.lognormal(0, 0.08, len(length))),
        temperature=24.0,
        annual_catch=float(catch[-1]),
        priors=Priors(resilience="medium", start=(0.6, 0.9), end=(0.25, 0.6)),
    )


def _lengths(rng: np.random.Generator) -> LengthTable:
    """Monthly samples of cohorts that hatch each New Year, taken by a logistic gear."""
    midpoint = np.arange(9.0, 60, 2)
    age = (np.arange(12) + 0.5) / 12 + np.arange(8)[:, None]
    mean = LINF * (1 - np.exp(-GROWTH_K * age))
    sd = 1 + 0.04 * mean
    alive = np.exp(-(M + F) * age - 0.5 * ((midpoint[:, None, None] - mean) / sd) ** 2) / sd
    caught = alive.sum(axis=1) / (1 + np.exp(-(midpoint[:, None] - L50) / 1.5))
    dates = tuple(dt.date(2020, month, 15) for month in range(1, 13))
    return LengthTable(midpoint, dates, rng.poisson(400 * caught / caught.sum(axis=0)))


def thin_versions(stock: Stock, kinds: set[str]) -> Iterator[tuple[str, Stock]]:
    """The stock with too little of each of those kinds of data, and what was done to it."""
    if "catch" in kinds and stock.catch is not None:
        year, value = stock.catch.year, stock.catch.value
        catches = {
            "one year of catch": YearSeries(year[-1:], value[-1:]),
            "three years of catch": YearSeries(year[-3:], value[-3:]),
            "every catch zero": YearSeries(year, 0 * value),
            "the same catch every year": YearSeries(year, np.full(len(year), value.mean())),
            "no catch in the first and last years": YearSeries(
                year, value * (year > year[0]) * (year < year[-1])
            ),
        }
        yield from ((label, replace(stock, catch=thin)) for label, thin in catches.items())
        yield "no priors", replace(stock, priors=Priors())
    if "index" in kinds and stock.index is not None:
        last = YearSeries(stock.index.year[-1:], stock.index.value[-1:])
        yield "one year of the index", replace(stock, index=last)
    if "lengths" in kinds and stock.lengths is not None:
        midpoint, date, count = stock.lengths.midpoint, stock.lengths.date, stock.lengths.count
        one_fish = np.zeros(count.shape)
        one_fish[len(midpoint) // 2, 0] = 1
        tables = {
            "two length classes": LengthTable(midpoint[:2], date, count[:2] + 1),
            "one undated sample": LengthTable(midpoint, (None,), count[:, :1]),
            "one measured fish": LengthTable(midpoint, date, one_fish),
        }
        yield from ((label, replace(stock, lengths=thin)) for label, thin in tables.items())
    if "weights" in kinds and stock.weights is not None:
        length, weight = stock.weights.length, stock.weights.weight
        yield "one weighed fish", replace(stock, weights=WeighedFish(length[:1], weight[:1]))
        alike = WeighedFish(np.full(len(length), length[0]), weight)
        yield "weighed fish of one length", replace(stock, weights=alike)
