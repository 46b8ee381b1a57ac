"""Search a grid of Linf, K and t_anchor for ELEFAN I's best growth curve."""

from dataclasses import dataclass

import numpy as np

from fishstock import Floats
from fishstock_growth.model.restructuring import available_sum
from fishstock_growth.model.scoring import DEFAULT_RULES, INSTANT, ScoringRules, goodness_of_fit

ANCHOR_STEPS = 200  # Rn is a step function of t_anchor, so a local optimiser does not do


@dataclass(frozen=True, eq=False)
class SearchGrid:
    """Ascending values of Linf, of K, and of t_anchor in [0, 1)."""

    linf: Floats
    k: Floats
    anchor: Floats


@dataclass(frozen=True, eq=False)
class ScoreSurface:
    """The best Rn for each Linf (rows) and K (columns), and the parameters of the best cell."""

    rn: Floats
    linf: float
    k: float
    anchor: float
    best_rn: float


def even_anchors(steps: int = ANCHOR_STEPS) -> Floats:
    return np.arange(steps) / steps


def _births_before(time: Floats, anchor: Floats) -> np.ndarray:
    year = np.floor(time)
    return year.astype(np.int64) * len(anchor) + np.searchsorted(anchor, time - year)


def search(
    scores: Floats,
    edges: Floats,
    times: Floats,
    grid: SearchGrid,
    rules: ScoringRules = DEFAULT_RULES,
) -> ScoreSurface:
    """Give each (Linf, K) cell its best score. Ties go to the smallest Linf, K and t_anchor."""
    from fishstock_growth.kernel import TIE, best_anchors

    asp, max_age, clock = available_sum(scores), rules.oldest_age(grid.k), rules.season.clock
    times = times - np.floor(times) + np.ceil(max_age.max()) + 2  # no birth has a negative number
    with np.errstate(divide="ignore"):
        k_ages = -np.log1p(-np.minimum(edges / grid.linf[:, None], 1))
    knots = clock(grid.anchor)
    esp, anchor = best_anchors(
        np.ascontiguousarray(scores.T, dtype=float),
        k_ages,
        np.array(grid.k, dtype=float),
        clock(times) - knots[0],
        np.append(knots - knots[0], np.inf),
        _births_before(times - max_age[:, None] - INSTANT, grid.anchor),
        _births_before(times - INSTANT, grid.anchor),
        rules.flagging,
    )
    rn = goodness_of_fit(esp, asp)
    row, column = divmod(int(np.argmax(rn >= rn.max() - TIE)), len(grid.k))
    best = grid.linf[row], grid.k[column], grid.anchor[anchor[row, column]], rn[row, column]
    return ScoreSurface(rn, *map(float, best))
