"""Choose a report's paper and templates, and wrap its parts in a whole HTML document."""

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
_PAGE_NUMBER_RULES = re.compile(r"@page|counters?\(\s*page|first_page", re.IGNORECASE)


@dataclass(frozen=True)
class PageTemplates:
    """The paper, the user's folder of templates, and whether the output has pages (PDF)."""

    paper: str = "A4"
    folder: Path | None = None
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
            self.folder, template, {"page": page, "measuring": False, **context}
        )

    def body(self, items: Sequence[Any], layouts: Sequence[Any] = ()) -> str:
        """Return the items as HTML. Users' templates may rely on `pages` and on `measuring`."""
        return self.fill("blocks.html", pages=[items], settings=layouts)

    def _user_template_texts(self) -> list[str]:
        """Return the text of each user template in use. `checked_templates` has loaded them all."""
        files = template_sandbox.files_used(self.folder) if self.folder else []
        own = (file for file in files if not file.is_relative_to(bundled("templates")))
        return [file.read_text("utf-8-sig") for file in sorted(own) if file.is_file()]

    def numbers_own_pages(self) -> bool:
        """Return whether the user's templates may make a page's look depend on its number."""
        return self.paged and any(map(_PAGE_NUMBER_RULES.search, self._user_template_texts()))

    def identity(self) -> tuple[Any, ...]:
        """Return the cache key: all that the look depends on, apart from the code."""
        built_in = [bundled("templates", name).read_text("utf-8") for name in TEMPLATES]
        return self.paper, self.paged, built_in, self._user_template_texts(), _drawing_versions()


@cache
def _drawing_versions() -> list[str]:
    return [*map(version, DRAWING_PACKAGES)]


@dataclass(frozen=True)
class DocumentWrapper:
    """The HTML document around a report's parts, or around a batch that starts on `first_page`."""

    templates: PageTemplates
    title: Title
    first_page: int = 1
    last: bool = True
    numbered: bool = True

    def wrap(self, bodies: Sequence[str], elsewhere: Mapping[str, int] | None = None) -> str:
        """Return the document. `elsewhere` has the page numbers of anchors in other batches."""
        from markupsafe import Markup

        return self.templates.fill(
            "report.html",
            title=self.title,
            parts=[Markup(body) for body in bodies],
            first_page=self.first_page,
            elsewhere=elsewhere or {},
            last=self.last,
            numbered=self.numbered,
        )


def checked_templates(output: Path, folder: Path | None = None) -> PageTemplates:
    """Return a report's templates, after checking that it can be made and written to `output`."""
    templates = PageTemplates(
        folder=folder, paged=require_suffix(output, REPORT_SUFFIXES) == ".pdf"
    )
    require_writable(output)
    if templates.paged:
        load_weasyprint()
    if folder is None:
        return templates
    names = [folder / name for name in TEMPLATES]
    built_in = f"The built-in templates are in {bundled('templates')}."
    _refuse_template_as_output(output, names)
    if not any(map(os.path.isfile, names)):
        raise InputError(f"{folder}: holds no template. {suggest('', TEMPLATES)} {built_in}")
    if unfit := _template_without_results(templates):
        raise InputError(
            f"{folder / unfit}: is not a template for this run's results. It may be an "
            f"earlier report, whose advice would be published again. Move it. {built_in}"
        )
    template_sandbox.load_referenced(folder)
    _refuse_template_as_output(output, template_sandbox.files_used(folder))
    return templates


def _refuse_template_as_output(output: Path, templates: Sequence[Path]) -> None:
    for template in templates:
        if os.path.realpath(output).casefold() == os.path.realpath(template).casefold():
            raise InputError(
                f"{output}: is the place of a template, so the report would replace the template "
                "and be taken for it in the next run. Choose another name or folder with -o."
            )


def _template_without_results(templates: PageTemplates) -> str | None:
    """Return the name of the first template that leaves out the content of a test page."""
    mark = os.urandom(8).hex()
    items = [Title(mark), Heading(mark), Verdict(mark, mark, "none"), Text(mark)]
    body = templates.body(items)
    if mark not in body:
        return "blocks.html"
    wrapper = DocumentWrapper(templates, Title(""))
    return "report.html" if mark not in wrapper.wrap([mark]) else None
