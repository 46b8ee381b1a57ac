"""Von Bertalanffy growth, and what follows from its parameters."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fishstock import Floats

Value = TypeVar("Value", float, Floats)


@dataclass(frozen=True)
class Growth:
    """The curve L(t) = Linf (1 − exp(−K (t − t0))), with lengths in cm and ages in years."""

    linf: float
    k: float
    t0: float = 0.0

    def length_at(self, age: ArrayLike) -> Floats:
        return -self.linf * np.expm1(-self.k * (np.asarray(age) - self.t0))

    def age_at(self, length: ArrayLike) -> Floats:
        """Return the age at each length, or NaN from Linf up."""
        share = np.asarray(length) / self.linf
        return self.t0 - np.log1p(-np.where(share < 1, share, np.nan)) / self.k


@dataclass(frozen=True)
class Season:
    """Somers' (1988) oscillation of growth: its amplitude C in [0, 1], and its phase ts."""

    amplitude: float = 0.0
    phase: float = 0.0

    def clock(self, time: Floats) -> Floats:
        """Return the seasonal time t + (C / 2π) sin(2π (t − ts)), which never runs backwards.

        A fish born at T has the length Linf (1 − exp(−K (clock(t) − clock(T)))).
        """
        return time + self.amplitude / (2 * np.pi) * np.sin(2 * np.pi * (time - self.phase))


NO_SEASON = Season()


def pauly_t0(linf: Value, k: Value) -> Value:
    """Return t0 in years, by lg(−t0) = −0.3922 − 0.2752 lg Linf − 1.038 lg K (Pauly 1979)."""
    return -(10 ** (-0.3922 - 0.2752 * np.log10(linf) - 1.038 * np.log10(k)))


def phi_prime(linf: Value, k: Value) -> Value:
    """Return φ′ = lg K + 2 lg Linf, with K per year and Linf in cm (Pauly and Munro 1984)."""
    return np.log10(k) + 2 * np.log10(linf)


def asymptotic_weight(linf: Value, a: Value, b: Value) -> Value:
    """Return Winf = a Linf^b in grams, with Linf in cm."""
    return a * linf**b


def phi(winf: Value, k: Value) -> Value:
    """Return φ = lg K + (2/3) lg Winf, with Winf in grams (Munro and Pauly 1983)."""
    return np.log10(k) + 2 / 3 * np.log10(winf)
