"""One simulated stock: its biology, its history, and every error that it will meet.

The ranges are this project's choice, near those that DLMtool and ICES's WKLIFE use.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from fishstock import schaefer
from fishstock.core.errors import MethodError
from fishstock.core.stock import Floats, Range, Stock
from fishstock.evaluation.kernel import HIGHEST_F
from fishstock.evaluation.population import (
    LIFE_SPAN,
    MOST_AGES,
    AgeStructuredPopulation,
    Years,
    age_count,
)

DEPLETION = (0.1, 0.8)
M_PER_R, LOWEST_M = 0.6, 0.04  # as Fmsy = r/2, and Fmsy is a little under M
KNOWN_SD = 0.1  # of the log of a known M or K
RANGES: dict[str, Range] = {
    "M / K": (1.2, 1.8),
    "Length at maturity / Linf": (0.5, 0.7),
    "Length at capture / at maturity": (0.7, 1.0),
    "Steepness": (0.6, 0.9),
    "Sd of log recruitment": (0.3, 0.6),
    "Autocorrelation of recruitment": (0.2, 0.6),
    "True / reported catch": (1.0, 1.2),
    "Sd of the log index": (0.15, 0.3),
    "Power of biomass in CPUE": (0.7, 1.0),
    "Effort creep (% a year)": (0.0, 2.0),
}
REPORTING_SD = TAKING_SD = 0.1  # of the log of the reported catch, and of the catch taken
TRIES = 200
GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class Errors:
    """Factors for every year of the history and the future. Every rule meets the same."""

    recruitment: Floats
    reporting: Floats
    taking: Floats
    index: Floats
    lengths_seed: int


@dataclass(frozen=True, eq=False)
class OperatingModel:
    """`scale` turns biomass into tonnes, and `drawn` has the values of `RANGES`."""

    population: AgeStructuredPopulation
    scale: float
    history: Years
    errors: Errors
    drawn: dict[str, float]

    def truth(self) -> dict[str, float]:
        """What was assumed or follows from it, by label."""
        life, now = self.population, float(self.population.biomass(self.history.numbers[-1]))
        return {
            "Biomass now / unfished": now / life.unfished,
            "B/Bmsy now": now / life.b_msy,
            "MSY (t)": self.scale * life.msy,
            "M (per year)": life.m,
            "K (per year)": life.growth_k,
            **self.drawn,
        }


def m_range(stock: Stock) -> Range:
    """From the known M, else from the known K, else from the resilience or the r range."""
    if m := stock.known.get("m"):
        return m * np.exp(-2 * KNOWN_SD), m * np.exp(2 * KNOWN_SD)
    if growth_k := stock.known.get("growth_k"):
        return growth_k * RANGES["M / K"][0], growth_k * RANGES["M / K"][1]
    low, high = (max(LOWEST_M, M_PER_R * r) for r in schaefer.growth_range(stock.priors))
    return low, high


def require_simulable(stock: Stock) -> None:
    """Raise at once what no number of tries would mend."""
    if not stock.has("catch"):
        raise MethodError(stock.faults.get("catch") or "It has no yearly catches. Give it some.")
    schaefer.catch_of(stock)
    if (ages := age_count(m_range(stock)[0])) > MOST_AGES:
        raise MethodError(
            f"Its M would need {ages:,} ages, and the limit is {MOST_AGES}. Check `m` and "
            f"`growth_k` under `known`: M must be about {LIFE_SPAN / MOST_AGES:g} or more."
        )


def draw_life(
    stock: Stock, rng: np.random.Generator
) -> tuple[AgeStructuredPopulation, dict[str, float]]:
    drawn = {label: rng.uniform(*limits) for label, limits in RANGES.items()}
    m, known = float(schaefer.log_uniform(rng, m_range(stock), 1)[0]), stock.known
    growth_k = known.get("growth_k", 0) * rng.lognormal(0, KNOWN_SD) or m / drawn["M / K"]
    mature_at = drawn["Length at maturity / Linf"]
    selected_at = mature_at * drawn["Length at capture / at maturity"]
    if "linf" in known and (caught_at := known.get("l50") or known.get("lc")):
        selected_at = min(caught_at / known["linf"], 0.9)
    drawn |= {"M / K": m / growth_k, "Length at capture / at maturity": selected_at / mature_at}
    return AgeStructuredPopulation(m, growth_k, mature_at, selected_at, drawn["Steepness"]), drawn


def _factors(normals: Floats, sd: float) -> Floats:
    """Lognormal, with a mean of 1."""
    return np.exp(sd * normals - sd**2 / 2)


def draw_errors(drawn: dict[str, float], years: int, rng: np.random.Generator) -> Errors:
    """Each year's normals are drawn together, so a longer future leaves the earlier years alone."""
    seeds = rng.integers(2**63, size=2)
    recruitment, reporting, taking, index = (
        np.random.default_rng(seeds[0]).normal(size=(years, 4)).T
    )
    rho = drawn["Autocorrelation of recruitment"]
    for year in range(1, years):
        recruitment[year] = rho * recruitment[year - 1] + np.sqrt(1 - rho**2) * recruitment[year]
    return Errors(
        _factors(recruitment, drawn["Sd of log recruitment"]),
        _factors(reporting, REPORTING_SD) / drawn["True / reported catch"],
        _factors(taking, TAKING_SD) * drawn["True / reported catch"],
        _factors(index, drawn["Sd of the log index"]),
        int(seeds[1]),
    )


