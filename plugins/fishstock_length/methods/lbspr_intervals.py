"""LBSPR's replicates: other fish, year classes, growth and M, each fitted anew."""

from dataclasses import replace

import numpy as np

from fishstock import Floats, Stock
from fishstock_length import uncertainty
from fishstock_length.bootstrap import draws_or_value, resample
from fishstock_length.growth import Growth
from fishstock_length.lbspr import kernel
from fishstock_length.lbspr.fit import START_F_M, fishery_of, theta_of
from fishstock_length.lbspr.measures import by_effort
from fishstock_length.lbspr.model import Fishery, Species, padded, population
from fishstock_length.methods.inputs import positive, required
from fishstock_length.methods.lbspr_settings import LbsprSettings
from fishstock_length.methods.replicates import growth_is_fitted, with_error

TOLERANCE = 1e-3  # of the search; far under the spread of the replicates
CV_ERROR = 0.35  # the sd of the log of Linf's CV, which is seldom measured: 0.05 to 0.2 about 0.1
USUAL_K = 0.3  # only to tell how many year classes a sample holds, where K is unknown
MOST_EFFORT = 10.0  # times the present


def _life_histories(
    stock: Stock, species: Species, settings: LbsprSettings, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Linf, K and M/K of each replicate; NaN where an earlier method's replicate has none."""
    size, growth_k = settings.replicates, positive(stock, "growth_k")
    linf = with_error(required(stock, "linf"), settings.linf_error, size, rng)
    k = draws_or_value(growth_k, size) if growth_k else np.full(size, USUAL_K)
    if "m_k" in stock.known:
        return linf, k, species.m_k * uncertainty.lognormal_factors(settings.m_error, size, rng)
    return linf, k, with_error(required(stock, "m"), settings.m_error, size, rng) / k


def replicates(
    stock: Stock,
    species: Species,
    edges: Floats,
    catch: Floats,
    best: Fishery,
    settings: LbsprSettings,
    rng: np.random.Generator,
) -> dict[str, Floats]:
    """Draws of SL50, SL95, F/M, SPR and the effort that meets the target.

    Their model has no lag of fishing behind selection, so that the intervals allow for that bias.
    """
    size, midpoint = settings.replicates, (edges[1:] + edges[:-1]) / 2
    linf, k, m_k = _life_histories(stock, species, settings, rng)
    cv = np.minimum(species.cv * uncertainty.lognormal_factors(CV_ERROR, size, rng), 0.4)
    tables = resample(catch[:, None], size, rng)[:, :, 0]
    residual = uncertainty.LBSPR_RESIDUAL[growth_is_fitted(stock)].factors(size, rng)
    spread = max(best.sl95 - best.sl50, edges[1] - edges[0])
    start = Fishery(best.sl50, best.sl50 + spread, max(best.f_m, START_F_M))
    found = np.full((size, 5), np.nan)
    for i in np.flatnonzero(np.isfinite(linf * m_k)):
        own = replace(species, linf=linf[i], m_k=m_k[i], cv=cv[i])
        growth, sd = Growth(linf[i], k[i]), settings.year_class_sd
        uneven = tables[i] * uncertainty.year_class_factors(midpoint, growth, sd, rng)
        longer, count = padded(edges, uneven, own)
        model = population(own, longer, lagged=False)
        count = np.append(np.zeros(model.added), count)
        theta, _ = kernel.minimise(
            theta_of(start, own.linf), model.classes, count, settings.penalty, TOLERANCE
        )
        fishery = fishery_of(theta, own.linf)
        fishery = fishery._replace(f_m=max((1 + fishery.f_m) * residual[i] - 1, 0.0))
        found[i, :3] = fishery
        if np.isfinite(species.lm50):
            aim = by_effort(model, fishery, settings.target)
            effort = aim.f_m / fishery.f_m if aim and fishery.f_m else MOST_EFFORT
            found[i, 3:] = model.spr(fishery), min(effort, MOST_EFFORT)
    return dict(zip((*Fishery._fields, "spr", "effort"), found.T, strict=True))
