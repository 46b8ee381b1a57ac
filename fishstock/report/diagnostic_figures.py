"""Draw the projections, the end prior and the retrospective."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fishstock import plotting
from fishstock.core.assessment_records import OptionKind, Projection, Retrospective
from fishstock.core.results import Estimate, Result
from fishstock.report.trend_figures import (
    BIOMASS_LABEL,
    TitledResults,
    draw_reference_line,
    ratio_ceiling,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

OPTION_LABELS: dict[OptionKind, str] = {
    "advised": "Advised",
    "last": "Last catch",
    "none": "No catch",
}
RETROSPECTIVE_YEARS = 20


def draw_projection(projection: Projection, ax: Axes) -> None:
    for (kind, label), line in zip(OPTION_LABELS.items(), plotting.LINES, strict=False):
        for option in projection.options:
            if option.is_a(kind):
                ax.plot(projection.years, np.array(option.b_bmsy, dtype=float), label=label, **line)
    draw_reference_line(ax)
    ax.set(ylabel=BIOMASS_LABEL, ylim=(0, max(2.1, ax.get_ylim()[1])))
    plotting.year_axis(ax)
    plotting.legend_above(ax, 2)


def draw_end_prior(results: TitledResults, ax: Axes) -> None:
    for row, (title, result) in enumerate(results):
        low, high = result.prior_b_bmsy("end") or (0, 0)
        ax.barh(row, high - low, 0.36, low, color=plotting.PALE, label=None if row else "End prior")
        estimate = result.at_end_prior or Estimate(value=None)
        x = np.array([estimate.low, estimate.value, estimate.high], dtype=float)
        label = None if row else "Estimate"
        ax.plot(x, [row] * 3, "o-", markevery=[1], color=plotting.BLUE, markersize=4, label=label)
        source = result.prior_sources.get("end", "default")
        background = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
        ax.text(
            0.03, row - 0.24, f"{title}, {source} prior", va="bottom", fontsize=7, bbox=background
        )
    ax.axvline(1, color=plotting.INK, linewidth=0.6)
    ax.set(xlabel=BIOMASS_LABEL, yticks=[], ylim=(len(results) - 0.5, -0.65))
    ax.set_xlim(0, max(2.0, ax.get_xlim()[1]))
    plotting.legend_above(ax)


def draw_retrospective(retrospective: Retrospective, basis: Result, ax: Axes) -> None:
    full = basis.series["b_bmsy"]
    plotting.draw_series(ax, full, "All years")
    first = max(full.x[0], full.x[-1] - RETROSPECTIVE_YEARS)
    peels = [peel.series["b_bmsy"] for peel in retrospective.answered]
    for place, peel in enumerate(peels):
        ax.plot(
            peel.x,
            np.array(peel.value, dtype=float),
            color=plotting.RED,
            linewidth=0.6,
            marker="o",
            markevery=[-1],
            label=None if place else "Peels",
        )
    draw_reference_line(ax)
    lines = [(full.x, full.value), *((peel.x, peel.value) for peel in peels)]
    shown = [value for line in lines for year, value in zip(*line, strict=True) if year >= first]
    ax.set(
        ylabel=BIOMASS_LABEL,
        xlim=(first, full.x[-1] + 0.5),
        ylim=(0, ratio_ceiling(shown)),
    )
    plotting.year_axis(ax)
    plotting.legend_above(ax)
