"""Save an assessment as JSON, CSV or XLSX, and open saved results."""

import json
from collections.abc import Iterator
from pathlib import Path

from pydantic import ValidationError

from fishstock.core.assessment import FORMAT, Assessment
from fishstock.core.atomic_write import require_suffix, write_atomically
from fishstock.core.errors import InputError

RESULT_SUFFIXES = (".json", ".csv", ".xlsx")


def json_pieces(assessment: Assessment) -> Iterator[bytes]:
    """Yield the JSON one stock at a time, so that a large study is never held twice in memory."""
    yield assessment.model_dump_json(exclude={"stocks"}).encode()[:-1] + b',\n"stocks":['
    for place, stock in enumerate(assessment.stocks):
        yield (b",\n" if place else b"\n") + stock.model_dump_json().encode()
    yield b"\n]}\n"


def save_results(assessment: Assessment, path: str | Path) -> None:
    """Write the results of an assessment to a file.

    Args:
        assessment: The results, as `assess` returns them.
        path: The file to write. Its ending chooses the format: .json, .csv or .xlsx. Only JSON can
            be opened again with `load_results`.

    Examples:
        >>> found = fishstock.assess(stock, methods=["cmsy"], diagnostics=False)
        >>> fishstock.save_results(found, "results.xlsx")
    """
    path = Path(path)
    suffix = require_suffix(path, RESULT_SUFFIXES)
    if suffix == ".json":
        write_atomically(path, json_pieces(assessment))
    else:
        from fishstock.export.spreadsheets import as_csv, as_xlsx

        write_atomically(path, (as_csv if suffix == ".csv" else as_xlsx)(assessment))


def load_results(path: str | Path) -> Assessment:
    """Open a results file that this or an earlier release saved as JSON.

    Args:
        path: The file to read.

    Returns:
        The saved results. A file that is damaged, or from a later release, raises `InputError`.

    Examples:
        >>> found = fishstock.assess(stock, methods=["cmsy"], diagnostics=False)
        >>> fishstock.save_results(found, "results.json")
        >>> fishstock.load_results("results.json").stocks[0].name == stock.name
        True
    """
    remedy = "Give a file that `fishstock report` or `fishstock assess` wrote."
    try:
        saved = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not whole JSON ({error}). {remedy}") from None
    version = saved.get("format") if isinstance(saved, dict) else None
    if type(version) is not int:
        raise InputError(f"{path}: is not a results file, as it states no format. {remedy}")
    if version > FORMAT:
        raise InputError(
            f"{path}: has results format {version}, and this release reads up to {FORMAT}. "
            "Upgrade fishstock."
        )
    if saved.get("stocks") == []:
        raise InputError(f"{path}: holds no stock. {remedy}")
    try:
        return Assessment.model_validate(saved)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        reason = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"{path}: at {place}: {reason}. {remedy}") from None
