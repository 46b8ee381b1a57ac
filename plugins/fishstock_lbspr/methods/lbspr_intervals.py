"""Draw LBSPR's replicates: each has other fish, year classes, growth and M, and is refitted."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishstock import Floats, Stock
from fishstock_lbspr import kernel
from fishstock_lbspr.model.fit import fishery_of, theta_of
from fishstock_lbspr.model.measures import target_by_effort
from fishstock_lbspr.model.population import (
    Fishery,
    PerRecruitPopulation,
    Species,
    pad_classes,
    populations,
)
from fishstock_lbspr.settings import LbsprSettings
from fishstock_length import uncertainty
from fishstock_length.bootstrap import draws_or_value, resample
from fishstock_length.inputs import positive_quantity
from fishstock_length.uncertainty import draws_with_error, error_factors, growth_source

TOLERANCE = 1e-3  # of the search; far under the spread of the replicates
CV_ERROR = 0.35  # the sd of the log of Linf's CV, which is seldom measured: 0.05 to 0.2 about 0.1
USUAL_K = 0.3  # only to tell how many year classes a sample holds, where K is unknown
BATCH = 50  # models that are built at once
GROUPS = 7  # fewer than in the fit itself, for speed
LEAST_START = 0.1  # of F/M; nearer to 0 the objective is too flat to lead the search
MOST_EFFORT = 10.0  # times the present


def _life_histories(
    stock: Stock, species: Species, size: int, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Return Linf, K and M/K of each replicate; NaN where an earlier method's replicate failed."""
    linf, growth_k = (
        draws_with_error(stock, "linf", size, rng),
        positive_quantity(stock, "growth_k"),
    )
    k = draws_or_value(growth_k, size) if growth_k else np.full(size, USUAL_K)
    if "m_k" in stock.known:
        return linf, k, species.m_k * error_factors(stock, "m", size, rng)
    return linf, k, draws_with_error(stock, "m", size, rng) / k


def _start(best: Fishery, species: Species, own: Species, width: float) -> Floats:
    """Return the best fit, with the F/M that keeps its mean length for the replicate `own`."""
    ratio = max(own.linf - best.sl50, width) / max(species.linf - best.sl50, width)
    z_k = (1 + species.m_k * (1 + best.f_m)) * ratio - 1
    sl95, f_m = max(best.sl95, best.sl50 + width), max(z_k / own.m_k - 1, LEAST_START)
    return theta_of(Fishery(best.sl50, sl95, f_m), own.linf)


def _models(several: list[Species], edges: Floats) -> Iterator[PerRecruitPopulation]:
    for first in range(0, len(several), BATCH):
        yield from populations(several[first : first + BATCH], edges, 0.0, GROUPS)


def draw_replicates(
    stock: Stock,
    species: Species,
    edges: Floats,
    catch: Floats,
    best: Fishery,
    settings: LbsprSettings,
    rng: np.random.Generator,
) -> dict[str, Floats]:
    """Return draws of SL50, SL95, F/M, SPR and the effort that meets the target.

    Their model has no lag of fishing behind selection, so that the intervals allow for that bias.
    """
    size, midpoint = settings.replicates, (edges[1:] + edges[:-1]) / 2
    linf, k, m_k = _life_histories(stock, species, size, rng)
    cv = np.minimum(species.cv * uncertainty.lognormal_factors(CV_ERROR, size, rng), 0.4)
    tables = resample(catch[:, None], size, rng)[:, :, 0]
    residual = uncertainty.LBSPR_RESIDUAL[growth_source(stock)].factors(size, rng)
    tables *= uncertainty.year_class_factors(midpoint, linf, k, settings.year_class_sd, rng)
    usable = np.flatnonzero(np.isfinite(linf * m_k))
    species_draws = [replace(species, linf=linf[i], m_k=m_k[i], cv=cv[i]) for i in usable]
    draws, width = np.full((size, 5), np.nan), edges[1] - edges[0]
    longer, _ = pad_classes(
        edges, catch, max([species, *species_draws], key=lambda each: each.longest)
    )
    for i, model in zip(usable, _models(species_draws, longer), strict=True):
        own, count = model.species, np.zeros(len(model.classes.midpoint))
        count[model.added : model.added + len(catch)] = tables[i]
        start = _start(best, species, own, width)
        theta, _ = kernel.minimise(start, model.classes, count, settings.penalty, TOLERANCE)
        fishery = fishery_of(theta, own.linf)
        fishery = fishery._replace(f_m=max((1 + fishery.f_m) * residual[i] - 1, 0.0))
        draws[i, :3] = fishery
        if np.isfinite(species.lm50):
            aim = target_by_effort(model, fishery, settings.target)
            effort = aim.f_m / fishery.f_m if aim and fishery.f_m else MOST_EFFORT
            draws[i, 3:] = model.spr(fishery), min(effort, MOST_EFFORT)
    return dict(zip((*Fishery._fields, "spr", "effort"), draws.T, strict=True))
