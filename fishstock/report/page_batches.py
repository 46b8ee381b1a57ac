"""Print a booklet: the parts of a report that one process makes into one small document.

WeasyPrint holds a whole document in memory, about 25 MB a stock, and works on one core. So a report
is printed as booklets, which can be made side by side and kept for the next run.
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
from fishstock.report.html_to_pdf import lay_out, without_collection
from fishstock.report.items import Contents, Heading, Item
from fishstock.report.items_to_html import typeset
from fishstock.report.missing_fonts import missing_fonts
from fishstock.report.page_templates import DocumentWrapper

POINTS_PER_PIXEL = 0.75


@dataclass(frozen=True)
class ReportPart:
    """A run of pages, built from an assessment that is cut down to what they show.

    If `later` names headings, the part opens with a line of contents that ends on those.
    """

    build: Callable[[Assessment, Registry], Iterable[Item]]
    assessment: Assessment
    anchor: str
    opening: tuple[Item, ...] = ()
    later: Sequence[Heading] = ()


@dataclass(frozen=True)
class PageBatch:
    parts: Sequence[ReportPart]
    frame: DocumentWrapper
    registry: Registry = field(repr=False)

    def identity(self) -> tuple[Any, ...]:
        """All that its pages depend on, apart from the code."""
        shown = [
            (part.build.__name__, part.anchor, part.assessment.model_dump_json(), part.opening)
            for part in self.parts
        ]
        later = [part.later for part in self.parts]
        return shown, later, self.frame.around([]), self.frame.design.identity()


class RenderedBatch(BaseModel):
    """A booklet as PDF, or its parts as HTML. Pages count from 0 within it.

    Each of `links` leaves the booklet: its page, its target, and its box in points.
    """

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    content: list[bytes]
    warnings: list[str]
    pages: int = 0
    anchors: dict[str, int] = {}
    links: list[tuple[int, str, tuple[float, float, float, float]]] = []


@contextlib.contextmanager
def _blaming_the_results(part: ReportPart) -> Iterator[None]:
    """Each field is checked on loading, but in an edited file they may contradict one another."""
    try:
        yield
    except (LookupError, TypeError, ValueError, ArithmeticError) as error:
        stocks = part.assessment.stocks
        whose = repr(stocks[0].name) if len(stocks) == 1 else "this study"
        raise FishstockError(
            f"The results of {whose} cannot be shown ({error!r}). If the results file was edited "
            "or damaged, run the study again. If not, please report this fault."
        ) from None


def _items(part: ReportPart, registry: Registry) -> list[Item]:
    with _blaming_the_results(part):
        items = study_pages.anchored(part.build(part.assessment, registry), part.anchor)
    headings = [item for item in items if isinstance(item, Heading)]
    contents = [Contents([*headings[1:], *part.later], compact=True)] if part.later else []
    return [*part.opening, *contents, *items]


def _anchors(document: Any) -> dict[str, int]:
    return {name: at for at, page in enumerate(document.pages) for name in page.anchors}


class LaidOutPages:
    """Lists of items, drawn and laid out, but not yet printed."""

    document: Any  # WeasyPrint's

    @without_collection()
    def __init__(
        self,
        runs: Sequence[Sequence[Item]],
        frame: DocumentWrapper,
        numbers: Mapping[str, int] | None = None,
    ) -> None:
        self.frame = frame
        self.parts = [typeset(items, frame.design) for items in runs]
        if not frame.design.paged:
            return
        self.lay_out(numbers)
        at = _anchors(self.document)
        overrun = [
            place
            for place, part in enumerate(self.parts)
            if len({at[name] for name in part.page_one if name in at}) > 1
        ]
        for place in overrun:
            self.parts[place] = typeset(runs[place], frame.design, tight=True)
        if overrun:
            self.lay_out(numbers)

    @classmethod
    def of(cls, booklet: PageBatch, numbers: Mapping[str, int] | None = None) -> "LaidOutPages":
        runs = [_items(part, booklet.registry) for part in booklet.parts]
        return cls(runs, booklet.frame, numbers)

    def lay_out(self, numbers: Mapping[str, int] | None) -> None:
        """`numbers` has the pages of the anchors in other booklets."""
        linked = (name for part in self.parts for name in part.links)
        elsewhere = {name: numbers[name] for name in linked if numbers and name in numbers}
        self.document = lay_out(self.frame.around([p.html for p in self.parts], elsewhere))

    @without_collection()
    def printed(self) -> RenderedBatch:
        warnings = [warning for part in self.parts for warning in part.warnings]
        if not self.frame.design.paged:
            return RenderedBatch(
                content=[part.html.encode() for part in self.parts], warnings=warnings
            )
        anchors, links = _anchors(self.document), []
        for at, page in enumerate(self.document.pages):
            leaving = [k for k in page.links if k[0] == "internal" and k[1] not in anchors]
            page.links = [link for link in page.links if link not in leaving]
            for _, target, (left, top, right, bottom), _ in leaving:
                box: Any = (left, page.height - bottom, right, page.height - top)
                links.append((at, target, tuple(POINTS_PER_PIXEL * side for side in box)))
        with missing_fonts() as unshown:
            content = self.document.write_pdf()
        return RenderedBatch(
            content=[content],
            warnings=[*warnings, *unshown],
            pages=len(self.document.pages),
            anchors=anchors,
            links=links,
        )


@without_collection()
def render_batch(booklet: PageBatch) -> RenderedBatch:
    return LaidOutPages.of(booklet).printed()
