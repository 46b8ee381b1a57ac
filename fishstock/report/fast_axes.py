"""Place the panels of a plain figure, and write their axes straight into SVG, to save time.

Matplotlib's own layout and ticks take most of a figure's time, because each tick is five artists
that are measured several times. Most figures are only a row of panels with ordinary axes, whose
margins follow from the widths of their labels. Drawing the figures this way takes about a third of
the CPU time, and a whole PDF report about two thirds (measured on two stocks, with 36 figures).

This module relies on details of matplotlib, such as `Axis.majorTicks`, that a new release may
change. If it fails, or if a figure is not plain, matplotlib does the work in its usual way.
"""

from __future__ import annotations

import contextlib
import io
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import plotting
from fishstock.report.text_width import FAMILIES, text_width

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# All in points.
TITLE_SIZE, TICK_SIZE = 7.5, 7.0
TICK_LENGTH, TICK_PAD, TITLE_PAD = 2.2, 2.0, 3.5
EDGE, PANEL_GAP, MIN_PANEL = 2.5, 8.0, 20.0
ASCENT = 0.74  # of the font size
TICK_ROOM = TICK_LENGTH + TICK_PAD

Ticks = list[tuple[float, str]]  # each tick's share of the axis's length, and its label
TickParams = tuple[dict[str, Any], dict[str, Any]]  # of the x axis and the y axis


@dataclass(frozen=True)
class _Panel:
    ax: Axes
    x: Ticks
    y: Ticks


def _is_plain_text(text: Any, size: float, rotation: float = 0) -> bool:
    style = (text.get_size(), text.get_rotation(), text.get_color(), text.get_weight())
    return style == (size, rotation, plotting.INK, "normal") and "\n" not in text.get_text()


def _is_plain_axis(axis: Axis, usual: dict[str, Any], rotation: float) -> bool:
    labels = [tick.label1 for tick in axis.majorTicks]
    return (
        axis.get_visible()
        and axis.get_tick_params() == usual
        and axis.get_label_position() in ("left", "bottom")
        and not len(axis.get_minor_locator()())
        and _is_plain_text(axis.label, TITLE_SIZE, rotation)
        and all(_is_plain_text(label, TICK_SIZE) for label in labels)
        and len({(label.get_horizontalalignment(), label.get_visible()) for label in labels}) == 1
    )


def _is_plain(figure: Figure, usual: TickParams) -> bool:
    if not figure.axes or figure.legends or figure.texts or figure.subfigs:
        return False
    for place, ax in enumerate(figure.axes):
        cell = ax.get_subplotspec()
        if not (
            cell is not None
            and cell.get_geometry() == (1, len(figure.axes), place, place)
            and not np.ptp(cell.get_gridspec().get_width_ratios() or [1])
            and (ax.name, ax.get_aspect(), ax.axison) == ("rectilinear", "auto", True)
            and not (ax.child_axes or ax.tables or ax.get_title("left") or ax.get_title("right"))
            and all(spine.get_position() == ("outward", 0) for spine in ax.spines.values())
            and _is_plain_axis(ax.xaxis, usual[0], 0)
            and _is_plain_axis(ax.yaxis, usual[1], 90)
        ):
            return False
    return True


def _visible_ticks(axis: Axis) -> Ticks:
    values = axis.get_majorticklocs()
    labels = axis.get_major_formatter().format_ticks(list(values))
    scale = axis.get_transform().transform
    start, end = scale(axis.get_view_interval())
    shares = (scale(values) - start) / (end - start) if len(values) else []
    return [(at, label) for at, label in zip(shares, labels, strict=True) if abs(at - 0.5) < 0.5001]


def _title_room(axis: Axis) -> float:
    return TITLE_PAD + TITLE_SIZE if axis.label.get_text() else 0


def _left_room(ax: Axes, ticks: Ticks) -> float:
    widths = [TICK_ROOM + text_width(label) * TICK_SIZE for _, label in ticks]
    return max(widths, default=0) + _title_room(ax.yaxis)


def _top_room(ax: Axes, height: float, renderer: Any) -> float:
    """Return how far a legend or a title reaches above the panel, or the room for a label."""
    above = [part for part in (ax.get_legend(), ax.get_title() and ax.title) if part]
    top = ax.get_position().y1 * height
    return max([TICK_SIZE / 3, *(part.get_window_extent(renderer).y1 - top for part in above)])


