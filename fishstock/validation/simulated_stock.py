"""Simulate a stock that has every kind of data."""

import datetime as dt

import numpy as np

from fishstock.core.stock import LengthTable, Priors, Stock, WeighedFish, YearSeries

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
    """Return a simulated stock with 30 years of catch and CPUE, a year of lengths, and weights.

    It follows a Schaefer model with r = 0.5 per year and k = 10,000 t. Its fish grow to L∞ = 60 cm
    with K = 0.5 per year, and die at M = 0.8 and F = 0.7 per year.

    Examples:
        >>> len(testing.example_stock().catch.year)
        30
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
    """Return monthly samples of cohorts that hatch each New Year, taken by a logistic gear."""
    midpoint = np.arange(9.0, 60, 2)
    age = (np.arange(12) + 0.5) / 12 + np.arange(8)[:, None]
    mean = LINF * (1 - np.exp(-GROWTH_K * age))
    sd = 1 + 0.04 * mean
    alive = np.exp(-(M + F) * age - 0.5 * ((midpoint[:, None, None] - mean) / sd) ** 2) / sd
    caught = alive.sum(axis=1) / (1 + np.exp(-(midpoint[:, None] - L50) / 1.5))
    dates = tuple(dt.date(2020, month, 15) for month in range(1, 13))
    return LengthTable(midpoint, dates, rng.poisson(400 * caught / caught.sum(axis=0)))
