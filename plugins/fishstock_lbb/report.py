"""LBB's figures and text in the report."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from fishstock import Block, Figure, Result, Section, StockAssessment, Text, format_number
from fishstock_length.figures import FIGURE_HEIGHT, draw_length_fit, trend_figures, year_phrase

PILE_UP = {0: "is not corrected", 1: "is corrected", 999: "is corrected by a fitted weight"}


def _lbb_figures(result: Result) -> Iterator[Figure]:
    found = result.diagnostics
    yield Figure(
        f"The lengths{year_phrase(result)} (bars), and LBB's fit.",
        partial(draw_length_fit, found["length"], result, "Lower limit of the class (cm)"),
        height=FIGURE_HEIGHT,
    )
    yield from trend_figures(result, {"f_m": ("F/M", 1.0), "b_b0": ("B/B0", found["bmsy_b0"])})


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if not result.estimates:
        return
    found, settings = result.diagnostics, result.settings
    yield from _lbb_figures(result)
    pile_up = PILE_UP[1 if settings["gill_net"] else settings["pile"]]
    averaging = ""
    if len(result.series["f_m"].x) > 2:
        averaging = " The status is the mean of the last three years."
    yield Text(
        f"LBB's priors are a Linf of {format_number(found['linf_prior'])} cm and an M/K of "
        f"{format_number(found['m_k_prior'])}. The pile-up of slowly growing fish {pile_up}."
        f"{averaging} LBB weighs every sample as 10,000 fish, and its intervals mostly repeat the "
        "prior of M/K, so they are too narrow."
    )


SECTION = Section("lbb", build)
