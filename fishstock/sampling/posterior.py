"""A method describes its posterior to the sampler with these classes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fishstock.core.stock import Floats

LEADING = 5  # the coordinates on which every state is regressed


@dataclass(frozen=True)
class Layout:
    """Hints for a state-space model. They change the speed, and never the posterior.

    Attributes:
        parameters: How many coordinates, at the front, are parameters: five or more. The rest are
            states. Put first the five on which the states depend most.
        parents: For a state, one or two earlier coordinates to which it is closely tied.
        funnel: The states whose spread grows with an error's sd.
        log_sds: The parameters that are the logs of those sds.
        low_mode: Values of some coordinates near a possible second mode, in which coordinate 0 is
            lower. Half of the chains start there, and a move jumps between the modes.
    """

    parameters: int
    parents: Mapping[int, Sequence[int]] = field(default_factory=dict)
    funnel: range = range(0)
    log_sds: Sequence[int] = ()
    low_mode: Mapping[int, float] = field(default_factory=dict)

    def check(self, size: int) -> None:
        """Raise ValueError for a wrong hint, because the kernels do not check their bounds."""
        states = range(self.parameters, size)
        if not min(LEADING, size) <= self.parameters <= size:
            raise ValueError(f"a layout needs from {LEADING} parameters to all {size} coordinates")
        for state, parents in self.parents.items():
            if state not in states or len(parents) > 2 or not all(0 <= p < state for p in parents):
                raise ValueError(f"coordinate {state} must be a state, with 1 or 2 earlier parents")
        if self.funnel.step != 1 or not all(state in states for state in self.funnel):
            raise ValueError("a funnel must be a run of states")
        if not all(0 <= at < self.parameters for at in self.log_sds):
            raise ValueError("`log_sds` must be parameters")
        if self.low_mode and 0 not in self.low_mode:
            raise ValueError("`low_mode` must give coordinate 0")


@dataclass(frozen=True, eq=False)
class Posterior:
    """A distribution over vectors of unbounded numbers, such as logs and logits.

    Attributes:
        log_density: `f(data, x)` gives the log density up to a constant, Jacobians included, or
            -inf. Numba must be able to compile it. The gradient is taken by differences, unless it
            is `f(data, x, slope)` and fills `slope`: that is much faster with many coordinates.
            A wrong gradient slows the chains, but does not bias them.
        data: The density's first argument: an array, or a `NamedTuple` of arrays and numbers.
        starts: `starts(count, rng)` gives dispersed starting points, one a row.
        watch: Takes the points, as (chain, draw, coordinate), and returns the named quantities
            that must converge, as (chain, draw). By default every coordinate must converge.
        layout: Hints for a model with a state in each year.
    """

    log_density: Callable[..., float]
    data: Any
    starts: Callable[[int, np.random.Generator], Floats]
    watch: Callable[[Floats], Mapping[str, Floats]] | None = None
    layout: Layout | None = None

    def watched(self, points: Floats) -> Mapping[str, Floats]:
        """Return the quantities that must converge, each as (chain, draw)."""
        if self.watch is not None:
            return self.watch(points)
        return {f"x{at}": points[:, :, at] for at in range(points.shape[2])}
