"""Stock size from a year's catch, and Gulland's (1971) first guess at MSY. Masses are tonnes."""

from typing import TypeVar

import numpy as np

from fishstock import Floats

Value = TypeVar("Value", float, Floats)


def exploitation_rate(f: Value, z: Value) -> Value:
    """U = (F/Z) (1 − exp(−Z)): the share of the stock that is caught in a year."""
    return -f / z * np.expm1(-z)


def annual_stock(catch: float, f: Value, z: Value) -> Value:
    """P = Y / U."""
    return catch / exploitation_rate(f, z)


def standing_stock(catch: float, f: Value) -> Value:
    """B = Y / F."""
    return catch / f


def gulland_msy(z: Value, biomass: Value) -> Value:
    """MSY = 0.5 Z B, the form for a stock that is already fished (Cadima, in Troadec 1977)."""
    return 0.5 * z * biomass
