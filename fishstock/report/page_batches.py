"""Render a batch: the parts of a report that one process makes into one small document.

WeasyPrint holds a whole document in memory, about 25 MB a stock, and works on one core. So a report
is rendered in batches, which can be made in parallel and cached for the next run.
"""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel, ConfigDict

from fishstock.core.assessment import Assessment
from fishstock.core.errors import FishstockError
from fishstock.extension.registry import Registry
from fishstock.report import study_pages
from fishstock.report.html_to_pdf import garbage_collection_paused, lay_out
from fishstock.report.items import Contents, Heading, Item
from fishstock.report.items_to_html import to_html
from fishstock.report.missing_fonts import missing_fonts
from fishstock.report.page_templates import DocumentWrapper

POINTS_PER_PIXEL = 0.75


@dataclass(frozen=True)
class ReportPart:
    """Some pages of a report. `build` makes them from an assessment that has only what they show.

    If `later_headings` is given, the part opens with a line of contents that ends with those.
    """

    build: Callable[[Assessment, Registry], Iterable[Item]]
    assessment: Assessment
    anchor: str
    opening: tuple[Item, ...] = ()
    later_headings: Sequence[Heading] = ()


@dataclass(frozen=True)
class PageBatch:
    parts: Sequence[ReportPart]
    wrapper: DocumentWrapper
    registry: Registry = field(repr=False)

    def identity(self) -> tuple[Any, ...]:
        """Return the cache key: all that the pages depend on, apart from the code."""
        shown = [
            (part.build.__name__, part.anchor, part.assessment.model_dump_json(), part.opening)
            for part in self.parts
        ]
        later_headings = [part.later_headings for part in self.parts]
        return shown, later_headings, self.wrapper.wrap([]), self.wrapper.templates.identity()


class RenderedBatch(BaseModel):
    """A batch as one PDF, or its parts as HTML. Pages count from 0 within it.

    `links` are those to other batches. Each has its page, its target, and its box in points.
    """

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    content: list[bytes]
    warnings: list[str]
    pages: int = 0
    anchors: dict[str, int] = {}
    links: list[tuple[int, str, tuple[float, float, float, float]]] = []


@contextlib.contextmanager
def _explain_damaged_results(part: ReportPart) -> Iterator[None]:
    """Explain an error that may come from an edited results file, whose fields can disagree."""
    try:
        yield
    except (LookupError, TypeError, ValueError, ArithmeticError) as error:
        stocks = part.assessment.stocks
        whose = repr(stocks[0].name) if len(stocks) == 1 else "this study"
        raise FishstockError(
            f"The results of {whose} cannot be shown ({error!r}). If the results file was edited "
            "or damaged, run the study again. If not, please report this fault."
        ) from None


def _build_items(part: ReportPart, registry: Registry) -> list[Item]:
    with _explain_damaged_results(part):
        items = study_pages.add_anchors(part.build(part.assessment, registry), part.anchor)
    headings = [item for item in items if isinstance(item, Heading)]
    contents = (
        [Contents([*headings[1:], *part.later_headings], compact=True)]
        if part.later_headings
        else []
    )
    return [*part.opening, *contents, *items]


def _anchor_pages(document: Any) -> dict[str, int]:
    return {name: at for at, page in enumerate(document.pages) for name in page.anchors}


class LaidOutPages:
    """Lists of items that are drawn and laid out on pages, but not yet written as PDF."""

    document: Any  # WeasyPrint's

    @garbage_collection_paused()
    def __init__(
        self,
        item_lists: Sequence[Sequence[Item]],
        wrapper: DocumentWrapper,
        numbers: Mapping[str, int] | None = None,
    ) -> None:
        self.wrapper = wrapper
        self.parts = [to_html(items, wrapper.templates) for items in item_lists]
        if not wrapper.templates.paged:
            return
        self.lay_out(numbers)
        at = _anchor_pages(self.document)
        too_long = [
            place
            for place, part in enumerate(self.parts)
            if len({at[name] for name in part.page_one if name in at}) > 1
        ]
        for place in too_long:
            self.parts[place] = to_html(item_lists[place], wrapper.templates, low_figures=True)
        if too_long:
            self.lay_out(numbers)

    @classmethod
    def from_batch(
        cls, batch: PageBatch, numbers: Mapping[str, int] | None = None
    ) -> "LaidOutPages":
        item_lists = [_build_items(part, batch.registry) for part in batch.parts]
        return cls(item_lists, batch.wrapper, numbers)

    def lay_out(self, numbers: Mapping[str, int] | None) -> None:
        """Lay out the pages. `numbers` has the page numbers of the anchors in other batches."""
        linked = (name for part in self.parts for name in part.links)
        elsewhere = {name: numbers[name] for name in linked if numbers and name in numbers}
        self.document = lay_out(self.wrapper.wrap([p.html for p in self.parts], elsewhere))

    @garbage_collection_paused()
    def render(self) -> RenderedBatch:
        warnings = [warning for part in self.parts for warning in part.warnings]
        if not self.wrapper.templates.paged:
            return RenderedBatch(
                content=[part.html.encode() for part in self.parts], warnings=warnings
            )
        anchors, links = _anchor_pages(self.document), []
        for at, page in enumerate(self.document.pages):
            internal = (link for link in page.links if link[0] == "internal")
            outgoing = [link for link in internal if link[1] not in anchors]
            page.links = [link for link in page.links if link not in outgoing]
            for _, target, (left, top, right, bottom), _ in outgoing:
                box: Any = (left, page.height - bottom, right, page.height - top)
                links.append((at, target, tuple(POINTS_PER_PIXEL * side for side in box)))
        with missing_fonts() as font_warnings:
            content = self.document.write_pdf()
        return RenderedBatch(
            content=[content],
            warnings=[*warnings, *font_warnings],
            pages=len(self.document.pages),
            anchors=anchors,
            links=links,
        )


@garbage_collection_paused()
def render_batch(batch: PageBatch) -> RenderedBatch:
    return LaidOutPages.from_batch(batch).render()
