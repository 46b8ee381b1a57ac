"""The method's part of the report. It is built from saved results, and estimates nothing."""

from collections.abc import Iterator

from fishstock import Block, Figure, Result, Section, StockAssessment, Text, format_estimate
from fishstock.plotting import BLUE, PALE, RED, legend_above, mass_unit, year_axis
from matplotlib.axes import Axes

from .method import METHOD


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    catch, estimate = stock.data["catch"], result.estimates["sustainable_catch"]

    def draw(ax: Axes) -> None:
        divisor, unit = mass_unit(max(catch["value"]))
        level = estimate.scaled(1 / divisor)
        ax.axhspan(level.low, level.high, color=PALE, linewidth=0)
        ax.axhline(level.value, color=RED, linestyle="--", label="Sustainable")
        ax.plot(catch["year"], [c / divisor for c in catch["value"]], color=BLUE, label="Catch")
        ax.set(ylabel=f"Catch ({unit})", ylim=(0, None))
        year_axis(ax)
        legend_above(ax)

    yield Text(
        f"If biomass fell by {result.settings['decline']:.0%} of its unfished level, a yearly "
        f"catch of {format_estimate(estimate, unit=True)} could have been kept up."
    )
    yield Figure("Catch against the sustainable catch, whose 95% interval is the band.", draw)


SECTION = Section(METHOD.name, build)
