"""Write lists, years and fixes as messages give them."""

from collections.abc import Iterable, Sequence
from typing import Any

from fishstock.core.issue import Fix, Issue, ReadingError, as_issue

MOST_LINES = 50
MOST_SENTENCES = 12
CONFIRM = "that is right"  # the `when` of a fix that confirms a guess


def some(items: Iterable[object], most: int = 6) -> str:
    """Return the first few items, and how many more there are."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def spans(numbers: Iterable[int]) -> str:
    """Write years or rows with their runs joined: "1990-1993, 1997"."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return some((first if first == last else f"{first}-{last}" for first, last in runs), 12)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else noun + 's'}"


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 60 else f"{cell[:60]}…")


def fix(when: str, **options: Any) -> Fix:
    """Return a fix that can be applied as it is."""
    return Fix(when, options)


def open_fix(option: str, when: str = "", example: Any = None) -> Fix:
    """Return a fix whose value the user has to choose."""
    return Fix(when, {option: example}, is_complete=False)


def role_fix(when: str, role: str, *names: object) -> Fix:
    return fix(when, column=[f"{role}={name}" for name in names])


def missing_fix(value: str | float) -> Fix:
    """Return the fix that takes this cell, or this number, as a missing value."""
    written = value if isinstance(value, str) else f"{value:.12g}"
    return fix("it stands for a missing value", missing=[written])


def unit_fixes(option: str, *choices: str) -> list[Fix]:
    return [Fix(f"the unit is {unit}", {option: unit}) for unit in choices]


def _first_few(problems: Sequence[str], most: int) -> list[Issue]:
    issues = [as_issue(problem) for problem in dict.fromkeys(problems)]
    if len(issues) > most:
        return [*issues[:most], Issue("problem", f"And {len(issues) - most:,} more.")]
    return issues


def paragraph(problems: Sequence[str]) -> Issue:
    """Join the problems into one, which gives each of their fixes once."""
    first, *rest = issues = _first_few(problems, MOST_SENTENCES)
    fixes = {repr(each): each for issue in issues for each in issue.fixes}
    text = " ".join([first.text, *(issue.message for issue in rest)])
    return first.changed(text=text, fixes=fixes.values())


def refuse(problems: Sequence[str]) -> None:
    """Raise all the problems at once, if there are any."""
    if problems:
        raise ReadingError(*_first_few(problems, MOST_LINES))
