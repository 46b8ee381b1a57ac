"""From the files that users have to a `Study`.

A file is decoded and its table found once, for all layouts. A `Reader` recognises one layout and
turns that `Table` into an `Entry` for each stock; `load_study` joins the entries with the stocks
table and the study file.
"""

from fishstock.readers.loading import load_study
from fishstock.readers.options import ReadingOptions
from fishstock.readers.reader import Entry, Reader
from fishstock.readers.table import Table

__all__ = ["Entry", "Reader", "ReadingOptions", "Table", "load_study"]
