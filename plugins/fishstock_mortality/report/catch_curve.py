"""The catch curve's technical pages: Z, selection and the curve of each sample."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import (
    Block,
    Estimate,
    Figure,
    Result,
    StockAssessment,
    Table,
    Text,
    format_estimate,
    plotting,
)
from fishstock_mortality.report import catch_curve_plots, catch_curve_verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes


MOST_DRAWN = 24  # samples; the table lists them all
NONE = "–"


def _draw_ogive(result: Result, ax: Axes) -> None:
    plotting.draw_series(ax, result.series["ogive"], style=0)
    seen = result.series["retained"]
    ax.plot(seen.x, seen.value, "o", color=plotting.RED)
    if l50 := result.value("l50"):
        ax.plot([0, l50, l50], [0.5, 0.5, 0], ":", color=plotting.GREY, linewidth=0.8)
    ax.set(xlabel="Length (cm)", ylabel="Share retained", xlim=(0, None), ylim=(0, 1.03))


def _draw_ranges(result: Result, stock: StockAssessment, ax: Axes) -> None:
    assert stock.data.lengths is not None
    found, midpoint = result.diagnostics, stock.data.lengths.midpoint
    ranges = [
        (*each["classes"], e)
        for each, e in zip(found["other_ranges"], found["e"]["by_range"], strict=True)
    ]
    for style, start in zip(plotting.LINES, sorted({row[0] for row in ranges}), strict=False):
        x = [midpoint[last - 1] for first, last, _ in ranges if first == start]
        y = np.maximum([e for first, _, e in ranges if first == start], 0)
        ax.plot(x, y, marker="o", label=f"from {midpoint[start - 1]:.3g} cm", **style)
    ax.axhline(0.5, color=plotting.INK, linewidth=0.6)
    ax.set(xlabel="Last class of the range (cm)", ylabel="E", ylim=(0, 1))
    plotting.legend_above(ax)


def _row(name: str, fish: float, line: Mapping[str, Any], m: float | None) -> list[str]:
    if "z" not in line:
        return [name, f"{fish:,.0f}", "no line", *[NONE] * 4]
    z, (low, high) = line["z"], line["z_interval"]
    fishing = [f"{z - m:.2f}", f"{1 - m / z:.2f}"] if m and z > m else [NONE, NONE]
    z_text = format_estimate(Estimate(value=z, low=low, high=high))
    return [
        name,
        f"{fish:,.0f}",
        "{}–{}".format(*line["classes"]),
        z_text,
        f"{line['r2']:.2f}",
        *fishing,
    ]


def _by_sample(result: Result) -> Iterator[Block]:
    found = result.diagnostics
    samples = found["samples"]
    rows = [_row(each["name"], each["fish"], each, found["m"]) for each in samples]
    rows.append(_row("Pooled", sum(each["fish"] for each in samples), found["curve"], found["m"]))
    drawn = samples[:MOST_DRAWN]
    figures = math.ceil(len(drawn) / catch_curve_plots.PANELS)
    size = math.ceil(len(drawn) / figures)
    for first in range(0, len(drawn), size):
        caption = "Each sample's own catch curve; filled points are those used."
        draw = partial(catch_curve_plots.draw_samples, result, drawn[first : first + size])
        yield Figure("Continued." if first else caption, draw, columns=3, height=0.8)
    yield Table(
        "Catch curves by sample, with the regression's 95% interval. Single samples follow the "
        "passing of cohorts more than mortality; F and E are left out where Z is not above M.",
        ["Sample", "Fish", "Classes", "Z (per year)", "r²", "F (per year)", "E"],
        rows,
        bold_rows=[len(rows) - 1],
    )


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    diagnostics = result.diagnostics
    yield from catch_curve_verdict.against_gullands_rule(result, stock)
    yield from catch_curve_verdict.figures(result)
    if "curve" not in diagnostics:
        return
    if "ogive" in result.series:
        yield Figure(
            "Selection: the catch of small fish as a share of what the line expects (dots), and "
            "the fitted ogive. Dotted: L50.",
            partial(_draw_ogive, result),
        )
    if diagnostics.get("e", {}).get("by_range"):
        yield Figure(
            "How E moves with the first and last class of the catch curve's range. Above the line "
            "is overfishing.",
            partial(_draw_ranges, result, stock),
        )
    curve = diagnostics["curve"]
    z = Estimate(value=curve["z"], low=curve["z_interval"][0], high=curve["z_interval"][1])
    chooser = (
        "given by the user" if diagnostics["range_source"] == "given" else "chosen automatically"
    )
    limits = [
        f"{e:.2f}" if e > 0 else "0 or less"
        for e in diagnostics.get("e", {}).get("at_z_limits", ())
    ]
    text = (
        f"The line runs over {diagnostics['range']}, {chooser}. By the regression, Z is "
        f"{format_estimate(z)} and r² is {curve['r2']:.2f}."
    )
    if limits:
        text += f" At the ends of that interval E is {' and '.join(limits)}."
    yield Text(text)
    if diagnostics["samples"]:
        yield from _by_sample(result)
