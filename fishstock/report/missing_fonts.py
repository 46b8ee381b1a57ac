"""Name the font to install when the PDF cannot show a character."""

import contextlib
import logging
import unicodedata
from collections.abc import Iterator

from fishstock.core.errors import FishstockError
from fishstock.core.operating_system import system
from fishstock.report.html_to_pdf import lay_out

EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "FULLWIDTH", "IDEOGRAPHIC")
SAMPLES = {"Chinese": "鱼", "Urdu and Arabic": "مچھلی ہے"}


def _font_to_install(character: str) -> str:
    east_asian = unicodedata.name(character, "").startswith(EAST_ASIAN)
    font, package = ("Noto Sans CJK", "cjk") if east_asian else ("Noto Sans", "core")
    if system() == "linux":
        return f"{font} (Debian: sudo apt-get install fonts-noto-{package})"
    return f"{font} (from https://fonts.google.com/noto)"


class _MissingGlyphHandler(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.characters: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        match record.args:  # WeasyPrint logs a missing glyph with its character and code point
            case (str(character), int(code)) if character == chr(code):
                self.characters[character] = None


@contextlib.contextmanager
def missing_fonts() -> Iterator[list[str]]:
    """Yield a list that, on exit, has a warning for each font that WeasyPrint lacked."""
    logger, handler = logging.getLogger("weasyprint"), _MissingGlyphHandler()
    warnings: list[str] = []
    logger.addHandler(handler)
    try:
        yield warnings
    finally:
        logger.removeHandler(handler)
    for remedy in dict.fromkeys(map(_font_to_install, handler.characters)):
        shown = " ".join([c for c in handler.characters if _font_to_install(c) == remedy][:8])
        warnings.append(f"No installed font has {shown}, so the PDF shows boxes. Install {remedy}.")


def check_fonts() -> Iterator[tuple[str, bool, str]]:
    """Yield, for `fishstock doctor`, whether a PDF can show some common scripts."""
    for script, sample in SAMPLES.items():
        try:
            with missing_fonts() as warnings:
                lay_out(f"<p>{sample}").write_pdf()
        except FishstockError:
            return  # without PDF output there is nothing to say of its fonts
        detail = f"install {_font_to_install(sample[0])}" if warnings else "has a font"
        yield f"{script} text", not warnings, detail
