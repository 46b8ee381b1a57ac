"""From saved results to a PDF or one HTML file. Nothing here estimates anything."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from fishstock import workers
from fishstock.atomic import write_atomically
from fishstock.blocks import Block
from fishstock.registry import Registry
from fishstock.report import parts
from fishstock.report.binding import as_pdf
from fishstock.report.items import Contents, Heading, Item, Title
from fishstock.report.layout import Typeset, typeset
from fishstock.report.output import REPORT_SUFFIXES, Design, Frame
from fishstock.results import Assessment
from fishstock.storage import require_suffix

__all__ = ["REPORT_SUFFIXES", "render", "write_document"]


@dataclass(frozen=True)
class _Part:
    """A run of pages that one process builds, from an assessment cut down to what it shows."""

    build: Callable[[Assessment, Registry], Iterable[Item]]
    assessment: Assessment
    anchor: str
    registry: Registry
    design: Design
    opening: tuple[Item, ...] = ()
    with_contents: bool = False


def _typeset_part(part: _Part) -> Typeset:
    items = parts.anchored(part.build(part.assessment, part.registry), part.anchor)
    opening = list(part.opening)
    if part.with_contents:
        headings = [item for item in items if isinstance(item, Heading)]
        opening.append(Contents([*headings[1:], *parts.closing_headings(part.assessment)], True))
    return typeset([*opening, *items], part.design)


def _parts(assessment: Assessment, registry: Registry, design: Design) -> list[_Part]:
    title = parts.title_block(assessment)
    outline = parts.outline(assessment)
    closing = _Part(parts.closing, outline, "end", registry, design)
    if len(assessment.stocks) == 1:
        return [
            _Part(parts.stock, assessment, "stock-1", registry, design, (title,), True),
            closing,
        ]
    stocks = [
        _Part(
            parts.stock,
            assessment.replace(stocks=assessment.stocks[at : at + 1], validation=None),
            f"stock-{at + 1}",
            registry,
            design,
        )
        for at, stock in enumerate(outline.stocks)
        if stock.results  # one without any is explained in the overview
    ]
    return [
        _Part(parts.overview, outline, "overview", registry, design, (title,)),
        *stocks,
        closing,
    ]


def _write(
    path: Path,
    frame: Frame,
    done: Sequence[Typeset],
    jobs: int | None = 1,
    advance: Callable[[int], None] = lambda _: None,
) -> list[str]:
    warnings = [warning for part in done for warning in part.warnings]
    if frame.design.paged:
        content, more = as_pdf(frame, done, jobs, advance)
        warnings += more
    else:
        content = frame.around([part.html for part in done]).encode()
    write_atomically(path, content)
    return list(dict.fromkeys(warnings))


def render(
    assessment: Assessment,
    path: Path,
    templates: Path | None,
    jobs: int | None,
    registry: Registry,
    progress: Callable[[float], None] | None = None,
) -> list[str]:
    """Write the report, drawing its stocks in parallel, and return any warnings."""
    paged = require_suffix(path, REPORT_SUFFIXES) == ".pdf"
    design = Design(assessment.report.get("paper", "A4"), templates, paged)
    design.check()
    todo = _parts(assessment, registry, design)

    def advance(count: int) -> None:
        if progress:
            progress(count / (len(todo) * (2 if paged else 1)))

    done = {}
    for place, part in workers.on_cores(_typeset_part, todo, jobs if len(todo) > 2 else 1):
        done[place] = part
        advance(1)
    frame = Frame(design, parts.title_block(assessment))
    return _write(path, frame, [done[place] for place in sorted(done)], jobs, advance)


def write_document(title: str, blocks: Iterable[Block], path: str | Path) -> list[str]:
    """A PDF or HTML file of loose blocks, in the report's style. Returns any warnings."""
    path = Path(path)
    design = Design(paged=require_suffix(path, REPORT_SUFFIXES) == ".pdf")
    design.check()
    return _write(path, Frame(design, Title(title)), [typeset([Title(title), *blocks], design)])
