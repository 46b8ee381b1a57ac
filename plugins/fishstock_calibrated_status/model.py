"""The fitted regressions, and the distribution of B/Bmsy and F/Fmsy that they give.

    √(B/Bmsy)   = intercept + Σ coefficient × (feature − mean) / sd + error
    ln(F/Fmsy)  = likewise, with √(B/Bmsy) as one more feature

An error follows the quantiles of those made on species left out of the fit, as in cross-conformal
prediction. The estimate, its interval and every chance come from that one distribution, so they
cannot contradict one another. There is a model for each tier of data: catches alone, an index too,
and an index with a start range. With an index, the features include those of `fox_fit.py`, and the
errors are larger the more of the fishery's history the index misses.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishstock import Floats

MODEL_FILE = Path(__file__).with_name("model.toml")
LEVELS = np.array([0.001, 0.005, *np.linspace(0.025, 0.975, 39), 0.995, 0.999])  # of the errors
LOWEST_ROOT = 0.1  # no B/Bmsy is put under 0.01
LEAST_SCALE = 0.3
FAMILIAR_YEARS = 15  # a shorter series has errors of its own
BIOMASS_DRAWS, FISHING_DRAWS = 400, 20  # evenly spaced quantiles, in every combination
COLUMNS = ("coefficient", "mean", "sd", "lowest", "highest")
CATCHES, INDEX, INDEX_AND_START = TIERS = ("catches", "index", "index_and_start")


def error_scale(widening: Floats, uncovered: ArrayLike, prediction: ArrayLike) -> Floats:
    """Return the factor on the errors, given the share of the catches that the index misses."""
    scale = 1 + widening[0] * np.asarray(uncovered) + widening[1] * (np.asarray(prediction) - 1)
    return np.maximum(scale, LEAST_SCALE)


@dataclass(frozen=True, eq=False)
class Regression:
    """The arrays from `coefficient` to `highest` have an element for each of `names`.

    Attributes:
        lowest: With `highest`, a feature's range in training. A value outside it is moved to its
            nearer end, so that the line is never extrapolated.
        errors: The error's quantiles at `LEVELS`, where the index covers all the catches.
        widening: The shares by which the errors grow where it covers none of them, and for each
            unit by which the prediction is above 1.
        short_errors: The same for a short series, measured on the last years of held-out ones.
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
    widening: Floats

    def _rows(self, features: Mapping[str, ArrayLike]) -> Floats:
        return np.stack(np.broadcast_arrays(*(features[name] for name in self.names)), axis=-1)

    def draws(self, features: Mapping[str, Any], count: int) -> Floats:
        """Return evenly spaced quantiles of the prediction, in a row for each row of features."""
        x = np.clip(self._rows(features), self.lowest, self.highest)
        centre = self.intercept + (x - self.mean) / self.sd @ self.coefficient
        short = round(np.exp(features["log_years"])) < FAMILIAR_YEARS
        levels = (np.arange(count) + 0.5) / count
        errors = np.interp(levels, LEVELS, self.short_errors if short else self.errors)
        uncovered = 1 - features.get("fit_coverage", 1)
        scale = error_scale(self.widening, uncovered, centre)
        return np.asarray(centre)[..., None] + np.multiply.outer(scale, errors)

    def unfamiliar(self, features: Mapping[str, float], margin: float) -> list[str]:
        """Return the features that lie more than `margin` sds outside their range in training."""
        x = self._rows(features)
        beyond = np.maximum(self.lowest - x, x - self.highest) / self.sd
        return [name for name, sds in zip(self.names, beyond, strict=True) if sds > margin]


@dataclass(frozen=True, eq=False)
class StatusModel:
    biomass: Regression
    fishing: Regression

    def draws(self, features: Mapping[str, float]) -> dict[str, Floats]:
        """Return equally likely pairs of B/Bmsy and F/Fmsy."""
        roots = np.maximum(self.biomass.draws(features, BIOMASS_DRAWS), LOWEST_ROOT)
        logs = self.fishing.draws({**features, "root_b_bmsy": roots}, FISHING_DRAWS)
        return {"b_bmsy": np.repeat(roots**2, FISHING_DRAWS), "f_fmsy": np.exp(logs).ravel()}


@cache
def shipped_tables() -> dict[str, Any]:
    return tomllib.loads(MODEL_FILE.read_text(encoding="utf-8"))


def _regression(table: Mapping[str, Any]) -> Regression:
    rows = table["features"]
    return Regression(
        names=tuple(rows),
        **dict(zip(COLUMNS, np.array(list(rows.values())).T, strict=True)),
        intercept=table["intercept"],
        errors=np.array(table["errors"]),
        short_errors=np.array(table["short_errors"]),
        widening=np.array(table["widening"]),
    )


@cache
def shipped_models() -> dict[str, StatusModel]:
    """Return the model of each tier of data."""
    tables = shipped_tables()
    return {
        t: StatusModel(*(_regression(tables[t][part]) for part in ("biomass", "fishing")))
        for t in TIERS
    }
