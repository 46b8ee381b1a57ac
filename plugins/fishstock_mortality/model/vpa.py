"""Length-based virtual population analysis, and Jones' (1984) approximation to it."""

import math
from dataclasses import dataclass

import numpy as np

from fishstock import Floats, MethodError
from fishstock_length.growth import Growth
from fishstock_length.length_classes import class_edges


@dataclass(frozen=True, eq=False)
class VirtualPopulation:
    """Each class's F, and the number of fish that reach its lower limit in `edges`."""

    edges: Floats
    catch: Floats
    m: float
    f: Floats
    survivors: Floats

    @property
    def deaths(self) -> Floats:
        return -np.diff(self.survivors, append=0)

    @property
    def mean_number(self) -> Floats:
        return self.deaths / (self.f + self.m)

    @property
    def natural_losses(self) -> Floats:
        return self.deaths - self.catch

    def mean_weight(self, a: float, b: float) -> Floats:
        """Return the weight in grams of a fish at the middle of each class."""
        return a * ((self.edges[:-1] + self.edges[1:]) / 2) ** b


def merge_classes(midpoint: Floats, catch: Floats, first: int) -> tuple[Floats, Floats]:
    """Add all the classes above class `first`, counted from 1, to that class."""
    if not 2 <= first <= len(catch):
        raise MethodError(f"Set vpa.merge_from to a class from 2 to {len(catch)}, not {first}.")
    return midpoint[:first], np.append(catch[: first - 1], catch[first - 1 :].sum())


def _jones_step(catch: float, above: float, m: float, dt: float) -> tuple[float, float]:
    half = math.exp(m * dt / 2)
    number = (above * half + catch) * half
    return m * catch / (number - above - catch), number


def _exact_step(catch: float, above: float, m: float, dt: float) -> tuple[float, float]:
    """Return the F that solves C / N[i+1] = (F/Z) (exp(Z dt) − 1), and N[i]."""
    from scipy.optimize import brentq

    def excess(f: float) -> float:
        return f / (f + m) * math.expm1((f + m) * dt) - catch / above

    # Without natural deaths F would be ln(1 + C/N) / dt, and with them it is less.
    f = brentq(excess, 0, 1.01 * math.log1p(catch / above) / dt, xtol=1e-14) if catch else 0.0
    return f, above * math.exp((f + m) * dt)


def _check_last_class(edges: Floats, catch: Floats, linf: float, plus_group: bool) -> None:
    limits = edges[:-1] if plus_group else edges[1:]
    if catch[-1] > 0 and limits[-1] < linf:
        return
    usable = int(((limits < linf) & (np.cumsum(catch[::-1])[::-1] > 0)).sum())
    cause = f"reaches past Linf ({linf:.4g} cm)" if catch[-1] > 0 else "is empty"
    remedy = "Give"
    if usable > 1:
        remedy = f"Set vpa.merge_from = {usable} to merge the top classes, or give"
    raise MethodError(
        f"The last length class ({edges[-2]:.4g}–{edges[-1]:.4g} cm) {cause}. "
        f"{remedy} another linf under `known`."
    )


def reconstruct(
    midpoint: Floats,
    catch: Floats,
    growth: Growth,
    m: float,
    terminal_f: float,
    *,
    jones: bool = False,
    plus_group: bool = True,
) -> VirtualPopulation:
    """Work back from the last class, whose F is assumed, to the numbers and F of every class.

    `midpoint` is in cm, `catch` is in fish, and `m` and `terminal_f` are per year. With
    `plus_group`, the last class runs up to Linf.
    """
    edges = class_edges(midpoint)
    _check_last_class(edges, catch, growth.linf, plus_group)
    dt = np.diff(growth.age_at(edges))
    f, survivors = np.full(len(catch), float(terminal_f)), np.empty(len(catch))
    survivors[-1] = catch[-1] * (terminal_f + m) / terminal_f
    if plus_group:
        edges[-1] = growth.linf
    else:
        survivors[-1] /= -math.expm1(-(terminal_f + m) * dt[-1])
    step = _jones_step if jones else _exact_step
    try:
        for i in reversed(range(len(catch) - 1)):
            f[i], survivors[i] = step(float(catch[i]), float(survivors[i + 1]), m, float(dt[i]))
    except OverflowError:
        raise MethodError(
            f"With M/K = {m / growth.k:.3g} no fish would live to the top classes. Check m and "
            "growth_k, or lower vpa.merge_from."
        ) from None
    return VirtualPopulation(edges, catch, m, f, survivors)
