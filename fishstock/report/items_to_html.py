"""Set items as HTML, with their figures drawn in rows. The style sheet breaks the pages."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from fishstock.core.report_blocks import Figure, Table, Text
from fishstock.report import figure_to_svg
from fishstock.report.items import Contents, Heading, Item, PageOneEnd, Title
from fishstock.report.page_templates import PageTemplates
from fishstock.report.svg_for_pdf import Label, prepared
from fishstock.report.text_width import text_width

COLUMNS = 3
GAP_MM = 4.0
FIGURE_MM = 52.0
LOW_FIGURE_MM = 38.0  # on a page one that would otherwise run over
# As in report.css. Bold letters are wider than plain ones by no more than BOLD.
CELL_PADDING_MM, CELL_MM, WIDE_CELL_MM, WIDE_COLUMNS, BOLD = 2.4, 2.9, 2.65, 8, 1.12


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
    """Figures side by side, and what the page shows of them."""

    figures: Sequence[Figure]
    pictures: Sequence[Picture]
    height: float


@dataclass(frozen=True)
class Setting:
    """How the built-in template sets an item. `widths` are its columns' percentages, if known."""

    leads_in: bool
    ends_page_one: str
    widths: Sequence[float]


@dataclass(frozen=True)
class Typeset:
    """Items as HTML. `page_one` has the anchors at the start and the end of a stock's page one."""

    html: str
    links: Sequence[str]
    warnings: Sequence[str]
    page_one: tuple[str, ...]


def _picture(
    figure: Figure, width: float, height: float, design: PageTemplates, warnings: list[str]
) -> Picture:
    try:
        svg, labels = prepared(figure_to_svg.draw(figure, width, height), design.paged)
    except Exception as error:  # a plugin's faulty figure costs that figure alone
        warnings.append(f"The figure {figure.caption[:60]!r} could not be drawn: {error!r}.")
        return Picture("This figure could not be drawn.", width)
    address = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return Picture(figure.caption, width, height, address, labels)


def _rows(
    figures: Iterable[Any], usual_mm: float, design: PageTemplates, warnings: list[str]
) -> Iterator[Row]:
    rows: list[list[Figure]] = [[]]
    for figure in figures:
        if rows[-1] and sum(f.columns for f in rows[-1]) + figure.columns > COLUMNS:
            rows.append([])
        rows[-1].append(figure)
    page_width, page_height = design.text_mm
    for row in rows:
        column = (page_width + GAP_MM) / sum(figure.columns for figure in row)
        height = round(min(usual_mm * max(f.height for f in row), 0.9 * page_height), 1)
        widths = (round(figure.columns * column - GAP_MM, 2) for figure in row)
        pairs = zip(row, widths, strict=True)
        yield Row(row, [_picture(*pair, height, design, warnings) for pair in pairs], height)


def _arranged(
    items: Iterable[Item], usual_mm: float, design: PageTemplates, warnings: list[str]
) -> Iterator[Any]:
    for are_figures, group in groupby(items, key=lambda item: isinstance(item, Figure)):
        run = list(group)
        yield from _rows(run, usual_mm, design, warnings) if are_figures else run


def _leads_in(items: Sequence[Any], place: int) -> bool:
    """Whether an item is a heading, or the one paragraph between a heading and what it presents."""
    kinds = [type(item) for item in items[max(place - 1, 0) : place + 2]]
    presents = kinds in ([Heading, Text, Row], [Heading, Text, Table])
    return isinstance(items[place], Heading | Title) or presents


def column_widths(table: Table, width_mm: float) -> list[float]:
    """The columns' percentages, if no cell needs a second line. WeasyPrint is slow to find them."""
    if any(len(row) != len(table.header) for row in table.rows):
        return []
    size = WIDE_CELL_MM if len(table.header) >= WIDE_COLUMNS else CELL_MM
    scales = [BOLD, *(BOLD if at in table.bold_rows else 1 for at in range(len(table.rows)))]
    needed = [
        CELL_PADDING_MM
        + size * max(text_width(str(cell)) * by for cell, by in zip(cells, scales, strict=True))
        for cells in zip(table.header, *table.rows, strict=True)
    ]
    total = sum(needed)
    return [round(100 * mm / total, 2) for mm in needed] if total < 0.99 * width_mm else []


def typeset(items: Iterable[Item], design: PageTemplates, tight: bool = False) -> Typeset:
    """With `tight`, the figures of page one are lower than the rest."""
    items = list(items)
    warnings: list[str] = []
    end = next((at for at, item in enumerate(items) if isinstance(item, PageOneEnd)), -1)
    first_mm = LOW_FIGURE_MM if tight else FIGURE_MM
    first = list(_arranged(items[: max(end, 0)], first_mm, design, warnings))
    shown = [*first, *_arranged(items[end + 1 :], FIGURE_MM, design, warnings)]
    start = next((item.anchor for item in first if isinstance(item, Heading)), None)
    page_one = (start, f"{start}-page-one") if start and design.paged else ()
    widths_known = design.paged and design.templates is None  # an agency may choose another font
    settings = [
        Setting(
            _leads_in(shown, at),
            page_one[1] if page_one and at == len(first) - 1 else "",
            column_widths(item, design.text_mm[0])
            if widths_known and isinstance(item, Table)
            else (),
        )
        for at, item in enumerate(shown)
    ]
    return Typeset(
        html=design.body(shown, settings),
        links=[e.anchor for item in shown if isinstance(item, Contents) for e in item.entries],
        warnings=warnings,
        page_one=page_one,
    )
