"""One pass of CMSY: which r-k pairs give a biomass history that fits the priors?

For each pair and start depletion j, P[1] = j exp(N(0, 0.1 s)), and then

    P[t+1] = P[t] + g r P[t] (1 - P[t]) exp(N(0, s)) - (c[t]/k) exp(N(0, sqrt(ln(1 + u²))))
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fishstock import Floats, schaefer
from fishstock.schaefer import SchaeferPriors

START_SD_SHARE = 0.1  # of the process sd
BINS = 10
REPEATS = 3


@dataclass(frozen=True, eq=False)
class CmsyModel:
    """What a pass simulates. `catch` is smoothed; `bins + 1` start depletions are tried."""

    catch: Floats
    first_year: int
    priors: SchaeferPriors
    catch_cv: float
    process_sd: float
    bins: int = BINS

    @property
    def starts(self) -> Floats:
        return np.linspace(*self.priors.start, self.bins + 1)

    @property
    def limits(self) -> Floats:
        """The lowest and highest P of each year. The first year is never tested."""
        limits = np.tile([schaefer.LOWEST_DEPLETION, np.inf], (len(self.catch), 1))
        if self.priors.mid is not None and self.priors.mid_year is not None:
            schaefer.narrow(limits, self.priors.mid_year - self.first_year, self.priors.mid)
        schaefer.narrow(limits, -1, self.priors.end)
        limits[0] = 0, np.inf
        return limits

    @property
    def constants(self) -> Floats:
        """The sds of the start, the process and the log catch, and the slope of g."""
        catch_sd = np.sqrt(np.log1p(self.catch_cv**2))
        slope = 1 / schaefer.RECRUITMENT_LIMIT
        return np.array([START_SD_SHARE * self.process_sd, self.process_sd, catch_sd, slope])


@dataclass(frozen=True, eq=False)
class CmsyPass:
    """The pairs tried, and for each start and pair the repeat that was viable (0 for none)."""

    model: CmsyModel
    key: np.uint64
    r: Floats
    k: Floats
    winner: NDArray[np.uint8]
    trajectory_years: int

    @cached_property
    def kept(self) -> NDArray[np.uint8]:
        """The number of viable trajectories of each pair."""
        return (self.winner > 0).sum(axis=0, dtype=np.uint8)

    def trajectories(self, chosen: NDArray[np.bool_]) -> tuple[Floats, Floats, NDArray[np.float32]]:
        """The r, k and yearly P of the chosen pairs' viable trajectories."""
        number = np.flatnonzero((self.winner > 0) & chosen)
        pair = number % len(self.r)
        return self.r[pair], self.k[pair], self.paths(number, self.winner.ravel()[number])

    def paths(self, number: NDArray[np.intp], repeat: NDArray[np.uint8]) -> NDArray[np.float32]:
        """Simulate trajectories again, by their place in `winner`. A row is a year."""
        from fishstock_cmsy import kernel

        start, pair = np.divmod(number, len(self.r))
        model = self.model
        values = (model.starts[start], self.r[pair], 1 / self.k[pair], model.catch, model.constants)
        return kernel.replay(self.key, number, repeat, *map(_single, values))


def _single(values: Floats) -> NDArray[np.float32]:
    return values.astype(np.float32)


def run_pass(
    model: CmsyModel, r: Floats, k: Floats, repeats: int, rng: np.random.Generator
) -> CmsyPass:
    from fishstock_cmsy import kernel

    key = rng.integers(2**64, dtype=np.uint64)
    winner, work = kernel.first_viable_repeat(
        key,
        *map(_single, (r, 1 / k, model.starts)),
        repeats,
        *map(_single, (model.catch, model.limits, model.constants)),
    )
    return CmsyPass(model, key, r, k, winner, work)


def exact_paths(
    model: CmsyModel, r: Floats, k: Floats, start: Floats, normals: tuple[Floats, Floats, Floats]
) -> tuple[Floats, NDArray[np.bool_]]:
    """Trajectories in double precision on supplied standard normals, and which are viable.

    It shares the kernel's step, limits and constants, so that it can be set beside R to 1e-8.
    `r`, `k`, `start` and the first normals (for the start) have one value a trajectory; the other
    two (process, then catch) have a row for each of the n - 1 steps.
    """
    from fishstock_cmsy import kernel

    step = getattr(kernel.step, "py_func", kernel.step)
    start_sd, process_sd, catch_sd, slope = model.constants
    rows = [start * np.exp(start_sd * normals[0])]
    with np.errstate(over="ignore", invalid="ignore"):
        for catch, growth, error in zip(model.catch[:-1], *normals[1:], strict=True):
            removed = catch / k * np.exp(catch_sd * error)
            rows.append(step(rows[-1], r, removed, np.exp(process_sd * growth), slope))
    paths = np.array(rows)
    return paths, schaefer.within(paths, model.limits)
