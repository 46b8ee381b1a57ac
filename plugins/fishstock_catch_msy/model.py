"""One pass of Catch-MSY finds the r-k pairs whose biomass stays within the depletion ranges.

For each pair and start depletion j, with each v a new N(0, s) draw:

    B[1] = j k exp(v),    B[t+1] = (B[t] + r B[t] (1 - B[t]/k) - C[t]) exp(v)
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishstock import Floats, Stock, schaefer
from fishstock_catch_msy.priors import catch_msy_priors
from fishstock_catch_msy.settings import CatchMsySettings

START_STEP = 0.05
ABOVE_ZERO = float(np.finfo(float).tiny)


@dataclass(frozen=True, eq=False)
class CatchMsyModel:
    """The catches in tonnes, the priors and the process error that a pass simulates."""

    catch: Floats
    first_year: int
    priors: schaefer.SchaeferPriors
    process_sd: float

    @property
    def starts(self) -> Floats:
        low, high = self.priors.start
        steps = np.arange(int((high - low) / START_STEP + 1e-10) + 1)
        return np.minimum(low + START_STEP * steps, high)

    @property
    def limits(self) -> Floats:
        """Return each year's lowest and highest B/k. `end` is for the year after the last catch."""
        limits = np.tile([ABOVE_ZERO, 1.0], (len(self.catch) + 1, 1))
        if self.priors.mid is not None and self.priors.mid_year is not None:
            schaefer.narrow(limits, self.priors.mid_year - self.first_year, self.priors.mid)
        schaefer.narrow(limits, -1, self.priors.end)
        return limits


def build_model(stock: Stock, settings: CatchMsySettings) -> CatchMsyModel:
    catch = schaefer.catch_of(stock)
    return CatchMsyModel(
        catch.value, int(catch.year[0]), catch_msy_priors(stock), settings.process_sd
    )


@dataclass(frozen=True, eq=False)
class CatchMsyPass:
    """The pairs that were tried. `viable_start` has each one's first viable start from 1, or 0."""

    model: CatchMsyModel
    key: np.uint64
    r: Floats
    k: Floats
    viable_start: NDArray[np.uint8]

    def paths(self, pair: NDArray[np.intp], start: NDArray[np.intp]) -> NDArray[np.float32]:
        """Simulate pairs again from the given starts (from 0). A row is a year of B/k."""
        from fishstock_catch_msy import kernel

        model, number = self.model, start * len(self.r) + pair
        state = model.starts[start], self.r[pair], 1 / self.k[pair]
        return kernel.replay(self.key, number, *state, np.array(model.catch), model.process_sd)


def run_pass(model: CatchMsyModel, r: Floats, k: Floats, rng: np.random.Generator) -> CatchMsyPass:
    from fishstock_catch_msy import kernel

    key = rng.integers(2**64, dtype=np.uint64)
    viable_start = kernel.first_viable_start(
        key, r, 1 / k, model.starts, np.array(model.catch), model.limits, model.process_sd
    )
    return CatchMsyPass(model, key, r, k, viable_start)


def exact_paths(
    model: CatchMsyModel, r: Floats, k: Floats, start: Floats, normals: Floats
) -> tuple[Floats, NDArray[np.bool_]]:
    """Return trajectories of B/k on the given standard normals, and which of them are viable.

    It shares the kernel's step and limits, so that it can be set beside R to 1e-8. `r`, `k` and
    `start` have one value a trajectory, and `normals` a row of them for each of the n + 1 years.
    """
    from fishstock_catch_msy import kernel

    step = getattr(kernel.step, "py_func", kernel.step)
    noise = np.exp(model.process_sd * normals)
    rows = [start * noise[0]]
    with np.errstate(over="ignore", invalid="ignore"):
        for catch, error in zip(model.catch, noise[1:], strict=True):
            rows.append(step(rows[-1], r, catch / k) * error)
    paths = np.array(rows)
    return paths, schaefer.within(paths, model.limits)
