"""Columns of cells: cleaning them, and finding those that are alike."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Cells: TypeAlias = NDArray[np.object_]
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\0\x1a\ufeff\u200b\u200e\u200f]")
_UNTIDY = re.compile(r"[^ -<>-~]|^ | $|  ")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}


def clean(cell: str) -> str:
    """The cell without invisible marks, and with single plain spaces inside only."""
    if not _UNTIDY.search(cell):
        return cell
    tidy = " ".join(_INVISIBLE.sub("", cell).split())
    tidy = unicodedata.normalize("NFC", tidy.translate(_FULL_WIDTH))
    if tidy.startswith('="') and tidy.endswith('"'):  # how exports keep Excel from reformatting
        return tidy[2:-1]
    return cell if tidy == cell else tidy


def mapped(cells: Cells, function: Callable[[str], Any], dtype: type = object) -> NDArray[Any]:
    """The function of each cell, called once for each distinct one."""
    listed = cells.tolist()
    values = {cell: function(cell) for cell in dict.fromkeys(listed)}
    return np.fromiter(map(values.__getitem__, listed), dtype, len(listed))


def codes(cells: NDArray[Any]) -> tuple[list[Any], NDArray[np.int64]]:
    """The distinct cells in the order of the table, and which of them each one is."""
    listed = cells.tolist()
    places = {cell: place for place, cell in enumerate(dict.fromkeys(listed))}
    return list(places), np.fromiter(map(places.__getitem__, listed), np.int64, len(listed))


def combined(parts: Iterable[NDArray[np.int64]], size: int) -> NDArray[np.int64]:
    """Numbers from 0 up that are the same where all these parts are, in the parts' order."""
    key = np.zeros(size, dtype=np.int64)
    for part in parts:
        if size and part.any():
            key = np.unique(key * (int(part.max()) + 1) + part, return_inverse=True)[1]
    return key


def first_alike(key: NDArray[Any]) -> NDArray[np.intp]:
    """For each item, the place of the first that equals it."""
    _, first, same = np.unique(key, return_index=True, return_inverse=True)
    return first[same]
