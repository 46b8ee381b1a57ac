"""The saved comparison with R."""

from typing import Any, Literal

from pydantic import Field

from fishstock.core.records import DictRecord


class Overlay(DictRecord):
    """A series from Python and from R, to be drawn in one figure."""

    x: list[Any]
    x_label: str
    python: list[float | None]
    r: list[float | None]


class Comparison(DictRecord):
    """One quantity from Python and from R. For an array, it is the element nearest to failing.

    Attributes:
        code: "fishstock" for our own R code, else the authors' file or package.
        size: The number of elements that were compared.
    """

    stock: str
    method: str
    comparison: str
    quantity: str
    settings: dict[str, Any]
    code: str
    authors: bool
    python: float | None
    r: float | None
    difference: float | None
    tolerance: float | None
    python_seconds: float | None
    r_seconds: float | None
    verdict: Literal["passed", "failed", "not run"]
    note: str
    size: int = Field(default=1, alias="values")
    overlay: Overlay | None = None


class OriginalScript(DictRecord):
    file: str
    sha256: str
    script: str
    overrides: list[str]


class Validation(DictRecord):
    """All the comparisons with R. `passed` is true only if every row passed."""

    passed: bool
    version: str
    seed: int
    software: dict[str, str]
    originals: list[OriginalScript]
    notes: list[str]
    rows: list[Comparison]
