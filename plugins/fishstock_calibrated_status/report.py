"""How the model was tested, and its range beside the basis's own."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from fishstock import (
    Block,
    Estimate,
    Figure,
    Result,
    Section,
    StockAssessment,
    Text,
    plotting,
)
from fishstock_calibrated_status.method import METHOD

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _assumed(result: Result, stock: StockAssessment) -> list[float]:
    """Return the basis's end prior, or else CMSY's, as B/Bmsy. Without either it is empty."""
    priors = stock.basis.priors if stock.basis else {}
    return [2 * limit for limit in priors.get("end") or result.diagnostics["end_prior"] or ()]


def headline(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if result.diagnostics["unlike_training"] and stock.status.calibrated:
        yield Text(
            "This stock is unlike the assessed stocks from which the chances were learnt, so they "
            "may be less reliable than usual."
        )


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    found = result.diagnostics
    training, measured = found["training"], found["cross_validation"]
    nearest = ""
    if found["resilience_from_r"]:
        nearest = f" Resilience is taken as {found['resilience']}, the class nearest the r range."
    yield Text(
        f"The model learnt from {training['stocks']} stocks of {training['species']} species, "
        "mostly large, temperate and managed. On species left out of its training it missed "
        f"B/Bmsy by a median {measured['error']:.0%} and was on the right side of Bmsy for "
        f"{measured['right_side']:.0%} of stocks; its interval held the assessed value for "
        f"{measured['coverage']:.0%}.{nearest}"
    )
    rows = {"Calibrated": result.estimates["b_bmsy"]}
    if "biomass_trend" in result.series:
        rows["Its Fox fit, uncorrected"] = result.series["biomass_trend"].last()
    if stock.basis and stock.basis.method != result.method and stock.basis.value("b_bmsy"):
        rows["The method's own"] = stock.basis.estimates["b_bmsy"]
    own = stock.basis is not None and "end" in stock.basis.priors
    whose = "the range that was assumed" if own else "CMSY's end range, for comparison"
    caption, assumed = "The last year's B/Bmsy, with 95% intervals.", _assumed(result, stock)
    yield Figure(
        f"{caption} Band: {whose}." if assumed else caption,
        partial(_draw, rows, assumed),
        columns=3,
        height=0.25 + 0.1 * len(rows),
    )


def _draw(rows: dict[str, Estimate], assumed: list[float], ax: Axes) -> None:
    if assumed:
        ax.axvspan(assumed[0], assumed[1], color=plotting.PALE, linewidth=0)
    ax.axvline(1, color=plotting.GREY, linestyle=":")
    for place, (estimate, line) in enumerate(zip(rows.values(), plotting.LINES, strict=False)):
        if estimate.low is not None and estimate.high is not None:
            ax.plot([estimate.low, estimate.high], [place, place], color=line["color"])
        ax.plot([estimate.value or 0], [place], "o", color=line["color"], markersize=4.5)
    ax.set_yticks(range(len(rows)), list(rows))
    ax.set(xlabel="B/Bmsy", xlim=(0, None), ylim=(len(rows) - 0.4, -0.6))


SECTION = Section(METHOD.name, build, headline)
