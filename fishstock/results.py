"""What methods return and what an assessment holds: results JSON, format 1."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    WrapValidator,
    model_validator,
)

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
INTERVAL = (0.025, 0.975)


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


class Estimate(Record):
    """A value with its 95% interval. `source` is set when the method did not estimate it."""

    value: Number
    low: Number = None
    high: Number = None
    unit: str = ""
    source: str | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low is not None and self.high is not None and self.low > self.high:
            raise ValueError(f"the interval {self.low} to {self.high} is reversed")
        return self

    @classmethod
    def from_draws(cls, draws: ArrayLike, unit: str = "") -> Estimate:
        """The median and the 2.5% and 97.5% quantiles."""
        value, low, high = np.quantile(np.asarray(draws, dtype=float), (0.5, *INTERVAL))
        return cls(value=value, low=low, high=high, unit=unit)

    def scaled(self, factor: float, unit: str | None = None) -> Estimate:
        """The value and its limits times a positive factor."""
        value, low, high = (
            None if x is None else x * factor for x in (self.value, self.low, self.high)
        )
        return Estimate(value=value, low=low, high=high, unit=self.unit if unit is None else unit)


class Series(Record):
    """Values along `x` (years, lengths, ...), with optional 95% limits. Undefined is None."""

    x: Numbers
    value: Numbers
    low: Numbers | None = None
    high: Numbers | None = None

    @model_validator(mode="after")
    def _aligned(self) -> Self:
        if any(v is not None and len(v) != len(self.x) for v in (self.value, self.low, self.high)):
            raise ValueError("a series needs one value for each x")
        return self

    def last(self, unit: str = "") -> Estimate:
        """The last point."""
        low, high = (limit[-1] if limit else None for limit in (self.low, self.high))
        return Estimate(value=self.value[-1], low=low, high=high, unit=unit)


class Check(Record):
    """One line of the quality checklist. `figure` is what was measured, in words."""

    name: str
    verdict: Literal["passed", "doubtful", "failed"]
    figure: str


class Result(Record):
    """One method's answer for one stock.

    The pipeline fills in `method`, `settings`, `seconds` and `provided`.

    Attributes:
        priors: Ranges as [low, high], by name; `prior_sources` marks each "given" or "default".
        caveats: Sentences that must stand beside the status; `warnings` go on the technical pages.
        diagnostics: Anything else that the report needs. Arrays become lists.
        draws: Arrays for later methods and for the projections. They are not saved.
    """

    method: str = ""
    settings: Plain = {}
    priors: Plain = {}
    prior_sources: dict[str, str] = {}
    warnings: list[str] = []
    caveats: list[str] = []
    seconds: float = 0.0
    estimates: dict[str, Estimate] = {}
    series: dict[str, Series] = {}
    diagnostics: Plain = {}
    checks: list[Check] = []
    draws: dict[str, Any] = Field(default={}, exclude=True, repr=False)
    provided: tuple[str, ...] = Field(default=(), exclude=True, repr=False)

    def value(self, name: str) -> float | None:
        """An estimate's value, or None if there is none."""
        return self.estimates[name].value if name in self.estimates else None


class Failure(Record):
    """Why a method has no answer. `crashed` marks a fault in the program, not in the data."""

    method: str
    reason: str
    crashed: bool = False


class Status(Record):
    """The verdict, and the method that it rests on. None where the data cannot say."""

    basis: str | None = None
    biomass: str | None = None
    overfishing: bool | None = None


class StockAssessment(Record):
    """All that is known of one stock. `data` has the shape that `fishstock check -o` writes."""

    name: str
    status: Status = Status()
    results: list[Result] = []
    failures: list[Failure] = []
    notes: list[str] = []
    data: Plain = {}
    known: dict[str, float] = {}
    advice: Plain = {}
    diagnostics: Plain = {}
    checklist: list[Check] = []

    def result(self, method: str | None) -> Result | None:
        """The named method's result, if it gave one."""
        return next((result for result in self.results if result.method == method), None)

    def grouped_failures(self) -> list[tuple[str, str]]:
        """Each distinct reason once, after the methods that failed for it."""
        reasons = dict.fromkeys(failure.reason for failure in self.failures)
        return [(", ".join(f.method for f in self.failures if f.reason == r), r) for r in reasons]

    @property
    def basis(self) -> Result | None:
        """The result that gives the status."""
        return self.result(self.status.basis)


class PackedStocks(Sequence[StockAssessment]):
    """Stocks held as JSON, in a fifth of the memory, and unpacked each time that they are read."""

    def __init__(self, packed: Sequence[bytes]) -> None:
        self._packed = packed

    def __len__(self) -> int:
        return len(self._packed)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return PackedStocks(self._packed[place])
        return StockAssessment.model_validate_json(self._packed[place])


Stocks = Annotated[
    Sequence[StockAssessment],
    WrapValidator(
        lambda stocks, check: stocks if isinstance(stocks, PackedStocks) else check(stocks)
    ),
    PlainSerializer(list, return_type=list[StockAssessment]),
]


class InputFile(Record):
    file: str
    sha256: str


class Provenance(Record):
    """What is needed to run the assessment again."""

    version: str
    seed: int
    inputs: list[InputFile] = []
    date: str = ""
    options: Plain = {}
    packages: dict[str, str] = {}


class Assessment(Record):
    """The results of a study: all that a report needs."""

    format: int = FORMAT
    provenance: Provenance
    title: str = ""
    report: Plain = {}
    notes: list[str] = []
    methods: Plain = {}
    stocks: Stocks
    validation: Plain | None = None

    def stock(self, name: str) -> StockAssessment:
        """The named stock. Raises KeyError if there is none."""
        for stock in self.stocks:
            if stock.name == name:
                return stock
        raise KeyError(name)

    def title_of(self, method: str) -> str:
        """A method's name as the report prints it."""
        return str(self.methods.get(method, {}).get("title", method))

    @property
    def failed(self) -> bool:
        """Whether any method failed on any stock."""
        return any(stock.failures for stock in self.stocks)

    def to_frame(self, table: str = "estimates") -> pd.DataFrame:
        """The table "estimates", "status", "series", "options", "checklist" or "failures"."""
        from fishstock.frames import to_frame

        return to_frame(self, table)
