"""Run the chains: dispersed starts, warm-up, then longer and longer rounds until they agree."""

from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np

from fishstock import Floats
from fishstock_bsm.convergence import bulk_ess, rhat
from fishstock_bsm.coordinates import WALL_WIDTH
from fishstock_bsm.density import FIRST_P, SIGMA, TAU, K, R, Target, target_of
from fishstock_bsm.frame import (
    FIRST_SD,
    first_frame,
    learn_atlas,
    learn_frame,
    with_tau,
    without_jumps,
)
from fishstock_bsm.kernel import SCRATCH_ROWS, UNIFORMS, Atlas, advance
from fishstock_bsm.model import Model

# Turns of a chain in each part of the warm-up. The frame is learnt anew after each window.
SETTLING, SCOUTING, POOLED, TUNING = (30, 30), (30, 60), 120, 40
SMALL_TAU = 0.05  # near the mode of its prior
HELD_SD = 1e-6  # of log τ, in a frame that holds it still
APART = 0.6  # in log τ: scouts that end this far apart may be in different modes
FIRST_STEP = 0.2
ACCEPTANCE = 0.8
DRAWS_PER_ESS = 4


@dataclass(frozen=True)
class Plan:
    """How long to sample. `draws` is a chain's first round, and `most_iterations` its longest."""

    chains: int
    draws: int
    most_iterations: int
    rhat: float
    ess: float

    @property
    def most_draws(self) -> int:
        """The draws that a chain keeps before longer rounds are thinned: ample for `ess`."""
        draws = self.draws
        while self.chains * draws < DRAWS_PER_ESS * self.ess:
            draws *= 2
        return draws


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
    starts[:, TAU] = np.log(rng.uniform(0.2, 0.4, chains))
    starts[:, SIGMA] = np.log(rng.uniform(0.05, 0.15, chains))
    means, sds = target.normals[R:].T
    starts[:, R:FIRST_P] = rng.normal(means, sds, (chains, len(means)))
    years, low, high = target.ranges.T
    for start in starts:
        anchors = np.log(rng.uniform(np.exp(low), np.exp(high)).clip(0.05, 0.9))
        log_p = np.interp(range(n), years, anchors)
        least_biomass = target.by_year[2] + 3 * WALL_WIDTH
        start[K] = max(start[K], least_biomass.max() + WALL_WIDTH)
        start[FIRST_P : FIRST_P + n] = np.maximum(log_p, least_biomass - start[K])
    return starts


@dataclass(eq=False)
class _Chains:
    """Where some chains are, and the frames and step with which they move."""

    target: Target
    rng: np.random.Generator
    points: Floats
    atlas: Atlas
    step: float = FIRST_STEP
    gradients: int = 0

    def run(self, turns: int, aim: float = 0.0) -> Floats:
        """The open coordinates and the states, as (2, chain, turn, coordinate)."""
        target, rng, steps = self.target, self.rng, []
        paths = np.empty((len(self.points), 2, turns, target.size))
        scratch = np.zeros((SCRATCH_ROWS, target.size))
        for start, path in zip(self.points, paths, strict=True):
            noise = rng.standard_normal((turns, target.size)), rng.random((turns, UNIFORMS))
            step, taken = advance(target, self.atlas, start, self.step, aim, *noise, path, scratch)
            steps.append(step)
            self.gradients += taken
        self.points = paths[:, 0, -1].copy()
        if aim:
            self.step = geometric_mean(steps)
        return paths.swapaxes(0, 1)

    def window(self, turns: int) -> Floats:
        """Run and tune, and give the later draws of the open coordinates, one a row."""
        self.step = max(self.step, FIRST_STEP / 2)
        return self.run(turns, ACCEPTANCE)[0, :, turns // 4 :].reshape(-1, self.target.size)


def _scout(
    target: Target, starts: Floats, small_tau: bool, rng: np.random.Generator
) -> tuple[_Chains, Floats]:
    """Let some chains find a mode, perhaps with τ held small at first. Gives their last draws."""
    frame = first_frame(target)
    chains = _Chains(target, rng, starts, without_jumps(frame))
    if small_tau:
        chains.points[:, [TAU, SIGMA]] = np.log([SMALL_TAU, 0.5])
    for turns in SETTLING:
        held = with_tau(frame, SMALL_TAU, HELD_SD) if small_tau else frame
        chains.atlas = without_jumps(held)
        frame = learn_frame(target, chains.window(turns))
    if small_tau:
        frame = with_tau(frame, SMALL_TAU, FIRST_SD)
    for turns in SCOUTING:
        chains.atlas = without_jumps(frame)
        draws = chains.window(turns)
        frame = learn_frame(target, draws)
    chains.atlas = without_jumps(frame)
    return chains, draws


def _warm_up(target: Target, count: int, rng: np.random.Generator) -> _Chains:
    """Half of the chains start by blaming the index's noise on process error, and half do not."""
    starts = np.array_split(dispersed_starts(target, count, rng), 2)
    low, low_draws = _scout(target, starts[0], True, rng)
    high, high_draws = _scout(target, starts[1], False, rng)
    atlas = without_jumps(learn_frame(target, np.concatenate([low_draws, high_draws])))
    under, over = low_draws[:, TAU].mean(), high_draws[:, TAU].mean()
    if apart := over - under > APART:
        atlas = Atlas(atlas.whole, low.atlas.whole, high.atlas.whole, (under + over) / 2)
    points, step = np.concatenate([low.points, high.points]), min(low.step, high.step)
    chains = _Chains(target, rng, points, atlas, step, low.gradients + high.gradients)
    draws = chains.window(POOLED)
    chains.atlas = (
        learn_atlas(target, draws, atlas) if apart else without_jumps(learn_frame(target, draws))
    )
    return chains


def sample(model: Model, plan: Plan, rng: np.random.Generator) -> Fit:
    """Sample until the plan's R-hat and ESS are met, or its cap is reached.

    A round that falls short becomes warm-up for one twice as long.
    Within a round nothing adapts, so its chains keep the posterior exactly.
    """
    target = target_of(model)
    chains = _warm_up(target, plan.chains, rng)
    watched = {"r": R, "k": K, "depletion": FIRST_P + target.years - 1}
    iterations = plan.draws
    while True:
        draws = min(iterations, plan.most_draws)
        thinning = iterations // draws
        chains.window(min(TUNING * thinning, draws))
        # In pieces, so that memory does not grow with the thinning.
        parts = [
            chains.run(draws)[:, :, -piece * draws % thinning :: thinning].copy()
            for piece in range(thinning)
        ]
        points, states = np.concatenate(parts, axis=2)
        rhats = {name: rhat(states[:, :, at]) for name, at in watched.items()}
        sizes = {name: bulk_ess(states[:, :, at]) for name, at in watched.items()}
        converged = max(rhats.values()) <= plan.rhat and min(sizes.values()) >= plan.ess
        if converged or 2 * iterations > plan.most_iterations:
            return Fit(states, rhats, sizes, converged, iterations, chains.gradients)
        chains.atlas = learn_atlas(target, points.reshape(-1, target.size), chains.atlas)
        iterations *= 2
