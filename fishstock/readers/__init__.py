"""From the files that users have to a `Study`.

A file is decoded and its table found once, for all layouts. A `Reader` recognises one layout and
turns that `Table` into an `Entry` for each stock; `load_study` joins the entries with the stocks
table and the study file.
"""

from typing import TYPE_CHECKING, Any

from fishstock.readers.options import ReadingOptions
from fishstock.readers.reader import Entry, Reader
from fishstock.readers.table import Table

if TYPE_CHECKING:
    from fishstock.readers.loading import load_study

__all__ = ["Entry", "Reader", "ReadingOptions", "Table", "load_study"]


def __getattr__(name: str) -> Any:
    """Every plugin registry imports this package, also where no file will be read."""
    if name != "load_study":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from fishstock.readers.loading import load_study

    return load_study
