"""Build a stock's first page, which a manager can read alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.report_blocks import Block, Figure, Table, Text
from fishstock.core.rounding import format_catch, format_estimate, format_ratio_estimate
from fishstock.report import advice_wording, caveat_wording, status_wording, stock_tables
from fishstock.report.items import Item, Verdict
from fishstock.report.plain_text import symbol_key, without_settings
from fishstock.report.status_figures import catch_figure, status_figures
from fishstock.report.trend_figures import method_figures, with_trends

HEADINGS = {
    "b_bmsy": "Biomass, B/Bmsy",
    "f_fmsy": "Fishing pressure, F/Fmsy",
    "e": "Share of deaths due to fishing",
    "msy": "MSY (t)",
    "catch": "Last catch (t)",
}
CAPTIONS = {
    "status": "The status, with 95% ranges.",
    "f_m": "The rate of natural deaths is taken as the fishing pressure that can be sustained.",
    "own msy": "They come from the method “{method}”.",
    "msy": "MSY comes from the method “{method}”, and its range allows for fewer errors.",
}
NO_ANSWER = "No answer from {methods}. {reason}"
FOR_THE_ANALYST = "The technical pages give the reason."
NEXT_DATA = "The data that would most improve this assessment: {data}."


def _status_table(stock: StockAssessment, method: str) -> Table | None:
    status = stock.status
    ratios = {name: stock.status_ratio(name) for name in ("b_bmsy", "f_fmsy", "e")}
    cells = {name: format_ratio_estimate(ratio) for name, ratio in ratios.items() if ratio}
    if not cells:
        return None
    caption = [CAPTIONS["status"]]
    if status.e:
        caption.append(CAPTIONS["f_m"])
    if stock.basis and stock.basis.value("msy"):
        cells["msy"] = format_estimate(stock.basis.estimates["msy"])
        caption.append(
            CAPTIONS["own msy" if status.source == "accepted" else "msy"].format(method=method)
        )
    if stock.data.catch and stock.data.catch.value:
        cells["catch"] = format_catch(stock.data.catch.value[-1])
    header = [HEADINGS[name] for name in cells]
    return Table(" ".join(caption), header, [[*cells.values()]], text_columns=0)


def failure_texts(stock: StockAssessment, assessment: Assessment) -> Iterator[Text]:
    """Yield each reason for which methods gave no answer, in full."""
    for reason in dict.fromkeys(failure.reason for failure in stock.failures):
        failed = (failure.method for failure in stock.failures if failure.reason == reason)
        names = ", ".join(assessment.title_of(n) for n in failed if n in assessment.methods)
        yield Text(NO_ANSWER.format(methods=names, reason=reason) if names else reason, alert=True)


def _items(
    stock: StockAssessment, assessment: Assessment, headlines: Sequence[Block]
) -> Iterator[Item]:
    method = assessment.title_of(stock.status.basis or "")
    yield Verdict(
        status_wording.status_sentence(stock, assessment),
        without_settings(advice_wording.advice_sentence(stock), assessment),
        status_wording.tone(stock),
    )
    yield Text(caveat_wording.accepted_sentence(stock, assessment))
    yield Text(caveat_wording.main_caveat(stock, assessment), alert=True)
    yield Text(caveat_wording.doubt_sentence(stock, assessment), alert=True)
    yield Text(" ".join(t for t, names in assessment.assumptions.items() if stock.name in names))
    for text in failure_texts(stock, assessment):
        if text.text != stock.no_advice:
            yield replace(text, text=without_settings(text.text, assessment) or FOR_THE_ANALYST)
    if stock.status.has_words:
        yield from status_figures(stock)
        table = _status_table(stock, method)
    else:  # there is no status, or an earlier release saved only the methods' own figures
        yield from catch_figure(stock)
        yield from method_figures(with_trends(stock, assessment))
        table = stock_tables.key_figures(stock, method)
    yield from (block for block in headlines if isinstance(block, Figure))
    if table:
        yield table
    if stock.advice:
        remarks = advice_wording.projection_remarks(stock)
        yield Text(" ".join([advice_wording.advice_basis(stock.advice), *remarks]))
    yield from (block for block in headlines if not isinstance(block, Figure))
    next_data = NEXT_DATA.format(data=stock.next_data) if stock.next_data else ""
    yield Text(f"{caveat_wording.quality_sentence(stock)} {next_data}".strip())


def _texts(item: Item) -> list[str]:
    match item:
        case Verdict(status, advice):
            return [status, advice]
        case Table(caption, header):
            return [caption, *header]
        case Text(text) | Figure(text):
            return [text]
    return []


def page_one(
    stock: StockAssessment, assessment: Assessment, headlines: Sequence[Block]
) -> Iterator[Item]:
    """Yield the page's items. `headlines` are the blocks that the methods' plugins add to it."""
    items = [
        replace(item, text=without_settings(item.text, assessment))
        if isinstance(item, Text)
        else item
        for item in _items(stock, assessment, headlines)
    ]
    items.append(Text(symbol_key(text for item in items for text in _texts(item))))
    yield from (item for item in items if not isinstance(item, Text) or item.text)
