"""The pieces from which a plugin builds its part of the report. All strings are plain text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fishstock.core.assessment import StockAssessment
    from fishstock.core.results import Result


@dataclass(frozen=True)
class Text:
    """A paragraph. An `alert` is set off from the rest."""

    text: str
    alert: bool = False


@dataclass(frozen=True)
class Table:
    """A table of ready-formatted cells. The first `text_columns` align left, the rest right.

    Attributes:
        groups: An upper header row, as (label, number of columns).
        bold_rows: The positions of rows to emphasise.
    """

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    groups: Sequence[tuple[str, int]] = ()
    bold_rows: Sequence[int] = ()


@dataclass(frozen=True)
class Figure:
    """A vector figure. The host sizes, styles and saves the axes that `draw` fills.

    Attributes:
        columns: Its width: 1, 2 or 3 thirds of the page. A row that falls short is stretched.
        height: Its height, as a multiple of the usual one (about 5 cm).
    """

    caption: str
    draw: Callable[[Axes], object]
    columns: int = 1
    height: float = 1.0


Block: TypeAlias = Text | Table | Figure


@dataclass(frozen=True)
class Section:
    """A method's part of a stock's pages, built from saved results alone.

    Attributes:
        build: The blocks for the technical pages. The host adds the heading, the method's
            warnings, its priors and its estimates.
        headline: Sentences or figures for the stock's first page.
    """

    method: str
    build: Callable[[Result, StockAssessment], Iterable[Block]]
    headline: Callable[[Result, StockAssessment], Iterable[Block]] | None = None
