"""How a plugin describes a file layout, and what it makes of a table."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from fishstock.core.stock import LengthTable, WeighedFish
from fishstock.readers.table import Screen, Table

Kind: TypeAlias = Literal["catch", "lengths", "stocks", "index"]
PRIORS = "priors"  # the `series` of a flaw in a stock's row of priors


class Flaw(NamedTuple):
    """Why a series of one stock is unusable. It does not count if `year` is not assessed."""

    series: str
    year: int | None
    message: str


@dataclass(eq=False)
class Offered:
    """An index as its file gives it, by year.

    Attributes:
        kind: One of cpue, biomass and effort.
        catch: The catch that goes with an effort, where that is not the stock's whole catch.
        is_vague: Whether its heading only hints at an index, so that a plainer one is preferred.
    """

    name: str
    kind: str
    values: dict[int, float]
    se: dict[int, float] = field(default_factory=dict)
    se_is_cv: bool = False
    catch: dict[int, float] = field(default_factory=dict)
    flaws: list[Flaw] = field(default_factory=list)
    source: str = ""
    is_vague: bool = False


@dataclass
class Entry:
    """What one table says of one stock, before years are cut and gaps are looked for.

    Attributes:
        name: Empty if the table names no stock.
        series: Values by year under "catch" (t), "cpue", "biomass" (t) or "effort". A missing
            value is NaN, or left out.
        aliases: Other names and codes by which a user may ask for the stock.
        given: Priors and the like, under the keys of a study file's `[stock]` table.
        source: The file, for messages. Set by the host.
        indices: Named indices, as the built-in layouts give them.
        assumed: The sentence that says which unit was assumed for it, if any.
    """

    name: str = ""
    series: dict[str, dict[int, float]] = field(default_factory=dict)
    lengths: LengthTable | None = None
    weights: WeighedFish | None = None
    aliases: tuple[str, ...] = ()
    given: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    flaws: list[Flaw] = field(default_factory=list)
    source: str = ""
    indices: list[Offered] = field(default_factory=list)
    assumed: str = ""


@dataclass(frozen=True)
class Reader:
    """One layout.

    Attributes:
        name: The layout, as `fishstock check` prints it.
        recognises: Whether a table has this layout. It is shown the first rows only, with each
            possible row of headings in turn.
        read: Gives the stocks of a table that it recognised.
        kind: What such a table holds.
        filters: Whether `read` obeys the options country, area, species, catch_type and by.
        screen: For layouts that run to millions of rows, none of whose cells holds the delimiter.
            From the first rows it may give a column and a regular expression; rows whose cell
            does not match may then be left out unparsed.
    """

    name: str
    recognises: Callable[[Table], bool]
    read: Callable[[Table], list[Entry]]
    kind: Kind = "catch"
    filters: bool = False
    screen: Callable[[Table], Screen | None] | None = None