def _place_panels(figure: Figure) -> list[_Panel] | None:
    """Move the panels to their places and return them, or None if something would not fit."""
    from matplotlib.backends.backend_svg import RendererSVG

    width, height = figure.bbox.size
    renderer = RendererSVG(width, height, io.StringIO())
    axes = figure.axes
    bottom = EDGE + max(TICK_ROOM + TICK_SIZE + _title_room(ax.xaxis) for ax in axes)
    panel_height = height - bottom - EDGE - max(_top_room(ax, height, renderer) for ax in axes)
    if panel_height < MIN_PANEL:
        return None

    def place(lefts: list[float], overhangs: list[float]) -> float:
        """Move the panels, given the room to the left and right of each. Return their width."""
        gaps = [max(PANEL_GAP, overhang + EDGE) for overhang in overhangs[:-1]] + overhangs[-1:]
        panel_width, at = (width - 2 * EDGE - sum(lefts) - sum(gaps)) / len(axes), EDGE
        for ax, left, gap in zip(axes, lefts, gaps, strict=True):
            ax.set_position(
                ((at + left) / width, bottom / height, panel_width / width, panel_height / height)
            )
            ax.set_in_layout(True)
            at += left + panel_width + gap
        return panel_width

    # The number of ticks follows an axis's length, and the margins follow the ticks.
    zeros = [0.0] * len(axes)
    place(zeros, zeros)
    ys = [_visible_ticks(ax.yaxis) for ax in axes]
    lefts = [*map(_left_room, axes, ys)]
    if (panel_width := place(lefts, zeros)) < MIN_PANEL:
        return None
    xs = [_visible_ticks(ax.xaxis) for ax in axes]
    half_widths = [[(at, text_width(label) * TICK_SIZE / 2) for at, label in x] for x in xs]
    lefts = [
        max([left, *(half - at * panel_width for at, half in x)])
        for left, x in zip(lefts, half_widths, strict=True)
    ]
    panel_width = place(
        lefts, [max([0, *(half - (1 - at) * panel_width for at, half in x)]) for x in half_widths]
    )
    room = figure.bbox.padded(1)
    for ax, x, y in zip(axes, xs, ys, strict=True):
        texts = [text for text in (*ax.texts, ax.title) if text.get_text()]
        boxes = [part.get_window_extent(renderer) for part in (*texts, ax.get_legend()) if part]
        if (
            not all(room.contains(*box.min) and room.contains(*box.max) for box in boxes)
            or any("\n" in label for _, label in (*x, *y))
            or any(axis.get_major_formatter().get_offset() for axis in (ax.xaxis, ax.yaxis))
        ):
            return None
    return [*map(_Panel, axes, xs, ys)]


def _text_svg(text: str, x: float, y: float, size: float, anchor: str, rotation: int = 0) -> str:
    if text.isascii() and not rotation:  # its width is known, and WeasyPrint is slow to align text
        x, anchor = x - text_width(text) * size / (2 if anchor == "middle" else 1), "start"
    style = f"font-size: {size}px; font-family: {FAMILIES}; text-anchor: {anchor}"
    place = f'x="{x:.2f}" y="{y:.2f}"'
    if rotation:
        place += f' transform="rotate({rotation} {x:.2f} {y:.2f})"'
    return f'<text style="{style}; fill: {plotting.INK}" {place}>{escape(text)}</text>'


def _axes_svg(panel: _Panel, width: float, height: float) -> Iterator[str]:
    """Yield the SVG of a panel's ticks, labels and axis titles. In SVG, y runs downwards."""
    ax = panel.ax
    left, low, panel_width, panel_height = ax.bbox.bounds
    axis_y, marks = height - low, []
    for at, label in panel.x:
        x = left + at * panel_width
        marks.append(f"M {x:.2f} {axis_y:.2f} v {TICK_LENGTH}")
        yield _text_svg(label, x, axis_y + TICK_ROOM + ASCENT * TICK_SIZE, TICK_SIZE, "middle")
    for at, label in panel.y:
        y = axis_y - at * panel_height
        marks.append(f"M {left:.2f} {y:.2f} h -{TICK_LENGTH}")
        yield _text_svg(label, left - TICK_ROOM, y + ASCENT * TICK_SIZE / 2, TICK_SIZE, "end")
    if marks:
        yield f'<path d="{" ".join(marks)}" style="stroke: {plotting.GREY}; stroke-width: 0.6"/>'

    def centre(title: str, middle: float, length: float) -> float:
        """Move a title that is longer than its axis, so that it stays within the figure."""
        half = text_width(title) * TITLE_SIZE / 2
        return float(np.clip(middle, half, length - half))

    if title := ax.get_xlabel():
        y = axis_y + TICK_ROOM + TICK_SIZE + TITLE_PAD + ASCENT * TITLE_SIZE
        yield _text_svg(
            title, centre(title, left + panel_width / 2, width), y, TITLE_SIZE, "middle"
        )
    if title := ax.get_ylabel():
        x = left - _left_room(ax, panel.y) + ASCENT * TITLE_SIZE
        yield _text_svg(
            title, x, centre(title, axis_y - panel_height / 2, height), TITLE_SIZE, "middle", -90
        )


def replace_axes(figure: Figure, usual: TickParams) -> str | None:
    """Place the panels, hide their axes, and return the SVG that replaces those axes.

    `usual` holds the tick parameters of a new panel. None means that matplotlib must lay out the
    figure and draw its axes, because the figure is unusual or because this module failed.
    """
    moved, svg = [], None
    with contextlib.suppress(Exception):  # Another release of matplotlib may break any step.
        if _is_plain(figure, usual):
            moved = figure.axes
            if panels := _place_panels(figure):
                svg = "".join(part for p in panels for part in _axes_svg(p, *figure.bbox.size))
    for ax in moved:
        if svg is None:
            ax.set_subplotspec(ax.get_subplotspec())  # type: ignore[arg-type]  # back in its cell
        else:
            ax.xaxis.set_visible(False)
            ax.yaxis.set_visible(False)
    return svg
