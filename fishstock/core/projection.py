"""Project the draws of a surplus-production method forward under a catch."""

from dataclasses import dataclass, field

import numpy as np

from fishstock.core.dynamics import LOWEST_DEPLETION, Dynamics
from fishstock.core.stock import Floats

ROUNDING = 1e-9  # so that fishing at exactly Fmsy counts as within it
SAFE_BIOMASS = 0.5  # B/Bmsy under which a stock is outside safe biological limits


@dataclass(frozen=True, eq=False)
class ProjectedYears:
    """A projection. Each array has a row for each year of advice, and a column for each draw."""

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

    def p_aim(self, horizon: int) -> float:
        """Return the lower of two chances: no overfishing at first, and green at the horizon.

        No catch can change the first year's biomass, so a horizon of 1 leaves the second out.
        """
        first = float(self.fishing_ok[0].mean())
        return first if horizon == 1 else min(first, float(self.p_both[horizon - 1]))

    def p_safe_after(self, years: int) -> float:
        """Return the chance that biomass is then within safe limits, or has not fallen."""
        first, then = self.b_bmsy[0], self.b_bmsy[min(years, len(self.b_bmsy) - 1)]
        return float(((then >= SAFE_BIOMASS) | (then > first)).mean())


@dataclass(frozen=True, eq=False)
class Projector:
    """Draws of a stock in its last catch year. Every option meets the same process errors.

    `noise` has a row of lognormal factors for each year. `interim_catch` is that of the year
    between the last catch and the advice, where it is known.
    """

    r: Floats
    k: Floats
    depletion: Floats
    last_catch: float
    noise: Floats
    dynamics: Dynamics = field(default_factory=Dynamics)
    shape: Floats | None = None
    interim_catch: float | None = None

    def project(self, catch: float | None) -> ProjectedYears:
        """Take the known catches, and then `catch` tonnes a year. With None, fish at Fmsy."""
        p, dynamics = self.depletion, self.dynamics
        at_bmsy = dynamics.bmsy_share(self.shape)
        known = [self.last_catch, *([] if self.interim_catch is None else [self.interim_catch])]
        rows = np.empty((3, len(self.noise), len(p)))
        for year, noise in enumerate(self.noise):
            at_fmsy = dynamics.f_msy(p, self.r, self.shape) * p * self.k
            taken = known[year] if year < len(known) else at_fmsy if catch is None else catch
            rows[0, year], rows[1, year], rows[2, year] = p / at_bmsy, taken / at_fmsy, taken
            growth, left = dynamics.surplus(p, self.r, self.shape), p - taken / self.k
            p = left + growth * noise if dynamics.noise == "growth" else (left + growth) * noise
            p = np.maximum(p, LOWEST_DEPLETION)
        return ProjectedYears(*rows[:, len(known) :])
