"""Run the chains: dispersed starts, warm-up, then longer and longer rounds until they agree."""

from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np

from fishstock.core.errors import MethodError
from fishstock.core.stock import Floats
from fishstock.sampling.adaptation import FIRST_SD, Atlas, Regressions, with_first, without_jumps
from fishstock.sampling.convergence import bulk_ess, rhat
from fishstock.sampling.fit import Fit, Plan
from fishstock.sampling.posterior import Layout, Posterior

# Turns of a chain in each part of the warm-up. The frame is learnt anew after each window.
SETTLING, SCOUTING, POOLED, TUNING = (30, 30), (30, 60), 120, 40
HELD_SD = 1e-6  # of coordinate 0, in a frame that holds it still
APART = 0.6  # in coordinate 0: scouts that end this far apart may be in different modes
FIRST_STEP = 0.2
ACCEPTANCE = 0.8
MOST_NUMBERS = 10_000_000  # chains × draws × coordinates; a round then needs under 1 GB


@dataclass(eq=False)
class _Chains:
    """Where some chains are, and the frames and step with which they move."""

    posterior: Posterior
    rng: np.random.Generator
    points: Floats
    atlas: Atlas
    step: float = FIRST_STEP
    gradients: int = 0

    def run(self, turns: int, aim: float = 0.0) -> Floats:
        """The points, as (chain, turn, coordinate)."""
        from fishstock.sampling.kernel import SCRATCH_ROWS, UNIFORMS, compiled_for

        _, advance = compiled_for(self.posterior.log_density)
        data, rng, (count, size), steps = self.posterior.data, self.rng, self.points.shape, []
        paths, scratch = np.empty((count, turns, size)), np.zeros((SCRATCH_ROWS, size))
        for start, path in zip(self.points, paths, strict=True):
            noise = rng.standard_normal((turns, size)), rng.random((turns, UNIFORMS))
            step, taken = advance(data, self.atlas, start, self.step, aim, *noise, path, scratch)
            steps.append(step)
            self.gradients += taken
        self.points = paths[:, -1].copy()
        if aim:
            self.step = geometric_mean(steps)
        return paths

    def window(self, turns: int) -> Floats:
        """Run and tune, and give the later draws, one a row."""
        self.step = max(self.step, FIRST_STEP / 2)
        return self.run(turns, ACCEPTANCE)[:, turns // 4 :].reshape(-1, self.points.shape[1])


def _scout(
    posterior: Posterior, learn: Regressions, starts: Floats, low: bool, rng: np.random.Generator
) -> tuple[_Chains, Floats]:
    """Let some chains find a mode, perhaps held in the low one at first. Gives their last draws."""
    frame, mode = learn.first_frame(), learn.layout.low_mode
    chains = _Chains(posterior, rng, starts, without_jumps(frame))
    if low:
        chains.points[:, list(mode)] = list(mode.values())
    for turns in SETTLING:
        chains.atlas = without_jumps(with_first(frame, mode[0], HELD_SD) if low else frame)
        frame = learn.frame(chains.window(turns))
    if low:
        frame = with_first(frame, mode[0], FIRST_SD)
    for turns in SCOUTING:
        chains.atlas = without_jumps(frame)
        draws = chains.window(turns)
        frame = learn.frame(draws)
    chains.atlas = without_jumps(frame)
    return chains, draws


def _warm_up(
    posterior: Posterior, learn: Regressions, starts: Floats, rng: np.random.Generator
) -> _Chains:
    """Where there may be two modes, half of the chains look for each."""
    apart = False
    if learn.layout.low_mode:
        first, second = np.array_split(starts, 2)
        low, low_draws = _scout(posterior, learn, first, True, rng)
        high, high_draws = _scout(posterior, learn, second, False, rng)
        atlas = without_jumps(learn.frame(np.concatenate([low_draws, high_draws])))
        under, over = low_draws[:, 0].mean(), high_draws[:, 0].mean()
        if apart := over - under > APART:
            atlas = Atlas(atlas.whole, low.atlas.whole, high.atlas.whole, (under + over) / 2)
        points, step = np.concatenate([low.points, high.points]), min(low.step, high.step)
        chains = _Chains(posterior, rng, points, atlas, step, low.gradients + high.gradients)
    else:
        chains, _ = _scout(posterior, learn, starts, False, rng)
    draws = chains.window(POOLED)
    chains.atlas = learn.atlas(draws, chains.atlas) if apart else without_jumps(learn.frame(draws))
    return chains


def _starts(method: str, posterior: Posterior, plan: Plan, rng: np.random.Generator) -> Floats:
    from fishstock.sampling.kernel import compiled_for

    starts = np.array(posterior.starts(plan.chains, rng), dtype=float, order="C")
    if starts.ndim != 2 or len(starts) != plan.chains or not starts.size:
        raise ValueError(f"`starts` must give {plan.chains} rows, and gave {starts.shape}")
    if starts.size * plan.most_draws > MOST_NUMBERS:
        raise MethodError(
            f"{plan.chains} chains of {plan.most_draws:,} draws of {starts.shape[1]} unknowns "
            f"would take too much memory. Lower `{method}.draws`, `{method}.chains` or "
            f"`{method}.min_ess`."
        )
    density, _ = compiled_for(posterior.log_density)
    if not all(np.isfinite(density(posterior.data, at, np.empty(len(at)))) for at in starts):
        raise MethodError(
            "The data are impossible where a chain starts. Check them against the priors."
        )
    return starts


def sample(method: str, posterior: Posterior, plan: Plan, rng: np.random.Generator) -> Fit:
    """Sample until the plan's R-hat and ESS are met, or its cap is reached.

    A round that falls short becomes warm-up for one twice as long. Within a round nothing adapts,
    so its chains keep the posterior exactly.

    Args:
        method: The method's name, by which messages point to its settings.

    Examples:
        >>> def log_density(mean, x):
        ...     return -0.5 * (x[0] - mean) ** 2
        >>> normal = sampling.Posterior(log_density, 3.0, lambda n, rng: rng.normal(size=(n, 1)))
        >>> fit = sampling.sample("mine", normal, sampling.SamplerSettings().plan, rng)
        >>> round(fit.draws[0].mean())
        3
    """
    starts = _starts(method, posterior, plan, rng)
    size = starts.shape[1]
    learn = Regressions(posterior.layout or Layout(size), size)
    chains, iterations = _warm_up(posterior, learn, starts, rng), plan.draws
    while True:
        draws = min(iterations, plan.most_draws)
        thinning = iterations // draws
        chains.window(min(TUNING * thinning, draws))
        # In pieces, so that memory does not grow with the thinning.
        parts = [
            chains.run(draws)[:, -piece * draws % thinning :: thinning].copy()
            for piece in range(thinning)
        ]
        points = np.concatenate(parts, axis=1)
        watched = posterior.watched(points)
        rhats = {name: rhat(values) for name, values in watched.items()}
        sizes = {name: bulk_ess(values) for name, values in watched.items()}
        fit = Fit(method, plan, points, watched, rhats, sizes, iterations, chains.gradients)
        if fit.converged or 2 * iterations > plan.most_iterations:
            return fit
        chains.atlas = learn.atlas(points.reshape(-1, size), chains.atlas)
        iterations *= 2
