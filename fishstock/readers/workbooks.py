"""The sheets of XLSX, XLS and ODS files."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from fishstock.core.errors import InputError, suggest
from fishstock.readers import files

SPARSE_CELLS, SPARSEST = 2_000_000, 50  # a sheet may span that many, or so many times those in use


def sheets(
    name: str, content: bytes, wanted: str | None
) -> Iterator[tuple[str, str, list[list[Any]]]]:
    """Each sheet as messages name it, its own name, and its rows."""
    from python_calamine import CalamineWorkbook

    def guarded(action: Callable[[], Any]) -> Any:
        try:
            return action()
        except (InputError, KeyboardInterrupt):
            raise
        except BaseException:  # a damaged workbook can make the library panic
            # It refuses an ODS sheet of too many cells itself, but does not say that this is why.
            raise InputError(
                f"{name}: cannot be opened as a workbook. It may be damaged, have a password, or "
                "have stray cells far from the table. Save the table alone as XLSX or CSV."
            ) from None

    guarded(lambda: _require_compact(name, content))
    book = guarded(lambda: CalamineWorkbook.from_filelike(io.BytesIO(content)))
    names = book.sheet_names
    if wanted is not None:
        numbered = {str(place): sheet for place, sheet in enumerate(names, 1)}
        known = numbered | {sheet.strip().casefold(): sheet for sheet in names}
        if wanted.strip().casefold() not in known:
            raise InputError(f"{name}: has no sheet {wanted!r}. {suggest(wanted, names)}")
        names = [known[wanted.strip().casefold()]]
    for sheet in names:
        found = guarded(partial(book.get_sheet_by_name, sheet))
        rows = guarded(partial(found.to_python, skip_empty_area=False))
        source = f"{name}, sheet {sheet!r}" if len(book.sheet_names) > 1 else name
        yield source, sheet, rows


def _require_compact(name: str, content: bytes) -> None:
    """A sheet is loaded as a full rectangle, which one far-off cell makes larger than memory."""
    if not content.startswith(files.ZIP_MARK):
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            height, last, cells, far = 0, b"A", 0, b""
            for cell in re.finditer(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(member)):
                is_wider = (len(cell[1]), cell[1]) > (len(last), last)
                far = cell[1] + cell[2] if is_wider or int(cell[2]) > height else far
                height, last, cells = (
                    max(height, int(cell[2])),
                    cell[1] if is_wider else last,
                    cells + 1,
                )
            width = sum((letter - 64) * 26**power for power, letter in enumerate(last[::-1]))
            if width * height > min(files.MOST_CELLS, max(SPARSE_CELLS, SPARSEST * cells)):
                raise InputError(
                    f"{name}: a sheet with {cells:,} cells reaches to column {last.decode()} and "
                    f"row {height}, as in the cell {far.decode()}, which is too large to load. "
                    "Delete the stray cells out there."
                )
