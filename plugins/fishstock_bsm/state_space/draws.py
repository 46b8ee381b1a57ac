"""Fit the model, and turn its states into draws of the parameters and of the status."""

from dataclasses import dataclass
from math import log, sqrt
from typing import Any

import numpy as np

from fishstock import Floats, Series
from fishstock.sampling import Fit, Plan, sample
from fishstock.schaefer import depletion_series, recruitment_factor, thinned
from fishstock_bsm.state_space.model import INDEX_SD_FLOOR, Model
from fishstock_bsm.state_space.target import FIRST_P, SIGMA, TAU, K, Q, R, target_of


@dataclass(frozen=True, eq=False)
class Draws:
    """The chains pooled. `depletion` has a row a year, and so has `removed`, the catch x."""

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
        """q k P, a row a year."""
        return self.q * self.k * self.depletion

    def status(self, removed: Floats) -> tuple[dict[str, Series], dict[str, Floats]]:
        """The yearly status under these catches, and the last year's draws for `Result.draws`.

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
        """For `posterior_figure`: those of r, k and q that are named, and are not fixed."""
        priors = {name: getattr(self.model, name) for name in names}
        return {name: prior.beside(getattr(self, name)) for name, prior in priors.items() if prior}


def fit(method: str, model: Model, plan: Plan, rng: np.random.Generator) -> tuple[Fit, Draws]:
    """Sample the posterior, for the method of this name.

    Examples:
        >>> priors = edition_2023.priors_of(stock, edition_2023.EditionSettings())
        >>> model = edition_2023.build_model(stock, priors, with_index=True)
        >>> fit, draws = state_space.fit("mine", model, sampling.ROUGH, rng)
    """
    from fishstock_bsm.state_space.posterior import posterior_for, states_of

    target, n = target_of(model), len(model.years)
    found = sample(method, posterior_for(target), plan, rng)
    rows, removed = states_of(target, found.points).reshape(-1, target.size).T, model.catch[:, None]
    return found, Draws(
        model,
        r=np.exp(rows[R]),
        k=np.exp(rows[K]),
        q=np.exp(rows[Q]) if model.q else np.ones(rows.shape[1]),
        process_sd=np.exp(rows[TAU]),
        index_sd=np.hypot(np.exp(rows[SIGMA]), INDEX_SD_FLOOR[model.edition]),
        depletion=np.exp(rows[FIRST_P : FIRST_P + n], order="C"),
        removed=removed * np.exp(rows[-n:], order="C") if target.catch_error else removed,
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
    """The sampled density, as one of the natural parameters, up to a constant of the model.

    Args:
        index_precision: h, which is 1/σ² in 2017.
        q: Ignored where the model fixes it.
        rho: The r-k correlation, in 2019 alone.
        removed: The catches x in tonnes, from 2019 on.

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
    return float(log_posterior(target_of(model), state, np.empty(len(state))) - jacobian)
