"""Draw the status for page one: its ratios by year where they are known, and else their ranges."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import plotting
from fishstock.core.assessment import StockAssessment
from fishstock.core.assessment_records import LengthData
from fishstock.core.report_blocks import Figure
from fishstock.core.results import Estimate, Series
from fishstock.report.trend_figures import (
    BIOMASS_LABEL,
    FISHING_LABEL,
    draw_catch,
    draw_reference_line,
    ratio_ceiling,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HIGHEST_RANGE = 4.0  # a range that reaches further runs off the axis
LABELS = {"f_fmsy": FISHING_LABEL, "b_bmsy": BIOMASS_LABEL}
TREND_CAPTIONS = {
    "f_fmsy": "Fishing pressure, with its 95% range. Above 1 the stock is fished too hard.",
    "b_bmsy": "Biomass, with its 95% range. Below 1 the stock is overfished.",
}
RANGE_CAPTIONS = {
    "f_fmsy": "The latest fishing pressure, with its 95% range. Shaded: fished too hard.",
    "b_bmsy": "The last year's biomass, with its 95% range. Shaded: overfished.",
}
CATCH_CAPTION, CATCH_AND_MSY_CAPTION = "Catch.", "Catch against MSY, whose range is the grey band."
LENGTHS_CAPTION = "The lengths of all the fish that were measured."


def _draw_trend(name: str, series: Series, ax: Axes) -> None:
    plotting.draw_series(ax, series)
    draw_reference_line(ax)
    last = series.last()
    ax.plot(series.x[-1:], [last.value or 0], "o", color=plotting.BLUE, ms=4, clip_on=False)
    top = ratio_ceiling([*series.value, min(last.high or 0, HIGHEST_RANGE) / 1.2])
    ax.set(ylabel=LABELS[name], ylim=(0, top))
    plotting.year_axis(ax)


def _draw_range(name: str, ratio: Estimate, ax: Axes) -> None:
    top = ratio_ceiling([ratio.value, 1.6, min(ratio.high or 0, HIGHEST_RANGE) / 1.2])
    ax.axhspan(*((0, 1) if name == "b_bmsy" else (1, top)), color=plotting.RED, alpha=0.15, lw=0)
    draw_reference_line(ax)
    if ratio.low is not None and ratio.high is not None:
        ax.plot([0, 0], [ratio.low, ratio.high], "_-", color=plotting.BLUE, ms=10, linewidth=1.5)
    ax.plot([0], [ratio.value or 0], "o", color=plotting.BLUE, ms=5)
    ax.set(ylabel=LABELS[name], ylim=(0, top), xlim=(-1, 1), xticks=[])


def _draw_lengths(lengths: LengthData, ax: Axes) -> None:
    midpoint, fish = np.array(lengths.midpoint), np.nansum(np.array(lengths.count, dtype=float), 0)
    half = (midpoint[1] - midpoint[0]) / 2 if len(midpoint) > 1 else 0.5
    ax.stairs(fish, np.append(midpoint - half, midpoint[-1] + half), fill=True, color=plotting.PALE)
    ax.set(xlabel="Length (cm)", ylabel="Fish")


def catch_figure(stock: StockAssessment) -> Iterator[Figure]:
    if stock.data.catch and stock.data.catch.year:
        msy = stock.basis.estimates.get("msy") if stock.basis else None
        caption = CATCH_AND_MSY_CAPTION if msy else CATCH_CAPTION
        yield Figure(caption, partial(draw_catch, stock.data.catch, msy, None))


def status_figures(stock: StockAssessment) -> Iterator[Figure]:
    """Yield the data that the status rests on, then the fishing pressure, then the biomass."""
    status = stock.status
    yield from catch_figure(stock)
    if stock.data.lengths and status.p_below_bmsy is None:
        yield Figure(LENGTHS_CAPTION, partial(_draw_lengths, stock.data.lengths))
    for name, ratio in (("f_fmsy", status.f_fmsy), ("b_bmsy", status.b_bmsy)):
        if name in status.series:
            yield Figure(TREND_CAPTIONS[name], partial(_draw_trend, name, status.series[name]))
        elif ratio is not None and ratio.low is not None:
            yield Figure(RANGE_CAPTIONS[name], partial(_draw_range, name, ratio))
