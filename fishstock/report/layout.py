"""Set items on pages: figures into rows, rows onto pages, and all of it as HTML."""

import base64
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from fishstock.core.blocks import Figure, Text
from fishstock.report import canvas, long_tables
from fishstock.report.design import Design, Frame
from fishstock.report.items import Contents, Heading, Item, PageOneEnd, Title
from fishstock.report.paging import Piece, even_spans, paginate
from fishstock.report.pdf import lay_out
from fishstock.report.svg import Label, prepared

COLUMNS = 3
GAP_MM = 4.0
FIGURE_MM = 48.0
SLACK_MM = 3.0  # kept free at the foot of a page, against rounding
MM_PER_PIXEL = 25.4 / 96
CONTENTS_ENTRIES = 120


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

    @property
    def height(self) -> float:
        return FIGURE_MM * max(figure.height for figure in self.figures)


@dataclass(frozen=True)
class Typeset:
    """A run of whole pages as HTML, with the page (from 0) planned for each of its anchors."""

    html: str
    pages: int
    anchors: Mapping[str, int]
    links: Sequence[str]
    warnings: Sequence[str]


def _rows(figures: Iterable[Figure], width: float) -> Iterator[Row]:
    rows: list[list[Figure]] = [[]]
    for figure in figures:
        if rows[-1] and sum(f.columns for f in rows[-1]) + figure.columns > COLUMNS:
            rows.append([])
        rows[-1].append(figure)
    for row in rows:
        column = (width + GAP_MM) / sum(figure.columns for figure in row)
        yield Row(row, [Picture(f.caption, round(f.columns * column - GAP_MM, 2)) for f in row])


def _split(item: Item) -> Iterator[Item]:
    if isinstance(item, Contents) and len(item.entries) > CONTENTS_ENTRIES:
        for span in even_spans(len(item.entries), CONTENTS_ENTRIES):
            yield replace(item, entries=item.entries[span])
    else:
        yield item


def _arranged(items: Iterable[Item], design: Design) -> list[Any]:
    arranged: list[Any] = []
    for figures, group in groupby(items, key=lambda item: isinstance(item, Figure)):
        if figures:
            arranged += _rows((f for f in group if isinstance(f, Figure)), design.text_mm[0])
        else:
            arranged += (p for item in group for p in (_split(item) if design.paged else [item]))
    return arranged


def _measured(items: Sequence[Any], design: Design) -> dict[str, float]:
    """The height in mm of each marked item and table row, without pictures, on one endless page."""
    body = design.fill("blocks.html", pages=[items], measuring=True)
    html = Frame(design, Title("")).around([body], measuring=True)
    anchors = lay_out(html).pages[0].anchors
    return {name: (box[3] - box[1]) * MM_PER_PIXEL for name, box in anchors.items()}


def _leads_in(items: Sequence[Any], place: int) -> bool:
    """Whether an item is a heading, or the one paragraph between a heading and its figures."""
    kinds = [type(item) for item in items[max(place - 1, 0) : place + 2]]
    return isinstance(items[place], Heading | Title) or kinds == [Heading, Text, Row]


def _pages(items: list[Any], design: Design) -> list[tuple[list[Any], float]]:
    """The items of each page, and the stretch of its figures."""
    page_one = next((at for at, item in enumerate(items) if isinstance(item, PageOneEnd)), 0)
    items = [item for item in items if not isinstance(item, PageOneEnd)]
    heights = _measured(items, design) if design.paged else {}
    if not items or any(f"item-{place}" not in heights for place in range(len(items))):
        return [(items, 1.0)]  # without marks in the user's templates, pages break as they fall
    cut: list[tuple[Any, Piece]] = []
    for place, item in enumerate(items):
        height = heights[f"item-{place}"]
        if long_tables.is_long(item) and f"item-{place}-0" in heights:
            rows = [heights[f"item-{place}-{row}"] for row in range(len(item.rows))]
            cut += long_tables.sliced(item, height, rows)
        else:
            elastic = item.height if isinstance(item, Row) else 0
            keep = place < page_one - 1 or _leads_in(items, place)
            cut.append((item, Piece(height, elastic, keep)))
    pages = paginate([piece for _, piece in cut], design.text_mm[1] - SLACK_MM)
    return [(long_tables.rejoined([cut[at][0] for at in page]), stretch) for page, stretch in pages]


def _drawn(row: Row, stretch: float, design: Design, warnings: list[str]) -> Row:
    pictures, height = [], round(row.height * stretch, 1)
    for figure, picture in zip(row.figures, row.pictures, strict=True):
        try:
            svg, labels = prepared(canvas.draw(figure, picture.width, height), design.paged)
        except Exception as error:  # a plugin's faulty figure costs that figure alone
            warnings.append(f"The figure {figure.caption[:60]!r} could not be drawn: {error!r}.")
            pictures.append(replace(picture, caption="This figure could not be drawn."))
        else:
            address = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
            pictures.append(replace(picture, height=height, address=address, labels=labels))
    return replace(row, pictures=pictures)


def typeset(items: Iterable[Item], design: Design) -> Typeset:
    warnings: list[str] = []
    pages = [
        [
            _drawn(item, stretch, design, warnings) if isinstance(item, Row) else item
            for item in page
        ]
        for page, stretch in _pages(_arranged(items, design), design)
    ]
    placed = [(at, item) for at, page in enumerate(pages) for item in page]
    return Typeset(
        html=design.fill("blocks.html", pages=pages, measuring=False),
        pages=len(pages),
        anchors={item.anchor: at for at, item in placed if isinstance(item, Heading)},
        links=[e.anchor for _, item in placed if isinstance(item, Contents) for e in item.entries],
        warnings=warnings,
    )
