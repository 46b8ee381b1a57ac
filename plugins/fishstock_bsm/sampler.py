"""Run the chains: dispersed starts, warm-up, then longer and longer rounds until they agree."""

from dataclasses import dataclass

import numpy as np

from fishstock import Floats
from fishstock_bsm.convergence import bulk_ess, rhat
from fishstock_bsm.density import FIRST_P, SIGMA, TAU, K, R, Target, target_of
from fishstock_bsm.frame import first_frame, learn_frame, whiten
from fishstock_bsm.kernel import WALL_WIDTH, Frame, advance
from fishstock_bsm.model import Model

WARM_UP = (30, 30, 50, 120)  # trajectories a chain; the frame is learnt anew after each window
TUNING = 40  # trajectories that tune the step to a new frame
FIRST_STEP = 0.2
ACCEPTANCE = 0.8
SCRATCH_ROWS = 11


@dataclass(frozen=True)
class Plan:
    """How long to sample. `draws` are kept of each chain, from at most `most_iterations`."""

    chains: int
    draws: int
    most_iterations: int
    rhat: float
    ess: float


@dataclass(frozen=True, eq=False)
class Fit:
    """The last round's states, as (chain, draw, coordinate), and how far they can be trusted.

    Attributes:
        rhat: For r, k and the last year's depletion; likewise `ess`.
        iterations: A chain's trajectories in the last round.
    """

    states: Floats
    rhat: dict[str, float]
    ess: dict[str, float]
    converged: bool
    iterations: int
    gradients: int


def dispersed_starts(target: Target, chains: int, rng: np.random.Generator) -> Floats:
    """r, k, q and α from their priors, and P through a random point of each depletion range."""
    n, starts = target.years, np.zeros((chains, target.size))
    starts[:, [TAU, SIGMA]] = np.log(rng.uniform(0.1, 0.4, (chains, 2)))
    starts[:, R:FIRST_P] = rng.normal(*target.normals[R:].T, (chains, FIRST_P - R))
    years, low, high = target.ranges.T
    for start in starts:
        anchors = np.log(rng.uniform(np.exp(low), np.exp(high)).clip(0.05, 0.9))
        log_p = np.interp(range(n), years, anchors)
        least_biomass = target.by_year[2] + 3 * WALL_WIDTH
        start[K] = max(start[K], least_biomass.max() + WALL_WIDTH)
        start[FIRST_P : FIRST_P + n] = np.maximum(log_p, least_biomass - start[K])
    return starts


class _Chains:
    """Where the chains are, and the frame and steps with which they move."""

    def __init__(self, target: Target, count: int, rng: np.random.Generator) -> None:
        self.target, self.rng, self.gradients = target, rng, 0
        self.points = dispersed_starts(target, count, rng)
        self.frame: Frame = first_frame(target)
        self.steps = np.full(count, FIRST_STEP)

    def run(self, length: int, aim: float = 0.0) -> Floats:
        """The open coordinates and the states, as (2, chain, trajectory, coordinate)."""
        size, rng = self.target.size, self.rng
        paths = np.empty((len(self.points), 2, length, size))
        scratch = np.zeros((SCRATCH_ROWS, size))
        for chain, white in enumerate(whiten(self.target, self.frame, self.points)):
            noise = rng.standard_normal((length, size)), rng.random((length, 3))
            self.steps[chain], gradients = advance(
                self.target,
                self.frame,
                white,
                self.steps[chain],
                aim,
                *noise,
                paths[chain],
                scratch,
            )
            self.gradients += gradients
        self.points = paths[:, 0, -1].copy()
        return paths.swapaxes(0, 1)

    def learn(self, draws: Floats) -> None:
        self.frame = learn_frame(self.target, draws.reshape(-1, self.target.size))
        self.steps[:] = max(np.median(self.steps), FIRST_STEP / 2)


def sample(model: Model, plan: Plan, rng: np.random.Generator) -> Fit:
    """Sample until the plan's R-hat and ESS are met, or its cap is reached.

    A round that falls short becomes warm-up for one twice as long, thinned to as many draws.
    """
    target = target_of(model)
    chains = _Chains(target, plan.chains, rng)
    for length in WARM_UP:
        chains.learn(chains.run(length, ACCEPTANCE)[0, :, length // 4 :])
    watched = {"r": R, "k": K, "depletion": FIRST_P + target.years - 1}
    thinning, aim = 1, ACCEPTANCE
    while True:
        chains.run(TUNING * thinning, aim)
        chains.steps[:] = np.exp(np.log(chains.steps).mean())
        parts = [chains.run(plan.draws)[:, :, ::thinning].copy() for _ in range(thinning)]
        points, states = np.concatenate(parts, axis=2)
        rhats = {name: rhat(states[:, :, at]) for name, at in watched.items()}
        sizes = {name: bulk_ess(states[:, :, at]) for name, at in watched.items()}
        converged = max(rhats.values()) <= plan.rhat and min(sizes.values()) >= plan.ess
        iterations = thinning * plan.draws
        if converged or 2 * iterations > plan.most_iterations:
            return Fit(states, rhats, sizes, converged, iterations, chains.gradients)
        chains.learn(points)
        thinning *= 2
