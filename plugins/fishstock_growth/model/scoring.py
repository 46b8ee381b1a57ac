"""Score one growth curve as the authors of ELEFAN I define it. `kernel` is the fast form."""

import math
from dataclasses import dataclass

import numpy as np

from fishstock import Floats
from fishstock_growth.model.restructuring import available_sum, peaks
from fishstock_length.growth import NO_SEASON, Growth, Season, Value

INSTANT = 1e-9  # years: two times closer than this are the same, whatever the rounding


@dataclass(frozen=True)
class ScoringRules:
    """The rules of the score. With `flagging`, a peak counts once however often it is hit."""

    season: Season = NO_SEASON
    max_age: float | None = None
    flagging: bool = True

    def oldest_age(self, k: Floats) -> Floats:
        """Return the age to which cohorts are followed. By default they reach 95% of Linf."""
        if self.max_age is None:
            return np.ceil(math.log(20) / k)
        return np.full(np.shape(k), float(self.max_age))


DEFAULT_RULES = ScoringRules()


@dataclass(frozen=True)
class CurveScore:
    """The explained sum of peaks (ESP), the available sum (ASP) and the goodness of fit Rn."""

    esp: float
    asp: float
    rn: float
    max_age: float


def goodness_of_fit(esp: Value, asp: float) -> Value:
    """Return Rn = 10^(ESP / ASP) / 10."""
    return 10 ** (esp / asp) / 10


def _explained_sum(scores: Floats, hits: np.ndarray, flagging: bool) -> float:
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
    rules: ScoringRules = DEFAULT_RULES,
) -> CurveScore:
    """Score a curve on which one cohort starts at length 0 each year, at the time `anchor`.

    `edges` are the class limits in cm. `times` are the samples' dates in decimal years, and
    `anchor` is a fraction of a year.
    """
    oldest, clock = float(rules.oldest_age(np.array(growth.k))), rules.season.clock
    esp = 0.0
    for column, time in zip(scores.T, times, strict=True):
        births = np.arange(math.floor(time - oldest) - 1, math.floor(time) + 1) + anchor
        births = births[(time - births > INSTANT) & (time - births <= oldest + INSTANT)]
        lengths = growth.length_at(growth.t0 + clock(time) - clock(births))
        hits = np.bincount(np.searchsorted(edges, lengths, "right"), minlength=len(edges) + 1)
        esp += _explained_sum(column, hits[1:-1], rules.flagging)
    asp = available_sum(scores)
    return CurveScore(esp, asp, goodness_of_fit(esp, asp), oldest)
