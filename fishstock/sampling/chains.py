"""Run the chains from dispersed starts, through a warm-up, in longer rounds until they agree."""

from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np

from fishstock.core.errors import MethodError
from fishstock.core.stock import Floats
from fishstock.sampling.adaptation import (
    FIRST_SD,
    WhiteningMaps,
    WhiteningRegressions,
    with_first_coordinate,
    without_jumps,
)
from fishstock.sampling.fit import Fit, Plan
from fishstock.sampling.posterior import Layout, Posterior
from fishstock.sampling.rhat_and_ess import bulk_ess, rhat

# Iterations of a chain in each window of the warm-up. The map is fitted again after each window.
SETTLING_WINDOWS, MODE_WINDOWS, POOLED_WINDOW, TUNING_WINDOW = (30, 30), (30, 60), 120, 40
HELD_SD = 1e-6  # of coordinate 0, in a map that holds it still
MODE_DISTANCE = 0.6  # in coordinate 0: chains that end this far apart may be in different modes
FIRST_STEP = 0.2
TARGET_ACCEPTANCE = 0.8
MAX_STORED_NUMBERS = 10_000_000  # chains × draws × coordinates; a round then needs under 1 GB


@dataclass(eq=False)
class _Chains:
    """The positions of some chains, and the maps and the step with which they move."""

    posterior: Posterior
    rng: np.random.Generator
    points: Floats
    maps: WhiteningMaps
    step: float = FIRST_STEP
    gradients: int = 0

    def run(self, iterations: int, target_acceptance: float = 0.0) -> Floats:
        """Move the chains, and return their points as (chain, iteration, coordinate)."""
        from fishstock.sampling.kernel import SCRATCH_ROWS, UNIFORMS, compile_sampler

        _, advance = compile_sampler(self.posterior.log_density)
        data, rng = self.posterior.data, self.rng
        count, size = self.points.shape
        steps = []
        paths, scratch = np.empty((count, iterations, size)), np.zeros((SCRATCH_ROWS, size))
        for start, path in zip(self.points, paths, strict=True):
            noise = rng.standard_normal((iterations, size)), rng.random((iterations, UNIFORMS))
            step, taken = advance(
                data, self.maps, start, self.step, target_acceptance, *noise, path, scratch
            )
            steps.append(step)
            self.gradients += taken
        self.points = paths[:, -1].copy()
        if target_acceptance:
            self.step = geometric_mean(steps)
        return paths

    def run_and_tune(self, iterations: int) -> Floats:
        """Move the chains while tuning the step, and return the later draws, one in each row."""
        self.step = max(self.step, FIRST_STEP / 2)
        return self.run(iterations, TARGET_ACCEPTANCE)[:, iterations // 4 :].reshape(
            -1, self.points.shape[1]
        )


def _find_mode(
    posterior: Posterior,
    regressions: WhiteningRegressions,
    starts: Floats,
    start_low: bool,
    rng: np.random.Generator,
) -> tuple[_Chains, Floats]:
    """Let some chains find a mode, and return them with their last draws.

    With `start_low`, they are first held at the layout's low mode.
    """
    whitening, mode = regressions.initial_map(), regressions.layout.low_mode
    chains = _Chains(posterior, rng, starts, without_jumps(whitening))
    if start_low:
        chains.points[:, list(mode)] = list(mode.values())
    for iterations in SETTLING_WINDOWS:
        chains.maps = without_jumps(
            with_first_coordinate(whitening, mode[0], HELD_SD) if start_low else whitening
        )
        whitening = regressions.fit_map(chains.run_and_tune(iterations))
    if start_low:
        whitening = with_first_coordinate(whitening, mode[0], FIRST_SD)
    for iterations in MODE_WINDOWS:
        chains.maps = without_jumps(whitening)
        draws = chains.run_and_tune(iterations)
        whitening = regressions.fit_map(draws)
    chains.maps = without_jumps(whitening)
    return chains, draws


