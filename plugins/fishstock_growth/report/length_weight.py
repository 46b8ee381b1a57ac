"""The figures of the length-weight fit."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import Block, Figure, Result, StockAssessment, format_number, plotting

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _draw_weights(result: Result, ax: Axes) -> None:
    fish = result.series["weight"]
    length = np.linspace(min(fish.x), max(fish.x), 50)
    a, b = (result.value(name) or 0 for name in "ab")
    plotting.draw_dots(ax, fish.x, fish.value, plotting.GREY)
    ax.plot(length, a * length**b, color=plotting.BLUE)
    ax.set(xlabel="Length (cm)", ylabel="Weight (g)")


def _draw_residuals(result: Result, ax: Axes) -> None:
    fish = result.series["weight"]
    a, b = (result.value(name) or 0 for name in "ab")
    plotting.draw_dots(
        ax, fish.x, np.array(fish.value) / (a * np.array(fish.x) ** b), plotting.GREY
    )
    ax.axhline(1, color=plotting.BLUE)
    ax.set(xlabel="Length (cm)", ylabel="Weight / fitted weight")


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    diagnostics = result.diagnostics
    a, b = (format_number(result.value(name)) for name in "ab")
    p = "p < 0.001" if diagnostics["p_isometry"] < 0.001 else f"p = {diagnostics['p_isometry']:.2g}"
    yield Figure(
        f"W = {a} L^{b}, from {diagnostics['fish']:,} fish; "
        f"r² is {diagnostics['r2']:.3f} on the log scale.",
        partial(_draw_weights, result),
    )
    yield Figure(
        f"Scatter about the fit. The test of b = 3, a fish that keeps its shape, gives {p}.",
        partial(_draw_residuals, result),
    )
