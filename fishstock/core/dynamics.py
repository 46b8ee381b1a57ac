"""Surplus production, with reduced recruitment at low biomass (Froese et al. 2017)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from fishstock.core.records import Record
from fishstock.core.stock import Floats

RECRUITMENT_LIMIT = 0.25  # B/k under which productivity falls in proportion to biomass
LOWEST_DEPLETION = 0.01  # B/k under which a stock counts as crashed
NEAR_FOX = 1e-6  # a shape is kept this far from 1, where the formulas are 0/0


def recruitment_factor(depletion: ArrayLike) -> Floats:
    """Return the share g of its productivity that a stock keeps at low biomass.

    g = 1 if P ≥ 0.25, and otherwise g = 4 P (Froese et al. 2017).

    Args:
        depletion: P = B/k, biomass as a share of the carrying capacity.

    Examples:
        >>> schaefer.recruitment_factor([0.125, 0.5]).tolist()
        [0.5, 1.0]
    """
    return np.minimum(1.0, np.asarray(depletion, dtype=float) / RECRUITMENT_LIMIT)


def surplus(depletion: ArrayLike, r: ArrayLike) -> Floats:
    """Return a year's growth as a share of k, in Schaefer's model: g r P (1 − P).

    Args:
        depletion: P = B/k, biomass as a share of the carrying capacity.
        r: The intrinsic rate of growth, per year.

    Examples:
        >>> float(schaefer.surplus(0.5, r=0.4))
        0.1
    """
    p = np.asarray(depletion, dtype=float)
    return recruitment_factor(p) * np.asarray(r) * p * (1 - p)


class Dynamics(Record):
    """How a method's stock grows from year to year, with P = B/k and the shape m:

        surplus = g r / (m − 1) × P × (1 − P^(m − 1))

    So Fmsy = r/m and Bmsy = k m^(−1/(m − 1)) (Pella & Tomlinson 1969).

    Attributes:
        noise: What the process error multiplies: a year's "growth", or the "biomass" that results.
        reduced_recruitment: Whether g falls in proportion to P under `recruitment_limit`.
        shape: m, which is 2 for Schaefer's model and 1 for Fox's. If it is estimated, give its
            median here and its draws as `draws["shape"]`; the functions below take those too.
    """

    noise: Literal["growth", "biomass"] = "biomass"
    reduced_recruitment: bool = True
    recruitment_limit: float = Field(default=RECRUITMENT_LIMIT, gt=0, le=1)
    shape: float = Field(default=2.0, gt=0)

    def _shape(self, shape: ArrayLike | None) -> Floats:
        m = np.asarray(self.shape if shape is None else shape, dtype=float)
        return np.where(abs(m - 1) < NEAR_FOX, 1 + NEAR_FOX, m)

    def bmsy_share(self, shape: ArrayLike | None = None) -> Floats:
        """Return Bmsy/k."""
        m = self._shape(shape)
        return m ** (-1 / (m - 1))

    def productivity(self, depletion: ArrayLike) -> Floats:
        """Return g, the share of r that a stock keeps at this B/k."""
        factor = np.minimum(1.0, np.asarray(depletion, dtype=float) / self.recruitment_limit)
        return factor if self.reduced_recruitment else np.ones_like(factor)

    def f_msy(self, depletion: ArrayLike, r: ArrayLike, shape: ArrayLike | None = None) -> Floats:
        """Return Fmsy = g r/m, per year."""
        return np.asarray(r) * self.productivity(depletion) / self._shape(shape)

    def surplus(self, depletion: ArrayLike, r: ArrayLike, shape: ArrayLike | None = None) -> Floats:
        """Return a year's growth as a share of k."""
        p, m = np.asarray(depletion, dtype=float), self._shape(shape)
        return np.asarray(r) * self.productivity(p) / (m - 1) * (p - p**m)

    def equilibrium_catch(self, depletion: ArrayLike) -> Floats:
        """Return the catch that holds a stock at this B/k, as a share of MSY."""
        return self.surplus(depletion, self.shape) / self.bmsy_share()
