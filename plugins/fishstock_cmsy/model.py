"""One pass of CMSY finds the r-k pairs whose biomass history fits the priors.

For each pair and start depletion j, P[1] = j exp(N(0, 0.1 s)), and then

    P[t+1] = P[t] + g r P[t] (1 - P[t]) exp(N(0, s)) - (c[t]/k) exp(N(0, sqrt(ln(1 + u²))))

Here P is B/k, s the process sd, c the smoothed catch, u its CV, and g the recruitment factor.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fishstock import Floats, Stock, schaefer
from fishstock_cmsy.settings import CATCH_CV, CmsySettings

START_SD_SHARE = 0.1  # of the process sd
BINS = 10
REPEATS = 3  # tries with new errors, for each pair and start


@dataclass(frozen=True, eq=False)
class CmsyModel:
    """What a pass simulates: the smoothed catch in tonnes, from `bins + 1` start depletions."""

    catch: Floats
    first_year: int
    priors: schaefer.SchaeferPriors
    catch_cv: float
    process_sd: float
    bins: int = BINS

    @property
    def starts(self) -> Floats:
        return np.linspace(*self.priors.start, self.bins + 1)

    @property
    def limits(self) -> Floats:
        """Return the lowest and highest P of each year. The first year is never tested."""
        limits = np.tile([schaefer.LOWEST_DEPLETION, np.inf], (len(self.catch), 1))
        if self.priors.mid is not None and self.priors.mid_year is not None:
            schaefer.narrow(limits, self.priors.mid_year - self.first_year, self.priors.mid)
        schaefer.narrow(limits, -1, self.priors.end)
        limits[0] = 0, np.inf
        return limits

    @property
    def constants(self) -> Floats:
        """Return the sds of the start, the process and the log catch, and the slope of g."""
        catch_sd = np.sqrt(np.log1p(self.catch_cv**2))
        slope = 1 / schaefer.RECRUITMENT_LIMIT
        return np.array([START_SD_SHARE * self.process_sd, self.process_sd, catch_sd, slope])


def build_model(stock: Stock, settings: CmsySettings) -> CmsyModel:
    """Return the model that the first pass simulates."""
    catch, edition = schaefer.catch_of(stock), settings.edition
    assert edition != "2023"
    return CmsyModel(
        catch=schaefer.smooth_catch(catch.value, edition),
        first_year=int(catch.year[0]),
        priors=schaefer.cmsy_priors(stock, edition),
        catch_cv=CATCH_CV[edition] if settings.catch_cv is None else settings.catch_cv,
        process_sd=settings.process_sd,
    )


@dataclass(frozen=True, eq=False)
class CmsyPass:
    """The pairs tried. `viable_repeat` has the viable repeat of each start and pair, or 0."""

    model: CmsyModel
    key: np.uint64
    r: Floats
    k: Floats
    viable_repeat: NDArray[np.uint8]
    trajectory_years: int

    @cached_property
    def viable_counts(self) -> NDArray[np.uint8]:
        """Return the number of viable trajectories of each pair."""
        return (self.viable_repeat > 0).sum(axis=0, dtype=np.uint8)

    def trajectories(self, chosen: NDArray[np.bool_]) -> tuple[Floats, Floats, NDArray[np.float32]]:
        """Return the r, k and yearly P of the chosen pairs' viable trajectories."""
        number = np.flatnonzero((self.viable_repeat > 0) & chosen)
        pair = number % len(self.r)
        return self.r[pair], self.k[pair], self.paths(number, self.viable_repeat.ravel()[number])

    def paths(self, number: NDArray[np.intp], repeat: NDArray[np.uint8]) -> NDArray[np.float32]:
        """Simulate trajectories again, by their place in `viable_repeat`. A row is a year."""
        from fishstock_cmsy import kernel

        start, pair = np.divmod(number, len(self.r))
        model = self.model
        values = (model.starts[start], self.r[pair], 1 / self.k[pair], model.catch, model.constants)
        return kernel.replay(self.key, number, repeat, *map(_float32, values))


def _float32(values: Floats) -> NDArray[np.float32]:
    return values.astype(np.float32)


def run_pass(
    model: CmsyModel, r: Floats, k: Floats, repeats: int, rng: np.random.Generator
) -> CmsyPass:
    from fishstock_cmsy import kernel

    key = rng.integers(2**64, dtype=np.uint64)
    viable_repeat, trajectory_years = kernel.first_viable_repeat(
        key,
        *map(_float32, (r, 1 / k, model.starts)),
        repeats,
        *map(_float32, (model.catch, model.limits, model.constants)),
    )
    return CmsyPass(model, key, r, k, viable_repeat, trajectory_years)


def exact_paths(
    model: CmsyModel, r: Floats, k: Floats, start: Floats, normals: tuple[Floats, Floats, Floats]
) -> tuple[Floats, NDArray[np.bool_]]:
    """Return double-precision trajectories on the given standard normals, and which are viable.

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
