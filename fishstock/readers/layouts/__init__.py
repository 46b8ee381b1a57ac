"""The built-in layouts, as a plugin like any other."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock.extension.hooks import hookimpl

if TYPE_CHECKING:
    from fishstock.readers.reader import Reader


@hookimpl
def register_readers() -> list[Reader]:
    """The most particular layout goes first."""
    from fishstock.readers.layouts import (
        catch,
        index_file,
        lengths_long,
        lengths_wide,
        statistics,
        stocks,
    )

    return [
        lengths_long.LBB,
        lengths_long.LONG,
        lengths_wide.WIDE,
        catch.CMSY,
        statistics.BULK,
        statistics.SEA_AROUND_US,
        statistics.LONG,
        catch.LONG,
        stocks.CMSY_ID,
        stocks.STOCKS,
        statistics.WIDE,
        catch.YEARS_ACROSS,
        catch.YEARS_DOWN,
        index_file.INDICES,
    ]
