"""Pick out the notes that also show on page one: the doubts and the assumptions."""

from collections.abc import Iterable

from fishstock.core import legacy
from fishstock.core.issue import Issue


def assumptions_in(notes: Iterable[object]) -> dict[str, list[str]]:
    """Return each assumption among the notes, with the names of its stocks."""
    issues = (note for note in notes if isinstance(note, Issue))
    return {str(issue): list(issue.stocks) for issue in issues if issue.level == "assumption"}


def doubts_in(notes: Iterable[object]) -> list[str]:
    """Return the text of each doubt, whether it is an `Issue` or a note from saved results."""
    return [text for text in map(legacy.doubt_in, notes) if text]
