"""An `Issue` is anything that reading has to tell the user, with the fixes that would settle it."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self, TypeAlias

from fishstock.core.errors import InputError
from fishstock.core.operating_system import shell_word

Level: TypeAlias = Literal["note", "assumption", "doubt", "question", "problem"]
Subject: TypeAlias = Literal["", "far catch", "far index", "far length"]
DOUBTFUL = "Doubtful: "  # how saved results mark a doubt among their notes
STUDY_KEYS = ("select", "stocks", "index", "index_se", "use_index")  # these belong to no one file


def flag_of(option: str) -> str:
    return "--stock" if option == "select" else f"--{option.replace('_', '-')}"


def toml_value(value: Any) -> str:
    """Write text, a number or a list for a TOML file. JSON writes them in the same way."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


class Place(NamedTuple):
    """A table, and perhaps a row (as a spreadsheet numbers it) and a column in it."""

    source: str = ""
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = (
            self.source,
            self.row and f"row {self.row}",
            self.column and f"column {self.column}",
        )
        return ", ".join(str(part) for part in parts if part)


@dataclass(frozen=True)
class Fix:
    """Options that would settle an issue.

    Attributes:
        when: The case in which this fix is the right one, such as "they are stocks".
        options: Keywords of `load_study`. A value is None if the user has to choose it.
        is_complete: False if a value is None, or is only an example such as "catch=HEADING".
    """

    when: str
    options: Mapping[str, Any]
    is_complete: bool = True

    def as_flags(self) -> str:
        words = []
        for option, value in self.options.items():
            for each in value if isinstance(value, list) else [value]:
                words.append(flag_of(option))
                if each is not None and each is not True:
                    words.append(shell_word(str(each)))
        return (" and " if None in self.options.values() else " ").join(words)

    def as_keys(self, file: str = "") -> str:
        """Write the fix for a study file, in which the file that it concerns is named `file`."""
        keys = " and ".join(
            f"`{option}`" if value is None else f"`{option} = {toml_value(value)}`"
            for option, value in self.options.items()
        )
        if file and self.options.keys().isdisjoint(STUDY_KEYS):
            return f"{keys} under [file.{toml_value(file)}]"
        return keys


class Issue(str):
    """A note, an assumption, a doubt, a question or a problem.

    It is also the string that a user reads, because results hold their notes as strings. That
    string gives each fix in a sentence of its own: as flags, or as keys if a study file was read.

    Attributes:
        text: What was found. It names no option.
        stocks: The stocks that it concerns. A doubt or a problem with none concerns all.
        file: The name that the study file gives to the table, "" if it gives none, or None if no
            study file was read.
        subject: The kind of a doubt that both reading and assessing raise, so that it stands once.
    """

    level: Level
    text: str
    place: Place
    fixes: tuple[Fix, ...]
    stocks: tuple[str, ...]
    file: str | None
    subject: Subject

    def __new__(
        cls,
        level: Level,
        text: str,
        place: Place | str = "",
        fixes: Iterable[Fix] = (),
        stocks: Iterable[str] = (),
        file: str | None = None,
        subject: Subject = "",
    ) -> Self:
        place, fixes = Place(place) if isinstance(place, str) else place, tuple(fixes)
        written = _message(level, text, place) + "".join(_remedy(level, f, file) for f in fixes)
        issue = super().__new__(cls, DOUBTFUL + written if level == "doubt" else written)
        issue.level, issue.text, issue.place, issue.fixes = level, text, place, fixes
        issue.stocks, issue.file, issue.subject = tuple(stocks), file, subject
        return issue

    def __reduce__(self) -> tuple[Any, ...]:
        fields = self.level, self.text, self.place, self.fixes, self.stocks, self.file
        return Issue, (*fields, self.subject)

    @property
    def message(self) -> str:
        """The place and the text, without the fixes."""
        return _message(self.level, self.text, self.place)

    def changed(self, **fields: Any) -> "Issue":
        return Issue(**(vars(self) | fields))


def _message(level: Level, text: str, place: Place) -> str:
    if level == "assumption":
        return f"Assumed: {text}"
    return f"{place}: {text}" if place.source else text


def _remedy(level: Level, fix: Fix, file: str | None) -> str:
    options = fix.as_flags() if file is None else fix.as_keys(file)
    if level == "question":
        return f"\n  {fix.when}: {options}"
    if fix.when:
        return f" If {fix.when}, give {options}."
    return f" {'Confirm or change' if level == 'assumption' else 'Change'} that with {options}."


def as_issue(text: str, level: Level = "problem") -> Issue:
    """Return an issue as it is, and a plugin's plain string as an issue of this level."""
    if isinstance(text, Issue):
        return text
    if text.startswith(DOUBTFUL):
        return Issue("doubt", text.removeprefix(DOUBTFUL))
    return Issue(level, text)


class ReadingError(InputError):
    """The input cannot be read until these `issues` are settled."""

    def __init__(self, *issues: str) -> None:
        super().__init__(*issues)
        self.issues = tuple(map(as_issue, issues))

    def __str__(self) -> str:
        return "\n".join(self.issues)


def issues_of(error: Exception) -> tuple[Issue, ...]:
    return error.issues if isinstance(error, ReadingError) else (as_issue(str(error)),)
