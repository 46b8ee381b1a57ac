"""Read the files that users have, and return a `Study`.

Each step has a folder: `files`, `locate`, `parse`, `infer`, `extract`, `check` and `assemble`.
`read_table` takes one table through them. A plugin's `Reader` replaces `infer`, `extract` and
`check` for the layout that it recognises.
"""

from typing import TYPE_CHECKING, Any

from fishstock.readers.options import ReadingOptions
from fishstock.readers.table import Entry, Reader
from fishstock.readers.table import InputTable as Table

if TYPE_CHECKING:
    from fishstock.readers.assemble import load_study

__all__ = ["Entry", "Reader", "ReadingOptions", "Table", "load_study"]


def __getattr__(name: str) -> Any:
    """Import `load_study` late, since every plugin registry imports this package."""
    if name != "load_study":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from fishstock.readers.assemble import load_study

    return load_study
