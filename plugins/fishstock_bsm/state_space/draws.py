"""Fit the model, and turn its states into draws of the parameters and of the status."""

from dataclasses import dataclass
from math import log, sqrt
from typing import Any

import numpy as np

from fishstock import Floats, Series
from fishstock.sampling import Fit, Plan, sample
from fishstock.schaefer import depletion_series, recruitment_factor, thinned
from fishstock_bsm.state_space.density_data import FIRST_P, SIGMA, TAU, K, Q, R, density_data_of
from fishstock_bsm.state_space.model import INDEX_SD_FLOOR, Model


@dataclass(frozen=True, eq=False)
class Draws:
    """The posterior draws of all chains together.

    Attributes:
        model: The model that was fitted.
        r: The intrinsic growth rate, per year.
        k: The unfished biomass, in tonnes.
        q: The catchability, in index per tonne.
        process_sd: The sd τ of the process error, in logs.
        index_sd: The sd σ of the observation error, in logs.
        depletion: P = B/k, with a row for each year.
        removed: The true catch x in tonnes, with a row for each year.
    """

    model: Model
    r: Floats
    k: Floats
    q: Floats
    process_sd: Floats
    index_sd: Floats
    depletion: Floats
    removed: Floats

    @property
    def fitted_index(self) -> Floats:
        """Return the predicted index q k P, with a row for each year."""
        return self.q * self.k * self.depletion

    def status(self, removed: Floats) -> tuple[dict[str, Series], dict[str, Floats]]:
        """Return the yearly status under these catches, and the last year's `Result.draws`.

        In each draw B = k P, B/Bmsy = 2 P, and F/Fmsy = (x/B) / (g r/2).
        """
        p, years = self.depletion, self.model.years
        biomass = p * self.k
        f = removed / biomass
        f_fmsy = f / (recruitment_factor(p) * (self.r / 2))
        yearly = {"depletion": p, "b_bmsy": 2 * p, "biomass": biomass, "f": f, "f_fmsy": f_fmsy}
        last = {"r": self.r, "k": self.k, "process_sd": self.process_sd}
        last |= {name: yearly[name][-1] for name in ("depletion", "b_bmsy", "f_fmsy")}
        series = {name: depletion_series(years, values) for name, values in yearly.items()}
        return series, {name: values[thinned(len(self.r))] for name, values in last.items()}

    def beside_priors(self, *names: str) -> dict[str, Any]:
        """Return what `posterior_figure` needs for the named parameters that are not fixed."""
        priors = {name: getattr(self.model, name) for name in names}
        return {name: prior.beside(getattr(self, name)) for name, prior in priors.items() if prior}


def fit(method: str, model: Model, plan: Plan, rng: np.random.Generator) -> tuple[Fit, Draws]:
    """Sample the model's posterior, and return the sampler's record and the draws.

    Args:
        method: The name of the method, for messages about its settings.
        model: The data and the priors.
        plan: How long to sample.
        rng: The source of all random numbers.

    Examples:
        >>> priors = edition_2023.priors_of(stock, edition_2023.EditionSettings())
        >>> model = edition_2023.build_model(stock, priors, with_index=True)
        >>> fit, draws = state_space.fit("mine", model, sampling.ROUGH, rng)
    """
    from fishstock_bsm.state_space.posterior import posterior_for, states_of

    data, n = density_data_of(model), len(model.years)
    sampled = sample(method, posterior_for(data), plan, rng)
    rows = states_of(data, sampled.points).reshape(-1, data.size).T
    removed = model.catch[:, None]
    return sampled, Draws(
        model,
        r=np.exp(rows[R]),
        k=np.exp(rows[K]),
        q=np.exp(rows[Q]) if model.q else np.ones(rows.shape[1]),
        process_sd=np.exp(rows[TAU]),
        index_sd=np.hypot(np.exp(rows[SIGMA]), INDEX_SD_FLOOR[model.edition]),
        depletion=np.exp(rows[FIRST_P : FIRST_P + n], order="C"),
        removed=removed * np.exp(rows[-n:], order="C") if data.catch_error else removed,
    )


def log_density(
    model: Model,
    *,
    r: float,
    k: float,
    alpha: float,
    process_precision: float,
    index_precision: float,
    depletion: Floats,
    q: float = 1.0,
    rho: float | None = None,
    removed: Floats | None = None,
) -> float:
    """Return the log posterior density at these parameters, up to a constant of the model.

    Args:
        model: The data and the priors.
        r: The intrinsic growth rate, per year.
        k: The unfished biomass, in tonnes.
        alpha: The median of the first year's B/k.
        process_precision: 1/τ².
        index_precision: h, which is 1/σ² in 2017.
        depletion: B/k in each year.
        q: The catchability, in index per tonne. It is ignored where the model fixes it.
        rho: The correlation of log r and log k, in 2019 alone.
        removed: The true catches x in tonnes, from 2019 on.

    Examples:
        >>> priors = edition_2023.priors_of(stock, edition_2023.EditionSettings())
        >>> model = edition_2023.build_model(stock, priors, with_index=True)
        >>> point = surplus.state_space_points(model, 40, rng)[0]
        >>> bool(np.isfinite(state_space.log_density(model, **point)))
        True
    """
    from fishstock_bsm.state_space.density import log_posterior

    sds = 1 / sqrt(process_precision), 1 / sqrt(index_precision)
    state = np.log([*sds, r, k, q if model.q else 1.0, alpha, *depletion])
    jacobian = state[R:].sum() + log(process_precision) + log(index_precision)
    if model.edition == "2019":
        if rho is None:
            raise ValueError("the 2019 edition needs rho")
        state = np.append(state, log((1 + rho) / -rho))
        jacobian += log((1 + rho) * -rho)
    if model.edition != "2017":
        if removed is None:
            raise ValueError("this edition needs removed")
        fished = model.catch > 0
        errors = np.log(np.divide(removed, model.catch, out=np.ones(len(fished)), where=fished))
        state, jacobian = np.append(state, errors), jacobian + errors.sum()
    return float(log_posterior(density_data_of(model), state, np.empty(len(state))) - jacobian)
