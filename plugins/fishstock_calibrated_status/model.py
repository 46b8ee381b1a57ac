"""The fitted regression, and the distribution of B/Bmsy that it gives.

    √(B/Bmsy) = intercept + Σ coefficient × (feature − mean) / sd + error

The error follows the quantiles of the errors made on species left out of the fit, as in
cross-conformal prediction. The estimate, its interval and every probability come from that one
distribution, so they cannot contradict one another.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fishstock import Estimate, Floats

MODEL_FILE = Path(__file__).with_name("model.toml")
LEVELS = np.array([0.005, *np.linspace(0.025, 0.975, 39), 0.995])  # of the error's quantiles
LOWEST_ROOT = 0.1  # no B/Bmsy is put under 0.01
COLUMNS = ("coefficient", "mean", "sd", "lowest", "highest")


@dataclass(frozen=True, eq=False)
class Prediction:
    """The quantiles of √(B/Bmsy) at `LEVELS`."""

    roots: Floats

    def estimate(self) -> Estimate:
        roots = np.interp((0.5, 0.025, 0.975), LEVELS, self.roots)
        value, low, high = np.maximum(roots, LOWEST_ROOT) ** 2
        return Estimate(value=value, low=low, high=high)

    def probability_below(self, b_bmsy: float) -> float:
        return float(np.interp(np.sqrt(b_bmsy), self.roots, LEVELS))


@dataclass(frozen=True, eq=False)
class Model:
    """The arrays from `coefficient` to `highest` have an element for each of `names`.

    Attributes:
        lowest: With `highest`, a feature's range in training. A value outside it is moved to its
            nearer end, so that the line is never extrapolated.
        errors: The error's quantiles at `LEVELS`.
        short_errors: The same for a series shorter than any in training, measured on the last
            years of the held-out ones.
    """

    names: tuple[str, ...]
    coefficient: Floats
    mean: Floats
    sd: Floats
    lowest: Floats
    highest: Floats
    intercept: float
    errors: Floats
    short_errors: Floats
    penalty: float

    def _row(self, features: Mapping[str, float]) -> Floats:
        return np.array([features[name] for name in self.names])

    def predict(self, features: Mapping[str, float]) -> Prediction:
        x = np.clip(self._row(features), self.lowest, self.highest)
        root = self.intercept + self.coefficient @ ((x - self.mean) / self.sd)
        fewest = np.exp(self.lowest[self.names.index("log_years")])
        short = round(np.exp(features["log_years"])) < round(fewest)
        return Prediction(root + (self.short_errors if short else self.errors))

    def unfamiliar(self, features: Mapping[str, float], margin: float) -> list[str]:
        """The features that lie more than `margin` sds outside their range in training."""
        x = self._row(features)
        beyond = np.maximum(self.lowest - x, x - self.highest) / self.sd
        return [name for name, sds in zip(self.names, beyond, strict=True) if sds > margin]


@cache
def shipped_tables() -> dict[str, Any]:
    return tomllib.loads(MODEL_FILE.read_text(encoding="utf-8"))


@cache
def shipped_model() -> Model:
    fit, rows = shipped_tables()["fit"], shipped_tables()["features"]
    return Model(
        names=tuple(rows),
        **dict(zip(COLUMNS, np.array(list(rows.values())).T, strict=True)),
        intercept=fit["intercept"],
        errors=np.array(fit["errors"]),
        short_errors=np.array(fit["short_errors"]),
        penalty=fit["penalty"],
    )
