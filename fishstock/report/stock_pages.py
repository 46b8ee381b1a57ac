"""Build one stock's pages: the answer, then the catch options, the quality and the details."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.assessment_records import Kobe, Retrospective, Sensitivity
from fishstock.core.report_blocks import Block, Figure, Text
from fishstock.core.results import Result, Series
from fishstock.core.rounding import format_ratio
from fishstock.extension.registry import Registry
from fishstock.report import (
    caveat_wording,
    diagnostic_figures,
    kobe_figures,
    number_wording,
    stock_tables,
    trend_figures,
)
from fishstock.report.items import Checklist, Heading, Item, PageOneEnd
from fishstock.report.page_one import failure_texts, page_one
from fishstock.report.plain_text import without_settings
from fishstock.report.trend_figures import TitledResults

SMOOTHED = "smoothed_catch"
FROM_STATUS = (
    "The projections start from the status, with all its uncertainty. The stock then grows as it "
    "does in {method}'s model."
)
FROM_METHOD = (
    "The projections take {method}'s assumptions as true. They compare the options fairly, but "
    "their probabilities are too near 0 and 100%."
)
OWN_RESULTS = {
    "range": "These figures hold only if each method's assumptions are true. {method} was told "
    "that the stock ended at {low:.3g} to {high:.3g} times Bmsy, and it returned {value}.",
    "model": "These figures hold only if each method's priors and its curve of growth are true.",
}


def _own_assumption(title: str, result: Result) -> str:
    end, at_end = result.prior_b_bmsy("end"), result.at_end_prior
    if end is None or at_end is None:
        return OWN_RESULTS["model"]
    value = format_ratio(at_end.value)
    return OWN_RESULTS["range"].format(method=title, low=end[0], high=end[1], value=value)


def _kobe_figure(subject: str, ratios: Mapping[str, Series], kobe: Kobe | None) -> Figure:
    spread = "50, 80 and 95% regions" if kobe and kobe.regions else "intervals"
    return Figure(
        f"Kobe plot of {subject}, with the last year's {spread} and each quadrant's probability.",
        partial(kobe_figures.draw_kobe, ratios, kobe),
    )


def _format_rho(rho: float | None) -> str:
    return "undefined" if rho is None else f"{rho:+.2f}".replace("-", "−")


@dataclass(frozen=True)
class StockPages:
    stock: StockAssessment
    assessment: Assessment
    registry: Registry

    def first_page(self) -> Iterator[Item]:
        yield Heading(self.stock.name, level=1)
        results = self.stock.results
        headlines = [
            block for result in results for block in self._plugin_blocks(result, "headline")
        ]
        yield from page_one(self.stock, self.assessment, headlines)
        yield PageOneEnd()

    def items(self) -> Iterator[Item]:
        yield from self.first_page()
        yield from self._catch_options()
        yield from self._quality()
        yield from self._own_results()
        yield from self._estimates()
        yield from self._method_sections()
        if self.stock.failures:
            yield Heading("Methods without an answer")
            yield from failure_texts(self.stock, self.assessment)
        if self.stock.notes:
            yield Heading("Notes on the data")
            yield from map(Text, self.stock.notes)

    @property
    def trends(self) -> TitledResults:
        """The results that follow biomass and fishing through the years, the basis first."""
        return trend_figures.with_trends(self.stock, self.assessment)

    def _plugin_blocks(self, result: Result, part: str) -> list[Block]:
        """Return a method's own blocks. If its plugin fails, return a text that says so."""
        section = self.registry.sections.get(result.method)
        build: Callable[..., Iterable[Block]] | None = getattr(section, part, None)
        if build is None:
            return []
        try:
            blocks = list(build(result, self.stock))
            if not all(isinstance(block, Block) for block in blocks):
                raise TypeError("a section must give Text, Table and Figure blocks")
        except Exception as error:
            origin = self.registry.origins.get(result.method, result.method)
            return [Text(f"The {origin} failed to show its result: {error!r}.", alert=True)]
        return blocks

    @property
    def basis_title(self) -> str:
        return self.assessment.title_of(self.stock.status.basis or "")

    def _catch_options(self) -> Iterator[Item]:
        stock, status = self.stock, self.stock.status
        projection = stock.diagnostics.projection
        if projection or stock.diagnostics.rules:
            yield Heading("Catch options")
        if stock.diagnostics.rules:
            yield stock_tables.rules(stock)
        for text in (stock.advice.reason, stock.advice.outlook) if stock.advice else ():
            if text != without_settings(text, self.assessment):  # page one has only a part of it
                yield Text(text)
        if projection:
            start = FROM_STATUS if status.has_words and status.calibrated else FROM_METHOD
            yield Text(start.format(method=self.basis_title))
            if stock.advice:
                yield stock_tables.catch_options(stock.advice, projection)
            yield stock_tables.kobe_matrix(projection)
            yield Figure(
                "Median biomass in the projection, under three constant catches.",
                partial(diagnostic_figures.draw_projection, projection),
            )
        if status.b_bmsy and status.f_fmsy and stock.diagnostics.kobe:
            last_year = {
                name: Series(x=[stock.last_year], value=[x.value], low=[x.low], high=[x.high])
                for name, x in (("b_bmsy", status.b_bmsy), ("f_fmsy", status.f_fmsy))
            }
            ratios = status.series if len(status.series) == 2 else last_year
            yield _kobe_figure("the status", ratios, stock.diagnostics.kobe)

    def _own_results(self) -> Iterator[Item]:
        """Yield the methods' own figures, under the assumption that they rest on."""
        stock, trends = self.stock, self.trends
        if not (trends and stock.data.catch):
            return
        (title, first), is_current = trends[0], stock.status.has_words
        yield Heading("The methods' own results")
        yield Text(_own_assumption(title, first))
        if is_current:
            smoothed = next((r.series[SMOOTHED] for _, r in trends if SMOOTHED in r.series), None)
            yield Figure(
                f"Catch against {title}'s MSY.",
                partial(
                    trend_figures.draw_catch, stock.data.catch, first.estimates.get("msy"), smoothed
                ),
            )
            yield from trend_figures.method_figures(trends)
        if stock.status.source != "accepted":
            kobe = stock.diagnostics.basis_kobe if is_current else stock.diagnostics.kobe
            yield _kobe_figure(f"{title}'s own result", first.series, kobe)
        on_curve = [(t, r) for t, r in trends if r.dynamics.shape == first.dynamics.shape]
        yield Figure(
            "The equilibrium curve. Catches above it shrink the stock. Marks: the last year.",
            partial(trend_figures.draw_equilibrium, stock.data.catch, on_curve[:2]),
        )

    def _quality(self) -> Iterator[Item]:
        stock, basis = self.stock, self.stock.basis
        if not stock.checklist:
            return
        yield Heading("Quality of the assessment")
        yield Checklist(stock.checklist)
        with_end = [(title, result) for title, result in self.trends if result.prior_range("end")]
        if with_end:
            yield Figure(
                "The last year's biomass, beside the range that each method was told to assume.",
                partial(diagnostic_figures.draw_end_prior, with_end),
                height=0.4 + 0.2 * len(with_end),
            )
        if basis is None:
            return
        if stock.diagnostics.retrospective:
            yield from self._retrospective(stock.diagnostics.retrospective, basis)
        if stock.diagnostics.sensitivity:
            yield from self._sensitivity(stock.diagnostics.sensitivity, basis)
        elif with_end:
            yield Text("The sensitivity and retrospective runs were skipped.")

    def _retrospective(self, found: Retrospective, basis: Result) -> Iterator[Item]:
        yield Figure(
            f"Retrospective of biomass: Mohn's rho is {_format_rho(found.rho.get('b_bmsy'))}. For "
            f"fishing pressure, which mirrors it, rho is {_format_rho(found.rho.get('f_fmsy'))}.",
            partial(diagnostic_figures.draw_retrospective, found, basis),
        )
        if basis.prior_sources.get("end") == "given":
            end = (
                "The given end prior is kept, and so is applied to that earlier year: part of any "
                "pattern comes from it."
            )
        else:
            end = "The default end prior is derived anew from each peel's own last catches."
        lost = [str(peel.last_year) for peel in found.peels if not peel.series]
        unanswered = f" There was no answer for data ending in {', '.join(lost)}." if lost else ""
        yield Text(
            "In the retrospective, each peel is compared with the full run in the peel's own last "
            f"year. {end}{unanswered}"
        )

    def _sensitivity(self, found: Sensitivity, basis: Result) -> Iterator[Item]:
        yield Heading("Sensitivity to the priors")
        verdict = caveat_wording.rerun_count(found)
        if mean := found.listed_mean_msy:
            verdict += (
                f" Over the study's own scenarios the mean MSY is {number_wording.tonnes(mean)}."
            )
        table = stock_tables.sensitivity(found, basis)
        yield replace(table, caption=f"{verdict} {table.caption}")

    def _estimates(self) -> Iterator[Item]:
        stock = self.stock
        if not stock.results:
            return
        yield Heading(
            "Estimates and priors" if any(r.priors for r in stock.results) else "Estimates"
        )
        together = [result for _, result in self.trends]
        others = [r for r in stock.results if all(r is not other for other in together)]
        if together:
            yield stock_tables.side_by_side(together, self.assessment)
            has_allowable_catch = any("allowable_catch" in r.estimates for r in together)
            if has_allowable_catch and stock.status.is_under_bmsy:
                yield Text("The allowable catch supposes a healthy stock, and is not the advice.")
        if others:
            yield stock_tables.sources(stock, others, self.assessment)
        if with_priors := [r for r in (*together, *others) if r.priors]:
            yield stock_tables.priors(with_priors, self.assessment)
        if source := self.assessment.report.sources.get(stock.name):
            yield Text(f"Source of the given values: {source}")

    def _method_sections(self) -> Iterator[Item]:
        for result in self.stock.results:
            blocks = [Text(text, alert=True) for text in (*result.caveats, *result.warnings)]
            if shown := [*blocks, *self._plugin_blocks(result, "build")]:
                yield Heading(self.assessment.title_of(result.method))
                yield from shown
