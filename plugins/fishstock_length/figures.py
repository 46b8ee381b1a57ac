"""The figures that several length methods draw: fitted lengths, yearly trends and points."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import Figure, Floats, Result, Series, plotting

if TYPE_CHECKING:
    from matplotlib.axes import Axes


FIGURE_HEIGHT = 0.8


def draw_length_fit(length: list[float], result: Result, label: str, ax: Axes) -> None:
    diagnostics = result.diagnostics
    sides = np.add.outer(length, 0.45 * np.diff(length).min() * np.array([-1, 1])).ravel()
    bars_and_gaps = np.outer(diagnostics["observed"], (1, 0)).ravel()[:-1]
    ax.stairs(bars_and_gaps, sides, fill=True, color=plotting.PALE)
    ax.plot(length, diagnostics["fitted"], color=plotting.RED)
    ax.set(xlabel=label, ylabel="Share of the catch")


def draw_years(result: Result, name: str, label: str, level: float, ax: Axes) -> None:
    series = result.series[name]
    plotting.draw_series(ax, series, "Each year")
    if smooth := result.series.get(f"{name}_smoothed"):
        plotting.draw_series(ax, Series(x=smooth.x, value=smooth.value), "Smoothed", style=1)
        plotting.legend_above(ax)
    ax.axhline(level, color=plotting.GREY, linestyle=":", linewidth=0.8)
    plotting.year_axis(ax)
    ax.set(ylabel=label, ylim=(0 if series.low else None, None))


def year_phrase(result: Result) -> str:
    """Return words such as " of 2020" if several years were assessed, or else nothing."""
    several = len(result.series["f_m"].x) > 1
    return f" of {result.diagnostics['year']}" if several else ""


def trend_figures(result: Result, levels: dict[str, tuple[str, float]]) -> Iterator[Figure]:
    """Yield a figure by year for each series. `levels` gives its label and reference level."""
    for name, (label, level) in levels.items():
        if name in result.series and len(result.series[name].x) > 1:
            yield Figure(
                f"{label} by year, with the method's own interval. Dotted: {level:.2g}.",
                partial(draw_years, result, name, label, level),
                height=FIGURE_HEIGHT,
            )


def draw_points(ax: Axes, x: Floats, y: Floats, used: Sequence[int]) -> None:
    """Draw filled marks for the classes `used`, counted from 1, and open marks for the rest."""
    filled = np.isin(np.arange(len(x)) + 1, used)
    ax.plot(x[~filled], y[~filled], "o", color=plotting.GREY, mfc="white", mew=0.6)
    ax.plot(x[filled], y[filled], "o", color=plotting.BLUE)
