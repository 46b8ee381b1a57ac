"""Lists and years as messages give them."""

from collections.abc import Iterable, Sequence

from fishstock.core.errors import InputError

MOST_LINES = 50
MOST_SENTENCES = 12


def some(items: Iterable[object], most: int = 6) -> str:
    """The first few items, and how many more there are."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def spans(numbers: Iterable[int]) -> str:
    """Years or rows with runs joined: "1990-1993, 1997"."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return some((first if first == last else f"{first}-{last}" for first, last in runs), 12)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 60 else f"{cell[:60]}…")


def listing(problems: Sequence[str], separator: str = "\n") -> str:
    """The problems as lines, or with a space between them as a paragraph, which holds fewer."""
    problems = list(dict.fromkeys(problems))
    most = MOST_LINES if separator == "\n" else MOST_SENTENCES
    more = [f"And {len(problems) - most:,} more."] * (len(problems) > most)
    return separator.join([*problems[:most], *more])


def refuse(problems: Sequence[str]) -> None:
    """Raise all the problems at once, if there are any."""
    if problems:
        raise InputError(listing(problems))
