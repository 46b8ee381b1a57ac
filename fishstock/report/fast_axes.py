"""Place the panels of a plain figure, and write their scales straight into SVG.

Matplotlib's own layout and ticks take most of a figure's time, because each tick is five artists
that are measured several times. Most figures are only a row of panels with ordinary scales, whose
margins follow from the widths of their labels. Any other figure is left to matplotlib.
"""

from __future__ import annotations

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
    from matplotlib.figure import Figure as Sheet

# All in points.
TITLE_SIZE, TICK_SIZE = 7.5, 7.0
TICK_LENGTH, TICK_PAD, TITLE_PAD = 2.2, 2.0, 3.5
EDGE, PANEL_GAP, LEAST_PANEL = 2.5, 8.0, 20.0
ASCENT = 0.74  # of the font size
TICK_ROOM = TICK_LENGTH + TICK_PAD

Ticks = list[tuple[float, str]]  # the share of the axis's length, and the label


@dataclass(frozen=True)
class _Panel:
    ax: Axes
    x: Ticks
    y: Ticks


def _is_plain_text(text: Any, size: float, rotation: float = 0) -> bool:
    look = (text.get_size(), text.get_rotation(), text.get_color(), text.get_weight())
    return look == (size, rotation, plotting.INK, "normal") and "\n" not in text.get_text()


def _is_plain_axis(axis: Axis, usual: dict[str, Any], rotation: float) -> bool:
    ticks = axis.majorTicks
    return (
        axis.get_visible()
        and axis.get_tick_params() == usual
        and axis.get_label_position() in ("left", "bottom")
        and not len(axis.get_minor_locator()())
        and _is_plain_text(axis.label, TITLE_SIZE, rotation)
        and all(_is_plain_text(tick.label1, TICK_SIZE) for tick in ticks)
        and len(
            {(tick.label1.get_horizontalalignment(), tick.label1.get_visible()) for tick in ticks}
        )
        == 1
    )


def _is_plain(sheet: Sheet, usual: tuple[dict[str, Any], dict[str, Any]]) -> bool:
    if not sheet.axes or sheet.legends or sheet.texts or sheet.subfigs:
        return False
    for place, ax in enumerate(sheet.axes):
        cell = ax.get_subplotspec()
        if not (
            cell is not None
            and cell.get_geometry() == (1, len(sheet.axes), place, place)
            and not np.ptp(cell.get_gridspec().get_width_ratios() or [1])
            and (ax.name, ax.get_aspect(), ax.axison) == ("rectilinear", "auto", True)
            and not (ax.child_axes or ax.tables or ax.get_title("left") or ax.get_title("right"))
            and all(spine.get_position() == ("outward", 0) for spine in ax.spines.values())
            and _is_plain_axis(ax.xaxis, usual[0], 0)
            and _is_plain_axis(ax.yaxis, usual[1], 90)
        ):
            return False
    return True


def _ticks(axis: Axis) -> Ticks:
    values = axis.get_majorticklocs()
    labels = axis.get_major_formatter().format_ticks(list(values))
    scale = axis.get_transform().transform
    start, end = scale(axis.get_view_interval())
    shares = (scale(values) - start) / (end - start) if len(values) else []
    return [(at, label) for at, label in zip(shares, labels, strict=True) if abs(at - 0.5) < 0.5001]


def _title_room(axis: Axis) -> float:
    return (TITLE_PAD + TITLE_SIZE) * bool(axis.label.get_text())


def _left_room(ax: Axes, ticks: Ticks) -> float:
    widths = [TICK_ROOM + text_width(label) * TICK_SIZE for _, label in ticks]
    return max(widths, default=0) + _title_room(ax.yaxis)


def _top_room(ax: Axes, height: float, renderer: Any) -> float:
    """What a legend or a title reaches above its panel, and at least half a label."""
    above = [part for part in (ax.get_legend(), ax.get_title() and ax.title) if part]
    top = ax.get_position().y1 * height
    return max([TICK_SIZE / 3, *(part.get_window_extent(renderer).y1 - top for part in above)])


