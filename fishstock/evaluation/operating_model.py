"""Draw one simulated stock: its biology, its history, and all its random errors.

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
    SimulatedYears,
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
GOLDEN_RATIO = (5**0.5 - 1) / 2  # its multiples, modulo 1, are evenly spread


@dataclass(frozen=True, eq=False)
class RandomErrors:
    """Holds a factor for every year of the history and the future. All rules get the same ones."""

    recruitment: Floats
    reporting: Floats
    taking: Floats  # the catch taken, over the catch advised
    index: Floats
    lengths_seed: int


@dataclass(frozen=True, eq=False)
class OperatingModel:
    """Holds a simulated stock. `scale` turns biomass into tonnes. `drawn` is from `RANGES`."""

    population: AgeStructuredPopulation
    scale: float
    history: SimulatedYears
    errors: RandomErrors
    drawn: dict[str, float]

    def truth(self) -> dict[str, float]:
        """Return the true values of this stock, by their labels in the report."""
        population, now = self.population, float(self.population.biomass(self.history.numbers[-1]))
        return {
            "Biomass now / unfished": now / population.unfished,
            "B/Bmsy now": now / population.b_msy,
            "MSY (t)": self.scale * population.msy,
            "M (per year)": population.m,
            "K (per year)": population.growth_k,
            **self.drawn,
        }


def m_range(stock: Stock) -> Range:
    """Return the range of M per year: from a known M, else a known K, else the range of r."""
    if m := stock.known.get("m"):
        return m * np.exp(-2 * KNOWN_SD), m * np.exp(2 * KNOWN_SD)
    if growth_k := stock.known.get("growth_k"):
        return growth_k * RANGES["M / K"][0], growth_k * RANGES["M / K"][1]
    low, high = (max(LOWEST_M, M_PER_R * r) for r in schaefer.growth_range(stock.priors))
    return low, high


def require_simulable(stock: Stock) -> None:
    """Raise `MethodError` for a stock that no number of tries could simulate."""
    if not stock.has("catch"):
        raise MethodError(stock.faults.get("catch") or "It has no yearly catches. Give it some.")
    schaefer.catch_of(stock)
    if (ages := age_count(m_range(stock)[0])) > MOST_AGES:
        raise MethodError(
            f"Its M would need {ages:,} ages, and the limit is {MOST_AGES}. Check `m` and "
            f"`growth_k` under `known`: M must be about {LIFE_SPAN / MOST_AGES:g} or more."
        )


def draw_population(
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


def _lognormal_factors(normals: Floats, sd: float) -> Floats:
    """Turn standard normals into lognormal factors with a mean of 1."""
    return np.exp(sd * normals - sd**2 / 2)


def draw_errors(drawn: dict[str, float], years: int, rng: np.random.Generator) -> RandomErrors:
    """Draw the errors year by year, so that a longer future leaves the earlier years unchanged."""
    seeds = rng.integers(2**63, size=2)
    recruitment, reporting, taking, index = (
        np.random.default_rng(seeds[0]).normal(size=(years, 4)).T
    )
    rho = drawn["Autocorrelation of recruitment"]
    for year in range(1, years):
        recruitment[year] = rho * recruitment[year - 1] + np.sqrt(1 - rho**2) * recruitment[year]
    return RandomErrors(
        _lognormal_factors(recruitment, drawn["Sd of log recruitment"]),
        _lognormal_factors(reporting, REPORTING_SD) / drawn["True / reported catch"],
        _lognormal_factors(taking, TAKING_SD) * drawn["True / reported catch"],
        _lognormal_factors(index, drawn["Sd of the log index"]),
        int(seeds[1]),
    )


def target_depletion(place: float) -> float:
    """Return a depletion that crosses `DEPLETION` evenly in logs as `place` goes from 0 to 1."""
    return float(DEPLETION[0] * (DEPLETION[1] / DEPLETION[0]) ** place)


def _fit_to_catches(
    stock: Stock, depletion: float, years: int, rng: np.random.Generator
) -> OperatingModel:
    """Draw a stock, and scale it so that the real catches leave it at this depletion."""
    reported = schaefer.catch_of(stock).value
    population, drawn = draw_population(stock, rng)
    errors = draw_errors(drawn, len(reported) + years, rng)
    start = population.equilibrium(population.f_at(rng.uniform(*(stock.priors.start or (1, 1)))))
    taken = reported / errors.reporting[: len(reported)]

    def history(log_scale: float) -> SimulatedYears:
        return population.run(start, taken / np.exp(log_scale), True, errors.recruitment)

    def excess(log_scale: float) -> float:
        return (
            float(population.biomass(history(log_scale).numbers[-1])) / population.unfished
            - depletion
        )

    low, high = np.log(taken.max() / population.unfished * np.array([0.02, 1e4]))
    if excess(high) < 0:
        raise MethodError("From its `start` range it cannot recover that far. Raise `start`.")
    log_scale = brentq(excess, low, high, xtol=1e-6) if excess(low) < 0 else low
    model = OperatingModel(population, float(np.exp(log_scale)), history(log_scale), errors, drawn)
    if model.history.f.max() >= HIGHEST_F:
        raise MethodError(
            f"To end at {DEPLETION[0]} to {DEPLETION[1]} of its unfished biomass, it would need an "
            f"F above {HIGHEST_F:g} a year. Check the resilience, and whether the catches end in a "
            "long closure or hold a slip."
        )
    unfished = model.scale * population.exploitable(population.per_recruit(0), 0)
    if (k := stock.priors.k) and not k[0] <= unfished <= k[1]:
        raise MethodError("Its unfished biomass would lie outside the given `k`. Widen that range.")
    return model


def draw_model(stock: Stock, number: int, years: int, rng: np.random.Generator) -> OperatingModel:
    """Draw a stock. Its first try spreads the depletions evenly; later tries take any."""
    causes: Counter[str] = Counter()
    for attempt in range(TRIES):
        place = rng.uniform() if attempt else (0.5 + number * GOLDEN_RATIO) % 1
        try:
            return _fit_to_catches(stock, target_depletion(place), years, rng)
        except MethodError as cause:
            causes[str(cause)] += 1
    raise MethodError(f"No simulated stock can bear these catches. {causes.most_common(1)[0][0]}")
