"""Notes on the data. A plain string says what was done; the kinds below also show on page one."""

from collections.abc import Iterable
from typing import Any, Self

from fishstock.core import legacy


class Doubt(str):
    """A note that the data may be wrong. It reads "Doubtful: " and then its `text`."""

    text: str

    def __new__(cls, text: str) -> Self:
        doubt = super().__new__(cls, legacy.DOUBTFUL + text)
        doubt.text = text
        return doubt

    def __reduce__(self) -> tuple[Any, ...]:
        return Doubt, (self.text,)


class Assumption(str):
    """A study's note on a unit that no file states, with the names of the `stocks` it concerns."""

    stocks: tuple[str, ...]

    def __new__(cls, text: str, stocks: Iterable[str] = ()) -> Self:
        assumption = super().__new__(cls, text)
        assumption.stocks = tuple(stocks)
        return assumption


def assumptions_in(notes: Iterable[object]) -> dict[str, list[str]]:
    """Return each assumption among the notes, with the names of its stocks."""
    return {str(note): list(note.stocks) for note in notes if isinstance(note, Assumption)}


def doubt_in(note: object) -> str | None:
    """Return the text of a doubt, or None for any other note."""
    return note.text if isinstance(note, Doubt) else legacy.doubt_in(note)


def doubts_in(notes: Iterable[object]) -> list[str]:
    return [text for text in map(doubt_in, notes) if text]


def prefixed(place: str, note: str) -> str:
    """Put the place that a note is about in front of it. A doubt stays a doubt."""
    doubt = doubt_in(note)
    return Doubt(f"{place}: {doubt}") if doubt else f"{place}: {note}"
