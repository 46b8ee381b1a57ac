"""Compute Beverton and Holt's (1957) yield per recruit, with knife-edge selection.

Every parameter may be an array, so that one call serves a curve, a surface or a bootstrap.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from fishstock import Floats

Values: TypeAlias = Any  # a float, or an array that broadcasts with the others

CUBE = (1, -3, 3, -1)  # (1 − x)³ by powers of x
HIGHEST_F = 50  # times M: a reference point beyond it is undefined
BRACKETS = np.append(0, np.geomspace(1e-3, HIGHEST_F, 80))  # times M
HALVINGS = 45


@dataclass(frozen=True, eq=False)
class Recruit:
    """A fish that recruits at age tr, can be caught from tc, and lives to tmax at most.

    Ages are in years, `winf` is in grams, and `k` and `m` are per year.
    """

    winf: Values
    k: Values
    t0: Values
    m: Values
    tr: Values
    tc: Values
    tmax: float = math.inf

    def _biomass_and_slope(self, f: Values) -> tuple[Floats, Floats]:
        """Return B/R and its derivative with respect to F."""
        u, span = np.exp(-self.k * (self.tc - self.t0)), self.tmax - self.tc
        biomass: Values = 0.0
        slope: Values = 0.0
        for n, q in enumerate(CUBE):
            rate = f + self.m + n * self.k
            survivors = np.exp(-rate * span)
            term = (1 - survivors) / rate
            lost = span * survivors if math.isfinite(self.tmax) else 0.0
            biomass, slope = biomass + q * u**n * term, slope + q * u**n * (lost - term) / rate
        scale = self.winf * np.exp(-self.m * (self.tc - self.tr))
        return scale * biomass, scale * slope

    def biomass(self, f: Values) -> Floats:
        """Return the biomass per recruit, in the unit of Winf.

        B/R = Winf exp(−M (tc − tr)) Σ Qn uⁿ (1 − exp(−(Z + nK)(tmax − tc))) / (Z + nK)
        """
        return self._biomass_and_slope(f)[0]

    def yield_(self, f: Values) -> Floats:
        """Return the yield per recruit, Y/R = F × B/R."""
        return f * self.biomass(f)

    def marginal_yield(self, f: Values) -> Floats:
        """Return the derivative of Y/R with respect to F."""
        biomass, slope = self._biomass_and_slope(f)
        return biomass + f * slope


def age_at(length: Values, linf: Values, k: Values, t0: Values) -> Values:
    """Return the age in years at a length, by von Bertalanffy's curve. It is NaN from Linf up."""
    return t0 - np.log1p(-np.where(length < linf, length / linf, np.nan)) / k


def relative_yield(e: Values, lc_linf: Values, m_k: Values) -> tuple[Floats, Floats]:
    """Return Y′/R, and B′/R as a share of the unfished biomass (Beverton and Holt 1966)."""
    u = 1 - lc_linf

    def g(e: Values) -> Values:
        return sum(q * u**n / (1 + n * (1 - e) / m_k) for n, q in enumerate(CUBE))

    return e * u**m_k * g(e), (1 - e) * g(e) / g(0)


def _first_root(falling: Callable[[Values], Floats], m: Values) -> Floats:
    """Return the least F at which a function that starts positive reaches 0, or NaN."""
    shape = np.shape(falling(0.0))
    is_past_root = falling(BRACKETS.reshape(-1, *[1] * len(shape)) * m) <= 0
    place = is_past_root.argmax(axis=0)
    low, high = BRACKETS[place - 1] * m, BRACKETS[place] * m
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        above = falling(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return np.where(place > 0, (low + high) / 2, np.nan)


def reference_points(recruit: Recruit) -> dict[str, Floats]:
    """Return f_max, f_01, f_05, e_max, e_01 and e_05. Each is NaN where it is undefined.

    F0.1 takes the slope of Y/R in F, and E0.1 its slope in E, which is Z²/M times that.
    E0.1 is therefore a higher point than F0.1, not the same one in other units.
    """
    m, slope, unfished = recruit.m, recruit.marginal_yield, recruit.biomass(0.0)
    f_max = _first_root(slope, m)
    f_05 = _first_root(lambda f: recruit.biomass(f) - unfished / 2, m)
    f_at_e_01 = _first_root(lambda f: slope(f) * (1 + f / m) ** 2 - unfished / 10, m)
    return {
        "f_max": f_max,
        "f_01": _first_root(lambda f: slope(f) - unfished / 10, m),
        "f_05": f_05,
        "e_max": f_max / (f_max + m),
        "e_01": f_at_e_01 / (f_at_e_01 + m),
        "e_05": f_05 / (f_05 + m),
    }
