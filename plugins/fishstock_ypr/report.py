"""Draw the yield-per-recruit curves, their reference points and the isopleths."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import (
    Block,
    Figure,
    Result,
    Section,
    Series,
    StockAssessment,
    Text,
    format_estimate,
    format_number,
    plotting,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MARKS = (("o", plotting.RED), ("s", plotting.GOLD), ("^", plotting.INK))


def _draw_marked(ax: Axes, curve: Series, points: dict[str, float | None]) -> None:
    plotting.draw_series(ax, curve)
    for (label, x), (marker, color) in zip(points.items(), MARKS, strict=False):
        if x is not None and x <= curve.x[-1]:
            y = np.interp(x, curve.x, curve.value)
            ax.plot([x, x], [0, y], ":", color=plotting.GREY, linewidth=0.7)
            ax.plot([x], [y], marker, color=color, markersize=4.5, label=label)
    ax.set(xlim=(0, curve.x[-1]), ylim=(0, None))
    if ax.get_legend_handles_labels()[0]:
        plotting.legend_above(ax)


def _unit(result: Result) -> str:
    return "g" if result.diagnostics["weighed"] else "share of Winf"


def _draw_yield(result: Result, ax: Axes) -> None:
    points = {"F now": result.diagnostics["f"], "F0.1": result.value("f_01")}
    _draw_marked(ax, result.series["y_r"], points | {"Fmax": result.value("f_max")})
    ax.set(xlabel="F (per year)", ylabel=f"Y/R ({_unit(result)})")


def _draw_biomass(result: Result, ax: Axes) -> None:
    points = {"F now": result.diagnostics["f"], "F0.5": result.value("f_05")}
    _draw_marked(ax, result.series["b_r"], points)
    ax.set(xlabel="F (per year)", ylabel=f"B/R ({_unit(result)})")


def _draw_relative(result: Result, ax: Axes) -> None:
    names = {"E0.5": "e_05", "E0.1": "e_01", "Emax": "e_max"}
    _draw_marked(ax, result.series["y_r_relative"], {k: result.value(v) for k, v in names.items()})
    ax.set(xlabel="E = F/Z", ylabel="Relative yield, Y′/R")


def _draw_isopleths(result: Result, ax: Axes) -> None:
    diagnostics = result.diagnostics
    surface, linf = diagnostics["isopleths"], diagnostics["linf"]
    size = np.array(surface["share"]) * (linf or 1)
    lines = ax.contour(surface["f"], size, surface["y_r"], 6, colors=plotting.BLUE, linewidths=0.7)
    ax.clabel(lines, fontsize=6.5, fmt="%g", inline_spacing=2)
    if diagnostics["f"] and diagnostics["capture_share"] is not None:
        size_now = diagnostics["capture_share"] * (linf or 1)
        ax.plot([diagnostics["f"]], [size_now], "o", color=plotting.RED, ms=4.5)
    ax.set(xlabel="F (per year)", ylabel="First capture (cm)" if linf else "First capture / Linf")


def _yield_figure(result: Result) -> Figure:
    share, linf, tc = (result.diagnostics[name] for name in ("capture_share", "linf", "tc"))
    start = f"{share * linf:.3g} cm" if linf else f"age {tc:.2g}"
    caption = f"Yield per recruit, with first capture at {start}."
    return Figure(caption, partial(_draw_yield, result))


def _is_on_page_one(stock: StockAssessment) -> bool:
    """Return whether the study has only given values, so that page one has no data to show."""
    return not (stock.data.catch or stock.data.lengths)


def headline(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if result.series and _is_on_page_one(stock):
        yield _yield_figure(result)
        yield from _summary(result)


def _summary(result: Result) -> Iterator[Text]:
    if "f_01" not in result.estimates:
        return
    f_01, f_max = (format_number(result.value(name), 2) for name in ("f_01", "f_max"))
    text = f"F0.1, past which more fishing adds little yield from each young fish, is {f_01} a year"
    if ratio := result.estimates.get("f_f01"):
        times = format_number(ratio.value, 2) if ratio.low is None else format_estimate(ratio)
        text += f"; F is {times} times that"
    peak = (
        f"That yield peaks at an F of {f_max}."
        if result.value("f_max")
        else "That yield has no peak."
    )
    if share := result.value("b_r_share"):
        peak += f" Fishing leaves {share:.0%} of the biomass that the same young fish would build."
    yield Text(f"{text}. {peak}")


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if result.series:
        if not _is_on_page_one(stock):
            yield from _summary(result)
            yield _yield_figure(result)
        caption = f"Biomass per recruit, counted from age {result.diagnostics['tr']:.2g}."
        yield Figure(f"{caption} F0.5 halves it.", partial(_draw_biomass, result))
        yield Figure(
            "The relative form, for an unlimited life. E0.1 is a higher point than F0.1.",
            partial(_draw_relative, result),
        )
    caption = f"Yield per recruit ({_unit(result)}) by F and size at first capture."
    if result.series and result.diagnostics["f"]:
        caption += " Dot: the fishery now."
    yield Figure(caption, partial(_draw_isopleths, result))


SECTION = Section("ypr", build, headline)
