"""Draw the section's figures from the saved result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import cycle
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import Floats, Result, Series, plotting
from fishstock_spict.diagnostics.checklist import GOOD_P

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Saved = Mapping[str, Any]
LABELS = {"b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy"}
MARKERS = "os^vDx+"
COLOURS = (plotting.INK, plotting.RED, plotting.GOLD, plotting.GREY)
MARKS: dict[str, Any] = {"linestyle": "", "markersize": 2.4, "markeredgewidth": 0.6}
HEADROOM = 1.6  # of the axis over the highest estimate; a wide interval runs over it
RETROSPECTIVE_YEARS = 20


def _draw_path(name: str, path: Series, highest: float, ax: Axes, label: str | None = None) -> None:
    ax.axhline(1, color=plotting.GREY, linewidth=0.6)
    plotting.draw_series(ax, path, label)
    values, limits = np.array([path.value, path.high], dtype=float)
    top = min(np.nanmax(limits, initial=np.max(values)), HEADROOM * np.max(values))
    ax.set(ylabel=LABELS[name], ylim=(0, 1.05 * max(1, top, highest)))
    plotting.year_axis(ax)


def _scaled_observations(name: str, result: Result) -> Iterator[tuple[str, Floats, Floats]]:
    """Yield the indices on the scale of B/Bmsy, or the effort on that of F/Fmsy."""
    saved = result.diagnostics
    q = {key: each["estimate"]["value"] for key, each in saved["parameters"].items()}
    for number, series in enumerate(saved["observations"]):
        time, value = np.array(series["time"]), np.array(series["value"])
        if (name, series["kind"]) == ("b_bmsy", "index"):
            yield series["name"], time, value / q[f"logq{number}"] / result.value("b_msy")
        elif (name, series["kind"]) == ("f_fmsy", "effort"):
            yield series["name"], time + 0.5, value * q["logqf"] / result.value("f_msy")


def draw_fit(name: str, result: Result, ax: Axes) -> None:
    observed = list(_scaled_observations(name, result))
    highest = max((value.max() for _, _, value in observed), default=0)
    _draw_path(name, Series(**result.diagnostics["paths"][name]), highest, ax)
    for (label, time, value), marker, colour in zip(observed, cycle(MARKERS), cycle(COLOURS)):
        shown = plotting.legend_label(label)
        ax.plot(time, value, marker=marker, color=colour, label=shown, mfc="none", **MARKS)
    if len(observed) > 1:
        plotting.legend_above(ax, 3 if max(len(label) for label, _, _ in observed) < 8 else 2)


def draw_catch(result: Result, ax: Axes) -> None:
    reported, fitted = result.diagnostics["observations"][0], result.diagnostics["fitted_catch"]
    divisor, unit = plotting.mass_unit(max(reported["value"]))
    parts = {part: np.array(fitted[part], float) / divisor for part in ("value", "low", "high")}
    plotting.draw_series(ax, Series(x=fitted["x"], **parts))
    ax.plot(fitted["x"], np.divide(reported["value"], divisor), "o", color=plotting.INK, **MARKS)
    ax.set(ylabel=f"Catch ({unit})", ylim=(0, None))
    plotting.year_axis(ax)


def draw_residuals(series: Saved, ax: Axes) -> None:
    """Draw the package's three panels for one series, each under the p-value of its test."""
    left, middle, right = panels = plotting.split_axes(ax, 3)
    value, rho = np.array(series["value"]), series["autocorrelation"]
    left.axhline(0, color=plotting.GREY, linewidth=0.6)
    left.vlines(series["time"], 0, value, color=plotting.BLUE, linewidth=0.8)
    left.plot(series["time"], value, "o", color=plotting.INK, **MARKS)
    left.set(xlabel="Year", ylabel="Residual")
    plotting.year_axis(left)

    limit, lags = NormalDist().inv_cdf(0.975) / np.sqrt(len(value)), np.arange(len(rho)) + 1
    middle.axhspan(-limit, limit, color=plotting.PALE, alpha=0.5, linewidth=0)
    middle.axhline(0, color=plotting.GREY, linewidth=0.6)
    middle.vlines(lags, 0, rho, color=plotting.BLUE, linewidth=1.5)
    middle.set(xlabel="Lag", ylabel="Autocorrelation", ylim=(-1, 1), xticks=lags)

    normal = [NormalDist().inv_cdf((at + 0.5) / len(value)) for at in range(len(value))]
    right.plot(normal, value.mean() + value.std() * np.array(normal), color=plotting.GREY, lw=0.6)
    right.plot(normal, np.sort(value), "o", color=plotting.INK, **MARKS)
    right.set(xlabel="Normal quantile", ylabel="Residual")

    tests = {"bias": "Bias", "autocorrelation": "Ljung-Box", "normality": "Shapiro-Wilk"}
    for panel, (test, label) in zip(panels, tests.items(), strict=True):
        p = series["p"][test]
        shown = f"p = {p:.3f}" if p >= 0.001 else "p < 0.001"
        colour = plotting.INK if p > GOOD_P else plotting.RED
        panel.set_title(f"{label}: {shown}", color=colour, fontsize="medium")


def draw_retrospective(name: str, result: Result, ax: Axes) -> None:
    path, peels = result.diagnostics["paths"][name], result.diagnostics["retrospective"]["peels"]
    first = path["x"][-1] - RETROSPECTIVE_YEARS
    start = int(np.searchsorted(path["x"], first))
    full = Series(**{part: path[part][start:] for part in ("x", "value", "low", "high")})
    highest = max(max(peel[f"path_{name}"][start:], default=0) for peel in peels)
    _draw_path(name, full, highest, ax, "Full fit")
    for peel in peels:
        x, y = peel["time"][start:], peel[f"path_{name}"][start:]
        label = "Peels" if peel is peels[0] else None
        ax.plot(x, y, color=plotting.RED, linewidth=0.6, label=label)
        ax.plot(x[-1:], y[-1:], "o", color=plotting.RED, **MARKS)
    plotting.legend_above(ax)
