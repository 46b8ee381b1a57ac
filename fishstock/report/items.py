"""The items that the host puts on a page, besides the blocks that plugins use too.

Users' templates refer to these classes and their fields by name, so the names must not change.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from fishstock.core.report_blocks import Block
from fishstock.core.results import Check


@dataclass(frozen=True)
class Title:
    text: str
    author: str = ""
    date: str = ""
    logo: str | None = None


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    anchor: str = ""


@dataclass(frozen=True)
class Contents:
    """A list of links with page numbers. A `compact` list runs along one line."""

    entries: Sequence[Heading]
    compact: bool = False


@dataclass(frozen=True)
class Verdict:
    """The box with the status and the advice. `tone` is "good", "mixed", "bad" or "none"."""

    status: str
    advice: str
    tone: str


@dataclass(frozen=True)
class Checklist:
    checks: Sequence[Check]


@dataclass(frozen=True)
class Definition:
    """A term with its text, and optionally small print under it."""

    term: str
    text: str
    source: str = ""


@dataclass(frozen=True)
class PageOneEnd:
    """Marks the end of page one. The items before it have a page to themselves, if they fit."""


Item: TypeAlias = Block | Title | Heading | Contents | Verdict | Checklist | Definition | PageOneEnd
