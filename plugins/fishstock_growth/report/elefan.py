"""ELEFAN's figures: the histograms with their growth curves, and the scores of the search."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import Block, Figure, Result, StockAssessment, Text, plotting
from fishstock_length.growth import Growth, Season
from fishstock_length.length_classes import class_edges

if TYPE_CHECKING:
    from matplotlib.axes import Axes


MOST_COHORTS = 40
MOST_DATES = 7


def _draw_bars(ax: Axes, corners: list[list[tuple[float, float]]], color: str) -> None:
    """Draw many bars as one path."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    if corners:
        path = Path.make_compound_path_from_polys(np.array(corners))
        ax.add_patch(PathPatch(path, facecolor=color, linewidth=0))


def _draw_histograms(result: Result, stock: StockAssessment, ax: Axes) -> None:
    found, table = result.diagnostics, stock.data.lengths
    assert table is not None
    edges, times = class_edges(np.array(table.midpoint)), np.array(found["times"])
    gap = float(np.median(np.diff(np.unique(times)))) if np.ptp(times) else 0.5
    peak_bars: list[list[tuple[float, float]]] = []
    other_bars: list[list[tuple[float, float]]] = []
    for time, sample, scores in zip(times, found["samples"], found["restructured"], strict=True):
        count = np.array(table.count[sample])
        for i in np.flatnonzero(count):
            end, low, high = time + 0.8 * gap * count[i] / count.max(), edges[i], edges[i + 1]
            bars = peak_bars if scores[i] > 0 else other_bars
            bars.append([(time, low), (end, low), (end, high), (time, high)])
    _draw_bars(ax, other_bars, plotting.PALE)
    _draw_bars(ax, peak_bars, plotting.BLUE)
    growth = Growth(result.value("linf") or 0, result.value("growth_k") or 0)
    season = result.settings | {name: x.value or 0 for name, x in result.estimates.items()}
    clock = Season(season["amplitude"], season["phase"]).clock
    first, last = times.min() - 0.3 * gap, times.max() + gap
    oldest = result.settings["max_age"] or math.ceil(math.log(20) / growth.k)
    for year in range(math.floor(first - min(oldest, MOST_COHORTS)), math.ceil(last)):
        birth = year + found["t_anchor"]
        if (start := max(first, birth)) < (stop := min(last, birth + oldest)):
            t = np.linspace(start, stop, 20 + int(12 * (stop - start)))
            ax.plot(t, growth.length_at(clock(t) - clock(birth)), color=plotting.RED, linewidth=0.8)
    ticks = slice(None, None, math.ceil(len(times) / MOST_DATES))
    dates = [table.date[sample] for sample in found["samples"]][ticks]
    labels = [f"{dt.date.fromisoformat(date):%b %Y}" if date else "undated" for date in dates]
    ax.set_xticks(times[ticks], labels)
    ax.set(xlim=(first, last), ylim=(0, 1.03 * edges[-1]), ylabel="Length (cm)")


def _draw_scan(result: Result, name: str, ax: Axes) -> None:
    surface = result.diagnostics["surface"]
    best = result.estimates["growth_k" if name == "k" else name]
    if best.low is not None and best.high is not None:
        ax.axvspan(best.low, best.high, color=plotting.PALE, linewidth=0)
    ax.plot(surface[name], np.ravel(surface["rn"]), color=plotting.BLUE, linewidth=0.9)
    ax.plot([best.value or 0], [result.diagnostics["rn"]], "o", color=plotting.RED, markersize=4)
    ax.set(
        xlabel="K (per year)" if name == "k" else "Linf (cm)", ylabel="Score, Rn", ylim=(0, None)
    )
    if name == "k":
        plotting.log_axis(ax, "x")


def _draw_surface(result: Result, ax: Axes) -> None:
    surface = result.diagnostics["surface"]
    levels = result.diagnostics["rn"] * np.array([0.5, 0.7, 0.9, 1.001])
    colors = [plotting.PALE, "#7f9fc6", plotting.BLUE]
    ax.contourf(surface["k"], surface["linf"], surface["rn"], levels, colors=colors)
    best = [result.value("growth_k") or 0], [result.value("linf") or 0]
    ax.plot(
        *best, "o", color=plotting.GOLD, markeredgecolor=plotting.INK, markersize=4, clip_on=False
    )
    ax.set(xlabel="K (per year)", ylabel="Linf (cm)")
    plotting.log_axis(ax, "x")


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    diagnostics = result.diagnostics
    if "surface" not in diagnostics:
        return
    rows, columns = np.shape(diagnostics["surface"]["rn"])
    kind = "given" if rows * columns == 1 else "best"
    if diagnostics["linf_by_rule"]:
        rule = {
            "largest": "1.05 times the largest class with fish",
            "powell-wetherall": "Powell-Wetherall's estimate",
        }[result.settings["linf_from"]]
        text, spread = f"Linf was not fitted: it is {rule}.", result.settings["linf_spread"]
        if spread and result.settings["replicates"]:
            text += f" The resamples refit it within {spread:.0%}, which bounds its interval."
        yield Text(text)
    yield Figure(
        f"The samples, each scaled to its fullest class, and the {kind} "
        f"growth curve (Rn {diagnostics['rn']:.2f} of a possible 1). Dark bars are the peaks.",
        partial(_draw_histograms, result, stock),
        columns=2,
        height=1.15,
    )
    if rows > 1 and columns > 1:
        caption = "Scores over 50, 70 and 90% of the best (dot), from pale to dark."
        yield Figure(caption, partial(_draw_surface, result))
    elif rows * columns > 1:
        name, symbol = ("k", "K") if columns > 1 else ("linf", "Linf")
        caption = f"The scan of {symbol}. Dot: the best score. Band: the 95% interval."
        yield Figure(caption, partial(_draw_scan, result, name))
