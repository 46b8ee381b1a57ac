"""The report's colours and drawing helpers, for the host's figures and for plugins'.

The colours are from Paul Tol's high-contrast and light schemes. They differ in lightness, so they
read in greyscale and to colour-blind eyes; lines differ in their dashes too.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

    from fishstock.core.results import Series

BLUE = "#004488"
RED = "#bb5566"
GOLD = "#ddaa33"
INK = "#222222"
GREY = "#777777"
PALE = "#c4d3e4"
LINES: tuple[dict[str, Any], ...] = (
    {"color": BLUE, "linestyle": "-"},
    {"color": RED, "linestyle": "--"},
    {"color": GOLD, "linestyle": "-."},
    {"color": GREY, "linestyle": ":"},
)


def draw_series(ax: Axes, series: Series, label: str | None = None, style: int = 0) -> None:
    """Draw a series as a line, with its interval as a band if it has one.

    Args:
        ax: The panel to draw on.
        series: The values to draw.
        label: The line's name in the legend.
        style: The position in `LINES` of the line's colour and dashes.

    Examples:
        >>> biomass = fishstock.Series(x=[2019, 2020], value=[0.8, 0.9])
        >>> plotting.draw_series(ax, biomass, "B/Bmsy")
    """
    line = LINES[style % len(LINES)]
    if series.low is not None and series.high is not None:
        low, high = np.array(series.low, dtype=float), np.array(series.high, dtype=float)
        ax.fill_between(series.x, low, high, color=line["color"], alpha=0.16, linewidth=0)
    ax.plot(series.x, np.array(series.value, dtype=float), label=label, **line)


def legend_label(name: str) -> str:
    """Return a user's name for a line, such that the legend shows it.

    Matplotlib leaves out a label that starts with an underscore.

    Args:
        name: The name, such as that of an index.

    Returns:
        The label to give to the line.

    Examples:
        >>> plotting.legend_label("_trawl")
        ' _trawl'
    """
    return f" {name}" if name.startswith("_") else name


def legend_above(ax: Axes, columns: int = 3) -> None:
    """Put the legend above the plot, where it can hide no data.

    Args:
        ax: The panel to change.
        columns: The number of entries side by side.

    Examples:
        >>> _ = ax.plot([1, 2], label="Trawl")
        >>> plotting.legend_above(ax)
    """
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.1)


def year_axis(ax: Axes) -> None:
    """Label the x axis with a few whole years.

    Args:
        ax: The panel to change.

    Examples:
        >>> _ = ax.plot(stock.catch.year, stock.catch.value)
        >>> plotting.year_axis(ax)
    """
    from matplotlib.ticker import MaxNLocator, StrMethodFormatter

    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))


def mass_unit(largest: float) -> tuple[float, str]:
    """Choose a unit of mass that keeps the labels of an axis short.

    Args:
        largest: The largest mass on the axis, in tonnes.

    Returns:
        The number to divide tonnes by, and the name of the unit.

    Examples:
        >>> plotting.mass_unit(25_300)
        (1000.0, 'thousand t')
    """
    if largest >= 5e6:
        return 1e6, "million t"
    return (1e3, "thousand t") if largest >= 5e3 else (1.0, "t")


def scaled_label(name: str, typical: float) -> tuple[float, str]:
    """Choose a power of ten that keeps the labels of an axis short.

    Args:
        name: The name of the quantity.
        typical: A typical value of it, zero or more.

    Returns:
        The number to divide the values by, and a title for the axis that says so.

    Examples:
        >>> plotting.scaled_label("q", 0.0003)[1]
        'q (in units of 0.0001)'
    """
    if 0.05 <= typical < 1000 or not typical:
        return 1.0, name
    power = int(np.floor(np.log10(typical)))
    return 10.0**power, f"{name} (in units of {10.0**power:,.{max(0, -power)}f})"


def log_axis(ax: Axes, which: str) -> None:
    """Make an axis logarithmic, with a few plain labels. Call this after plotting.

    Args:
        ax: The panel to change.
        which: The axis, "x" or "y".

    Examples:
        >>> _ = ax.plot([1, 2], [8, 1200])
        >>> plotting.log_axis(ax, "y")
        >>> ax.get_yticks().tolist()
        [10.0, 30.0, 100.0, 300.0, 1000.0]
    """
    from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

    (ax.set_xscale if which == "x" else ax.set_yscale)("log")
    axis = ax.xaxis if which == "x" else ax.yaxis
    low, high = ax.get_xlim() if which == "x" else ax.get_ylim()
    decades = np.log10(high / low)
    if decades < 0.8:
        ticks = MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high)
    else:
        steps = [1]
        if decades < 2.7:
            steps = [1, 2, 5] if decades < 1.7 else [1, 3]
        powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
        ticks = [step * 10.0**power for power in powers for step in steps]
    gap = decades * (0.25 if which == "x" else 0.12)  # labels are wider than they are tall
    spaced: list[float] = []
    for tick in ticks:
        if low <= tick <= high and (not spaced or np.log10(tick / spaced[-1]) > gap):
            spaced.append(tick)
    axis.set_major_locator(FixedLocator(spaced))
    axis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:,.10g}"))
    axis.set_minor_locator(NullLocator())


def draw_dots(ax: Axes, x: ArrayLike, y: ArrayLike, color: str = "#8fa9c9") -> None:
    """Draw a cloud of points as one path, which a PDF draws far faster than many markers.

    Args:
        ax: The panel to draw on.
        x: The points' positions along the horizontal axis.
        y: Their positions along the vertical axis.
        color: Any colour that matplotlib knows.

    Examples:
        >>> plotting.draw_dots(ax, rng.random(500), rng.random(500))
    """
    gap = np.full(np.shape(x), np.nan)
    xs, ys = (np.column_stack([v, v, gap]).ravel() for v in (np.asarray(x), np.asarray(y)))
    ax.plot(xs, ys, color=color, linewidth=1.8, solid_capstyle="round", snap=False)


def split_axes(ax: Axes, count: int) -> list[Axes]:
    """Turn the empty panel of a figure into several, side by side.

    Args:
        ax: The empty panel, which becomes the leftmost one.
        count: The number of panels.

    Returns:
        The panels, from left to right.

    Examples:
        >>> left, right = plotting.split_axes(ax, 2)
    """
    figure = ax.get_figure()
    assert figure is not None
    grid = figure.add_gridspec(1, count, wspace=0.08)
    ax.set_subplotspec(grid[0])
    return [ax, *(figure.add_subplot(grid[place]) for place in range(1, count))]
