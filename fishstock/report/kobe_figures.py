"""Draw the Kobe plots, for one stock and for all, and the ranking of the stocks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import plotting
from fishstock.core.assessment_records import Kobe
from fishstock.core.results import Series
from fishstock.core.rounding import format_ratio
from fishstock.report.number_wording import percent
from fishstock.report.trend_figures import BIOMASS_LABEL, FISHING_LABEL, ratio_ceiling

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each quadrant's fill, and whether it lies right of Bmsy and above Fmsy.
QUADRANTS = {
    "green": ("#cfe8dc", True, False),
    "yellow": ("#fcf6d8", False, False),
    "orange": ("#fbe3c4", True, True),
    "red": ("#e9bcc0", False, True),
}
REGION_GREYS = ("#f4f4f4", "#c8c8c8", "#969696")
HIGHEST_SHOWN = 4.0  # F/Fmsy; stocks above it are drawn at the top edge
LABELLED_STOCKS = 40
NAME_LENGTH = 40


def _draw_quadrants(ax: Axes, right: float, top: float) -> None:
    for colour, healthy, overfishing in QUADRANTS.values():
        x, y = (1, right) if healthy else (0, 1), (1, top) if overfishing else (0, 1)
        ax.fill([x[0], x[1], x[1], x[0]], [y[0], y[0], y[1], y[1]], color=colour, linewidth=0)
    ax.plot([1, 1, np.nan, 0, right], [0, top, np.nan, 1, 1], color=plotting.GREY, linewidth=0.6)
    ax.set(xlim=(0, right), ylim=(0, top), xlabel=BIOMASS_LABEL, ylabel=FISHING_LABEL)


def draw_kobe(ratios: Mapping[str, Series], kobe: Kobe | None, ax: Axes) -> None:
    """Draw the path of B/Bmsy and F/Fmsy, or their last year alone, over that year's draws."""
    b, f = ratios["b_bmsy"], ratios["f_fmsy"]
    kobe = kobe or Kobe(quadrants={}, regions=[])
    b_last, f_last = b.last(), f.last()
    b_reach, f_reach = (min(x.high or 0, 2 * (x.value or 0), 3) for x in (b_last, f_last))
    right = ratio_ceiling([*b.value, b_reach, 1.6])
    _draw_quadrants(ax, right, ratio_ceiling([*f.value, f_reach, 1.6]))
    for region, grey in zip(kobe.regions, REGION_GREYS, strict=False):
        for outline in region.outlines:
            ax.fill(*outline, facecolor=grey, edgecolor=plotting.GREY, linewidth=0.3, alpha=0.65)
    if not kobe.regions:
        cross = [
            [b_last.low, b_last.high, None, b_last.value, b_last.value],
            [f_last.value, f_last.value, None, f_last.low, f_last.high],
        ]
        ax.plot(*np.array(cross, dtype=float), color=plotting.INK, linewidth=0.7)
    x, y = np.array([b.value, f.value], dtype=float)
    ax.plot(x, y, color=plotting.BLUE, linewidth=0.8)
    marks: dict[str, Any] = {"markersize": 4.5, "markeredgecolor": plotting.BLUE, "clip_on": False}
    if len(x) > 1:
        ax.plot(x[0], y[0], "s", color="white", label=str(b.x[0]), **marks)
    ax.plot(x[-1], y[-1], "o", color=plotting.BLUE, label=str(b.x[-1]), **marks)
    for name, share in kobe.quadrants.items():
        colour, right, top = QUADRANTS[name]
        place = (0.98 if right else 0.02, 0.98 if top else 0.02)
        anchor = {"ha": "right" if right else "left", "va": "top" if top else "bottom"}
        background = {"facecolor": colour, "linewidth": 0, "pad": 0.5} if top else None
        ax.text(
            *place, percent(share), anchor, transform=ax.transAxes, weight="bold", bbox=background
        )
    plotting.legend_above(ax)


def _label_position(point: np.ndarray, taken: list[np.ndarray], step: np.ndarray) -> np.ndarray:
    """Return the nearest place around a point that is clear of other points and labels."""
    turns = np.linspace(0.25, 2.25, 12, endpoint=False) * np.pi
    ring = np.column_stack([np.cos(turns), np.sin(turns)])
    places = point + np.concatenate([ring * 1.1, ring * 2.1, ring * 3.1]) * step
    room = np.linalg.norm((places[:, None] - np.array(taken)) / step, axis=2).min(axis=1)
    return places[np.argmax(np.minimum(room, 1.09))]


def draw_all_stocks(points: Sequence[tuple[int, float, float, bool]], ax: Axes) -> None:
    """Draw all stocks in one Kobe plot.

    `points` has each one's number, B/Bmsy and F/Fmsy, and whether the data tell its quadrant.
    """
    number, b, f, known = np.array(points, dtype=float).T
    right, top = max(2.0, 1.1 * b.max()), min(HIGHEST_SHOWN, ratio_ceiling([*f, 1.6]))
    _draw_quadrants(ax, right, top)
    shown = np.minimum(f, 0.97 * top)
    for chosen, marker in ((shown == f, "o"), (shown < f, "^")):
        for some, fill in ((chosen & (known > 0), plotting.BLUE), (chosen & (known == 0), "white")):
            ax.plot(b[some], shown[some], marker, color=plotting.BLUE, mfc=fill, markersize=4)
    if len(points) > LABELLED_STOCKS:
        return
    figure = ax.get_figure(root=True)
    assert figure is not None
    step = np.array([right, top]) / figure.get_size_inches() * 0.135  # a label's size
    spots = list(np.column_stack([b, shown]))
    for label, point in zip(number, list(spots), strict=True):
        spots.append(place := _label_position(point, spots, step))
        if np.linalg.norm((place - point) / step) > 1.5:
            ax.plot(
                *np.array([point, point + 0.75 * (place - point)]).T,
                color=plotting.GREY,
                linewidth=0.4,
            )
        ax.text(place[0], place[1], f"{label:.0f}", ha="center", va="center", fontsize=7)


def draw_ranking(
    ratios: Sequence[tuple[str, float]], label: str, limit: float, right: float, ax: Axes
) -> None:
    """Draw a bar for each stock, red if it is over `limit`, on an axis that ends at `right`."""
    names, values = zip(*ratios, strict=True)
    colours = [plotting.RED if value > limit else plotting.PALE for value in values]
    bars = ax.barh(range(len(values)), values, height=0.7, color=colours)
    background = {"facecolor": "white", "linewidth": 0, "pad": 0.6}
    ax.bar_label(bars, [*map(format_ratio, values)], padding=2, fontsize=7, bbox=background)
    ax.axvline(limit, color=plotting.INK, linewidth=0.6, zorder=1.5)
    short = [name if len(name) <= NAME_LENGTH else f"{name[: NAME_LENGTH - 1]}…" for name in names]
    ax.set_yticks(range(len(values)), short)
    ax.set(xlabel=label, xlim=(0, right), ylim=(len(values) - 0.4, -0.6))
