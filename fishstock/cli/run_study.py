"""Run a study and print its outcome, for the commands `assess` and `report`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishstock.cli import console
from fishstock.core.errors import FishstockError

if TYPE_CHECKING:
    from fishstock.core.assessment import Assessment, StockAssessment
    from fishstock.core.results import Result
    from fishstock.core.study import Study

MOST_ESTIMATES = 5  # printed for each method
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


def _print_estimates(stock: str, result: Result) -> None:
    """Print what a method estimated itself, without the values that it was given."""
    from fishstock.core.rounding import format_estimate
    from fishstock.report.labels import ESTIMATES

    found = [
        f"{(result.labels.get(name) or ESTIMATES.get(name, name)).split(', ')[0]} "
        f"{format_estimate(estimate)} {estimate.unit}".strip()
        for name, estimate in result.estimates.items()
        if estimate.source is None and estimate.value is not None
    ]
    if found:
        more = "; -o saves the rest" if len(found) > MOST_ESTIMATES else ""
        console.say(f"{stock} ({result.method}): {'; '.join(found[:MOST_ESTIMATES])}{more}.")


def print_outcome(assessment: Assessment, source: Path) -> None:
    """Print a row for each stock, then its other estimates, its caveats and its failures."""
    from fishstock.report.advice_wording import advice_sentence
    from fishstock.report.overview_table import overview_table

    table = overview_table(assessment)
    console.print_table(table.header, table.rows, table.text_columns)
    for stock in assessment.stocks:
        few = len(assessment.stocks) <= MOST_DETAILED and not stock.data.catch
        if stock.basis is None or few:
            for result in stock.results:
                _print_estimates(stock.name, result)
        if few and any(result.measures for result in stock.results):
            console.say(f"{stock.name}: {advice_sentence(stock)}")
    for assumption in assessment.assumptions:
        console.say(assumption)
    for doubt in assessment.doubts:
        console.warn(doubt)
    for stock in assessment.stocks:
        for doubt in stock.doubts:
            console.warn(f"{stock.name}: {doubt}")
        if stock.status.index_shortfall:
            console.warn(f"{stock.name}: the status is assumed. {stock.status.index_shortfall}")
        if stock.status.disagreement:
            console.say(f"* {stock.name}: {stock.status.disagreement}")
        for result in stock.results:
            for caveat in result.caveats:
                console.say(f"* {stock.name} ({result.method}): {caveat}")
            for warning in result.warnings:
                console.warn(f"{stock.name} ({result.method}): {warning}")
        for line in _failure_lines(stock):
            console.remark(f"Failed: {source}: {line}")
