"""A species' life history, and the equilibrium from which its MSY, Bmsy and Fmsy follow."""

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
class Years:
    """A run of years. `numbers` has one more row, for the start of the next year."""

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
        """By von Bertalanffy's curve, with t0 = 0."""
        return 1 - np.exp(-self.growth_k * (np.arange(1, age_count(self.m) + 1) + part_of_year))

    @cached_property
    def schedule(self) -> Floats:
        """By age: spawning weight, weight in the catch at mid-year, and selection."""

        def logistic(length: Floats, half: float) -> Floats:
            return 0.5 + 0.5 * np.tanh((length - half) / (2 * self.spread))

        start, middle = self.length(), self.length(0.5)
        mature, selected = logistic(start, self.mature_at), logistic(middle, self.selected_at)
        return np.array([start**3 * mature, middle**3, selected / selected.max()])

    def caught(self, numbers: Floats, f: Floats | float) -> Floats:
        """The fish caught at each age, per unit of F."""
        z = self.m + np.multiply.outer(f, self.schedule[2])
        return numbers * self.schedule[2] * -np.expm1(-z) / z

    def per_recruit(self, f: float) -> Floats:
        """The numbers at age."""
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
        """The year's mean biomass of the fish that the gear takes."""
        return self.caught(numbers, f) @ self.schedule[1]

    def recruits(self, f: float) -> float:
        """In equilibrium. It is negative for an F that the stock cannot bear."""
        h, spr = self.steepness, self.biomass(self.per_recruit(f)) / self.unfished
        return float((4 * h - (1 - h) / spr) / (5 * h - 1))

    def equilibrium(self, f: float) -> Floats:
        return self.per_recruit(f) * self.recruits(f)

    def depletion(self, f: float) -> float:
        return float(self.biomass(self.equilibrium(f))) / self.unfished

    def f_at(self, depletion: float) -> float:
        """The F that holds the stock at this share of its unfished biomass, or else the highest."""
        if depletion >= 1 or self.depletion(HIGHEST_F) > depletion:
            return 0.0 if depletion >= 1 else HIGHEST_F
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

    def run(self, start: Floats, aims: Floats, are_catches: bool, deviations: Floats) -> Years:
        """Take each year's catch, as far as the highest F allows, or else fish at each year's F."""
        life = self.schedule, float(self.m), float(self.steepness), self.unfished
        aims, deviations = np.array(aims, dtype=float), np.array(deviations, dtype=float)
        return Years(*run_years(np.array(start), *life, aims, are_catches, deviations))
