"""The limits that a simulated trajectory must keep, and which of them removed the most."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishstock.core.stock import Floats, Range
from fishstock.kernels.default_priors import SchaeferPriors


def narrow(limits: Floats, year: int, allowed: Range) -> None:
    """Tighten one row of `limits`, which holds the lowest and highest B/k of each year.

    Examples:
        >>> limits = np.array([[0.01, 1.0], [0.01, 1.0]])
        >>> schaefer.narrow(limits, 1, (0.2, 0.6))
        >>> limits.tolist()
        [[0.01, 1.0], [0.2, 0.6]]
    """
    limits[year] = max(limits[year, 0], allowed[0]), min(limits[year, 1], allowed[1])


def within(paths: Floats, limits: Floats) -> NDArray[np.bool_]:
    """Which trajectories (columns) keep their limits in every year.

    Examples:
        >>> paths = np.array([[0.9, 0.9], [0.4, 0.1]])
        >>> schaefer.within(paths, np.array([[0.5, 1.0], [0.2, 0.6]])).tolist()
        [True, False]
    """
    return np.asarray(((paths >= limits[:, :1]) & (paths <= limits[:, 1:])).all(axis=0))


def explain_rejections(
    paths: NDArray[Any], limits: Floats, priors: SchaeferPriors, first_year: int, floor: float
) -> str:
    """Name the prior that removed most trajectories, and what to change.

    Args:
        paths: A sample of unfiltered trajectories of B/k, a row a year.
        limits: The lowest and highest B/k allowed in each year.
        floor: The B/k at or under which the stock has crashed.

    Examples:
        >>> priors = schaefer.cmsy_priors(stock, "2017")
        >>> paths, limits = np.full((30, 5), 0.005), np.tile([0.01, 1.0], (30, 1))
        >>> reason = schaefer.explain_rejections(paths, limits, priors, 1991, floor=0.01)
    """
    low, high = ~(paths >= limits[:, :1]), paths > limits[:, 1:]
    removed = np.flatnonzero((low | high).any(axis=0))
    year = (low | high).argmax(axis=0)[removed]
    crashed = ~(paths[year, removed] > floor)
    too_high = high[year, removed]
    at_end = ~crashed & (year == len(limits) - 1)
    at_mid = ~crashed & ~at_end & (year + first_year == priors.mid_year)

    def span(pair: Range | None) -> str:
        return "{:.3g}-{:.3g}".format(*pair or (0, 1))

    mid, end = f"The mid range {span(priors.mid)} in {priors.mid_year}", span(priors.end)
    causes = {
        (
            f"The r range {span(priors.r)} with k in {priors.k[0]:,.0f}-{priors.k[1]:,.0f} t",
            "the catches crash the stock. Raise `r`, `k` or `start`",
        ): crashed,
        (mid, "biomass stays above it. Raise or widen `mid`"): at_mid & too_high,
        (mid, "biomass falls below it. Lower or widen `mid`"): at_mid & ~too_high,
        (f"The end range {end}", "biomass ends above it. Raise or widen `end`"): at_end & too_high,
        (f"The end range {end}", "biomass ends below it. Lower or widen `end`"): at_end & ~too_high,
        ("The limit B ≤ k", "biomass overshoots k. Lower `r`, `start` or the process error"): (
            too_high & ~at_mid & ~at_end
        ),
    }
    shares = sorted(
        ((hit.sum() / paths.shape[1], *words) for words, hit in causes.items()), reverse=True
    )
    (share, prior, why), *others = shares
    sentences = [f"{prior} removed most trajectories ({share:.0%}): {why}."]
    sentences += [f"{p} removed {s:.0%}: {w}." for s, p, w in others[:2] if s >= 0.05]
    return " ".join(sentences)
