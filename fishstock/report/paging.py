"""Choose page breaks, and how far to stretch each page's figures, so that the pages are full."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

LEAST_STRETCH, MOST_STRETCH = 0.8, 1.5
BLANK_COST = 12  # of a page's blank share, squared, against the squared stretch
PAGE_COST = 0.05
PARTING_COST = 50  # of a break where pieces should stay together


@dataclass(frozen=True)
class Piece:
    """Something on a page. Of its height, `elastic` (its figures) may stretch and `fixed` not.

    `repeated` is what it adds when it opens a page, as the rest of a table does with its header.
    """

    fixed: float
    elastic: float = 0.0
    keep_with_next: bool = False
    repeated: float = 0.0


def even_spans(count: int, most: int) -> list[slice]:
    """Cut `count` things into the fewest parts of at most `most`, all about the same size."""
    parts = -(-count // most)
    return [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]


def _fit(pieces: Sequence[Piece], height: float) -> tuple[float, float] | None:
    """The stretch and the cost of a page, or None if these pieces overfill it."""
    fixed = pieces[0].repeated + sum(p.fixed for p in pieces)
    elastic = sum(p.elastic for p in pieces)
    if fixed + LEAST_STRETCH * elastic > height:
        # A piece taller than a page is left to flow on.
        return (LEAST_STRETCH, PARTING_COST) if len(pieces) == 1 else None
    stretch = min(MOST_STRETCH, (height - fixed) / elastic) if elastic else 1.0
    blank = 1 - (fixed + stretch * elastic) / height
    return stretch, PAGE_COST + BLANK_COST * blank**2 + (stretch - 1) ** 2


def paginate(pieces: Sequence[Piece], height: float) -> list[tuple[range, float]]:
    """Each page's pieces and stretch, by the least total cost over all ways to break."""
    best: list[tuple[float, list[int]]] = [(0.0, [0])]
    for end in range(1, len(pieces) + 1):
        parting = PARTING_COST * (end < len(pieces) and pieces[end - 1].keep_with_next)
        ways = []
        for start in range(end - 1, -1, -1):
            fit = _fit(pieces[start:end], height)
            if fit is None:
                break
            cost, breaks = best[start]
            ways.append((cost + fit[1] + parting, [*breaks, end]))
        best.append(min(ways))
    pages = [range(start, end) for start, end in pairwise(best[-1][1])]
    fits = (_fit(pieces[page.start : page.stop], height) for page in pages)
    return [(page, fit[0]) for page, fit in zip(pages, fits, strict=True) if fit]
