"""Declare the options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fishstock.core.errors import InputError

Input = Annotated[Path, typer.Argument(metavar="INPUT", help="A study file or a data file.")]
Methods = Annotated[
    list[str] | None,
    typer.Option("--method", metavar="NAME", help="Run this method and what it needs. Repeatable."),
]
Accept = Annotated[
    str | None,
    typer.Option(metavar="METHOD", help="Take this method's own result as the status, untested."),
]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="METHOD.KEY=VALUE", help="Change a setting. Repeatable."),
]
Seed = Annotated[
    int | None, typer.Option(metavar="N", help="The random seed. [default: the study's, or 1]")
]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Processes to use. [default: one for each core]")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Assess on this Dask scheduler's workers.")
]
NoDiagnostics = Annotated[
    bool,
    typer.Option("--no-diagnostics", help="Skip the sensitivity, retrospective and hindcast runs."),
]
NoCache = Annotated[
    bool, typer.Option("--no-cache", help="Neither reuse nor save finished stocks.")
]
Rule = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The advice rule. [default: the study's, or auto]"),
]
Quotas = Annotated[
    list[float] | None,
    typer.Option("--quota", metavar="TONNES", help="Also project this catch. Repeatable."),
]
LastAdvice = Annotated[
    float | None, typer.Option(metavar="TONNES", help="The last advice, as the reference catch.")
]
InterimCatch = Annotated[
    float | None,
    typer.Option(metavar="TONNES", help="The known catch of the year after the series ends."),
]
Originals = Annotated[
    list[Path] | None,
    typer.Option(
        "--original",
        metavar="PATH",
        help="Compare with your copy of an authors' R script. This runs that file's code. "
        "Repeatable.",
    ),
]


def without_unset(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, [])}


def parse_assignments(assignments: list[str] | None) -> dict[str, dict[str, Any]]:
    """Return the `--set` values by method. Each is read as TOML, or else as a list or as text."""
    settings: dict[str, dict[str, Any]] = {}
    for assignment in assignments or ():
        target, equals, value = assignment.partition("=")
        method, _, key = target.strip().partition(".")
        if not (method and key and equals):
            raise InputError(
                f"--set {assignment}: write METHOD.KEY=VALUE, such as cmsy.edition=2019."
            )
        settings.setdefault(method, {})[key] = _parse_value(value.strip())
    return settings


def _parse_value(text: str) -> Any:
    import tomllib

    for spelling in (text, f"[{text}]") if "," in text else (text,):
        try:
            return tomllib.loads(f"value = {spelling}")["value"]
        except tomllib.TOMLDecodeError:
            continue
    return text
