"""A `ProductionModel` as the compiled density takes it, and the place of each unknown.

A point holds the logs of σ, the first τ, r, k and m; the log or logit of ψ; the logs of the other
τ; each year's log P; and, with catch error, each year's standard normal. The place of a parameter
that is fixed holds an idle normal.
"""

from math import log
from typing import NamedTuple

import numpy as np

from fishstock import Floats
from fishstock_production.model import ProductionModel
from fishstock_production.priors import Beta

SIGMA, TAU, R, K, SHAPE, START, MORE_TAU = range(7)
LOWEST_MEDIAN = 0.001  # of P
STATUS_KINDS = ("depletion", "b_bmsy", "f_fmsy")


class Indices(NamedTuple):
    """Every observation, in order of q group and index.

    Attributes:
        spans: For each index, its first observation, the one after its last, and the place of τ.
        groups: For each q group, its first row of `spans`, and the one after its last.
        place: For each observation, the place of its year's log P.
        values: Rows of log index and known variance, and a scratch row for the precision.
    """

    spans: np.ndarray
    groups: np.ndarray
    place: np.ndarray
    values: Floats


class ProductionDensityData(NamedTuple):
    """Limits are in logs.

    Attributes:
        by_year: Rows of catch and its log sd.
        priors: The mean and sd of the normal prior at each place up to ψ's; or ψ's beta.
        process_sd: 0 where it is estimated; likewise `shape`.
        status: The status prior's log median and precision (0 for none), year and kind.
    """

    by_year: Floats
    priors: Floats
    indices: Indices
    first_p: int
    first_noisy: int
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
        return range(self.first_p, self.first_p + self.by_year.shape[1])

    @property
    def size(self) -> int:
        return self.first_p + self.by_year.shape[1] * (2 if self.catch_error else 1)


def tau_place(group: int) -> int:
    return MORE_TAU + group - 1 if group else TAU


def _indices(model: ProductionModel, first_p: int) -> Indices:
    indices = sorted((i for i in model.indices if len(i.at)), key=lambda index: index.q_group)
    ends = np.cumsum([0, *(len(index.at) for index in indices)])
    taus = [tau_place(index.variance_group) for index in indices]
    _, firsts, counts = np.unique([i.q_group for i in indices], True, return_counts=True)
    logs = np.log(np.concatenate([index.value for index in indices]))
    variances = np.concatenate([index.known_variance for index in indices])
    return Indices(
        np.column_stack([ends[:-1], ends[1:], taus]).astype(np.uint32),
        np.column_stack([firsts, firsts + counts]).astype(np.uint32),
        (first_p + np.concatenate([index.at for index in indices])).astype(np.uint32),
        np.array([logs, variances, np.zeros(len(logs))]),
    )


def target_of(model: ProductionModel) -> ProductionDensityData:
    settings, given = model.settings, model.priors
    priors = np.tile([0.0, 1.0], (MORE_TAU, 1))
    for place, prior in ((R, given.r), (K, given.k), (SHAPE, given.shape), (START, given.start)):
        if isinstance(prior, Beta):
            priors[place] = prior.a, prior.b
        elif prior.sd:
            priors[place] = log(prior.median), prior.sd
    status = (0.0, 0.0, -1, 0)
    if settings.status_prior:
        median, sd, year, kind = settings.status_prior
        status = (log(median), 1 / sd**2, year - int(model.years[0]), STATUS_KINDS.index(kind))
    first_p = MORE_TAU + max(model.variance_groups - 1, 0)
    return ProductionDensityData(
        by_year=np.array([model.catch, model.catch_sd]),
        priors=priors,
        indices=_indices(model, first_p),
        first_p=first_p,
        first_noisy=model.first_noisy,
        beta_start=isinstance(given.start, Beta),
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
