"""Build JABBA's priors of r, k, the first depletion ψ and the shape m (Winker et al. 2018)."""

from dataclasses import dataclass
from math import exp, log, sqrt

import numpy as np

from fishstock import Floats, MethodError, Range, Stock, schaefer
from fishstock.schaefer import Lognormal
from fishstock_production.settings import ProductionSettings

DEFAULT_R = Lognormal(0.2, 0.5)
K_PER_CATCH, K_CV = 8, 1.0
DEFAULT_START = (0.9, 0.25)
RANGE_SDS = 4  # the width of a given range, in sds of its logarithm
FIXED_SHAPES = {"schaefer": 2.0, "fox": 1.001}


@dataclass(frozen=True)
class BetaPrior:
    a: float
    b: float

    @classmethod
    def from_mean_and_cv(cls, mean: float, cv: float) -> "BetaPrior":
        size = (1 - mean) / (mean * cv**2) - 1
        return cls(mean * size, (1 - mean) * size)


@dataclass(frozen=True)
class ProductionPriors:
    """The priors. `shape.sd` is 0 if m is fixed, and `given` names those that the user chose."""

    r: Lognormal
    k: Lognormal
    start: Lognormal | BetaPrior
    shape: Lognormal
    given: frozenset[str]
    warnings: tuple[str, ...]

    def ranges(self) -> dict[str, Range]:
        """Return about the central 95% of each prior, for `Result.priors`."""
        named = {"r": self.r, "k": self.k, "start": self.start}
        return {name: _central_range(prior) for name, prior in named.items()}


def _central_range(prior: Lognormal | BetaPrior) -> Range:
    if isinstance(prior, BetaPrior):
        from scipy.special import betaincinv

        low, high = betaincinv(prior.a, prior.b, [0.025, 0.975])
        return low, high
    factor = exp(prior.sd * RANGE_SDS / 2)
    return prior.median / factor, prior.median * factor


def _lognormal_with_cv(median: float, cv: float) -> Lognormal:
    return Lognormal(median, sqrt(log(1 + cv**2)))


def pella_shape(bmsy_k: float) -> float:
    """Return the m, in steps of 0.001 and never 1, whose Bmsy/k = m^(-1/(m - 1)) is nearest."""
    m = np.delete(np.arange(100, 10_001), 900) / 1000
    return float(m[np.abs(m ** (-1 / (m - 1)) - bmsy_k).argmin()])


def build_priors(stock: Stock, catch: Floats, settings: ProductionSettings) -> ProductionPriors:
    """Take each prior from the settings, else from the stock's range, else JABBA's default."""
    ranges, warnings = stock.priors, []
    r_prior, k_prior, start_prior = (
        None if name in stock.varied_priors else getattr(settings, f"{name}_prior")
        for name in ("r", "k", "start")
    )
    has_r = bool(ranges.r or ranges.resilience)
    if r_prior:
        r = Lognormal(*r_prior)
    else:
        r = Lognormal.spanning(schaefer.growth_range(ranges), RANGE_SDS) if has_r else DEFAULT_R

    if ranges.k and not k_prior:
        spanning = Lognormal.spanning(ranges.k, RANGE_SDS)
        raised = exp(spanning.sd**2 / 2)
        k = Lognormal(spanning.median * raised, spanning.sd)
        warnings.append(
            f"As in JABBA, the prior of k lies {raised - 1:.0%} above the range that was given. "
            "Set `production.k_prior` to choose its median."
        )
    else:
        k = _lognormal_with_cv(*(k_prior or (K_PER_CATCH * float(catch.max()), K_CV)))
    if (highest := min(_central_range(k)[1], settings.k_limits[1])) < catch.max():
        raise MethodError(
            f"The prior of k ends at {highest:,.0f} t, under the highest catch, {catch.max():,.0f} "
            "t. Give k in tonnes: check `k`, `production.k_prior` and `production.k_limits`."
        )

    start: Lognormal | BetaPrior
    if start_prior and settings.start_family == "beta":
        start = BetaPrior.from_mean_and_cv(*start_prior)
    elif ranges.start and not start_prior:
        if not 0 < ranges.start[0] < ranges.start[1]:
            raise MethodError(
                "The production model needs a range `start` with two different ends, both above "
                "zero. Change it, or set `production.start_prior`."
            )
        start = Lognormal.spanning(ranges.start, RANGE_SDS)
    else:
        start = _lognormal_with_cv(*start_prior or DEFAULT_START)

    if unused := [f"`{name}`" for name in ("mid", "end") if getattr(ranges, name)]:
        warnings.append(
            f"The production model does not use the range {' or '.join(unused)}. To tell it of the "
            "stock's state in one year, set `production.status_prior`."
        )
    m = FIXED_SHAPES.get(settings.shape) or pella_shape(settings.bmsy_k)
    shape = Lognormal(m, settings.shape_sd if settings.shape == "pella-estimated" else 0.0)
    chosen = {"r": r_prior or has_r, "k": k_prior or ranges.k, "start": start_prior or ranges.start}
    given = frozenset(name for name, value in chosen.items() if value)
    return ProductionPriors(r, k, start, shape, given, tuple(warnings))
