"""Check where a command will write, before it does any work."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from fishstock.cli import console
from fishstock.core.errors import InputError

if TYPE_CHECKING:
    from fishstock.core.assessment import Assessment
    from fishstock.core.study import Study

OUR_HTML = b'<meta name="generator" content="fishstock">'


def require_usable(path: Path, suffixes: tuple[str, ...]) -> str:
    """Check that the output has one of these suffixes and can be written. Return its suffix."""
    from fishstock.core.atomic_write import require_suffix, require_writable

    suffix = require_suffix(path, suffixes)
    require_writable(path)
    return suffix


def html_if_no_pango(path: Path) -> Path:
    """Return the path, or that of an HTML file if it names a PDF and Pango is missing."""
    if path.suffix.lower() != ".pdf":
        return path
    from fishstock.report.html_to_pdf import PangoMissingError, load_weasyprint

    try:
        load_weasyprint()
    except PangoMissingError as error:
        other = path.with_suffix(".html")
        require_usable(other, (".html",))
        if other.exists() and OUR_HTML not in other.read_bytes():
            raise InputError(
                f"{error}\n{other}: exists and is no report, so the HTML cannot go there. Move it, "
                "or choose another name with -o."
            ) from None
        console.warn(f"{error}\nThis run will write {other} instead of {path}.")
        return other
    return path


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    existing = [path for path in inputs if path.exists()]
    for output in outputs:
        if output.exists() and any(map(output.samefile, existing)):
            raise InputError(f"{output}: is an input of this run. Choose another name with -o.")


def refuse_replacing_other_results(path: Path, study: Study) -> None:
    """Refuse to replace a JSON file that is not this study's, as the user named only the report."""
    from fishstock.core.atomic_write import require_writable
    from fishstock.export.results_file import load_results

    require_writable(path)
    if not path.exists():
        return
    try:
        earlier = load_results(path) if path.is_file() else None
    except InputError:
        earlier = None
    if earlier is None:
        holds = "no results"
    elif _is_same_study(earlier, study):
        return
    else:
        files = ", ".join(source.file for source in earlier.provenance.inputs[:1])
        holds = f"the results of another study{f' ({files})' if files else ''}"
    raise InputError(
        f"{path}: exists and holds {holds}, yet the new results would be saved under that name. "
        "Move it, or choose another name with -o."
    )


def _is_same_study(earlier: Assessment, study: Study) -> bool:
    """Return whether the files are unchanged, or the first has its old name and a stock stays."""
    before, now = earlier.provenance.inputs, study.inputs
    if {source.sha256 for source in before} == {source.sha256 for source in now}:
        return True
    names = {stock.name for stock in study.stocks}
    same_file = [source.file for source in before[:1]] == [source.file for source in now[:1]]
    return same_file and any(stock.name in names for stock in earlier.stocks)
