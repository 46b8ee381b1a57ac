"""LBSPR's steady stock: the composition of its catch, its SPR and its yield."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from fishstock import Floats
from fishstock_lbspr import kernel

GROUPS, GROUP_SDS = 13, 2.0  # the groups' Linf spans this many sds on each side
ROUNDING = 1e-9


@dataclass(frozen=True)
class Species:
    """The life history, with lengths in cm. M, eggs and weight go as powers of length."""

    linf: float
    m_k: float
    cv: float = 0.1
    m_power: float = 0.0
    lm50: float = math.nan
    lm95: float = math.nan
    egg_power: float = 3.0
    weight_power: float = 3.0

    @property
    def longest(self) -> float:
        """The Linf of the largest group."""
        return (1 + GROUP_SDS * self.cv) * self.linf


class Fishery(NamedTuple):
    """The lengths (cm) at which the gear retains 50% and 95% of the fish, and F/M."""

    sl50: float
    sl95: float
    f_m: float


UNFISHED = Fishery(0.0, 1.0, 0.0)


def ogive(length: Floats, l50: float, l95: float) -> Floats:
    """Return the logistic share that is 50% at the length `l50` and 95% at `l95`."""
    return 0.5 + 0.5 * np.tanh(kernel.LN_19 / 2 * (length - l50) / max(l95 - l50, ROUNDING))


@cache
def _groups(groups: int) -> tuple[Floats, Floats]:
    """Return how many sds each group's Linf lies from the mean, and its share of the recruits."""
    z = np.linspace(-GROUP_SDS, GROUP_SDS, groups)
    density = np.exp(-(z**2) / 2)
    return z, density / density.sum()


def class_grids(
    species_list: Sequence[Species], edges: Floats, lag: float, groups: int = GROUPS
) -> list[kernel.ClassGrid]:
    """Return each species' grid. F follows the selection `lag` widths under each midpoint."""
    width, (z, recruits) = edges[-1] - edges[-2], _groups(groups)
    midpoint = edges[:-1] + width / 2
    parameters = np.array([(s.linf, s.m_k, s.cv, s.m_power) for s in species_list])
    linf, m_k, cv, power = parameters.T[..., None]
    left = np.maximum((linf * (1 + cv * z))[:, None] - edges[:, None], 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        log_step = np.where(left[:, 1:] > 0, np.log(left[:, 1:] / left[:, :-1]), -np.inf)
        mu = np.ascontiguousarray(m_k * (linf / midpoint) ** power)
    fished_at, ones = midpoint - lag * width, np.ones(log_step.shape[1:])
    return [
        kernel.ClassGrid(
            float(s.linf), float(s.m_k), midpoint, fished_at, own, recruits, steps, ones
        )
        for s, own, steps in zip(species_list, mu, np.ascontiguousarray(log_step), strict=True)
    ]


@dataclass(frozen=True, eq=False)
class PerRecruitPopulation:
    """The stock per recruit. The first `added` classes lie under the table's."""

    species: Species
    classes: kernel.ClassGrid
    added: int

    def _standing(self, fishery: Fishery, weight: Floats) -> Floats:
        return kernel.standing_stock(self.classes, *fishery, weight)

    def _per_unfished(self, power: float) -> Floats:
        """Return length^power of the mature fish, as a share of its sum in an unfished stock.

        Each group matures at the same share of its own Linf.
        """
        species, length = self.species, self.classes.midpoint[:, None]
        relative = 1 + species.cv * _groups(len(self.classes.recruits))[0]
        each = ogive(length / relative, species.lm50, species.lm95) * np.maximum(length, 0) ** power
        return each / self._standing(UNFISHED, each).sum()

    @cached_property
    def eggs(self) -> Floats:
        """The eggs of one fish, by class and group, as a share of those of an unfished stock."""
        return self._per_unfished(self.species.egg_power)

    def composition(self, fishery: Fishery) -> Floats:
        """Return each class's share of the catch."""
        retained = ogive(self.classes.midpoint, *fishery[:2])
        share = (retained * self._standing(fishery, self.classes.ones))[self.added :]
        return share / share.sum()

    def spr(self, fishery: Fishery) -> float:
        """Return the spawning potential ratio, Σ D mat m^FecB / Σ D⁰ mat m^FecB."""
        return float(self._standing(fishery, self.eggs).sum())

    def recruitment(self, fishery: Fishery, steepness: float) -> float:
        """Return R / R0, by Beverton and Holt's curve."""
        kappa, spr = 4 * steepness / (1 - steepness), self.spr(fishery)
        return (kappa * spr - 1) / ((kappa - 1) * spr) if kappa * spr > 1 else 0.0

    def spawners(self, fishery: Fishery, steepness: float) -> float:
        """Return SSB / SSB0, the share of the unfished spawning biomass."""
        weight = self._per_unfished(self.species.weight_power)
        return self.recruitment(fishery, steepness) * float(self._standing(fishery, weight).sum())

    def yield_(self, fishery: Fishery) -> float:
        """Return Σ (F/K) S D m^b per recruit, up to a constant. The R package applies S twice."""
        classes = self.classes
        f_k = fishery.f_m * classes.m_k * ogive(classes.fished_at, *fishery[:2])
        weight = np.maximum(classes.midpoint, 0) ** self.species.weight_power
        return float(self._standing(fishery, classes.ones) @ (f_k * weight))


def count_classes_below(edges: Floats) -> int:
    """Return how many classes the R package puts in front of a table that starts above 0."""
    width = edges[1] - edges[0]
    return int(edges[0] / width + ROUNDING) if edges[0] > width * (1 + ROUNDING) else 0


def populations(
    species_list: Sequence[Species], edges: Floats, lag: float, groups: int
) -> list[PerRecruitPopulation]:
    added, width = count_classes_below(edges), edges[1] - edges[0]
    edges = np.append(edges[0] - width * np.arange(added, 0, -1), edges)
    each = zip(species_list, class_grids(species_list, edges, lag, groups), strict=True)
    return [PerRecruitPopulation(species, classes, added) for species, classes in each]


def population(species: Species, edges: Floats) -> PerRecruitPopulation:
    """Return the population as the R package simulates it: fishing lags selection by a class."""
    spread = 2 * GROUP_SDS * species.cv * species.linf + 1
    groups = max(GROUPS, math.ceil(spread / (edges[1] - edges[0])))
    return populations([species], edges, 1.0, groups)[0]


def pad_classes(edges: Floats, count: Floats, species: Species) -> tuple[Floats, Floats]:
    """Add empty classes up to the largest group's Linf, so that SPR counts every fish."""
    width = edges[1] - edges[0]
    more = max(0, math.ceil((species.longest - edges[-1]) / width - ROUNDING))
    longer_edges = np.append(edges, edges[-1] + width * np.arange(1, more + 1))
    return longer_edges, np.append(count, np.zeros(more))
