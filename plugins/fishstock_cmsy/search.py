"""Each edition of CMSY makes its own series of passes in search of viable r-k pairs."""

from dataclasses import dataclass, field, replace

import numpy as np

from fishstock import Floats, MethodError, Range, schaefer
from fishstock_cmsy.model import BINS, REPEATS, CmsyModel, CmsyPass, run_pass

ATTEMPTS = 3
ATTEMPT_REPEATS = 6
ENOUGH_2017, ENOUGH_2019 = 1000, 400  # trajectories over which no further attempt is made
FEW_TRAJECTORIES = 50  # trajectories under which the second attempt doubles the uncertainty
FEWEST_TRAJECTORIES = 5  # trajectories under which there is no answer
LOG_CORRELATION_2019 = -0.607  # of r and k
WIDE_BANDWIDTH = 4.0  # years
EXPLAINED_SAMPLE = 5000  # trajectories from which a failure is explained


@dataclass
class PairSearch:
    """The passes so far and their viable pairs. `steps` describes what followed the first pass."""

    passes: list[CmsyPass] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)
    r: Floats = field(default_factory=lambda: np.empty(0))
    k: Floats = field(default_factory=lambda: np.empty(0))
    viable_counts: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))
    k_low_halved: bool = False
    errors_doubled: bool = False
    mid_dropped: bool = False

    def add(self, one_pass: CmsyPass) -> None:
        viable = np.flatnonzero(one_pass.viable_counts)
        self.passes.append(one_pass)
        self.r = np.append(self.r, one_pass.r[viable])
        self.k = np.append(self.k, one_pass.k[viable])
        self.viable_counts = np.append(self.viable_counts, one_pass.viable_counts[viable])

    @property
    def trajectories(self) -> int:
        return int(self.viable_counts.sum())

    def require_enough_trajectories(self) -> None:
        if self.trajectories >= FEWEST_TRAJECTORIES:
            return
        first = self.passes[0]
        sample = schaefer.thinned(first.viable_repeat.size, EXPLAINED_SAMPLE)
        paths, model = first.paths(sample, np.ones(len(sample), np.uint8)), first.model
        why = schaefer.explain_rejections(
            paths, model.limits, model.priors, model.first_year, schaefer.LOWEST_DEPLETION
        )
        raise MethodError(
            f"Too few viable r-k pairs: {FEWEST_TRAJECTORIES} trajectories must fit the priors, "
            f"and {self.trajectories} did. {why}"
        )


def _with_doubled_errors(model: CmsyModel) -> CmsyModel:
    return replace(
        model, catch_cv=2 * model.catch_cv, process_sd=2 * model.process_sd, bins=2 * model.bins
    )


def search_2017(model: CmsyModel, pairs: int, rng: np.random.Generator) -> PairSearch:
    """Draw pairs uniformly in their logarithms, and narrow the k range around the viable ones."""
    search = PairSearch()
    (r_low, r_high), (k_low, k_high) = model.priors.r, model.priors.k

    def add(
        model: CmsyModel, r_range: Range, k_range: Range, size: int, repeats: int = REPEATS
    ) -> None:
        r, k = schaefer.log_uniform(rng, r_range, size), schaefer.log_uniform(rng, k_range, size)
        search.add(run_pass(model, r, k, repeats, rng))

    add(model, model.priors.r, model.priors.k, pairs)

    in_corner = (search.k < 1.1 * k_low) & (search.r < (r_low + r_high) / 2)
    if search.viable_counts[in_corner].sum() > 10:
        k_low /= 2
        search.k_low_halved = True
        search.steps.append("halved the lowest k, as viable pairs lay against it")
        add(model, model.priors.r, (k_low, k_high), pairs)

    attempts, k_range = 0, (k_low, k_high)
    while search.trajectories <= ENOUGH_2017 and attempts < ATTEMPTS:
        attempts += 1
        if search.trajectories:
            k_range = np.sqrt(k_low * search.k.min()), np.sqrt(k_range[1] * search.k.max())
        if attempts == 2 and search.trajectories < FEW_TRAJECTORIES:
            model, search.errors_doubled = _with_doubled_errors(model), True
        add(model, model.priors.r, k_range, attempts * pairs, ATTEMPT_REPEATS)
    if attempts:
        search.steps.append(f"made {attempts} of {ATTEMPTS} further attempts")
    search.require_enough_trajectories()

    if search.viable_counts[search.r > 0.9 * r_high].sum() < 5:
        r60 = float(np.quantile(np.repeat(search.r, search.viable_counts), 0.6))
        above = search.k[search.r > r60] if search.r.max() > r60 else search.k
        if attempts < 2:
            multiple = attempts + 1
        elif search.trajectories > 500:
            multiple = 3
        else:
            multiple = 6
        search.steps.append("looked again among the higher r")
        k_of_high_r = 0.8 * search.k.min(), above.max()
        add(replace(model, bins=BINS), (r60, r_high), k_of_high_r, multiple * pairs)
    return search


def search_2019(
    model: CmsyModel, reported: Floats, pairs: int, rng: np.random.Generator
) -> PairSearch:
    """Draw pairs from a bivariate lognormal. `reported` is the catch before smoothing."""
    search, first_model = PairSearch(), model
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
        if attempts == 2 and search.trajectories < FEW_TRAJECTORIES:
            smoother = schaefer.smooth_catch(reported, "2019", WIDE_BANDWIDTH)
            model, search.errors_doubled = (
                replace(_with_doubled_errors(model), catch=smoother),
                True,
            )
        add(model, attempts * pairs, ATTEMPT_REPEATS)
    if attempts:
        search.steps.append(f"made {attempts} of {ATTEMPTS} further attempts")

    if search.trajectories < FEWEST_TRAJECTORIES:
        search.mid_dropped = True
        without_mid = replace(model.priors, mid=None, mid_year=None)
        add(replace(model, priors=without_mid, catch_cv=first_model.catch_cv, bins=BINS), pairs)
    search.require_enough_trajectories()
    return search
