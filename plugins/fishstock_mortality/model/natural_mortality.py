"""Empirical estimators of natural mortality M, per year.

Linf is in cm, K is per year, the greatest age tmax is in years and the temperature T is in °C.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishstock_length.growth import Value

SCHOOLING = 0.8  # Pauly's (1983) factor for fish that school


def pauly(linf: Value, k: Value, temperature: float, schooling: bool = False) -> Value:
    """Return M by lg M = −0.0066 − 0.279 lg Linf + 0.6543 lg K + 0.4634 lg T (Pauly 1980)."""
    lg_m = -0.0066 - 0.279 * np.log10(linf) + 0.6543 * np.log10(k) + 0.4634 * np.log10(temperature)
    return 10**lg_m * (SCHOOLING if schooling else 1)


def then_growth(linf: Value, k: Value) -> Value:
    """Return M = 4.118 K^0.73 Linf^−0.33 (Then et al. 2015)."""
    return 4.118 * k**0.73 * linf**-0.33


def then_age(tmax: float) -> float:
    """Return M = 4.899 tmax^−0.916 (Then et al. 2015)."""
    return 4.899 * tmax**-0.916


def hoenig_joint(tmax: float) -> float:
    """Return M = 4.22 tmax^−0.982, fitted to molluscs, fish and whales (Hoenig 1983)."""
    return 4.22 * tmax**-0.982


def hoenig_fish(tmax: Value) -> Value:
    """Return M by ln M = 1.46 − 1.01 ln tmax, fitted to fish (Hoenig 1983)."""
    return np.exp(1.46 - 1.01 * np.log(tmax))


@dataclass(frozen=True)
class MortalityEstimator:
    label: str
    inputs: tuple[str, ...]
    formula: Callable[..., Any]


ESTIMATORS = {
    "pauly": MortalityEstimator("Pauly", ("linf", "growth_k", "temperature"), pauly),
    "then-growth": MortalityEstimator("Then, growth", ("linf", "growth_k"), then_growth),
    "then-age": MortalityEstimator("Then, age", ("tmax",), then_age),
    "hoenig-joint": MortalityEstimator("Hoenig, joint", ("tmax",), hoenig_joint),
    "hoenig-fish": MortalityEstimator("Hoenig, fish", ("tmax",), hoenig_fish),
}
