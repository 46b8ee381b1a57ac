"""The figures, tables and text of LBSPR and of the length indicators."""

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
    Table,
    Text,
    format_ratio,
    plotting,
)
from fishstock_lbspr.methods.indicators import INDICATORS, is_good
from fishstock_length.figures import (
    FIGURE_HEIGHT,
    draw_length_fit,
    draw_years,
    trend_figures,
    year_phrase,
)
from fishstock_length.verdict.report import ratio_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes


SHOWN_YEARS = 3  # as ICES's application shows


def _draw_selection(result: Result, ax: Axes) -> None:
    from fishstock_lbspr.model.population import ogive

    length = np.linspace(0, result.diagnostics["midpoint"][-1], 100)
    for style, (label, stem) in enumerate((("Retained", "sl"), ("Mature", "lm"))):
        half, most = result.value(f"{stem}50"), result.value(f"{stem}95")
        share = ogive(length, half or 0, most or 0)
        plotting.draw_series(ax, Series(x=length, value=share), label, style)
    plotting.legend_above(ax)
    ax.set(xlabel="Length (cm)", ylabel="Share", ylim=(0, 1.03))


def _lbspr_figures(result: Result) -> Iterator[Figure]:
    yield Figure(
        f"The lengths{year_phrase(result)} (bars), and LBSPR's fit.",
        partial(draw_length_fit, result.diagnostics["midpoint"], result, "Length (cm)"),
        height=FIGURE_HEIGHT,
    )
    yield from trend_figures(
        result, {"f_m": ("F/M", 1.0), "spr": ("SPR", result.settings["target"])}
    )


def build_lbspr(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if not result.estimates:
        return
    yield from _lbspr_figures(result)
    if "spr" in result.estimates:
        caption = "The share that the gear retains, and the share that is mature."
        yield Figure(caption, partial(_draw_selection, result), height=FIGURE_HEIGHT)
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
        f"too narrow.{wider}"
    )


def _value_with_rating(name: str, value: float) -> str:
    if (good := is_good(name, value)) is None:
        return f"{value:.2f}"
    shown = format_ratio(value) if name == "l_mean_lfm" and value < 1 else f"{value:.2f}"
    return f"{shown} {'good' if good else 'poor'}"


def _good_when(name: str) -> str:
    if (level := INDICATORS[name].level) is None:
        return "aim: 1"
    return f"≥ {level:g}" if name == "l_mean_lfm" else f"> {level:g}"


def build_indicators(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if not result.estimates:
        return
    years = result.series["lc"].x[-SHOWN_YEARS:]
    rows = [
        [
            about.label,
            about.subject,
            _good_when(name),
            *(
                _value_with_rating(name, value)
                for value in result.series[name].value[-SHOWN_YEARS:]
            ),
        ]
        for name, about in INDICATORS.items()
        if name in result.series
    ]
    header = [f"{year:.0f}" if len(years) > 1 else "Value" for year in years]
    caption = f"ICES's and Froese's indicators, at an M/K of {result.diagnostics['m_k']:.3g}."
    if "lc_lmat" not in result.series:
        caption += " Those of maturity need lm50 under `known`."
    yield Table(caption, ["Indicator", "Speaks of", "Good when", *header], rows, text_columns=3)
    if len(years) > 1:
        yield Figure(
            "The mean length over its value at F = M. Under 1 suggests overfishing.",
            partial(draw_years, result, "l_mean_lfm", "Lmean/L(F=M)", 1.0),
            height=FIGURE_HEIGHT,
        )


LBSPR_SECTION = Section("lbspr", build_lbspr)
INDICATORS_SECTION = Section("length-indicators", build_indicators)
