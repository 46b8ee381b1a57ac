"""Fill the report's templates in Jinja's sandbox.

A template is given copies of the data, made of text, numbers, lists and named fields. The sandbox
lets it call only the methods of those, its own macros and blocks, and Jinja's helpers.

Nothing limits a template's time or memory: it can loop for ever, or use up the memory. It can also
change what the report says. So a user should read a template from someone else before using it.
"""

import contextlib
import dataclasses
import traceback
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from jinja2 import (
    ChoiceLoader,
    FileSystemLoader,
    PrefixLoader,
    StrictUndefined,
    TemplateError,
    TemplateSyntaxError,
    Undefined,
    meta,
)
from jinja2.environment import TemplateModule
from jinja2.runtime import BlockReference, LoopContext, Macro, TemplateReference
from jinja2.sandbox import SandboxedEnvironment
from jinja2.utils import Cycler, Joiner, Namespace
from pydantic import BaseModel

from fishstock.core.bundled_files import bundled
from fishstock.core.errors import InputError
from fishstock.report.svg_for_pdf import replace_control_characters

PLAIN_TYPES = (str, int, float, list, tuple, dict, range)
JINJA_OBJECTS = (
    *(BlockReference, Cycler, Joiner, LoopContext, Macro, Namespace),
    *(TemplateModule, TemplateReference, Undefined),
)


class TemplateRecord:
    """A record as a template sees it: its values, and none of its methods."""

    def __init__(self, kind: str, values: Mapping[str, Any]) -> None:
        vars(self).update(values, _kind=kind)


def as_data(value: Any) -> Any:
    """Return a copy of the value without its functions and methods."""
    if isinstance(value, str):
        return value if hasattr(value, "__html__") else replace_control_characters(value)
    if value is None or type(value) in (bool, int, float):
        return value
    if isinstance(value, BaseModel):
        return TemplateRecord(type(value).__name__, as_data(dict(value)))
    if callable(value):
        return None
    if dataclasses.is_dataclass(value):
        properties = (n for n, member in vars(type(value)).items() if isinstance(member, property))
        names = [*(field.name for field in dataclasses.fields(value)), *properties]
        return TemplateRecord(type(value).__name__, {n: as_data(getattr(value, n)) for n in names})
    if isinstance(value, Mapping):
        return {as_data(key): as_data(item) for key, item in value.items()}
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        return as_data(value.tolist())
    return (
        [*map(as_data, value)]
        if hasattr(value, "__iter__")
        else replace_control_characters(str(value))
    )


class _Sandbox(SandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        listed = isinstance(obj, (TemplateRecord, *PLAIN_TYPES, *JINJA_OBJECTS))
        return listed and super().is_safe_attribute(obj, attr, value)

    def is_safe_callable(self, obj: Any) -> bool:
        if isinstance(obj, JINJA_OBJECTS) or any(obj is known for known in self.globals.values()):
            return True
        owner = getattr(getattr(obj, "__wrapped__", obj), "__self__", None)  # Jinja wraps `format`
        return isinstance(owner, PLAIN_TYPES + JINJA_OBJECTS)


def _environment(folder: Path | None) -> _Sandbox:
    """Return the folder's sandbox. It is new if a file was added, which Jinja would not notice."""
    return _sandbox_for(folder, tuple(sorted(folder.resolve().glob("*"))) if folder else ())


@lru_cache(maxsize=4)
def _sandbox_for(folder: Path | None, _files: tuple[Path, ...]) -> _Sandbox:
    built_in = FileSystemLoader(bundled("templates"))
    own = [FileSystemLoader(folder, encoding="utf-8-sig")] if folder else []
    environment = _Sandbox(
        loader=ChoiceLoader([*own, built_in, PrefixLoader({"builtin": built_in})]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda item: getattr(item, "_kind", type(item).__name__)
    return environment


def files_used(folder: Path) -> list[Path]:
    """Return the files that have been read as templates with this folder in use."""
    loaded = _environment(folder).cache or {}
    return [Path(template.filename) for template in loaded.values() if template.filename]


def load_referenced(folder: Path) -> None:
    """Load every template that those in use refer to, even from a block not yet filled."""
    environment, seen = _environment(folder), set[Path]()
    while unseen := set(files_used(folder)) - seen:
        seen |= unseen
        for file in unseen:
            with contextlib.suppress(OSError, ValueError, TemplateError):
                tree = environment.parse(file.read_text("utf-8-sig"))
                for name in filter(None, meta.find_referenced_templates(tree)):
                    # A faulty one is reported when it is filled, with its place.
                    with contextlib.suppress(ValueError, TemplateError):
                        environment.get_template(name)


def fill(folder: Path | None, template: str, context: Mapping[str, Any]) -> str:
    """Return the filled template. Files in `folder` replace the built-in ones of their names."""
    data = as_data(context)
    try:
        return _environment(folder).get_template(template).render(data)
    except Exception as error:
        if folder is None:
            raise
        place = _error_location(error, folder)
        raise InputError(
            f"{place}: a template cannot be used: {error or type(error).__name__}. "
            f"Compare it with the built-in one in {bundled('templates')}."
        ) from None


def _error_location(error: Exception, folder: Path) -> str:
    """Return the user's file and line that failed. Jinja puts them into the traceback."""
    if isinstance(error, TemplateSyntaxError):
        return f"{error.filename or folder}, line {error.lineno}"
    own = {file for file in files_used(folder) if not file.is_relative_to(bundled("templates"))}
    frames = [f for f in traceback.extract_tb(error.__traceback__) if Path(f.filename) in own]
    return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else str(folder)
