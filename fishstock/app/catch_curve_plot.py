"""Place the catch curve's clickable points, line and ticks in the page's SVG coordinates."""

from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator

from fishstock import Result

LEFT, RIGHT, TOP, BOTTOM = 48, 388, 12, 176
STEPS = (1, 2, 5, 10)


@dataclass(frozen=True)
class CurvePoint:
    number: int  # of its length class, from 1
    x: float
    y: float
    is_used: bool


@dataclass(frozen=True)
class CurvePlot:
    points: list[CurvePoint]
    line: tuple[float, float, float, float]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    first: int
    last: int


def curve_plot(result: Result | None) -> CurvePlot | None:
    if result is None or "catch_curve" not in result.series:
        return None
    series, curve = result.series["catch_curve"], result.diagnostics["curve"]
    age, height = np.array(series.x, dtype=float), np.array(series.value, dtype=float)
    shown = np.flatnonzero(np.isfinite(age) & np.isfinite(height))
    ages = MaxNLocator(7, steps=STEPS).tick_values(age[shown].min(), age[shown].max())
    heights = MaxNLocator(7, steps=STEPS).tick_values(height[shown].min(), height[shown].max())

    def x(value: float) -> float:
        return round(float(LEFT + (value - ages[0]) / np.ptp(ages) * (RIGHT - LEFT)), 1)

    def y(value: float) -> float:
        return round(float(BOTTOM - (value - heights[0]) / np.ptp(heights) * (BOTTOM - TOP)), 1)

    ends = age[[curve["used"][0] - 1, curve["used"][-1] - 1]]
    fitted = curve["intercept"] - curve["z"] * ends
    return CurvePlot(
        [
            CurvePoint(at + 1, x(age[at]), y(height[at]), at + 1 in curve["used"])
            for at in shown.tolist()
        ],
        (x(ends[0]), y(fitted[0]), x(ends[1]), y(fitted[1])),
        [(x(tick), f"{tick:g}") for tick in ages],
        [(y(tick), f"{tick:g}") for tick in heights],
        *curve["classes"],
    )
