"""An agency's author, logo and paper size, in the form that saved results carry them."""

import base64
from pathlib import Path
from typing import Any

from fishstock.core.assessment_records import ReportStyle
from fishstock.core.errors import InputError
from fishstock.core.study import ReportOptions

PAPER_MM = {"A4": (210.0, 297.0), "letter": (215.9, 279.4), "legal": (215.9, 355.6)}
MOST_LOGO_BYTES = 5_000_000
SIGNATURES = {b"\x89PNG\r\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


def _logo_data_url(path: Path) -> str:
    """Return the image as a data URL, so that results render again without the file."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_LOGO_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: the logo cannot be read ({error.strerror}).") from None
    kind = next((kind for start, kind in SIGNATURES.items() if content.startswith(start)), None)
    if kind is None and b"<svg" in content[:4096]:
        kind = "image/svg+xml"
    if kind is None or len(content) > MOST_LOGO_BYTES:
        raise InputError(f"{path}: a logo must be a PNG, JPEG or SVG file of at most 5 MB.")
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def brand(author: str | None, logo: Path | None, paper: str | None) -> dict[str, Any]:
    """Return the fields of `ReportStyle` that the command line's flags set."""
    sizes = {size.lower(): size for size in PAPER_MM}
    if paper is not None and paper.lower() not in sizes:
        raise InputError(f"--paper {paper}: choose from {', '.join(PAPER_MM)}.")
    chosen = {
        "author": author,
        "logo": logo and _logo_data_url(logo),
        "paper": paper and sizes[paper.lower()],
    }
    return {name: value for name, value in chosen.items() if value is not None}


def saved_report_options(options: ReportOptions) -> ReportStyle:
    """Return the options to save. Templates are left out: results must not choose code to run."""
    logo = _logo_data_url(options.logo) if options.logo else None
    style = ReportStyle(author=options.author, paper=options.paper, logo=logo)
    return style.replace(sources=options.sources) if options.sources else style
