"""Take a stock's pages, figures and labels from the report, to show them in the app."""

import threading
from dataclasses import dataclass, field

from fishstock import Assessment, Figure
from fishstock.extension.registry import default_registry
from fishstock.report import figure_to_svg, labels
from fishstock.report.items import Heading, Item, PageOneEnd
from fishstock.report.stock_pages import StockPages
from fishstock.report.svg_for_pdf import replace_control_characters

COLUMN_MM, HEIGHT_MM = 59.0, 48.0
_drawing_lock = threading.Lock()  # matplotlib's style is shared by all threads


@dataclass(frozen=True)
class ResultSection:
    """Holds page one, which has no title, or a section after it."""

    title: str = ""
    items: list[Item] = field(default_factory=list)


def result_sections(assessment: Assessment, page_one_only: bool = False) -> list[ResultSection]:
    """Return the report's sections for the assessment's only stock."""
    sections = [ResultSection()]
    pages = StockPages(assessment.stocks[0], assessment, default_registry())
    for item in pages.first_page() if page_one_only else pages.items():
        if not isinstance(item, Heading | PageOneEnd):
            sections[-1].items.append(item)
        elif isinstance(item, Heading) and item.level > 1:
            sections.append(ResultSection(item.text))
    return sections


def size_mm(figure: Figure) -> tuple[float, float]:
    return COLUMN_MM * figure.columns, HEIGHT_MM * figure.height


def as_svg(figure: Figure) -> bytes:
    with _drawing_lock:
        svg = figure_to_svg.draw(figure, *size_mm(figure))
    return replace_control_characters(svg).encode()


def quantity_label(name: str) -> tuple[str, str]:
    """Return the quantity's label and its unit."""
    return labels.ESTIMATES.get(name, name), labels.UNITS.get(name, "")
