"""Build one stock's pages: the answer, then the catch options, the quality and the details."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.assessment_records import Retrospective, Sensitivity
from fishstock.core.report_blocks import Block, Figure, Text
from fishstock.core.results import Result
from fishstock.core.status import is_depleted
from fishstock.extension.registry import Registry
from fishstock.report import (
    advice_wording,
    diagnostic_figures,
    kobe_figures,
    number_wording,
    status_wording,
    stock_tables,
    trend_figures,
)
from fishstock.report.items import Checklist, Heading, Item, PageOneEnd, Verdict
from fishstock.report.trend_figures import TitledResults


def _format_rho(rho: float | None) -> str:
    return "undefined" if rho is None else f"{rho:+.2f}".replace("-", "−")


@dataclass(frozen=True)
class StockPages:
    stock: StockAssessment
    assessment: Assessment
    registry: Registry

    def first_page(self) -> Iterator[Item]:
        yield Heading(self.stock.name, level=1)
        yield from self._page_one()
        yield PageOneEnd()

    def items(self) -> Iterator[Item]:
        yield from self.first_page()
        yield from self._catch_options()
        yield from self._quality()
        yield from self._estimates()
        yield from self._method_sections()
        if self.stock.notes:
            yield Heading("Notes on the data")
            yield from map(Text, self.stock.notes)

    @property
    def trends(self) -> TitledResults:
        """The results that follow biomass and fishing through the years, the basis first."""
        results = [r for r in self.stock.results if {"b_bmsy", "f_fmsy"} <= set(r.series)]
        ranks = {name: about.status_rank for name, about in self.assessment.methods.items()}
        results.sort(key=lambda r: (r.method != self.stock.status.basis, -ranks.get(r.method, 0)))
        return [(self.assessment.title_of(result.method), result) for result in results]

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

    def _page_one(self) -> Iterator[Item]:
        stock, title_of = self.stock, self.assessment.title_of
        yield Verdict(
            status_wording.status_sentence(stock),
            advice_wording.advice_sentence(stock),
            status_wording.tone(stock),
        )
        for alert in (status_wording.main_caveat, status_wording.doubt_sentence):
            if text := alert(stock, self.assessment):
                yield Text(text, alert=True)
        assumptions = self.assessment.assumptions
        if assumed := [text for text, names in assumptions.items() if stock.name in names]:
            yield Text(" ".join(assumed))
        reasons = (f.reason for f in stock.failures if f.reason != stock.no_advice)
        for reason in dict.fromkeys(reasons):
            failed = (failure.method for failure in stock.failures if failure.reason == reason)
            names = ", ".join(title_of(name) for name in failed if name in self.assessment.methods)
            yield Text(f"No answer from {names}. {reason}" if names else reason, alert=True)
        headlines = [b for result in stock.results for b in self._plugin_blocks(result, "headline")]
        yield from self._trend_figures()
        yield from (block for block in headlines if isinstance(block, Figure))
        if table := stock_tables.key_figures(stock, self.basis_title):
            yield table
        if stock.advice:
            remarks = advice_wording.projection_remarks(stock, self.basis_title)
            yield Text(" ".join([advice_wording.advice_basis(stock.advice), *remarks]))
        yield from (block for block in headlines if not isinstance(block, Figure))
        if quality := status_wording.quality_sentence(stock):
            yield Text(quality)
        if stock.next_data:
            yield Text(f"The data that would most improve this assessment: {stock.next_data}.")

    @property
    def basis_title(self) -> str:
        return self.assessment.title_of(self.stock.status.basis or "")

    def _trend_figures(self) -> Iterator[Figure]:
        stock, trends = self.stock, self.trends
        if stock.data.catch and stock.data.catch.year:
            caption = "Catch against MSY, whose interval is the grey band." if trends else "Catch."
            yield Figure(caption, partial(trend_figures.draw_catch, stock.data.catch, trends))
        if trends:
            yield Figure(
                f"Fishing pressure; above 1 is overfishing. Band: {trends[0][0]}'s own interval.",
                partial(trend_figures.draw_ratio, "f_fmsy", trends),
            )
            yield Figure(
                "Biomass; below 1 is overfished. Upright bars: the ranges that were assumed.",
                partial(trend_figures.draw_ratio, "b_bmsy", trends),
            )

    def _catch_options(self) -> Iterator[Item]:
        stock, trends = self.stock, self.trends
        projection = stock.diagnostics.projection
        if projection or stock.diagnostics.rules:
            yield Heading("Catch options")
        if stock.diagnostics.rules:
            yield stock_tables.rules(stock)
        if projection:
            yield Text(
                f"The projections and the Kobe plot take {self.basis_title}'s assumptions as true. "
                "They compare the options fairly, but their probabilities are too near 0 and 100%."
            )
            if stock.advice:
                yield stock_tables.catch_options(stock.advice, projection)
            yield stock_tables.kobe_matrix(projection)
            yield Figure(
                "Median biomass in the projection, under three constant catches.",
                partial(diagnostic_figures.draw_projection, projection),
            )
        if trends and stock.data.catch:
            regions = stock.diagnostics.kobe and stock.diagnostics.kobe.regions
            spread = "50, 80 and 95% regions" if regions else "intervals"
            yield Figure(
                f"Kobe plot of {trends[0][0]}, with the last year's {spread} and each quadrant's "
                "probability.",
                partial(kobe_figures.draw_kobe, stock, trends[0][1]),
            )
            shape = trends[0][1].dynamics.shape
            on_curve = [(title, r) for title, r in trends if r.dynamics.shape == shape]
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
        verdict = status_wording.rerun_count(found)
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
            if has_allowable_catch and is_depleted(stock.status):
                yield Text("The allowable catch supposes a healthy stock, and is not the advice.")
        if others:
            yield stock_tables.sources(stock, others, self.assessment)
        if with_priors := [r for r in (*together, *others) if r.priors]:
            yield stock_tables.priors(with_priors, self.assessment)
        if source := self.assessment.report.sources.get(stock.name):
            yield Text(f"Source of the given values: {source}")

    def _method_sections(self) -> Iterator[Item]:
        for result in self.stock.results:
            caveats = [] if result.method == self.stock.status.basis else result.caveats
            blocks = [Text(text, alert=True) for text in (*caveats, *result.warnings)]
            if shown := [*blocks, *self._plugin_blocks(result, "build")]:
                yield Heading(self.assessment.title_of(result.method))
                yield from shown
