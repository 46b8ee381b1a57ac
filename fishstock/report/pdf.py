"""The step from HTML to WeasyPrint's pages."""

import contextlib
import gc
import io
from collections.abc import Iterator
from functools import cache
from typing import Any

from fishstock.core.errors import FishstockError

PANGO_PACKAGES = "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
# Beneath every style sheet, so that an agency's own need not know where a page should not break.
BREAKS = """
.caption, .leads-in { break-after: avoid }
tr, dl, figure, .verdict, .alert, table.whole { break-inside: avoid }
tbody tr:first-child, tbody tr:nth-child(2), tbody tr:nth-last-child(2) { break-after: avoid }
"""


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


@cache
def _font_configuration() -> Any:
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()


@contextlib.contextmanager
def without_collection() -> Iterator[None]:
    """Layout makes millions of objects that all live on, so searching them for garbage is waste."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@without_collection()
def lay_out(html: str) -> Any:
    """WeasyPrint's pages. It may open data URLs only: no network, and no file."""
    weasyprint = load_weasyprint()
    fetcher = weasyprint.urls.URLFetcher(allowed_protocols={"data"})
    document = weasyprint.HTML(string=html, url_fetcher=fetcher)
    return document.render(_font_configuration(), stylesheets=[weasyprint.CSS(string=BREAKS)])
