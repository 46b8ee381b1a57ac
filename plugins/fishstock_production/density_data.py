"""Arrange a `ProductionModel` as the arrays that the compiled density takes.

A point is a vector of the unknowns. It holds, in order: the logs of σ, the first τ, r, k and m; the
log or logit of ψ; the logs of the other τ; each year's log P; and, with catch error, a standard
normal for each year. The position of a fixed parameter holds a standard normal that has no effect.
"""

from math import log
from typing import NamedTuple

import numpy as np

from fishstock import Floats
from fishstock_production.model import ProductionModel
from fishstock_production.priors import BetaPrior

SIGMA, TAU, R, K, SHAPE, START, MORE_TAU = range(7)
LOWEST_MEDIAN = 0.001  # of P
STATUS_KINDS = ("depletion", "b_bmsy", "f_fmsy")


class IndexArrays(NamedTuple):
    """Every observation, in order of q group and index.

    Attributes:
        spans: For each index, its first observation, the one after its last, and τ's position.
        groups: For each q group, its first row of `spans`, and the one after its last.
        positions: For each observation, the position of its year's log P.
        values: Rows of log index and known variance, and a scratch row for the precision.
    """

    spans: np.ndarray
    groups: np.ndarray
    positions: np.ndarray
    values: Floats


class ProductionDensityData(NamedTuple):
    """The data, priors and limits of the density. All limits are in logs.

    Attributes:
        by_year: One row of catches in tonnes, and one of their log sds.
        priors: The mean and sd of the normal prior at each position up to that of ψ. If ψ has a
            beta prior, its row holds a and b.
        first_p: The position of the first year's log P in a point.
        process_sd: The fixed σ, or 0 if it is estimated.
        shape: The fixed m, or 0 if it is estimated.
        status: The status prior's log median and precision (0 for none), year and kind.
    """

    by_year: Floats
    priors: Floats
    indices: IndexArrays
    first_p: int
    first_process_year: int
    beta_start: bool
    catch_error: bool
    under_reported: bool
    fits_tau: bool
    process_sd: float
    process_prior: tuple[float, float]
    shape: float
    recruitment_limit: float
    p_limits: tuple[float, float]
    k_limits: tuple[float, float]
    sd_limits: tuple[float, float]
    status: tuple[float, float, int, int]

    @property
    def depletions(self) -> range:
        """The positions of the yearly log P in a point."""
        return range(self.first_p, self.first_p + self.by_year.shape[1])

    @property
    def size(self) -> int:
        return self.first_p + self.by_year.shape[1] * (2 if self.catch_error else 1)


def tau_position(group: int) -> int:
    """Return the position of a variance group's log τ in a point."""
    return MORE_TAU + group - 1 if group else TAU


def _index_arrays(model: ProductionModel, first_p: int) -> IndexArrays:
    indices = sorted(
        (i for i in model.indices if len(i.positions)), key=lambda index: index.q_group
    )
    ends = np.cumsum([0, *(len(index.positions) for index in indices)])
    taus = [tau_position(index.variance_group) for index in indices]
    _, firsts, counts = np.unique(
        [i.q_group for i in indices], return_index=True, return_counts=True
    )
    logs = np.log(np.concatenate([index.value for index in indices]))
    variances = np.concatenate([index.known_variance for index in indices])
    return IndexArrays(
        np.column_stack([ends[:-1], ends[1:], taus]).astype(np.uint32),
        np.column_stack([firsts, firsts + counts]).astype(np.uint32),
        (first_p + np.concatenate([index.positions for index in indices])).astype(np.uint32),
        np.array([logs, variances, np.zeros(len(logs))]),
    )


def density_data(model: ProductionModel) -> ProductionDensityData:
    settings, given = model.settings, model.priors
    priors = np.tile([0.0, 1.0], (MORE_TAU, 1))
    for position, prior in ((R, given.r), (K, given.k), (SHAPE, given.shape), (START, given.start)):
        if isinstance(prior, BetaPrior):
            priors[position] = prior.a, prior.b
        elif prior.sd:
            priors[position] = log(prior.median), prior.sd
    status = (0.0, 0.0, -1, 0)
    if settings.status_prior:
        median, sd, year, kind = settings.status_prior
        status = (log(median), 1 / sd**2, year - int(model.years[0]), STATUS_KINDS.index(kind))
    first_p = MORE_TAU + max(model.variance_groups - 1, 0)
    return ProductionDensityData(
        by_year=np.array([model.catch, model.catch_sd]),
        priors=priors,
        indices=_index_arrays(model, first_p),
        first_p=first_p,
        first_process_year=model.first_process_year,
        beta_start=isinstance(given.start, BetaPrior),
        catch_error=bool(model.catch_sd.any()),
        under_reported=settings.catch_error == "under",
        fits_tau=settings.estimate_index_sd,
        process_sd=settings.process_sd or 0.0,
        process_prior=(float(settings.process_prior[0]), float(settings.process_prior[1])),
        shape=0.0 if given.shape.sd else given.shape.median,
        recruitment_limit=float(settings.recruitment_limit),
        p_limits=(log(settings.depletion_limits[0]), log(settings.depletion_limits[1])),
        k_limits=(log(settings.k_limits[0]), log(settings.k_limits[1])),
        sd_limits=(log(settings.most_process_sd), log(settings.most_index_sd)),
        status=status,
    )
