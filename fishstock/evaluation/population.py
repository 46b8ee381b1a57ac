"""Describe a population by its life history, and find its equilibrium MSY, Bmsy and Fmsy."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from fishstock.core.stock import Floats
from fishstock.evaluation.kernel import HIGHEST_F, run_years

LIFE_SPAN = 4.0  # times 1/M: the age from which fish are pooled
FEWEST_AGES, MOST_AGES = 6, 200


def age_count(m: float) -> int:
    return max(FEWEST_AGES, math.ceil(LIFE_SPAN / m))


@dataclass(frozen=True, eq=False)
class SimulatedYears:
    """Holds each year's numbers at age, F and catch. `numbers` has a row for the next year too."""

    numbers: Floats
    f: Floats
    catch: Floats


@dataclass(frozen=True, eq=False)
class AgeStructuredPopulation:
    """Ages run from 1, and the last holds all older fish. Biomass means spawning biomass.

    Lengths are shares of Linf, and a fish's weight is the cube of that.

    Attributes:
        mature_at, selected_at: The lengths at which half the fish are mature, and are caught.
        spread: The scale of those two logistic curves.
    """

    m: float
    growth_k: float
    mature_at: float
    selected_at: float
    steepness: float
    spread: float = 0.04

    def length(self, part_of_year: float = 0.0) -> Floats:
        """Return the length at each age, by von Bertalanffy's curve with t0 = 0."""
        return 1 - np.exp(-self.growth_k * (np.arange(1, age_count(self.m) + 1) + part_of_year))

    @cached_property
    def schedule(self) -> Floats:
        """Return rows of spawning weight, mid-year weight in the catch, and selection, by age."""

        def logistic(length: Floats, half: float) -> Floats:
            return 0.5 + 0.5 * np.tanh((length - half) / (2 * self.spread))

        start, middle = self.length(), self.length(0.5)
        mature, selected = logistic(start, self.mature_at), logistic(middle, self.selected_at)
        return np.array([start**3 * mature, middle**3, selected / selected.max()])

    def caught(self, numbers: Floats, f: Floats | float) -> Floats:
        """Return the fish caught at each age, per unit of F."""
        z = self.m + np.multiply.outer(f, self.schedule[2])
        return numbers * self.schedule[2] * -np.expm1(-z) / z

    def per_recruit(self, f: float) -> Floats:
        """Return the numbers at age per recruit, in equilibrium at this F."""
        z = self.m + f * self.schedule[2]
        numbers = np.exp(z - z.cumsum())
        numbers[-1] /= -np.expm1(-z[-1])
        return numbers

    def yield_per_recruit(self, f: float) -> float:
        return float(f * self.exploitable(self.per_recruit(f), f))

    def biomass(self, numbers: Floats) -> Floats:
        return numbers @ self.schedule[0]

    @cached_property
    def unfished(self) -> float:
        return float(self.biomass(self.per_recruit(0)))

    def exploitable(self, numbers: Floats, f: Floats | float) -> Floats:
        """Return the year's mean biomass of the fish that the gear can take."""
        return self.caught(numbers, f) @ self.schedule[1]

    def recruits(self, f: float) -> float:
        """Return the equilibrium recruitment. It is negative if the stock cannot bear this F."""
        h, spr = self.steepness, self.biomass(self.per_recruit(f)) / self.unfished
        return float((4 * h - (1 - h) / spr) / (5 * h - 1))

    def equilibrium(self, f: float) -> Floats:
        return self.per_recruit(f) * self.recruits(f)

    def depletion(self, f: float) -> float:
        return float(self.biomass(self.equilibrium(f))) / self.unfished

    def f_at(self, depletion: float) -> float:
        """Return the F that holds the stock at this B/B0, or `HIGHEST_F` if that is lower."""
        if depletion >= 1:
            return 0.0
        if self.depletion(HIGHEST_F) > depletion:
            return HIGHEST_F
        return float(brentq(lambda f: self.depletion(f) - depletion, 0, HIGHEST_F))

    @cached_property
    def f_msy(self) -> float:
        def loss(f: float) -> float:
            return -self.yield_per_recruit(f) * self.recruits(f)

        return float(minimize_scalar(loss, bounds=(0, HIGHEST_F), options={"xatol": 1e-8}).x)

    @cached_property
    def msy(self) -> float:
        return self.yield_per_recruit(self.f_msy) * self.recruits(self.f_msy)

    @cached_property
    def b_msy(self) -> float:
        return self.depletion(self.f_msy) * self.unfished

    def run(
        self, start: Floats, targets: Floats, are_catches: bool, deviations: Floats
    ) -> SimulatedYears:
        """Take each year's catch, as far as the highest F allows, or else fish at each year's F."""
        biology = self.schedule, float(self.m), float(self.steepness), self.unfished
        targets, deviations = np.array(targets, dtype=float), np.array(deviations, dtype=float)
        return SimulatedYears(
            *run_years(np.array(start), *biology, targets, are_catches, deviations)
        )
