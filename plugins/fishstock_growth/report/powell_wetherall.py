"""The Powell-Wetherall plot."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import Block, Figure, Result, StockAssessment, format_number, plotting
from fishstock_length.figures import draw_points

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _draw_wetherall(result: Result, ax: Axes) -> None:
    found, points = result.diagnostics, result.series["excess"]
    x, (first, last) = np.array(points.x), found.get("classes", (1, 0))
    draw_points(ax, x, np.array(points.value, dtype=float), range(first, last + 1))
    if "slope" in found:
        ends = x[[first - 1, last - 1]]
        ax.plot(ends, found["intercept"] + found["slope"] * ends, color=plotting.RED)
    ax.set(xlabel="Cut-off length (cm)", ylabel="Mean − cut-off (cm)", ylim=(0, None))


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    diagnostics, caption = (
        result.diagnostics,
        "The mean length above each cut-off, less the cut-off.",
    )
    if "range" in diagnostics:
        caption += (
            f" The line over {diagnostics['range']} has r² {diagnostics['r2']:.2f}, and "
            f"reaches 0 at Linf = {format_number(result.value('linf'))} cm."
        )
    if z := result.value("z_mean_length"):
        caption += f" The mean length from {diagnostics['mean_from']:.3g} cm up gives Z = {z:.2f}."
    yield Figure(caption, partial(_draw_wetherall, result), columns=3, height=0.7)
