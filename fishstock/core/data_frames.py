"""An assessment as DataFrames."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from fishstock.core.errors import InputError, suggest
from fishstock.core.results import Estimate
from fishstock.core.status import Status, classify, shown_words

if TYPE_CHECKING:
    from fishstock.core.assessment import Assessment, StockAssessment

Rows = Iterator[tuple[Any, ...]]
RATIOS = ("b_bmsy", "f_fmsy", "e")


def _verdict(status: Status) -> str:
    """Return the words of page one in short, such as "overfished: likely; overfishing: likely"."""
    answers = zip(("overfished", "overfishing"), shown_words(status), strict=True)
    words = "; ".join(f"{question}: {answer}" for question, answer in answers if answer)
    if words and status.is_conditional:
        return f"{words}, if what was assumed holds"
    return words or "no status"


def _status(stock: StockAssessment) -> Rows:
    basis, status = stock.basis, stock.status
    ratios = [stock.status_ratio(name) or Estimate(value=None) for name in RATIOS]
    b_bmsy, f_fmsy, e = (ratio.value for ratio in ratios)
    found = classify(b_bmsy, f_fmsy, e)
    yield (
        *(status.basis, found.biomass, found.overfishing, basis and basis.value("msy")),
        *(b_bmsy, f_fmsy, e, stock.advice.catch if stock.advice else None),
        " ".join(basis.caveats) if basis else "",
        *(_verdict(status), status.evidence, status.p_below_bmsy, status.p_overfishing),
        *((status.range.low, status.range.high) if status.range else (None, None)),
        *(status.source, *shown_words(status), ratios[1].low, ratios[1].high),
    )


def _estimates(stock: StockAssessment) -> Rows:
    for result in stock.results:
        for name, e in result.estimates.items():
            yield result.method, name, e.value, e.low, e.high, e.unit


def _series(stock: StockAssessment) -> Rows:
    for result in stock.results:
        for name, s in result.series.items():
            none = [None] * len(s.x)
            for point in zip(s.x, s.value, s.low or none, s.high or none, strict=True):
                yield result.method, name, *point


def _options(stock: StockAssessment) -> Rows:
    if projection := stock.diagnostics.projection:
        for o in projection.options:
            columns = (o.catch, o.b_bmsy, o.p_biomass, o.p_fishing, o.p_both)
            for row in zip(projection.years, *columns, strict=True):
                yield o.label, *row


TABLES: dict[str, tuple[str, Callable[[StockAssessment], Rows]]] = {
    "status": (
        "basis biomass overfishing msy b_bmsy f_fmsy e advised_catch caveats "
        "verdict evidence p_below_bmsy p_overfishing range_low range_high "
        "source overfished_words overfishing_words f_fmsy_low f_fmsy_high",
        _status,
    ),
    "estimates": ("method estimate value low high unit", _estimates),
    "series": ("method series x value low high", _series),
    "options": ("option year catch b_bmsy p_biomass p_fishing p_both", _options),
    "checklist": (
        "check verdict figure",
        lambda stock: ((c.name, c.verdict, c.figure) for c in stock.checklist),
    ),
    "failures": ("method reason", lambda stock: ((f.method, f.reason) for f in stock.failures)),
}


def to_frame(assessment: Assessment, table: str) -> pd.DataFrame:
    if table not in TABLES:
        raise InputError(f"There is no table {table!r}. {suggest(table, TABLES)}")
    columns, rows_of = TABLES[table]
    rows = [(stock.name, *row) for stock in assessment.stocks for row in rows_of(stock)]
    return pd.DataFrame(rows, columns=["stock", *columns.split()])
