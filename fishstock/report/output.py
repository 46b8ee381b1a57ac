"""The templates, and the step from HTML to PDF."""

import contextlib
import gc
import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from fishstock.branding import PAPER_MM
from fishstock.errors import FishstockError, InputError, suggest
from fishstock.report.items import Title
from fishstock.resources import bundled

REPORT_SUFFIXES = (".pdf", ".html")
TEMPLATES = ("report.html", "blocks.html", "report.css", "custom.css")
MARGIN_MM = 15.0
PANGO_PACKAGES = "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"


def load_weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own on failure
            import weasyprint
    except (ImportError, OSError) as error:
        raise FishstockError(
            f"PDF output needs the Pango library ({error}). On Debian or Ubuntu run: "
            f"sudo apt-get install {PANGO_PACKAGES}; on macOS: brew install pango. "
            "A report in HTML (-o report.html) needs neither."
        ) from None
    return weasyprint


@dataclass(frozen=True)
class Design:
    """The paper, the user's folder of templates, and whether the output has pages (PDF)."""

    paper: str = "A4"
    templates: Path | None = None
    paged: bool = True

    @property
    def paper_mm(self) -> tuple[float, float]:
        return PAPER_MM.get(self.paper, PAPER_MM["A4"])

    @property
    def text_mm(self) -> tuple[float, float]:
        """The width and height within the margins."""
        width, height = self.paper_mm
        return width - 2 * MARGIN_MM, height - 2 * MARGIN_MM

    def check(self) -> None:
        if self.paged:
            load_weasyprint()
        if self.templates is None:
            return
        if not any((self.templates / name).is_file() for name in TEMPLATES):
            raise InputError(
                f"{self.templates}: holds no template. {suggest('', TEMPLATES)} "
                f"The built-in ones are in {bundled('templates')}."
            )

    def fill(self, template: str, **context: Any) -> str:
        import jinja2

        width, height = self.paper_mm
        page = {"width": width, "height": height, "margin": MARGIN_MM}
        try:
            return _environment(self.templates).get_template(template).render(page=page, **context)
        except (jinja2.TemplateError, UnicodeDecodeError) as error:
            if self.templates is None:
                raise
            place = self.templates / (getattr(error, "name", None) or "")
            line = f", line {error.lineno}" if isinstance(error, jinja2.TemplateSyntaxError) else ""
            raise InputError(
                f"{place}{line}: a template cannot be used: {error}. Compare it with the built-in "
                f"one in {bundled('templates')}."
            ) from None


@dataclass(frozen=True)
class Frame:
    """The document around the typeset parts."""

    design: Design
    title: Title

    def around(
        self,
        bodies: Sequence[str],
        first_page: int = 1,
        elsewhere: Mapping[str, int] | None = None,
        last: bool = True,
        measuring: bool = False,
    ) -> str:
        """The whole document, or the batch of it that starts on `first_page`."""
        from markupsafe import Markup

        return self.design.fill(
            "report.html",
            title=self.title,
            parts=[Markup(body) for body in bodies],
            first_page=first_page,
            elsewhere=elsewhere or {},
            last=last,
            measuring=measuring,
        )


@cache
def _environment(overrides: Path | None) -> Any:
    from jinja2 import ChoiceLoader, FileSystemLoader, PrefixLoader, StrictUndefined
    from jinja2.sandbox import SandboxedEnvironment

    built_in = FileSystemLoader(bundled("templates"))
    own = [FileSystemLoader(overrides, encoding="utf-8-sig")] if overrides else []
    environment = SandboxedEnvironment(
        loader=ChoiceLoader([*own, built_in, PrefixLoader({"builtin": built_in})]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda item: type(item).__name__
    return environment


@cache
def _font_configuration() -> Any:
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()


@contextlib.contextmanager
def _without_collection() -> Iterator[None]:
    """Layout makes millions of objects that all live on, so searching them for garbage is waste."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collection()
def lay_out(html: str) -> Any:
    """WeasyPrint's pages. It may open data URLs only: no network, and no file."""
    weasyprint = load_weasyprint()
    fetcher = weasyprint.urls.URLFetcher(allowed_protocols={"data"})
    return weasyprint.HTML(string=html, url_fetcher=fetcher).render(_font_configuration())
