"""Schaefer dynamics with reduced recruitment at low biomass (Froese et al. 2017)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishstock.core.records import Record
from fishstock.core.stock import Floats

RECRUITMENT_LIMIT = 0.25  # B/k under which productivity falls in proportion to biomass
LOWEST_DEPLETION = 0.01  # B/k under which a stock counts as crashed


def recruitment_factor(depletion: ArrayLike) -> Floats:
    """g = 1 if P ≥ 0.25, else 4 P."""
    return np.minimum(1.0, np.asarray(depletion, dtype=float) / RECRUITMENT_LIMIT)


def surplus(depletion: ArrayLike, r: ArrayLike) -> Floats:
    """A year's growth as a share of k: g r P (1 - P)."""
    p = np.asarray(depletion, dtype=float)
    return recruitment_factor(p) * np.asarray(r) * p * (1 - p)


class Dynamics(Record):
    """How a method's stock grows from year to year.

    Attributes:
        noise: What the process error multiplies: a year's "growth", or the "biomass" that results.
        reduced_recruitment: Whether growth falls in proportion to biomass under a quarter of k.
    """

    noise: Literal["growth", "biomass"] = "biomass"
    reduced_recruitment: bool = True

    def productivity(self, depletion: ArrayLike) -> Floats:
        """The share of r that a stock keeps at this B/k."""
        factor = recruitment_factor(depletion)
        return factor if self.reduced_recruitment else np.ones_like(factor)

    def equilibrium_catch(self, depletion: ArrayLike) -> Floats:
        """The catch that holds a stock at this B/k, as a share of MSY."""
        p = np.asarray(depletion, dtype=float)
        return 4 * self.productivity(p) * p * (1 - p)
