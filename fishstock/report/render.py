"""Divide a report into batches, render those that have changed on all cores, and join them."""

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
from fishstock.report.merge_pdfs import merge_batches, page_numbers
from fishstock.report.page_batches import (
    LaidOutPages,
    PageBatch,
    RenderedBatch,
    ReportPart,
    render_batch,
)
from fishstock.report.page_templates import DocumentWrapper, PageTemplates, checked_templates

PARTS_PER_BATCH = 4  # for a single stock, or where the user's templates number the pages
STOCKS_PER_OVERVIEW_PAGE = 18  # about this many stocks add one page to the overview
MAX_LAYOUTS = 3  # attempts to find the number of the overview's pages
MIN_BATCHES_FOR_WORKERS = 4  # fewer batches are done here before a worker has loaded its libraries


def _split_into_parts(assessment: Assessment, brief: bool) -> list[ReportPart]:
    title, outline = study_pages.title_block(assessment), study_pages.outline(assessment)
    closing = [] if brief else [ReportPart(study_pages.closing_items, outline, "end")]
    pages = study_pages.page_one if brief else study_pages.stock_items
    if len(assessment.stocks) == 1:
        later_headings = [] if brief else study_pages.closing_headings(assessment)
        return [ReportPart(pages, assessment, "stock-1", (title,), later_headings), *closing]
    # A stock's pages get nothing that changes from run to run, so that they can be cached.
    bare = assessment.replace(provenance=Provenance(version="", seed=0), validation=None, notes=[])
    stocks = [
        ReportPart(pages, bare.replace(stocks=assessment.stocks[at : at + 1]), f"stock-{at + 1}")
        for at, stock in enumerate(outline.stocks)
        if stock.results  # one without any is explained in the overview
    ]
    overview = study_pages.brief_overview if brief else study_pages.overview
    return [ReportPart(overview, outline, "overview", (title,)), *stocks, *closing]


def _split_into_batches(
    todo: Sequence[ReportPart], wrapper: DocumentWrapper, registry: Registry, size: int
) -> list[PageBatch]:
    """Group the parts. Later batches are taken to start on page 2, until their place is known."""
    return [
        PageBatch(
            todo[at : at + size],
            replace(wrapper, first_page=2 if at else 1, last=at + size >= len(todo)),
            registry,
        )
        for at in range(0, len(todo), size)
    ]


def _render_and_free_memory(batch: PageBatch) -> RenderedBatch:
    rendered = render_batch(batch)
    gc.collect(1)  # Frees the layout, whose objects are all in the young generations.
    return rendered


@dataclass(frozen=True)
class _BatchRenderer:
    jobs: int | None
    cache: Cache | None
    advance: Callable[[], None]

    def render_all(self, batches: Sequence[PageBatch]) -> list[RenderedBatch]:
        """Return each batch from the cache, or else render it, in parallel where that pays."""
        cache, done = self.cache, {}
        for place, batch in enumerate(batches):
            if cache and (saved := cache.read(batch.identity(), RenderedBatch)):
                done[place] = saved
                self.advance()
        todo = [place for place in range(len(batches)) if place not in done]
        jobs = self.jobs if len(todo) >= MIN_BATCHES_FOR_WORKERS or parallel.has_workers() else 1
        for turn, rendered in parallel.on_cores(
            _render_and_free_memory, [batches[p] for p in todo], jobs
        ):
            done[todo[turn]] = rendered
            if cache and not rendered.warnings:  # a font may have been installed by the next run
                cache.write(batches[todo[turn]].identity(), rendered)
            self.advance()
        return [done[place] for place in range(len(batches))]

    def render_in_order(self, batches: Iterable[PageBatch], first_page: int) -> list[RenderedBatch]:
        """Render the batches one after another, so that each knows the number of its first page."""
        done: list[RenderedBatch] = []
        for batch in batches:
            wrapper = replace(batch.wrapper, first_page=first_page)
            done += self.render_all([replace(batch, wrapper=wrapper)])
            first_page += done[-1].pages
        return done


def _render_with_contents(
    batches: Sequence[PageBatch], renderer: _BatchRenderer, in_order: bool
) -> list[RenderedBatch]:
    """Render all batches. The first is done last, as it lists the pages of the others."""
    first, *others = batches
    unnumbered = [replace(each, wrapper=replace(each.wrapper, numbered=False)) for each in others]
    rest = [] if in_order else renderer.render_all(unnumbered)
    # The length of the first batch is guessed. A wrong guess costs one more layout.
    pages = 0 if in_order else 1 + round(len(others) / STOCKS_PER_OVERVIEW_PAGE)
    laid_out = LaidOutPages.from_batch(first, page_numbers(rest, pages + 1))
    for _ in range(MAX_LAYOUTS):
        if pages == len(laid_out.document.pages):
            break
        pages = len(laid_out.document.pages)
        if in_order:
            rest = renderer.render_in_order(others, pages + 1)
        laid_out.lay_out(page_numbers(rest, pages + 1))
    renderer.advance()
    return [laid_out.render(), *rest]


def _join_batches(
    rendered: Sequence[RenderedBatch], wrapper: DocumentWrapper, numbered: bool
) -> tuple[bytes, list[str]]:
    warnings = list(dict.fromkeys(warning for each in rendered for warning in each.warnings))
    if wrapper.templates.paged:
        return merge_batches(rendered, wrapper.templates, numbered), warnings
    bodies = [part.decode() for batch in rendered for part in batch.content]
    return wrapper.wrap(bodies).encode(), warnings


def render(
    assessment: Assessment,
    templates: PageTemplates,
    jobs: int | None,
    registry: Registry,
    progress: Callable[[float], None] | None = None,
    brief: bool = False,
    cache: Cache | None = None,
) -> tuple[bytes, list[str]]:
    """Return the content of the report's file, and any warnings."""
    templates = replace(templates, paper=assessment.report.paper)
    wrapper = DocumentWrapper(templates, study_pages.title_block(assessment))
    in_order = templates.numbers_own_pages()
    size = PARTS_PER_BATCH if in_order or len(assessment.stocks) == 1 else 1
    batches = _split_into_batches(_split_into_parts(assessment, brief), wrapper, registry, size)
    renderer = _BatchRenderer(jobs, cache, lambda: progress(1 / len(batches)) if progress else None)
    if templates.paged and len(batches) > 1:
        rendered = _render_with_contents(batches, renderer, in_order)
    else:
        rendered = renderer.render_all(batches)
    if cache:
        cache.prune()
    return _join_batches(rendered, wrapper, in_order)


def write_document(title: str, blocks: Iterable[Item], path: str | Path) -> list[str]:
    """Write the blocks as a PDF or HTML file in the report's style, and return any warnings."""
    wrapper = DocumentWrapper(checked_templates(Path(path)), Title(title))
    rendered = LaidOutPages([[Title(title), *blocks]], wrapper).render()
    content, warnings = _join_batches([rendered], wrapper, numbered=True)
    write_atomically(Path(path), content)
    return warnings
