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
    """A lognormal prior, given by its median and the sd of its logarithm."""

    median: float
    sd: float

    @classmethod
    def spanning(cls, limits: Range, sds: float) -> Lognormal:
        """Return the prior for which the range, in logs, is centred and `sds` sds wide."""
        return cls(float(np.sqrt(limits[0] * limits[1])), np.log(limits[1] / limits[0]) / sds)

    @classmethod
    def above(cls, low: float, median: float, sds: float) -> Lognormal:
        """Return the prior for which `low`, in logs, lies `sds` sds under the median."""
        return cls(median, np.log(median / low) / sds)

    def beside(self, draws: Floats) -> dict[str, Any]:
        """Return the prior and a histogram of the draws' logarithms, for `posterior_figure`."""
        density, edges = np.histogram(np.log(draws), HISTOGRAM_BINS, density=True)
        prior = {"prior_median": self.median, "prior_sd": self.sd}
        return prior | {"density": density.round(4), "edges": np.exp(edges)}


def posterior_figure(shown: Mapping[str, Any]) -> Figure:
    """Return a figure with a panel for each parameter's prior and posterior.

    Args:
        shown: What `Lognormal.beside` returned, by the name of the parameter.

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


def _draw_posteriors(posteriors: Mapping[str, Any], ax: Axes) -> None:
    panels = plotting.split_axes(ax, len(posteriors))
    for panel, (name, saved) in zip(panels, posteriors.items(), strict=True):
        edges, median, sd = np.array(saved["edges"]), saved["prior_median"], saved["prior_sd"]
        divisor, label = 1.0, LABELS.get(name, name)
        if name == "k":
            divisor, unit = plotting.mass_unit(edges[-1])
            label = f"k ({unit})"
        elif name == "q":
            divisor, label = plotting.scaled_label("q", edges[0])
        panel.stairs(saved["density"], edges / divisor, fill=True, color=plotting.PALE)
        z = np.linspace(-PRIOR_SDS, PRIOR_SDS, 61)
        prior = np.exp(-0.5 * z**2) / (sd * np.sqrt(2 * np.pi))
        panel.plot(median * np.exp(sd * z) / divisor, prior, **plotting.LINES[1])
        panel.set(xlabel=label, yticks=[], ylim=(0, None))
        panel.spines["left"].set_visible(False)
        plotting.log_axis(panel, "x")
