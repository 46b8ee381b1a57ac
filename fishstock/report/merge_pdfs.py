"""Bind printed booklets into one PDF, with its page numbers and the links between them."""

import io
from collections.abc import Sequence
from typing import Any

from fishstock.report.page_batches import RenderedBatch
from fishstock.report.page_templates import PageTemplates

# The page number is placed and coloured as report.css does it. Every PDF viewer has Helvetica,
# which has the widths of Liberation Sans and Arial.
NUMBER_SIZE, NUMBER_GREY, NUMBER_DROP = 7.5, 1 / 3, 0.347
WORD_WIDTH, DIGIT_WIDTH = 2.613, 0.556  # of "Page " and of a digit, in units of the font size
POINTS_PER_MM = 72 / 25.4


def page_numbers(printed: Sequence[RenderedBatch], first_page: int = 1) -> dict[str, int]:
    """The number of each anchor's page."""
    numbers: dict[str, int] = {}
    for booklet in printed:
        numbers |= {name: first_page + at for name, at in booklet.anchors.items()}
        first_page += booklet.pages
    return numbers


def _dictionary(**entries: Any) -> Any:
    from pypdf.generic import DictionaryObject, NameObject

    return DictionaryObject(
        {
            NameObject(f"/{key}"): NameObject(f"/{value}") if isinstance(value, str) else value
            for key, value in entries.items()
        }
    )


def _number(page: Any, number: int, design: PageTemplates) -> None:
    """Write its number on a page, which was printed before its place was known."""
    from pypdf.generic import ContentStream, NameObject

    margin = design.margin_mm * POINTS_PER_MM
    width = (WORD_WIDTH + DIGIT_WIDTH * len(str(number))) * NUMBER_SIZE
    x, y = float(page.mediabox.width) - margin - width, margin / 2 - NUMBER_DROP * NUMBER_SIZE
    text = (
        f"BT /Number {NUMBER_SIZE} Tf {NUMBER_GREY:.3f} g {x:.2f} {y:.2f} Td (Page {number}) Tj ET"
    )
    content = ContentStream(None, None)
    content.set_data(b"q\n%b\nQ\n%b" % (page.get_contents().get_data(), text.encode()))
    page.replace_contents(content.flate_encode(1))
    font = _dictionary(Type="Font", Subtype="Type1", BaseFont="Helvetica")
    page["/Resources"]["/Font"][NameObject("/Number")] = font


def bind(printed: Sequence[RenderedBatch], design: PageTemplates, numbered: bool) -> bytes:
    """Unless they are `numbered` already, the pages after the first booklet get their numbers."""
    if len(printed) == 1:
        return printed[0].content[0]
    from pypdf import PdfWriter
    from pypdf.generic import ArrayObject, NameObject, NumberObject, RectangleObject

    first, *others = (io.BytesIO(booklet.content[0]) for booklet in printed)
    book = PdfWriter(clone_from=first)  # keeps the title, the author and the language
    for other in others:
        book.append(other)
    if not numbered:
        for at in range(printed[0].pages, len(book.pages)):
            _number(book.pages[at], at + 1, design)
    numbers = page_numbers(printed)
    for at, target, box in printed[0].links:
        if target in numbers:
            page = book.pages[numbers[target] - 1].indirect_reference
            link = _dictionary(
                Type="Annot",
                Subtype="Link",
                Rect=RectangleObject(box),
                Border=ArrayObject([NumberObject(0)] * 3),
                A=_dictionary(S="GoTo", D=ArrayObject([page, NameObject("/Fit")])),
            )
            book.add_annotation(at, link)
    content = io.BytesIO()
    book.write(content)
    return content.getvalue()
