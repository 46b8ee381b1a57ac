"""Step 3: read cells as text, numbers, years and length classes."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Cells: TypeAlias = NDArray[np.object_]
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\0\x1a\ufeff\u200b\u200e\u200f]")
_UNTIDY = re.compile(r"[^ -<>-~]|^ | $|  ")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
MISSING = frozenset(
    re.split(
        " ",
        " na n/a n.a. n.a #n/a <na> nan null none nd n.d. n/d s/d s/i ? . .. ... … - -- --- – — *",
    )
)
NO_VALUE = re.compile(r"-9+(?:[.,]0+)?")  # as databases write what was not measured
FIRST_YEAR, LAST_YEAR = 1500, 2200
LARGEST = 1e18
_PLAIN_DECIMAL = re.compile(
    r"[0-9]{1,15}\.(?:[0-9]{1,2}|[0-9]{4,})"
)  # its point cannot group digits
_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
# Digits are grouped in threes, or in twos above the first three as in South Asia.
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{2,3}})*[{group} '’]\d{{3}})"
        rf"(?:[{mark}]\d*)?{_EXPONENT}"
    )
    for mark, group in ((".", ","), (",", "."))
}
_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_YEAR = re.compile(
    r"\[?(?:[xXyY]_?|FY ?)?(\d)[,. ]?(\d{3})(?:[.,]0+)?\]? ?"
    r"(?:\*{1,2}|[¹²³⁴⁵]|\((?i:pr[eéo]\w*|est\w*|[1-9a-ep*])\.?\))?"  # the mark of a footnote
    r"|(\d{4})[-/–](?:\d\d|\d{4})"
    r"|(\d{4})[-/.]\d\d?[-/.]\d\d?(?:[ T][\d:]+)?|\d\d?[-/.]\d\d?[-/.](\d{4})"
)
RANGE = re.compile(
    r"[\[(]?(\d+(?:[.,]\d+)?) ?(?:[-–—]|to|a|- ?<) ?(\d+(?:[.,]\d+)?)[\])]?(?: ?[cm]m)?"
    r"|[\[(](\d+(?:\.\d+)?), ?(\d+(?:\.\d+)?)[\])]"
)
WITH_UNIT = re.compile(r"(\d+(?:[.,]\d+)?) ?([cm]m)")
PLUS_GROUP = re.compile(r"(?:>=?|≥) ?(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?) ?\+")
_AROUND_CLASS = re.compile(
    r"^(?:x|l|len|length|tl|fl|cm|mm|[fmu])[ _.]?(?=\d)|[ _]?\(?[cm]m\)?$", re.IGNORECASE
)


def clean(cell: str) -> str:
    """Return the cell without invisible marks, and with single plain spaces inside only."""
    if not _UNTIDY.search(cell):
        return cell
    tidy = " ".join(_INVISIBLE.sub("", cell).split())
    tidy = unicodedata.normalize("NFC", tidy.translate(_FULL_WIDTH))
    if tidy.startswith('="') and tidy.endswith('"'):  # how exports keep Excel from reformatting
        return tidy[2:-1]
    return cell if tidy == cell else tidy


def mapped(cells: Cells, function: Callable[[str], Any], dtype: type = object) -> NDArray[Any]:
    """Apply the function to each cell, but call it only once for equal cells."""
    listed = cells.tolist()
    values = {cell: function(cell) for cell in dict.fromkeys(listed)}
    return np.fromiter(map(values.__getitem__, listed), dtype, len(listed))


def codes(cells: NDArray[Any]) -> tuple[list[Any], NDArray[np.int64]]:
    """Return the distinct cells in the order of the table, and which of them each one is."""
    listed = cells.tolist()
    places = {cell: place for place, cell in enumerate(dict.fromkeys(listed))}
    return list(places), np.fromiter(map(places.__getitem__, listed), np.int64, len(listed))


def combined(parts: Iterable[NDArray[np.int64]], size: int) -> NDArray[np.int64]:
    """Number the items from 0 up, so that those that agree in all the parts share a number."""
    key = np.zeros(size, dtype=np.int64)
    for part in parts:
        if size and part.any():
            key = np.unique(key * (int(part.max()) + 1) + part, return_inverse=True)[1]
    return key


def first_equal(key: NDArray[Any]) -> NDArray[np.intp]:
    """Return for each item the position of the first item that equals it."""
    _, first, same = np.unique(key, return_index=True, return_inverse=True)
    return first[same]


class Numeral(str):
    """Marks a cell that a workbook or a DataFrame holds as a number: its point is decimal."""

    __slots__ = ()


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def to_number(cell: str, mark: str) -> float | None:
    """Return the cell's value if `mark` is the decimal mark, or None if it is then no number."""
    cell = cell.replace("−", "-").rstrip("*")  # a star points to a footnote
    if not _FORMS[mark].fullmatch(cell):
        return None
    try:
        value = float(cell.translate(_PLAIN[mark]))
    except ValueError:
        return None
    return value if abs(value) < LARGEST else None


