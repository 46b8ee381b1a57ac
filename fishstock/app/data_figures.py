"""Draw a stock's data as they were read."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import Figure, Index, LengthTable, Stock, YearSeries, plotting

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_INDICES = 6


def figures_of(stock: Stock) -> list[Figure]:
    figures = []
    if stock.catch is not None and len(stock.catch):
        years, last = stock.catch.year, stock.catch.value[-1]
        tonnes = f"{last:,.0f}" if last >= 100 else f"{last:.3g}"
        caption = f"Catch from {years[0]} to {years[-1]}. The last is {tonnes} tonnes."
        figures.append(Figure(caption, partial(_draw_catch, stock.catch), columns=2))
    for index in stock.all_indices[:MOST_INDICES]:
        caption = f"The index {index.name}, in {len(index.series)} years."
        figures.append(Figure(caption, partial(_draw_index, index)))
    if (lengths := stock.lengths) is not None:
        caption = f"{lengths.count.sum():,.0f} fish, in classes of {lengths.width:g} cm."
        figures.append(Figure(caption, partial(_draw_lengths, lengths)))
        if len(lengths.date) > 1:
            dates = [date for date in lengths.date if date]
            span = f", from {dates[0]} to {dates[-1]}" if dates else ""
            caption = f"{len(lengths.date)} samples{span}. Darker classes hold more of the sample."
            figures.append(Figure(caption, partial(_draw_samples, lengths)))
    return figures


def _draw_catch(catch: YearSeries, ax: Axes) -> None:
    divisor, unit = plotting.mass_unit(np.nanmax(catch.value, initial=0))
    ax.bar(catch.year, catch.value / divisor, color=plotting.BLUE)
    ax.set(ylabel=f"Catch ({unit})")
    plotting.year_axis(ax)


def _draw_index(index: Index, ax: Axes) -> None:
    ax.plot(index.series.year, index.series.value, "o-", color=plotting.BLUE)
    ax.set(ylabel="CPUE" if index.kind == "cpue" else "Biomass (t)", ylim=(0, None))
    plotting.year_axis(ax)


def _draw_lengths(lengths: LengthTable, ax: Axes) -> None:
    ax.bar(lengths.midpoint, lengths.count.sum(axis=1), 0.85 * lengths.width, color=plotting.BLUE)
    ax.set(xlabel="Length (cm)", ylabel="Fish, in all samples")


def _draw_samples(lengths: LengthTable, ax: Axes) -> None:
    shares = lengths.count / np.maximum(lengths.count.sum(axis=0), 1e-9)
    half, (shortest, longest) = lengths.width / 2, lengths.midpoint[[0, -1]]
    extent = (0.5, len(lengths.date) + 0.5, shortest - half, longest + half)
    ax.imshow(
        shares, "Blues", aspect="auto", interpolation="nearest", origin="lower", extent=extent
    )
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="Sample", ylabel="Length (cm)")
