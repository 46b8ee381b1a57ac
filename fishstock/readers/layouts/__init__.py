"""The built-in readers, as a plugin like any other."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock.extension.hooks import hookimpl

if TYPE_CHECKING:
    from fishstock.readers.reader import Reader


@hookimpl
def register_readers() -> list[Reader]:
    from fishstock.readers.layouts import planned, stocks

    return [planned.LENGTHS, planned.CATCH, stocks.CMSY_ID, stocks.STOCKS, planned.INDICES]
