"""Report the catch curve, fishing against Gulland's rule, and what would reverse the verdict."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fishstock import (
    Block,
    Figure,
    Result,
    StockAssessment,
    Text,
    format_number,
    format_ratio,
    plotting,
)
from fishstock_length.exploitation import GULLAND_LIMIT, PATTERSON_LIMIT
from fishstock_mortality.report.catch_curve_plots import draw_pooled

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _draw_alternatives(result: Result, ax: Axes) -> None:
    e, others = result.estimates["e"], result.diagnostics["e"]
    rows: dict[str, tuple[list[float], list[float]]] = {
        "Assessed": ([e.value or 0], [x for x in (e.low, e.high) if x is not None]),
        "Line's error": ([], [] if result.estimates["z"].source else others["at_z_limits"]),
        "Ranges": (others["by_range"], []),
        "M formulas": (list(others["by_m"].values()), []),
    }
    rows = {name: row for name, row in rows.items() if any(row)}
    ax.axvspan(GULLAND_LIMIT, 1, color=plotting.RED, alpha=0.15, linewidth=0)
    ax.axvline(PATTERSON_LIMIT, color=plotting.GREY, linestyle=":", linewidth=0.8)
    for place, (dots, span) in enumerate(rows.values()):
        ax.plot(np.maximum(span, 0), [place] * len(span), "|-", color=plotting.BLUE, clip_on=False)
        style = {"ms": 5} if place == 0 else {"mfc": "none", "mew": 0.7, "ms": 4}
        heights = [place] * len(dots)
        ax.plot(np.maximum(dots, 0), heights, "o", color=plotting.BLUE, clip_on=False, **style)
    ax.set_yticks(range(len(rows)), list(rows))
    ax.set_xticks([0, 0.25, 0.5, 0.75, 1], ["0", "0.25", "0.5", "0.75", "1"])
    ax.set(xlim=(0, 1), ylim=(len(rows) - 0.5, -0.5), xlabel="E, share of deaths by fishing")


def figures(result: Result) -> Iterator[Figure]:
    if curve := result.diagnostics.get("curve"):
        unused = ", not the Z used" if result.estimates["z"].source else ""
        yield Figure(
            f"The catch curve. Its filled points give Z = {curve['z']:.2f}{unused}.",
            partial(draw_pooled, result),
        )
    if "e" in result.diagnostics:
        yield Figure(
            "E as assessed, and after other choices. Shaded: overfishing. Dotted: 0.4.",
            partial(_draw_alternatives, result),
        )


def against_gullands_rule(result: Result, stock: StockAssessment) -> Iterator[Block]:
    f, f_opt, e = (result.value(name) for name in ("f", "f_opt", "e"))
    if not (f and f_opt and e):
        return
    if any(other.measures for other in stock.results):
        meaning = ""  # the advice has its own figure for the effort
    elif e > GULLAND_LIMIT:
        meaning = f" Reaching it would take {1 - f_opt / f:.0%} less fishing."
    elif e > PATTERSON_LIMIT:
        meaning = f" E passes that rule, but not Patterson's more cautious {PATTERSON_LIMIT}."
    else:
        meaning = f" E passes that rule, and Patterson's more cautious {PATTERSON_LIMIT} too."
    yield Text(
        f"By this method alone, fishing mortality F, {format_number(f, 2)} a year, is "
        f"{format_ratio(f / f_opt)} times Fopt, the rate of natural deaths, which Gulland's rule "
        "takes as its limit."
        f"{meaning} This supposes a steady stock, and gear that catches large fish as readily as "
        "middling ones; it does not say whether the stock is already depleted."
    )
