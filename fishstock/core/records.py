"""`Record`, the pydantic base class of everything that is saved as JSON."""

import datetime as dt
import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    WrapValidator,
    model_validator,
)


def plain(value: Any) -> Any:
    """Convert a value to JSON's types. Arrays become lists, and NaN and infinity become None."""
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
        only_given = isinstance(value, DictRecord)
        return value.model_dump(mode="json", by_alias=only_given, exclude_unset=only_given)
    raise ValueError(f"a {type(value).__name__} cannot be saved as JSON")


Number = Annotated[float | None, BeforeValidator(plain)]
Plain = Annotated[dict[str, Any], BeforeValidator(plain)]
if TYPE_CHECKING:
    Numbers = Any  # takes any array-like, and holds a list
else:
    Numbers = Annotated[list[int | float | None], BeforeValidator(plain)]


class Record(BaseModel):
    """An immutable model. Fields that a later release adds are kept when a file is read."""

    model_config = ConfigDict(frozen=True, extra="allow")

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed, and checked."""
        return type(self)(**{**dict(self), **changes})


class DictRecord(Record):
    """A record that programs receive as a `RecordDict`, because a release offered it as a dict.

    It takes NumPy's arrays and numbers, and only the fields that were given are saved.
    """

    @model_validator(mode="before")
    @classmethod
    def _as_json_values(cls, fields: Any) -> Any:
        return plain(fields)

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed. Fields that were never given stay so."""
        return type(self)(**plain(self) | changes)

    def as_dict(self) -> Self:
        """Return the record as programs receive it."""
        return _with_dicts(self)


class RecordDict(dict[str, Any]):
    """The dict of a record's JSON, with the record's typed fields as attributes.

    So `advice.catch`, `advice["catch"]` and `json.dumps(advice)` all work.
    """

    def __init__(self, record: DictRecord) -> None:
        super().__init__(plain(record))
        self._record = record
        for name, value in record:
            if (inner := _with_dicts(value)) is not value:
                self[name] = inner

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # copy and pickle must treat this as the dict that it is
            raise AttributeError(name)
        return _with_dicts(getattr(self._record, name))

    def replace(self, **changes: Any) -> Any:
        """Return a copy with some fields changed, and checked."""
        return self._record.replace(**changes).as_dict()


def _with_dicts(value: Any) -> Any:
    """Turn a `DictRecord`, or a list of them, into dicts. Other values stay as they are."""
    if isinstance(value, list) and value and isinstance(value[0], DictRecord):
        return [RecordDict(record) for record in value]
    return RecordDict(value) if isinstance(value, DictRecord) else value


def _validate_as_dict(value: Any, validate: Callable[[Any], DictRecord]) -> Any:
    return value if isinstance(value, RecordDict) else validate(value).as_dict()


_R = TypeVar("_R", bound=DictRecord)
# The type of a field that holds a `DictRecord` as a `RecordDict`.
AsDict = Annotated[_R, WrapValidator(_validate_as_dict), PlainSerializer(dict)]
