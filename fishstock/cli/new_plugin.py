"""`fishstock new-plugin`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from fishstock import __version__
from fishstock.cli import console
from fishstock.core.errors import InputError
from fishstock.core.operating_system import shell_word

NAME_PATTERN = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
LONGEST_NAME = 40
PREFIX = "fishstock-"


def new_plugin(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="NAME", help="The method's name, which is also the new folder's. May be a path."
        ),
    ],
) -> None:
    """Write an installable package with a small working method, to change into your own."""
    from fishstock.core.atomic_write import write_atomically

    name = _method_name(folder)
    _refuse_what_exists(name, folder)
    for path, text in _package_files(name).items():
        write_atomically(folder / path, text.encode())
    console.say(
        f"Wrote the package {PREFIX}{name} to {folder}\n\nNext:\n"
        f"  cd {shell_word(folder)}\n"
        '  pip install -e ".[test]"\n'
        "  pytest\n"
        f"  fishstock methods {name}\n\n"
        f"The method is in {_module(name)}/method.py."
    )


def _module(name: str) -> str:
    return (PREFIX + name).replace("-", "_")


def _method_name(folder: Path) -> str:
    typed = folder.absolute().name
    name = re.sub(r"[_ ]", "-", typed.lower()).removeprefix(PREFIX)
    if not NAME_PATTERN.fullmatch(name) or len(name) > LONGEST_NAME:
        raise InputError(
            f"{typed!r} cannot name a method. Use up to {LONGEST_NAME} of the letters a-z, digits "
            "and single hyphens, starting with a letter, as in my-method."
        )
    return name


def _refuse_what_exists(name: str, folder: Path) -> None:
    from importlib.util import find_spec

    from fishstock.extension.registry import default_registry

    try:
        occupied = folder.exists() and (not folder.is_dir() or any(folder.iterdir()))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Choose another place.") from None
    if occupied:
        raise InputError(f"{folder} already exists, and was left as it is. Choose another name.")
    registry = default_registry()
    if name in registry.methods:
        owner = registry.origins[name]
        raise InputError(f"The method name {name!r} is used by the {owner}. Choose another.")
    installed = find_spec(_module(name))
    if installed is not None and installed.origin is not None:  # a bare folder has no origin
        raise InputError(f"A package {_module(name)} is already installed. Choose another name.")


def _package_files(name: str) -> dict[Path, str]:
    """Return the text of each file, by its path within the package."""
    from jinja2 import StrictUndefined, Template

    from fishstock.core.bundled_files import bundled

    words = {
        "name": name,
        "title": name.replace("-", " ").capitalize(),
        "package": PREFIX + name,
        "module": _module(name),
        "version": __version__,
    }
    source, files = bundled("templates", "plugin"), {}
    for file in sorted(source.rglob("*.jinja")):
        parts = file.relative_to(source).with_suffix("").parts
        path = Path(*(_module(name) if part == "module" else part for part in parts))
        text = file.read_text(encoding="utf-8")
        template = Template(text, keep_trailing_newline=True, undefined=StrictUndefined)
        files[path] = template.render(words)
    return files
