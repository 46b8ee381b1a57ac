"""Build the parts of a report, on all cores, and join them."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fishstock.core.assessment import Assessment
from fishstock.core.errors import FishstockError
from fishstock.core.writing import write_atomically
from fishstock.engine import parallel
from fishstock.extension.registry import Registry
from fishstock.report import parts
from fishstock.report.binding import as_pdf
from fishstock.report.design import Design, Frame, design_for
from fishstock.report.items import Contents, Heading, Item, Title
from fishstock.report.layout import Typeset, typeset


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


@contextlib.contextmanager
def _blaming_the_results(part: _Part) -> Iterator[None]:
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


def _typeset_part(part: _Part) -> Typeset:
    with _blaming_the_results(part):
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


def _joined(
    frame: Frame,
    done: Sequence[Typeset],
    jobs: int | None = 1,
    advance: Callable[[int], None] = lambda _: None,
) -> tuple[bytes, list[str]]:
    warnings = [warning for part in done for warning in part.warnings]
    if frame.design.paged:
        content, more = as_pdf(frame, done, jobs, advance)
        warnings += more
    else:
        content = frame.around([part.html for part in done]).encode()
    return content, list(dict.fromkeys(warnings))


def render(
    assessment: Assessment,
    design: Design,
    jobs: int | None,
    registry: Registry,
    progress: Callable[[float], None] | None = None,
) -> tuple[bytes, list[str]]:
    """The report and any warnings."""
    design = replace(design, paper=assessment.report.paper)
    todo = _parts(assessment, registry, design)

    def advance(count: int) -> None:
        if progress:
            progress(count / (len(todo) * (2 if design.paged else 1)))

    done = {}
    for place, part in parallel.on_cores(_typeset_part, todo, jobs if len(todo) > 2 else 1):
        done[place] = part
        advance(1)
    frame = Frame(design, parts.title_block(assessment))
    return _joined(frame, [done[place] for place in sorted(done)], jobs, advance)


def write_document(title: str, blocks: Iterable[Item], path: str | Path) -> list[str]:
    """A PDF or HTML file of loose blocks, in the report's style. Returns any warnings."""
    design = design_for(Path(path))
    pages = typeset([Title(title), *blocks], design)
    content, warnings = _joined(Frame(design, Title(title)), [pages])
    write_atomically(Path(path), content)
    return warnings
