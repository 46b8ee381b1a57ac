"""The two bases of all that is saved as JSON: `Record` and `Finding`."""

import datetime as dt
import inspect
import math
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self, dataclass_transform

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, TypeAdapter, create_model
from pydantic_core import core_schema


def plain(value: Any) -> Any:
    """The value as JSON holds it: lists for arrays and tuples, None for what is not finite."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "fiub" and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    raise ValueError(f"a {type(value).__name__} cannot be saved as JSON")


Number = Annotated[float | None, BeforeValidator(plain)]
Plain = Annotated[dict[str, Any], BeforeValidator(plain)]
if TYPE_CHECKING:
    Numbers = Any  # takes any array-like, and holds a list
else:
    Numbers = Annotated[list[int | float | None], BeforeValidator(plain)]


class Record(BaseModel):
    """Immutable. Fields that a later release adds are kept on reading."""

    model_config = ConfigDict(frozen=True, extra="allow")

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed, and checked."""
        return type(self)(**{**dict(self), **changes})


@dataclass_transform(kw_only_default=True, field_specifiers=(Field,))
class Finding(dict[str, Any]):
    """A record with checked, typed fields that is also the dict of its JSON.

    `advice.catch` is typed. `advice["catch"]` and `json.dumps(advice)` work as well, because
    released programs know these records as dicts. Only the fields that were given become keys.
    """

    _model: ClassVar[type[Record]] = Record

    def __init_subclass__(cls) -> None:
        own = inspect.get_annotations(cls)
        fields: Any = {name: (kind, vars(cls).get(name, ...)) for name, kind in own.items()}
        cls._model = create_model(cls.__name__, __base__=cls._model, **fields)
        for name, kind in own.items():
            setattr(cls, name, _typed_view(name, kind, cls._model.model_fields[name]))

    def __init__(self, /, **fields: Any) -> None:
        checked = self._model.model_validate(plain(fields))
        declared = self._model.model_fields
        for name, value in checked:
            if name not in declared:
                self[name] = value
            elif name in checked.model_fields_set:
                self[declared[name].alias or name] = _stored(value)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(cls.of)

    @classmethod
    def of(cls, fields: Any) -> Self:
        """The record that a mapping holds."""
        if not isinstance(fields, Mapping):
            raise ValueError("it must be a table of keys and values")
        return fields if isinstance(fields, cls) else cls(**fields)

    @classmethod
    def absent(cls) -> Self:
        """An empty one, which is false and is saved as {}."""
        return dict.__new__(cls)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed, and checked."""
        return type(self)(**self | changes)


def _typed_view(name: str, kind: Any, field: Any) -> property:
    key, adapter = field.alias or name, cache(lambda: TypeAdapter(kind))

    def read(finding: Finding) -> Any:
        if key in finding or field.is_required():
            return adapter().validate_python(finding[key])
        return field.get_default(call_default_factory=True)

    return property(read)


def _stored(value: Any) -> Any:
    """As `plain`, but the findings inside stay findings."""
    if isinstance(value, Finding):
        return value
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, dict):
        return {key: _stored(item) for key, item in value.items()}
    return [*map(_stored, value)] if isinstance(value, list | tuple) else plain(value)
