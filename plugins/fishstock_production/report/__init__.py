"""Build the production model's section of the report."""

from collections.abc import Iterator
from functools import partial

from fishstock import (
    Block,
    Estimate,
    Figure,
    Result,
    Section,
    StockAssessment,
    Text,
    format_estimate,
    format_number,
    schaefer,
)
from fishstock.sampling import trace_figure
from fishstock_production.report import figures, tables
from fishstock_production.settings import SHAPES

TRACE_LABELS = {"depletion": "Last B/k", "process_sd": "Process sd", "shape": "Shape m"}


def _summary(result: Result) -> Text:
    diagnostics, settings = result.diagnostics, result.settings
    shown = {name: format_estimate(Estimate(**e)) for name, e in diagnostics["parameters"].items()}
    rmse = f"RMSE is {diagnostics['rmse']:.1f}% and " if diagnostics["rmse"] is not None else ""
    outcome = "converged" if diagnostics["converged"] else "did not converge"
    return Text(
        f"The curve is {SHAPES[settings['shape']]}: m is {shown['shape']}, which puts Bmsy "
        f"at {shown['bmsy_k']} of k. The first year's B/k is {shown['start']}, and the process "
        f"error has a log sd of {shown['process_sd']}. {settings['chains']} chains of "
        f"{diagnostics['iterations']:,} iterations {outcome}; the smallest effective sample size "
        f"is {format_number(diagnostics['ess'], 2)}. {rmse}SDNR is {diagnostics['sdnr']:.2f}. An "
        "SDNR near 1 means that the residuals are as large as the model expects.",
        alert=not diagnostics["converged"],
    )


def _index_blocks(result: Result) -> Iterator[Block]:
    diagnostics = result.diagnostics
    fits = diagnostics["indices"]
    yield tables.indices_table(fits, diagnostics.get("hindcast"))
    if conflicts := [pair for pair in diagnostics["index_pairs"] if pair["conflict"]]:
        yield tables.conflicts_table(conflicts)
    if len(fits) > 1:
        yield Figure(
            "Each index divided by its q, beside the fitted biomass with its 95% interval. Indices "
            "that agree follow the same line.",
            partial(figures.draw_all_indices, result),
            columns=3,
            height=1.3,
        )
    for fit in fits:
        yield Figure(
            f"{fit['name']}. Left: the index (dots), with the fit and the 95% interval of a new "
            "value. Middle: the residuals; those outside the band are outliers. Right: the "
            "hindcast's predictions (crosses), each made without that year or later ones."
            if fit is fits[0]
            else f"{fit['name']}: the fit, the residuals and the hindcast.",
            partial(figures.draw_index, fit, diagnostics.get("hindcast")),
            columns=3,
            height=0.68,
        )


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    diagnostics = result.diagnostics
    yield _summary(result)
    if diagnostics.get("shapes"):
        yield tables.shapes_table(diagnostics["shapes"], result.settings["shape"])
    yield from _index_blocks(result)
    yield Figure(
        "Process deviations: growth beyond what the curve predicts, in logs.",
        partial(figures.draw_deviations, result),
        height=0.85,
    )
    if retrospective := diagnostics.get("retrospective"):
        for name, words in (("b_bmsy", "biomass"), ("f_fmsy", "fishing pressure")):
            yield Figure(
                f"Retrospective of {words}: fits without the last years' indices.",
                partial(figures.draw_retrospective, name, result),
                height=0.85,
            )
        yield tables.retrospective_table(retrospective)
    yield schaefer.posterior_figure(diagnostics["posteriors"])
    yield trace_figure(diagnostics["traces"], TRACE_LABELS)
    if "projection" in diagnostics:
        yield tables.projection_table(diagnostics["projection"])


SECTION = Section("production", build)
