"""Catch options: the draws of a surplus-production method, carried forward under each."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fishstock import schaefer
from fishstock.core.dynamics import Dynamics
from fishstock.core.findings import Option, OptionKind
from fishstock.core.results import Result
from fishstock.core.stock import Floats

YEARS = 15
SHARES_OF_LAST_CATCH = (0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4)
NEEDED_DRAWS = ("r", "k", "depletion", "process_sd")
FEWEST_FUTURES, MOST_FUTURES = 1000, 2000
ROUNDING = 1e-9  # so that fishing at exactly Fmsy counts as within it


@dataclass(frozen=True, eq=False)
class Outcome:
    """The futures under one option: a row a year, from the year after the last catch."""

    b_bmsy: Floats
    f_fmsy: Floats
    catch: Floats

    @property
    def biomass_ok(self) -> np.ndarray:
        return self.b_bmsy >= 1 - ROUNDING

    @property
    def fishing_ok(self) -> np.ndarray:
        return self.f_fmsy <= 1 + ROUNDING

    @property
    def p_both(self) -> Floats:
        return (self.biomass_ok & self.fishing_ok).mean(axis=1)


@dataclass(frozen=True, eq=False)
class Futures:
    """Draws of a stock in its last catch year. Every option meets the same process errors.

    `noise` has a row of lognormal factors for each year.
    """

    r: Floats
    k: Floats
    depletion: Floats
    last_catch: float
    noise: Floats
    dynamics: Dynamics = field(default_factory=Dynamics)
    shape: Floats | None = None

    def project(self, catch: float | None) -> Outcome:
        """Take the last catch, then a constant `catch` (None: each draw's own F = Fmsy)."""
        p, dynamics = self.depletion, self.dynamics
        at_bmsy = dynamics.bmsy_share(self.shape)
        rows = np.empty((3, len(self.noise), len(p)))
        for year, noise in enumerate(self.noise):
            at_fmsy = dynamics.f_msy(p, self.r, self.shape) * p * self.k
            taken = self.last_catch if year == 0 else at_fmsy if catch is None else catch
            rows[0, year], rows[1, year], rows[2, year] = p / at_bmsy, taken / at_fmsy, taken
            growth, left = dynamics.surplus(p, self.r, self.shape), p - taken / self.k
            p = left + growth * noise if dynamics.noise == "growth" else (left + growth) * noise
            p = np.maximum(p, schaefer.LOWEST_DEPLETION)
        return Outcome(*rows[:, 1:])


def futures_of(result: Result, last_catch: float, rng: np.random.Generator) -> Futures | None:
    """The result's draws, if it has those of a production model. A few are used more than once."""
    if not all(name in result.draws for name in NEEDED_DRAWS):
        return None
    count = len(result.draws["r"])
    chosen = np.tile(schaefer.thinned(count, MOST_FUTURES), -(-FEWEST_FUTURES // count))
    r, k, depletion, sd = (np.asarray(result.draws[name])[chosen] for name in NEEDED_DRAWS)
    return Futures(
        r,
        k,
        depletion,
        last_catch,
        noise=np.exp(sd * rng.standard_normal((YEARS + 1, len(chosen)))),
        dynamics=result.dynamics,
        shape=np.asarray(result.draws["shape"])[chosen] if "shape" in result.draws else None,
    )


def summarise(label: str, kind: OptionKind, outcome: Outcome, risk: float) -> Option:
    """One row of the Kobe II table.

    `years_to_rebuild` counts from the option's first year until B ≥ Bmsy has, and keeps, a
    probability of at least 1 - risk. It is None if that does not happen within the projection.
    """
    p_biomass = outcome.biomass_ok.mean(axis=1)
    short = np.flatnonzero(p_biomass < 1 - risk)
    rebuild = int(short[-1]) + 1 if len(short) else 0
    return Option(
        label=label,
        kind=kind,
        catch=np.median(outcome.catch, axis=1).round(3).tolist(),
        b_bmsy=np.median(outcome.b_bmsy, axis=1).round(3).tolist(),
        p_biomass=p_biomass.round(3).tolist(),
        p_fishing=outcome.fishing_ok.mean(axis=1).round(3).tolist(),
        p_both=outcome.p_both.round(3).tolist(),
        years_to_rebuild=rebuild if rebuild < len(p_biomass) else None,
    )


def standard_options(
    last_catch: float, msy: float, msy_share: float
) -> Iterator[tuple[str, OptionKind, float | None]]:
    """Each option's label, kind and constant catch; None stands for F = Fmsy."""
    yield "No catch", "none", 0.0
    for share in SHARES_OF_LAST_CATCH if last_catch > 0 else ():
        yield f"{share:.0%} of last catch", "last" if share == 1 else "other", share * last_catch
    yield f"{msy_share:g} MSY", "other", msy_share * msy
    yield "F = Fmsy", "other", None
