"""The reading plan: a table's layout, and what each of its columns is used for."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Layout(NamedTuple):
    kind: str
    description: str


LAYOUTS = {
    "catch": Layout("catch", "long catch table"),
    "stocks-in-columns": Layout("catch", "wide catch table, a column for each stock"),
    "fleets-in-columns": Layout("catch", "wide catch table, a column for each part of one stock"),
    "years-in-columns": Layout("catch", "wide catch table, a column for each year"),
    "lengths": Layout("lengths", "long length table"),
    "samples-in-columns": Layout("lengths", "wide length table"),
    "classes-in-columns": Layout("lengths", "length table with a row for each sample"),
    "fish-in-columns": Layout("lengths", "lengths of single fish, a column for each sample"),
}
INDEX_LAYOUT = "indices"  # of the files of --index and --index-se, so no choice of the user's
IGNORE, PRIOR = "ignore", "prior"
LABEL_ROLES = ("stock", "species", "area", "country", "fleet", "catch_type", "series")
TIME_ROLES = ("year", "month", "day", "date")
INDEX_ROLES = ("cpue", "biomass", "effort")  # in order of preference
CATCH_ROLES = ("catch", "flag", *INDEX_ROLES, "se", "cv")
LENGTH_ROLES = ("length", "upper", "count", "weight")
ROLES = (*LABEL_ROLES, *TIME_ROLES, *CATCH_ROLES, *LENGTH_ROLES, "unit", IGNORE)


@dataclass
class Plan:
    """How one table is read. Guessing proposes it around what the user has said.

    Attributes:
        layout: A key of `LAYOUTS`, or `INDEX_LAYOUT`.
        roles: For each column, one of `ROLES`, or `PRIOR`.
        name: The layout in words, or the source that the table is known to be from.
        by: Those of species, area and country that tell stocks apart. The others are summed.
        is_statistical: Whether FAO's conventions hold, such as flags and a dash for zero.
        is_sparse: Whether the rows are records to add up, so that no row means no catch.
        has_records: Whether the rows are single landings, of which a day may have several.
        has_lower_limits: Whether the format names its length classes by their lower limits.
        is_sure: False if a role is only likely. A doubt then says so.
        examples: The first values of each column.
        units: The unit in which a column was read, by column. Guessing sets only those that the
            file's format fixes.
        assumed: The columns whose unit neither the file nor the user has stated.
        rows: The number of rows under the headings, and `kept` the number that were used.
        summed: What was added up, in words.
    """

    source: str
    layout: str
    headings: tuple[str, ...]
    roles: list[str]
    name: str = ""
    by: tuple[str, ...] = ()
    is_statistical: bool = False
    is_sparse: bool = False
    is_sure: bool = True
    examples: list[list[str]] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)
    assumed: set[int] = field(default_factory=set)
    rows: int = 0
    kept: int = 0
    summed: list[str] = field(default_factory=list)
    has_lower_limits: bool = False
    has_records: bool = False

    def all(self, *roles: str) -> list[int]:
        """The columns that have one of these roles."""
        return [column for column, role in enumerate(self.roles) if role in roles]

    def one(self, *roles: str) -> int | None:
        return next(iter(self.all(*roles)), None)


def reference(headings: tuple[str, ...], column: int) -> str:
    """What names a column in an option: its heading, or its number if that is clearer."""
    heading = headings[column]
    if heading and "=" not in heading and headings.count(heading) == 1:
        return heading
    return f"{'#' * (str(column + 1) in headings)}{column + 1}"


def label(headings: tuple[str, ...], column: int) -> str:
    """What names a column in a sentence."""
    return repr(headings[column][:60]) if headings[column] else f"column {column + 1}"