def readings(cell: str) -> tuple[float | None, float | None]:
    """Return the cell's value with a decimal point, and with a decimal comma."""
    if cell.isdecimal() and len(cell) < math.log10(LARGEST):
        return (value := float(cell)), value
    if _PLAIN_DECIMAL.fullmatch(cell):
        return (value := float(cell)), value if isinstance(cell, Numeral) else None
    point = to_number(cell, ".")
    return point, point if isinstance(cell, Numeral) else to_number(cell, ",")


def is_number(cell: str) -> bool:
    return readings(cell) != (None, None)


def decimal_mark(pairs: Iterable[tuple[float | None, float | None]]) -> str | None:
    """Return the mark shown by those `readings` that allow only one, if they agree."""
    marks = {
        "." if comma is None else ","
        for point, comma in pairs
        if (point is None) != (comma is None)
    }
    return marks.pop() if len(marks) == 1 else None


def to_year(cell: str) -> int | None:
    """Return the year of "1990", "[1990]", "1990.0" or a date, and the first of "1990/91"."""
    match = _YEAR.fullmatch(cell)
    year = int("".join(filter(None, match.groups()))) if match else 0
    return year if FIRST_YEAR <= year <= LAST_YEAR else None


def to_time(cell: str) -> float | None:
    """Return a year as `to_year` does, or a time within a year such as 1990.75."""
    if (year := to_year(cell)) or not re.fullmatch(r"\d{4}[.,]\d+", cell):
        return year
    time = float(cell.replace(",", "."))
    return time if FIRST_YEAR <= time <= LAST_YEAR else None


def is_length(cell: str) -> bool:
    """Return whether it is a number, a range such as "10-14", or an open class such as "20+"."""
    return is_number(cell) or any(form.fullmatch(cell) for form in (RANGE, PLUS_GROUP, WITH_UNIT))


def class_in_heading(heading: str) -> str | None:
    """Return the length class of a heading such as "12", "X12.5", "L12" or "10-14 cm"."""
    bare = _AROUND_CLASS.sub("", heading)
    is_class = re.match(r"[\[(>=≥ ]*\d{1,3}(?!\d)", bare) and is_length(bare)
    return bare if is_class and not to_year(bare) else None


def rise_evenly(classes: Sequence[str]) -> bool:
    """Tell if most steps between the classes are alike. They may start again for the other sex."""
    starts = [float(re.findall(r"\d+(?:\.\d+)?", each.replace(",", "."))[0]) for each in classes]
    if starts[: len(starts) // 2] * 2 == starts:
        starts = starts[: len(starts) // 2]
    gaps = np.diff(starts)
    if len(gaps) < 2 or gaps.min() <= 0:
        return False
    return bool(np.isclose(gaps, np.median(gaps), rtol=0.07).mean() > 0.7)


def word_and_year(label: str) -> tuple[str, int] | None:
    """Return the parts of a label such as "Catch_2019" or "2019 (kg)"."""
    match = re.fullmatch(r"(\D*?)[ _.-]*(\d{4})[ _.-]*(\D*)", label)
    if (
        not match
        or not (year := to_year(match[2]))
        or not re.search(r"[^\W_]", match[1] + match[3])
    ):
        return None
    return f"{match[1]} {match[3]}".strip(), year


def clean_row(row: list[str]) -> list[str]:
    """Clean each cell. Most rows need nothing, which one look at the whole row shows."""
    return [clean(cell) for cell in row] if _UNTIDY.search(" ".join(row)) else row
