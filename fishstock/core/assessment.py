"""The results of an assessment, as the results JSON (format 1) holds them."""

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
from fishstock.core.records import AsDict, Plain, Record
from fishstock.core.results import Check, Estimate, Failure, Result
from fishstock.core.status import Status
from fishstock.core.validation_records import Validation

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1


def _no_advice() -> Advice:
    """Return empty advice, which is false and is saved as {}."""
    return Advice.model_construct().as_dict()  # type: ignore[call-arg]


class _RecordWithNotes(Record):
    """A record with `notes`. Its `doubts` are taken from the notes unless they are given."""

    @model_validator(mode="before")
    @classmethod
    def _with_doubts(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and isinstance(fields.get("notes"), list | tuple):
            return {"doubts": doubts_in(fields["notes"]), **fields}
        return fields


class StockAssessment(_RecordWithNotes):
    """The results, status, advice and diagnostics of one stock.

    Attributes:
        doubts: The notes that say that the data may be wrong.
        data: The catches, indices and lengths, in the shape that `fishstock check -o` writes.
        advice: The advised catch. Where there is none it is empty, and `no_advice` says why.
        next_data: The one piece of data that would most improve the assessment.
    """

    name: str
    status: Status = Status()
    results: list[Result] = []
    failures: list[Failure] = []
    notes: list[str] = []
    doubts: list[str] = []
    data: AsDict[StockData] = Field(default_factory=StockData().as_dict)
    known: dict[str, float] = {}
    advice: Annotated[
        AsDict[Advice], BeforeValidator(lambda given: _no_advice() if given == {} else given)
    ] = Field(default_factory=_no_advice)
    no_advice: str = ""
    next_data: str = ""
    diagnostics: AsDict[Diagnostics] = Field(default_factory=Diagnostics().as_dict)
    checklist: list[Check] = []

    def result(self, method: str | None) -> Result | None:
        """Return the result of the named method, or None if it gave none."""
        return next((result for result in self.results if result.method == method), None)

    @property
    def last_year(self) -> int | None:
        """The year of the last catch."""
        return self.data.catch.year[-1] if self.data.catch and self.data.catch.year else None

    def grouped_failures(self) -> list[tuple[str, str]]:
        """Return each distinct reason once, as the pair (names of the methods, reason)."""
        reasons = dict.fromkeys(failure.reason for failure in self.failures)
        return [(", ".join(f.method for f in self.failures if f.reason == r), r) for r in reasons]

    @property
    def basis(self) -> Result | None:
        """The result that gives MSY and the model for the projections."""
        return self.result(self.status.basis)

    def status_ratio(self, name: str) -> Estimate | None:
        """Return "b_bmsy", "f_fmsy" or "e" of the status. Older results have only the basis's."""
        if self.status.has_words:
            return getattr(self.status, name)
        return self.basis.estimates.get(name) if self.basis else None


class PackedStocks(Sequence[StockAssessment]):
    """Stocks held as JSON, which takes a fifth of the memory. Each is parsed when it is read."""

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
    """The version, seed, inputs and options that are needed to run the assessment again."""

    version: str
    seed: int
    inputs: list[InputFile] = []
    date: str = ""
    options: Plain = {}
    packages: dict[str, str] = {}


class Assessment(_RecordWithNotes):
    """The results of a study: all that a report needs.

    Attributes:
        assumptions: The notes that say which unit was assumed, each with the names of its stocks.
    """

    format: int = FORMAT
    provenance: Provenance
    title: str = ""
    report: AsDict[ReportStyle] = Field(default_factory=ReportStyle().as_dict)
    notes: list[str] = []
    doubts: list[str] = []
    assumptions: dict[str, list[str]] = {}
    methods: dict[str, AsDict[MethodInfo]] = {}
    rules: dict[str, AsDict[MethodInfo]] = {}
    stocks: Stocks
    validation: AsDict[Validation] | None = None

    @model_validator(mode="before")
    @classmethod
    def _with_assumptions(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and isinstance(fields.get("notes"), list | tuple):
            return {"assumptions": assumptions_in(fields["notes"]), **fields}
        return fields

    def stock(self, name: str) -> StockAssessment:
        """Return the named stock. Raise KeyError if there is none."""
        for stock in self.stocks:
            if stock.name == name:
                return stock
        raise KeyError(name)

    def title_of(self, method: str) -> str:
        """Return a method's name as the report prints it."""
        return (self.methods[method].title if method in self.methods else "") or method

    def rests_on(self, result: Result) -> str | None:
        """Return `result.rests_on`, or work it out for a result that was saved without it."""
        about = self.methods.get(result.method)
        return result.rests_on or legacy.rests_on(about.needs if about else (), result)

    @property
    def failed(self) -> bool:
        """Whether any method failed on any stock."""
        return any(stock.failures for stock in self.stocks)

    def to_frame(self, table: str = "estimates") -> pd.DataFrame:
        """Return one table of the results, for all stocks.

        Args:
            table: "estimates", "status", "series", "options", "checklist" or "failures".
        """
        from fishstock.core.data_frames import to_frame

        return to_frame(self, table)
