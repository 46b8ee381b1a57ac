"""These classes say how long to sample, and hold the one rule by which a fit has converged."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
from pydantic import Field

from fishstock.core.method import Settings
from fishstock.core.results import Check
from fishstock.core.stock import Floats

MAX_RHAT = 1.01  # Vehtari et al. (2021)
FAILING_RHAT, FAILING_ESS = 1.05, 100
DRAWS_PER_ESS = 4
TRACED_DRAWS = 100


@dataclass(frozen=True)
class Plan:
    """How long to sample.

    Attributes:
        chains: The number of chains.
        draws: The iterations of each chain in the first round.
        most_iterations: The most iterations of each chain in one round.
        rhat: The highest R-hat that counts as converged.
        ess: The lowest effective sample size that counts as converged.
    """

    chains: int = 4
    draws: int = 1000
    most_iterations: int = 32_000
    rhat: float = MAX_RHAT
    ess: float = 1000

    @property
    def most_draws(self) -> int:
        """The most draws that a chain keeps, enough for `ess`. Longer rounds are thinned."""
        draws = self.draws
        while self.chains * draws < DRAWS_PER_ESS * self.ess:
            draws *= 2
        return draws


# This plan is for reruns that give only a median, which needs far fewer draws than an interval.
ROUGH = Plan(draws=250, most_iterations=4000, rhat=1.05, ess=200)


class SamplerSettings(Settings):
    """The base class for the settings of a method that uses the sampler."""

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
        return Plan(self.chains, self.draws, self.max_iterations, MAX_RHAT, self.min_ess)


@dataclass(frozen=True, eq=False)
class Fit:
    """The last round's draws, and how far they can be trusted.

    Attributes:
        method: The name of the method, as in its settings.
        points: The draws, as (chain, draw, coordinate).
        watched: The quantities that must converge, as (chain, draw).
        rhat: The R-hat of each watched quantity.
        ess: The bulk effective sample size of each watched quantity.
        iterations: The iterations of each chain in the last round.
        gradients: The number of leapfrog steps of all chains, warm-up included.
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
        """The draws of all chains together, with a row for each coordinate."""
        return self.points.reshape(-1, self.points.shape[2]).T

    @property
    def converged(self) -> bool:
        """Whether every watched quantity meets the plan's R-hat and effective sample size."""
        return self._meets(self.plan.rhat, self.plan.ess)

    def _meets(self, rhat: float, ess: float) -> bool:
        return all(self.rhat[name] <= rhat and self.ess[name] >= ess for name in self.rhat)

    def diagnostics(self) -> dict[str, Any]:
        """Return entries for `Result.diagnostics`. `rhat` and `ess` are the worst values."""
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
        """Return an even sample of each chain, small enough to save, for `trace_figure`."""
        every = ceil(self.points.shape[1] / TRACED_DRAWS)
        return {
            name: np.char.mod("%.4g", x[:, ::every]).astype(float)
            for name, x in self.watched.items()
        }

    def check(self, title: str) -> Check:
        """Return the checklist's line on convergence, for the method with this title."""
        nearly_converged = self._meets(FAILING_RHAT, FAILING_ESS)
        return Check(
            name=f"Convergence, {title}",
            verdict="passed" if self.converged else "doubtful" if nearly_converged else "failed",
            figure=f"{self._describe_worst()}; {self._describe_rule()} pass",
        )

    def caveats(self, title: str, data: str = "the data") -> list[str]:
        """Return a sentence to stand beside the status if the chains did not converge."""
        if self.converged:
            return []
        return [
            f"{title} did not converge ({self._describe_worst()}, where {self._describe_rule()} "
            "are needed), so its figures may change with the seed. Raise "
            f"`{self.method}.max_iterations`, or check {data} against the priors."
        ]

    def _describe_worst(self) -> str:
        # Rounded towards the bad side, so that a near miss never prints as a pass.
        rhat = np.ceil(max(self.rhat.values()) * 1000) / 1000
        return f"R-hat {rhat:.3f} and {int(min(self.ess.values())):,} effective draws"

    def _describe_rule(self) -> str:
        return f"at most {self.plan.rhat:g} and at least {self.plan.ess:,}"