def aimed_depletion(place: float) -> float:
    """Evenly spread in logs over `DEPLETION`, as `place` goes from 0 to 1."""
    return float(DEPLETION[0] * (DEPLETION[1] / DEPLETION[0]) ** place)


def _fitted(stock: Stock, depletion: float, years: int, rng: np.random.Generator) -> OperatingModel:
    """A stock of the size that the real catches leave at this depletion."""
    reported = schaefer.catch_of(stock).value
    life, drawn = draw_life(stock, rng)
    errors = draw_errors(drawn, len(reported) + years, rng)
    start = life.equilibrium(life.f_at(rng.uniform(*(stock.priors.start or (1, 1)))))
    taken = reported / errors.reporting[: len(reported)]

    def history(log_scale: float) -> Years:
        return life.run(start, taken / np.exp(log_scale), True, errors.recruitment)

    def excess(log_scale: float) -> float:
        return float(life.biomass(history(log_scale).numbers[-1])) / life.unfished - depletion

    low, high = np.log(taken.max() / life.unfished * np.array([0.02, 1e4]))
    if excess(high) < 0:
        raise MethodError("From its `start` range it cannot recover that far. Raise `start`.")
    log_scale = brentq(excess, low, high, xtol=1e-6) if excess(low) < 0 else low
    world = OperatingModel(life, float(np.exp(log_scale)), history(log_scale), errors, drawn)
    if world.history.f.max() >= HIGHEST_F:
        raise MethodError(
            f"To end at {DEPLETION[0]} to {DEPLETION[1]} of its unfished biomass, it would need an "
            f"F above {HIGHEST_F:g} a year. Check the resilience, and whether the catches end in a "
            "long closure or hold a slip."
        )
    unfished = world.scale * life.exploitable(life.per_recruit(0), 0)
    if (k := stock.priors.k) and not k[0] <= unfished <= k[1]:
        raise MethodError("Its unfished biomass would lie outside the given `k`. Widen that range.")
    return world


def draw_world(stock: Stock, number: int, years: int, rng: np.random.Generator) -> OperatingModel:
    """The first try spreads the simulations evenly over the depletions; later ones take any."""
    causes: Counter[str] = Counter()
    for attempt in range(TRIES):
        place = rng.uniform() if attempt else (0.5 + number * GOLDEN) % 1
        try:
            return _fitted(stock, aimed_depletion(place), years, rng)
        except MethodError as cause:
            causes[str(cause)] += 1
    raise MethodError(f"No simulated stock can bear these catches. {causes.most_common(1)[0][0]}")
