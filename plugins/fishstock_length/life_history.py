"""Take M/K and maturity from a stock, for the methods that need no ages."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from fishstock import MethodError, Quantity, Stock
from fishstock_length.inputs import GIVEN, positive_quantity

if TYPE_CHECKING:
    pass


LM95_OVER_LM50 = 1.15  # customary, where only the length at 50% maturity is known
LABELS = {
    "m_k": "M/K",
    "lm50": "Lm50, length at which half are mature",
    "lm95": "Lm95, length at which 95% are mature",
}
NO_MATURITY = (
    "SPR and its advice need the length at which half of the fish are mature: give lm50 (cm) "
    "under `known`, and lm95 if you have it."
)


@dataclass(frozen=True)
class Maturity:
    lm50: float
    lm95: float


def m_over_k(stock: Stock) -> Quantity | None:
    """Return M/K as given, or else from M and K, or else None."""
    if given := positive_quantity(stock, "m_k"):
        return given
    m, k = positive_quantity(stock, "m"), positive_quantity(stock, "growth_k")
    if not (m and k):
        return None
    both_given = m.source == k.source == GIVEN
    return Quantity(m.value / k.value, "given M and K" if both_given else "M and K")


def maturity_of(stock: Stock, linf: float) -> Maturity | None:
    if (lm50 := positive_quantity(stock, "lm50")) is None:
        return None
    lm95 = positive_quantity(stock, "lm95")
    maturity = Maturity(lm50.value, lm95.value if lm95 else LM95_OVER_LM50 * lm50.value)
    if maturity.lm50 >= linf:
        raise MethodError(
            f"lm50 ({maturity.lm50:g} cm) must be under Linf ({linf:.4g} cm). Check both under "
            "`known`, and that they are in centimetres."
        )
    if maturity.lm95 <= maturity.lm50:
        raise MethodError(
            f"lm95 ({maturity.lm95:g} cm) must be above lm50 ({maturity.lm50:g} cm). "
            "Correct them under `known`."
        )
    return maturity
