"""Divide a report into booklets, print those that have changed on all cores, and join them."""

import gc
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fishstock.core.assessment import Assessment, Provenance
from fishstock.core.atomic_write import write_atomically
from fishstock.engine import parallel
from fishstock.engine.cache import Cache
from fishstock.extension.registry import Registry
from fishstock.report import study_pages
from fishstock.report.items import Item, Title
from fishstock.report.merge_pdfs import bind, page_numbers
from fishstock.report.page_batches import (
    LaidOutPages,
    PageBatch,
    RenderedBatch,
    ReportPart,
    render_batch,
)
from fishstock.report.page_templates import DocumentWrapper, PageTemplates, design_for

PARTS_TOGETHER = 4  # in a booklet, where an agency's templates number the pages
STOCKS_A_PAGE, MOST_LAYOUTS = 18, 3  # of the overview
WORTH_WORKERS = 4  # booklets; fewer are printed before a worker has loaded its libraries


def _parts(assessment: Assessment, brief: bool) -> list[ReportPart]:
    title, outline = study_pages.title_block(assessment), study_pages.outline(assessment)
    closing = [] if brief else [ReportPart(study_pages.closing, outline, "end")]
    pages = study_pages.page_one if brief else study_pages.stock
    if len(assessment.stocks) == 1:
        later = [] if brief else study_pages.closing_headings(assessment)
        return [ReportPart(pages, assessment, "stock-1", (title,), later), *closing]
    # A stock's pages get nothing that changes from run to run, so that they can be kept.
    bare = assessment.replace(provenance=Provenance(version="", seed=0), validation=None, notes=[])
    stocks = [
        ReportPart(pages, bare.replace(stocks=assessment.stocks[at : at + 1]), f"stock-{at + 1}")
        for at, stock in enumerate(outline.stocks)
        if stock.results  # one without any is explained in the overview
    ]
    overview = study_pages.brief_overview if brief else study_pages.overview
    return [ReportPart(overview, outline, "overview", (title,)), *stocks, *closing]


def _booklets(
    todo: Sequence[ReportPart], frame: DocumentWrapper, registry: Registry, size: int
) -> list[PageBatch]:
    """All but the first are framed as if they began on page 2, until their place is known."""
    return [
        PageBatch(
            todo[at : at + size],
            replace(frame, first_page=2 if at else 1, last=at + size >= len(todo)),
            registry,
        )
        for at in range(0, len(todo), size)
    ]


def _print_and_tidy(booklet: PageBatch) -> RenderedBatch:
    printed = render_batch(booklet)
    gc.collect(1)  # the layout, which is all young
    return printed


@dataclass(frozen=True)
class _BatchRenderer:
    jobs: int | None
    cache: Cache | None
    advance: Callable[[], None]

    def print_all(self, booklets: Sequence[PageBatch]) -> list[RenderedBatch]:
        cache, done = self.cache, {}
        for place, booklet in enumerate(booklets):
            if cache and (saved := cache.read(booklet.identity(), RenderedBatch)):
                done[place] = saved
                self.advance()
        todo = [place for place in range(len(booklets)) if place not in done]
        jobs = self.jobs if len(todo) >= WORTH_WORKERS or parallel.have_started() else 1
        for turn, printed in parallel.on_cores(_print_and_tidy, [booklets[p] for p in todo], jobs):
            done[todo[turn]] = printed
            if cache and not printed.warnings:  # a font may have been installed by the next run
                cache.write(booklets[todo[turn]].identity(), printed)
            self.advance()
        return [done[place] for place in range(len(booklets))]

    def print_in_turn(self, booklets: Iterable[PageBatch], first_page: int) -> list[RenderedBatch]:
        """Each with the number of its first page."""
        done: list[RenderedBatch] = []
        for booklet in booklets:
            frame = replace(booklet.frame, first_page=first_page)
            done += self.print_all([replace(booklet, frame=frame)])
            first_page += done[-1].pages
        return done


def _with_contents(
    booklets: Sequence[PageBatch], press: _BatchRenderer, in_turn: bool
) -> list[RenderedBatch]:
    """The first booklet is printed last, as it lists the pages of the others."""
    first, *others = booklets
    unnumbered = [replace(each, frame=replace(each.frame, numbered=False)) for each in others]
    rest = [] if in_turn else press.print_all(unnumbered)
    # Its own length is guessed. A wrong guess costs one more layout, with the true numbers.
    pages = 0 if in_turn else 1 + round(len(others) / STOCKS_A_PAGE)
    proof = LaidOutPages.of(first, page_numbers(rest, pages + 1))
    for _ in range(MOST_LAYOUTS):
        if pages == len(proof.document.pages):
            break
        pages = len(proof.document.pages)
        if in_turn:
            rest = press.print_in_turn(others, pages + 1)
        proof.lay_out(page_numbers(rest, pages + 1))
    press.advance()
    return [proof.printed(), *rest]


def _joined(
    printed: Sequence[RenderedBatch], frame: DocumentWrapper, numbered: bool
) -> tuple[bytes, list[str]]:
    warnings = list(dict.fromkeys(warning for each in printed for warning in each.warnings))
    if frame.design.paged:
        return bind(printed, frame.design, numbered), warnings
    return frame.around([p.decode() for each in printed for p in each.content]).encode(), warnings


def render(
    assessment: Assessment,
    design: PageTemplates,
    jobs: int | None,
    registry: Registry,
    progress: Callable[[float], None] | None = None,
    brief: bool = False,
    cache: Cache | None = None,
) -> tuple[bytes, list[str]]:
    """The report and any warnings."""
    design = replace(design, paper=assessment.report.paper)
    frame, in_turn = (
        DocumentWrapper(design, study_pages.title_block(assessment)),
        design.numbers_own_pages(),
    )
    size = PARTS_TOGETHER if in_turn or len(assessment.stocks) == 1 else 1
    booklets = _booklets(_parts(assessment, brief), frame, registry, size)
    press = _BatchRenderer(jobs, cache, lambda: progress(1 / len(booklets)) if progress else None)
    if design.paged and len(booklets) > 1:
        printed = _with_contents(booklets, press, in_turn)
    else:
        printed = press.print_all(booklets)
    if cache:
        cache.prune()
    return _joined(printed, frame, in_turn)


def write_document(title: str, blocks: Iterable[Item], path: str | Path) -> list[str]:
    """A PDF or HTML file of loose blocks, in the report's style. Returns any warnings."""
    frame = DocumentWrapper(design_for(Path(path)), Title(title))
    content, warnings = _joined(
        [LaidOutPages([[Title(title), *blocks]], frame).printed()], frame, True
    )
    write_atomically(Path(path), content)
    return warnings
