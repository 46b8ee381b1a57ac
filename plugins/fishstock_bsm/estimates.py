"""From the sampler's states to estimates and series, by each edition's rules."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fishstock import Estimate, Floats, Series, YearSeries, schaefer
from fishstock_bsm.density import FIRST_P, SIGMA, TAU, K, Q, R
from fishstock_bsm.model import INDEX_SD_FLOOR, Model

Z_95 = 1.96
KEPT_R = (0.5, 1.5)  # 2017 drops draws under and over these multiples of the r range's ends
HISTOGRAM_BINS = 24


@dataclass(frozen=True, eq=False)
class Posterior:
    """Pooled draws. `depletion` has a row a year; `removed` is the median catch x, by year."""

    r: Floats
    k: Floats
    q: Floats
    process_sd: Floats
    index_sd: Floats
    depletion: Floats
    removed: Floats

    @property
    def fitted_index(self) -> Floats:
        """q k P, a row a year."""
        return self.q * self.k * self.depletion


def posterior_of(model: Model, states: Floats) -> Posterior:
    rows, n = states.reshape(-1, states.shape[-1]).T, len(model.years)
    index_sd, removed = np.exp(rows[SIGMA]), model.catch
    if model.edition == "2019":
        index_sd = np.hypot(index_sd, INDEX_SD_FLOOR)
        removed = removed * np.exp(np.median(rows[-n:], axis=1))
    return Posterior(
        r=np.exp(rows[R]),
        k=np.exp(rows[K]),
        q=np.exp(rows[Q]) if model.q else np.ones(rows.shape[1]),
        process_sd=np.exp(rows[TAU]),
        index_sd=index_sd,
        depletion=np.exp(rows[FIRST_P : FIRST_P + n], order="C"),
        removed=removed,
    )


def plausible(model: Model, r: Floats) -> np.ndarray:
    """Which draws count towards r, k and MSY."""
    low, high = np.multiply(model.ranges.r, KEPT_R)
    return ((r > low) & (r < high)) | (model.edition == "2019")


def parameter_estimates(model: Model, draws: Posterior, kept: np.ndarray) -> dict[str, Estimate]:
    """r, k, q and the reference points, as exp(mean log ± 1.96 sd log)."""
    r, k = draws.r[kept], draws.k[kept]
    found = schaefer.reference_points(*(schaefer.log_estimate(x, Z_95) for x in (r, k, r * k / 4)))
    return found | {"q": schaefer.log_estimate(draws.q, Z_95) if model.q else Estimate(value=1.0)}


def status(
    model: Model, catch: YearSeries, draws: Posterior, estimates: dict[str, Estimate]
) -> tuple[dict[str, Series], dict[str, Floats]]:
    """The yearly status, and the last year's draws as `Result.draws` takes them.

    Biomass is k P for each draw: CMSY's P k̂ leaves out the doubt about k, and its interval would
    be too narrow. F/Fmsy is x / (P k) / (g r/2) for each draw, but 2017 reports it by CMSY's rule.
    """
    r, k = estimates["r"].value, estimates["k"].value
    assert r is not None and k is not None
    depletion = schaefer.depletion_series(catch.year, draws.depletion)
    series = schaefer.status_series(catch, depletion, r, k)
    biomass = draws.depletion * draws.k
    series["biomass"] = schaefer.depletion_series(catch.year, biomass)
    f = (draws.removed if model.edition == "2019" else catch.value)[:, None] / biomass
    f_fmsy = f / (schaefer.recruitment_factor(draws.depletion) * draws.r / 2)
    if model.edition == "2019":
        series["f"] = schaefer.depletion_series(catch.year, f)
        series["f_fmsy"] = schaefer.depletion_series(catch.year, f_fmsy)
    last = {
        "r": draws.r,
        "k": draws.k,
        "depletion": draws.depletion[-1],
        "b_bmsy": 2 * draws.depletion[-1],
        "f_fmsy": f_fmsy[-1],
        "process_sd": draws.process_sd,
    }
    kept = schaefer.thinned(len(draws.r))
    return series, {name: values[kept] for name, values in last.items()}


def prior_and_posterior(model: Model, draws: Posterior) -> dict[str, Any]:
    """For r, k and q: the lognormal prior, and a histogram of the draws' logarithms."""
    shown = {}
    for name, prior in (("r", model.r), ("k", model.k), ("q", model.q)):
        if prior is not None:
            density, edges = np.histogram(
                np.log(getattr(draws, name)), HISTOGRAM_BINS, density=True
            )
            shown[name] = {
                "prior_median": prior.median,
                "prior_sd": prior.sd,
                "density": density.round(4),
                "edges": np.exp(edges),
            }
    return shown
