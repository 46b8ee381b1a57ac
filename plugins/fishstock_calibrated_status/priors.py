"""The priors of the Fox fit: the user's own ranges, and wide ones for the rest."""

from dataclasses import replace
from math import log, sqrt
from typing import NamedTuple

from fishstock import Priors, Range, Stock, schaefer

CLASS_SD = 0.6  # of ln Fmsy, about the middle of a resilience class
UNKNOWN_R = (0.03, 1.3)  # for a stock with an index, but neither a resilience nor an r range
NARROWEST_SD = 0.1  # of the log of a given r or k
# Ranges of the first year's B/k that are equally likely, unless the user gives one. A single wide
# lognormal prior would let a stock start at several times its unfished size.
USUAL_STARTS = ((0.1, 0.4), (0.4, 0.75), (0.75, 1.05))
WIDEST_START = 0.5  # a wider range of B/k that reaches under this says little of the start


class LogPrior(NamedTuple):
    """A normal prior of a quantity's log."""

    mean: float
    sd: float


def given_priors(stock: Stock) -> Priors:
    """Return the stock's ranges, or those that the user set for a model of its index instead.

    Such a model's r is scaled to Schaefer's curve, so that it means the same Fmsy.
    """
    priors = stock.priors
    for result in stock.earlier.values():
        for name in ("r", "k", "start"):
            if result.settings.get(f"{name}_prior") and (limits := result.prior_range(name)):
                scale = 2 / result.dynamics.shape if name == "r" else 1
                priors = replace(priors, **{name: (scale * limits[0], scale * limits[1])})  # type: ignore[arg-type]
    return priors


def knows_start(priors: Priors) -> bool:
    """Return whether the start range is as telling as those that the model was tested with."""
    low, high = priors.start or (0, 1)
    return high - low <= WIDEST_START or low >= WIDEST_START


def spanning(limits: Range) -> LogPrior:
    """Return the prior that puts a range's ends two sds from its middle."""
    low, high = limits
    return LogPrior(log(low * high) / 2, max(log(high / low) / 4, NARROWEST_SD))


def f_msy_prior(priors: Priors) -> LogPrior:
    """Return the prior of Fmsy, which is half of Schaefer's r."""
    r = spanning(schaefer.growth_range(priors))
    return LogPrior(r.mean - log(2), r.sd if priors.r else CLASS_SD)


def start_priors(priors: Priors) -> list[LogPrior]:
    """Return the equally likely priors of the first year's B/k."""
    return [*map(depletion_prior, [priors.start] if priors.start else USUAL_STARTS)]


def depletion_prior(limits: Range) -> LogPrior:
    """Return the prior of B/k with the middle and the sd of an even spread over the range."""
    low, high = (max(limit, schaefer.LOWEST_DEPLETION) for limit in limits)
    return LogPrior(log((low + high) / 2), max((high - low) / (high + low) / sqrt(3), 0.01))
