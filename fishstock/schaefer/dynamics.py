"""Schaefer dynamics with reduced recruitment at low biomass (Froese et al. 2017)."""

import numpy as np
from numpy.typing import ArrayLike

from fishstock.stock import Floats

RECRUITMENT_LIMIT = 0.25  # B/k under which productivity falls in proportion to biomass
LOWEST_DEPLETION = 0.01  # B/k under which a stock counts as crashed


def recruitment_factor(depletion: ArrayLike) -> Floats:
    """g = 1 if P ≥ 0.25, else 4 P."""
    return np.minimum(1.0, np.asarray(depletion, dtype=float) / RECRUITMENT_LIMIT)


def surplus(depletion: ArrayLike, r: ArrayLike) -> Floats:
    """A year's growth as a share of k: g r P (1 - P)."""
    p = np.asarray(depletion, dtype=float)
    return recruitment_factor(p) * np.asarray(r) * p * (1 - p)
