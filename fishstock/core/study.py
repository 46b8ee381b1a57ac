"""A study: the stocks to assess, with the settings that they share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from fishstock.core.assessment import InputFile
from fishstock.core.assessment_records import StockData
from fishstock.core.method import Settings
from fishstock.core.stock import Stock

DEFAULT_SEED = 1
MOST_QUOTAS = 12
Tonnes = Annotated[float, Field(ge=0, le=1e9, strict=True)]


class ReportOptions(Settings):
    """The `[report]` table. `sources` says where each stock's priors are from, by its name."""

    author: str = ""
    logo: Path | None = None
    paper: Literal["A4", "letter", "legal"] = "A4"
    templates: Path | None = None
    sources: dict[str, str] = Field(default_factory=dict)


class AdviceOptions(Settings):
    """The `[advice]` table of a study file, or of one of its stocks. Catches are in tonnes.

    A table inside it holds the settings of the rule of that name.
    """

    rule: str = "auto"
    risk: float = Field(0.4, gt=0, lt=1)
    horizon: int = Field(10, ge=1, le=15)
    msy_share: float = Field(0.9, gt=0, le=1)
    quotas: tuple[Tonnes, ...] = Field((), max_length=MOST_QUOTAS)
    last_advice: Tonnes | None = None
    interim_catch: Tonnes | None = None
    settings: dict[str, dict[str, Any]] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _collect_rule_settings(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        tables = {k: v for k, v in given.items() if isinstance(v, dict) and k != "settings"}
        rest = {key: value for key, value in given.items() if key not in tables}
        if isinstance(rest.get("rule"), str):
            rest["rule"] = rest["rule"].strip().lower()
        by_rule = {name.replace("_", "-"): table for name, table in tables.items()}
        return {"settings": by_rule, **rest} if tables else rest


@dataclass(frozen=True)
class Study:
    """The stocks and settings that `load_study` reads from the user's files.

    Attributes:
        settings: Settings for all stocks, by method.
        inputs: Each file that was read, with its checksum.
        paths: Where those files are, so that no output overwrites one.
        notes: What was assumed, summed or dropped, where it concerns no one stock.
        source: The file that messages about settings should name.
    """

    stocks: tuple[Stock, ...]
    title: str = ""
    seed: int = DEFAULT_SEED
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    report: ReportOptions = field(default_factory=ReportOptions)
    advice: AdviceOptions = field(default_factory=AdviceOptions)
    inputs: tuple[InputFile, ...] = ()
    paths: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    source: str = "the study"


def stock_data(stock: Stock) -> StockData:
    """Return a stock's data in the form that `check -o` and the results JSON hold."""
    catch, index, lengths = stock.catch, stock.index, stock.lengths
    fields: dict[str, Any] = dict.fromkeys(("catch", "index", "lengths"))
    fields["indices"] = [
        {"name": i.name, "kind": i.kind, "se": i.se} | vars(i.series) for i in stock.indices
    ]
    if catch is not None:
        fields["catch"] = vars(catch)
    if index is not None:
        fields["index"] = vars(index) | {"kind": stock.index_kind}
    if lengths is not None:
        fields["lengths"] = vars(lengths) | {"count": lengths.count.T}
    return StockData(**fields).as_dict()
