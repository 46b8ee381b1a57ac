"""Draw the chains of a saved fit, for a method's section of the report."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import plotting
from fishstock.core.report_blocks import Figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def trace_figure(traces: Mapping[str, Any], labels: Mapping[str, str]) -> Figure:
    """Return a figure with a trace plot for each quantity.

    Args:
        traces: The saved result of `Fit.traces`.
        labels: The title of each quantity's panel. A quantity without one is shown by its name.

    Returns:
        A block for the method's section of the report.

    Examples:
        >>> priors = edition_2023.priors_of(stock, edition_2023.EditionSettings())
        >>> model = edition_2023.build_model(stock, priors, with_index=True)
        >>> fit, _ = state_space.fit("mine", model, sampling.ROUGH, rng)
        >>> figure = sampling.trace_figure(fit.traces(), {"r": "r (per year)"})
    """
    return Figure(
        "Trace plots: a sample of each chain's draws, in order. The chains should overlap, and "
        "show no trend.",
        partial(_draw_traces, {labels.get(name, name): x for name, x in traces.items()}),
        columns=3,
        height=0.7,
    )


def _draw_traces(traces: Mapping[str, Any], ax: Axes) -> None:
    panels = plotting.split_axes(ax, len(traces))
    for panel, (label, chains) in zip(panels, traces.items(), strict=True):
        divisor, title = plotting.scaled_label(label, float(np.median(np.abs(chains))))
        panel.plot(np.transpose(chains) / divisor, linewidth=0.4)
        panel.set(title=title, xticks=[])
