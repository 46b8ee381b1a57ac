"""From typeset parts to one PDF.

A long report is printed in batches, on all cores, and then bound together: WeasyPrint holds a
whole document in memory, about 25 MB a stock, and works on one core.
"""

import gc
import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from fishstock.engine import parallel
from fishstock.report.design import Frame
from fishstock.report.fonts import missing_fonts
from fishstock.report.layout import Typeset
from fishstock.report.pdf import lay_out

BATCH_PARTS = 4
POINTS_PER_PIXEL = 0.75

Link = tuple[int, str, tuple[float, float, float, float]]  # its page, its target, its box in points


@dataclass(frozen=True)
class Batch:
    """Parts to print together. `elsewhere` has the page numbers of their links' other targets."""

    frame: Frame
    parts: Sequence[Typeset]
    first_page: int
    elsewhere: Mapping[str, int]
    last: bool


@dataclass(frozen=True)
class Printed:
    """A batch as PDF. Pages count from 0 within it, and `links` are those that leave it."""

    content: bytes
    pages: int
    anchors: Mapping[str, int]
    links: Sequence[Link]
    warnings: Sequence[str]


def _print(batch: Batch) -> Printed:
    bodies = [part.html for part in batch.parts]
    with missing_fonts() as warnings:
        document = lay_out(
            batch.frame.around(bodies, batch.first_page, batch.elsewhere, batch.last)
        )
        anchors = {name: at for at, page in enumerate(document.pages) for name in page.anchors}
        links: list[Link] = []
        for at, page in enumerate(document.pages):
            leaving = [
                link for link in page.links if link[0] == "internal" and link[1] not in anchors
            ]
            page.links = [link for link in page.links if link not in leaving]
            for _, target, (left, top, right, bottom), _ in leaving:
                box: Any = (left, page.height - bottom, right, page.height - top)
                links.append((at, target, tuple(POINTS_PER_PIXEL * side for side in box)))
        gc.freeze()  # drawing makes garbage, but the layout need not be searched for it
        try:
            content = document.write_pdf()
        finally:
            gc.unfreeze()
    pages = len(document.pages)
    del document
    gc.collect()
    return Printed(content, pages, anchors, links, warnings)


def _page_numbers(
    pages: Sequence[int], anchors: Sequence[Mapping[str, int]]
) -> tuple[list[int], dict[str, int]]:
    """The number of each run's first page, and of each anchor's page."""
    firsts = list(accumulate(pages[:-1], initial=1))
    runs = zip(firsts, anchors, strict=True)
    return firsts, {name: first + at for first, found in runs for name, at in found.items()}


def _bound(printed: Sequence[Printed], numbers: Mapping[str, int]) -> bytes:
    from pypdf import PdfWriter
    from pypdf.generic import (
        ArrayObject,
        DictionaryObject,
        NameObject,
        NumberObject,
        RectangleObject,
    )

    first, *others = (io.BytesIO(batch.content) for batch in printed)
    book = PdfWriter(clone_from=first)  # keeps the title, the author and the language
    for other in others:
        book.append(other)
    offset = 0
    for batch in printed:
        for at, target, box in batch.links:
            if target in numbers:
                page = book.pages[numbers[target] - 1].indirect_reference
                entries = {
                    "/Type": NameObject("/Annot"),
                    "/Subtype": NameObject("/Link"),
                    "/Rect": RectangleObject(box),
                    "/Border": ArrayObject([NumberObject(0)] * 3),
                    "/A": DictionaryObject(
                        {
                            NameObject("/S"): NameObject("/GoTo"),
                            NameObject("/D"): ArrayObject([page, NameObject("/Fit")]),
                        }
                    ),
                }
                link = DictionaryObject({NameObject(key): value for key, value in entries.items()})
                book.add_annotation(offset + at, link)
        offset += batch.pages
    content = io.BytesIO()
    book.write(content)
    return content.getvalue()


def as_pdf(
    frame: Frame, parts: Sequence[Typeset], jobs: int | None, advance: Callable[[int], None]
) -> tuple[bytes, list[str]]:
    """The PDF and its warnings. `advance` is told how many more parts have been printed."""
    spans = [range(len(parts))[at : at + BATCH_PARTS] for at in range(0, len(parts), BATCH_PARTS)]
    part_firsts, numbers = _page_numbers([p.pages for p in parts], [p.anchors for p in parts])
    firsts = [part_firsts[span.start] for span in spans]
    done: dict[int, tuple[Batch, Printed]] = {}
    # The first round trusts the planned page counts. Where they prove wrong, as they do under
    # templates that break their own pages, a second round prints the true numbers.
    for first_round in (True, False):
        todo = {}
        for place, (span, first_page) in enumerate(zip(spans, firsts, strict=True)):
            own = parts[span.start : span.stop]
            inside = {name for part in own for name in part.anchors}
            elsewhere = {
                n: numbers[n] for p in own for n in p.links if n in numbers and n not in inside
            }
            batch = Batch(frame, own, first_page, elsewhere, last=span is spans[-1])
            if first_round or batch != done[place][0]:
                todo[place] = batch
        for turn, result in parallel.on_cores(_print, list(todo.values()), jobs):
            place = list(todo)[turn]
            done[place] = todo[place], result
            advance(len(spans[place]) * first_round)
        printed = [done[place][1] for place in range(len(spans))]
        firsts, numbers = _page_numbers([p.pages for p in printed], [p.anchors for p in printed])
    content = printed[0].content if len(printed) == 1 else _bound(printed, numbers)
    return content, [warning for batch in printed for warning in batch.warnings]
