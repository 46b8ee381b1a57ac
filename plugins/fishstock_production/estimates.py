"""Turn the sampler's points into each draw's parameters, reference points and status."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishstock import Dynamics, Estimate, Floats, Series, schaefer
from fishstock_production.density_data import (
    LOWEST_MEDIAN,
    SHAPE,
    SIGMA,
    START,
    K,
    R,
    density_data,
    tau_position,
)
from fishstock_production.indices import ObservedIndex
from fishstock_production.model import ProductionModel


@dataclass(frozen=True, eq=False)
class ProductionDraws:
    """The draws from the posterior. An array of two dimensions has a column for each draw.

    Attributes:
        shape: The shape m. It is a single number where it is fixed.
        extra_sd: τ, with a row for each variance group. It has no rows if τ is not estimated.
        removed: The catch x in tonnes, with a row for each year.
        log_qk: ln(q k) for each q group. A peel has none for a group that has no value left.
    """

    model: ProductionModel
    r: Floats
    k: Floats
    shape: Floats
    start: Floats
    process_sd: Floats
    extra_sd: Floats
    log_depletion: Floats
    removed: Floats
    log_qk: dict[int, Floats]

    @cached_property
    def depletion(self) -> Floats:
        return np.exp(self.log_depletion)

    @cached_property
    def dynamics(self) -> Dynamics:
        shape, limit = float(np.median(self.shape)), self.model.settings.recruitment_limit
        if not limit:
            return Dynamics(shape=shape, reduced_recruitment=False)
        return Dynamics(shape=shape, recruitment_limit=limit)

    @cached_property
    def bmsy_k(self) -> Floats:
        return self.dynamics.bmsy_share(self.shape)

    @property
    def f_msy(self) -> Floats:
        return self.r / self.shape

    @property
    def msy(self) -> Floats:
        return self.f_msy * self.bmsy_k * self.k

    @cached_property
    def yearly(self) -> dict[str, Floats]:
        biomass = self.depletion * self.k
        f = self.removed / biomass
        return {
            "depletion": self.depletion,
            "b_bmsy": self.depletion / self.bmsy_k,
            "biomass": biomass,
            "f": f,
            "f_fmsy": f / self.f_msy,
        }

    @cached_property
    def deviations(self) -> Floats:
        """The process deviations: ln P minus the log of the median that the year before gave."""
        p = self.depletion[:-1]
        grown = p + self.dynamics.surplus(p, self.r, self.shape) - self.removed[:-1] / self.k
        return self.log_depletion - np.log([self.start, *np.maximum(grown, LOWEST_MEDIAN)])

    def variance(self, index: ObservedIndex) -> Floats:
        """Return the variance of the log index, with a row for each of its values."""
        known = index.known_variance[:, None]
        return known + self.extra_sd[index.variance_group] ** 2 if len(self.extra_sd) else known


def draws_from_points(
    model: ProductionModel, rows: Floats, rng: np.random.Generator
) -> ProductionDraws:
    """Convert points, given with a row for each coordinate, and draw each q given the rest."""
    data, count = density_data(model), rows.shape[1]
    years, removed = data.depletions, model.catch[:, None]
    if data.catch_error:
        errors = np.ascontiguousarray(rows[years.stop :])
        errors = np.abs(errors) if data.under_reported else errors
        removed = removed * np.exp(model.catch_sd[:, None] * errors)
    draws = ProductionDraws(
        model,
        r=np.exp(rows[R]),
        k=np.exp(rows[K]),
        shape=np.array(data.shape) if data.shape else np.exp(rows[SHAPE]),
        start=1 / (1 + np.exp(-rows[START])) if data.beta_start else np.exp(rows[START]),
        process_sd=np.full(count, data.process_sd) if data.process_sd else np.exp(rows[SIGMA]),
        extra_sd=np.exp(rows[[tau_position(group) for group in range(model.variance_groups)]]),
        log_depletion=np.ascontiguousarray(rows[years.start : years.stop]),
        removed=removed,
        log_qk={},
    )
    for group in sorted({index.q_group for index in model.indices if len(index.positions)}):
        weights, weighted = np.zeros(count), np.ones(count)
        for index in (index for index in model.indices if index.q_group == group):
            w = 1 / draws.variance(index)
            weights += w.sum(axis=0)
            weighted += (
                w * (np.log(index.value)[:, None] - draws.log_depletion[index.positions])
            ).sum(0)
        draws.log_qk[group] = weighted / weights + rng.standard_normal(count) / np.sqrt(weights)
    return draws


def catchability(draws: ProductionDraws, index: ObservedIndex) -> Estimate:
    return Estimate.from_draws(np.exp(draws.log_qk[index.q_group]) / draws.k)


def main_estimates(draws: ProductionDraws) -> dict[str, Estimate]:
    """Return medians with 95% intervals. Biomass is that at the start of the last catch year."""
    estimates = {
        "r": Estimate.from_draws(draws.r, "/yr"),
        "k": Estimate.from_draws(draws.k, "t"),
        "msy": Estimate.from_draws(draws.msy, "t"),
        "b_msy": Estimate.from_draws(draws.bmsy_k * draws.k, "t"),
        "f_msy": Estimate.from_draws(draws.f_msy, "/yr"),
        "biomass": Estimate.from_draws(draws.yearly["biomass"][-1], "t"),
        "b_bmsy": Estimate.from_draws(draws.yearly["b_bmsy"][-1]),
        "f_fmsy": Estimate.from_draws(draws.yearly["f_fmsy"][-1]),
    }
    if len(draws.log_qk) == 1:
        estimates["q"] = catchability(draws, draws.model.indices[0])
    return estimates


def parameter_estimates(draws: ProductionDraws) -> dict[str, Estimate]:
    """Return the parameters that the other methods lack. A fixed one has no interval."""
    named = {name: getattr(draws, name) for name in ("shape", "bmsy_k", "start", "process_sd")}
    return {
        name: Estimate.from_draws(x) if np.ptp(x) else Estimate(value=x.flat[0])
        for name, x in named.items()
    }


def yearly_series(draws: ProductionDraws) -> dict[str, Series]:
    named = draws.yearly | {"process_deviation": draws.deviations}
    return {name: schaefer.depletion_series(draws.model.years, x) for name, x in named.items()}


def last_year_draws(draws: ProductionDraws) -> dict[str, Floats]:
    """Return a sample of the parameters and the last year's status, for `Result.draws`."""
    last = {name: draws.yearly[name][-1] for name in ("depletion", "b_bmsy", "f_fmsy")}
    last |= {"r": draws.r, "k": draws.k, "process_sd": draws.process_sd}
    if draws.shape.ndim:
        last["shape"] = draws.shape
    kept = schaefer.thinned(len(draws.r))
    return {name: values[kept] for name, values in last.items()}
