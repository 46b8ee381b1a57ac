"""The report's text on natural mortality."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fishstock import Block, Result, StockAssessment, Text, format_number
from fishstock_length.uncertainty import M_ERROR
from fishstock_mortality.model.natural_mortality import ESTIMATORS

if TYPE_CHECKING:
    pass


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if m_k := result.diagnostics.get("m_k"):
        yield Text(f"M is the given M/K, {m_k:g}, times K.")
        return
    found, used = result.diagnostics["estimators"], result.settings["estimator"]
    own = f"an error of {stock.known.get('m_error', M_ERROR):g} in its log"
    listed = {
        name: f"{format_number(m, 2)} ({ESTIMATORS[name].label})" for name, m in found.items()
    }
    water = f", for water of {result.diagnostics['temperature']:g} °C" if used == "pauly" else ""
    chosen, others = listed.pop(used), "; ".join(listed.values())
    comparison = f" Other estimators give {others}." if others else ""
    yield Text(
        f"M is {chosen}{water}.{comparison} M is predicted "
        "from other species, not measured, and may be out by a factor of two. Its interval holds "
        f"{own}, and the error of any fitted growth."
    )
