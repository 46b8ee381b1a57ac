"""Lay out HTML as pages with WeasyPrint."""

import contextlib
import gc
import io
from collections.abc import Iterator
from functools import cache
from typing import Any

from fishstock.core.errors import FishstockError
from fishstock.core.operating_system import System, system

PANGO_REMEDIES: dict[System, str] = {
    "linux": "On Debian or Ubuntu, run: "
    "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "macos": "Run: brew install pango\nIf it is still not found, run: "
    "export DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib",
    "windows": "Install MSYS2 from https://www.msys2.org with its default options, and in its "
    "UCRT64 shell run: pacman -S mingw-w64-ucrt-x86_64-pango\nIf it is still not found, set "
    "WEASYPRINT_DLL_DIRECTORIES to the folder of its files, such as C:\\msys64\\ucrt64\\bin",
}
# These rules apply under every style sheet, so that a user's own need not say where pages break.
PAGE_BREAK_CSS = """
.caption, .leads-in { break-after: avoid }
tr, dl, figure, .verdict, .alert, table.whole { break-inside: avoid }
tbody tr:first-child, tbody tr:nth-child(2), tbody tr:nth-last-child(2) { break-after: avoid }
"""


class PangoMissingError(FishstockError):
    """WeasyPrint cannot be loaded."""


def load_weasyprint() -> Any:
    """Import and return WeasyPrint, or say how to install the Pango library that it needs."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own on failure
            import weasyprint
    except (ImportError, OSError) as error:
        raise PangoMissingError(
            f"PDF output needs the Pango library, which could not be loaded ({error}). A report in "
            f"HTML does not need it.\n{PANGO_REMEDIES[system()]}"
        ) from None
    return weasyprint


@cache
def _font_configuration() -> Any:
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()


@contextlib.contextmanager
def garbage_collection_paused() -> Iterator[None]:
    """Pause the garbage collector. Layout makes millions of objects, and none is garbage yet."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@garbage_collection_paused()
def lay_out(html: str) -> Any:
    """Return WeasyPrint's document. It may open data URLs only: no network, and no file."""
    weasyprint = load_weasyprint()
    fetcher = weasyprint.urls.URLFetcher(allowed_protocols={"data"})
    document = weasyprint.HTML(string=html, url_fetcher=fetcher)
    return document.render(
        _font_configuration(), stylesheets=[weasyprint.CSS(string=PAGE_BREAK_CSS)]
    )