def _placed(sheet: Sheet, renderer: Any) -> list[_Panel] | None:
    """The panels, each in its place. None if something would not fit on the sheet."""
    width, height = sheet.bbox.size
    axes = sheet.axes
    bottom = EDGE + max(TICK_ROOM + TICK_SIZE + _title_room(ax.xaxis) for ax in axes)
    tall = height - bottom - EDGE - max(_top_room(ax, height, renderer) for ax in axes)
    if tall < LEAST_PANEL:
        return None

    def place(lefts: list[float], overhangs: list[float]) -> float:
        gaps = [max(PANEL_GAP, overhang + EDGE) for overhang in overhangs[:-1]] + overhangs[-1:]
        wide, at = (width - 2 * EDGE - sum(lefts) - sum(gaps)) / len(axes), EDGE
        for ax, left, gap in zip(axes, lefts, gaps, strict=True):
            ax.set_position(((at + left) / width, bottom / height, wide / width, tall / height))
            ax.set_in_layout(True)
            at += left + wide + gap
        return wide

    # The number of ticks follows an axis's length, and the margins follow the ticks.
    none = [0.0] * len(axes)
    place(none, none)
    ys = [_ticks(ax.yaxis) for ax in axes]
    lefts = [*map(_left_room, axes, ys)]
    if (wide := place(lefts, none)) < LEAST_PANEL:
        return None
    xs = [_ticks(ax.xaxis) for ax in axes]
    halves = [[(at, text_width(label) * TICK_SIZE / 2) for at, label in x] for x in xs]
    lefts = [
        max([left, *(half - at * wide for at, half in x)])
        for left, x in zip(lefts, halves, strict=True)
    ]
    wide = place(lefts, [max([0, *(half - (1 - at) * wide for at, half in x)]) for x in halves])
    room = sheet.bbox.padded(1)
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


def _text(text: str, x: float, y: float, size: float, anchor: str, turn: int = 0) -> str:
    if text.isascii() and not turn:  # its width is known, and WeasyPrint is slow to align text
        x, anchor = x - text_width(text) * size / (2 if anchor == "middle" else 1), "start"
    style = f"font-size: {size}px; font-family: {FAMILIES}; text-anchor: {anchor}"
    place = f'x="{x:.2f}" y="{y:.2f}"' + f' transform="rotate({turn} {x:.2f} {y:.2f})"' * bool(turn)
    return f'<text style="{style}; fill: {plotting.INK}" {place}>{escape(text)}</text>'


def _scales(panel: _Panel, width: float, height: float) -> Iterator[str]:
    """A panel's tick marks, their labels and its axes' titles. In SVG, y runs downwards."""
    ax = panel.ax
    left, low, wide, tall = ax.bbox.bounds
    foot, marks = height - low, []
    for at, label in panel.x:
        x = left + at * wide
        marks.append(f"M {x:.2f} {foot:.2f} v {TICK_LENGTH}")
        yield _text(label, x, foot + TICK_ROOM + ASCENT * TICK_SIZE, TICK_SIZE, "middle")
    for at, label in panel.y:
        y = foot - at * tall
        marks.append(f"M {left:.2f} {y:.2f} h -{TICK_LENGTH}")
        yield _text(label, left - TICK_ROOM, y + ASCENT * TICK_SIZE / 2, TICK_SIZE, "end")
    if marks:
        yield f'<path d="{" ".join(marks)}" style="stroke: {plotting.GREY}; stroke-width: 0.6"/>'

    def centre(title: str, middle: float, length: float) -> float:
        """A title that is longer than its axis moves along it, to stay on the sheet."""
        half = text_width(title) * TITLE_SIZE / 2
        return float(np.clip(middle, half, length - half))

    if title := ax.get_xlabel():
        y = foot + TICK_ROOM + TICK_SIZE + TITLE_PAD + ASCENT * TITLE_SIZE
        yield _text(title, centre(title, left + wide / 2, width), y, TITLE_SIZE, "middle")
    if title := ax.get_ylabel():
        x = left - _left_room(ax, panel.y) + ASCENT * TITLE_SIZE
        yield _text(title, x, centre(title, foot - tall / 2, height), TITLE_SIZE, "middle", -90)


def plain_scales(
    sheet: Sheet, usual: tuple[dict[str, Any], dict[str, Any]], renderer: Any
) -> str | None:
    """Place the panels and hide their axes. Returns the SVG that replaces those, or None.

    `usual` holds the tick parameters of a new panel's x and y axis.
    """
    if not _is_plain(sheet, usual):
        return None
    panels = _placed(sheet, renderer)
    if panels is None:
        for ax in sheet.axes:
            ax.set_subplotspec(ax.get_subplotspec())  # type: ignore[arg-type]  # back in its cell
        return None
    for panel in panels:
        panel.ax.xaxis.set_visible(False)
        panel.ax.yaxis.set_visible(False)
    return "".join(part for panel in panels for part in _scales(panel, *sheet.bbox.size))
