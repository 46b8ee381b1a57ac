"""Build the parts of a report: its title, the overview, each stock, and the closing pages."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from fishstock.core.assessment import Assessment
from fishstock.core.assessment_records import Diagnostics
from fishstock.core.notes import doubts_in
from fishstock.core.report_blocks import Figure, Text
from fishstock.core.status import ACCEPT, GULLAND_LIMIT, shown_words
from fishstock.extension.registry import Registry
from fishstock.report import kobe_figures, labels, overview_wording
from fishstock.report.caveat_wording import DOUBT_FOR_ANALYST
from fishstock.report.items import Contents, Definition, Heading, Item, Title, Verdict
from fishstock.report.overview_table import overview_table
from fishstock.report.plain_text import without_settings
from fishstock.report.stock_pages import StockPages

DEFAULT_TITLE = "Stock status report"
STOCKS_PER_CHART = 45
METHODS = Heading("Methods", 1, "methods")
GLOSSARY = Heading("Glossary", 1, "glossary")
PROVENANCE = Heading("Provenance", 1, "provenance")
VALIDATION = Heading("Comparison with R", 1, "validation")


def title_block(assessment: Assessment) -> Title:
    logo = assessment.report.logo
    return Title(
        assessment.title or DEFAULT_TITLE,
        assessment.report.author,
        assessment.provenance.date,
        logo if logo and logo.startswith("data:image/") else None,
    )


def add_anchors(items: Iterable[Item], anchor: str) -> list[Item]:
    """Give each heading an anchor. The first heading gets `anchor` itself."""
    done, count = [], 0
    for item in items:
        if isinstance(item, Heading) and not item.anchor:
            item = replace(item, anchor=f"{anchor}-{count}" if count else anchor)
            count += 1
        done.append(item)
    return done


def stock_items(assessment: Assessment, registry: Registry) -> Iterator[Item]:
    """Return the pages of an assessment that has a single stock."""
    return StockPages(assessment.stocks[0], assessment, registry).items()


def page_one(assessment: Assessment, registry: Registry) -> Iterator[Item]:
    return StockPages(assessment.stocks[0], assessment, registry).first_page()


def _split_ranking(values: list[tuple[str, float]]) -> list[list[tuple[str, float]]]:
    """Sort the values from the highest down, and split them into charts that each fit a page."""
    ordered = sorted(values, key=lambda entry: -entry[1])
    count, charts = len(ordered), math.ceil(len(ordered) / STOCKS_PER_CHART)
    return [ordered[count * at // charts : count * (at + 1) // charts] for at in range(charts)]


def _overview_figures(assessment: Assessment) -> Iterator[Figure]:
    stocks = assessment.stocks
    ratios = [(s.name, x) for s in stocks if (x := s.diagnostics.catch_msy) is not None]
    right = 1.1 * max([1.1, *(ratio for _, ratio in ratios)])
    for shown in _split_ranking(ratios):
        yield Figure(
            "Last catch as a share of MSY. Above 1 the catch cannot be kept up; a share far below "
            "1 may mean a depleted stock, not a safe one.",
            partial(kobe_figures.draw_ranking, shown, "Last catch / MSY", 1, right),
            columns=3,
            height=0.3 + 0.08 * len(shown),
        )
    shares = [
        (s.name, e.value)
        for s in stocks
        if not s.status_ratio("b_bmsy") and (e := s.status_ratio("e")) and e.value is not None
    ]
    for part in _split_ranking(shares):
        yield Figure(
            "The share of deaths due to fishing, from length samples. Above 0.5 is overfishing.",
            partial(kobe_figures.draw_ranking, part, "Share of deaths", GULLAND_LIMIT, 1.0),
            columns=3,
            height=max(1.5, 0.3 + 0.08 * len(part)),
        )
    points = []
    for number, stock in enumerate(stocks, start=1):
        b, f = stock.status_ratio("b_bmsy"), stock.status_ratio("f_fmsy")
        if b and f and b.value is not None and f.value is not None:
            points.append(
                (number, b.value, f.value, "cannot tell" not in shown_words(stock.status))
            )
    if points:
        caption = ["Kobe plot of the last year. The lower right is the aim."]
        if not all(stock.status.has_words for stock in stocks if stock.basis):
            caption = ["Kobe plot of the methods' own estimates. The lower right is the aim."]
        if len(points) <= kobe_figures.LABELLED_STOCKS:
            caption.append("The stocks are numbered as in the table.")
        if not all(known for *_, known in points):
            caption.append("Where a mark is hollow, the data cannot tell its quadrant.")
        if any(f > 0.97 * kobe_figures.HIGHEST_SHOWN for _, _, f, _ in points):
            caption.append("A triangle lies above the top of the scale.")
        yield Figure(
            " ".join(caption),
            partial(kobe_figures.draw_all_stocks, points),
            columns=3,
            height=1.4 if len(points) < 10 else 2,
        )


def outline(assessment: Assessment) -> Assessment:
    """Return the results without the series that the overview and closing pages do not need."""
    stocks = [
        stock.replace(
            results=[result.replace(series={}, diagnostics={}) for result in stock.results],
            status=stock.status.replace(series={}),
            diagnostics=Diagnostics(catch_msy=stock.diagnostics.catch_msy),
        )
        for stock in assessment.stocks
    ]
    return assessment.replace(stocks=stocks)


def _failures(assessment: Assessment) -> Iterator[Text]:
    """Yield the reasons for a stock that has no pages, and name the others method by method."""
    named = defaultdict(list)
    for failed in assessment.stocks:
        if failed.results:
            for failure in failed.failures:
                named[failure.method].append(failed.name)
            continue
        reasons = " ".join(reason for _, reason in failed.grouped_failures())
        yield Text(f"{failed.name} could not be assessed. {without_settings(reasons, assessment)}")
    if refused := named.pop(ACCEPT, None):
        yield Text(f"The method that was to be accepted could not be, for {'; '.join(refused)}.")
    for method, names in named.items():
        yield Text(
            f"No answer from {assessment.title_of(method)} for {'; '.join(names)}. The reason is "
            f"on {'each' if len(names) > 1 else 'that'} stock's first page."
        )


def _doubts_of_some_stocks(assessment: Assessment) -> Iterator[Text]:
    """Yield the doubts about the files that do not stand on the first page of every stock."""
    for doubt in doubts_in(assessment.notes):
        if names := [stock.name for stock in assessment.stocks if doubt in stock.doubts]:
            shown = without_settings(doubt, assessment) or DOUBT_FOR_ANALYST
            yield Text(f"Check the data of {'; '.join(names)}: {shown}", alert=True)


def _overview(assessment: Assessment, closing: list[Heading]) -> Iterator[Item]:
    stocks = assessment.stocks
    yield Heading("Overview", level=1)
    yield Verdict(overview_wording.summary(assessment), "", "none")
    if assumed := overview_wording.assumed_sentence(assessment):
        yield Text(assumed, alert=True)
    yield from _doubts_of_some_stocks(assessment)
    table = overview_table(assessment)
    yield replace(
        table,
        header=["", *table.header],
        rows=[[str(number), *row] for number, row in enumerate(table.rows, start=1)],
        text_columns=table.text_columns + 1,
    )
    yield from _failures(assessment)
    links = [Heading(s.name, 1, f"stock-{n}") for n, s in enumerate(stocks, start=1) if s.results]
    yield Heading("Contents")
    yield Contents([*links, *closing])
    yield from _overview_figures(assessment)


def overview(assessment: Assessment, _: Registry) -> Iterator[Item]:
    return _overview(assessment, closing_headings(assessment))


def brief_overview(assessment: Assessment, _: Registry) -> Iterator[Item]:
    return _overview(assessment, [])


def closing_headings(assessment: Assessment) -> list[Heading]:
    headings = [METHODS, GLOSSARY, PROVENANCE]
    return [VALIDATION, *headings] if assessment.validation else headings


def _provenance(assessment: Assessment) -> Iterator[tuple[str, str, str]]:
    run = assessment.provenance
    packages = ", ".join(f"{n} {v}" for n, v in run.packages.items() if n != "fishstock")
    yield "Run", f"fishstock {run.version}, seed {run.seed}, on {run.date}.", packages
    for file in run.inputs:
        yield "Input", file.file, f"SHA-256 {file.sha256}"
    options = {name: value for name, value in run.options.items() if value or value is False}
    options.update(options.pop("reading", None) or {})
    listed = (
        f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in options.items()
    )
    yield (
        "Options",
        f"{'; '.join(listed)}. The same inputs, options, seed and versions give the same numbers.",
        "The results file holds every method's settings, and renders this report again.",
    )


def closing_items(assessment: Assessment, _: Registry) -> Iterator[Item]:
    if assessment.validation:
        from fishstock import validation

        yield VALIDATION
        yield from validation.blocks(assessment.validation)
    yield METHODS
    for about in (*assessment.methods.values(), *assessment.rules.values()):
        yield Definition(about.title, about.summary, about.citation)
    yield GLOSSARY
    present = {n for s in assessment.stocks for r in s.results for n in (*r.estimates, *s.known)}
    for term, estimate, meaning in labels.GLOSSARY:
        if estimate is None or estimate in present:
            yield Definition(term, meaning)
    yield PROVENANCE
    for entry in (*_provenance(assessment), *(("Note", note, "") for note in assessment.notes)):
        yield Definition(*entry)
    for stock in assessment.stocks:
        if not stock.results:
            reasons = (f"No answer from {names}. {why}" for names, why in stock.grouped_failures())
            yield Definition(stock.name, " ".join([*reasons, *stock.notes]))
