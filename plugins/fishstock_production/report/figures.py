"""Draw the section's figures from the saved result."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import Result, Series, plotting

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Saved = Mapping[str, Any]
DOTS: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 2.4, "color": plotting.INK}
OPEN_MARKERS: dict[str, Any] = {"linewidth": 0.4, "markerfacecolor": "none", "markeredgewidth": 0.7}
MARKERS = "os^vDx+"
COLOURS = (plotting.RED, plotting.INK, plotting.GOLD, plotting.GREY, plotting.BLUE)
HINDCAST_CONTEXT = 4  # index years drawn before the first prediction
RETROSPECTIVE_YEARS = 20


def _divided(series: Series, divisor: float) -> Series:
    value, low, high = np.array([series.value, series.low, series.high], dtype=float) / divisor
    return Series(x=series.x, value=value, low=low, high=high)


def draw_all_indices(result: Result, ax: Axes) -> None:
    fits, biomass = result.diagnostics["indices"], result.series["biomass"]
    divisor, unit = plotting.mass_unit(max(biomass.high or biomass.value))
    plotting.draw_series(ax, _divided(biomass, divisor))
    for fit, marker, colour in zip(fits, cycle(MARKERS), cycle(COLOURS)):
        heights = np.divide(fit["observed"], fit["q"]["value"] * divisor)
        ax.plot(
            fit["fitted"]["x"],
            heights,
            marker=marker,
            color=colour,
            label=plotting.legend_label(fit["name"]),
            **OPEN_MARKERS,
        )
    first = min(fit["fitted"]["x"][0] for fit in fits)
    ax.set(ylabel=f"Biomass ({unit})", ylim=(0, None), xlim=(first - 2, biomass.x[-1] + 1))
    plotting.year_axis(ax)
    plotting.legend_above(ax, 7 if max(len(fit["name"]) for fit in fits) < 12 else 4)


def draw_index(fit: Saved, hindcast: Saved | None, ax: Axes) -> None:
    """Draw three panels for one index: the fit, the residuals and the hindcast."""
    left, middle, right = plotting.split_axes(ax, 3)
    divisor, label = plotting.scaled_label("Index", max(fit["observed"]))
    years, observed = fit["fitted"]["x"], np.divide(fit["observed"], divisor)
    plotting.draw_series(left, _divided(Series(**fit["fitted"]), divisor))
    left.plot(years, observed, **DOTS)
    left.set(ylabel=label.replace(" (", "\n("), ylim=(0, None))

    limit = fit["outlier_limit"] or 0
    middle.axhspan(-limit, limit, color=plotting.PALE, alpha=0.5, linewidth=0)
    middle.axhline(0, color=plotting.GREY, linewidth=0.6)
    middle.vlines(years, 0, fit["residuals"], color=plotting.BLUE, linewidth=0.8)
    middle.plot(years, fit["residuals"], **DOTS)
    half_height = 1.15 * max(0.01, limit, *np.abs(fit["residuals"]))
    middle.set(ylabel="ln(observed / fitted)", ylim=(-half_height, half_height))

    predictions = hindcast["indices"][fit["name"]] if hindcast else {"years": []}
    if predictions["years"]:
        shown = slice(-len(predictions["years"]) - HINDCAST_CONTEXT, None)
        right.plot(years[shown], observed[shown], "o-", color=plotting.INK, linewidth=0.4, ms=2.4)
        predicted = np.divide(predictions["predicted"], divisor)
        right.plot(predictions["years"], predicted, "x", color=plotting.RED, markersize=4)
        right.margins(y=0.15)
    else:
        why = "no recent years to predict" if hindcast else "it was not run"
        right.text(0.5, 0.5, f"No hindcast:\n{why}", ha="center", va="center", color=plotting.GREY)
        right.set_axis_off()
    for panel in (left, middle, right):
        plotting.year_axis(panel)


def draw_deviations(result: Result, ax: Axes) -> None:
    ax.axhline(0, color=plotting.GREY, linewidth=0.6)
    plotting.draw_series(ax, result.series["process_deviation"])
    ax.set_ylabel("Deviation")
    plotting.year_axis(ax)


def draw_retrospective(name: str, result: Result, ax: Axes) -> None:
    full, peels = result.series[name], result.diagnostics["retrospective"]["peels"]
    shown = slice(-RETROSPECTIVE_YEARS - len(peels), None)
    parts = {part: getattr(full, part)[shown] for part in ("x", "value", "low", "high")}
    ax.axhline(1, color=plotting.GREY, linewidth=0.6)
    plotting.draw_series(ax, Series(**parts), "Full fit")
    for years, peel in enumerate(peels, 1):
        x, y = parts["x"][:-years], peel[name][shown][:-years]
        label = "Peels" if years == 1 else None
        ax.plot(x, y, "o-", color=plotting.RED, linewidth=0.6, markevery=[-1], label=label)
    ax.set(ylabel={"b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy"}[name], ylim=(0, None))
    plotting.year_axis(ax)
    plotting.legend_above(ax)
