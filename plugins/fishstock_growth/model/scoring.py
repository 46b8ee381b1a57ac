"""ELEFAN I's score of one growth curve, as its authors define it. `kernel` is the fast form."""

import math
from dataclasses import dataclass

import numpy as np

from fishstock import Floats
from fishstock_growth.model.restructuring import available_sum, peaks
from fishstock_length.growth import NO_SEASON, Growth, Season, Value

INSTANT = 1e-9  # years: two times closer than this are the same, whatever the rounding


@dataclass(frozen=True)
class Rules:
    """How curves are scored. With `flagging`, a peak counts once however often it is hit."""

    season: Season = NO_SEASON
    max_age: float | None = None
    flagging: bool = True

    def oldest(self, k: Floats) -> Floats:
        """The age to which cohorts are followed: by default, until 95% of Linf."""
        if self.max_age is None:
            return np.ceil(math.log(20) / k)
        return np.full(np.shape(k), float(self.max_age))


USUAL_RULES = Rules()


@dataclass(frozen=True)
class Score:
    """The explained and the available sum of peaks, and Rn."""

    esp: float
    asp: float
    rn: float
    max_age: float


def goodness(esp: Value, asp: float) -> Value:
    """Rn = 10^(ESP / ASP) / 10."""
    return 10 ** (esp / asp) / 10


def _explained(scores: Floats, hits: np.ndarray, flagging: bool) -> float:
    if not flagging:
        return float(scores[hits > 0].sum())
    total = float(hits @ np.minimum(scores, 0))
    for peak in peaks(scores):
        total += scores[peak].max() if hits[peak].sum() > 1 else hits[peak] @ scores[peak]
    return total


def score_curve(
    scores: Floats,
    edges: Floats,
    times: Floats,
    growth: Growth,
    anchor: float,
    rules: Rules = USUAL_RULES,
) -> Score:
    """One cohort starts at length 0 each year, at the time of year `anchor`."""
    oldest, clock = float(rules.oldest(np.array(growth.k))), rules.season.clock
    esp = 0.0
    for column, time in zip(scores.T, times, strict=True):
        births = np.arange(math.floor(time - oldest) - 1, math.floor(time) + 1) + anchor
        births = births[(time - births > INSTANT) & (time - births <= oldest + INSTANT)]
        lengths = growth.length_at(growth.t0 + clock(time) - clock(births))
        hits = np.bincount(np.searchsorted(edges, lengths, "right"), minlength=len(edges) + 1)
        esp += _explained(column, hits[1:-1], rules.flagging)
    asp = available_sum(scores)
    return Score(esp, asp, goodness(esp, asp), oldest)
