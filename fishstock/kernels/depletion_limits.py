"""A simulated trajectory is viable if its depletion B/k stays within yearly limits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishstock.core.stock import Floats, Range
from fishstock.kernels.default_priors import SchaeferPriors


def narrow(limits: Floats, year: int, allowed: Range) -> None:
    """Tighten the limits of one year, in place.

    Args:
        limits: The lowest and highest B/k, with a row for each year.
        year: The position of the row to change.
        allowed: The range of B/k that this year must also lie within.

    Examples:
        >>> limits = np.array([[0.01, 1.0], [0.01, 1.0]])
        >>> schaefer.narrow(limits, 1, (0.2, 0.6))
        >>> limits.tolist()
        [[0.01, 1.0], [0.2, 0.6]]
    """
    limits[year] = max(limits[year, 0], allowed[0]), min(limits[year, 1], allowed[1])


def within(paths: Floats, limits: Floats) -> NDArray[np.bool_]:
    """Return, for each trajectory, whether it stays within the limits in every year.

    Args:
        paths: B/k, with a row for each year and a column for each trajectory.
        limits: The lowest and highest B/k, with a row for each year.

    Examples:
        >>> paths = np.array([[0.9, 0.9], [0.4, 0.1]])
        >>> schaefer.within(paths, np.array([[0.5, 1.0], [0.2, 0.6]])).tolist()
        [True, False]
    """
    return np.asarray(((paths >= limits[:, :1]) & (paths <= limits[:, 1:])).all(axis=0))


def explain_rejections(
    paths: NDArray[Any], limits: Floats, priors: SchaeferPriors, first_year: int, floor: float
) -> str:
    """Return a message that names the prior that removed most trajectories, and what to change.

    Args:
        paths: A sample of unfiltered trajectories of B/k, with a row for each year.
        limits: The lowest and highest B/k allowed in each year.
        priors: The ranges that gave these limits.
        first_year: The year of the first row.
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

    mid = f"The mid range {_range_text(priors.mid)} in {priors.mid_year}"
    end = f"The end range {_range_text(priors.end)}"
    r_and_k = (
        f"The r range {_range_text(priors.r)} with k in {priors.k[0]:,.0f}-{priors.k[1]:,.0f} t"
    )
    overshot = too_high & ~at_mid & ~at_end
    causes = [
        (crashed, r_and_k, "the catches crash the stock. Raise `r`, `k` or `start`"),
        (at_mid & too_high, mid, "biomass stays above it. Raise or widen `mid`"),
        (at_mid & ~too_high, mid, "biomass falls below it. Lower or widen `mid`"),
        (at_end & too_high, end, "biomass ends above it. Raise or widen `end`"),
        (at_end & ~too_high, end, "biomass ends below it. Lower or widen `end`"),
        (
            overshot,
            "The limit B ≤ k",
            "biomass overshoots k. Lower `r`, `start` or the process error",
        ),
    ]
    shares = [(hit.sum() / paths.shape[1], prior, why) for hit, prior, why in causes]
    (share, prior, why), *others = sorted(shares, reverse=True)
    sentences = [f"{prior} removed most trajectories ({share:.0%}): {why}."]
    for share, prior, why in others[:2]:
        if share >= 0.05:
            sentences.append(f"{prior} removed {share:.0%}: {why}.")
    return " ".join(sentences)


def _range_text(limits: Range | None) -> str:
    low, high = limits or (0, 1)
    return f"{low:.3g}-{high:.3g}"
