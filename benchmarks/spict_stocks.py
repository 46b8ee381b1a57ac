"""Stocks for SPiCT's benchmarks and tests: the recorded cases, and simulated ones."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import exp, expm1, sqrt
from typing import Any

import numpy as np

from fishstock import Floats, Index, Stock, YearSeries
from fishstock_spict.priors import PLAIN
from fishstock_spict.settings import SpictSettings

STEPS = 16
PRIOR_NAMES = {theirs: ours for ours, theirs in PLAIN.items()} | {"logr": "r_prior"}
WITH_CV = {"logK": "k_prior", "logbkfrac": "start_prior"}


def recorded_stock(case: Mapping[str, Any]) -> tuple[Stock, SpictSettings]:
    """Return a recorded case as a user would give it."""
    inputs, indices = case["inputs"], []
    catch = YearSeries(inputs["catch"]["time"], inputs["catch"]["value"])
    for number, index in enumerate(inputs["indices"], 1):
        timing, years = np.modf(index["time"])
        series, se = YearSeries(years, index["value"]), index.get("sd_factor")
        indices.append(Index(f"Index {number}", series, se=se and np.array(se), timing=timing))
    if "effort" in inputs:
        cpue = YearSeries(catch.year, catch.value / inputs["effort"]["value"])
        indices.append(Index("Effort", cpue, from_effort=True))
    settings = {
        "n": case["settings"].get("fixed_n"),
        "index_se": "factor",
        "catch_sd_factors": inputs["catch"].get("sd_factor", 1),
    }
    for name, prior in case["settings"].get("priors", {}).items():
        mean, sd = prior or (0, 10)
        spread = sqrt(expm1(sd**2)) if name in WITH_CV else sd
        settings[(PRIOR_NAMES | WITH_CV)[name]] = [exp(mean), spread]
    stock = Stock(case["name"], catch, indices[0].series, indices=tuple(indices))
    return stock, SpictSettings(**settings)


@dataclass(frozen=True)
class Truth:
    """The parameters of a simulated stock. `start` is the first B/k, and `first_f` is F/Fmsy."""

    r: float = 0.5
    k: float = 100_000
    n: float = 2
    sdb: float = 0.1
    sdf: float = 0.2
    sdi: float = 0.15
    sdc: float = 0.1
    start: float = 0.8
    first_f: float = 0.6

    @property
    def reference_points(self) -> tuple[float, float, float]:
        """The stochastic Bmsy, Fmsy and MSY."""
        n, v, f = self.n, self.sdb**2, self.r / self.n
        b = self.k * n ** (-1 / (n - 1))
        return (
            b * (1 - v * (1 + f * (n - 2) / 2) / (f * (2 - f) ** 2)),
            f - v * (n - 1) * (1 - f) / (2 - f) ** 2,
            b * f * (1 - v * n / (2 * f * (2 - f))),
        )


def simulated_stock(
    truth: Truth, years: int, rng: np.random.Generator, f_fmsy: Floats | None = None
) -> tuple[Stock, dict[str, float]]:
    """Return a stock with a mid-year index, and the true values of what SPiCT estimates.

    F is a random walk, unless `f_fmsy` gives it for each year. No code of the fit is used.
    """
    h, points = 1 / STEPS, years * STEPS
    b_msy, f_msy, msy = truth.reference_points
    walk = np.cumsum(rng.normal(0, truth.sdf * sqrt(h), points))
    f = f_msy * (truth.first_f * np.exp(walk) if f_fmsy is None else np.repeat(f_fmsy, STEPS))
    biomass = np.full(points, truth.start * truth.k)
    for i, noise in enumerate(rng.normal(0, truth.sdb * sqrt(h), points - 1)):
        growth = truth.r / (truth.n - 1) * (1 - (biomass[i] / truth.k) ** (truth.n - 1))
        biomass[i + 1] = biomass[i] * exp((growth - f[i] - truth.sdb**2 / 2) * h + noise)
    year = np.arange(2021 - years, 2021)
    catch = (h * f * biomass).reshape(years, STEPS).sum(axis=1) * rng.lognormal(0, truth.sdc, years)
    index = biomass[STEPS // 2 :: STEPS] / 1000 * rng.lognormal(0, truth.sdi, years)
    values = {"r": truth.r, "k": truth.k, "msy": msy, "b_msy": b_msy, "f_msy": f_msy}
    values |= {"b_bmsy": biomass[-1] / b_msy, "f_fmsy": f[-1] / f_msy}
    return Stock("Simulated", YearSeries(year, catch), YearSeries(year, index)), values
