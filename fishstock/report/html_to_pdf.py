"""The step from HTML to WeasyPrint's pages."""

import contextlib
import ctypes.util
import gc
import io
import sys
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
# Beneath every style sheet, so that an agency's own need not know where a page should not break.
BREAKS = """
.caption, .leads-in { break-after: avoid }
tr, dl, figure, .verdict, .alert, table.whole { break-inside: avoid }
tbody tr:first-child, tbody tr:nth-child(2), tbody tr:nth-last-child(2) { break-after: avoid }
"""


class NoPango(FishstockError):
    """WeasyPrint cannot be loaded."""


def _import_without_searching() -> None:
    """Spare a fifth of a second. If this fails, the ordinary import follows.

    WeasyPrint first tries its libraries' Windows names, and Linux runs three programs to look for
    each. Its later names need no search.
    """
    search, ctypes.util.find_library = ctypes.util.find_library, lambda name: None
    try:
        with contextlib.suppress(ImportError, OSError):
            import weasyprint  # noqa: F401
    finally:
        ctypes.util.find_library = search


def load_weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own on failure
            if system() == "linux" and "weasyprint" not in sys.modules:
                _import_without_searching()
            import weasyprint
    except (ImportError, OSError) as error:
        raise NoPango(
            f"PDF output needs the Pango library, which could not be loaded ({error}). A report in "
            f"HTML does not need it.\n{PANGO_REMEDIES[system()]}"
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
