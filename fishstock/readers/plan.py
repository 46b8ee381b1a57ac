"""The reading plan of a table, and the record of how the plan was carried out."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Kind: TypeAlias = Literal["catch", "lengths", "stocks", "index"]


class TableLayout(NamedTuple):
    kind: Kind
    description: str


LAYOUTS = {
    "catch": TableLayout("catch", "long catch table"),
    "stocks-in-columns": TableLayout("catch", "wide catch table, a column for each stock"),
    "fleets-in-columns": TableLayout(
        "catch", "wide catch table, a column for each part of one stock"
    ),
    "years-in-columns": TableLayout("catch", "wide catch table, a column for each year"),
    "lengths": TableLayout("lengths", "long length table"),
    "samples-in-columns": TableLayout("lengths", "wide length table"),
    "classes-in-columns": TableLayout("lengths", "length table with a row for each sample"),
    "fish-in-columns": TableLayout("lengths", "lengths of single fish, a column for each sample"),
}
INDEX_LAYOUT = "indices"  # of the files given as `index` or `index_se`; the user cannot choose it
BULK_HEADINGS = ("period", "value", "measure")  # of FAO's bulk download
DATRAS_UNIT = "lngtcode"  # the heading under which ICES's DATRAS codes the unit of each length
IGNORE, PRIOR = "ignore", "prior"
LABEL_ROLES = ("stock", "species", "area", "country", "fleet", "catch_type", "series")
TIME_ROLES = ("year", "month", "day", "date")
INDEX_ROLES = ("cpue", "biomass", "effort")  # in order of preference
CATCH_ROLES = ("catch", "flag", *INDEX_ROLES, "se", "cv")
LENGTH_ROLES = ("length", "upper", "count", "weight")
NUMBER_ROLES = ("catch", *INDEX_ROLES, "se", "cv", *LENGTH_ROLES)
ROLES = (*LABEL_ROLES, *TIME_ROLES, *CATCH_ROLES, *LENGTH_ROLES, "unit", IGNORE)


def _ends(*stems: str) -> list[tuple[str, ...]]:
    ends = (("low", "lo", "min", "lower"), ("high", "hi", "max", "upper"))
    return [tuple(f"{stem}_{end}" for stem in stems for end in side) for side in ends]


# Key of a study file's [stock] table: the headings of its one column, or of its two.
PRIOR_COLUMNS: dict[str, list[tuple[str, ...]]] = {
    "resilience": [("resilience", "resiliencia", "res")],
    "years": [
        ("first_year", "start_year", "start_yr", "year_start", "from_year"),
        ("last_year", "end_year", "end_yr", "year_end", "to_year"),
    ],
    "r": _ends("r"),
    "k": _ends("k"),
    "start": _ends("start", "stb"),
    "mid": _ends("mid", "intb"),
    "mid_year": [("mid_year", "int_yr")],
    "end": _ends("end", "endb"),
    "q_years": [("q_start", "q_first_year"), ("q_end", "q_last_year")],
    "effort_creep": [("effort_creep", "e_creep")],
    "index_kind": [("index_kind", "btype")],
    "status_basis": [("status_basis", "force_cmsy")],
    "temperature": [("temperature",)],
    "annual_catch": [("annual_catch",)],
}
PRIOR_HEADINGS = [name for sides in PRIOR_COLUMNS.values() for side in sides for name in side]
CATCH_TABLE_KEYS = tuple(key for key in PRIOR_COLUMNS if key not in ("temperature", "annual_catch"))


@dataclass(frozen=True)
class ReadingPlan:
    """Says how one table is read. It is all that passes from guessing to extracting.

    Attributes:
        layout: A key of `LAYOUTS`, or `INDEX_LAYOUT`.
        roles: For each column, one of `ROLES`, or `PRIOR`.
        name: The layout in words, or the source that the table is known to be from.
        named: The columns whose role the user gave.
        by: Those of species, area and country that tell stocks apart. The others are summed.
        format_unit: The unit of the catches or lengths, if the file's format fixes it.
        is_statistical: Whether FAO's conventions hold, such as flags and a dash for zero.
        is_sparse: Whether the rows are records to add up, so that no row means no catch.
        has_records: Whether the rows are single landings, of which a day may have several.
        has_lower_limits: Whether the format names its length classes by their lower limits.
    """

    source: str
    layout: str
    headings: tuple[str, ...]
    roles: tuple[str, ...]
    name: str
    named: frozenset[int] = frozenset()
    by: tuple[str, ...] = ()
    format_unit: str | None = None
    is_statistical: bool = False
    is_sparse: bool = False
    has_records: bool = False
    has_lower_limits: bool = False

    @property
    def kind(self) -> Kind:
        return LAYOUTS[self.layout].kind if self.layout in LAYOUTS else "index"

    def all(self, *roles: str) -> list[int]:
        """Return the columns that have one of these roles."""
        return [column for column, role in enumerate(self.roles) if role in roles]

    def one(self, *roles: str) -> int | None:
        return next(iter(self.all(*roles)), None)


@dataclass
class ReadingRecord:
    """Records what was done with a table's numbers, so that each can be accounted for.

    Attributes:
        left_out: By reason, the numbers of the rows that were left out.
        cells_left_out: By reason, the row number and the column of single cells that were.
        units: By column, the unit in which it was read.
        assumed: The columns whose unit neither the file nor the user has stated.
        summed: What was added up, in words.
    """

    left_out: dict[str, list[NDArray[np.int64]]] = field(default_factory=dict)
    cells_left_out: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    assumed: set[int] = field(default_factory=set)
    summed: list[str] = field(default_factory=list)


def reference(names: tuple[str, ...], column: int) -> str:
    """Return what names a column in an option: its heading, or its number if that is clearer."""
    heading, number = names[column], str(column + 1)
    if heading and "=" not in heading and names.count(heading) == 1:
        return heading
    return f"#{number}" if number in names else number


def label(names: tuple[str, ...], column: int) -> str:
    """Return what names a column in a sentence."""
    return repr(names[column][:60]) if names[column] else f"column {column + 1}"
