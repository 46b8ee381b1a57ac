"""Turn items into HTML, with their figures drawn in rows. The style sheet breaks the pages."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from fishstock.core.report_blocks import Figure, Table, Text
from fishstock.report import figure_to_svg
from fishstock.report.items import Contents, Heading, Item, PageOneEnd, Title
from fishstock.report.page_templates import PageTemplates
from fishstock.report.svg_for_pdf import Label, prepare_svg
from fishstock.report.text_width import text_width

COLUMNS = 3
GAP_MM = 4.0
FIGURE_MM = 52.0
LOW_FIGURE_MM = 38.0  # on a page one that would otherwise run over
# The sizes of a table's cells must agree with report.css.
CELL_PADDING_MM, FONT_MM, WIDE_TABLE_FONT_MM = 2.4, 2.9, 2.65
WIDE_TABLE_COLUMNS = 8  # A table with this many columns has the smaller font.
BOLD_WIDTH = 1.12  # Bold letters are at most this many times as wide as plain ones.


@dataclass(frozen=True)
class Picture:
    """A figure as a template sees it. Sizes are in mm; `address` is a data URL, or None."""

    caption: str
    width: float
    height: float = 0.0
    address: str | None = None
    labels: Sequence[Label] = ()


@dataclass(frozen=True)
class Row:
    """A row of figures, with the picture that was drawn of each."""

    figures: Sequence[Figure]
    pictures: Sequence[Picture]
    height: float


@dataclass(frozen=True)
class ItemLayout:
    """How the built-in template lays out an item. `widths` are column percentages, if known."""

    leads_in: bool
    ends_page_one: str
    widths: Sequence[float]


@dataclass(frozen=True)
class HtmlPart:
    """Items as HTML. `page_one` has the anchors at the start and the end of a stock's page one."""

    html: str
    links: Sequence[str]
    warnings: Sequence[str]
    page_one: tuple[str, ...]


def _draw_picture(
    figure: Figure, width: float, height: float, templates: PageTemplates, warnings: list[str]
) -> Picture:
    try:
        svg, labels = prepare_svg(figure_to_svg.draw(figure, width, height), templates.paged)
    except Exception as error:  # A plugin's faulty figure must not stop the report.
        warnings.append(f"The figure {figure.caption[:60]!r} could not be drawn: {error!r}.")
        return Picture("This figure could not be drawn.", width)
    address = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return Picture(figure.caption, width, height, address, labels)


def _draw_rows(
    figures: Iterable[Any], usual_mm: float, templates: PageTemplates, warnings: list[str]
) -> Iterator[Row]:
    rows: list[list[Figure]] = [[]]
    for figure in figures:
        if rows[-1] and sum(f.columns for f in rows[-1]) + figure.columns > COLUMNS:
            rows.append([])
        rows[-1].append(figure)
    page_width, page_height = templates.text_mm
    for row in rows:
        column = (page_width + GAP_MM) / sum(figure.columns for figure in row)
        height = round(min(usual_mm * max(f.height for f in row), 0.9 * page_height), 1)
        pictures = [
            _draw_picture(
                figure, round(figure.columns * column - GAP_MM, 2), height, templates, warnings
            )
            for figure in row
        ]
        yield Row(row, pictures, height)


def _group_figures(
    items: Iterable[Item], usual_mm: float, templates: PageTemplates, warnings: list[str]
) -> Iterator[Any]:
    for are_figures, group in groupby(items, key=lambda item: isinstance(item, Figure)):
        run = list(group)
        yield from _draw_rows(run, usual_mm, templates, warnings) if are_figures else run


def _leads_in(items: Sequence[Any], place: int) -> bool:
    """Return whether the item is a heading, or the paragraph from one to its table or figures."""
    kinds = [type(item) for item in items[max(place - 1, 0) : place + 2]]
    presents = kinds in ([Heading, Text, Row], [Heading, Text, Table])
    return isinstance(items[place], Heading | Title) or presents


def column_widths(table: Table, width_mm: float) -> list[float]:
    """Return the columns' percentages, or [] if a cell must wrap. WeasyPrint is slow at this."""
    if any(len(row) != len(table.header) for row in table.rows):
        return []
    size = WIDE_TABLE_FONT_MM if len(table.header) >= WIDE_TABLE_COLUMNS else FONT_MM
    scales = [
        BOLD_WIDTH,
        *(BOLD_WIDTH if at in table.bold_rows else 1 for at in range(len(table.rows))),
    ]
    needed = [
        CELL_PADDING_MM
        + size * max(text_width(str(cell)) * by for cell, by in zip(cells, scales, strict=True))
        for cells in zip(table.header, *table.rows, strict=True)
    ]
    total = sum(needed)
    return [round(100 * mm / total, 2) for mm in needed] if total < 0.99 * width_mm else []


def to_html(items: Iterable[Item], templates: PageTemplates, low_figures: bool = False) -> HtmlPart:
    """Return the items as HTML. With `low_figures`, those of page one take less height."""
    items = list(items)
    warnings: list[str] = []
    end = next((at for at, item in enumerate(items) if isinstance(item, PageOneEnd)), -1)
    first_mm = LOW_FIGURE_MM if low_figures else FIGURE_MM
    first = list(_group_figures(items[: max(end, 0)], first_mm, templates, warnings))
    shown = [*first, *_group_figures(items[end + 1 :], FIGURE_MM, templates, warnings)]
    start = next((item.anchor for item in first if isinstance(item, Heading)), None)
    page_one = (start, f"{start}-page-one") if start and templates.paged else ()
    widths_known = templates.paged and templates.folder is None  # an agency may choose another font
    layouts = []
    for at, item in enumerate(shown):
        end_anchor = page_one[1] if page_one and at == len(first) - 1 else ""
        widths = []
        if widths_known and isinstance(item, Table):
            widths = column_widths(item, templates.text_mm[0])
        layouts.append(ItemLayout(_leads_in(shown, at), end_anchor, widths))
    return HtmlPart(
        html=templates.body(shown, layouts),
        links=[e.anchor for item in shown if isinstance(item, Contents) for e in item.entries],
        warnings=warnings,
        page_one=page_one,
    )
