"""LBSPR's steady stock: the composition of its catch, its SPR and its yield."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishstock import Floats
from fishstock_length.lbspr import kernel

GROUPS, GROUP_SDS = 13, 2.0  # the groups' Linf spans this many sds on each side
FEW_GROUPS = 7  # enough for replicates
ROUNDING = 1e-9


@dataclass(frozen=True)
class Species:
    """`m_power` is how fast M falls with length. Eggs and weight go as powers of length."""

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
    sl50: float
    sl95: float
    f_m: float


def _linf_shares(species: Species, groups: int) -> tuple[Floats, Floats]:
    """Each group's Linf over the mean, and its share of the recruits."""
    z = np.linspace(-GROUP_SDS, GROUP_SDS, groups)
    density = np.exp(-(z**2) / 2)
    return 1 + species.cv * z, density / density.sum()


def classes_of(species: Species, edges: Floats, lag: float, groups: int = GROUPS) -> kernel.Classes:
    """Fishing mortality follows the selection at `lag` widths under each class's midpoint."""
    width = edges[-1] - edges[-2]
    midpoint = edges[:-1] + width / 2
    relative, recruits = _linf_shares(species, groups)
    left = np.maximum(species.linf * relative[:, None] - edges, 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        log_step = np.where(left[:, 1:] > 0, np.log(left[:, 1:] / left[:, :-1]), -np.inf)
        mu = species.m_k * (species.linf / midpoint) ** species.m_power
    linf, m_k = float(species.linf), float(species.m_k)
    return kernel.Classes(linf, m_k, midpoint, midpoint - lag * width, mu, recruits, log_step)


@dataclass(frozen=True, eq=False)
class Population:
    """The stock per recruit. The first `added` classes lie under the table's."""

    species: Species
    classes: kernel.Classes
    added: int

    @cached_property
    def _mature(self) -> Floats:
        """Each group matures at the same share of its own Linf."""
        species = self.species
        relative = _linf_shares(species, len(self.classes.recruits))[0]
        length = self.classes.midpoint / relative[:, None]
        mature = kernel.selection(length.ravel(), species.lm50, species.lm95)
        return mature.reshape(length.shape)

    def _per_unfished(self, power: float) -> Floats:
        each = self._mature * np.maximum(self.classes.midpoint, 0) ** power
        return each / np.vdot(each, kernel.standing(self.classes, 0.0, 1.0, 0.0))

    @cached_property
    def _eggs(self) -> Floats:
        return self._per_unfished(self.species.egg_power)

    def composition(self, fishery: Fishery) -> Floats:
        share = kernel.composition(self.classes, *fishery)[self.added :]
        return share / share.sum()

    def spr(self, fishery: Fishery) -> float:
        """Σ D mat m^FecB / Σ D⁰ mat m^FecB."""
        return float(np.vdot(self._eggs, kernel.standing(self.classes, *fishery)))

    def recruitment(self, fishery: Fishery, steepness: float) -> float:
        """R / R0, by Beverton and Holt's curve."""
        kappa, spr = 4 * steepness / (1 - steepness), self.spr(fishery)
        return (kappa * spr - 1) / ((kappa - 1) * spr) if kappa * spr > 1 else 0.0

    def spawners(self, fishery: Fishery, steepness: float) -> float:
        """SSB / SSB0."""
        weight = self._per_unfished(self.species.weight_power)
        per_recruit = float(np.vdot(weight, kernel.standing(self.classes, *fishery)))
        return self.recruitment(fishery, steepness) * per_recruit

    def yield_(self, fishery: Fishery) -> float:
        """Σ (F/K) S D m^b per recruit, up to a constant. The package applies S twice."""
        classes = self.classes
        f_k = fishery.f_m * classes.m_k * kernel.selection(classes.fished_at, *fishery[:2])
        weight = np.maximum(classes.midpoint, 0) ** self.species.weight_power
        return float(kernel.standing(classes, *fishery).sum(axis=0) @ (f_k * weight))


def population(species: Species, edges: Floats, lagged: bool = True) -> Population:
    """The package's simulation, whose fishing lags selection by a class; or one with no lag."""
    width = edges[1] - edges[0]
    added = int(edges[0] / width + ROUNDING) if edges[0] > width * (1 + ROUNDING) else 0
    edges = np.append(edges[0] - width * np.arange(added, 0, -1), edges)
    groups = max(GROUPS, math.ceil((2 * GROUP_SDS * species.cv * species.linf + 1) / width))
    classes = (
        classes_of(species, edges, 1.0, groups)
        if lagged
        else classes_of(species, edges, 0.0, FEW_GROUPS)
    )
    return Population(species, classes, added)


def padded(edges: Floats, count: Floats, species: Species) -> tuple[Floats, Floats]:
    """With empty classes up to the largest group's Linf, so that SPR counts every fish."""
    width = edges[1] - edges[0]
    more = max(0, math.ceil((species.longest - edges[-1]) / width - ROUNDING))
    return np.append(edges, edges[-1] + width * np.arange(1, more + 1)), np.append(
        count, np.zeros(more)
    )
