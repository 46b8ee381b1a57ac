"""Draw r-k pairs, and save, check and plot the viable ones.

A pair is viable if it gives a biomass trajectory that stays within the depletion priors.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fishstock import plotting
from fishstock.core.report_blocks import Figure
from fishstock.core.results import Check, Result
from fishstock.core.stock import Floats, Range

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PLOTTED_PAIRS = 400
HISTOGRAM_BINS = 24
ENOUGH_PAIRS, TOO_FEW_PAIRS = 200, 50
KEPT_DRAWS = 4000  # trajectories handed on for the projections and the Kobe plot


def log_uniform(rng: np.random.Generator, limits: Range, size: int) -> Floats:
    """Return `size` draws between the two `limits`, uniform in their logarithm.

    Examples:
        >>> schaefer.log_uniform(rng, (0.2, 0.8), 1000).shape
        (1000,)
    """
    return np.exp(rng.uniform(np.log(limits[0]), np.log(limits[1]), size))


def thinned(count: int, most: int = KEPT_DRAWS) -> np.ndarray:
    """Return the positions of at most `most` of `count` items, evenly spread.

    Examples:
        >>> schaefer.thinned(101, most=3).tolist()
        [0, 50, 100]
    """
    return np.linspace(0, count - 1, min(count, most)).astype(int)


def pair_diagnostics(r: Floats, k: Floats) -> dict[str, Any]:
    """Return the count of viable pairs, a sample of them, and histograms of r, k and MSY.

    Args:
        r: Each viable pair's growth rate, per year.
        k: Its unfished biomass, in tonnes.

    Examples:
        >>> r, k = rng.uniform(0.2, 0.8, 300), rng.uniform(900, 2000, 300)
        >>> schaefer.pair_diagnostics(r, k)["viable_pairs"]
        300
    """
    shown = thinned(len(r), PLOTTED_PAIRS)
    histograms = {}
    for name, values in (("r", r), ("k", k), ("msy", r * k / 4)):
        count, edges = np.histogram(np.log(values), HISTOGRAM_BINS)
        histograms[name] = {"count": count, "edges": np.exp(edges)}
    return {
        "viable_pairs": len(r),
        "pairs": {"r": r[shown].round(5), "k": k[shown]},
        "histograms": histograms,
    }


def pair_check(title: str, count: int) -> Check:
    """Return the checklist's line for the method `title`, which found `count` viable pairs.

    Examples:
        >>> schaefer.pair_check("CMSY", 120).verdict
        'doubtful'
    """
    verdict: Literal["passed", "doubtful", "failed"] = "passed"
    if count < TOO_FEW_PAIRS:
        verdict = "failed"
    elif count < ENOUGH_PAIRS:
        verdict = "doubtful"
    return Check(
        name=f"Viable pairs, {title}",
        verdict=verdict,
        figure=f"{count:,} pairs; {ENOUGH_PAIRS} or more give steady estimates",
    )


def pair_figures(result: Result) -> list[Figure]:
    """Return the figures of the viable pairs and of their MSY, from a result's `pair_diagnostics`.

    Examples:
        >>> result = fishstock.assess(stock, methods=["cmsy"], diagnostics=False).stocks[0].basis
        >>> pairs, msy = schaefer.pair_figures(result)
    """
    count = result.diagnostics["viable_pairs"]
    sample = f"A sample of the {count:,}" if count > PLOTTED_PAIRS else f"The {count:,}"
    return [
        Figure(
            f"{sample} viable r-k pairs. Cross: the estimate and its intervals. Box: the priors.",
            partial(_draw_pairs, result),
            height=0.8,
        ),
        Figure(
            "Their MSY, with the estimate (solid line) and its interval (dashed).",
            partial(_draw_msy, result),
            height=0.8,
        ),
    ]


def _draw_pairs(result: Result, ax: Axes) -> None:
    pairs, r = result.diagnostics["pairs"], result.estimates["r"]
    divisor, unit = plotting.mass_unit(max(pairs["k"]))
    k = result.estimates["k"].scaled(1 / divisor)
    plotting.draw_dots(ax, pairs["r"], np.divide(pairs["k"], divisor))
    (left, right), (bottom, top) = result.priors["r"], np.divide(result.priors["k"], divisor)
    box = [left, right, right, left, left], [bottom, bottom, top, top, bottom]
    ax.plot(*box, color=plotting.GREY, linestyle=":", linewidth=0.8)
    cross = [[r.low, r.high, None, r.value, r.value], [k.value, k.value, None, k.low, k.high]]
    ax.plot(*np.array(cross, dtype=float), color=plotting.INK, linewidth=1.4)
    ax.set(xlabel="r (per year)", ylabel=f"k ({unit})")
    plotting.log_axis(ax, "x")
    plotting.log_axis(ax, "y")


def _draw_msy(result: Result, ax: Axes) -> None:
    histogram = result.diagnostics["histograms"]["msy"]
    edges = np.array(histogram["edges"])
    divisor, unit = plotting.mass_unit(edges[-1])
    ax.stairs(histogram["count"], edges / divisor, fill=True, color=plotting.PALE)
    estimate = result.estimates["msy"].scaled(1 / divisor)
    for x, dashes in ((estimate.value, "-"), (estimate.low, "--"), (estimate.high, "--")):
        if x is not None:
            ax.axvline(x, color=plotting.BLUE, linestyle=dashes, linewidth=0.9)
    ax.set(xlabel=f"MSY ({unit})", yticks=[])
    ax.spines["left"].set_visible(False)
    plotting.log_axis(ax, "x")
