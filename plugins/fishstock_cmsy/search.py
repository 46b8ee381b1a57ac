"""The passes that each edition makes in its search for viable r-k pairs."""

from dataclasses import dataclass, field, replace

import numpy as np

from fishstock import Floats, MethodError, Range, schaefer
from fishstock_cmsy.simulation import BINS, REPEATS, CmsyModel, CmsyPass, run_pass

ATTEMPTS = 3
ATTEMPT_REPEATS = 6
ENOUGH_2017, ENOUGH_2019 = 1000, 400  # trajectories over which no further attempt is made
SCARCE = 50  # trajectories under which the second attempt doubles the uncertainty
FEWEST = 5  # trajectories under which there is no answer
LOG_CORRELATION_2019 = -0.607  # of r and k
WIDE_BANDWIDTH = 4.0
EXPLAINED_SAMPLE = 5000


@dataclass
class Search:
    """The passes so far, pooled. `steps` says in words what was done beyond the first."""

    passes: list[CmsyPass] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)
    r: Floats = field(default_factory=lambda: np.empty(0))
    k: Floats = field(default_factory=lambda: np.empty(0))
    kept: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))
    k_low_halved: bool = False
    doubled: bool = False
    mid_dropped: bool = False

    def add(self, done: CmsyPass) -> None:
        viable = np.flatnonzero(done.kept)
        self.passes.append(done)
        self.r = np.append(self.r, done.r[viable])
        self.k = np.append(self.k, done.k[viable])
        self.kept = np.append(self.kept, done.kept[viable])

    @property
    def trajectories(self) -> int:
        return int(self.kept.sum())

    def require_answer(self) -> None:
        if self.trajectories >= FEWEST:
            return
        first = self.passes[0]
        sample = schaefer.thinned(first.winner.size, EXPLAINED_SAMPLE)
        paths, model = first.paths(sample, np.ones(len(sample), np.uint8)), first.model
        why = schaefer.explain_rejections(
            paths, model.limits, model.priors, model.first_year, schaefer.LOWEST_DEPLETION
        )
        raise MethodError(
            f"Too few viable r-k pairs: {FEWEST} trajectories must fit the priors, and "
            f"{self.trajectories} did. {why}"
        )


def _doubled(model: CmsyModel) -> CmsyModel:
    return replace(
        model, catch_cv=2 * model.catch_cv, process_sd=2 * model.process_sd, bins=2 * model.bins
    )


def search_2017(model: CmsyModel, pairs: int, rng: np.random.Generator) -> Search:
    """Pairs uniform in their logarithms, with the k range closing in on the viable ones."""
    search = Search()
    (r_low, r_high), (k_low, k_high) = model.priors.r, model.priors.k

    def add(model: CmsyModel, r: Range, k: Range, size: int, repeats: int = REPEATS) -> None:
        drawn = (schaefer.log_uniform(rng, limits, size) for limits in (r, k))
        search.add(run_pass(model, next(drawn), next(drawn), repeats, rng))

    add(model, model.priors.r, model.priors.k, pairs)

    in_corner = (search.k < 1.1 * k_low) & (search.r < (r_low + r_high) / 2)
    if search.kept[in_corner].sum() > 10:
        k_low /= 2
        search.k_low_halved = True
        search.steps.append("halved the lowest k, as viable pairs lay against it")
        add(model, model.priors.r, (k_low, k_high), pairs)

    attempts, k_range = 0, (k_low, k_high)
    while search.trajectories <= ENOUGH_2017 and attempts < ATTEMPTS:
        attempts += 1
        if search.trajectories:
            k_range = np.sqrt(k_low * search.k.min()), np.sqrt(k_range[1] * search.k.max())
        if attempts == 2 and search.trajectories < SCARCE:
            model, search.doubled = _doubled(model), True
        add(model, model.priors.r, k_range, attempts * pairs, ATTEMPT_REPEATS)
    if attempts:
        search.steps.append(f"made {attempts} of {ATTEMPTS} further attempts")
    search.require_answer()

    if search.kept[search.r > 0.9 * r_high].sum() < 5:
        r60 = float(np.quantile(np.repeat(search.r, search.kept), 0.6))
        above = search.k[search.r > r60] if search.r.max() > r60 else search.k
        multiple = attempts + 1 if attempts < 2 else (3 if search.trajectories > 500 else 6)
        search.steps.append("looked again among the higher r")
        tip = 0.8 * search.k.min(), above.max()
        add(replace(model, bins=BINS), (r60, r_high), tip, multiple * pairs)
    return search


def search_2019(model: CmsyModel, reported: Floats, pairs: int, rng: np.random.Generator) -> Search:
    """Pairs from a bivariate lognormal. `reported` is the catch before smoothing."""
    search, first = Search(), model
    log_r, log_k = np.log(model.priors.r), np.log(model.priors.k)

    def add(model: CmsyModel, size: int, repeats: int = REPEATS) -> None:
        z, independent = rng.standard_normal((2, size))
        correlated = LOG_CORRELATION_2019 * z + np.sqrt(1 - LOG_CORRELATION_2019**2) * independent
        r = np.exp(log_r.mean() + np.ptp(log_r) / 4 * z)
        k = np.exp(log_k.mean() + np.ptp(log_k) / 4 * correlated)
        search.add(run_pass(model, r, k, repeats, rng))

    add(model, pairs)

    attempts = 0
    while search.trajectories <= ENOUGH_2019 and attempts < ATTEMPTS:
        attempts += 1
        if attempts == 2 and search.trajectories < SCARCE:
            smoother = schaefer.smooth_catch(reported, "2019", WIDE_BANDWIDTH)
            model, search.doubled = replace(_doubled(model), catch=smoother), True
        add(model, attempts * pairs, ATTEMPT_REPEATS)
    if attempts:
        search.steps.append(f"made {attempts} of {ATTEMPTS} further attempts")

    if search.trajectories < FEWEST:
        search.mid_dropped = True
        without_mid = replace(model.priors, mid=None, mid_year=None)
        add(replace(model, priors=without_mid, catch_cv=first.catch_cv, bins=BINS), pairs)
    search.require_answer()
    return search
