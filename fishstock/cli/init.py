"""`fishstock init`."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from fishstock.cli import console
from fishstock.cli.reading_options import with_reading_options
from fishstock.core.errors import InputError
from fishstock.core.issue import flag_of
from fishstock.core.operating_system import shell_word

STUDY = "study.toml"


@with_reading_options
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder for the study.")],
    reading: dict[str, Any],
    data: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="Write a study for this data file."),
    ] = None,
) -> None:
    """Start a study: an example, or one for your own data file. No file is overwritten."""
    from fishstock.core.atomic_write import write_atomically

    if data is None and reading:
        raise InputError(f"{flag_of(next(iter(reading)))} applies to a data file. Add --from FILE.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file. Name a folder for the study.")
    files, unfinished = (_example(), False) if data is None else _draft(data, folder, reading)
    new = {folder / name: content for name, content in files.items()}
    taken = [
        str(path)
        for path, content in new.items()
        if os.path.lexists(path) and not (path.is_file() and path.read_bytes() == content)
    ]
    if taken:
        raise InputError(
            f"{', '.join(taken)}: already there, and left untouched. Choose another folder."
        )
    for path, content in new.items():
        if not path.exists():
            write_atomically(path, content)
    study = shell_word(str(folder / STUDY))
    console.say(f"Wrote {', '.join(map(str, new))}")
    if unfinished:
        console.say("Open it and see to the lines marked NEEDS or TO MEND.")
    console.say(f"Next: fishstock report {study}")


def _example() -> dict[str, bytes]:
    from fishstock.core.bundled_files import bundled

    paths = sorted(bundled("reports", "demo").iterdir())
    return {path.name: path.read_bytes() for path in paths if path.suffix in (".toml", ".csv")}


def _draft(data: Path, folder: Path, reading: dict[str, Any]) -> tuple[dict[str, bytes], bool]:
    """Return the study file's content by its name, and whether the user still has to add to it."""
    from fishstock.cli.study_draft import draft_study, is_unfinished
    from fishstock.extension.registry import default_registry
    from fishstock.readers.assemble import read_study
    from fishstock.readers.read_table import TableReader

    if data.suffix.lower() == ".toml":
        raise InputError(f"{data}: is a study already. Give --from a catch or length table.")
    tables = TableReader(default_registry())
    study = read_study(tables, data, **reading)
    keys = {name: _option_in_study(folder, value) for name, value in reading.items()}
    text = draft_study(
        study, _path_in_study(folder, data), keys, [each.plan for each in tables.accounts]
    )
    return {STUDY: text.encode(errors="replace")}, is_unfinished(study)


def _option_in_study(folder: Path, option: Any) -> Any:
    if isinstance(option, list):
        return [_option_in_study(folder, each) for each in option]
    return _path_in_study(folder, option) if isinstance(option, Path) else option


def _path_in_study(folder: Path, path: Path) -> str:
    """Return the path as the study file gives it: relative, if it is near the study's folder."""
    folder, path = folder.resolve(), path.resolve()
    near = path.is_relative_to(folder.parent)
    return Path(os.path.relpath(path, folder) if near else path).as_posix()
