"""The built-in readers, as a plugin like any other."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock.extension.hooks import hookimpl

if TYPE_CHECKING:
    from fishstock.readers.table import Reader


@hookimpl
def register_readers() -> list[Reader]:
    from fishstock.readers.choose_table import BUILT_IN_READERS

    return list(BUILT_IN_READERS)
