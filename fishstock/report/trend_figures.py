"""Draw catch, fishing pressure, biomass and the equilibrium curve, with all methods together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import plotting
from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.assessment_records import YearlyData
from fishstock.core.report_blocks import Figure
from fishstock.core.results import Estimate, Result, Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TitledResults = Sequence[tuple[str, Result]]  # each result with its method's title, the basis first
BIOMASS_LABEL, FISHING_LABEL = "Biomass, B/Bmsy", "Fishing pressure, F/Fmsy"


def with_trends(stock: StockAssessment, assessment: Assessment) -> TitledResults:
    """Return the results that follow biomass and fishing through the years, the basis first."""
    results = [r for r in stock.results if {"b_bmsy", "f_fmsy"} <= set(r.series)]
    ranks = {name: about.status_rank for name, about in assessment.methods.items()}
    results.sort(key=lambda r: (r.method != stock.status.basis, -ranks.get(r.method, 0)))
    return [(assessment.title_of(result.method), result) for result in results]


def method_figures(trends: TitledResults) -> Iterator[Figure]:
    """Yield the methods' own fishing pressure and biomass, side by side."""
    if trends:
        yield Figure(
            f"Fishing pressure; above 1 is overfishing. Band: {trends[0][0]}'s own interval.",
            partial(draw_ratio, "f_fmsy", trends),
        )
        yield Figure(
            "Biomass; below 1 is overfished. Upright bars: the ranges that were assumed.",
            partial(draw_ratio, "b_bmsy", trends),
        )


def draw_reference_line(ax: Axes) -> None:
    ax.axhline(1, color=plotting.INK, linewidth=0.6)


def ratio_ceiling(values: Sequence[float | None]) -> float:
    """Return a top for an axis that shows the values and 1. A wide interval may run over it."""
    return 1.25 * max(1.2, *(value for value in values if value is not None))


def draw_catch(
    catches: YearlyData, msy: Estimate | None, smoothed: Series | None, ax: Axes
) -> None:
    year, catch = catches.year, np.array(catches.value, dtype=float)
    divisor, unit = plotting.mass_unit(np.nanmax(catch, initial=0))
    edges = np.append(year, year[-1] + 1) - 0.5
    ax.stairs(np.nan_to_num(catch) / divisor, edges, fill=True, color=plotting.PALE, label="Catch")
    if smoothed is not None:
        values = np.array(smoothed.value, dtype=float) / divisor
        ax.plot(smoothed.x, values, color=plotting.BLUE, label="Smoothed")
    if msy is not None:
        msy = msy.scaled(1 / divisor)
        ax.axhline(msy.value or 0, color=plotting.INK, linestyle="--", linewidth=0.9, label="MSY")
        if msy.low is not None and msy.high is not None:
            ax.axhspan(msy.low, msy.high, color=plotting.GREY, alpha=0.18, linewidth=0)
    ax.set(ylabel=f"Catch ({unit})", xlim=(edges[0], edges[-1]))
    plotting.year_axis(ax)
    plotting.legend_above(ax)


def draw_ratio(name: str, results: TitledResults, ax: Axes) -> None:
    """Draw B/Bmsy or F/Fmsy. Only the basis has its band, so that the others stay legible."""
    for style, (title, result) in enumerate(results):
        series = result.series[name]
        shown = series.replace(low=None, high=None) if style else series
        plotting.draw_series(ax, shown, title, style)
    draw_reference_line(ax)
    basis = results[0][1]
    years = basis.series[name].x
    values = [value for _, result in results for value in result.series[name].value]
    if name == "b_bmsy":
        end_year = years[-1] if basis.end_b_bmsy is None else years[-1] + 1
        ranges = (
            (years[0], "start"),
            (basis.priors.get("mid_year"), "mid"),
            (end_year, "end"),
        )
        for year, prior in ranges:
            if year and (given := basis.prior_b_bmsy(prior)):
                limits = np.array(given)
                ax.plot([year, year], limits, color=plotting.INK, marker="_", linewidth=0.8)
                values.append(limits[1] / 1.2)
    ax.set(
        ylabel=BIOMASS_LABEL if name == "b_bmsy" else FISHING_LABEL, ylim=(0, ratio_ceiling(values))
    )
    plotting.year_axis(ax)
    plotting.legend_above(ax, 3 if len(results) < 3 else 2)


def draw_equilibrium(catches: YearlyData, results: TitledResults, ax: Axes) -> None:
    p = np.linspace(0, 1, 41)
    curve = results[0][1].dynamics.equilibrium_catch(p)
    ax.plot(p, curve, color=plotting.INK, linewidth=0.9)
    catch = np.array(catches.value, dtype=float)
    for (title, result), line, marker in zip(results, plotting.LINES, "o^sD", strict=False):
        depletion = (
            np.array(result.series["b_bmsy"].value, dtype=float) * result.dynamics.bmsy_share()
        )
        share = catch / (result.value("msy") or np.nan)
        ax.plot(depletion, share, label=title, linewidth=0.7, **line)
        ax.plot(depletion[-1], share[-1], marker, color=line["color"], markersize=4.5)
    ax.set(xlabel="Biomass, B/k", ylabel="Catch / MSY")
    ax.set_ylim(bottom=0)
    plotting.legend_above(ax)
