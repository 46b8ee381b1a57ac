"""Merge rendered batches into one PDF, and add its page numbers and the links between batches."""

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


def page_numbers(batches: Sequence[RenderedBatch], first_page: int = 1) -> dict[str, int]:
    """Return the number of the page on which each anchor stands."""
    numbers: dict[str, int] = {}
    for batch in batches:
        numbers |= {name: first_page + at for name, at in batch.anchors.items()}
        first_page += batch.pages
    return numbers


def _pdf_dictionary(**entries: Any) -> Any:
    from pypdf.generic import DictionaryObject, NameObject

    return DictionaryObject(
        {
            NameObject(f"/{key}"): NameObject(f"/{value}") if isinstance(value, str) else value
            for key, value in entries.items()
        }
    )


def _add_page_number(page: Any, number: int, templates: PageTemplates) -> None:
    """Write the number on a page that was rendered before its place was known."""
    from pypdf.generic import ContentStream, NameObject

    margin = templates.margin_mm * POINTS_PER_MM
    width = (WORD_WIDTH + DIGIT_WIDTH * len(str(number))) * NUMBER_SIZE
    x, y = float(page.mediabox.width) - margin - width, margin / 2 - NUMBER_DROP * NUMBER_SIZE
    text = (
        f"BT /Number {NUMBER_SIZE} Tf {NUMBER_GREY:.3f} g {x:.2f} {y:.2f} Td (Page {number}) Tj ET"
    )
    content = ContentStream(None, None)
    content.set_data(b"q\n%b\nQ\n%b" % (page.get_contents().get_data(), text.encode()))
    page.replace_contents(content.flate_encode(1))
    font = _pdf_dictionary(Type="Font", Subtype="Type1", BaseFont="Helvetica")
    page["/Resources"]["/Font"][NameObject("/Number")] = font


def merge_batches(
    batches: Sequence[RenderedBatch], templates: PageTemplates, numbered: bool
) -> bytes:
    """Return one PDF. The pages after the first batch get numbers, unless already `numbered`."""
    if len(batches) == 1:
        return batches[0].content[0]
    from pypdf import PdfWriter
    from pypdf.generic import ArrayObject, NameObject, NumberObject, RectangleObject

    first, *others = (io.BytesIO(batch.content[0]) for batch in batches)
    merged = PdfWriter(clone_from=first)  # keeps the title, the author and the language
    for other in others:
        merged.append(other)
    if not numbered:
        for at in range(batches[0].pages, len(merged.pages)):
            _add_page_number(merged.pages[at], at + 1, templates)
    numbers = page_numbers(batches)
    for at, target, box in batches[0].links:
        if target in numbers:
            page = merged.pages[numbers[target] - 1].indirect_reference
            link = _pdf_dictionary(
                Type="Annot",
                Subtype="Link",
                Rect=RectangleObject(box),
                Border=ArrayObject([NumberObject(0)] * 3),
                A=_pdf_dictionary(S="GoTo", D=ArrayObject([page, NameObject("/Fit")])),
            )
            merged.add_annotation(at, link)
    content = io.BytesIO()
    merged.write(content)
    return content.getvalue()
