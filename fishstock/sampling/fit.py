"""How long to sample, and the one rule by which a fit has converged."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from fishstock.core.method import Settings
from fishstock.core.results import Check
from fishstock.core.stock import Floats

MOST_RHAT = 1.01  # Vehtari et al. (2021)
HOPELESS_RHAT, HOPELESS_ESS = 1.05, 100
DRAWS_PER_ESS = 4
TRACED_DRAWS = 100


@dataclass(frozen=True)
class Plan:
    """How long to sample. `draws` is a chain's first round, and `most_iterations` its longest."""

    chains: int = 4
    draws: int = 1000
    most_iterations: int = 32_000
    rhat: float = MOST_RHAT
    ess: float = 1000

    @property
    def most_draws(self) -> int:
        """The draws that a chain keeps before longer rounds are thinned: ample for `ess`."""
        draws = self.draws
        while self.chains * draws < DRAWS_PER_ESS * self.ess:
            draws *= 2
        return draws


# For reruns that give only a median, which needs far fewer draws than an interval.
ROUGH = Plan(draws=250, most_iterations=4000, rhat=1.05, ess=200)


class SamplerSettings(Settings):
    """The base of a sampled method's settings."""

    chains: int = Field(4, ge=4, le=16, description="Chains, each from its own start.")
    draws: int = Field(1000, ge=100, le=20_000, description="Draws in a chain's first round.")
    min_ess: int = Field(
        1000, ge=100, le=10_000, description="The effective sample size that counts as converged."
    )
    max_iterations: int = Field(
        32_000,
        ge=100,
        le=1_000_000,
        description="The longest round of a chain. Rounds double from `draws` until they converge.",
    )

    @property
    def plan(self) -> Plan:
        return Plan(self.chains, self.draws, self.max_iterations, MOST_RHAT, self.min_ess)


@dataclass(frozen=True, eq=False)
class Fit:
    """The last round's draws, and how far they can be trusted.

    Attributes:
        method: The name of the method, as in its settings.
        points: As (chain, draw, coordinate).
        watched: The quantities that must converge, as (chain, draw).
        rhat: For each of those; likewise `ess`.
        iterations: A chain's trajectories in the last round.
        gradients: All that the chains took, warm-up included.
    """

    method: str
    plan: Plan
    points: Floats
    watched: Mapping[str, Floats]
    rhat: dict[str, float]
    ess: dict[str, float]
    iterations: int
    gradients: int

    @property
    def draws(self) -> Floats:
        """The chains pooled, with a row for each coordinate."""
        return self.points.reshape(-1, self.points.shape[2]).T

    @property
    def converged(self) -> bool:
        return self._meets(self.plan.rhat, self.plan.ess)

    def _meets(self, rhat: float, ess: float) -> bool:
        return all(self.rhat[name] <= rhat and self.ess[name] >= ess for name in self.rhat)

    def diagnostics(self) -> dict[str, Any]:
        """For `Result.diagnostics`. `rhat` and `ess` are the worst of the watched quantities."""
        return {
            "ess": min(self.ess.values()),
            "rhat": max(self.rhat.values()),
            "converged": self.converged,
            "ess_by_quantity": self.ess,
            "rhat_by_quantity": self.rhat,
            "iterations": self.iterations,
            "gradients": self.gradients,
        }

    def traces(self) -> dict[str, Floats]:
        """An even sample of each chain, small enough to save, for `trace_figure`."""
        every = -(-self.points.shape[1] // TRACED_DRAWS)
        return {
            name: np.char.mod("%.4g", x[:, ::every]).astype(float)
            for name, x in self.watched.items()
        }

    def check(self, title: str) -> Check:
        """The checklist's line, for the method of this title."""
        near = self._meets(HOPELESS_RHAT, HOPELESS_ESS)
        return Check(
            name=f"Convergence, {title}",
            verdict="passed" if self.converged else "doubtful" if near else "failed",
            figure=f"{self._figures()}; {self._rule()} pass",
        )

    def caveats(self, title: str, data: str = "the data") -> list[str]:
        """What stands beside the status if the chains did not converge."""
        if self.converged:
            return []
        return [
            f"{title} did not converge ({self._figures()}, where {self._rule()} are needed), so "
            f"its figures may change with the seed. Raise `{self.method}.max_iterations`, or check "
            f"{data} against the priors."
        ]

    def _figures(self) -> str:
        # Rounded towards the bad side, so that a near miss never prints as a pass.
        rhat = np.ceil(max(self.rhat.values()) * 1000) / 1000
        return f"R-hat {rhat:.3f} and {int(min(self.ess.values())):,} effective draws"

    def _rule(self) -> str:
        return f"at most {self.plan.rhat:g} and at least {self.plan.ess:,}"
