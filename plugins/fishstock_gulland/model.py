"""Compute stock size and Gulland's (1971) MSY. Masses are in tonnes, and rates are per year."""

from typing import TypeVar

import numpy as np

from fishstock import Floats

Value = TypeVar("Value", float, Floats)


def exploitation_rate(f: Value, z: Value) -> Value:
    """Return U = (F/Z) (1 − exp(−Z)), the share of the stock that is caught in a year."""
    return -f / z * np.expm1(-z)


def annual_stock(catch: float, f: Value, z: Value) -> Value:
    """Return catch / U, the weight of all the fish present at the start of a year."""
    return catch / exploitation_rate(f, z)


def standing_stock(catch: float, f: Value) -> Value:
    """Return B = catch / F, the mean biomass over the year."""
    return catch / f


def gulland_msy(z: Value, biomass: Value) -> Value:
    """Return 0.5 Z B, the MSY of a stock that is already fished (Cadima, in Troadec 1977)."""
    return 0.5 * z * biomass
