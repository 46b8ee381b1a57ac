"""The technical pages of the methods that assess each year: LBSPR, LBB and the indicators."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import (
    Block,
    Figure,
    Result,
    Series,
    StockAssessment,
    Table,
    Text,
    format_number,
    plotting,
)
from fishstock_length.methods.indicators import SHOWN, is_good
from fishstock_length.report.status import ratio_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HEIGHT = 0.8
SHOWN_YEARS = 3  # as ICES's application shows
PILE_UP = {0: "is not corrected", 1: "is corrected", 999: "is corrected by a fitted weight"}


def _draw_fit(length: list[float], result: Result, label: str, ax: Axes) -> None:
    found = result.diagnostics
    sides = np.add.outer(length, 0.45 * np.diff(length).min() * np.array([-1, 1])).ravel()
    bars_and_gaps = np.outer(found["observed"], (1, 0)).ravel()[:-1]
    ax.stairs(bars_and_gaps, sides, fill=True, color=plotting.PALE)
    ax.plot(length, found["fitted"], color=plotting.RED)
    ax.set(xlabel=label, ylabel="Share of the catch")


def _draw_years(result: Result, name: str, label: str, level: float, ax: Axes) -> None:
    series = result.series[name]
    plotting.draw_series(ax, series, "Each year")
    if smooth := result.series.get(f"{name}_smoothed"):
        plotting.draw_series(ax, Series(x=smooth.x, value=smooth.value), "Smoothed", style=1)
        plotting.legend_above(ax)
    ax.axhline(level, color=plotting.GREY, linestyle=":", linewidth=0.8)
    plotting.year_axis(ax)
    ax.set(ylabel=label, ylim=(0 if series.low else None, None))


def _in_year(result: Result) -> str:
    several = len(result.series["f_m"].x) > 1
    return f" of {result.diagnostics['year']}" if several else ""


def _trends(result: Result, levels: dict[str, tuple[str, float]]) -> Iterator[Figure]:
    for name, (label, level) in levels.items():
        if name in result.series and len(result.series[name].x) > 1:
            yield Figure(
                f"{label} by year, with the method's own interval. Dotted: {level:.2g}.",
                partial(_draw_years, result, name, label, level),
                height=HEIGHT,
            )


def _draw_selection(result: Result, ax: Axes) -> None:
    from fishstock_length.lbspr.model import ogive

    length = np.linspace(0, result.diagnostics["midpoint"][-1], 100)
    for style, (label, stem) in enumerate((("Retained", "sl"), ("Mature", "lm"))):
        half, most = result.value(f"{stem}50"), result.value(f"{stem}95")
        share = ogive(length, half or 0, most or 0)
        plotting.draw_series(ax, Series(x=length, value=share), label, style)
    plotting.legend_above(ax)
    ax.set(xlabel="Length (cm)", ylabel="Share", ylim=(0, 1.03))


def _lbspr_figures(result: Result) -> Iterator[Figure]:
    yield Figure(
        f"The lengths{_in_year(result)} (bars), and LBSPR's fit.",
        partial(_draw_fit, result.diagnostics["midpoint"], result, "Length (cm)"),
        height=HEIGHT,
    )
    yield from _trends(result, {"f_m": ("F/M", 1.0), "spr": ("SPR", result.settings["target"])})


def _lbb_figures(result: Result) -> Iterator[Figure]:
    found = result.diagnostics
    yield Figure(
        f"The lengths{_in_year(result)} (bars), and LBB's fit.",
        partial(_draw_fit, found["length"], result, "Lower limit of the class (cm)"),
        height=HEIGHT,
    )
    yield from _trends(result, {"f_m": ("F/M", 1.0), "b_b0": ("B/B0", found["bmsy_b0"])})


def headline(result: Result, stock: StockAssessment) -> Iterator[Block]:
    """The figures of LBSPR or LBB stand on page one if the status rests on it."""
    if stock.status.basis == result.method:
        yield from (_lbspr_figures if result.method == "lbspr" else _lbb_figures)(result)


def lbspr(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if not result.estimates:
        return
    if stock.status.basis != result.method:
        yield from _lbspr_figures(result)
    if "spr" in result.estimates:
        caption = "The share that the gear retains, and the share that is mature."
        yield Figure(caption, partial(_draw_selection, result), height=HEIGHT)
    own = [
        f"{label} {ratio_text(result.series[name].last())}"
        for name, label in (("f_m", "F/M"), ("spr", "SPR"))
        if name in result.series
    ]
    wider = (
        " The intervals in the tables add the errors of M, growth and uneven year classes."
        if result.settings["replicates"]
        else ""
    )
    yield Text(
        f"LBSPR's own intervals hold only the sampling of fish: {', and '.join(own)}. They are far "
        f"too narrow, and never make a verdict firm.{wider}"
    )


def lbb(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if not result.estimates:
        return
    found, settings = result.diagnostics, result.settings
    if stock.status.basis != result.method:
        yield from _lbb_figures(result)
    pile_up = PILE_UP[1 if settings["gill_net"] else settings["pile"]]
    three = " The status is the mean of the last three years." * (len(result.series["f_m"].x) > 2)
    yield Text(
        f"LBB's priors are a Linf of {format_number(found['linf_prior'])} cm and an M/K of "
        f"{format_number(found['m_k_prior'])}. The pile-up of slowly growing fish {pile_up}."
        f"{three} LBB weighs every sample as 10,000 fish, and its intervals mostly repeat the "
        "prior of M/K, so they are too narrow."
    )


def _judged(name: str, value: float) -> str:
    mark = {True: " good", False: " poor", None: ""}[is_good(name, value)]
    return f"{value:.2f}{mark}"


def indicators(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if not result.estimates:
        return
    years = result.series["lc"].x[-SHOWN_YEARS:]
    rows = [
        [
            about.label,
            about.speaks_of,
            "aim: 1"
            if about.level is None
            else f"{'≥' if name == 'l_mean_lfm' else '>'} {about.level:g}",
            *(_judged(name, value) for value in result.series[name].value[-SHOWN_YEARS:]),
        ]
        for name, about in SHOWN.items()
        if name in result.series
    ]
    header = [f"{year:.0f}" if len(years) > 1 else "Value" for year in years]
    yield Table(
        f"ICES's and Froese's indicators, at an M/K of {result.diagnostics['m_k']:.3g}."
        + " Those of maturity need lm50 under `known`." * ("lc_lmat" not in result.series),
        ["Indicator", "Speaks of", "Good when", *header],
        rows,
        text_columns=3,
    )
    if len(years) > 1:
        yield Figure(
            "The mean length over its value at F = M. Under 1 suggests overfishing.",
            partial(_draw_years, result, "l_mean_lfm", "Lmean/L(F=M)", 1.0),
            height=HEIGHT,
        )
