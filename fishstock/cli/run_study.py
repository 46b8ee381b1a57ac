"""Run a study and print its outcome, for the commands `assess` and `report`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishstock.cli import console
from fishstock.core.errors import FishstockError

if TYPE_CHECKING:
    from fishstock.core.assessment import Assessment, StockAssessment
    from fishstock.core.study import Study

MOST_ESTIMATES = 5  # printed for each method, where there is no status
KEY_ESTIMATES = ("linf", "growth_k", "m", "z", "spr", "f_01", "msy")  # printed beside a status
MOST_DETAILED = 10  # stocks; with more, only those without a status get their estimates printed


def run_study(study: Study, reading: dict[str, Any], **options: Any) -> Assessment:
    """Assess with a progress bar. Raise an error if no method gave a result for any stock."""
    from fishstock.api import assess, recorded_reading
    from fishstock.extension.registry import default_registry

    with console.progress_bar("Assessing", len(study.stocks)) as advance:
        assessment = assess(study, progress=advance, tell=console.remark, **options)
    for problem in default_registry().problems:
        console.warn(problem)
    if not any(stock.results for stock in assessment.stocks):
        lines = [line for stock in assessment.stocks for line in _failure_lines(stock)]
        raise FishstockError("\n".join([f"{study.source}: no stock could be assessed.", *lines]))
    provenance = assessment.provenance
    recorded = provenance.options | {"reading": recorded_reading(reading)}
    return assessment.replace(provenance=provenance.replace(options=recorded))


def _failure_lines(stock: StockAssessment) -> list[str]:
    return [f"{stock.name} ({methods}): {why}" for methods, why in stock.grouped_failures()]


def _estimate_rows(stock: StockAssessment) -> Iterator[list[str]]:
    """Yield the key estimates once each, or without a status the first few of each method."""
    from fishstock.core.rounding import format_estimate
    from fishstock.report.labels import ESTIMATES

    listed = set(stock.known)
    for result in stock.results:
        own = [n for n, e in result.estimates.items() if e.source is None and e.value is not None]
        shown = own[:MOST_ESTIMATES]
        if stock.status.has_words:
            shown = [name for name in own if name in KEY_ESTIMATES and name not in listed]
            listed.update(shown)
        for name in shown:
            label, estimate = (
                result.labels.get(name) or ESTIMATES.get(name, name),
                result.estimates[name],
            )
            yield [stock.name, label, result.method, format_estimate(estimate, unit=True)]


def _print_messages(stock: StockAssessment, short: bool) -> None:
    """Print the methods' caveats and warnings, whole or by their first sentences."""
    from fishstock.report.plain_text import SENTENCE_END

    def shown(text: str) -> str:
        return SENTENCE_END.split(text)[0] if short else text

    if stock.status.disagreement:
        console.say(f"* {stock.name}: {stock.status.disagreement}")
    said: set[str] = set()
    for result in stock.results:
        for caveat in result.caveats:
            if caveat not in said:
                console.say(f"* {stock.name} ({result.method}): {shown(caveat)}")
        said.update(result.caveats)
        for warning in result.warnings:
            console.warn(f"{stock.name} ({result.method}): {shown(warning)}")


def print_outcome(assessment: Assessment, source: Path) -> None:
    """Print a row for each stock, then its other estimates, its caveats and its failures."""
    from fishstock.readers.wording import some
    from fishstock.report.advice_wording import advice_sentences
    from fishstock.report.overview_table import overview_table

    table, few = overview_table(assessment, interval=True), len(assessment.stocks) <= MOST_DETAILED
    console.print_table(table.header, table.rows, table.text_columns)
    without_biomass = [s for s in assessment.stocks if s.status.p_below_bmsy is None]
    detailed = [stock for stock in without_biomass if few or stock.basis is None]
    if rows := [row for stock in detailed for row in _estimate_rows(stock)]:
        console.print_table(["Stock", "Estimate", "Method", "Value"], rows, text_columns=3)
    for stock in detailed:
        if stock.status.overfishing_from == "lengths" and not stock.advice:
            console.say(f"{stock.name}: {advice_sentences(stock)[0]}")
    for assumption in assessment.assumptions:
        console.say(assumption)
    for doubt in assessment.doubts:
        console.warn(doubt)
    doubted: dict[str, list[str]] = {}
    for stock in assessment.stocks:
        for doubt in stock.doubts:
            doubted.setdefault(doubt, []).append(stock.name)
    for doubt, names in doubted.items():
        console.warn(f"{some(names)}: {doubt}")
    for stock in assessment.stocks:
        if stock.status.index_shortfall:
            console.warn(
                f"{stock.name}: the status leaves out the index. {stock.status.index_shortfall}"
            )
        _print_messages(stock, short=stock.status.overfishing_from in ("lengths", "given values"))
        for line in _failure_lines(stock):
            console.remark(f"Failed: {source}: {line}")
