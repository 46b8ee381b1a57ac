"""Name the report's typeface, and measure the width of a text in it."""

import unicodedata
from functools import cache
from typing import Any

FONTS = ("Liberation Sans", "Arial", "Helvetica", "DejaVu Sans")
FAMILIES = ", ".join(f"'{name}'" for name in FONTS) + ", sans-serif"
MEASURED_SIZE = 100
OTHER_WIDTH = 0.6  # of a character that the font lacks, unless it is a wide East Asian one


@cache
def _font() -> Any:
    from matplotlib import font_manager, ft2font

    font = ft2font.FT2Font(font_manager.findfont(font_manager.FontProperties(family=list(FONTS))))
    font.set_size(MEASURED_SIZE, 72)
    return font


@cache
def _character_width(character: str) -> float:
    from matplotlib.ft2font import LoadFlags

    font = _font()
    if not font.get_char_index(ord(character)):
        return 1.0 if unicodedata.east_asian_width(character) in "WF" else OTHER_WIDTH
    advance = font.load_char(ord(character), LoadFlags.NO_HINTING).linearHoriAdvance
    return advance / 2**16 / MEASURED_SIZE  # FreeType's fixed point


def text_width(text: str) -> float:
    """Return the width of the text in units of the font size, without kerning."""
    return sum(map(_character_width, text))
