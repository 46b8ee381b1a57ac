"""BSM's part of the report: the fit to the index, the hindcast, and prior against posterior."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import (
    Block,
    Figure,
    Result,
    Section,
    Series,
    StockAssessment,
    Text,
    format_number,
    plotting,
    schaefer,
)
from fishstock.diagnostics import RunsTest
from fishstock_bsm.checks import FEWEST_FOR_RUNS, describe_runs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HINDCAST_CONTEXT = 4  # index years drawn before the first prediction
DOTS: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 2.4, "color": plotting.INK}


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    diagnostics, settings = result.diagnostics, result.settings
    process, index = (
        format_number(diagnostics[sd]["value"], 2) for sd in ("process_sd", "index_sd")
    )
    outcome = "converged" if diagnostics["converged"] else "did not converge"
    rhat, ess = diagnostics["rhat"] or np.inf, format_number(diagnostics["ess"], 2)
    yield Text(
        f"Edition {settings['edition']}. {settings['chains']} chains of "
        f"{diagnostics['iterations']:,} iterations {outcome}: for r and k, the worse R-hat is "
        f"{rhat:.3f} and the smaller effective sample size {ess}. In logs, the process error has "
        f"an sd of {process} and the index error of {index}.",
        alert=not diagnostics["converged"],
    )
    yield Figure(
        "The observed index (dots), and the model's median with its 95% interval.",
        partial(_draw_fit, result),
    )
    runs = RunsTest(**diagnostics["runs_test"])
    tested = describe_runs(runs) if runs.residuals >= FEWEST_FOR_RUNS else "too few years"
    yield Figure(f"Residuals of the index. Runs test: {tested}.", partial(_draw_residuals, result))
    if (mase := diagnostics.get("hindcast", {}).get("mase")) is not None:
        yield Figure(
            f"Hindcast: the index (dots) as predicted from earlier years (crosses). MASE is "
            f"{mase:.2f}; under 1 beats assuming no change.",
            partial(_draw_hindcast, result),
        )
    yield schaefer.posterior_figure(diagnostics["posteriors"])


def _index_unit(result: Result) -> tuple[float, str]:
    """Return a divisor that keeps the axis labels short, and the axis title."""
    largest = max(result.series["index"].value)
    if result.diagnostics["index_kind"] == "biomass":
        divisor, unit = plotting.mass_unit(largest)
        return divisor, f"Biomass ({unit})"
    return plotting.scaled_label("Index", largest)


def _draw_fit(result: Result, ax: Axes) -> None:
    index, fitted = result.series["index"], result.series["fitted_index"]
    divisor, label = _index_unit(result)
    value, low, high = np.array([fitted.value, fitted.low, fitted.high]) / divisor
    plotting.draw_series(ax, Series(x=fitted.x, value=value, low=low, high=high))
    ax.plot(index.x, np.divide(index.value, divisor), **DOTS)
    ax.set(ylabel=label, ylim=(0, None))
    plotting.year_axis(ax)


def _draw_residuals(result: Result, ax: Axes) -> None:
    residuals = result.series["residuals"]
    ax.axhline(0, color=plotting.GREY, linewidth=0.6)
    ax.vlines(residuals.x, 0, residuals.value, color=plotting.BLUE, linewidth=0.8)
    ax.plot(residuals.x, residuals.value, **DOTS)
    limit = 1.1 * max(0.01, *np.abs(residuals.value))
    ax.set(ylabel="ln(observed / fitted)", ylim=(-limit, limit))
    plotting.year_axis(ax)


def _draw_hindcast(result: Result, ax: Axes) -> None:
    index, predictions = result.series["index"], result.diagnostics["hindcast"]["predictions"]
    divisor, label = _index_unit(result)
    shown = slice(-len(predictions) - HINDCAST_CONTEXT, None)
    ax.plot(index.x[shown], np.divide(index.value[shown], divisor), **DOTS)
    for prediction in predictions:
        heights = np.divide([prediction["from_fitted"], prediction["predicted"]], divisor)
        style = {"color": plotting.RED, "linewidth": 0.9, "markersize": 4, "markevery": [1]}
        ax.plot([prediction["from_year"], prediction["year"]], heights, "x-", **style)  # type: ignore[arg-type]
    ax.set_ylabel(label)
    ax.margins(y=0.15)
    plotting.year_axis(ax)


SECTION = Section("bsm", build)
