"""Make fields for the settings that a method or an advice rule declares."""

from collections.abc import Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from fishstock import Settings
from fishstock.app.forms.fields import FieldKind, FormField, as_text
from fishstock.app.study.allowed_paths import is_for_a_file
from fishstock.app.study.toml_values import Keys, Values, get


def settings_fields(
    model: type[Settings], values: Values, stock: str, table: Keys, shared: Mapping[str, Any]
) -> list[FormField]:
    """Return a field for each setting, under the keys `table`. `shared` has the study's values."""
    fields = []
    for name, declared in model.model_fields.items():
        if is_for_a_file(declared):
            continue
        kind, options = _control(declared.annotation)
        default = (
            None if declared.is_required() else declared.get_default(call_default_factory=True)
        )
        default = shared.get(name, default)
        shown = options.get(default, default) if isinstance(default, bool) else default
        fields.append(
            FormField(
                ((*table, name),),
                name,
                kind,
                get(values, (*table, name)),
                declared.description or "",
                options=options,
                blank=as_text(shown) if shown != () else "",
                stock=stock,
            )
        )
    return fields


def _control(annotation: Any) -> tuple[FieldKind, dict[Any, str]]:
    origin, inner = get_origin(annotation), [a for a in get_args(annotation) if a is not NoneType]
    if origin is Annotated or (origin in (Union, UnionType) and len(inner) == 1):
        return _control(inner[0])
    if origin is Literal:
        return "menu", {choice: as_text(choice) for choice in inner}
    if annotation is bool:
        return "menu", {True: "yes", False: "no"}
    if annotation in (int, float) or (origin in (Union, UnionType) and {*inner} == {int, float}):
        return "number", {}
    is_listed = (origin or annotation) in (tuple, list, set, frozenset, dict)
    return "list" if is_listed else "text", {}
