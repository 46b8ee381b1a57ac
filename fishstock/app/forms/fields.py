"""A form's field shows a value of the study file, and turns typed text into a new value."""

import hashlib
import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic_core import to_json

from fishstock import InputError
from fishstock.app.study.toml_values import Keys, Values, put
from fishstock.app.study.workspace import Edit

FieldKind = Literal[
    "text", "note", "number", "range", "share", "menu", "radio", "ticks", "names", "list"
]
PAIRED = ("range", "share")


@dataclass(frozen=True)
class FormField:
    """One question of a form.

    Attributes:
        keys: Where its value goes in the study file: one place, or the same key of several stocks.
        kind: A `share` is a range with sliders. `names` are parted by semicolons. A `list` is
            written as in the study file.
        options: The label of each value to choose from; for a `share`, of each usual range.
        blank: What it means to leave it empty.
        option: The name that messages use for it.
        apply: Changes the study, where that is more than setting `keys`.
        stock, remaps: As in `Edit`.
    """

    keys: tuple[Keys, ...]
    label: str
    kind: FieldKind
    value: Any = None
    help: str = ""
    unit: str = ""
    options: Mapping[Any, str] = field(default_factory=dict)
    blank: str = ""
    option: str = ""
    apply: Callable[[Values, Any], None] | None = None
    stock: str | None = None
    remaps: bool = False

    @property
    def id(self) -> str:
        return "f" + hashlib.sha256(ascii(self.keys).encode()).hexdigest()[:12]

    @property
    def texts(self) -> tuple[str, ...]:
        """Return the value as a text for each of the field's boxes."""
        if self.kind in PAIRED:
            return tuple(map(as_text, self.value or (None, None)))
        if self.kind == "ticks":
            return tuple(self.value or ())
        if self.kind == "names" and isinstance(self.value, list | tuple):
            return ("; ".join(map(as_text, self.value)),)
        return (as_text(self.value),)

    def edit(self, texts: Sequence[str]) -> Edit:
        def apply(values: Values) -> None:
            value = self._parse(texts)
            if self.apply:
                self.apply(values, value)
            else:
                for keys in self.keys:
                    put(values, keys, value)

        return Edit(self.label, tuple(texts), apply, self.stock, self.remaps)

    def _parse(self, texts: Sequence[str]) -> Any:
        """Parse the texts. One that is no number stays text, and the study's check refuses it."""
        if self.kind == "ticks":
            return [name for name in self.options if name in texts] or None
        if not any(text.strip() for text in texts):
            return None
        if self.kind in PAIRED:
            if not all(text.strip() for text in texts):
                raise InputError("Give both ends of the range, or leave both empty.")
            return [_parse_number(text) for text in texts]
        if self.kind in ("menu", "radio"):
            chosen = [value for value in self.options if as_text(value) == texts[0]]
            if not chosen:
                raise InputError(f"{texts[0]!r} is not one of the choices. Choose again.")
            return chosen[0]
        text = texts[0].strip()
        if self.kind == "names":
            return [name.strip() for name in text.split(";") if name.strip()]
        if self.kind == "list":
            return _parse_list(text)
        return _parse_number(text) if self.kind == "number" else text


def as_text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, list | tuple):
        quoted = (to_json(v).decode() if isinstance(v, str) else as_text(v) for v in value)
        return f"[{', '.join(quoted)}]"
    return to_json(value, fallback=str).decode()


def _parse_number(text: str) -> int | float | str:
    if "," in text:
        raise InputError(f"Write {text.strip()!r} with a decimal point and no comma, as in 1500.5.")
    for kind in (int, float):
        try:
            return kind(text.replace("−", "-"))
        except ValueError:
            pass
    return text.strip()


def _parse_list(text: str) -> Any:
    """Parse a TOML list, whose brackets and quotes may be left out."""
    if re.search(r"\d,\d", text):
        raise InputError("Put a space after each comma, and no comma in a number: 1500, 2000.5.")
    spellings = [text, f"[{text}]"] if text.startswith(("[", "{")) else [f"[{text}]"]
    for written in spellings:
        try:
            return tomllib.loads(f"value = {written}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            pass
    return [_parse_number(part) for part in text.strip("[]").split(",")]


@dataclass(frozen=True)
class FieldGroup:
    title: str
    fields: Sequence[FormField]
    about: str = ""
