"""Draw the pooled catch curve and the curves of single samples."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import Floats, Result, plotting
from fishstock_length.figures import draw_points

if TYPE_CHECKING:
    from matplotlib.axes import Axes


PANELS = 6


def _draw_curve(ax: Axes, age: Floats, y: Sequence[float], line: Mapping[str, Any]) -> None:
    draw_points(ax, age, np.array(y, dtype=float), line.get("used", ()))
    if "used" in line:
        ends = age[[line["used"][0] - 1, line["used"][-1] - 1]]
        ax.plot(ends, line["intercept"] - line["z"] * ends, color=plotting.RED)


def draw_pooled(result: Result, ax: Axes) -> None:
    points = result.series["catch_curve"]
    _draw_curve(ax, np.array(points.x, dtype=float), points.value, result.diagnostics["curve"])
    ax.set(xlabel="Relative age (years)", ylabel="ln(fish / time in class)")


def draw_samples(result: Result, samples: Sequence[Mapping[str, Any]], ax: Axes) -> None:
    age = np.array(result.series["catch_curve"].x, dtype=float)
    panels = plotting.split_axes(ax, len(samples))
    for panel, sample in zip(panels, samples, strict=True):
        if panel is not panels[0]:
            panel.sharex(panels[0])
            panel.sharey(panels[0])
            panel.tick_params(labelleft=False)
        _draw_curve(panel, age, sample["y"], sample)
        panel.set(title=sample["name"], xlabel="Age (years)")
    panels[0].set_ylabel("ln(fish / time)")
