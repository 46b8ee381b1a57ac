"""The look of a report: its paper and templates, and the frame around its pages."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fishstock.core.atomic_write import require_suffix, require_writable
from fishstock.core.branding import PAPER_MM
from fishstock.core.bundled_files import bundled
from fishstock.core.errors import InputError, suggest
from fishstock.core.report_blocks import Text
from fishstock.report import template_sandbox
from fishstock.report.html_to_pdf import load_weasyprint
from fishstock.report.items import Heading, Title, Verdict

REPORT_SUFFIXES = (".pdf", ".html")
TEMPLATES = ("report.html", "blocks.html", "report.css", "custom.css")
DRAWING_PACKAGES = ("jinja2", "matplotlib", "weasyprint")
_OF_PAGES = re.compile(r"@page|counters?\(\s*page|first_page", re.IGNORECASE)


@dataclass(frozen=True)
class PageTemplates:
    """The paper, the user's folder of templates, and whether the output has pages (PDF)."""

    paper: str = "A4"
    templates: Path | None = None
    paged: bool = True
    margin_mm: float = 15.0

    @property
    def paper_mm(self) -> tuple[float, float]:
        return PAPER_MM.get(self.paper, PAPER_MM["A4"])

    @property
    def text_mm(self) -> tuple[float, float]:
        """The width and height within the margins."""
        width, height = self.paper_mm
        return width - 2 * self.margin_mm, height - 2 * self.margin_mm

    def fill(self, template: str, **context: Any) -> str:
        width, height = self.paper_mm
        page = {"width": width, "height": height, "margin": self.margin_mm}
        return template_sandbox.fill(
            self.templates, template, {"page": page, "measuring": False, **context}
        )

    def body(self, items: Sequence[Any], settings: Sequence[Any] = ()) -> str:
        """Templates of release 0.1 loop over `pages`, and ask whether they are `measuring`."""
        return self.fill("blocks.html", pages=[items], settings=settings)

    def _own_texts(self) -> list[str]:
        """Of the user's templates that are in force. `design_for` has loaded them all."""
        files = template_sandbox.files_used(self.templates) if self.templates else []
        own = (file for file in files if not file.is_relative_to(bundled("templates")))
        return [file.read_text("utf-8-sig") for file in sorted(own) if file.is_file()]

    def numbers_own_pages(self) -> bool:
        """Whether the user's templates may make a page's look depend on its number."""
        return self.paged and any(map(_OF_PAGES.search, self._own_texts()))

    def identity(self) -> tuple[Any, ...]:
        """All that the look depends on, apart from the code."""
        built_in = [bundled("templates", name).read_text("utf-8") for name in TEMPLATES]
        return self.paper, self.paged, built_in, self._own_texts(), _drawing_versions()


@cache
def _drawing_versions() -> list[str]:
    return [*map(version, DRAWING_PACKAGES)]


@dataclass(frozen=True)
class DocumentWrapper:
    """The document around the parts, or the booklet of it that starts on `first_page`."""

    design: PageTemplates
    title: Title
    first_page: int = 1
    last: bool = True
    numbered: bool = True

    def around(self, bodies: Sequence[str], elsewhere: Mapping[str, int] | None = None) -> str:
        """`elsewhere` has the page numbers of the links' targets in other booklets."""
        from markupsafe import Markup

        return self.design.fill(
            "report.html",
            title=self.title,
            parts=[Markup(body) for body in bodies],
            first_page=self.first_page,
            elsewhere=elsewhere or {},
            last=self.last,
            numbered=self.numbered,
        )


def design_for(output: Path, templates: Path | None = None) -> PageTemplates:
    """The design of a report, once it is known that the report can be made and written there."""
    design = PageTemplates(
        templates=templates, paged=require_suffix(output, REPORT_SUFFIXES) == ".pdf"
    )
    require_writable(output)
    if design.paged:
        load_weasyprint()
    if templates is None:
        return design
    names = [templates / name for name in TEMPLATES]
    built_in = f"The built-in templates are in {bundled('templates')}."
    _refuse_template_as_output(output, names)
    if not any(map(os.path.isfile, names)):
        raise InputError(f"{templates}: holds no template. {suggest('', TEMPLATES)} {built_in}")
    if unfit := _template_without_results(design):
        raise InputError(
            f"{templates / unfit}: is not a template for this run's results. It may be an "
            f"earlier report, whose advice would be published again. Move it. {built_in}"
        )
    template_sandbox.load_referenced(templates)
    _refuse_template_as_output(output, template_sandbox.files_used(templates))
    return design


def _refuse_template_as_output(output: Path, templates: Sequence[Path]) -> None:
    for template in templates:
        if os.path.realpath(output).casefold() == os.path.realpath(template).casefold():
            raise InputError(
                f"{output}: is the place of a template, so the report would replace the template "
                "and be taken for it in the next run. Choose another name or folder with -o."
            )


def _template_without_results(design: PageTemplates) -> str | None:
    """Try the templates on a marked page. The first that does not pass it on is named."""
    mark = os.urandom(8).hex()
    items = [Title(mark), Heading(mark), Verdict(mark, mark, "none"), Text(mark)]
    body = design.body(items)
    if mark not in body:
        return "blocks.html"
    frame = DocumentWrapper(design, Title(""))
    return "report.html" if mark not in frame.around([mark]) else None
