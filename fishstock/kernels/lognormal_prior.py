"""A lognormal prior, and its figure beside the posterior."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import plotting
from fishstock.core.report_blocks import Figure
from fishstock.core.stock import Floats, Range

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HISTOGRAM_BINS = 24
PRIOR_SDS = 3
LABELS = {"r": "r (per year)", "start": "First year's B/k", "shape": "Shape m"}


@dataclass(frozen=True)
class Lognormal:
    """A prior, by its median and the sd of its logarithm."""

    median: float
    sd: float

    @classmethod
    def spanning(cls, limits: Range, sds: float) -> Lognormal:
        """Centred on the range in logs, which is `sds` standard deviations wide."""
        return cls(float(np.sqrt(limits[0] * limits[1])), np.log(limits[1] / limits[0]) / sds)

    @classmethod
    def above(cls, low: float, median: float, sds: float) -> Lognormal:
        """With `low` that many standard deviations under the median."""
        return cls(median, np.log(median / low) / sds)

    def beside(self, draws: Floats) -> dict[str, Any]:
        """The prior, and a histogram of the draws' logarithms, for `posterior_figure`."""
        density, edges = np.histogram(np.log(draws), HISTOGRAM_BINS, density=True)
        prior = {"prior_median": self.median, "prior_sd": self.sd}
        return prior | {"density": density.round(4), "edges": np.exp(edges)}


def posterior_figure(shown: Mapping[str, Any]) -> Figure:
    """A panel for each parameter, from its saved `Lognormal.beside`.

    Examples:
        >>> result = fishstock.assess(stock, methods=["bsm"], diagnostics=False).stocks[0].basis
        >>> figure = schaefer.posterior_figure(result.diagnostics["posteriors"])
    """
    return Figure(
        "Priors (dashed) and posteriors (shaded), on log scales. Where the two look alike, the "
        "data added little.",
        partial(_draw_posteriors, shown),
        columns=3,
        height=0.75,
    )


def _draw_posteriors(shown: Mapping[str, Any], ax: Axes) -> None:
    panels = plotting.split_axes(ax, len(shown))
    for panel, (name, found) in zip(panels, shown.items(), strict=True):
        edges, median, sd = np.array(found["edges"]), found["prior_median"], found["prior_sd"]
        divisor, label = 1.0, LABELS.get(name, name)
        if name == "k":
            divisor, unit = plotting.mass_unit(edges[-1])
            label = f"k ({unit})"
        elif name == "q":
            divisor, label = plotting.scaled_label("q", edges[0])
        panel.stairs(found["density"], edges / divisor, fill=True, color=plotting.PALE)
        z = np.linspace(-PRIOR_SDS, PRIOR_SDS, 61)
        prior = np.exp(-0.5 * z**2) / (sd * np.sqrt(2 * np.pi))
        panel.plot(median * np.exp(sd * z) / divisor, prior, **plotting.LINES[1])
        panel.set(xlabel=label, yticks=[], ylim=(0, None))
        panel.spines["left"].set_visible(False)
        plotting.log_axis(panel, "x")
