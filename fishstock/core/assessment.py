"""What an assessment holds: results JSON, format 1."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer, WrapValidator, model_validator

from fishstock.core import legacy
from fishstock.core.assessment_records import (
    Advice,
    Diagnostics,
    MethodInfo,
    ReportStyle,
    StockData,
)
from fishstock.core.notes import assumptions_in, doubts_in
from fishstock.core.records import Plain, Record
from fishstock.core.results import Check, Failure, Result, Status
from fishstock.core.validation_records import Validation

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1


class _Noted(Record):
    """A record with `notes`, whose `doubts` are taken from them unless they are given."""

    @model_validator(mode="before")
    @classmethod
    def _with_doubts(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and isinstance(fields.get("notes"), list | tuple):
            return {"doubts": doubts_in(fields["notes"]), **fields}
        return fields


class StockAssessment(_Noted):
    """All that is known of one stock.

    Attributes:
        doubts: Those of the notes that say that the data may be wrong.
        data: In the shape that `fishstock check -o` writes.
        advice: Empty, and so false, where there is none. `no_advice` then gives the reason.
        next_data: The one piece of data that would most improve the assessment.
    """

    name: str
    status: Status = Status()
    results: list[Result] = []
    failures: list[Failure] = []
    notes: list[str] = []
    doubts: list[str] = []
    data: StockData = Field(default_factory=StockData)
    known: dict[str, float] = {}
    advice: Annotated[
        Advice, BeforeValidator(lambda given: Advice.absent() if given == {} else given)
    ] = Field(default_factory=Advice.absent)
    no_advice: str = ""
    next_data: str = ""
    diagnostics: Diagnostics = Field(default_factory=Diagnostics)
    checklist: list[Check] = []

    def result(self, method: str | None) -> Result | None:
        """The named method's result, if it gave one."""
        return next((result for result in self.results if result.method == method), None)

    @property
    def last_year(self) -> int | None:
        """The year of the last catch."""
        return self.data.catch.year[-1] if self.data.catch and self.data.catch.year else None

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


class Assessment(_Noted):
    """The results of a study: all that a report needs.

    Attributes:
        assumptions: Those of the notes that say which unit was assumed, each with its stocks.
    """

    format: int = FORMAT
    provenance: Provenance
    title: str = ""
    report: ReportStyle = Field(default_factory=ReportStyle)
    notes: list[str] = []
    doubts: list[str] = []
    assumptions: dict[str, list[str]] = {}
    methods: dict[str, MethodInfo] = {}
    rules: dict[str, MethodInfo] = {}
    stocks: Stocks
    validation: Validation | None = None

    @model_validator(mode="before")
    @classmethod
    def _with_assumptions(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and isinstance(fields.get("notes"), list | tuple):
            return {"assumptions": assumptions_in(fields["notes"]), **fields}
        return fields

    def stock(self, name: str) -> StockAssessment:
        """The named stock. Raises KeyError if there is none."""
        for stock in self.stocks:
            if stock.name == name:
                return stock
        raise KeyError(name)

    def title_of(self, method: str) -> str:
        """A method's name as the report prints it."""
        return (self.methods[method].title if method in self.methods else "") or method

    def rests_on(self, result: Result) -> str | None:
        """As `Result.rests_on`, also for results that were saved without it."""
        about = self.methods.get(result.method)
        return result.rests_on or legacy.rests_on(about.needs if about else (), result)

    @property
    def failed(self) -> bool:
        """Whether any method failed on any stock."""
        return any(stock.failures for stock in self.stocks)

    def to_frame(self, table: str = "estimates") -> pd.DataFrame:
        """The table "estimates", "status", "series", "options", "checklist" or "failures"."""
        from fishstock.core.frames import to_frame

        return to_frame(self, table)
