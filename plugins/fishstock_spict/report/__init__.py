"""Build SPiCT's section of the report, in the order of the package's summary and plots."""

from collections.abc import Iterator
from functools import partial

from fishstock import Block, Figure, Result, Section, StockAssessment, Text, schaefer
from fishstock_spict.report import figures, tables


def _summary(result: Result) -> Text:
    saved, n = result.diagnostics, result.settings["n"]
    shape = f"The shape n is fixed at {n:g}." if n else "The shape n is estimated."
    return Text(
        f"The fit converged, with an objective of {tables.signed(saved['objective'], 4)}. {shape} "
        f"The status is that at {saved['status_time']:.2f}, against the "
        f"{result.settings['reference_points']} reference points. Intervals are 95%, and hold only "
        "if the model is right."
    )


def _fit_figures(result: Result) -> Iterator[Figure]:
    kinds = {series["kind"] for series in result.diagnostics["observations"]}
    indices = " Marks: each index, divided by its q and Bmsy." if "index" in kinds else ""
    effort = " Marks: the effort, times its q over Fmsy." if "effort" in kinds else ""
    yield Figure(f"Relative biomass.{indices}", partial(figures.draw_fit, "b_bmsy", result))
    yield Figure(
        f"Relative fishing mortality.{effort}", partial(figures.draw_fit, "f_fmsy", result)
    )
    yield Figure(
        "The fitted catch, and the reported one (dots).", partial(figures.draw_catch, result)
    )


def _residual_blocks(result: Result) -> Iterator[Block]:
    tested = [series for series in result.diagnostics.get("residuals", []) if series["p"]]
    for series in tested:
        yield Figure(
            f"{series['name']}: one-step-ahead residuals, their autocorrelation, and their "
            "quantiles against the normal's. A p-value under 0.05, in red, fails the test."
            if series is tested[0]
            else f"{series['name']}: one-step-ahead residuals and their tests.",
            partial(figures.draw_residuals, series),
            columns=3,
            height=0.8,
        )


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    saved = result.diagnostics
    yield _summary(result)
    yield from _fit_figures(result)
    yield tables.parameters(result)
    yield tables.reference_points(saved)
    if saved["posteriors"]:
        yield schaefer.posterior_figure(saved["posteriors"])
    yield tables.checklist(result)
    yield from _residual_blocks(result)
    if (retrospective := saved.get("retrospective")) and retrospective["peels"]:
        for name, words in (("b_bmsy", "biomass"), ("f_fmsy", "fishing mortality")):
            yield Figure(
                f"Retrospective of {words}: fits without the last years of all data. Mohn's rho "
                f"is {tables.signed(retrospective['rho'][name], 3)}.",
                partial(figures.draw_retrospective, name, result),
            )
    if (starts := saved.get("starts")) and len(starts["minima"]) > 1:
        yield tables.minima(starts)


SECTION = Section("spict", build)
