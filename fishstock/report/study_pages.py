"""Build the parts of a report: its title, the overview, each stock, and the closing pages."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from fishstock.core.assessment import Assessment
from fishstock.core.assessment_records import Diagnostics
from fishstock.core.report_blocks import Figure, Text
from fishstock.core.results import Answer
from fishstock.core.status import GULLAND_LIMIT, answer_in_words
from fishstock.extension.registry import Registry
from fishstock.report import kobe_figures, labels, status_wording
from fishstock.report.items import Contents, Definition, Heading, Item, Title, Verdict
from fishstock.report.overview_table import overview_table
from fishstock.report.stock_pages import StockPages

DEFAULT_TITLE = "Stock status report"
DECIDED: tuple[Answer, ...] = ("yes", "probably", "probably not", "no")
STOCKS_PER_CHART = 45  # in one chart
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


def _summary(assessment: Assessment) -> str:
    """Count the stocks by the status that their own first pages give."""
    all_answers = [status_wording.answers(stock.status) for stock in assessment.stocks]
    given = any(stock.status.given_range for stock in assessment.stocks)
    sentences, condition = [], ", if the study's ranges hold" if given else ""
    for at, (start, bad, good) in enumerate(
        (
            ("By biomass", "overfished", "healthy"),
            ("By fishing", "fished too hard", "not fished too hard"),
        )
    ):
        counts = Counter(answers[at] for answers in all_answers)
        parts = [f"{counts[a]} {answer_in_words(a, bad, good)}" for a in DECIDED if counts[a]]
        if undecided := counts["cannot tell"]:
            parts.append(f"for {undecided} the data cannot tell")
        if parts:
            sentences.append(f"{start}{condition}: {'; '.join(parts)}.")
    if unknown := all_answers.count((None, None)):
        sentences.append(f"No status could be found for {unknown}.")
    return " ".join([f"This report covers {len(all_answers)} stocks.", *sentences])


def _assumed_status_alert(assessment: Assessment) -> Iterator[Text]:
    stocks = assessment.stocks
    assumed = [
        stock
        for stock in stocks
        if stock.status.evidence == "assumed"
        or (stock.basis and assessment.rests_on(stock.basis) == "prior")
    ]
    given = sum(stock.status.given_range is not None for stock in assumed)
    if assumed:
        share = "all" if len(assumed) == len(stocks) else f"{len(assumed)} of the"
        text = (
            f"For {share} {len(stocks)} stocks the status is assumed, not measured, and the "
            "methods' own estimates mostly repeat what they were told."
        )
        if given:
            text += f" For {given}, it holds only if the range that the study gives is right."
        yield Text(text, alert=True)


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
    shares = [(s.name, e) for s in stocks if s.basis and (e := s.basis.value("e")) is not None]
    for part in _split_ranking(shares):
        yield Figure(
            "The share of deaths due to fishing, from length samples. Above 0.5 is overfishing.",
            partial(kobe_figures.draw_ranking, part, "E = F/Z", GULLAND_LIMIT, 1.0),
            columns=3,
            height=max(1.5, 0.3 + 0.08 * len(part)),
        )
    points = [
        (number, b_bmsy, f_fmsy)
        for number, basis in enumerate((stock.basis for stock in stocks), start=1)
        if basis
        and (b_bmsy := basis.value("b_bmsy")) is not None
        and (f_fmsy := basis.value("f_fmsy")) is not None
    ]
    if points:
        caption = "Kobe plot of the methods' own estimates for the last year"
        if len(points) <= kobe_figures.LABELLED_STOCKS:
            caption += ", numbered as in the table"
        caption += ". The lower right is the aim. Where the status is assumed, so is the place."
        if any(f > 0.97 * kobe_figures.HIGHEST_SHOWN for _, _, f in points):
            caption += " A triangle lies above the top of the scale."
        yield Figure(
            caption,
            partial(kobe_figures.draw_all_stocks, points),
            columns=3,
            height=1.4 if len(points) < 10 else 2,
        )


def outline(assessment: Assessment) -> Assessment:
    """Return the results without the series that the overview and closing pages do not need."""
    stocks = [
        stock.replace(
            results=[result.replace(series={}, diagnostics={}) for result in stock.results],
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
        for methods, reason in failed.grouped_failures():
            yield Text(f"{failed.name}: no answer from {methods}. {reason}")
        if failed.notes:
            yield Text(f"{failed.name}: {' '.join(failed.notes)}")
    for method, names in named.items():
        yield Text(
            f"No answer from {assessment.title_of(method)} for {'; '.join(names)}. The reason is "
            f"on {'each' if len(names) > 1 else 'that'} stock's first page."
        )


def _overview(assessment: Assessment, closing: list[Heading]) -> Iterator[Item]:
    stocks = assessment.stocks
    yield Heading("Overview", level=1)
    yield Verdict(_summary(assessment), "", "none")
    yield from _assumed_status_alert(assessment)
    table = overview_table(assessment)
    caption = table.caption
    if any(stock.basis and not stock.basis.is_firm for stock in stocks):
        caption += " * See the caveat on the stock's first page."
    yield replace(
        table,
        caption=caption,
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
