"""The production model's part of the report."""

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

TRACES = {"depletion": "Last B/k", "process_sd": "Process sd", "shape": "Shape m"}


def _summary(result: Result) -> Text:
    found, settings = result.diagnostics, result.settings
    shown = {name: format_estimate(Estimate(**e)) for name, e in found["parameters"].items()}
    rmse = f"RMSE is {found['rmse']:.1f}% and " if found["rmse"] is not None else ""
    return Text(
        f"The curve is {SHAPES[settings['shape']]}: m is {shown['shape']}, which puts Bmsy "
        f"at {shown['bmsy_k']} of k. The first year's B/k is {shown['start']}, and the process "
        f"error has a log sd of {shown['process_sd']}. {settings['chains']} chains of "
        f"{found['iterations']:,} iterations "
        f"{'converged' if found['converged'] else 'did not converge'}; the smallest effective "
        f"sample size is {format_number(found['ess'], 2)}. {rmse}SDNR is {found['sdnr']:.2f}. An "
        "SDNR near 1 means that the residuals are as large as the model expects.",
        alert=not found["converged"],
    )


def _indices(result: Result) -> Iterator[Block]:
    found = result.diagnostics
    fits = found["indices"]
    yield tables.indices(fits, found.get("hindcast"))
    if conflicts := [pair for pair in found["index_pairs"] if pair["conflict"]]:
        yield tables.conflicts(conflicts)
    if len(fits) > 1:
        yield Figure(
            "Each index divided by its q, beside the fitted biomass with its 95% interval. Indices "
            "that agree follow the same line.",
            partial(figures.draw_together, result),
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
            partial(figures.draw_index, fit, found.get("hindcast")),
            columns=3,
            height=0.68,
        )


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    found = result.diagnostics
    yield _summary(result)
    if found.get("shapes"):
        yield tables.shapes(found["shapes"], result.settings["shape"])
    yield from _indices(result)
    yield Figure(
        "Process deviations: growth beyond what the curve predicts, in logs.",
        partial(figures.draw_deviations, result),
        height=0.85,
    )
    if past := found.get("retrospective"):
        for name, words in (("b_bmsy", "biomass"), ("f_fmsy", "fishing pressure")):
            yield Figure(
                f"Retrospective of {words}: fits without the last years' indices.",
                partial(figures.draw_retrospective, name, result),
                height=0.85,
            )
        yield tables.retrospective(past)
    yield schaefer.posterior_figure(found["posteriors"])
    yield trace_figure(found["traces"], TRACES)
    if "projection" in found:
        yield tables.projection(found["projection"])


SECTION = Section("production", build)