def _warm_up(
    posterior: Posterior,
    regressions: WhiteningRegressions,
    starts: Floats,
    rng: np.random.Generator,
) -> _Chains:
    """Return tuned chains. If there may be two modes, half of the chains look for each."""
    two_modes = False
    if regressions.layout.low_mode:
        first, second = np.array_split(starts, 2)
        low, low_draws = _find_mode(posterior, regressions, first, True, rng)
        high, high_draws = _find_mode(posterior, regressions, second, False, rng)
        maps = without_jumps(regressions.fit_map(np.concatenate([low_draws, high_draws])))
        under, over = low_draws[:, 0].mean(), high_draws[:, 0].mean()
        two_modes = over - under > MODE_DISTANCE
        if two_modes:
            maps = WhiteningMaps(
                maps.overall, low.maps.overall, high.maps.overall, (under + over) / 2
            )
        points, step = np.concatenate([low.points, high.points]), min(low.step, high.step)
        chains = _Chains(posterior, rng, points, maps, step, low.gradients + high.gradients)
    else:
        chains, _ = _find_mode(posterior, regressions, starts, False, rng)
    draws = chains.run_and_tune(POOLED_WINDOW)
    if two_modes:
        chains.maps = regressions.fit_maps(draws, chains.maps)
    else:
        chains.maps = without_jumps(regressions.fit_map(draws))
    return chains


def _starting_points(
    method: str, posterior: Posterior, plan: Plan, rng: np.random.Generator
) -> Floats:
    from fishstock.sampling.kernel import compile_sampler

    starts = np.array(posterior.starts(plan.chains, rng), dtype=float, order="C")
    if starts.ndim != 2 or len(starts) != plan.chains or not starts.size:
        raise ValueError(f"`starts` must give {plan.chains} rows, and gave {starts.shape}")
    if starts.size * plan.most_draws > MAX_STORED_NUMBERS:
        raise MethodError(
            f"{plan.chains} chains of {plan.most_draws:,} draws of {starts.shape[1]} unknowns "
            f"would take too much memory. Lower `{method}.draws`, `{method}.chains` or "
            f"`{method}.min_ess`."
        )
    density, _ = compile_sampler(posterior.log_density)
    if not all(np.isfinite(density(posterior.data, at, np.empty(len(at)))) for at in starts):
        raise MethodError(
            "The data are impossible where a chain starts. Check them against the priors."
        )
    return starts


def sample(method: str, posterior: Posterior, plan: Plan, rng: np.random.Generator) -> Fit:
    """Sample a posterior by Hamiltonian Monte Carlo (Neal 2011).

    The chains run in rounds, until they meet the plan's R-hat and effective sample size or reach
    its longest round. A round that falls short becomes warm-up for one twice as long. Nothing
    adapts within a round, so its draws come from the exact posterior.

    Args:
        method: The method's name. Messages use it to point to the method's settings.
        posterior: The log density, its data and the starting points.
        plan: How many chains to run, and for how long.
        rng: The source of all random numbers.

    Returns:
        The last round's draws. They are returned even if the chains did not converge.

    Raises:
        MethodError: The density is not finite at a start, or the draws need too much memory.

    Examples:
        >>> def log_density(mean, x):
        ...     return -0.5 * (x[0] - mean) ** 2
        >>> normal = sampling.Posterior(log_density, 3.0, lambda n, rng: rng.normal(size=(n, 1)))
        >>> fit = sampling.sample("mine", normal, sampling.SamplerSettings().plan, rng)
        >>> round(fit.draws[0].mean())
        3
    """
    starts = _starting_points(method, posterior, plan, rng)
    size = starts.shape[1]
    regressions = WhiteningRegressions(posterior.layout or Layout(size), size)
    chains, iterations = _warm_up(posterior, regressions, starts, rng), plan.draws
    while True:
        draws = min(iterations, plan.most_draws)
        thinning = iterations // draws
        chains.run_and_tune(min(TUNING_WINDOW * thinning, draws))
        # The round is run in pieces, so that memory does not grow with the thinning.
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
        chains.maps = regressions.fit_maps(points.reshape(-1, size), chains.maps)
        iterations *= 2
