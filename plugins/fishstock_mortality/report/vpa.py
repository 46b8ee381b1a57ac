"""The VPA's figures: numbers, F and biomass by length."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import Block, Figure, Result, StockAssessment, format_number, plotting
from fishstock_length.length_classes import class_edges

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NUMBER_UNITS = ((1e9, "billions"), (1e6, "millions"), (1e3, "thousands"), (1.0, "number"))


def _edges(result: Result) -> np.ndarray:
    return class_edges(np.array(result.series["f"].x))


def _draw_numbers(result: Result, ax: Axes) -> None:
    entering, caught, lost = (
        np.array(result.series[name].value) for name in ("survivors", "catch", "natural_losses")
    )
    divisor, unit = next((u for u in NUMBER_UNITS if entering[0] >= 2 * u[0]), NUMBER_UNITS[-1])
    for top, color, label in (
        (entering, plotting.BLUE, "Caught"),
        (entering - caught, plotting.GOLD, "Died"),
        (entering - caught - lost, plotting.PALE, "Grew on"),
    ):
        ax.stairs(top / divisor, _edges(result), fill=True, color=color, label=label)
    ax.set(xlabel="Length (cm)", ylabel=f"Fish ({unit})")
    ax.legend(loc="upper right", handlelength=1)


def _draw_f(result: Result, ax: Axes) -> None:
    ax.stairs(
        result.series["f"].value, _edges(result), color=plotting.BLUE, linewidth=1.2, label="F"
    )
    ax.axhline(result.diagnostics["m"], label="M", **plotting.LINES[1])
    ax.set(xlabel="Length (cm)", ylabel="Mortality (per year)", ylim=(0, None))
    plotting.legend_above(ax)


def _draw_biomass(result: Result, ax: Axes) -> None:
    biomass = np.array(result.series["biomass"].value)
    divisor, unit = plotting.mass_unit(biomass.max())
    ax.stairs(biomass / divisor, _edges(result), fill=True, color=plotting.PALE, label="Biomass")
    landed = np.array(result.series["yield"].value) / divisor
    ax.stairs(landed, _edges(result), color=plotting.BLUE, linewidth=1.2, label="Yearly yield")
    ax.set(xlabel="Length (cm)", ylabel=f"Weight ({unit})")
    plotting.legend_above(ax)


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    diagnostics = result.diagnostics
    factor = diagnostics["raising_factor"]
    scale = "The numbers are on the scale of the sample."
    if factor:
        scale = f"Each measured fish stands for {format_number(factor, 2)}."
    yield Figure(
        f"The fate of the fish that reach each class. {scale}", partial(_draw_numbers, result)
    )
    yield Figure(
        f"F by length. In the last class it is not estimated, but put in: "
        f"{format_number(diagnostics['terminal_f'], 2)}, {diagnostics['terminal_source']}.",
        partial(_draw_f, result),
    )
    if factor and "biomass" in result.series:
        yield Figure("Mean biomass and yield in each class.", partial(_draw_biomass, result))
