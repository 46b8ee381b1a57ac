"""`fishstock doctor`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from fishstock.cli import console

if TYPE_CHECKING:
    from fishstock.validation.r_installation import ComponentStatus


def _required_components() -> Iterator[ComponentStatus]:
    import platform

    from fishstock import __version__
    from fishstock.core.errors import FishstockError
    from fishstock.extension.registry import default_registry
    from fishstock.report.html_to_pdf import load_weasyprint

    yield "fishstock", True, f"{__version__}, on Python {platform.python_version()}"
    try:
        import numba

        yield "Numba", True, numba.__version__
    except ImportError as error:
        yield "Numba", False, f"{error}. Run: pip install --upgrade numba"
    try:
        yield "PDF output", True, f"WeasyPrint {load_weasyprint().__version__}"
    except FishstockError as error:
        yield "PDF output", False, str(error)
    registry = default_registry()
    yield "Methods", bool(registry.methods), ", ".join(registry.methods)
    _ = registry.sections  # loading them shows their faults
    for problem in registry.problems:
        yield "Plugin", False, problem


def _optional_components() -> Iterator[ComponentStatus]:
    from importlib.util import find_spec

    from fishstock.report.missing_fonts import check_fonts
    from fishstock.validation import r_status

    yield from check_fonts()
    yield from r_status()
    found = find_spec("distributed") is not None
    yield "Dask", found, "for --scheduler" + ("" if found else ': pip install "dask[distributed]"')


def doctor() -> None:
    """Check the installation, and say how to mend it."""
    required = list(_required_components())
    rows = [(name, "ok" if ok else "BROKEN", detail) for name, ok, detail in required]
    rows += [
        (name, "ok" if ok else "absent (optional)", text)
        for name, ok, text in _optional_components()
    ]
    width = max(len(name) for name, _, _ in rows)
    for name, state, detail in rows:  # no table: a command must stay on one line, to be copied
        console.say(f"{name:<{width}}  {state}: {detail}")
    raise typer.Exit(int(not all(ok for _, ok, _ in required)))
